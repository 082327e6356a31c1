//! The likelihood's derivatives against finite differences, and small cases worked by hand.

use std::sync::Arc;

use libm::{log, pow};
use nalgebra::DMatrix;

use super::censoring::{Protocol, Rule, Stated};
use super::cholesky::Cholesky;
use super::claim::{Claim, Metric};
use super::existence::NoEstimate;
use super::exposure::{Blend, Condition, Exposure, History};
use super::family::Family;
use super::fit::Fit;
use super::jet::Jet;
use super::likelihood::evaluate;
use super::model::Model;
use super::nonparametric::{Position, median_ranks, plotting_positions};
use super::numeric::quadrature;
use super::sample::{Group, Life};

fn assert_derivatives(function: impl Fn(&[f64]) -> Jet, theta: &[f64]) {
    let step = 1e-5;
    let moved = |index: usize, by: f64| {
        let mut theta = theta.to_vec();
        theta[index] += by;
        function(&theta)
    };
    let agrees = |exact: f64, above: f64, below: f64| {
        (exact - (above - below) / (2.0 * step)).abs() < 2e-3 * exact.abs().max(1e-2)
    };

    let jet = function(theta);
    for i in 0..theta.len() {
        let above = moved(i, step);
        let below = moved(i, -step);
        assert!(
            agrees(jet.gradient[i], above.value, below.value),
            "gradient {i}"
        );

        for j in 0..theta.len() {
            let exact = jet.hessian[(i, j)];
            assert!(
                agrees(exact, above.gradient[j], below.gradient[j]),
                "hessian {i} {j}"
            );
        }
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() < tolerance,
        "{found} is not {expected}"
    );
}

fn at(x: f64) -> Condition {
    Condition {
        x: vec![x],
        offset: 0.1 * x,
    }
}

fn between(low: f64, high: f64, count: f64) -> Life {
    Life {
        low,
        high,
        count,
        mode: 0,
    }
}

fn one_slope(family: Family, modes: usize) -> Model {
    Model {
        family,
        sigma: None,
        slopes: 1,
        modes,
        centre: 0.3,
    }
}

fn unstressed(lives: &[Life]) -> [Group; 1] {
    [Group::new(
        Exposure::Steady(Condition::default()),
        lives.to_vec(),
    )]
}

/// Parameters for two modes with one slope each.
const THETA: [f64; 6] = [1.3, -0.4, 0.9, 0.8, -1.0, 1.1];

#[test]
fn the_likelihood_has_the_derivatives_of_its_value() {
    let lives = [
        Life::exact(0.2, 1.0),
        Life {
            mode: 1,
            ..Life::exact(0.9, 2.0)
        },
        Life::survivor(1.0, 3.0),
        between(f64::NEG_INFINITY, -0.5, 2.0),
        between(-2.0, -1.0, 2.0),
        between(0.5, 0.8, 2.0),
    ];

    let two_steps = Arc::new(|time| at(if time < 1.0 { -0.2 } else { -0.7 }));
    let ramp = Arc::new(|time| at(-log(time)));
    let exposures = [
        Exposure::Steady(at(-0.4)),
        Exposure::Varying(History::new(two_steps, vec![1.0, 3.0], false, 3.0)),
        Exposure::Varying(History::new(ramp, Vec::new(), true, f64::INFINITY)),
    ];

    for exposure in exposures {
        // Competing modes are fitted from exact times only.
        for (modes, lives) in [(1, &lives[..]), (2, &lives[..3])] {
            let groups = [Group::new(exposure.clone(), lives.to_vec())];
            for family in Family::ALL {
                let model = one_slope(family, modes);
                assert_derivatives(
                    |theta| evaluate(&model, &groups, theta),
                    &THETA[..3 * modes],
                );
            }
        }
    }
}

#[test]
fn a_claim_has_the_derivatives_of_its_gap() {
    let profile = Blend(vec![(log(0.7), at(0.0)), (log(0.3), at(-0.8))]);
    let theta = [1.6, -0.4, 0.9, 0.8, -1.0, 1.1];
    let cases = [
        (Metric::Quantile(0.1), 1),
        (Metric::Mean, 1),
        (Metric::Quantile(0.1), 2),
        (Metric::Reliability(0.2), 2),
    ];

    for family in Family::ALL {
        for (metric, modes) in cases {
            let claim = Claim::new(&one_slope(family, modes), metric, &profile);
            assert_derivatives(|theta| claim.gap(theta, 0.5), &theta[..3 * modes]);
        }
    }
}

#[test]
fn tails_stay_finite_and_right() {
    // R: pnorm(40, lower.tail = FALSE, log.p = TRUE).
    assert_close(
        Family::Lognormal.ln_survival(40.0).value,
        -804.608_442_013_754,
        1e-9,
    );

    for family in Family::ALL {
        for z in [-600.0, 600.0] {
            let term = family.ln_failed(z);
            assert!(term.value.is_finite() && term.slope.is_finite() && term.curvature.is_finite());
        }
        assert_close(family.failed(family.quantile(1e-9)) / 1e-9, 1.0, 1e-9);
    }
}

#[test]
fn quadrature_integrates_a_polynomial_exactly() {
    // The integral of x⁹ from 0 to 2 is 2¹⁰ / 10.
    let terms = quadrature(0.0, 2.0).map(|node| node.weight * pow(node.x, 9.0));
    assert_close(terms.sum(), 102.4, 1e-10);
}

#[test]
fn plotting_positions_match_a_hand_calculation() {
    let lives = [
        Life::exact(1.0, 1.0),
        Life::survivor(2.0, 1.0),
        Life::exact(3.0, 1.0),
        Life::survivor(4.0, 1.0),
    ];

    // Kaplan-Meier falls to 3/4 and then to 3/8; the points are the middles of those steps.
    let at = |log_time, fraction| Position { log_time, fraction };
    assert_eq!(
        plotting_positions(&lives),
        [at(1.0, 0.125), at(3.0, 0.4375)]
    );

    // Johnson's second rank is 1 + (5 - 1) / (1 + 2).
    assert_close(
        median_ranks(&lives)[1].failed,
        (1.0 + 4.0 / 3.0 - 0.3) / 4.4,
        1e-12,
    );
}

#[test]
fn turnbull_shares_a_wide_interval_between_the_narrow_ones() {
    let points = plotting_positions(&[
        between(0.0, 1.0, 1.0),
        between(0.0, 2.0, 1.0),
        between(1.0, 2.0, 2.0),
        Life::survivor(2.0, 4.0),
    ]);

    // The shares are 1 to 2, so 4/3 and then 4 of the 8 have failed.
    assert_eq!(points.len(), 2);
    for (point, expected) in points.into_iter().zip([1.0 / 6.0, 0.5]) {
        assert_close(point.fraction, expected, 1e-9);
    }
}

#[test]
fn an_exponential_fit_and_its_profile_match_the_closed_form() {
    let groups = unstressed(&[
        Life::exact(log(100.0), 1.0),
        Life::exact(log(300.0), 1.0),
        Life::survivor(log(400.0), 2.0),
    ]);
    let fit = Fit::new(Family::Weibull, Some(1.0), 0, 1, &groups).unwrap();
    let claim = Claim::new(
        &fit.model,
        Metric::Mean,
        &Blend::steady(Condition::default()),
    );

    // With r = 2 failures in a total time of 1,200, the mean is 600 and its log has variance 1/r.
    let estimate = fit.estimate(&claim).unwrap();
    let error = estimate.standard_error;
    assert_close(claim.natural(estimate.v), 600.0, 1e-6);
    assert_close(error * error, 0.5, 1e-9);
    assert_close(fit.log_likelihood(), -2.0 * log(600.0) - 2.0, 1e-9);

    // At half that mean, the log likelihood is lower by r (1 − ln 2).
    let bound = fit
        .profile(&claim, (4.0 * (1.0 - log(2.0))).sqrt())
        .unwrap();
    assert_close(claim.natural(bound.v), 300.0, 1e-3);
}

#[test]
fn data_without_an_estimate_say_why() {
    let reason = |lives: &[Life]| Fit::new(Family::Weibull, None, 0, 1, &unstressed(lives)).err();
    let survivors = Life::survivor(1.0, 3.0);

    assert_eq!(reason(&[survivors]), Some(NoEstimate::NoFailures));
    assert_eq!(
        reason(&[survivors, Life::exact(2.0, 1.0)]),
        Some(NoEstimate::NoScatter)
    );
    assert_eq!(
        reason(&[survivors, between(1.0, 2.0, 2.0)]),
        Some(NoEstimate::OneInterval)
    );
    assert_eq!(
        reason(&[between(f64::NEG_INFINITY, 1.0, 4.0)]),
        Some(NoEstimate::NoSurvival)
    );
    assert_eq!(reason(&[survivors, Life::exact(0.5, 1.0)]), None);
}

#[test]
fn the_survivors_show_the_stopping_rule() {
    let rule = |survivors: &[Life]| {
        let lives = [&[Life::exact(1.0, 1.0), Life::exact(2.0, 1.0)], survivors].concat();
        Protocol::of(&unstressed(&lives), &Stated::default())[0].rule
    };

    assert_eq!(rule(&[]), Rule::Complete);
    assert_eq!(rule(&[Life::survivor(2.0, 3.0)]), Rule::FailureCount);
    assert_eq!(rule(&[Life::survivor(3.0, 3.0)]), Rule::SetTime);
    assert_eq!(
        rule(&[Life::survivor(1.5, 1.0), Life::survivor(3.0, 1.0)]),
        Rule::Staggered
    );
}

#[test]
fn cholesky_solves_and_refuses_what_is_nearly_singular() {
    let matrix = |corner| DMatrix::from_row_slice(2, 2, &[4.0, 2.0, 2.0, corner]);

    // 4 · 1 + 2 · 2 = 8, and 2 · 1 + 5 · 2 = 12.
    let factor = Cholesky::new(matrix(5.0), 0.0).unwrap();
    assert_eq!(factor.solve(vec![8.0, 12.0]), [1.0, 2.0]);

    // The second pivot is the corner less 1, which is 0.8 of a corner of 5.
    assert!(Cholesky::new(matrix(5.0), 0.79).is_some());
    assert!(Cholesky::new(matrix(5.0), 0.81).is_none());
    for corner in [1.0, 0.5, f64::NAN, f64::INFINITY] {
        assert!(Cholesky::new(matrix(corner), 1e-15).is_none(), "{corner}");
    }
}
