//! What a plan says about a degradation test.

use super::form::{Drift, PathForm};
use crate::diagnostic::{Code, Diagnostics};
use crate::kinds::life;
use crate::model::life_keys::DISTRIBUTION;
use crate::model::schema::{Direction, Key, Type};
use crate::model::{Node, Plan};
use crate::planner::{Goal, Variable};
use crate::results::Evidence;
use crate::source::Span;
use crate::units::{Quantity, Unit};

pub const KEYS: &[Key] = &[
    Key::new(
        "limit",
        Type::Quantity,
        Direction::Evidence,
        "The value at which a sample has failed.",
    )
    .required("0.066 Pa"),
    Key::new(
        "path",
        Type::Choice(&PathForm::NAMES),
        Direction::Opaque,
        "How the value drifts.",
    )
    .or("linear"),
    Key::new(
        "direction",
        Type::Choice(&Drift::NAMES),
        Direction::Opaque,
        "Which way is worse; otherwise taken from the readings.",
    )
    .left_to_product(),
    Key::new(
        "duration",
        Type::Life,
        Direction::Higher,
        "How long each sample is followed. Less never passes.",
    ),
    DISTRIBUTION,
];

/// The keys that mean something only where the times to the limit are fitted.
const ONLY_FOR_A_FIT: &[&str] = &[
    "stress",
    "estimator",
    "bounds",
    "percentiles",
    "interval",
    "index_life",
];

pub struct Spec {
    pub samples: Option<u64>,
    pub limit: Quantity,
    pub form: PathForm,
    /// Which way is worse, if the plan says.
    pub drift: Option<Drift>,
    /// How long each sample is followed.
    pub duration: Option<Quantity>,
    pub goal: Option<Goal>,
    /// The place of the target, or of the test if it has none.
    pub target_span: Span,
    pub form_span: Span,
    /// How the times to the limit are fitted as lives, if they are.
    pub lives: Option<life::Spec>,
}

impl Spec {
    pub fn read(node: &Node, plan: &Plan, out: &mut Diagnostics) -> Option<Self> {
        let limit = node.quantity("limit")?.clone();
        let form = PathForm::named(node.text("path")?)?;
        if form != PathForm::Linear && (limit.base() <= 0.0 || limit.unit.is_point()) {
            return out.error(
                Code::OutOfRange,
                node.at("limit"),
                format!("the {} path never reaches this limit", form.name()),
                "use a limit above zero on a ratio scale, or `path = linear`",
            );
        }

        let lives = if node.has("distribution") {
            Some(read_lives(node, plan, out)?)
        } else {
            None
        };
        let goal = match &lives {
            Some(lives) => lives.goal.clone(),
            None => read_goal_without_fit(node, out)?,
        };

        let duration = node.quantity("duration");
        if let Some((goal, duration)) = goal.as_ref().zip(duration) {
            node.expect_like("duration", duration, &goal.life, out)?;
        }

        Some(Self {
            samples: node.count("samples"),
            limit,
            form,
            drift: node.text("direction").and_then(Drift::named),
            duration: duration.cloned(),
            goal,
            target_span: node.at("target").clone(),
            form_span: node.at("path").clone(),
            lives,
        })
    }

    /// The target, if it is one on every sample.
    pub fn goal_for_every_sample(&self) -> Option<&Goal> {
        self.goal.as_ref().filter(|goal| goal.confidence.is_none())
    }

    /// Times compare best in the unit of the target.
    pub fn time_unit<'a>(&'a self, evidence: &'a Evidence) -> &'a Unit {
        match &self.goal {
            Some(goal) => &goal.life.unit,
            None => &evidence.time_unit,
        }
    }
}

fn read_lives(node: &Node, plan: &Plan, out: &mut Diagnostics) -> Option<life::Spec> {
    let mut lives = life::Spec::read(node, plan, Variable::Life, out)?;
    if lives.stresses.vary() {
        return out.error(
            Code::Conflict,
            node.at("stress"),
            "a path is fitted at one steady stress",
            "remove `steps` and `ramp`",
        );
    }

    // The times are extrapolated, so the end of the readings censors none of them.
    lives.duration = None;
    lives.stated.time = None;
    Some(lives)
}

/// The inner `None` is a test without a target.
fn read_goal_without_fit(node: &Node, out: &mut Diagnostics) -> Option<Option<Goal>> {
    let goal = Goal::read(node, Variable::Life, out)?;
    if goal.as_ref().is_some_and(|goal| goal.confidence.is_some()) {
        let why = "this target is about the population";
        return node.missing("distribution", why, "weibull", out);
    }

    node.forbid(ONLY_FOR_A_FIT, "without a `distribution`", out);
    Some(goal)
}
