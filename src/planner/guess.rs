//! The guesses in `planning`: the product as the planner imagines it.

use libm::log;

use super::Goal;
use crate::diagnostic::{Code, Diagnostics, suggest};
use crate::model::{Distribution, Node, Stresses, Val};
use crate::stats::family::Family;
use crate::stats::model::{Line, series_quantile};
use crate::units::Quantity;

/// One failure mode's guessed life.
#[derive(Debug, Clone)]
struct Mode {
    sigma: f64,
    /// μ at use conditions.
    location: f64,
    /// A slope for each stress.
    slopes: Vec<f64>,
}

#[derive(Debug, Clone)]
pub struct Guess {
    pub family: Family,
    /// The identifiers of competing modes; empty for a product with one life.
    pub ids: Vec<String>,
    /// A life in the unit that the guess was written in.
    pub like: Quantity,
    modes: Vec<Mode>,
}

impl Guess {
    /// Reads a `planning` block. `true_life` replaces the life that it guesses.
    pub fn read(
        block: &Node,
        distribution: Distribution,
        stresses: &Stresses,
        goal: Option<&Goal>,
        true_life: Option<&Quantity>,
        out: &mut Diagnostics,
    ) -> Option<Self> {
        let (ids, mut nodes): (Vec<String>, Vec<&Node>) = block
            .members("mode")
            .map(|(id, node)| (id.to_owned(), node))
            .unzip();
        if ids.len() > crate::limits::FACTORS {
            return out.error(
                Code::Limit,
                block.at("mode"),
                format!("more than {} modes are guessed", crate::limits::FACTORS),
                "merge some",
            );
        } else if ids.is_empty() {
            nodes.push(block);
        }
        let life = true_life.or(block.quantity("life"));
        let scale = nodes.iter().find_map(|node| node.quantity("scale"));
        let Some(like) = goal.map(|goal| &goal.life).or(scale).cloned() else {
            return block.missing(
                "scale",
                "the guessed life at use conditions",
                "10000 h",
                out,
            );
        };
        let mode = |node: &&Node| {
            let scale = match node.quantity("scale") {
                Some(scale) => node
                    .expect_like("scale", scale, &like, out)
                    .map(|()| scale.base()),
                None if life.is_some() && ids.is_empty() => Some(1.0),
                None => node.missing(
                    "scale",
                    "the guessed life at use conditions",
                    "10000 h",
                    out,
                ),
            };
            let (sigma, slopes) = (
                sigma(node, distribution, out),
                slopes(node, block, stresses, out),
            );
            Some(Mode {
                sigma: sigma?,
                location: log(scale?),
                slopes: slopes?,
            })
        };
        let modes = nodes.iter().map(mode).collect::<Option<_>>()?;
        let mut guess = Self {
            family: distribution.family,
            ids,
            like,
            modes,
        };
        if let Some(life) = life {
            let Some(goal) = goal.filter(|goal| goal.confidence.is_some()) else {
                return out.error(
                    Code::Conflict,
                    block.at("life"),
                    "`life` is the true value of a target's life, and there is none",
                    "guess a `scale`",
                );
            };
            block.expect_like("life", life, &goal.target.life, out)?;
            let (lines, at) = (
                guess.lines(&Stresses::default()),
                Stresses::default().service(None),
            );
            let now = goal
                .target
                .fraction()
                .map_or(lines[0].mu + guess.family.ln_mean(lines[0].sigma), |p| {
                    series_quantile(guess.family, &lines, &at, p)
                });
            let wanted = log(life.base() / goal.target.life.base() * goal.life.base());
            guess
                .modes
                .iter_mut()
                .for_each(|mode| mode.location += wanted - now);
        }
        if guess.modes.iter().any(|mode| !mode.location.is_finite()) {
            return out.error(
                Code::OutOfRange,
                &block.span,
                "the guessed life has no mean",
                "guess a σ below 1",
            );
        }
        Some(guess)
    }

    /// A line for each mode, with a slope for each of the stresses that have none given.
    pub fn lines(&self, stresses: &Stresses) -> Vec<Line> {
        let line = |mode: &Mode| {
            let free = stresses
                .0
                .iter()
                .zip(&mode.slopes)
                .filter(|(stress, _)| stress.slope.is_none());
            let slopes: Vec<f64> = free.map(|(stress, slope)| slope * stress.span()).collect();
            Line {
                mu: mode.location + stresses.service(None).ln_exposure(&slopes),
                sigma: mode.sigma,
                slopes,
            }
        };
        self.modes.iter().map(line).collect()
    }

    /// The stresses with every slope left to the guess, which may differ from what the plan assumes.
    pub fn freed(stresses: &Stresses) -> Stresses {
        let mut freed = stresses.clone();
        freed.0.iter_mut().for_each(|stress| stress.slope = None);
        freed
    }
}

fn sigma(node: &Node, distribution: Distribution, out: &mut Diagnostics) -> Option<f64> {
    let key = distribution.family.spread(1.0).0;
    node.forbid(
        &[if key == "shape" { "sigma" } else { "shape" }],
        &format!("with a {} life", distribution.family.name()),
        out,
    );
    match node.quantity(key) {
        Some(guess)
            if guess
                .pure()
                .is_ok_and(|spread| (1e-3..=1e3).contains(&spread)) =>
        {
            Some(distribution.family.spread(guess.base()).1)
        }
        Some(_) => out.error(
            Code::OutOfRange,
            node.at(key),
            format!("`{key}` is out of range"),
            "guess a pure number from 0.001 to 1000",
        ),
        None => distribution
            .sigma
            .or_else(|| node.missing(key, "the guessed spread of life", "2", out)),
    }
}

fn slopes(
    node: &Node,
    outer: &Node,
    stresses: &Stresses,
    out: &mut Diagnostics,
) -> Option<Vec<f64>> {
    let ids = stresses.0.iter().map(|stress| stress.id.as_str());
    for (name, field) in node.fields.iter().filter(|(name, field)| {
        matches!(field.value, Val::Law(_)) && !ids.clone().any(|id| id == *name)
    }) {
        out.error::<()>(
            Code::UnknownKey,
            &field.key_span,
            format!("there is no stress `{name}`"),
            suggest(name, ids.clone()),
        );
    }
    let slope = |stress: &crate::model::Stress| {
        let (kind, node) = (
            stress.law.kind,
            if node.has(&stress.id) { node } else { outer },
        );
        let example = format!("{}({} = {})", kind.name, kind.parameter, kind.example);
        match node.law(&stress.id) {
            Some(law)
                if law.kind.name == kind.name && law.parameter.is_some() && !law.is_factor() =>
            {
                out.place(
                    Code::Dimension,
                    node.at(&stress.id),
                    law.slope(stress.unit()),
                )?
            }
            Some(_) => out.error(
                Code::Conflict,
                node.at(&stress.id),
                "a guess is the stress's own model with its parameter",
                format!("write `{example}`"),
            ),
            None => stress.slope.or_else(|| {
                node.missing(
                    &stress.id,
                    "the guessed model of this stress",
                    &example,
                    out,
                )
            }),
        }
    };
    stresses.0.iter().map(slope).collect()
}
