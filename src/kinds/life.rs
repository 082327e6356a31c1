//! Life and strength: what is the life, or the breakdown value, at use conditions?

use super::{
    ByMethod, Kind, Planned, Procedure, Simulated, Simulator, Weighing, stress_assumptions,
    stress_table,
};
use crate::assess::Assessed;
use crate::assess::life::{Spec, Study};
use crate::diagnostic::{Code, Diagnostics, suggest};
use crate::limits;
use crate::model::life_keys::{CONFIDENCE, DISTRIBUTION, PLANNING, POSITIONS, RATE, TARGET, USAGE};
use crate::model::schema::{Direction as D, Effect, Key, KindSchema, Type as T};
use crate::model::{Measure, Plan, STRESS, Target, Test};
use crate::planner::{Design, Goal, Guess, Pace, Slot};
use crate::present::{Axis, Mark, Part, Plot, Scale, Value, Verdict, record, say};
use crate::results::{Evidence, Layout, Shape};
use crate::stats::bounds::Method;
use crate::stats::censoring::Protocol;
use crate::stats::family::Family;
use crate::stats::numeric::grid;
use crate::units::{Quantity, Unit};

const BOUNDED: &[&str] = &["percentiles", "predictions", "modes"];

/// The keys of any test that fits a distribution.
pub const FIT_KEYS: &[Key] = &[
    TARGET,
    CONFIDENCE,
    Key::new(
        "estimator",
        T::Choice(&["mle", "rank_x", "rank_y"]),
        D::Opaque,
        "Maximum likelihood, or rank regression.",
    )
    .or("mle"),
    Key::new(
        "bounds",
        T::Choice(&Method::NAMES),
        D::Higher,
        "How confidence bounds are found.",
    )
    .or("calibrated"),
    Key::new(
        "percentiles",
        T::List(&T::Fraction),
        D::Feeds(BOUNDED),
        "The B lives to give.",
    )
    .or("[10 %, 50 %]"),
    Key::new(
        "interval",
        T::Fraction,
        D::Feeds(BOUNDED),
        "The two-sided confidence of their bounds.",
    )
    .or("95 %"),
    Key::new(
        "index_life",
        T::Life,
        D::Feeds(&["temperature_index", "halving_interval"]),
        "The median life that defines the temperature index.",
    ),
    USAGE,
    STRESS,
];

/// Their results.
pub const FIT_RESULTS: &str = "shape sigma scale mean log_likelihood tested failures estimate demonstrated temperature_index halving_interval \
    stresses.*.n stresses.*.ea stresses.*.b stresses.*.step stresses.*.x \
    levels[].acceleration_factor levels[].samples levels[].failures levels[].stresses.* levels[].own_shape levels[].own_sigma levels[].own_scale \
    percentiles[].estimate percentiles[].standard_error percentiles[].lower percentiles[].upper \
    predictions[].percentiles[].estimate predictions[].percentiles[].standard_error predictions[].percentiles[].lower predictions[].percentiles[].upper \
    percentiles[].wald.lower percentiles[].wald.upper percentiles[].likelihood.lower percentiles[].likelihood.upper \
    lower_bounds.wald lower_bounds.likelihood lower_bounds.calibrated checks.common_shape.p_value checks.life_stress.p_value";

const KEYS: &[Key] = &[
    DISTRIBUTION.or("weibull"),
    Key::new("duration", T::Positive, D::Higher, "When each level stops."),
    Key::new(
        "stop_after_failures",
        T::Count(1, limits::FAILURES),
        D::Opaque,
        "The failure at which each level stops.",
    ),
    Key::new(
        "inspections",
        T::List(&T::Positive),
        D::Opaque,
        "When samples are inspected, if they are not watched.",
    ),
    Key::new(
        "survivors",
        T::Choice(&["censored", "fail_next_cycle"]),
        D::Opaque,
        "What is assumed of survivors.",
    )
    .or("censored"),
    Key::new(
        "by_mode",
        T::Flag,
        D::Opaque,
        "Fits each failure mode and judges their series.",
    )
    .or("false"),
    Key::new(
        "allocation",
        T::List(&T::Positive),
        D::Evidence,
        "The levels' shares of the samples; otherwise equal.",
    ),
    Key::new(
        "design",
        T::Choice(&["optimum", "compromise"]),
        D::Evidence,
        "Chooses the levels and their shares.",
    ),
    Key::new(
        "precision",
        T::Positive,
        D::Evidence,
        "Solves the samples for bounds within this factor of the estimate.",
    ),
    RATE,
    POSITIONS,
    PLANNING,
];

const RESULTS: &str = "samples log_standard_error precision levels[].expected_failures modes.*.failures modes.*.shape modes.*.sigma modes.*.scale \
    modes.*.mean modes.*.stresses.*.* modes.*.percentiles[].estimate modes.*.percentiles[].lower modes.*.percentiles[].upper";

pub static LIFE: Kind = Kind {
    schema: KindSchema {
        name: "life",
        doc: "What is the life at use conditions?",
        keys: &[FIT_KEYS, KEYS],
        results: &NAMES,
    },
    category: "life",
    build: |test, plan, out| build(test, plan, true, out),
};

pub static STRENGTH: Kind = Kind {
    schema: KindSchema {
        name: "strength",
        doc: "How is a breakdown voltage or load distributed?",
        ..LIFE.schema
    },
    category: "performance",
    build: |test, plan, out| build(test, plan, false, out),
};

struct LifeTest {
    spec: Spec,
    design: Design,
    pace: Pace,
}

fn build(
    test: &Test,
    plan: &Plan,
    is_life: bool,
    out: &mut Diagnostics,
) -> Option<Box<dyn Procedure>> {
    let node = &test.node;
    let mut spec = out.clean(|out| Spec::read(node, plan, is_life, out))?;
    let guess = if node.has("planning") {
        Some(guess(&spec, None, out)?)
    } else {
        None
    };
    spec.like = spec
        .like
        .take()
        .or(guess.as_ref().map(|guess| guess.like.clone()));
    if let Some(like) = spec
        .like
        .as_ref()
        .filter(|like| is_life && !like.dimension().is_life())
    {
        return out.error(
            Code::Dimension,
            node.at("duration"),
            format!("`{like}` is not a life"),
            "give it in time, cycles or distance",
        );
    }
    let design = Design::read(
        node,
        &spec.stresses,
        &spec.stated,
        guess
            .as_ref()
            .map(|guess| (guess, spec.distribution, spec.fraction())),
        out,
    )?;
    let pace = Pace::read(node, spec.like.as_ref().map(|like| &like.unit), out)?;
    Some(Box::new(LifeTest { spec, design, pace }))
}

fn guess(spec: &Spec, true_life: Option<&Quantity>, out: &mut Diagnostics) -> Option<Guess> {
    let block = spec.node.node("planning").or_else(|| {
        out.error(
            Code::MissingKey,
            &spec.node.span,
            "the test has no guesses",
            "add `planning { shape = 2; scale = 10000 h }`, with a model for each stress",
        )
    })?;
    let guess = Guess::read(
        block,
        spec.distribution,
        &spec.stresses,
        spec.goal.as_ref(),
        true_life,
        out,
    )?;
    spec.like.as_ref().map_or(Some(()), |like| {
        block.expect_like("scale", &guess.like, like, out)
    })?;
    if spec.by_mode == guess.ids.is_empty() {
        return out.error(
            Code::Conflict,
            &block.span,
            "guesses for modes go together with `by_mode`",
            "use `by_mode = true` and a `mode ID { … }` in `planning` for each mode, or neither",
        );
    }
    let known = spec.modes.iter().map(|mode| mode.0.as_str());
    match guess
        .ids
        .iter()
        .find(|id| !known.clone().any(|known| known == *id))
    {
        Some(id) => out.error(
            Code::UnknownName,
            block.at("mode"),
            format!("there is no mode `{id}`"),
            suggest(id, known),
        ),
        None => Some(guess),
    }
}

/// The keys of the terms that a claim about life uses.
pub fn terms(goal: Option<&Goal>, family: Option<Family>, stressed: bool) -> Vec<&'static str> {
    let measure = goal.map_or(Some("b_life"), |goal| match goal.target.measure {
        Measure::Percentile(_) => Some("b_life"),
        Measure::Mttf | Measure::Mtbf => Some("mean_life"),
        Measure::Reliability(_) => Some("reliability"),
        Measure::Every => None,
    });
    let confidence = goal.and_then(|goal| goal.confidence).map(|_| "confidence");
    let shape = family.map(|family| family.spread(1.0).0);
    [
        measure,
        confidence,
        shape,
        family.map(|_| "scale"),
        stressed.then_some("acceleration_factor"),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// What any test that fits a distribution says before its results.
pub fn planned_fit(spec: &Spec) -> Planned {
    let goal = spec.goal.as_ref();
    let estimator = say!(format!(
        "estimator.{}",
        spec.node.text("estimator").unwrap_or("mle")
    ));
    let mut planned = Planned {
        required: goal.map(Goal::message).into(),
        criteria: goal
            .iter()
            .map(|goal| say!("criterion.target", claim = goal.message()))
            .collect(),
        assumptions: vec![say!(
            "assume.distribution",
            distribution = spec.distribution.message()
        )],
        limits: goal.map(Goal::limits).unwrap_or_default(),
        terms: terms(
            goal,
            Some(spec.distribution.family),
            !spec.stresses.0.is_empty(),
        ),
        ..Planned::default()
    };
    if let Some(confidence) = goal.and_then(|goal| goal.confidence) {
        planned.criteria.push(say!(
            "life.rule",
            confidence = Value::percent(confidence),
            method = say!(format!("method.{}", spec.method.name()))
        ));
        planned.terms.push("lower_bound");
    }
    planned.terms.push("censoring");
    planned
        .assumptions
        .extend(stress_assumptions(&spec.stresses));
    planned
        .caveats
        .extend(spec.fail_next_cycle.then(|| say!("assume.fail_next_cycle")));
    planned.assumptions.extend(planned.caveats.clone());
    let uncalibrated =
        spec.method != Method::Calibrated && goal.is_some_and(|goal| goal.confidence.is_some());
    planned
        .caveats
        .extend(uncalibrated.then(|| say!("bounds.uncalibrated")));
    planned
        .assumptions
        .extend(spec.by_mode.then(|| say!("assume.series")));
    planned.assumptions.extend(
        goal.and_then(|goal| goal.usage.as_ref())
            .map(|usage| say!("assume.usage", usage = usage)),
    );
    planned
        .derivation
        .push(Part::Text(say!("life.analysis", estimator = estimator)));
    planned
        .conditions
        .extend(stress_table(&spec.stresses, &|index| {
            let stress = &spec.stresses.0[index];
            (
                stress.setting().map_or_else(
                    || {
                        (!stress.levels.is_empty())
                            .then(|| Value::list(&stress.levels))
                            .into()
                    },
                    |one| stress.setting_value(one),
                ),
                None,
            )
        }));
    planned
}

impl LifeTest {
    /// How the factor between the estimate and its bounds falls as samples are added.
    fn precision_plot(&self) -> Option<Part> {
        let (samples, factor) = (
            self.design.samples? as f64,
            self.design.precision(self.spec.interval)?,
        );
        let y = Axis::new(say!("label.precision"), &Unit::one(), Scale::Log);
        let mut plot = Plot::new(
            say!("caption.precision"),
            Axis::new(say!("label.samples"), &Unit::one(), Scale::Whole),
            y,
        );
        plot.add(
            Mark::Line(0),
            Value::Missing,
            grid(0.4 * samples, 3.0 * samples, 30)
                .map(|n| (n, libm::pow(factor, (samples / n).sqrt()))),
        );
        plot.add(
            Mark::Points(Plot::TARGET),
            say!("legend.this_plan"),
            [(samples, factor)],
        );
        Some(plot.into())
    }
}

impl Procedure for LifeTest {
    fn slot(&self) -> Slot {
        let duration = self
            .spec
            .node
            .quantity("duration")
            .filter(|_| self.spec.is_life);
        let time = duration.and_then(|duration| {
            self.pace
                .calendar_time(self.design.samples.unwrap_or(1), duration)
        });
        Slot {
            samples: self.design.samples,
            seconds: time.map(|time| time.base()),
        }
    }

    fn plan(&self) -> Planned {
        let (spec, design, node) = (&self.spec, &self.design, &self.spec.node);
        let (mut planned, mut levels) = (planned_fit(spec), design.records(&spec.stresses));
        planned.values = record!(
            samples = design.samples,
            duration = node.quantity("duration"),
            levels = Value::list(levels.clone()),
            log_standard_error = design.log_error,
            precision = design.precision(spec.interval),
        );
        planned.instructions.push(say!(if spec.is_life {
            "life.run"
        } else {
            "strength.run"
        }));
        planned.instructions.extend(
            self.pace
                .rate
                .as_ref()
                .map(|rate| say!("instruct.rate", rate = rate)),
        );
        planned
            .instructions
            .extend(node.has("inspections").then(|| {
                say!(
                    "life.inspect",
                    times = Value::list(node.quantities("inspections"))
                )
            }));
        planned.instructions.extend(
            node.quantity("duration")
                .map(|time| say!("life.stop_time", time = time)),
        );
        planned.instructions.extend(
            spec.stated
                .failures
                .map(|count| say!("life.stop_failures", count = count)),
        );
        planned
            .instructions
            .extend(spec.by_mode.then(|| say!("life.record_mode")));
        planned.conditions.insert(
            0,
            Part::picked(
                say!("caption.conditions"),
                &planned.values,
                &["samples", "duration"],
            ),
        );
        levels
            .iter_mut()
            .for_each(|level| level.retain(|_, value| *value != Value::Record(Default::default())));
        if design.levels.iter().any(|level| level.failing.is_some())
            || (levels.len() > 1 && design.samples.is_some())
        {
            planned
                .conditions
                .push(Part::table(say!("caption.planned_levels"), &levels));
        }
        if let Some((error, factor)) = design.log_error.zip(design.precision(spec.interval)) {
            let z = crate::stats::family::normal_quantile(0.5 + 0.5 * spec.interval);
            let name = Target::percentile_name(spec.fraction());
            planned.derivation.extend(
                node.text("design")
                    .map(|design| Part::Text(say!(format!("life.design_{design}"), name = &name))),
            );
            planned.choices.push(Part::Text(say!(
                "life.precision",
                name = name,
                error = error,
                interval = Value::percent(spec.interval),
                factor = factor
            )));
            planned.choices.push(Part::Formula(
                say!("precision", z = z, error = error),
                factor.into(),
            ));
        }
        planned.choices.extend(self.precision_plot());
        // Record sheets give a chosen level as the table prints it.
        let to_set = |(setting, stress): (&f64, &crate::model::Stress)| match node.has("design") {
            true => stress.unit().to_base(crate::present::number::rounded(
                stress.unit().of_base(*setting),
                4,
            )),
            false => *setting,
        };
        let settings =
            |settings: &[f64]| settings.iter().zip(&spec.stresses.0).map(to_set).collect();
        planned.levels = design
            .levels
            .iter()
            .map(|level| super::SheetLevel {
                settings: settings(&level.settings),
                samples: level.samples,
            })
            .collect();
        planned
    }

    fn layout(&self) -> Layout {
        let spec = &self.spec;
        Layout {
            stresses: spec.stresses.clone(),
            modes: spec.by_mode,
            cycles: spec.fail_next_cycle,
            inspected: !spec.stated.inspections.is_empty(),
            ..Layout::new(
                if spec.is_life {
                    Shape::Lives
                } else {
                    Shape::Strengths
                },
                spec.like.as_ref().map(|like| &like.unit),
                None,
            )
        }
    }

    fn assess(&self, data: &Evidence, out: &mut Diagnostics) -> Option<Assessed> {
        let mut result = Study::new(&self.spec, data).assess(out)?;
        // A bound that is still short may rise when the missing samples come in.
        let unfinished = data.pending > 0
            || self
                .design
                .samples
                .is_some_and(|planned| result.samples < planned);
        if unfinished
            && self
                .spec
                .goal
                .as_ref()
                .is_some_and(|goal| goal.confidence.is_some())
        {
            result.verdict = Verdict::Incomplete;
        }
        Some(result.decided(self.slot().samples, data.pending))
    }

    fn weigh(&self, new: &dyn Procedure, key: &str) -> Option<Weighing> {
        let new = new.cast::<Self>()?;
        if !["planning", "allocation", "design", "precision", "highest"].contains(&key) {
            return None;
        }
        // A higher top level may bring mechanisms that service does not have.
        let top = |test: &Self| {
            test.spec
                .stresses
                .0
                .iter()
                .find_map(|stress| stress.node.number("highest"))
        };
        if key == "highest" && top(new) > top(self) {
            return None;
        }
        let effect = Effect::of(new.design.samples.cmp(&self.design.samples));
        let reason = match effect {
            Effect::Neutral => {
                "It shapes the test, but the samples and the confidence of the verdict stay the same."
            }
            Effect::Weakened => "The test now needs fewer samples.",
            _ => "The test now needs more samples.",
        };
        Some(Weighing::new(effect, reason))
    }

    fn simulator(
        &self,
        true_life: Option<&Quantity>,
        out: &mut Diagnostics,
    ) -> Option<Simulator<'_>> {
        let (spec, guess) = (&self.spec, guess(&self.spec, true_life, out)?);
        let truth = Guess::freed(&spec.stresses);
        let protocol = |level: &crate::planner::Level| {
            Some(Protocol::planned(
                truth.exposure(&level.settings),
                level.samples? as f64,
                &spec.stated,
            ))
        };
        let protocols: Option<Vec<_>> = self.design.levels.iter().map(protocol).collect();
        let protocols = protocols.or_else(|| {
            spec.node
                .missing("samples", "a simulation needs them", "20", out)
        })?;
        spec.node.forbid(
            if spec.fail_next_cycle {
                &["survivors"]
            } else {
                &[]
            },
            "in a simulation",
            out,
        );
        let lines = guess.lines(&truth);
        Some(Box::new(move |random| {
            let (mut data, mut lives) = (Evidence::new("", &guess.like.unit), Vec::new());
            data.modes.extend(guess.ids.clone());
            for (index, (level, protocol)) in self.design.levels.iter().zip(&protocols).enumerate()
            {
                data.levels.push(level.settings.clone());
                protocol.run(guess.family, &lines, random, &mut lives);
                lives.iter().for_each(|life| {
                    data.push_life(
                        "",
                        life,
                        index,
                        if life.failed() && spec.by_mode {
                            life.mode + 1
                        } else {
                            0
                        },
                    )
                });
            }
            let (verdict, methods) = Study::new(spec, &data).verdicts();
            Simulated {
                verdict,
                by_method: spec.goal.is_some().then_some(ByMethod {
                    wald: methods[0],
                    likelihood: methods[1],
                }),
            }
        }))
    }
}

static NAMES: std::sync::LazyLock<Vec<crate::present::ResultName>> =
    std::sync::LazyLock::new(|| super::listed(&[FIT_RESULTS, RESULTS]));
