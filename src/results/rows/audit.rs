//! Checks of the rows against each other.

use rayon::prelude::*;

use crate::diagnostic::{Code, Diagnostics};
use crate::limits;
use crate::results::columns::Columns;
use crate::results::evidence::{Evidence, Sample};
use crate::results::grid::Grid;
use crate::results::layout::Shape;
use crate::results::vocabulary::Role;
use crate::source::Span;
use crate::units::compare;

/// A file and its observations, one for each result and before paths are gathered.
pub struct Audit<'a> {
    pub grid: &'a Grid,
    pub columns: &'a Columns,
    pub shape: Shape,
    pub evidence: &'a Evidence,
}

/// Where a name must be unique.
#[derive(PartialEq)]
struct Scope {
    level: u64,
    time_bits: u64,
}

/// Two observations of what should be observed once.
struct Duplicate<'a> {
    first: Sample<'a>,
    later: Sample<'a>,
}

/// A hash in the high half and a sample's index in the low, so that one comparison sorts both.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Hashed(u64);

impl Hashed {
    fn new(hash: u32, index: usize) -> Self {
        Self((u64::from(hash) << 32) | index as u64)
    }

    fn hash(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn index(self) -> usize {
        self.0 as u32 as usize
    }
}

impl<'a> Audit<'a> {
    pub fn check(&self, out: &mut Diagnostics) {
        for Duplicate { first, later } in self.duplicates() {
            let name = later.name();
            let line = first.cell().line;
            out.error::<()>(
                Code::DuplicateSample,
                &self.span(later, Role::Sample),
                format!("the sample `{name}` is already on line {line}"),
                "remove the copy, or give each sample its own identifier",
            );
        }

        if let [only] = self.columns.used.as_slice()
            && let Some(total) = self.unlabelled_total()
        {
            out.error::<()>(
                Code::AmbiguousValue,
                &self.span(total, only.role),
                "the last row is the sum of the others",
                "remove it if it is a total; if it is a result, add a `sample` column",
            );
        }
    }

    fn span(&self, sample: Sample, role: Role) -> Span {
        let row = self.grid.row_on(sample.cell().line).unwrap_or(0);
        let column = self.columns.get(role).map_or(0, |column| column.index);
        self.grid.span(row, column)
    }

    /// As many duplicates as are shown, in the order of their lines.
    fn duplicates(&self) -> Vec<Duplicate<'a>> {
        let sample = |entry: &Hashed| self.evidence.sample(entry.index());

        // Sorting short hashes takes a fraction of the memory that a set of names does.
        let mut entries = Vec::new();
        for (index, sample) in self.evidence.samples().enumerate() {
            if !sample.name().is_empty() {
                entries.push(Hashed::new(0, index));
            }
        }
        entries
            .par_iter_mut()
            .for_each(|entry| *entry = Hashed::new(self.hash(sample(entry)), entry.index()));
        entries.par_sort_unstable();

        let mut duplicates = Vec::new();
        'search: for bucket in entries.chunk_by(|a, b| a.hash() == b.hash()) {
            for at in 1..bucket.len() {
                let later = sample(&bucket[at]);
                let mut earlier = bucket[..at].iter().map(sample);
                if let Some(first) = earlier.find(|first| self.are_same(*first, later)) {
                    duplicates.push(Duplicate { first, later });
                }
                if duplicates.len() == limits::ERRORS_SHOWN {
                    break 'search;
                }
            }
        }

        duplicates.sort_by_key(|duplicate| duplicate.later.cell().line);
        duplicates
    }

    fn scope(&self, sample: Sample) -> Scope {
        let mut scope = Scope {
            level: 0,
            time_bits: 0,
        };

        // Plain numbers may start again at each level.
        if sample.name().bytes().all(|byte| byte.is_ascii_digit()) {
            scope.level = sample.level() as u64;
        }

        // Along a path, a sample is read once at each time.
        if self.shape == Shape::Paths {
            scope.time_bits = sample.run().end.to_bits();
        }
        scope
    }

    fn are_same(&self, a: Sample, b: Sample) -> bool {
        self.scope(a) == self.scope(b) && a.name().eq_ignore_ascii_case(b.name())
    }

    /// Equal for observations that [`Self::are_same`], and the same in every run.
    fn hash(&self, sample: Sample) -> u32 {
        // Multiplying by 2^64 over the golden ratio mixes each part into the high bits.
        let mix = |hash: u64, part: u64| {
            (hash.rotate_left(23) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };

        let mut hash = 0;
        for byte in sample.name().bytes() {
            hash = mix(hash, byte.to_ascii_lowercase().into());
        }

        let Scope { level, time_bits } = self.scope(sample);
        for part in [level, time_bits, time_bits >> 32] {
            hash = mix(hash, part);
        }
        (hash >> 32) as u32
    }

    /// Where rows have neither names nor statuses, only its value gives a total away.
    fn unlabelled_total(&self) -> Option<Sample<'a>> {
        let mut others = self.evidence.samples();
        let last = others.next_back()?;

        // A few numbers, or numbers of both signs, may well add up by chance.
        let are_positive = self.evidence.samples().all(|sample| amount(sample) > 0.0);
        if others.len() <= 3 || !last.name().is_empty() || !are_positive {
            return None;
        }

        let sum = others.map(amount).sum();
        compare(sum, amount(last)).is_eq().then_some(last)
    }
}

/// The one number that a sample's row gives.
fn amount(sample: Sample) -> f64 {
    let reading = sample.readings().first();
    reading.map_or(sample.run().end, |reading| reading.value)
}
