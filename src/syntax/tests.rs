use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;
use crate::limits;

const PLAN: &str = "a.plan";
const TOML: &str = "a.toml";

/// What parsing gives: the tree if there is one, and each error as `line:column message`.
struct Parsed {
    tree: Option<Block>,
    errors: Vec<String>,
}

fn parsed(file: &str, text: &str) -> Parsed {
    let mut out = Diagnostics::default();
    let tree = parse(&Source::new(file, text.to_owned()), &mut out);

    let mut errors = Vec::new();
    for error in out.all {
        let span = error.span.unwrap();
        errors.push(format!(
            "{}:{} {}",
            span.line(),
            span.column(),
            error.message
        ));
    }
    Parsed { tree, errors }
}

fn tree(file: &str, text: &str) -> Block {
    let parsed = parsed(file, text);
    assert!(parsed.errors.is_empty(), "{:?} in\n{text}", parsed.errors);
    parsed.tree.unwrap()
}

fn formatted(file: &str, text: &str) -> String {
    let source = Source::new(file, text.to_owned());
    format(&source, &mut Diagnostics::default()).expect(text)
}

/// A tree without its places, on one line.
fn outline(block: &Block) -> String {
    let mut parts = Vec::new();
    for (key, entry) in &block.entries {
        parts.extend(entry.comments.clone());
        parts.push(match &entry.item {
            Item::Value(value) => format!("{key}={}", structure(value)),
            Item::Block(inner) => format!("{key}{{{}}}", outline(inner)),
        });
    }
    parts.extend(block.closing.clone());
    parts.join(" ")
}

/// A value with each operation in angle brackets.
fn structure(value: &Expr) -> String {
    match &value.kind {
        ExprKind::Binary(operator, left, right) => {
            format!(
                "<{} {} {}>",
                structure(left),
                operator.symbol(),
                structure(right)
            )
        }
        ExprKind::Negate(inner) => format!("<-{}>", structure(inner)),
        ExprKind::Group(inner) => format!("({})", structure(inner)),
        ExprKind::List(items) => {
            let items: Vec<_> = items.iter().map(structure).collect();
            format!("[{}]", items.join(", "))
        }
        ExprKind::Broken => "?".to_owned(),
        _ => value.to_string(),
    }
}

#[test]
fn both_spellings_give_one_tree() {
    let plan = r#"
        # Why.
        test t "Title" {
          samples = 6  # Six.
          by_mode = true
          duration = 2 * 10 h
        }
        matrix tests {
          | mode | t  |
          | ---- | -- |
          | wear | ◎  |
        }"#;
    let toml = r#"
        # Why.
        [test.t]
        title = "Title"
        samples = 0x6  # Six.
        by_mode = true
        duration = { expression = "2 * 10 h" }
        [matrix.tests]
        wear = { t = "◎" }"#;

    let expected = "test{# Why. t{title=\"Title\" # Six. samples=6 by_mode=true \
                    duration=<2 * 10 h>}} matrix{tests{wear{t=\"◎\"}}}";
    assert_eq!(outline(&tree(PLAN, plan)), expected);
    assert_eq!(outline(&tree(TOML, toml)), expected);
}

#[test]
fn operators_bind_as_in_arithmetic() {
    for (written, expected) in [
        ("1 + 2 × 3 ≥ 4", "<<1 + <2 * 3>> >= 4>"),
        ("1 - 2 - 3", "<<1 - 2> - 3>"),
        ("-2^3^4", "<-<2 ^ <3 ^ 4>>>"),
        ("2 m^2", "2 m^2"),
        ("2 m ^ 2", "<2 m ^ 2>"),
        ("10 V/n", "10 V/n"),
        ("10 V / n", "<10 V / n>"),
        ("2024-01-31", "2024-01-31"),
    ] {
        let tree = tree(PLAN, &format!("x = {written}"));
        assert_eq!(structure(tree.value("x").unwrap()), expected);
    }
}

#[test]
fn only_quotes_and_backslashes_are_escaped() {
    let tree = tree(PLAN, r#"x = "a\"b\\c\n""#);
    let kind = &tree.value("x").unwrap().kind;
    assert!(matches!(kind, ExprKind::Text(text) if text == r#"a"b\c\n"#));
}

#[test]
fn a_span_covers_its_value_and_counts_characters() {
    let tree = tree(PLAN, "a {\n  온도 = 85 °C + 2 K   # Hot.\n}");
    let span = &tree.block("a").unwrap().value("온도").unwrap().span;

    assert_eq!(span.text(), "85 °C + 2 K");
    assert_eq!(span.line(), 2);
    assert_eq!(span.column(), 8);
}

#[test]
fn an_error_points_inside_a_toml_string() {
    let parsed = parsed(TOML, r#"x = { expression = "1,000 h" }"#);
    assert_eq!(parsed.errors, ["1:22 a number has no commas"]);
}

#[test]
fn bad_values_leave_the_rest_of_the_tree() {
    let parsed = parsed(PLAN, "a = 1,000\nb = 2\nc = “x”\nd =");

    assert_eq!(outline(&parsed.tree.unwrap()), "a=? b=2 c=? d=?");
    assert_eq!(
        parsed.errors,
        [
            "1:6 a number has no commas",
            "3:5 `“` does not start text",
            "4:4 a value is missing here",
        ]
    );
}

#[test]
fn doubt_about_the_structure_leaves_no_tree() {
    for (text, expected) in [
        ("a {\nb = 1", "1:1 this block is never closed"),
        ("a = 1\n}", "2:1 this `}` closes nothing"),
        ("a = { b = 1 }", "1:1 this is not the head of a block"),
        ("a “b” { }", "1:1 curly quotes do not make text"),
        ("| a | b", "1:1 this table row is not closed"),
        ("[plan]", "1:1 this looks like TOML"),
        ("some words", "1:1 this is not an entry"),
    ] {
        let parsed = parsed(PLAN, text);
        assert_eq!(parsed.errors, [expected]);
        assert!(parsed.tree.is_none(), "{text}");
    }
}

#[test]
fn nothing_may_be_given_twice() {
    for (text, expected) in [
        ("a = 1\na = 2", "2:1 `a` is given twice"),
        ("test t {}\ntest t {}", "2:6 `t` is given twice"),
        ("test = 1\ntest t {}", "2:1 `test` is given twice"),
        ("a \"T\" { title = 1 }", "1:9 the block already has a title"),
        ("| m | a | a |", "1:11 this column is given twice"),
    ] {
        assert_eq!(parsed(PLAN, text).errors, [expected]);
    }
}

#[test]
fn toml_reports_one_error_a_line() {
    let parsed = parsed(TOML, "a = 90 % x\nb = 1\nc = 5 h\n");
    let lines: Vec<_> = parsed.errors.iter().map(|error| &error[..2]).collect();

    assert_eq!(lines, ["1:", "3:"]);
    assert!(parsed.tree.is_none());
}

#[test]
fn depth_and_length_are_refused_just_past_their_limits() {
    let errors = |value: String| parsed(PLAN, &format!("x = {value}")).errors.len();
    let nested = |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    let sum = |operators| format!("1{}", " + 1".repeat(operators));

    assert_eq!(errors(nested(limits::NESTING)), 0);
    assert_eq!(errors(nested(limits::NESTING + 1)), 1);
    assert_eq!(errors(sum(limits::OPERATORS)), 0);
    assert_eq!(errors(sum(limits::OPERATORS + 1)), 1);
}

#[test]
fn a_plan_is_laid_out_with_its_comments_and_paragraphs() {
    let text = "\n\na{# Beside.\nx=1+2;y=[1,\n2]\n\n\nb{z=3h;w=4}\n|m|가|\n|--|--|\n|wear|1|\n}";
    let expected = "\
a {  # Beside.
  x = 1 + 2
  y = [
    1,
    2,
  ]

  b { z = 3 h; w = 4 }
  | m    | 가  |
  | ---- | --- |
  | wear | 1   |
}
";
    assert_eq!(formatted(PLAN, text), expected);
}

#[test]
fn toml_is_spaced_and_its_matrices_aligned() {
    let text = "x=1 # Kept.\n[matrix.tests]\nwear={a=10,b=1}\nrot  =  {a=1,b=1}\n\n";
    let expected = "\
x = 1 # Kept.
[matrix.tests]
wear = { a = 10, b = 1 }
rot  = { a = 1,  b = 1 }
";
    assert_eq!(formatted(TOML, text), expected);
}

#[test]
fn toml_has_values_before_tables_and_wraps_what_it_has_no_type_for() {
    let tree = tree(PLAN, "test t {\ninner {}\n# Why.\na = [1, .5, true]\n}");
    let expected = "\
[test.t]
# Why.
a = [1, { expression = \".5\" }, true]

[test.t.inner]
";
    assert_eq!(print_toml(&tree), expected);
}

#[test]
fn a_printed_plan_has_titles_in_heads_and_matrices_as_tables() {
    let toml = r#"
        test.t = { "a b" = 1, title = { expression = '"T"' } }
        matrix.tests = { wear = { t = 3 }, rot = { u = 1 } }"#;
    let expected = "\
test t \"T\" {
  \"a b\" = 1
}

matrix tests {
  | mode | t | u |
  | wear | 3 | - |
  | rot  | - | 1 |
}
";
    let printed = print_plan(&tree(TOML, toml), &["test", "matrix"]);
    assert_eq!(formatted(PLAN, &printed), expected);
}

fn one_of(choices: &'static [&'static str]) -> impl Strategy<Value = String> {
    select(choices).prop_map(str::to_owned)
}

fn any_value() -> impl Strategy<Value = String> {
    let operand = one_of(&[
        "1",
        "2.5e3h",
        "90  %",
        "2 m^2",
        "a.b[0]",
        "2024-01-31",
        r#""a # \" b""#,
        "\"\"\"two\nlines\"\"\"",
    ]);
    operand.prop_recursive(3, 12, 3, |inner| {
        let operator = one_of(&["+", " - ", "×", " / ", " ^ ", "≥", " *\n"]);
        let comma = one_of(&[",", " ,\n", ", # Why.\n"]);
        prop_oneof![
            (inner.clone(), operator, inner.clone()).prop_map(|(a, sign, b)| a + &sign + &b),
            (vec(inner.clone(), 0..3), comma)
                .prop_map(|(items, comma)| format!("[{}]", items.join(&comma))),
            inner.clone().prop_map(|value| format!("-( {value})")),
            inner.prop_map(|value| format!("f(x={value})")),
        ]
    })
}

/// Entries under keys that differ, each followed by one of `ends`.
fn any_body(
    after_key: impl Strategy<Value = String>,
    ends: &'static [&'static str],
) -> impl Strategy<Value = String> {
    vec((after_key, one_of(ends)), 0..4).prop_map(|entries| {
        let mut text = String::new();
        for (at, (entry, end)) in entries.iter().enumerate() {
            text.push_str(&format!("k{at}{entry}{end}"));
        }
        text
    })
}

fn any_plan() -> impl Strategy<Value = String> {
    const ENDS: &[&str] = &[";", "\n", "\n\n\n\t", " # Beside.\n", "\n# Above.\n"];

    let pair = any_value().prop_map(|value| format!("= {value}"));
    let table = one_of(&["{\n|m|a|\n|--|--|\n| 마모 |◎| # Row.\n}"]);
    let entry = prop_oneof![4 => pair, 1 => table].prop_recursive(3, 12, 3, |inner| {
        let head = one_of(&["", " id", " id  \"Title\"", "\n"]);
        (head, any_body(inner, ENDS)).prop_map(|(head, body)| format!("{head}{{{body}}}"))
    });
    any_body(entry, ENDS)
}

fn any_toml() -> impl Strategy<Value = String> {
    const ENDS: &[&str] = &["\n", "\n\n  ", " # Beside.\n", "\n# Above.\n"];

    let pair = one_of(&["=1", "  =\t\"a=b\"", ".x= [1,\n2]", "={expression='1+2'}"]);
    let row = one_of(&["={a=1}", " = { a = \"◎\",long=10 }", "={}", ".a=1"]);
    (any_body(pair, ENDS), any_body(row, ENDS))
        .prop_map(|(pairs, rows)| format!("{pairs}[matrix.tests]\n{rows}"))
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases: 200,
        ..ProptestConfig::default()
    })]

    #[test]
    fn formatting_a_plan_is_idempotent_and_keeps_the_tree(text in any_plan()) {
        let once = formatted(PLAN, &text);
        prop_assert_eq!(outline(&tree(PLAN, &once)), outline(&tree(PLAN, &text)));
        prop_assert_eq!(formatted(PLAN, &once), once);
    }

    #[test]
    fn formatting_toml_is_idempotent_and_keeps_the_tree(text in any_toml()) {
        let once = formatted(TOML, &text);
        prop_assert_eq!(outline(&tree(TOML, &once)), outline(&tree(TOML, &text)));
        prop_assert_eq!(formatted(TOML, &once), once);
    }
}
