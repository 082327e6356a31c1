//! Weakenings that no single value shows, what a product may choose, and declared weakenings.

use crate::support::{BREAKER, HEAD, Sandbox, assert_shows, codes};

const STANDARD: &str = "plan { title = \"S\" }\n";
const HEIR: &str = "plan { title = \"P\"; extends = \"old.plan\" }\nproduct { name = \"P\" }\n";

const FIXED_TRIAL: &str = "test t { kind = demonstration; target = B10 >= 500 h; confidence = 80 %
    distribution = weibull(shape = 2); samples = 5; duration = 400 h; usage = 12 h/d
    stress v { use = 10 V; test = 20 V; model = inverse_power(n = 3) } }";

fn both(old: &str, new: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("old.plan", old);
    sandbox.write("new.plan", new);
    sandbox
}

/// Checks the effect of replacing the first `old` in a plan.
#[track_caller]
fn assert_effect(effect: &str, plan: &str, old: &str, new: &str) {
    assert!(plan.contains(old), "{old}");
    let diff = both(plan, &plan.replacen(old, new, 1)).json(0, "diff old.plan new.plan");
    assert_eq!(diff["effect"], effect, "{new}: {diff:#}");
}

#[test]
fn fewer_solved_samples_weaken() {
    let sized = format!(
        "{HEAD}test t {{ kind = life; duration = 900 h; precision = 1.4; interval = 90 %
        planning {{ shape = 2; scale = 1000 h }} }}"
    );
    assert_effect("weakened", &sized, "90 %", "60 %");
    assert_effect("weakened", &sized, "90 %", "90 %; percentiles = [50 %]");
    assert_effect("neutral", &sized, "90 %", "99 %");
}

#[test]
fn an_assumption_that_proves_more_weakens_although_the_trial_stays() {
    let plan = format!("{HEAD}{FIXED_TRIAL}");

    assert_effect("weakened", &plan, "shape = 2", "shape = 3");
    assert_effect("weakened", &plan, "n = 3", "n = 4");
    assert_effect("weakened", &plan, "use = 10 V", "use = 9 V");
    assert_effect("weakened", &plan, "12 h/d", "8 h/d");
    assert_effect("neutral", &plan, "n = 3", "n = 2.5");
    assert_effect("neutral", &plan, "shape = 2", "shape = 1.5");
    assert_effect("strengthened", &plan, "20 V", "21 V");
}

#[test]
fn a_standard_is_compared_at_other_values_than_its_examples() {
    let plan = format!(
        "{STANDARD}params {{ k = 3; u = supplied(4 V); law = supplied(inverse_power(n = 3)) }}
        test m {{ kind = measurement; lower_limit = k * u }}
        test t {{ kind = life; stress v {{ use = 1 V; model = law }} }}"
    );

    assert_effect("weakened", &plan, "k = 3", "k = supplied(3)");
    assert_effect("weakened", &plan, "k * u", "12 V");
    assert_effect("weakened", &plan, "k * u", "u + 9 V");
    assert_effect(
        "weakened",
        &plan,
        "model = law",
        "model = inverse_power(n = 3)",
    );
    assert_effect("none", &plan, "k * u", "u + 2 * u");
    assert_effect("strengthened", &plan, "k * u", "4 * u");

    let renamed = plan.replace("u = s", "w = s").replace("k * u", "k * w");
    assert_effect("none", &plan, &plan, &renamed);
}

#[test]
fn a_product_that_turns_into_a_standard_weakens() {
    assert_effect(
        "weakened",
        &format!("{HEAD}{FIXED_TRIAL}"),
        "product { name = \"P\" }",
        "",
    );
}

#[test]
fn prose_may_be_wrapped_anew() {
    let plan = format!("{HEAD}clause c {{ text = \"Dry each sample.\" }}");

    assert_effect(
        "none",
        &plan,
        "\"Dry each sample.\"",
        "\"\"\"\n  Dry each\n  sample.\"\"\"",
    );
    assert_effect("weakened", &plan, "each sample", "one sample");
}

#[test]
fn more_stress_for_less_time_weakens_but_a_product_may_choose_it() {
    let standard = format!("{STANDARD}test t {{ {BREAKER} }}");
    assert_effect("weakened", &standard, "1.4 pu", "1.6 pu");

    let product = format!("{HEIR}test t {{ stress voltage {{ test = 1.6 pu }} }}");
    let json = both(&standard, &product).json(0, "check new.plan");
    assert_eq!(codes(&json), ["extrapolation"]);
    assert_shows(
        json["diagnostics"][0]["message"].as_str().unwrap(),
        &["1.4 pu → 1.6 pu"],
    );
}

#[test]
fn a_product_states_what_its_standard_leaves_open_and_no_more() {
    let standard = format!(
        "{STANDARD}test a {{ kind = life; where {{ lot = A }}
            stress v {{ use = 1 V; model = inverse_power }} }}
        test b {{ kind = degradation; limit = 2 mm }}
        test c {{ kind = life; stress v {{ use = 1 V; levels = [2 V, 3 V]; model = inverse_power }} }}"
    );

    for (exit, body) in [
        (0, "test a { stress v { levels = [2 V, 3 V] } }"),
        (0, "test a { where { model = X } }"),
        (0, "test b { direction = rising }"),
        (2, "test a { where { lot = B } }"),
        (2, "test c { stress v { levels = [4 V, 5 V] } }"),
        (2, "test c { stress v { test = 5 V } }"),
    ] {
        both(&standard, &format!("{HEIR}{body}")).expect(exit, "check new.plan");
    }
}

#[test]
fn a_deviation_lists_the_open_choices_beside_it_as_issued_documents_do() {
    let standard = format!("{STANDARD}test t {{ kind = degradation; limit = 2 mm }}");
    let body = "test t { direction = rising; where { lot = A }; deviation = \"Agreed\" }";
    let json = both(&standard, &format!("{HEIR}{body}")).json(0, "plan new.plan");

    assert_shows(&json["deviations"].to_string(), &["direction", "where.lot"]);
}

#[test]
fn only_a_new_deviation_in_the_right_place_passes_the_gate() {
    let gate = "diff old.plan new.plan --deny-weakening --allow-declared";
    let plan = |a: &str, b: &str| {
        format!("{HEAD}test a {{ kind = life; {a} }}\ntest b {{ kind = life; {b} }}")
    };
    let old = plan("samples = 9", "samples = 9; deviation = \"Earlier\"");
    let kept = "samples = 9; deviation = \"Earlier\"";

    let declared = both(&old, &plan("samples = 5; deviation = \"Minutes 7\"", kept));
    assert_shows(
        &declared.expect(0, gate).stdout,
        &["Allowed as declared: Minutes 7"],
    );
    assert_eq!(
        declared.json(0, gate)["changes"][0]["declared"],
        "Minutes 7"
    );
    declared.expect(1, "diff old.plan new.plan --deny-weakening");

    for new in [
        plan("samples = 5", kept),
        plan("samples = 5; deviation = \" \"", kept),
        plan("samples = 5", "samples = 9; deviation = \"Elsewhere\""),
        plan("samples = 9", "samples = 5; deviation = \"Earlier\""),
        plan("samples = 9", "samples = 5; deviation = \"Earlier.\""),
    ] {
        both(&old, &new).expect(1, gate);
    }
}
