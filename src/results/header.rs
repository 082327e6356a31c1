//! Finding the header row, and what each header could mean.

use super::grid::{Grid, shown};
use super::numbers::{parts, plain};
use super::vocabulary::{folded, names_stress};
use super::{Request, Role, Shape};
use crate::units::{Dimension, Unit};

/// The header is looked for in so many rows.
pub const SEARCHED: usize = 50;

/// A header cell taken apart.
#[derive(Debug, Clone, Default)]
pub struct Header {
    pub text: String,
    /// The folded name without its unit.
    pub name: String,
    /// What stands where a unit would.
    pub note: Option<String>,
}

impl Header {
    pub fn new(cell: &str, request: Request) -> Self {
        let text = shown(cell).replace('\n', " ");
        let flat = plain(text.trim_start_matches("# ")).into_owned();
        let is_unit = |note: &&str| {
            request.units.parse(note).is_ok() || request.units.parse(&note.to_lowercase()).is_ok()
        };
        let bracketed = flat
            .strip_suffix([')', ']'])
            .and_then(|rest| rest.rsplit_once(['(', '[']));
        let trailing = || {
            let known = |name: &str| {
                Role::all().any(|role| role.sureness(&folded(name)) > 1)
                    || stress(&folded(name), request).is_some()
            };
            let splits = [" in ", ",", "/", "_", " "]
                .into_iter()
                .filter_map(|mark| flat.rsplit_once(mark));
            splits
                .filter(|_| !known(&flat))
                .find(|(name, note)| known(name) && is_unit(&note.trim()))
        };
        let (name, note) = bracketed
            .or_else(trailing)
            .map_or((&*flat, None), |(name, note)| {
                (name, Some(note.trim().to_owned()))
            });
        Self {
            name: folded(name),
            note,
            text,
        }
    }

    /// Whether this is the header that a plan names.
    pub fn is(&self, wanted: &str, request: Request) -> bool {
        folded(&self.text) == folded(wanted)
            || (self.name == Self::new(wanted, request).name
                && (self.note.is_none() || !wanted.ends_with([')', ']'])))
    }

    /// The unit that a header such as "Hours" or "Cycles to failure" is by itself.
    pub fn own_unit(&self, request: Request) -> Option<Unit> {
        let word = self.name.strip_suffix("tofailure").unwrap_or(&self.name);
        request.units.parse(word).ok().filter(|unit| {
            unit.dimension().is_life() && (word.len() > 2 || word == "km") && word != "cycle"
        })
    }

    /// The role that this header most surely has, and how surely; 4 is the plan's own word.
    pub fn role(&self, request: Request) -> Option<(Role, u8)> {
        let layout = request.layout;
        let roles = || {
            Role::all()
                .filter(|role| applies(*role, layout.shape))
                .chain(layout.columned().map(|s| Role::Stress(s.0)))
        };
        if let Some(role) = roles().find(|role| {
            request
                .option(layout.name(*role))
                .is_some_and(|wanted| self.is(wanted, request))
        }) {
            return Some((role, 4));
        }
        let unit = self
            .note
            .as_deref()
            .and_then(|note| request.units.parse(note).ok());
        let like = if layout.shape == Shape::Strengths {
            &layout.time
        } else {
            &layout.value
        };
        let loose = || match &unit {
            Some(unit) if like.as_ref().is_some_and(|like| like.matches(unit)) => Some(Role::Value),
            Some(_) if Role::Status.sureness(&self.name) == 1 => Some(Role::Value),
            None if self.own_unit(request).is_some() => Some(Role::Time),
            _ => None,
        };
        // `frequency (Hz)` is no count, and `result (kV)` no status.
        let fits = |role: &Role| {
            unit.is_none() || !matches!(role, Role::Count | Role::Status | Role::Sample)
        };
        let named = roles()
            .filter(fits)
            .map(|role| (role, role.sureness(&self.name)))
            .filter(|found| found.1 > 0)
            .max_by_key(|found| found.1);
        let found = stress(&self.name, request)
            .or(named)
            .or_else(|| Some((loose()?, 1)));
        found.filter(|(role, _)| {
            applies(*role, layout.shape) && request.option(layout.name(*role)).is_none()
        })
    }

    /// The level or inspection time that heads a column of a wide table, and the role that it has.
    pub fn level(&self, request: Request) -> Option<(Role, String)> {
        let text = plain(&self.text);
        let text = text
            .strip_suffix([')', ']'])
            .and_then(|rest| rest.rsplit_once(['(', '[']))
            .filter(|(head, _)| {
                parts(head.trim_start_matches(|c: char| !c.is_ascii_digit()))
                    .is_some_and(|level| !level.unit.is_empty())
            })
            .map_or(&*text, |split| split.0);
        let start = text.find(|c: char| c.is_ascii_digit() || c == '-')?;
        let level = text[start..].replace(['(', ')', '[', ']'], "");
        let unit = parts(&level)?.unit;
        let fits = |like: &Unit| {
            request
                .units
                .parse_like(unit, like)
                .is_ok_and(|unit| unit.dimension() == like.dimension())
        };
        let role = match request.layout.shape {
            Shape::Readings => None,
            Shape::Paths => {
                let life = request
                    .units
                    .parse(unit)
                    .is_ok_and(|unit| unit.dimension().is_life());
                (life || (unit.is_empty() && start == 0 && request.option("unit").is_some()))
                    .then_some(Role::Time)
            }
            _ => request
                .layout
                .columned()
                .find(|(_, stress)| fits(&stress.quantity(1.0).unit))
                .map(|found| Role::Stress(found.0)),
        };
        Some((role?, level))
    }
}

fn stress(name: &str, request: Request) -> Option<(Role, u8)> {
    let own = request.layout.columned().find(|(_, stress)| {
        !name.is_empty()
            && [&stress.id, &stress.title]
                .iter()
                .any(|own| folded(own) == name)
    });
    let only = request.layout.columned().count() == 1 && ["stress", "스트레스"].contains(&name);
    let usual = || {
        request
            .layout
            .columned()
            .find(|(_, stress)| only || names_stress(name, stress.unit()))
    };
    own.map(|found| (found.0, 3))
        .or_else(|| Some((usual()?.0, 2)))
        .map(|(index, sureness)| (Role::Stress(index), sureness))
}

/// Whether a file of this shape can have such a column.
pub fn applies(role: Role, shape: Shape) -> bool {
    match role {
        Role::Sample | Role::Exclude | Role::Stress(_) => true,
        Role::Time => !matches!(shape, Shape::Readings | Shape::Strengths),
        Role::Value => !matches!(shape, Shape::Lives | Shape::Runs),
        Role::Status | Role::Count | Role::Mode => shape != Shape::Paths,
        Role::From | Role::To => !matches!(shape, Shape::Readings | Shape::Paths),
        Role::Start | Role::End => !matches!(shape, Shape::Readings | Shape::Strengths),
        Role::Cycle => shape == Shape::Lives,
    }
}

/// The row that reads best as a header, and its score. The search ends where rows of numbers begin.
pub fn find(grid: &Grid, request: Request) -> Option<(usize, usize)> {
    let mut best: Option<(usize, usize)> = None;
    for row in 0..grid.len().min(SEARCHED) {
        let headers: Vec<_> = grid
            .cells(row)
            .take(300)
            .filter(|cell| (1..200).contains(&cell.len()))
            .map(|c| Header::new(c, request))
            .collect();
        let roles: Vec<_> = headers
            .iter()
            .filter_map(|header| header.role(request))
            .collect();
        let levels = headers
            .iter()
            .filter(|header| header.level(request).is_some())
            .count();
        let main = |role: Role| {
            matches!(role, Role::Time | Role::Value | Role::To | Role::End)
                || (role == Role::Status && request.layout.shape == Shape::Readings)
        };
        let numeric = |header: &Header| {
            parts(&plain(&header.text)).is_some() && header.level(request).is_none()
        };
        let is_unit = |cell: &str| {
            request
                .units
                .parse(cell)
                .is_ok_and(|unit| unit.dimension() != Dimension::NONE)
        };
        if best.is_some()
            && grid.cells(row).any(|cell| {
                parts(&plain(cell)).is_some_and(|p| p.unit.is_empty() || is_unit(p.unit))
            })
            && levels < 2
            && best.is_some_and(|b| b.1 > 3)
        {
            break;
        }
        let long = roles.iter().any(|found| main(found.0)) && !headers.iter().any(numeric);
        let score = roles
            .iter()
            .map(|found| usize::from(found.1))
            .sum::<usize>()
            + if levels > 1 { 2 * levels } else { 0 };
        if (long || levels > 1) && best.is_none_or(|best| score > best.1) {
            best = Some((row, score));
        }
    }
    best
}
