//! The likelihood's derivatives against finite differences, and small cases worked by hand.

use std::sync::Arc;

use libm::log;

use super::claim::{Claim, Metric};
use super::exposure::{Blend, Condition, Exposure, History};
use super::family::Family;
use super::jet::Jet;
use super::likelihood::evaluate;
use super::model::Model;
use super::nonparametric::{median_ranks, plotting_positions};
use super::numeric::quadrature;
use super::sample::{Group, Life};

fn assert_derivatives(function: impl Fn(&[f64]) -> Jet, theta: &[f64]) {
    let (jet, step) = (function(theta), 1e-5);
    for i in 0..theta.len() {
        let moved = |by: f64| {
            function(
                &theta
                    .iter()
                    .enumerate()
                    .map(|(j, v)| if i == j { v + by } else { *v })
                    .collect::<Vec<_>>(),
            )
        };
        let (above, below) = (moved(step), moved(-step));
        let close = |exact: f64, a: f64, b: f64| {
            (exact - (a - b) / (2.0 * step)).abs() < 2e-3 * exact.abs().max(1e-2)
        };
        assert!(
            close(jet.gradient[i], above.value, below.value),
            "gradient {i}"
        );
        for j in 0..theta.len() {
            assert!(
                close(
                    jet.hessian[i * theta.len() + j],
                    above.gradient[j],
                    below.gradient[j]
                ),
                "hessian {i} {j}"
            );
        }
    }
}

fn at(x: f64) -> Condition {
    Condition {
        x: vec![x],
        offset: 0.1 * x,
    }
}

#[test]
fn the_likelihood_has_the_derivatives_of_its_value() {
    let between = |low, high| Life {
        low,
        high,
        count: 2.0,
        mode: 0,
    };
    let lives = [
        Life::exact(0.2, 1.0),
        Life {
            mode: 1,
            ..Life::exact(0.9, 2.0)
        },
        Life::survivor(1.0, 3.0),
        between(f64::NEG_INFINITY, -0.5),
        between(-2.0, -1.0),
        between(0.5, 0.8),
    ];
    let steps = History::new(
        Arc::new(|time| at(if time < 1.0 { -0.2 } else { -0.7 })),
        vec![1.0, 3.0],
        false,
        3.0,
    );
    let ramp = History::new(
        Arc::new(|time| at(-log(time))),
        Vec::new(),
        true,
        f64::INFINITY,
    );
    for exposure in [
        Exposure::Steady(at(-0.4)),
        Exposure::Varying(steps),
        Exposure::Varying(ramp),
    ] {
        for (family, modes) in Family::ALL
            .into_iter()
            .flat_map(|family| [(family, 1), (family, 2)])
        {
            // Competing modes are fitted from exact times only.
            let lives = lives
                .iter()
                .copied()
                .filter(|life| modes == 1 || life.is_exact() || !life.failed());
            let groups = [Group::new(exposure.clone(), lives.collect())];
            let model = Model {
                family,
                sigma: None,
                slopes: 1,
                modes,
                centre: 0.3,
            };
            assert_derivatives(
                |theta| evaluate(&model, &groups, theta),
                &[1.3, -0.4, 0.9, 0.8, -1.0, 1.1][..3 * modes],
            );
        }
    }
}

#[test]
fn a_claim_has_the_derivatives_of_its_gap() {
    let profile = Blend(vec![(log(0.7), at(0.0)), (log(0.3), at(-0.8))]);
    let theta = [1.6, -0.4, 0.9, 0.8, -1.0, 1.1];
    for family in Family::ALL {
        for (metric, modes) in [
            (Metric::Quantile(0.1), 1),
            (Metric::Mean, 1),
            (Metric::Quantile(0.1), 2),
            (Metric::Reliability(0.2), 2),
        ] {
            let claim = Claim::new(
                &Model {
                    family,
                    sigma: None,
                    slopes: 1,
                    modes,
                    centre: 0.3,
                },
                metric,
                &profile,
            );
            assert_derivatives(|theta| claim.gap(theta, 0.5), &theta[..3 * modes]);
        }
    }
}

#[test]
fn tails_stay_finite_and_right() {
    // R: pnorm(40, lower.tail = FALSE, log.p = TRUE).
    assert!((Family::Lognormal.ln_survival(40.0)[0] + 804.608_442_013_754).abs() < 1e-9);
    for family in Family::ALL {
        assert!(
            family
                .ln_failed(-600.0)
                .iter()
                .chain(&family.ln_failed(600.0))
                .all(|term| term.is_finite())
        );
        assert!((family.failed(family.quantile(1e-9)) / 1e-9 - 1.0).abs() < 1e-9);
    }
}

#[test]
fn quadrature_integrates_a_polynomial_exactly() {
    let integral: f64 = quadrature(0.0, 2.0)
        .map(|(x, weight)| weight * libm::pow(x, 9.0))
        .sum();
    assert!((integral - 102.4).abs() < 1e-10);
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
    assert_eq!(plotting_positions(&lives), [(1.0, 0.125), (3.0, 0.4375)]);
    // Johnson's second rank is 1 + (5 - 1) / (1 + 2).
    assert!((median_ranks(&lives)[1].0.1 - (1.0 + 4.0 / 3.0 - 0.3) / 4.4).abs() < 1e-12);
    // Turnbull shares the wide interval between the two narrow ones as 1 to 2: 4/3 and 4 of 8 have failed.
    let between = |low, high, count| Life {
        low,
        high,
        count,
        mode: 0,
    };
    let points = plotting_positions(&[
        between(0.0, 1.0, 1.0),
        between(0.0, 2.0, 1.0),
        between(1.0, 2.0, 2.0),
        Life::survivor(2.0, 4.0),
    ]);
    assert!((points[0].1 - 1.0 / 6.0).abs() < 1e-9 && (points[1].1 - 0.5).abs() < 1e-9);
}
