//! Degradation: when does a drifting value reach its limit?

use super::life::{FIT_KEYS, FIT_RESULTS, planned_fit};
use super::{Kind, Planned, Procedure, Weighing};
use crate::assess::degradation::{Path, PathForm, Paths};
use crate::assess::life::{Spec, Study};
use crate::assess::{Assessed, Interim};
use crate::diagnostic::{Code, Diagnostics};
use crate::model::life_keys::DISTRIBUTION;
use crate::model::schema::{Direction as D, Effect, Key, KindSchema, Type as T};
use crate::model::{Node, Plan, Test};
use crate::planner::{Goal, Slot};
use crate::present::{Part, Value, Verdict, record, say};
use crate::results::{Evidence, Layout, Shape};
use crate::stats::numeric::extent;
use crate::stats::sample::Life;
use crate::units::Quantity;

const KEYS: &[Key] = &[
    Key::new(
        "limit",
        T::Quantity,
        D::Evidence,
        "The value at which a sample has failed.",
    )
    .required("0.066 Pa"),
    Key::new(
        "path",
        T::Choice(&PathForm::NAMES),
        D::Opaque,
        "How the value drifts.",
    )
    .or("linear"),
    Key::new(
        "direction",
        T::Choice(&["rising", "falling"]),
        D::Opaque,
        "Which way is worse; otherwise taken from the readings.",
    ),
    Key::new(
        "duration",
        T::Life,
        D::Higher,
        "How long each sample is followed. Less never passes.",
    ),
    DISTRIBUTION,
];

pub static KIND: Kind = Kind {
    schema: KindSchema {
        name: "degradation",
        doc: "When does a drifting value reach its limit?",
        keys: &[KEYS, FIT_KEYS],
        results: &NAMES,
    },
    category: "life",
    build,
};

/// A claim this many times the time that was followed lies far beyond the readings.
const FAR: f64 = 10.0;

struct Degradation {
    node: Node,
    limit: Quantity,
    form: PathForm,
    rising: Option<bool>,
    goal: Option<Goal>,
    /// How the times to the limit are fitted as lives, if they are.
    lives: Option<Spec>,
}

fn build(test: &Test, plan: &Plan, out: &mut Diagnostics) -> Option<Box<dyn Procedure>> {
    let node = &test.node;
    let (limit, form) = (
        node.quantity("limit")?.clone(),
        PathForm::named(node.text("path")?),
    );
    if form != PathForm::Linear && (limit.base() <= 0.0 || limit.unit.is_point()) {
        return out.error(
            Code::OutOfRange,
            node.at("limit"),
            format!("the {} path never reaches this limit", form.name()),
            "use a limit above zero on a ratio scale, or `path = linear`",
        );
    }
    let mut lives = if node.has("distribution") {
        Some(Spec::read(node, plan, true, out)?)
    } else {
        None
    };
    let goal = lives.as_ref().map_or_else(
        || Goal::read(node, true, out),
        |spec| Some(spec.goal.clone()),
    )?;
    if let Some(spec) = &mut lives {
        // The times are extrapolated, so the end of the readings censors none of them.
        spec.stated.time = None;
        spec.node.fields.shift_remove("duration");
        if spec.stresses.vary() {
            return out.error(
                Code::Conflict,
                node.at("stress"),
                "a path is fitted at one steady stress",
                "remove `steps` and `ramp`",
            );
        }
    } else if goal.as_ref().is_some_and(|goal| goal.confidence.is_some()) {
        return node.missing(
            "distribution",
            "this target is about the population",
            "weibull",
            out,
        );
    } else {
        node.forbid(
            &[
                "stress",
                "estimator",
                "bounds",
                "percentiles",
                "interval",
                "index_life",
            ],
            "without a `distribution`",
            out,
        );
    }
    goal.as_ref()
        .zip(node.quantity("duration"))
        .map_or(Some(()), |(goal, time)| {
            node.expect_like("duration", time, &goal.life, out)
        })?;
    Some(Box::new(Degradation {
        node: node.clone(),
        limit,
        form,
        rising: node.text("direction").map(|way| way == "rising"),
        goal,
        lives,
    }))
}

impl Degradation {
    /// The times to the limit as lives; a path that never gets there survived to its last reading.
    fn as_lives(paths: &Paths) -> Evidence {
        let mut data = Evidence::new(&paths.data.provenance.file, &paths.data.time_unit);
        data.levels.clone_from(&paths.data.levels);
        for (path, time) in paths
            .all
            .iter()
            .filter_map(|path| Some((path, path.time_to_limit?)))
        {
            let life = if time.is_finite() {
                Life::exact(libm::log(time), 1.0)
            } else {
                Life::survivor(libm::log(path.last_time()), 1.0)
            };
            data.push_life(path.name, &life, path.sample.level(), 0);
        }
        data
    }

    /// Warns of what keeps the paths from supporting a claim, and says whether anything does.
    fn lacks(&self, paths: &Paths, out: &mut Diagnostics) -> bool {
        let planned = self.node.quantity("duration");
        let unfitted = paths.all.iter().find(|path| path.time_to_limit.is_none());
        let short = |path: &&Path| {
            planned.is_some_and(|time| {
                path.last_time() < 0.999_999 * time.base()
                    && path.time_to_limit.is_none_or(|t| t > path.last_time())
            })
        };
        let at_zero = paths
            .all
            .iter()
            .find(|path| self.lives.is_some() && path.time_to_limit == Some(0.0));
        let (code, path, key) = match (unfitted, paths.all.iter().find(short), at_zero) {
            (Some(path), ..) if path.line.is_none() => {
                (Code::NoEstimate, path, "warning.one_reading")
            }
            (Some(path), ..) => (Code::NoEstimate, path, "warning.no_direction"),
            (_, _, Some(path)) => (Code::NoEstimate, path, "warning.past_limit"),
            (_, Some(path), _) => (Code::MissingResults, path, "warning.short_path"),
            _ => return false,
        };
        out.warn(
            code,
            &path.sample.span(),
            say!(key, sample = path.sample.label()),
        );
        true
    }
}

impl Procedure for Degradation {
    fn slot(&self) -> Slot {
        let time = self
            .node
            .quantity("duration")
            .filter(|time| time.dimension() == crate::units::Dimension::TIME);
        Slot {
            samples: self.node.count("samples"),
            seconds: time.map(Quantity::base),
        }
    }

    fn plan(&self) -> Planned {
        let mut planned = self.lives.as_ref().map(planned_fit).unwrap_or_default();
        if let Some(goal) = self.goal.as_ref().filter(|_| self.lives.is_none()) {
            (planned.required, planned.limits) = (goal.message().into(), goal.limits());
            planned.criteria.push(say!(
                "degradation.rule",
                limit = &self.limit,
                life = &goal.target.life
            ));
        }
        planned.values = record!(
            samples = self.node.count("samples"),
            limit = &self.limit,
            duration = self.node.quantity("duration")
        );
        planned.assumptions.insert(
            0,
            say!(
                "assume.path",
                path = say!(format!("path.{}", self.form.name())),
                limit = &self.limit
            ),
        );
        planned.instructions.push(say!("degradation.run"));
        planned.instructions.extend(
            self.node
                .quantity("duration")
                .map(|time| say!("degradation.until", time = time)),
        );
        planned.conditions.insert(
            0,
            Part::picked(
                say!("caption.conditions"),
                &planned.values,
                &["samples", "limit", "duration"],
            ),
        );
        planned.limits.push(self.limit.clone());
        planned
    }

    fn layout(&self) -> Layout {
        let time = self
            .node
            .quantity("duration")
            .or(self.goal.as_ref().map(|goal| &goal.life))
            .map(|life| &life.unit);
        let stresses = self
            .lives
            .as_ref()
            .map(|spec| spec.stresses.clone())
            .unwrap_or_default();
        Layout {
            stresses,
            ..Layout::new(Shape::Paths, time, Some(&self.limit.unit))
        }
    }

    fn assess(&self, data: &Evidence, out: &mut Diagnostics) -> Option<Assessed> {
        let paths = Paths::fit(data, self.form, &self.limit, self.rising, out)?;
        let unit = self
            .goal
            .as_ref()
            .map_or(&data.time_unit, |goal| &goal.life.unit);
        let time = |base: f64| Quantity::of_base(base, unit);
        let left = |path: &Path| {
            path.time_to_limit
                .map(|total| (total - path.last_time()).max(0.0))
        };
        let row = |path: &Path| {
            record!(
                sample = path.name,
                time_to_limit = path.time_to_limit.map(time),
                remaining = left(path).map(time)
            )
        };
        let rows: Vec<_> = paths.all.iter().map(row).collect();
        let (worst, lacking) = (paths.worst().map(|worst| worst.1), self.lacks(&paths, out));
        let mut result = match self.lives.as_ref().filter(|_| !lacking) {
            Some(spec) => Study::new(spec, &Self::as_lives(&paths)).assess(out)?,
            None => Interim {
                shown: worst
                    .map(|worst| say!("degradation.shown", time = time(worst)))
                    .into(),
                ..Interim::default()
            },
        };
        if let Some((goal, worst)) = self
            .goal
            .as_ref()
            .filter(|goal| goal.confidence.is_none())
            .zip(worst)
        {
            result.verdict = Verdict::of(goal.is_met(&goal.shown(worst)));
            result.findings = vec![say!(
                if result.verdict == Verdict::Pass {
                    "degradation.met"
                } else {
                    "degradation.not_met"
                },
                time = goal.shown(worst),
                life = &goal.target.life
            )];
            result
                .values
                .insert("demonstrated".to_owned(), goal.shown(worst).into());
        }
        if lacking {
            result.verdict = result.verdict.max(Verdict::Incomplete);
            result.findings.retain(|_| result.verdict == Verdict::Fail);
        }
        let (claimed, followed) = (
            self.goal.as_ref().map(|goal| goal.life.base()),
            extent(paths.all.iter().map(Path::last_time)).1,
        );
        if let Some(life) = claimed.or(worst).filter(|life| {
            life.is_finite() && *life > FAR * followed && self.layout().stresses.0.is_empty()
        }) {
            out.warn(
                Code::Extrapolation,
                self.node.at("target"),
                say!(
                    "warning.far_time",
                    life = time(life),
                    longest = data.time(followed)
                ),
            );
        }
        result.values.extend(record!(
            time_to_limit = worst
                .map(time)
                .filter(|_| !lacking || result.verdict == Verdict::Fail),
            remaining = paths
                .all
                .iter()
                .filter_map(left)
                .reduce(f64::min)
                .map(time)
                .filter(|_| !lacking),
            direction = paths
                .rising
                .map(|rising| if rising { "rising" } else { "falling" }),
            paths = Value::list(rows.clone()),
        ));
        let direction = paths.rising.map(|rising| {
            Part::Text(say!(if rising {
                "degradation.rising"
            } else {
                "degradation.falling"
            }))
        });
        let table = Part::table(say!("caption.times_to_limit"), &rows[..rows.len().min(100)]);
        let own: Vec<_> = direction
            .into_iter()
            .chain([table])
            .chain(paths.formula())
            .chain([paths.plot(unit, claimed).into()])
            .collect();
        result.parts.splice(0..0, own);
        result.samples = paths.all.len() as u64;
        Some(result.decided(self.slot().samples, data.pending))
    }

    fn weigh(&self, new: &dyn Procedure, key: &str) -> Option<Weighing> {
        let new = new
            .cast::<Self>()
            .filter(|new| key == "limit" && new.rising == self.rising)?;
        let order = new.limit.order(&self.limit).ok()?;
        let effect = Effect::of(if self.rising? { order.reverse() } else { order });
        Some(Weighing::new(
            effect,
            if effect == Effect::Weakened {
                "The value may drift further."
            } else {
                "The value may drift less far."
            }
            .to_owned(),
        ))
    }
}

static NAMES: std::sync::LazyLock<Vec<crate::present::ResultName>> = std::sync::LazyLock::new(
    || {
        super::listed(&[
            "samples time_to_limit remaining paths[].sample paths[].time_to_limit paths[].remaining",
            FIT_RESULTS,
        ])
    },
);
