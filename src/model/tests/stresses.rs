//! Acceleration factors and mission profiles. The expected values are derived in the comments.

use libm::exp;

use super::{assert_close, messages, test_node};
use crate::diagnostic::Diagnostics;
use crate::model::{Stress, Stresses};

const HOUR: f64 = 3600.0;

#[track_caller]
fn stresses(blocks: &str) -> Stresses {
    let mut out = Diagnostics::default();
    let stresses = Stresses::read(&test_node(blocks), &mut out);
    stresses.unwrap_or_else(|| panic!("{:#?}", messages(&out)))
}

#[track_caller]
fn stress(keys: &str) -> Stress {
    stresses(&format!("stress s {{ {keys} }}"))[0].clone()
}

/// The acceleration factor of a stress with a given model and one test level.
#[track_caller]
fn factor(keys: &str) -> f64 {
    let stress = stress(keys);
    stress.factor(stress.setting().unwrap(), stress.slope.unwrap())
}

#[test]
fn an_inverse_power_raises_the_ratio_of_levels() {
    // (1000 / 500)³
    assert_close(
        factor("model = inverse_power(n = 3); use = 500 V; test = 1 kV"),
        8.0,
    );
}

#[test]
fn arrhenius_and_eyring_work_in_kelvin() {
    // From 300 K to 400 K: exp(Ea / k × (1/300 − 1/400)), with k = 8.617333262e-5 eV/K from CODATA.
    let arrhenius = exp(0.6 / 8.617_333_262e-5 / 1200.0);
    let levels = "use = 26.85 °C; test = 126.85 °C";
    assert_close(
        factor(&format!("model = arrhenius(ea = 0.6 eV); {levels}")),
        arrhenius,
    );

    // Eyring's model has the ratio of the temperatures as a further factor.
    assert_close(
        factor(&format!("model = eyring(ea = 0.6 eV); {levels}")),
        arrhenius * 400.0 / 300.0,
    );
}

#[test]
fn exponential_and_halving_models_take_the_difference_of_levels() {
    // exp(0.5 × (12 − 10))
    assert_close(
        factor("model = exponential(b = 0.5 / kV); use = 10 kV; test = 12 kV"),
        exp(1.0),
    );

    // 2^((85 − 55) / 10)
    assert_close(
        factor("model = halving(step = 10 K); use = 55 °C; test = 85 °C"),
        8.0,
    );
}

#[test]
fn a_stated_factor_ignores_the_levels() {
    assert_close(
        factor("model = factor(x = 12); use = 1 V; test = 2 V"),
        12.0,
    );
}

#[test]
fn a_mission_profile_averages_the_rates_of_wear() {
    // Against 1 V, service wears at 0.75 × 1² + 0.25 × 3² = 3, and the test at 6² = 36.
    let profile = "use = [[1 V, 75 %], [3 V, 25 %]]";
    assert_close(
        factor(&format!(
            "model = inverse_power(n = 2); {profile}; test = 6 V"
        )),
        12.0,
    );
}

#[test]
fn the_profiles_of_two_stresses_combine_independently() {
    let both = stresses(
        "stress v { model = inverse_power(n = 2); use = [[1 V, 75 %], [3 V, 25 %]] }
         stress t { model = halving(step = 10 K); use = [[20 °C, 50 %], [40 °C, 50 %]] }",
    );

    // The voltage wears at 3, as above, and the temperature at 0.5 × 1 + 0.5 × 2² = 2.5.
    assert_close(exp(both.service().ln_exposure(&[])), 7.5);

    // With the voltage held at 2 V: 2² × 2.5.
    assert_close(exp(both.service_with(0, 2.0).ln_exposure(&[])), 10.0);
}

#[test]
fn an_estimated_slope_gives_the_same_shift_as_a_given_one() {
    let open = stresses("stress s { model = eyring; use = 300 K }");
    let given = stresses("stress s { model = eyring(ea = 0.6 eV); use = 300 K }");
    let estimated = [0.6 * open[0].span()];

    assert_close(open.slopes(&estimated)[0], 0.6);
    assert_close(
        open.condition([400.0]).shift(&estimated),
        given.condition([400.0]).shift(&[]),
    );
}

#[test]
fn levels_are_sorted_and_repeats_dropped() {
    let stress = stress("model = inverse_power; use = 1 V; levels = [2 kV, 500 V, 2000 V]");
    let levels: Vec<_> = stress.levels.iter().map(ToString::to_string).collect();

    assert_eq!(levels, ["500 V", "2 kV"]);
    assert_eq!(stress.setting(), None);
}

#[test]
fn steps_end_after_the_sum_of_their_durations() {
    let all =
        stresses("stress s { model = inverse_power; use = 1 V; steps = [[2 V, 1 h], [3 V, 2 h]] }");

    assert_eq!(all.end(), 3.0 * HOUR);
    assert_eq!(all[0].setting(), Some(2.0));
    assert!(all.vary());
}

#[test]
fn a_ramp_starts_at_zero_and_is_set_by_its_rate() {
    let stress = stress("model = inverse_power; use = 1 kV; ramp = 0.5 kV/s");
    let start = &stress.ramp.as_ref().unwrap().start;

    assert_eq!(start.to_string(), "0 kV");
    assert_close(stress.setting().unwrap(), 500.0);
}

/// A model, the other keys, and how the one error starts.
const FAULTY: &[(&str, &str, &str)] = &[
    (
        "inverse_power",
        "test = 2 V",
        "missing_key: `use` is missing",
    ),
    ("inverse_power", "use = 20 °C", "dimension: a ratio"),
    (
        "inverse_power",
        "use = 1 V; test = 2 A",
        "dimension: `test` is",
    ),
    (
        "inverse_power",
        "use = 1 V; test = 0 V",
        "out_of_range: `0 V`",
    ),
    (
        "inverse_power",
        "use = 1 V; test = 2 V; levels = 3 V",
        "conflict: `levels`",
    ),
    (
        "inverse_power",
        "use = 1 V; start = 1 V",
        "conflict: `start`",
    ),
    (
        "inverse_power",
        "use = 1 V; steps = [[2 V, 0 h]]",
        "out_of_range: a step",
    ),
    ("inverse_power", "use = []", "wrong_type: `use`"),
    (
        "inverse_power",
        "use = [[1 V, 70 %], [2 V, 20 %]]",
        "out_of_range: the shares add up to 90 %",
    ),
    ("arrhenius", "use = 1 V", "dimension: this model needs"),
    (
        "arrhenius(ea = 0.7)",
        "use = 20 °C",
        "dimension: `ea` must be",
    ),
    (
        "arrhenius",
        "use = 20 °C; ramp = 1 K/h",
        "missing_key: `start`",
    ),
    ("factor", "use = 1 V", "missing_key: `model`"),
];

#[test]
fn a_faulty_stress_is_refused() {
    for (model, keys, error) in FAULTY {
        let node = test_node(&format!("stress s {{ model = {model}; {keys} }}"));
        let mut out = Diagnostics::default();
        assert!(Stresses::read(&node, &mut out).is_none(), "{keys}");

        let found = messages(&out);
        assert!(
            matches!(&found[..], [only] if only.starts_with(error)),
            "{keys}: {found:?}"
        );
    }
}
