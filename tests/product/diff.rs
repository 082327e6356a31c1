//! What `diff` makes of a change, and that `fmt` and `convert` make none.

use crate::support::{BREAKER, HEAD, Json, Sandbox, assert_shows, near, root};

const PLAN: &str = r#"
mode wear "Wear" {}
matrix tests {
  | mode | load | life |
  | wear | ◎ | - |
}
test load { kind = measurement; samples = 5; lower_limit = 10 kN; upper_limit = 30 kN; failures_allowed = 1; accept = [quality_index >= 3, sd <= 2 kN] }
test life { kind = life; target = B10 >= 100 h; confidence = 80 %; bounds = likelihood; samples = 9; procedure = "Run." }
test ops { kind = endurance; grades { A = 10 cycles; B = 20 cycles }; required = A }
test drift { kind = degradation; limit = 2 mm; direction = rising; target = life >= 1 y }
derive ratio { value = life.shape / 2 }
"#;

fn base() -> String {
    format!("{HEAD}test t {{ {BREAKER} }}{PLAN}")
}

fn compare(old: &str, new: &str) -> Json {
    Sandbox::new()
        .write("old.plan", old)
        .write("new.plan", new)
        .json(0, "diff old.plan new.plan")
}

fn changed(old: &str, new: &str) -> String {
    assert!(base().contains(old), "{old}");
    base().replacen(old, new, 1)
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
        assert_eq!(
            compare(&base(), &changed(old, new))["effect"],
            "strengthened",
            "{new}"
        );
        assert_eq!(
            compare(&changed(old, new), &base())["effect"],
            "weakened",
            "{new}"
        );
    }
}

#[test]
fn other_changes_are_judged_by_their_meaning() {
    for (effect, old, new) in [
        ("none", "20 y", "7300 d # the same"),
        (
            "none",
            "quality_index >= 3, sd <= 2 kN",
            "2000 N >= sd, quality_index >= 3",
        ),
        (
            "none",
            "kind = life;",
            "kind = life; distribution = weibull; interval = 0.95;",
        ),
        (
            "none",
            "2 mm; direction = rising; target = life >= 1 y }",
            "gap; direction = rising; target = life >= 1 y }\nparams { gap = 0.2 cm }",
        ),
        ("neutral", "samples = 2", "samples = 4"),
        ("neutral", "1.4 pu", "1.5 pu"),
        ("neutral", "stress voltage", "stress field"),
        (
            "neutral",
            "samples = 2",
            "samples = 3; failures_allowed = 1",
        ),
        ("neutral", "\"Wear\"", "\"Abrasion\""),
        ("neutral", "| ◎ | - |", "| - | ○ |"),
        ("neutral", "life.shape / 2", "life.shape / 3"),
        (
            "neutral",
            "kind = life;",
            "kind = life; percentiles = [5 %];",
        ),
        ("weakened", "| ◎ | - |", "| - | - |"),
        ("weakened", "B10 >= 100 h", "B20 >= 200 h"),
        ("weakened", "quality_index >= 3", "quality_index * 2 >= 7"),
        (
            "weakened",
            "kind = life;",
            "kind = life; where { lot = a };",
        ),
        (
            "weakened",
            "kind = life;",
            "kind = life; distribution = lognormal;",
        ),
        (
            "weakened",
            "kind = life;",
            "kind = life; columns { failed = 0 };",
        ),
        ("weakened", "\"Run.\"", "\"Run gently.\""),
        (
            "weakened",
            "stress voltage {",
            "stress luck { model = factor(2) }; stress voltage {",
        ),
    ] {
        let new = changed(old, new).replace(" # the same;", ";");
        assert_eq!(compare(&base(), &new)["effect"], effect, "{new}");
    }
    let judged = changed(
        "life.shape / 2",
        "life.percentiles[0].lower; accept = [value > 1 h]",
    );
    assert_eq!(
        compare(
            &judged,
            &judged.replace("kind = life;", "kind = life; interval = 50 %;")
        )["effect"],
        "weakened"
    );
}

#[test]
fn a_raised_exponent_shows_what_follows_and_trips_the_gate() {
    let sandbox = Sandbox::new();
    sandbox
        .write("old.plan", base())
        .write("new.plan", changed("n = 14", "n = 16"));
    let change = &sandbox.json(1, "diff old.plan new.plan --deny-weakening")["changes"][0];
    assert_eq!(
        (&change["old"], &change["new"]),
        (
            &"inverse_power(n = 14)".into(),
            &"inverse_power(n = 16)".into()
        )
    );
    // 119.44 d / 1.4², rounded up.
    near(&change["consequences"][0]["new"], 60.94, 1e-12);
    sandbox
        .write("old.plan", "plan {")
        .expect(2, "diff old.plan new.plan --deny-weakening");
}

#[test]
fn a_renamed_test_is_shown_as_renamed() {
    let json = compare(
        &base(),
        &base()
            .replace("test life", "test ageing")
            .replace("| life |", "| ageing |")
            .replace("life.shape", "ageing.shape"),
    );
    assert_eq!(
        (
            &json["effect"],
            &json["changes"][0]["change"],
            json["changes"].as_array().unwrap().len()
        ),
        (&"neutral".into(), &"renamed".into(), 1)
    );
}

#[test]
fn names_stay_text_in_markdown() {
    let sandbox = Sandbox::new();
    sandbox
        .write("old.plan", base())
        .write("new.plan", changed("\"Wear\"", "\"a|b `c` <img> @team\""));
    assert_shows(
        &sandbox
            .expect(0, "diff old.plan new.plan --format markdown")
            .stdout,
        &["| `Wear` | `` a\\|b `c` <img> @team `` |"],
    );
}

#[test]
fn formatting_and_converting_change_no_meaning() {
    for folder in std::fs::read_dir(root().join("plans")).unwrap().flatten() {
        let sandbox = Sandbox::example(folder.file_name().to_str().unwrap());
        sandbox.expect(0, "fmt --check .");
        for file in std::fs::read_dir(folder.path())
            .unwrap()
            .flatten()
            .map(|file| file.file_name().into_string().unwrap())
        {
            let Some((stem, extension @ ("plan" | "toml"))) = file.rsplit_once('.') else {
                continue;
            };
            let other = format!(
                "{stem}-2.{}",
                if extension == "plan" { "toml" } else { "plan" }
            );
            sandbox.expect(0, &format!("convert {file} -o {other}"));
            sandbox.expect(0, &format!("convert {other} -o {stem}-3.{extension}"));
            for twin in [&file, &other, &format!("{stem}-3.{extension}")] {
                assert_eq!(
                    sandbox.json(0, &format!("diff {file} {twin}"))["effect"],
                    "none",
                    "{twin}"
                );
                assert_eq!(
                    sandbox.text(twin).matches("# ").count(),
                    sandbox.text(&file).matches("# ").count(),
                    "comments of {twin}"
                );
            }
        }
        sandbox.expect(0, "fmt --check .");
    }
}

#[test]
fn awkward_text_survives_conversion() {
    let sandbox = Sandbox::new();
    let plan = r#"plan { title = name }
        params { name = "A \"B\" \\ C:\d"; two = 2; "말" = "2" }
        product { name = """one
          two"""; ratings { "a b" = "24 kV"; f = "50/60 Hz"; c = two * 3 A; d = AC; e = "two" } }
        test t { kind = measurement; where { lot = "two"; n = two }; columns { unit = cycles/h } }"#;
    sandbox
        .write("a.plan", plan)
        .expect(0, "convert a.plan -o b.toml");
    sandbox.expect(0, "convert b.toml -o c.plan");
    assert_eq!(sandbox.json(0, "diff a.plan c.plan")["effect"], "none");
    assert_eq!(
        sandbox.json(0, "plan b.toml")["plan"]["title"],
        r#"A "B" \ C:\d"#
    );
}

#[test]
fn fmt_keeps_comments_aligns_by_width_and_is_idempotent() {
    let sandbox = Sandbox::new();
    sandbox.write("a.plan", "\n# top\nplan{title=\"T\"}   # beside\n\n\n\nmatrix tests {  # head\n|mode|t|\n|마모|◎|\n}\ntest t {\nsamples=1+2;accept=[a>=1, # why\n b>2]\n}");
    sandbox.expect(1, "fmt --check a.plan");
    sandbox.expect(0, "fmt a.plan");
    let expected = "# top\nplan { title = \"T\" }  # beside\n\nmatrix tests {  # head\n  | mode | t |\n  | 마모 | ◎ |\n}\ntest t {\n  samples = 1 + 2\n  accept = [a>=1, # why\n b>2]\n}\n";
    assert_eq!(sandbox.text("a.plan"), expected);
    sandbox.expect(0, "fmt --check a.plan");
    sandbox
        .write("bad.plan", "plan{title= }")
        .expect(2, "fmt bad.plan");
    assert_eq!(sandbox.text("bad.plan"), "plan{title= }");
}
