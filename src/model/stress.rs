//! A test's stresses, and their translation into the conditions that the statistics work with.

use std::sync::Arc;

use libm::log;

use super::law::Law;
use super::{Node, Val};
use crate::diagnostic::{Code, Diagnostics};
use crate::limits;
use crate::model::law::Domain;
use crate::present::{Record, Value, say};
use crate::stats::exposure::{Blend, Condition, Exposure, History};
use crate::units::{Dimension, Quantity, Unit, compare};

/// One `stress` block.
#[derive(Debug, Clone)]
pub struct Stress {
    pub id: String,
    pub title: String,
    pub node: Node,
    pub law: Law,
    /// The slope of ln life in the law's covariate, where it is given.
    pub slope: Option<f64>,
    /// The levels in service, each with its share of the time.
    pub service: Vec<(Quantity, f64)>,
    pub test: Option<Quantity>,
    /// The planned levels of a life test, rising.
    pub levels: Vec<Quantity>,
    /// Each step's level and duration.
    pub steps: Vec<(Quantity, Quantity)>,
    /// A ramp's first level and its rate.
    pub ramp: Option<(Quantity, Quantity)>,
}

impl Stress {
    fn read(id: &str, node: &Node, out: &mut Diagnostics) -> Option<Self> {
        let law = node.law("model")?.clone();
        let (mut test, mut levels) = (node.quantity("test").cloned(), node.quantities("levels"));
        let service = match node.get("use") {
            _ if law.is_factor() => {
                node.forbid(
                    &["levels", "steps", "ramp", "highest", "predict"],
                    "with a stated factor",
                    out,
                );
                test = Some(law.parameter.clone().or_else(|| {
                    node.missing("model", "a factor must be given", "factor(x = 10)", out)
                })?);
                vec![(Quantity::number(1.0), 1.0)]
            }
            Some(Val::Quantity(level)) => vec![(level.clone(), 1.0)],
            Some(_) => profile(node, out)?,
            None => return node.missing("use", "the level in service", "…", out),
        };
        let like = service[0].0.clone();
        out.place(Code::Dimension, node.at("use"), (law.kind.admits)(&like))?;
        let slope = out.place(Code::Dimension, node.at("model"), law.slope(&like.unit))?;
        let forms = ["test", "levels", "steps", "ramp", "highest"];
        if let Some(first) = forms.iter().position(|key| node.has(key)) {
            node.forbid(
                &forms[first + 1..],
                &format!("together with `{}`", forms[first]),
                out,
            );
        }
        let steps = pairs(node, "steps", "[2 V, 250 h]", out)?;
        let named = ["highest", "start"]
            .into_iter()
            .filter_map(|key| Some((key, node.quantity(key)?.clone())));
        let listed = ["levels", "predict"]
            .into_iter()
            .flat_map(|key| node.quantities(key).into_iter().map(move |q| (key, q)));
        let paired = service
            .iter()
            .map(|part| ("use", part.0.clone()))
            .chain(steps.iter().map(|step| ("steps", step.0.clone())));
        for (key, level) in named
            .chain(listed)
            .chain(paired)
            .chain(test.clone().map(|level| ("test", level)))
        {
            node.expect_like(key, &level, &like, out)?;
            out.place(Code::Dimension, node.at(key), (law.kind.admits)(&level))?;
            if law.kind.domain != Domain::Any
                && level.base() <= 0.0
                && (key != "start" || level.base() < 0.0)
            {
                return out.error(
                    Code::OutOfRange,
                    node.at(key),
                    format!("`{level}` is not above zero"),
                    "this model needs levels above (absolute) zero",
                );
            }
        }
        levels.sort_by(|a, b| a.base().total_cmp(&b.base()));
        levels.dedup();
        if steps.iter().any(|step| step.1.base() <= 0.0) {
            return out.error(
                Code::OutOfRange,
                node.at("steps"),
                "a step has no duration",
                "give every step a duration above zero",
            );
        }
        let ramp = match (node.quantity("ramp"), node.quantity("start")) {
            (Some(_), None) if like.unit.is_point() => {
                return node.missing("start", "a temperature ramp starts somewhere", "25 °C", out);
            }
            (Some(rate), start) => Some((
                start
                    .cloned()
                    .unwrap_or(Quantity::new(0.0, like.unit.clone())),
                rate.clone(),
            )),
            (None, _) => {
                node.forbid(&["start"], "without `ramp`", out);
                None
            }
        };
        Some(Self {
            id: id.to_owned(),
            title: node.title(id),
            node: node.clone(),
            law,
            slope,
            service,
            test,
            levels,
            steps,
            ramp,
        })
    }

    pub fn unit(&self) -> &Unit {
        &self.service[0].0.unit
    }

    /// The level at which the fit's covariate is zero.
    pub fn reference(&self) -> f64 {
        self.service[0].0.base()
    }

    pub fn varies(&self) -> bool {
        !self.steps.is_empty() || self.ramp.is_some()
    }

    /// The dimension of life that its steps or its ramp are written in.
    pub fn life_dimension(&self) -> Option<Dimension> {
        let ramp = self
            .ramp
            .as_ref()
            .and_then(|(_, rate)| self.unit().dimension().times(rate.dimension(), -1));
        self.steps.first().map(|step| step.1.dimension()).or(ramp)
    }

    /// Covariates are divided by this, so that estimated slopes are of one size whatever the units.
    pub fn span(&self) -> f64 {
        let covariate = self.law.kind.covariate;
        let span =
            (covariate(self.reference()) - covariate(self.reference() * std::f64::consts::E)).abs();
        if span.is_normal() { span } else { 1.0 }
    }

    /// The log of life at `level` over life at the reference level, under `slope`.
    pub fn shift(&self, level: f64, slope: f64) -> f64 {
        let (kind, reference) = (self.law.kind, self.reference());
        slope * ((kind.covariate)(level) - (kind.covariate)(reference)) + (kind.offset)(level)
            - (kind.offset)(reference)
    }

    /// How many times faster life is used at `level` than in service, under `slope`.
    pub fn factor(&self, level: f64, slope: f64) -> f64 {
        let service: f64 = self
            .service
            .iter()
            .map(|(at, share)| share * libm::exp(-self.shift(at.base(), slope)))
            .sum();
        libm::exp(-self.shift(level, slope)) / service
    }

    /// The level at `time`. `setting` is the level of a steady stress, or the rate of a ramp.
    fn level_at(&self, setting: f64, time: f64) -> f64 {
        if let Some((start, _)) = &self.ramp {
            return start.base() + setting * time;
        }
        let step = self
            .step_ends()
            .position(|end| time <= end)
            .unwrap_or(self.steps.len().saturating_sub(1));
        self.steps.get(step).map_or(setting, |step| step.0.base())
    }

    fn step_ends(&self) -> impl Iterator<Item = f64> {
        self.steps.iter().scan(0.0, |end, step| {
            *end += step.1.base();
            Some(*end)
        })
    }

    /// The setting that the plan fixes for all samples, if it fixes one.
    pub fn setting(&self) -> Option<f64> {
        let one = self
            .test
            .as_ref()
            .or(self.ramp.as_ref().map(|ramp| &ramp.1))
            .or(self.steps.first().map(|step| &step.0));
        one.or(self.levels.first().filter(|_| self.levels.len() == 1))
            .map(Quantity::base)
    }

    /// A setting as a quantity.
    pub fn quantity(&self, setting: f64) -> Quantity {
        Quantity::of_base(
            setting,
            self.ramp.as_ref().map_or(self.unit(), |ramp| &ramp.1.unit),
        )
    }

    /// The service level or profile, for print.
    pub fn service_value(&self) -> Value {
        match &self.service[..] {
            _ if self.law.is_factor() => self.node.quantity("use").into(),
            [(level, _)] => level.into(),
            parts => Value::list(parts.iter().map(|(level, share)| {
                say!(
                    "stress.share",
                    level = level,
                    share = Value::percent(*share)
                )
            })),
        }
    }

    /// What the samples meet at `setting`, for print.
    pub fn setting_value(&self, setting: f64) -> Value {
        match &self.ramp {
            _ if self.law.is_factor() => self.node.quantity("test").into(),
            Some((start, _)) => {
                say!("stress.ramp", start = start, rate = self.quantity(setting)).into()
            }
            None if self.steps.is_empty() => self.quantity(setting).into(),
            None => Value::list(
                self.steps
                    .iter()
                    .map(|(level, time)| say!("stress.step", level = level, time = time)),
            ),
        }
    }
}

fn pairs(
    node: &Node,
    key: &str,
    example: &str,
    out: &mut Diagnostics,
) -> Option<Vec<(Quantity, Quantity)>> {
    let pair = |item: &Val| match item.list()? {
        [Val::Quantity(first), Val::Quantity(second)] => Some((first.clone(), second.clone())),
        _ => None,
    };
    let pairs: Option<Vec<_>> = node
        .list(key)
        .unwrap_or_default()
        .iter()
        .map(pair)
        .collect();
    (pairs.filter(|pairs| {
        pairs.is_empty() != node.has(key)
            && pairs
                .iter()
                .all(|p| p.1.dimension() == pairs[0].1.dimension())
    }))
    .or_else(|| {
        out.error(
            Code::WrongType,
            node.at(key),
            format!("`{key}` is a list of like pairs"),
            format!("write `{key} = [{example}, …]`"),
        )
    })
}

fn profile(node: &Node, out: &mut Diagnostics) -> Option<Vec<(Quantity, f64)>> {
    let parts = pairs(node, "use", "[60 °C, 70 %]", out)?;
    out.place(Code::Dimension, node.at("use"), parts[0].1.pure())?;
    let total: f64 = parts.iter().map(|part| part.1.base()).sum();
    if (total - 1.0).abs() > 1e-6 || parts.iter().any(|part| part.1.base() <= 0.0) {
        let message = format!(
            "the shares add up to {}",
            Quantity::of_base(total, &Unit::percent())
        );
        return out.error(
            Code::OutOfRange,
            node.at("use"),
            message,
            "give shares above zero that add up to 100 %",
        );
    }
    Some(
        parts
            .into_iter()
            .map(|(level, share)| (level, share.base()))
            .collect(),
    )
}

/// All stresses of a test. A list of settings has one for each.
#[derive(Debug, Clone, Default)]
pub struct Stresses(pub Vec<Stress>);

impl Stresses {
    pub fn read(test: &Node, out: &mut Diagnostics) -> Option<Self> {
        let all: Vec<_> = test
            .members("stress")
            .map(|(id, node)| out.clean(|out| Stress::read(id, node, out)))
            .collect();
        let all: Vec<Stress> = all.into_iter().collect::<Option<_>>()?;
        let combinations = |size: fn(&Stress) -> usize| {
            all.iter()
                .fold(1usize, |n, s| n.saturating_mul(size(s).max(1)))
        };
        if all.len() > limits::FACTORS
            || combinations(|s| s.service.len()).max(combinations(|s| s.levels.len()))
                > limits::LIST
        {
            let message = format!(
                "a test has more than {} stresses or {} combinations of levels",
                limits::FACTORS,
                limits::LIST
            );
            return out.error(Code::Limit, test.at("stress"), message, "use fewer");
        }
        Some(Self(all))
    }

    /// Reports steps and ramps that are not written in the dimension of `life`.
    pub fn expect_life(&self, life: &Unit, out: &mut Diagnostics) -> Option<()> {
        let Some(stress) = self
            .0
            .iter()
            .find(|s| s.varies() && s.life_dimension() != Some(life.dimension()))
        else {
            return Some(());
        };
        let key = if stress.ramp.is_some() {
            "ramp"
        } else {
            "steps"
        };
        let message = format!("`{key}` does not fit a life that is {}", life.describe());
        out.error(
            Code::Dimension,
            stress.node.at(key),
            message,
            "write steps as `[2 V, 250 h]` and a ramp as `0.5 kV/s`, in the unit of life",
        )
    }

    /// The stresses whose slopes are estimated.
    pub fn free(&self) -> impl Iterator<Item = &Stress> {
        self.0.iter().filter(|stress| stress.slope.is_none())
    }

    pub fn vary(&self) -> bool {
        self.0.iter().any(Stress::varies)
    }

    /// Each stress's slope, given the estimated ones.
    pub fn slopes(&self, estimated: &[f64]) -> Vec<f64> {
        let mut estimated = estimated.iter();
        self.0
            .iter()
            .map(|s| {
                s.slope
                    .unwrap_or_else(|| estimated.next().map_or(f64::NAN, |slope| slope / s.span()))
            })
            .collect()
    }

    /// The condition at a level of each stress.
    pub fn condition(&self, levels: impl IntoIterator<Item = f64>) -> Condition {
        let mut condition = Condition::default();
        for (stress, level) in self.0.iter().zip(levels) {
            let fixed = stress.shift(level, stress.slope.unwrap_or(0.0));
            condition.offset += fixed;
            condition.x.extend(
                stress
                    .slope
                    .is_none()
                    .then(|| (stress.shift(level, 1.0) - fixed) / stress.span()),
            );
        }
        condition
    }

    /// Service conditions, with the stress at index `moved` at another level. Profiles combine independently.
    pub fn service(&self, moved: Option<(usize, f64)>) -> Blend {
        let parts = self
            .0
            .iter()
            .enumerate()
            .map(|(index, stress)| match moved {
                Some((which, level)) if which == index => vec![(level, 1.0)],
                _ => stress
                    .service
                    .iter()
                    .map(|(level, share)| (level.base(), *share))
                    .collect(),
            });
        let blend = |parts: Vec<(f64, f64)>| {
            (
                parts.iter().map(|p| log(p.1)).sum(),
                self.condition(parts.iter().map(|p| p.0)),
            )
        };
        Blend(Self::combinations(parts).into_iter().map(blend).collect())
    }

    /// Every way to take one item from each list.
    pub fn combinations<T: Clone>(lists: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
        lists.fold(vec![Vec::new()], |heads, list| {
            heads
                .iter()
                .flat_map(|head| {
                    list.iter()
                        .map(|item| [&head[..], std::slice::from_ref(item)].concat())
                })
                .collect()
        })
    }

    /// When the last step ends; infinite without steps.
    pub fn end(&self) -> f64 {
        self.0
            .iter()
            .filter_map(|stress| stress.step_ends().last())
            .fold(f64::INFINITY, f64::min)
    }

    /// What samples meet at these settings.
    pub fn exposure(&self, settings: &[f64]) -> Exposure {
        if !self.vary() {
            return Exposure::Steady(self.condition(settings.iter().copied()));
        }
        let end = self.end();
        let mut breaks: Vec<f64> = self
            .0
            .iter()
            .flat_map(Stress::step_ends)
            .filter(|time| *time <= end)
            .collect();
        breaks.sort_by(f64::total_cmp);
        breaks.dedup_by(|a, b| compare(*a, *b).is_eq());
        let ramps = self.0.iter().any(|stress| stress.ramp.is_some());
        let (all, settings) = (self.clone(), settings.to_vec());
        let at = move |time| {
            all.condition(
                all.0
                    .iter()
                    .zip(&settings)
                    .map(|(stress, setting)| stress.level_at(*setting, time)),
            )
        };
        Exposure::Varying(History::new(Arc::new(at), breaks, ramps, end))
    }

    /// The settings by identifier, as JSON names them.
    pub fn record(&self, settings: &[f64]) -> Record {
        let shown = self
            .0
            .iter()
            .zip(settings)
            .filter(|(stress, _)| stress.steps.is_empty() && !stress.law.is_factor());
        shown
            .map(|(stress, setting)| (stress.id.clone(), stress.quantity(*setting).into()))
            .collect()
    }

    /// The settings as one short label.
    pub fn label(&self, settings: &[f64]) -> Value {
        let shown = self.record(settings);
        if shown.is_empty() {
            say!("stress.all").into()
        } else {
            shown.into()
        }
    }
}
