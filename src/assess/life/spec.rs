//! What a plan says about the analysis of lives.

use libm::log;

use crate::diagnostic::{Code, Diagnostics};
use crate::model::law::Domain;
use crate::model::{Distribution, Node, Plan, Stresses};
use crate::planner::Goal;
use crate::stats::bounds::Method;
use crate::stats::censoring::Stated;
use crate::stats::regression::Axis;
use crate::units::Quantity;

#[derive(Debug, Clone)]
pub struct Spec {
    pub node: Node,
    pub goal: Option<Goal>,
    pub distribution: Distribution,
    /// `None` for maximum likelihood.
    pub regression: Option<Axis>,
    pub method: Method,
    pub percentiles: Vec<f64>,
    pub interval: f64,
    pub stresses: Stresses,
    pub stated: Stated,
    pub fail_next_cycle: bool,
    pub by_mode: bool,
    /// The plan's failure modes, by identifier and title.
    pub modes: Vec<(String, String)>,
    /// False for a strength, which is fitted as a life is.
    pub is_life: bool,
    /// A value in the unit of life, where the plan has one.
    pub like: Option<Quantity>,
}

impl Spec {
    pub fn read(node: &Node, plan: &Plan, is_life: bool, out: &mut Diagnostics) -> Option<Self> {
        let (goal, stresses) = (Goal::read(node, is_life, out), Stresses::read(node, out));
        let (goal, stresses) = (goal?, stresses?);
        let single = ["duration", "index_life"]
            .into_iter()
            .filter_map(|key| Some((key, node.quantity(key)?.clone())));
        let lives: Vec<_> = single
            .chain(
                node.quantities("inspections")
                    .into_iter()
                    .map(|time| ("inspections", time)),
            )
            .collect();
        let like = goal
            .as_ref()
            .map(|goal| goal.life.clone())
            .or(lives.first().map(|life| life.1.clone()));
        if let Some(like) = &like {
            lives
                .iter()
                .try_for_each(|(key, life)| node.expect_like(key, life, like, out))?;
        }
        let implied = stresses
            .0
            .iter()
            .find_map(|stress| stress.life_dimension())
            .map(|dimension| Quantity::new(1.0, crate::units::Unit::base(dimension)));
        let like = like.or(implied.filter(|like| like.dimension().is_life()));
        stresses.expect_life(
            like.as_ref()
                .map_or(&crate::units::Unit::hour(), |like| &like.unit),
            out,
        )?;
        let mut inspections: Vec<f64> = node
            .quantities("inspections")
            .iter()
            .map(|time| log(time.base()))
            .collect();
        inspections.sort_by(f64::total_cmp);
        let by_mode = node.flag("by_mode");
        let spec = Self {
            distribution: *node.distribution("distribution")?,
            regression: match node.text("estimator")? {
                "rank_x" => Some(Axis::Time),
                "rank_y" => Some(Axis::Probability),
                _ => None,
            },
            method: Method::ALL
                .into_iter()
                .find(|method| Some(method.name()) == node.text("bounds"))?,
            percentiles: node
                .quantities("percentiles")
                .iter()
                .map(Quantity::base)
                .collect(),
            interval: node.number("interval")?,
            stated: Stated {
                time: node.number("duration").map(log),
                failures: node.count("stop_after_failures"),
                inspections,
            },
            fail_next_cycle: node.text("survivors") == Some("fail_next_cycle"),
            modes: if by_mode { plan.modes() } else { Vec::new() },
            node: node.clone(),
            goal,
            stresses,
            by_mode,
            is_life,
            like,
        };
        spec.check(out);
        Some(spec)
    }

    fn check(&self, out: &mut Diagnostics) {
        let target = self.goal.as_ref().map(|goal| &goal.target);
        let every = self
            .goal
            .as_ref()
            .is_some_and(|goal| goal.confidence.is_none());
        let mean = target.is_some_and(|target| target.is_mean());
        let no_mean = self
            .distribution
            .sigma
            .is_some_and(|sigma| self.distribution.family.ln_mean(sigma).is_infinite());
        let inspected = !self.stated.inspections.is_empty();
        for (wrong, key, message, hint) in [
            (
                every && !self.stresses.0.is_empty(),
                "target",
                "a target on every sample cannot be judged across stress levels",
                "use a B life as the target",
            ),
            (
                mean && self.by_mode,
                "target",
                "the mean of competing modes is not bounded",
                "use a B life or a reliability as the target",
            ),
            (
                mean && no_mean,
                "distribution",
                "this distribution has no mean",
                "use a σ below 1, or a B life as the target",
            ),
            (
                self.regression.is_some() && (self.by_mode || self.stresses.vary()),
                "estimator",
                "rank regression needs one mode and steady stresses",
                "use `estimator = mle`",
            ),
            (
                self.by_mode && (self.fail_next_cycle || inspected),
                "by_mode",
                "`by_mode` needs the real time and mode of each failure",
                "remove `survivors` and `inspections`",
            ),
            (
                self.fail_next_cycle && self.stresses.vary(),
                "survivors",
                "ageing cycles need a steady stress",
                "remove `survivors`",
            ),
            (
                inspected && self.stated.failures.is_some(),
                "stop_after_failures",
                "an inspected test stops at an inspection",
                "remove `stop_after_failures`",
            ),
            (
                self.node.has("index_life") && (self.thermal().is_none() || self.by_mode),
                "index_life",
                "a temperature index needs one mode and an `arrhenius` or `eyring` stress",
                "add such a stress, or remove `index_life`",
            ),
            (
                self.percentiles.is_empty(),
                "percentiles",
                "no percentile is asked for",
                "write `percentiles = [10 %, 50 %]`",
            ),
        ] {
            if wrong {
                out.error::<()>(Code::Conflict, self.node.at(key), message, hint);
            }
        }
    }

    /// The index of the temperature stress.
    pub fn thermal(&self) -> Option<usize> {
        self.stresses
            .0
            .iter()
            .position(|stress| stress.law.kind.domain == Domain::AbsoluteTemperature)
    }

    /// The fraction of the percentile that matters most: the target's, or else the first.
    pub fn fraction(&self) -> f64 {
        self.goal
            .as_ref()
            .and_then(|goal| goal.target.fraction())
            .or(self.percentiles.first().copied())
            .unwrap_or(0.1)
    }
}
