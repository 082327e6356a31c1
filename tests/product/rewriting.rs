//! `fmt` and `convert` change no meaning and lose no comment.

use crate::support::{Sandbox, file_names};

/// Converts a plan to the other spelling and back.
fn assert_round_trip(sandbox: &Sandbox, stem: &str, own: &str, other: &str) {
    let original = format!("{stem}.{own}");
    let there = format!("{stem}-2.{other}");
    let back = format!("{stem}-3.{own}");
    sandbox.expect(0, &format!("convert {original} -o {there}"));
    sandbox.expect(0, &format!("convert {there} -o {back}"));

    let comments = |file: &str| sandbox.text(file).matches("# ").count();
    for twin in [&original, &there, &back] {
        let diff = sandbox.json(0, &format!("diff {original} {twin}"));
        assert_eq!(diff["effect"], "none", "{twin}");
        assert_eq!(comments(twin), comments(&original), "comments of {twin}");
    }
}

#[test]
fn formatting_and_converting_change_no_meaning() {
    for example in file_names("plans") {
        let sandbox = Sandbox::example(&example);
        sandbox.expect(0, "fmt --check .");

        for file in file_names(&format!("plans/{example}")) {
            match file.rsplit_once('.') {
                Some((stem, "plan")) => assert_round_trip(&sandbox, stem, "plan", "toml"),
                Some((stem, "toml")) => assert_round_trip(&sandbox, stem, "toml", "plan"),
                _ => {}
            }
        }

        // What `convert` wrote is laid out already.
        sandbox.expect(0, "fmt --check .");
    }
}

#[test]
fn awkward_text_survives_conversion() {
    let plan = r#"plan { title = name }
        params { name = "A \"B\" \\ C:\d"; two = 2; "말" = "2" }
        product { name = """one
          two"""; ratings { "a b" = "24 kV"; f = "50/60 Hz"; c = two * 3 A; d = AC; e = "two" } }
        test t { kind = measurement
          where { lot = "two"; n = two }; columns { unit = cycles/h } }"#;
    let sandbox = Sandbox::new();
    sandbox.write("a.plan", plan);

    sandbox.expect(0, "convert a.plan -o b.toml");
    sandbox.expect(0, "convert b.toml -o c.plan");

    assert_eq!(sandbox.json(0, "diff a.plan c.plan")["effect"], "none");
    assert_eq!(
        sandbox.json(0, "plan b.toml")["plan"]["title"],
        r#"A "B" \ C:\d"#
    );
}

const UNTIDY: &str = r#"
# top
plan{title="T"}   # beside



matrix tests {  # head
|mode|t|
|마모|◎|
}
test t {
samples=1+2;accept=[a>=1, # why
 b>2]
}"#;

const TIDY: &str = r#"# top
plan { title = "T" }  # beside

matrix tests {  # head
  | mode | t |
  | 마모 | ◎ |
}
test t {
  samples = 1 + 2
  accept = [a>=1, # why
 b>2]
}
"#;

#[test]
fn fmt_keeps_comments_aligns_by_width_and_is_idempotent() {
    let sandbox = Sandbox::new();
    sandbox.write("a.plan", UNTIDY);
    sandbox.expect(1, "fmt --check a.plan");

    sandbox.expect(0, "fmt a.plan");

    assert_eq!(sandbox.text("a.plan"), TIDY);
    sandbox.expect(0, "fmt --check a.plan");
}

#[test]
fn fmt_leaves_a_broken_plan_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.plan", "plan{title= }");

    sandbox.expect(2, "fmt bad.plan");

    assert_eq!(sandbox.text("bad.plan"), "plan{title= }");
}
