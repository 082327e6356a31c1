//! Degradation: when does a drifting value reach its limit?

mod crossing;
mod describe;
mod form;
mod form_check;
mod judge;
mod paths;
mod plots;
mod results;
mod spec;
mod warnings;

use std::sync::LazyLock;

use self::form::Drift;
use self::paths::Paths;
use self::results::{Conditions, Degraded};
use self::spec::Spec;
use super::life::{self, FIT_KEYS, LifeResults, Study};
use super::{Kind, Planned, Procedure};
use crate::assess::Assessed;
use crate::assess::rules::Standing;
use crate::diagnostic::{Code, Diagnostics};
use crate::model::schema::{Effect, KindSchema, Weighing};
use crate::planner::Slot;
use crate::present::{ResultName, Results};
use crate::results::{Evidence, Layout, Shape};
use crate::units::Dimension;

pub static KIND: Kind = Kind {
    schema: KindSchema {
        name: "degradation",
        doc: "When does a drifting value reach its limit?",
        keys: &[spec::KEYS, FIT_KEYS],
        results: &RESULTS,
    },
    category: "life",
    build: |test, plan, out| Some(Box::new(Spec::read(&test.node, plan, out)?)),
};

static RESULTS: LazyLock<Vec<ResultName>> = LazyLock::new(|| {
    // Paths have no competing modes.
    let mut of_lives = LifeResults::names();
    of_lives.retain(|name| !name.path.starts_with("modes."));

    ResultName::merged([Conditions::names(), Degraded::names(), of_lives])
});

impl Procedure for Spec {
    fn slot(&self) -> Slot {
        let seconds = match &self.duration {
            Some(duration) if duration.dimension() == Dimension::TIME => Some(duration.base()),
            _ => None,
        };

        Slot {
            samples: self.samples,
            seconds,
        }
    }

    fn plan(&self) -> Planned {
        describe::planned(self)
    }

    fn layout(&self) -> Layout {
        let target = self.goal.as_ref().map(|goal| &goal.life);
        let time_unit = self.duration.as_ref().or(target).map(|life| &life.unit);

        let mut layout = Layout::new(Shape::Paths, time_unit, Some(&self.limit.unit));
        layout.limits.push(self.limit.clone());
        if let Some(lives) = &self.lives {
            layout.stresses = lives.stresses.clone();
        }
        layout
    }

    fn assess(&self, evidence: &Evidence, out: &mut Diagnostics) -> Option<Assessed> {
        if let Some(reading) = self.form.first_unusable(evidence) {
            let form = self.form.name();
            return out.error(
                Code::BadValue,
                &evidence.span(reading.cell),
                format!("a reading must be above zero for the {form} path"),
                "correct it, or use `path = linear`",
            );
        }

        let paths = Paths::fit(evidence, self.form, self.limit.base(), self.drift);
        let lives = judge::lives(self, &paths);
        let study = match (&self.lives, &lives) {
            (Some(spec), Some(lives)) => Some(Study::new(spec, lives)),
            _ => None,
        };
        let analysis = study.as_ref().map(Study::analyse);
        let mut judgement = judge::judge(self, &paths, analysis.as_ref());

        let lacking = warnings::of_what_is_lacking(self, &paths, &judgement, out);
        let judged_lives = analysis.as_ref().zip(judgement.lives.take());
        let of_lives = judged_lives.map(|(analysis, lives)| life::assessed(analysis, lives, out));
        warnings::of_extrapolation(self, &paths, out);
        if judgement.decision.standing() == Standing::Met && paths.form_rejected.is_none() {
            warnings::of_better_form(self, &paths, out);
        }

        Some(describe::assessed(
            self, &paths, &judgement, lacking, of_lives,
        ))
    }

    fn weigh(&self, new: &dyn Procedure, key: &str) -> Option<Weighing> {
        let new = new.cast::<Self>()?;
        if key != "limit" || new.drift != self.drift {
            return None;
        }

        // Without a stated direction, either way could be the laxer one.
        let order = new.limit.order(&self.limit).ok()?;
        let effect = match self.drift? {
            Drift::Rising => Effect::of(order.reverse()),
            Drift::Falling => Effect::of(order),
        };

        let reason = if effect == Effect::Weakened {
            "The value may drift further."
        } else {
            "The value may drift less far."
        };
        Some(Weighing::new(effect, reason))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// A new first step would take a name that a plan's param may have.
    #[test]
    fn results_start_with_the_names_in_the_manual() {
        let manual = "samples time_to_limit remaining paths shape sigma scale mean log_likelihood \
            tested failures estimate demonstrated lower_bounds stresses levels percentiles \
            predictions checks temperature_index halving_interval";
        let first_steps: BTreeSet<_> = RESULTS
            .iter()
            .filter_map(|name| name.path.split(['.', '[']).next())
            .collect();

        assert_eq!(first_steps, manual.split(' ').collect());
    }
}
