//! The two ends of an interval under other headers than `from` and `to`. One of them alone, or a
//! third column, would be taken for exact lives.

use super::contents::{Contents, Doubt, number};
use crate::results::columns::Columns;
use crate::results::hints::naming;
use crate::results::request::Request;
use crate::results::vocabulary::{Role, Sureness};
use crate::syntax::quoted;

/// What tells the header of an interval's start from that of its end.
const ENDS: [(&str, &str); 6] = [
    ("lower", "upper"),
    ("left", "right"),
    ("low", "high"),
    ("l", "u"),
    ("l", "r"),
    ("하한", "상한"),
];

/// Two neighbouring columns that may bound each result.
pub struct Ends {
    from: usize,
    to: usize,
}

impl Ends {
    pub fn find(columns: &Columns, contents: &Contents, request: Request) -> Option<Self> {
        if !request.layout.shape.allows(Role::To) || columns.get(Role::To).is_some() {
            return None;
        }

        let free: Vec<_> = columns.unaccounted().collect();
        let mut pairs = free.windows(2).map(|pair| Self {
            from: pair[0],
            to: pair[1],
        });
        pairs.find(|ends| ends.are_headed_so(columns) && ends.are_in_order(contents))
    }

    /// The `columns` block that reads them.
    pub fn naming(&self, columns: &Columns) -> String {
        let from = quoted(columns.headers[self.from].label());
        let to = quoted(columns.headers[self.to].label());
        format!("`columns {{ from = {from}; to = {to} }}`")
    }

    fn are_headed_so(&self, columns: &Columns) -> bool {
        let from = &columns.headers[self.from].name;
        let to = &columns.headers[self.to].name;
        ENDS.iter().any(|(low, high)| {
            let differs_at_start = from.strip_prefix(low).zip(to.strip_prefix(high));
            let differs_at_end = from.strip_suffix(low).zip(to.strip_suffix(high));
            [differs_at_start, differs_at_end]
                .into_iter()
                .flatten()
                .any(|(one, other)| one == other)
        })
    }

    /// Limits that are the same in every row are those of a specification.
    fn are_in_order(&self, contents: &Contents) -> bool {
        let rows = contents.cells(self.from).zip(contents.cells(self.to));
        let numbers: Vec<_> = rows
            .filter_map(|(from, to)| number(from).zip(number(to)))
            .collect();
        numbers.iter().all(|(from, to)| from <= to)
            && numbers.iter().any(|ends| *ends != numbers[0])
    }
}

/// Doubts a time that only a vague header such as `T` speaks for, beside the ends of an interval.
pub fn doubt(columns: &Columns, contents: &Contents, request: Request) -> Option<Doubt> {
    let time = columns.get(Role::Time)?;
    let header = &columns.headers[time.index];
    if header.claim(request)?.sureness > Sureness::Loose {
        return None;
    }

    let ends = Ends::find(columns, contents, request)?;
    let hint = format!(
        "if each failure lies between two times, write {}; if this is its exact time, {}",
        ends.naming(columns),
        naming("time", header.label())
    );
    let finding = "may not be the life, since two other columns look like the ends of an interval";
    Some(Doubt::new(time.index, finding, hint))
}
