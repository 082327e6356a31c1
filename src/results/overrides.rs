//! Where a plan's `columns` overrules what a file says by itself.

use super::clues::reports_failure;
use super::columns::Columns;
use super::request::Request;
use super::vocabulary::{Role, flag, folded, is_failure};
use crate::present::{Message, say};

/// What a certificate must say of it.
pub fn notes(columns: &Columns, request: Request) -> Vec<Message> {
    let mut notes = passed_over(columns, request);
    notes.extend(reversed(columns, request));
    notes
}

/// The headers that bear a role's own name, and that the plan keeps from having it.
fn passed_over(columns: &Columns, request: Request) -> Vec<Message> {
    let layout = request.layout;
    let mut notes = Vec::new();

    for (index, header) in columns.headers.iter().enumerate() {
        let is_own = |role: &Role| folded(layout.name(*role)) == header.name;
        let Some(role) = layout.roles().find(is_own) else {
            continue;
        };
        let is_read_so = columns.at(index).is_some_and(|column| column.role == role);
        if role == Role::Lot || is_read_so || header.planned_as(role, request).is_some() {
            continue;
        }

        let chosen = request.headers_for(role);
        let has_other_role = layout
            .roles()
            .any(|other| header.planned_as(other, request).is_some());
        if !chosen.is_empty() {
            notes.push(say!(
                "note.header_replaced",
                column = &header.text,
                chosen = &chosen.join("”, “")
            ));
        } else if columns.dismissed[index] || has_other_role {
            notes.push(say!("note.header_passed_over", column = &header.text));
        }
    }
    notes
}

/// The plan's statuses that go against a word's usual sense, or against their column's header.
fn reversed(columns: &Columns, request: Request) -> Vec<Message> {
    let Some(column) = columns.get(Role::Status) else {
        return Vec::new();
    };
    let header = &columns.headers[column.index];
    let usually_failed = |word: &str| match flag(word) {
        Some(is_one) => Some(is_one == header.one_means_failed()?),
        None => is_failure(word).or(reports_failure(word).then_some(true)),
    };

    let mut notes = Vec::new();
    for word in request.options("survived") {
        if usually_failed(word) == Some(true) {
            notes.push(say!(
                "note.read_as_survived",
                word = word,
                column = &header.text
            ));
        }
    }
    for word in request.options("failed") {
        if usually_failed(word) == Some(false) {
            notes.push(say!(
                "note.read_as_failed",
                word = word,
                column = &header.text
            ));
        }
    }
    notes
}
