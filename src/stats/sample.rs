//! Life data: what is known of each sample's log life, grouped by stress.

use rayon::prelude::*;

use super::exposure::Exposure;

/// `count` samples whose log life lies between `low` and `high`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Life {
    /// Minus infinity for a failure before the first inspection.
    pub low: f64,
    /// Equal to `low` for an exact failure, infinite for a survivor.
    pub high: f64,
    pub count: f64,
    /// The failure mode's index; zero where modes are not told apart.
    pub mode: u32,
}

impl Life {
    pub fn exact(y: f64, count: f64) -> Self {
        Self {
            low: y,
            high: y,
            count,
            mode: 0,
        }
    }

    pub fn survivor(y: f64, count: f64) -> Self {
        Self {
            low: y,
            high: f64::INFINITY,
            count,
            mode: 0,
        }
    }

    pub fn failed(&self) -> bool {
        self.high.is_finite()
    }

    pub fn is_exact(&self) -> bool {
        self.low == self.high
    }

    /// The last log time at which the sample was looked at.
    pub fn last_seen(&self) -> f64 {
        if self.failed() { self.high } else { self.low }
    }

    /// This life as one failure mode sees it: a failure in another mode is a survivor.
    #[inline]
    pub fn for_mode(&self, mode: usize) -> Self {
        if self.mode as usize == mode {
            Self { mode: 0, ..*self }
        } else {
            Self::survivor(self.low, self.count)
        }
    }
}

/// The samples that ran at one stress.
#[derive(Clone)]
pub struct Group {
    pub exposure: Exposure,
    pub lives: Vec<Life>,
}

impl Group {
    /// Sorts and merges the lives, so that neither row order nor split counts can change a result.
    pub fn new(exposure: Exposure, mut lives: Vec<Life>) -> Self {
        lives.retain(|life| life.failed() || life.low.is_finite());
        lives.sort_unstable_by(|a, b| {
            a.low
                .total_cmp(&b.low)
                .then(a.high.total_cmp(&b.high))
                .then(a.mode.cmp(&b.mode))
        });
        lives.dedup_by(|next, kept| {
            let same = (next.low, next.high, next.mode) == (kept.low, kept.high, kept.mode);
            kept.count += if same { next.count } else { 0.0 };
            same
        });
        Self { exposure, lives }
    }

    /// A group for each exposure and its lives.
    pub fn all(exposures: Vec<Exposure>, lives: Vec<Vec<Life>>) -> Vec<Self> {
        exposures
            .into_par_iter()
            .zip(lives)
            .map(|(exposure, lives)| Self::new(exposure, lives))
            .collect()
    }

    pub fn samples(&self) -> f64 {
        self.lives.iter().fold(0.0, |sum, life| sum + life.count)
    }

    pub fn failures(&self) -> f64 {
        self.lives
            .iter()
            .filter(|life| life.failed())
            .fold(0.0, |sum, life| sum + life.count)
    }

    /// Nearly the same group in far fewer rows: each run of like lives is replaced by its mean.
    pub(super) fn sketch(&self) -> Self {
        let shape = |life: &Life| (life.is_exact(), life.low.is_finite(), life.failed());
        let mut lives = Vec::new();
        for chunk in self.lives.chunks((self.lives.len() / 2000).max(1)) {
            let first = lives.len();
            for life in chunk {
                let Some(mean) = lives[first..]
                    .iter_mut()
                    .find(|mean| shape(mean) == shape(life))
                else {
                    lives.push(*life);
                    continue;
                };
                mean.count += life.count;
                let toward = |from: f64, to: f64| {
                    if from.is_finite() {
                        from + (to - from) * life.count / mean.count
                    } else {
                        from
                    }
                };
                (mean.low, mean.high) = (toward(mean.low, life.low), toward(mean.high, life.high));
            }
        }
        Self {
            exposure: self.exposure.clone(),
            lives,
        }
    }

    pub fn for_mode(&self, mode: usize) -> Self {
        Self::new(
            self.exposure.clone(),
            self.lives.iter().map(|life| life.for_mode(mode)).collect(),
        )
    }
}

/// The number of failures in all groups.
pub fn failures(groups: &[Group]) -> f64 {
    groups.iter().fold(0.0, |sum, group| sum + group.failures())
}
