//! What `diff` makes of a change.

use crate::support::{BREAKER, HEAD, Json, Sandbox, assert_shows, near};

const OTHER_KINDS: &str = r#"
mode wear "Wear" {}
matrix tests {
  | mode | load | life |
  | wear | ◎ | - |
}
test load {
  kind = measurement; samples = 5; lower_limit = 10 kN; upper_limit = 30 kN
  failures_allowed = 1; accept = [quality_index >= 3, sd <= 2 kN]
}
test life {
  kind = life; target = B10 >= 100 h; confidence = 80 %
  bounds = likelihood; samples = 9; procedure = "Run."
}
test ops { kind = endurance; grades { A = 10 cycles; B = 20 cycles }; required = A }
test drift { kind = degradation; limit = 2 mm; direction = rising; target = life >= 1 y }
derive ratio { value = life.shape / 2 }
"#;

fn base() -> String {
    format!("{HEAD}test t {{ {BREAKER} }}{OTHER_KINDS}")
}

/// The base plan with its first `old` replaced.
fn changed(old: &str, new: &str) -> String {
    assert!(base().contains(old), "{old}");
    base().replacen(old, new, 1)
}

fn both(old: &str, new: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("old.plan", old);
    sandbox.write("new.plan", new);
    sandbox
}

fn compare(old: &str, new: &str) -> Json {
    both(old, new).json(0, "diff old.plan new.plan")
}

#[track_caller]
fn assert_effect(effect: &str, old: &str, new: &str) {
    let diff = compare(&base(), &changed(old, new));
    assert_eq!(diff["effect"], effect, "{new}");
}

#[test]
fn undoing_a_strengthening_is_a_weakening() {
    for (old, new) in [
        ("20 y", "25 y"),
        ("B10 >= 20 y", "B5 >= 20 y"),
        ("90 %", "95 %"),
        ("n = 14", "n = 12"),
        ("shape = 4", "shape = 3"),
        ("use = 1 pu", "use = 1.1 pu"),
        ("samples = 2", "samples = 2; duration = 130 d"),
        ("samples = 5", "samples = 6"),
        ("10 kN", "11 kN"),
        ("30 kN", "29 kN"),
        ("failures_allowed = 1", "failures_allowed = 0"),
        ("quality_index >= 3", "4 <= quality_index"),
        ("sd <= 2 kN", "sd < 2 kN"),
        ("sd <= 2 kN", "sd <= 2 kN, min > 12 kN"),
        ("bounds = likelihood; ", ""),
        ("required = A", "required = B"),
        ("A = 10 cycles", "A = 15 cycles"),
        ("2 mm", "1.5 mm"),
        ("life.shape / 2", "life.shape / 2; accept = [value > 1]"),
        ("derive", "test more { kind = measurement }\nderive"),
    ] {
        assert_effect("strengthened", old, new);

        let undone = compare(&changed(old, new), &base());
        assert_eq!(undone["effect"], "weakened", "{new}");
    }
}

#[test]
fn another_way_to_write_the_same_plan_is_no_change() {
    for (old, new) in [
        ("20 y", "7300 d"),
        (
            "quality_index >= 3, sd <= 2 kN",
            "2000 N >= sd, quality_index >= 3",
        ),
        (
            "kind = life;",
            "kind = life; distribution = weibull; interval = 0.95;",
        ),
        (
            "2 mm; direction = rising; target = life >= 1 y }",
            "gap; direction = rising; target = life >= 1 y }\nparams { gap = 0.2 cm }",
        ),
    ] {
        assert_effect("none", old, new);
    }
}

#[test]
fn a_change_that_proves_the_same_claim_is_neutral() {
    for (old, new) in [
        ("samples = 2", "samples = 4"),
        ("1.4 pu", "1.3 pu"),
        ("stress voltage", "stress field"),
        ("samples = 2", "samples = 3; failures_allowed = 1"),
        ("\"Wear\"", "\"Abrasion\""),
        ("| ◎ | - |", "| - | ○ |"),
        ("life.shape / 2", "life.shape / 3"),
        ("kind = life;", "kind = life; percentiles = [5 %];"),
    ] {
        assert_effect("neutral", old, new);
    }
}

#[test]
fn a_change_that_might_let_more_pass_is_a_weakening() {
    for (old, new) in [
        ("| ◎ | - |", "| - | - |"),
        ("B10 >= 100 h", "B20 >= 200 h"),
        ("quality_index >= 3", "quality_index * 2 >= 7"),
        ("kind = life;", "kind = life; where { lot = a };"),
        ("kind = life;", "kind = life; distribution = lognormal;"),
        ("kind = life;", "kind = life; columns { failed = 0 };"),
        ("\"Run.\"", "\"Run gently.\""),
        (
            "stress voltage {",
            "stress luck { model = factor(2) }; stress voltage {",
        ),
    ] {
        assert_effect("weakened", old, new);
    }

    // `interval` matters only because a criterion reads a bound that it sets.
    let criterion = "life.percentiles[0].lower; accept = [value > 1 h]";
    let judged = changed("life.shape / 2", criterion);
    let narrowed = judged.replace("kind = life;", "kind = life; interval = 50 %;");
    assert_eq!(compare(&judged, &narrowed)["effect"], "weakened");
}

#[test]
fn a_raised_exponent_shows_what_follows_and_trips_the_gate() {
    let sandbox = both(&base(), &changed("n = 14", "n = 16"));
    let gate = "diff old.plan new.plan --deny-weakening";

    let change = &sandbox.json(1, gate)["changes"][0];
    assert_eq!(change["old"], "inverse_power(n = 14)");
    assert_eq!(change["new"], "inverse_power(n = 16)");

    // 119.44 d / 1.4², rounded up.
    near(&change["consequences"][0]["new"], 60.94, 1e-12);

    sandbox.write("old.plan", "plan {");
    sandbox.expect(2, gate);
}

#[test]
fn a_renamed_test_is_shown_as_renamed() {
    let renamed = base()
        .replace("test life", "test ageing")
        .replace("| life |", "| ageing |")
        .replace("life.shape", "ageing.shape");

    let diff = compare(&base(), &renamed);

    assert_eq!(diff["effect"], "neutral");
    assert_eq!(diff["changes"].as_array().unwrap().len(), 1);
    assert_eq!(diff["changes"][0]["change"], "renamed");
}

#[test]
fn names_stay_text_in_markdown() {
    let sandbox = both(&base(), &changed("\"Wear\"", "\"a|b `c` <img> @team\""));

    let output = sandbox.expect(0, "diff old.plan new.plan --format markdown");

    assert_shows(
        &output.stdout,
        &["| `Wear` | `` a\\|b `c` <img> @team `` |"],
    );
}
