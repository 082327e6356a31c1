//! Statuses that stand under another header than their own.

use std::collections::BTreeSet;

use super::contents::{Contents, Doubt};
use crate::results::clues::{names_bystander, reports_failure, reports_survival};
use crate::results::columns::{Column, Columns, ImpliedStatus};
use crate::results::grid::shown;
use crate::results::hints::{ignoring, listing, use_or_ignore};
use crate::results::request::Request;
use crate::results::vocabulary::{Role, flag, folded, is_blank, is_failure, is_one_of};
use crate::syntax::quoted;

/// So many spellings in the mode column are looked at.
const MODES: usize = 1000;
/// Modes that may say that there was no failure, or that its cause was not found.
const NO_MODE: &[&str] = &["none", "n/a", "na", "없음"];

/// Where no column is headed as the status, takes one that can mean nothing else.
pub fn adopt(columns: &mut Columns, contents: &Contents, request: Request) {
    if columns.get(Role::Status).is_some() || !request.layout.shape.is_life() || columns.is_wide() {
        return;
    }

    // `OK` could be the outcome of any check, but `suspended` is said only of a life.
    let is_plain = |index: &usize| {
        contents
            .cells(*index)
            .all(|cell| is_failure(cell).is_some())
            && contents.cells(*index).any(reports_survival)
    };
    let plain: Vec<_> = columns.unaccounted().filter(is_plain).collect();

    if let [index] = plain[..] {
        columns.used.push(Column::new(index, Role::Status));
    } else if let Some(index) = columns.get(Role::Mode).map(|column| column.index) {
        let planned = request.options("survived");
        let mut survivors = Vec::new();
        for mode in modes(columns, contents, index) {
            // A single letter is as likely the code of a mode.
            let is_word = mode.chars().count() > 1 && is_failure(mode) == Some(false);
            if is_word || is_one_of(shown(mode), &planned) {
                survivors.push(mode.to_owned());
            }
        }

        if !survivors.is_empty() {
            columns.imply_status(index, ImpliedStatus::ByMode { survivors });
        }
    }
}

/// The spellings in the whole of the mode column, since survivors tend to come last.
fn modes<'a>(columns: &Columns, contents: &Contents<'a>, index: usize) -> BTreeSet<&'a str> {
    let mut modes = BTreeSet::new();
    for cell in columns.cells(contents.grid, index) {
        if modes.len() < MODES && !is_blank(cell) {
            modes.insert(cell);
        }
    }
    modes
}

/// Doubts a mode that may stand for a survivor, in a file that has no statuses.
pub fn doubt_modes(columns: &Columns, contents: &Contents, request: Request) -> Option<Doubt> {
    let index = columns.get(Role::Mode)?.index;
    let is_told = columns.get(Role::Status).is_some() || columns.get(Role::To).is_some();
    if is_told || !request.layout.shape.is_life() {
        return None;
    }

    let failed = request.options("failed");
    let modes = modes(columns, contents, index);
    let has_letters = modes.iter().all(|mode| is_failure(mode).is_some()) && modes.contains("F");
    let word = modes.into_iter().find(|mode| {
        let may_survive =
            is_one_of(mode, NO_MODE) || (has_letters && is_failure(mode) == Some(false));
        may_survive && !is_one_of(mode, &failed)
    })?;

    let hint = format!(
        "if those samples survived, write {}; if they failed, {}",
        listing(
            "survived",
            request.options("survived").into_iter().chain([word])
        ),
        listing("failed", failed.into_iter().chain([word]))
    );
    let finding = format!("holds `{word}`, which could be a failure mode or a survivor");
    Some(Doubt::new(index, finding, hint))
}

/// Doubts a column that may hold the statuses which a file of lives lacks.
pub fn doubt(
    index: usize,
    columns: &Columns,
    contents: &Contents,
    request: Request,
) -> Option<Doubt> {
    let shape = request.layout.shape;
    if columns.get(Role::Status).is_some() || !shape.is_life() {
        return None;
    }

    // Initials and sides are spelt like statuses, but under such a header they are none.
    let header = &columns.headers[index];
    let is_bystander = names_bystander(&header.text);
    let is_spelt_out = |cell: &str| reports_failure(cell) || reports_survival(cell);
    let holds_words = contents.all(index, |cell| is_failure(cell).is_some())
        && (!is_bystander || contents.cells(index).any(is_spelt_out));
    if holds_words {
        let hint = use_or_ignore("status", header, request);
        return Some(Doubt::new(
            index,
            "looks like a `status` column, but is not read as one",
            hint,
        ));
    }

    // Two values, one of which reads as a flag or a cross, are how most programs write a status.
    let is_mark = |cell: &str| flag(cell).is_some() || ["x", "o"].contains(&folded(cell).as_str());
    if is_bystander || !contents.all(index, is_mark) {
        return None;
    }
    let first = contents.filled(index).next()?;
    if contents.cells(index).all(|cell| cell == first) {
        return None;
    }

    let mark = contents.filled(index).find(|cell| flag(cell) == Some(true));
    let mark = quoted(shown(mark.unwrap_or(first)));
    let status = quoted(header.label());
    let hint = format!(
        "if so, write `columns {{ status = {status}; failed = {mark} }}` \
         or `columns {{ status = {status}; survived = {mark} }}`; if not, {}",
        ignoring(header, request)
    );
    Some(Doubt::new(index, "could say which samples failed", hint))
}
