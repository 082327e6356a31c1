//! Ranges, with their ends worked out by hand.

use super::{life_test, reported, sound, sound_file, test_node};
use crate::diagnostic::Diagnostics;
use crate::kinds::schemas;
use crate::model::{GROUPS, Range, Val, respell};
use crate::source::Source;
use crate::syntax;

fn range(text: &str) -> Range {
    let node = test_node(&format!("where {{ x = {text} }}"));
    let condition = node.node("where").unwrap().get("x");
    condition.and_then(Val::range).unwrap().clone()
}

#[test]
fn a_tolerance_is_absolute_in_its_own_dimension_and_else_relative() {
    for (written, ends) in [
        ("85 °C ± 2 K", "between(83 °C, 87 °C)"),
        ("85 °C +/- 2 °C", "between(83 °C, 87 °C)"),
        ("212 °F ± 9 °F", "between(95 °C, 105 °C)"),
        ("85 % ± 5 %", "between(80 %, 90 %)"),
        ("5 V ± 2 %", "between(4.9 V, 5100 mV)"),
        ("-5 V+/-2 %", "between(-5.1 V, -4.9 V)"),
        ("2 * 5 V ± 1 V + 1 V", "between(8 V, 12 V)"),
        ("+/- 10 %", "between(-10 %, 10 %)"),
    ] {
        assert_eq!(range(written), range(ends), "{written}");
    }
}

#[test]
fn an_empty_or_doubtful_range_is_one_error() {
    for written in [
        "between(2 V, 1 V)",
        "between(1 V, 2 A)",
        "between(1 V)",
        "between(20 °C, 60 K)",
        "at_most(1 V, 2 V)",
        "5 V ± -1 V",
        "5 V ± 1",
        "85 °C ± 2 %",
        "85 ± 5 %",
        "5 V ± 1 V ± 1 V",
    ] {
        let used = life_test("where { x = p }");
        let errors = reported(&format!("params {{ p = {written} }}\n{used}"));
        assert_eq!(errors.len(), 1, "{written}: {errors:?}");
    }
}

#[test]
fn only_a_range_within_both_ends_is_inside() {
    let outer = range("at_most(10 V)");
    assert!(range("9 V ± 1 V").is_inside(&outer));
    assert!(range("at_most(9 V)").is_inside(&outer));
    assert!(!range("9 V ± 2 V").is_inside(&outer));
    assert!(!range("at_least(9 V)").is_inside(&outer));
    assert!(!range("at_most(9 A)").is_inside(&outer));
}

#[test]
fn params_may_have_the_names_of_ranges() {
    let test = life_test("where { x = between(between, at_most); y = at_most }");
    let plan = sound(&format!(
        "params {{ between = 1 V; at_most = 2 V }}\n{test}"
    ));
    let conditions = plan.tests["t"].node.get("where").unwrap();
    assert_eq!(conditions.to_string(), "{ x = between(1 V, 2 V); y = 2 V }");
}

#[test]
fn a_toml_rating_stays_the_text_that_it_is() {
    let plan = sound_file("a.toml", "plan.title = 'T'\nparams.size = '5+/-1 mm'");
    let size = plan.root.node("params").unwrap().get("size");
    assert_eq!(size, Some(&Val::Text("5+/-1 mm".to_owned())));
}

#[test]
fn conditions_mean_the_same_in_both_spellings() {
    let converted = |file: &str, text: &str| {
        let source = Source::new(file, text.to_owned());
        let whole = syntax::parse(&source, &mut Diagnostics::default()).unwrap();
        let mut tree = whole.clone();
        respell(&mut tree, &whole, &schemas(), file == "a.plan");
        if file == "a.plan" {
            syntax::print_toml(&tree)
        } else {
            syntax::print_plan(&tree, GROUPS)
        }
    };
    let test = life_test(
        r#"where { a = lots; b = hot; c = ["A-1", "hot", "5 V ± 1 V", at_least(3 h)]; d = ± 1 % }"#,
    );
    let first = format!(
        "plan {{ title = \"T\" }}\nparams {{ lots = [\"B-2\", 7]; hot = 85 °C ± 2 K }}\n{test}"
    );
    let toml = converted("a.plan", &first);
    let again = converted("a.toml", &toml);

    let conditions = |file, text| sound_file(file, text).tests["t"].node.get("where").cloned();
    assert_eq!(conditions("a.toml", &toml), conditions("a.plan", &first));
    assert_eq!(conditions("a.plan", &again), conditions("a.plan", &first));
}

#[test]
fn a_unit_needs_no_quotes() {
    for unit in ["N/mm²", "mm³", "m/s²", "µm", "kΩ", "°C", "%", "W/m²·K"] {
        let node = test_node(&format!("columns {{ unit = {unit} }}"));
        assert_eq!(node.node("columns").unwrap().text("unit"), Some(unit));
    }
}

#[test]
fn an_unknown_key_gets_five_suggestions() {
    let mut out = Diagnostics::default();
    let text = format!("{}{}", super::HEAD, life_test("confidence_level_used = 1"));
    super::check_file("a.plan", &text, &mut out);

    let hint = &out.all[0].hint;
    assert!(
        hint.starts_with("the nearest keys are `confidence`"),
        "{hint}"
    );
    assert_eq!(hint.matches('`').count(), 10);
}
