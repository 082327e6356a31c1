//! The verdict of a degradation test.

use libm::log;

use super::crossing::Crossing;
use super::paths::{Path, Paths};
use super::spec::Spec;
use crate::assess::rules::{Census, Decision, Standing};
use crate::kinds::life::{self, Analysis, Study};
use crate::results::{Evidence, Sample};
use crate::stats::sample::Life;
use crate::units::compare;

/// A path that was followed for this share of the duration misses it by rounding alone.
const WHOLE: f64 = 0.999_999;

pub struct Judgement<'a> {
    pub decision: Decision,
    pub gap: Option<Gap<'a>>,
    /// What the rule of a life test makes of the times to the limit, where they are fitted.
    pub lives: Option<life::Judgement<'a>>,
    /// Whether a pass is withheld because the readings reject the form of the path.
    pub form_is_decisive: bool,
}

/// A sample that keeps the paths from supporting a claim.
#[derive(Clone, Copy)]
pub struct Gap<'a> {
    pub sample: Sample<'a>,
    pub lack: Lack,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Lack {
    /// It has too few readings for a line.
    OneReading,
    /// Neither the plan nor the readings say which way is worse.
    NoDirection,
    /// It is at the limit from the start, and no distribution holds a life of zero.
    PastLimit,
    /// Its readings end before both the duration and the limit.
    ShortPath,
    /// The target lies between its last good reading and its first bad one.
    TargetInGap { after: f64, by: f64 },
    /// Its readings end before the target, and its line cannot carry them on.
    NoLine,
    /// Its line reaches the target, but not if it goes on from the last reading.
    NearLimit,
}

/// `analysis` is that of what [`lives`] gives.
pub fn judge<'a>(spec: &Spec, paths: &Paths<'a>, analysis: Option<&'a Analysis>) -> Judgement<'a> {
    let census = Census {
        pending: paths.missing_readings(),
        ..Census::of(paths.evidence, spec.samples)
    };
    let gap = gap(spec, paths);
    let lives = analysis.map(|analysis| life::judge(analysis, census));

    // What the paths say if their form is believed, and what they say if it is not.
    let (by_form, holds_without_form) = if let Some(goal) = spec.goal_for_every_sample() {
        let life = goal.life.base();
        (
            every_sample(spec, paths, life),
            paths
                .all
                .iter()
                .all(|path| outlasts_without_form(path, life)),
        )
    } else if let Some(lives) = &lives {
        let standing = lives.decision.standing();
        (
            standing,
            standing != Standing::Met || lives_hold_without_form(spec, paths, census),
        )
    } else if gap.is_some() {
        (Standing::Open, true)
    } else {
        (Standing::Unjudged, true)
    };

    let form_is_decisive = by_form == Standing::Met && !holds_without_form;
    let standing = if form_is_decisive {
        Standing::Open
    } else {
        by_form
    };
    Judgement {
        decision: Decision::new(standing, census),
        gap,
        lives,
        form_is_decisive,
    }
}

fn every_sample(spec: &Spec, paths: &Paths, life: f64) -> Standing {
    // Reaching the limit at the target's life itself is a failure to complete it.
    let is_short = |time: f64| compare(time, life).is_le();
    let fails = |path: &Path| match path.crossing {
        Some(Crossing::Seen { by, .. }) => is_short(by),
        // Readings that are still due could overrule a line.
        Some(Crossing::Predicted(time)) => is_short(time) && lack(spec, path).is_none(),
        Some(Crossing::Beyond { .. }) | None => false,
    };

    if paths.all.iter().any(fails) {
        Standing::Failed
    } else if gap(spec, paths).is_some() {
        Standing::Open
    } else {
        Standing::Met
    }
}

fn outlasts_without_form(path: &Path, life: f64) -> bool {
    was_read_at(path, life)
        || path
            .cautious_time
            .and(path.good_until())
            .is_none_or(|time| compare(time, life).is_gt())
}

fn was_read_at(path: &Path, life: f64) -> bool {
    compare(path.last_time(), life).is_ge()
}

fn lives_hold_without_form(spec: &Spec, paths: &Paths, census: Census) -> bool {
    let Some(of_lives) = spec
        .lives
        .as_ref()
        .filter(|_| paths.form_rejected.is_some())
    else {
        return true;
    };

    let cautious = as_lives(spec, paths, |path, time| path.cautious_time.unwrap_or(time));
    let study = Study::new(of_lives, &cautious);
    life::judge(&study.analyse(), census).decision.standing() == Standing::Met
}

/// The times to the limit as lives; `None` if the plan fits none, or the paths have a gap.
pub fn lives(spec: &Spec, paths: &Paths) -> Option<Evidence> {
    (spec.lives.is_some() && gap(spec, paths).is_none())
        .then(|| as_lives(spec, paths, |_, time| time))
}

/// `predicted` may change the time that a path's line gives.
fn as_lives(spec: &Spec, paths: &Paths, predicted: fn(&Path, f64) -> f64) -> Evidence {
    let readings = paths.evidence;
    let mut lives = Evidence::new(&readings.provenance.file, &readings.time_unit);
    lives.levels.clone_from(&readings.levels);

    // Times on test can be held against the target only without acceleration.
    let unstressed = spec.lives.as_ref().filter(|lives| !lives.is_stressed());
    let target = unstressed.and_then(|lives| Some(lives.goal.as_ref()?.life.base()));

    for path in &paths.all {
        let survivor = Life::survivor(log(path.last_time()), 1.0);
        let life = match path.crossing {
            // A line may place a crossing within its gap, but not on one side of the target.
            Some(Crossing::Seen {
                after,
                by,
                estimate,
                is_on_line: true,
            }) if !target.is_some_and(|life| after < life && life <= by) => {
                Life::exact(log(estimate), 1.0)
            }
            Some(Crossing::Seen { after, by, .. }) => Life {
                low: log(after),
                high: log(by),
                ..survivor
            },
            Some(Crossing::Predicted(time)) if predicted(path, time).is_finite() => {
                Life::exact(log(predicted(path, time)), 1.0)
            }
            // A path that never gets there, or whose line cannot be believed, survived its readings.
            _ => survivor,
        };
        lives.push_life(path.sample.name(), &life, path.sample.level(), 0);
    }
    lives
}

/// The gravest lack that any sample has, whatever the order of the rows.
fn gap<'a>(spec: &Spec, paths: &Paths<'a>) -> Option<Gap<'a>> {
    let gaps = paths.all.iter().filter_map(|path| {
        Some(Gap {
            sample: path.sample,
            lack: lack(spec, path)?,
        })
    });

    // Even where every sample has failed for certain, when it did depends on the direction.
    let first = paths.all.first().filter(|_| paths.drift.is_none());
    let gaps = gaps.chain(first.map(|path| Gap {
        sample: path.sample,
        lack: Lack::NoDirection,
    }));

    gaps.min_by_key(|gap| match gap.lack {
        Lack::OneReading => 0,
        Lack::NoDirection => 1,
        Lack::PastLimit => 2,
        Lack::ShortPath => 3,
        Lack::TargetInGap { .. } | Lack::NoLine | Lack::NearLimit => 4,
    })
}

fn lack(spec: &Spec, path: &Path) -> Option<Lack> {
    let target = spec.goal_for_every_sample().map(|goal| goal.life.base());
    let is_proved = target.is_some_and(|life| was_read_at(path, life));
    let is_short = spec
        .duration
        .as_ref()
        .is_some_and(|duration| path.last_time() < WHOLE * duration.base());

    match path.crossing {
        None if path.trend.is_none() => Some(Lack::OneReading),
        None => Some(Lack::NoDirection),
        // A sample that has reached the limit need not be followed further.
        Some(Crossing::Seen { after, by, .. }) => match target {
            _ if by == 0.0 && spec.lives.is_some() => Some(Lack::PastLimit),
            Some(life) if compare(after, life).is_lt() && compare(life, by).is_lt() => {
                Some(Lack::TargetInGap { after, by })
            }
            _ => None,
        },
        Some(_) if path.trend.is_none() && !is_proved => Some(Lack::OneReading),
        Some(_) if is_short => Some(Lack::ShortPath),
        Some(Crossing::Beyond { .. }) if target.is_some() && !is_proved => Some(Lack::NoLine),
        Some(Crossing::Predicted(time)) if path.cautious_time.is_none() => {
            let is_in_doubt = |life: f64| {
                compare(time, life).is_gt()
                    && path
                        .good_until()
                        .is_some_and(|good| compare(good, life).is_le())
            };
            (!is_proved && target.is_some_and(is_in_doubt)).then_some(Lack::NearLimit)
        }
        Some(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::kinds::testing;
    use crate::present::Verdict;

    /// At 10 V: A after 1000 h, B after 500 h.
    const TWO_PATHS: &str = "A,0,0\nA,100,1\nB,0,0\nB,100,2\n";

    fn verdict(keys: &str, rows: &str) -> Verdict {
        let keys = format!("kind = degradation; limit = 10 V; {keys}");
        testing::verdict(&keys, &format!("sample,time (h),value (V)\n{rows}"))
    }

    #[test]
    fn the_worst_path_decides_a_target_on_every_sample() {
        assert_eq!(verdict("target = life >= 499 h", TWO_PATHS), Verdict::Pass);
        assert_eq!(verdict("target = life >= 501 h", TWO_PATHS), Verdict::Fail);
        assert_eq!(verdict("", TWO_PATHS), Verdict::None);
    }

    /// From 1 V to 2 V in 100 h, doubling reaches 10 V after 100 h × log₂ 10 = 332.2 h. From 1 V
    /// at 25 h to 2 V at 100 h, the square root does so after 25 h × 10² = 2500 h.
    #[test]
    fn the_form_of_the_path_sets_the_time() {
        let doubling = |hours: u32| {
            let keys = format!("path = exponential; target = life >= {hours} h");
            verdict(&keys, "A,0,1\nA,100,2\n")
        };
        let square_root = |hours: u32| {
            let keys = format!("path = power; target = life >= {hours} h");
            verdict(&keys, "A,25,1\nA,100,2\n")
        };

        assert_eq!(doubling(332), Verdict::Pass);
        assert_eq!(doubling(333), Verdict::Fail);
        assert_eq!(square_root(2499), Verdict::Pass);
        assert_eq!(square_root(2501), Verdict::Fail);
    }

    /// The line through these readings is 3 V + 0.01 V/h, which reaches 10 V after 700 h.
    #[test]
    fn a_reading_at_the_limit_outranks_a_later_line() {
        let rows = "A,0,0\nA,100,10\nA,200,2\n";

        assert_eq!(verdict("target = life >= 101 h", rows), Verdict::Fail);
    }

    #[test]
    fn a_line_fails_a_sample_only_when_no_reading_of_it_is_due() {
        let with_one_reading = format!("{TWO_PATHS}C,0,0\n");
        let one_reading = |keys| verdict(keys, &with_one_reading);
        let short = |keys| verdict(&format!("duration = 200 h; {keys}"), TWO_PATHS);

        assert_eq!(one_reading("target = life >= 499 h"), Verdict::Incomplete);
        assert_eq!(one_reading("target = life >= 501 h"), Verdict::Fail);
        assert_eq!(short("target = life >= 499 h"), Verdict::Incomplete);
        assert_eq!(short("target = life >= 501 h"), Verdict::Incomplete);
    }

    #[test]
    fn paths_that_leave_the_limit_need_a_stated_direction() {
        let away = |keys| verdict(&format!("target = life >= 1 h; {keys}"), "A,0,5\nA,9,4\n");

        assert_eq!(away(""), Verdict::Incomplete);
        assert_eq!(away("direction = rising"), Verdict::Pass);
        assert_eq!(away("direction = falling"), Verdict::Fail);
    }

    /// The mean of the two lives is 750 h, and its log has the standard error 1/√2. So Wald's bound
    /// is 750 h × exp(−1.28155 / √2) = 303.04 h.
    #[test]
    fn with_a_distribution_the_bound_on_the_lives_decides() {
        let mean_life = |hours: u32, samples: u32| {
            let keys = format!(
                "distribution = exponential; bounds = wald; target = MTTF >= {hours} h
                confidence = 90 %; samples = {samples}"
            );
            verdict(&keys, TWO_PATHS)
        };

        assert_eq!(mean_life(303, 2), Verdict::Pass);
        assert_eq!(mean_life(304, 2), Verdict::Fail);
        assert_eq!(mean_life(303, 3), Verdict::Incomplete);
        assert_eq!(mean_life(304, 3), Verdict::Incomplete);
    }

    fn rising(hours: u32, rows: &str) -> Verdict {
        verdict(
            &format!("direction = rising; target = life >= {hours} h"),
            rows,
        )
    }

    #[test]
    fn the_crossing_lies_between_the_last_good_reading_and_the_first_bad_one() {
        let rows = "A,0,1\nA,500,1\nA,1000,14\n";

        assert_eq!(rising(500, rows), Verdict::Pass);
        assert_eq!(rising(501, rows), Verdict::Incomplete);
        assert_eq!(rising(999, rows), Verdict::Incomplete);
        assert_eq!(rising(1000, rows), Verdict::Fail);
    }

    /// The line through these readings is 2.83 V + 0.044 V/h, which reaches 10 V after 163 h.
    #[test]
    fn a_line_cannot_fail_a_sample_that_was_read_as_good() {
        let rows = "A,0,1\nA,100,9.9\nA,200,9.8\n";

        assert_eq!(rising(200, rows), Verdict::Pass);
        assert_eq!(rising(201, rows), Verdict::Incomplete);
    }

    #[test]
    fn a_rejected_form_withholds_only_a_pass_that_needs_it() {
        let flat = "A,0,1\nA,100,1\nA,200,1\nA,300,1\nA,400,1\n";
        let knee = format!("{flat}A,500,6\n");
        let one_digit = format!("{flat}A,500,1.1\n");

        assert_eq!(rising(1000, &knee), Verdict::Incomplete);
        assert_eq!(rising(500, &knee), Verdict::Pass);
        assert_eq!(rising(1000, &one_digit), Verdict::Pass);
    }

    /// The readings lose 1 V in 100 h, and so reach 10 V after 1,000 h.
    #[test]
    fn a_power_law_cannot_carry_a_straight_fade() {
        let fade = |keys: &str| {
            verdict(
                &format!("direction = falling; {keys}"),
                "A,0,20\nA,100,19\nA,200,18\nA,300,17\n",
            )
        };

        assert_eq!(
            fade("path = power; target = life >= 2000 h"),
            Verdict::Incomplete
        );
        assert_eq!(fade("path = power; target = life >= 600 h"), Verdict::Pass);
    }

    #[test]
    fn a_sample_that_is_marked_failed_has_failed() {
        let verdict = |hours: u32, last: &str| {
            let keys = format!("kind = degradation; limit = 10 V; target = life >= {hours} h");
            testing::verdict(
                &keys,
                &format!("sample,time (h),value (V),status\nA,0,0,\nA,100,1,ok\n{last}\n"),
            )
        };

        assert_eq!(verdict(500, "A,200,2,ok"), Verdict::Pass);
        assert_eq!(verdict(500, "A,200,2,failed"), Verdict::Fail);
        assert_eq!(verdict(500, "A,200,,failed"), Verdict::Fail);
        assert_eq!(verdict(100, "A,200,,failed"), Verdict::Pass);
    }

    #[test]
    fn a_blank_reading_is_missing_in_either_layout_unless_the_sample_had_failed() {
        let keys = "kind = degradation; limit = 10 V; target = life >= 100 h; columns { unit = V }";
        let wide = |b: &str| {
            testing::verdict(
                keys,
                &format!("sample,0 h,100 h,200 h,300 h\nA,0,1,2,3\nB,0,1,{b},\n"),
            )
        };
        let long = |b: &str| {
            let rows =
                format!("A,0,0\nA,100,1\nA,200,2\nA,300,3\nB,0,0\nB,100,1\nB,200,{b}\nB,300,\n");
            testing::verdict(keys, &format!("sample,time (h),value\n{rows}"))
        };

        assert_eq!([wide("2"), long("2")], [Verdict::Incomplete; 2]);
        assert_eq!([wide("12"), long("12")], [Verdict::Pass; 2]);
    }

    /// The line is −0.64 V + 0.00887 V/h. It reaches 10 V after 1,200 h, or from the last reading
    /// after 911 h.
    #[test]
    fn a_line_gives_back_no_margin_that_a_reading_has_used() {
        let rows = "A,0,1\nA,300,1.3\nA,600,1.2\nA,900,9.9\n";

        assert_eq!(rising(905, rows), Verdict::Pass);
        assert_eq!(rising(1000, rows), Verdict::Incomplete);
    }

    #[test]
    fn noise_does_not_hide_a_straight_fade() {
        let keys = "kind = degradation; limit = 80 %; direction = falling; path = power
            target = life >= 2000 cycles";
        let csv = "time (cycles),value (%)\n0,100\n50,98.9\n100,97.2\n150,96.3\n200,94.6\n250,93.6\n\
            300,92.3\n350,90.7\n";

        assert_eq!(testing::verdict(keys, csv), Verdict::Incomplete);
    }
}
