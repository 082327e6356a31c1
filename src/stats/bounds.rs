//! Confidence bounds on a claim by each method.

use super::calibration::Calibration;
use super::censoring::Protocol;
use super::claim::Claim;
use super::exposure::Blend;
use super::family::{Family, normal_quantile};
use super::fit::Fit;
use super::model::Line;
use super::numeric::{extent, root};
use super::sample::Group;

/// From this many failures a mode, calibration moves a 90 % bound's error rate by under one point.
pub const MANY_FAILURES: f64 = 400.0;
/// With more distinct stress levels than this, simulation would take minutes.
pub const MANY_LEVELS: usize = 1000;

/// How a bound is found, from the least strict up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Wald,
    Likelihood,
    Calibrated,
}

impl Method {
    pub const NAMES: [&'static str; 3] = ["wald", "likelihood", "calibrated"];
    pub const ALL: [Self; 3] = [Self::Wald, Self::Likelihood, Self::Calibrated];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The method that is really used for this fit.
    pub fn for_fit(self, fit: &Fit) -> Self {
        let mut counts = vec![0.0; fit.model.modes];
        for life in fit
            .groups
            .iter()
            .flat_map(|group| &group.lives)
            .filter(|life| life.failed())
        {
            counts[life.mode as usize] += life.count;
        }
        // Each further parameter adds bias to the root, and the failures needed grow with its square.
        let needed = MANY_FAILURES * (1.0 + 0.5 * fit.model.slopes as f64);
        let large = counts.iter().all(|count| *count >= needed) || fit.groups.len() > MANY_LEVELS;
        if self == Self::Calibrated && large {
            Self::Likelihood
        } else {
            self
        }
    }
}

/// Bounds on one claim, as lives or reliabilities.
pub struct Bounds<'a> {
    fit: &'a Fit<'a>,
    claim: &'a Claim,
    calibration: Calibration<'a>,
}

impl<'a> Bounds<'a> {
    pub fn new(fit: &'a Fit<'a>, claim: &'a Claim, protocols: &'a [Protocol]) -> Self {
        Self {
            fit,
            claim,
            calibration: Calibration::new(fit, claim, protocols),
        }
    }

    pub fn replicates(&self) -> usize {
        self.calibration.replicates()
    }

    /// The one-sided lower bound; zero where the data set none.
    pub fn lower(&mut self, method: Method, confidence: f64) -> f64 {
        self.bound(method, 1, confidence)
    }

    /// The one-sided upper bound; an infinite life where the data set none.
    pub fn upper(&mut self, method: Method, confidence: f64) -> f64 {
        self.bound(method, -1, confidence)
    }

    /// The value of the signed root at which the lower bound lies.
    pub fn critical(&mut self, method: Method, confidence: f64) -> Option<f64> {
        self.root_for(method, 1, confidence)
    }

    fn root_for(&mut self, method: Method, side: i32, confidence: f64) -> Option<f64> {
        match method {
            Method::Calibrated => self
                .calibration
                .critical(side, confidence)
                .filter(|root| root.is_finite()),
            _ => Some(f64::from(side) * normal_quantile(confidence)),
        }
    }

    fn bound(&mut self, method: Method, side: i32, confidence: f64) -> f64 {
        let v = self
            .root_for(method, side, confidence)
            .and_then(|root| match method {
                Method::Wald => self
                    .fit
                    .estimate(self.claim)
                    .map(|(v, error)| v - root * error),
                _ => self.fit.profile(self.claim, root).map(|found| found.0),
            });
        self.claim
            .natural(v.unwrap_or(f64::from(side) * f64::NEG_INFINITY))
    }
}

/// For data without a failure and a known σ: the worst line under which that outcome has the chance `risk`.
pub fn without_failures(family: Family, sigma: f64, groups: &[Group], risk: f64) -> Option<Line> {
    let lives = groups.iter().flat_map(|g| {
        g.lives
            .iter()
            .map(|life| (g.exposure.used(life.low, &[]), life.count))
    });
    let lives: Vec<_> = lives.collect();
    let hazard = |mu: f64| {
        lives
            .iter()
            .map(|(y, count)| count * family.cumulative_hazard((y - mu) / sigma))
            .sum::<f64>()
    };
    let longest = extent(lives.iter().map(|life| life.0)).1;
    let mu = root(
        |mu| libm::log(-libm::log(risk) / hazard(mu)),
        longest,
        sigma,
        100.0 * sigma,
        1e-14,
    )?;
    Some(Line {
        mu,
        sigma,
        slopes: Vec::new(),
    })
}

/// The Wald band of ln life at `at` for each fraction failed: `(p, lower, upper)` as lives.
pub fn wald_band(
    fit: &Fit,
    at: &Blend,
    fractions: impl Iterator<Item = f64>,
    level: f64,
) -> Vec<(f64, f64, f64)> {
    let reach = normal_quantile(0.5 + 0.5 * level);
    let band = |p| {
        let (v, error) = fit.estimate(&Claim::new(
            &fit.model,
            super::claim::Metric::Quantile(p),
            at,
        ))?;
        Some((
            p,
            libm::exp(v - reach * error),
            libm::exp(v + reach * error),
        ))
    };
    fractions.filter_map(band).collect()
}
