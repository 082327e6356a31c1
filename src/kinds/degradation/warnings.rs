//! What an assessor would query in a degradation test.

use super::judge::{Gap, Lack};
use super::paths::Paths;
use super::spec::Spec;
use crate::diagnostic::{Code, Diagnostics};
use crate::kinds::life;
use crate::present::say;
use crate::units::Quantity;

/// A claim this many times the time that was followed lies far beyond the readings.
const FAR: f64 = 10.0;

pub fn of_gap(gap: Option<Gap>, out: &mut Diagnostics) {
    let Some(Gap { sample, lack }) = gap else {
        return;
    };

    let (code, key) = match lack {
        Lack::OneReading => (Code::NoEstimate, "warning.one_reading"),
        Lack::NoDirection => (Code::NoEstimate, "warning.no_direction"),
        Lack::PastLimit => (Code::NoEstimate, "warning.past_limit"),
        Lack::ShortPath => (Code::MissingResults, "warning.short_path"),
    };
    out.warn(code, &sample.span(), say!(key, sample = sample.label()));
}

/// A target, or else a worst time, that lies far beyond the last reading.
pub fn of_extrapolation(spec: &Spec, paths: &Paths, out: &mut Diagnostics) {
    // An accelerated test is meant to be shorter than its target.
    if spec.lives.as_ref().is_some_and(life::Spec::is_stressed) {
        return;
    }

    let claimed = match (&spec.goal, paths.worst()) {
        (Some(goal), _) => goal.life.base(),
        (None, Some(worst)) => worst.time_to_limit,
        (None, None) => return,
    };

    let followed = paths.last_time();
    if claimed.is_finite() && claimed > FAR * followed {
        let life = Quantity::of_base(claimed, spec.time_unit(paths.evidence));
        let longest = paths.evidence.time(followed);
        let note = say!("warning.far_time", life = life, longest = longest);
        out.warn(Code::Extrapolation, &spec.target_span, note);
    }
}
