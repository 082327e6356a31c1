//! Checks of the rows against each other.

use rayon::prelude::*;

use super::columns::Columns;
use super::grid::Grid;
use super::{Evidence, Role, Sample};
use crate::diagnostic::{Code, Diagnostics};
use crate::limits;
use crate::source::Span;
use crate::units::compare;

pub struct Audit<'a> {
    pub grid: &'a Grid,
    pub columns: &'a Columns,
    pub data: &'a Evidence,
}

impl Audit<'_> {
    fn place(&self, row: Sample, role: Role) -> Span {
        let index = crate::stats::numeric::least(0, self.grid.len() as u64 - 1, |at| {
            self.grid.line(at as usize) >= row.cell().line
        });
        self.grid.span(
            index.unwrap_or(0) as usize,
            self.columns.get(role).map_or(0, |column| column.index),
        )
    }

    /// A sample counts once; along `paths`, once at each time. Plain numbers may start again at each level.
    pub fn duplicates(&self, paths: bool, out: &mut Diagnostics) {
        let data = self.data;
        let key = |row: Sample| {
            let numbered = row.name().bytes().all(|byte| byte.is_ascii_digit());
            (
                if numbered { row.level() as u32 } else { 0 },
                if paths { row.run().end.to_bits() } else { 0 },
            )
        };
        // Sorting short hashes finds twins in a fraction of the memory that a set of names takes.
        let hash = |row: Sample| {
            let ((level, time), name) = (
                key(row),
                row.name()
                    .bytes()
                    .map(|byte| byte.to_ascii_lowercase().into()),
            );
            let mixed =
                name.chain([level.into(), time, time >> 32])
                    .fold(0, |hash: u64, part: u64| {
                        (hash.rotate_left(23) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15)
                    });
            (mixed >> 32) as u32
        };
        let row = |entry: &u64| data.sample(*entry as u32 as usize);
        let mut order: Vec<u64> = (0..data.samples().len() as u64)
            .filter(|index| !row(index).name().is_empty())
            .collect();
        order
            .par_iter_mut()
            .for_each(|entry| *entry |= u64::from(hash(row(entry))) << 32);
        order.par_sort_unstable();
        let twins = order
            .chunk_by(|a, b| a >> 32 == b >> 32)
            .flat_map(|bucket| {
                bucket
                    .iter()
                    .map(row)
                    .enumerate()
                    .skip(1)
                    .filter_map(move |(at, later)| {
                        let same = |first: &Sample| {
                            key(*first) == key(later)
                                && first.name().eq_ignore_ascii_case(later.name())
                        };
                        Some((bucket[..at].iter().map(row).find(same)?, later))
                    })
            });
        let mut twins: Vec<_> = twins.take(limits::ERRORS_SHOWN).collect();
        twins.sort_by_key(|twin| twin.1.cell().line);
        for (first, later) in twins {
            let message = format!(
                "the sample `{}` is already on line {}",
                later.name(),
                first.cell().line
            );
            out.error::<()>(
                Code::DuplicateSample,
                &self.place(later, Role::Sample),
                message,
                "remove the copy, or give each sample its own identifier",
            );
        }
    }

    /// Where rows have neither names nor statuses, only its value gives a total away.
    pub fn unlabelled_total(&self, out: &mut Diagnostics) {
        let mut rest = self.data.samples();
        let Some(last) = rest
            .next_back()
            .filter(|last| rest.len() > 3 && last.name().is_empty())
        else {
            return;
        };
        let amount = |row: Sample| {
            row.readings()
                .first()
                .map_or(row.run().end, |reading| reading.value)
        };
        let plain = self.columns.used.len() == 1
            && amount(last) > 0.0
            && rest.clone().all(|row| amount(row) > 0.0);
        if plain && compare(rest.map(amount).sum(), amount(last)).is_eq() {
            let hint = "remove it if it is a total; if it is a result, add a `sample` column";
            out.error::<()>(
                Code::AmbiguousValue,
                &self.place(last, self.columns.used[0].role),
                "the last row is the sum of the others",
                hint,
            );
        }
    }
}
