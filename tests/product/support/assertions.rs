//! Reading and checking the product's JSON and text.

use serde_json::Value as Json;

/// The diagnostics' codes, in order and without their prefix.
pub fn codes(json: &Json) -> Vec<&str> {
    let diagnostics = json["diagnostics"].as_array().unwrap();
    diagnostics
        .iter()
        .map(|diagnostic| diagnostic["code"].as_str().unwrap())
        .map(|code| code.trim_start_matches("relplan::"))
        .collect()
}

/// A diagnostic's message and its hint.
pub fn wording(diagnostic: &Json) -> String {
    let message = diagnostic["message"].as_str().unwrap();
    let hint = diagnostic["hint"].as_str().unwrap();
    format!("{message} {hint}")
}

/// A plain number, or a quantity's value.
#[track_caller]
pub fn number(json: &Json) -> f64 {
    let Some(number) = json.as_f64().or(json["value"].as_f64()) else {
        panic!("not a number: {json}");
    };
    number
}

/// Asserts a number to within a relative tolerance.
#[track_caller]
pub fn near(json: &Json, expected: f64, tolerance: f64) {
    let error = (number(json) - expected).abs();
    assert!(
        error <= tolerance * expected.abs(),
        "{json} is not {expected}"
    );
}

/// Asserts that each phrase is in the text, however that is spaced or broken into lines.
#[track_caller]
pub fn assert_shows(text: &str, phrases: &[&str]) {
    let squeezed = without_spaces(text);
    for phrase in phrases {
        let is_shown = squeezed.contains(&without_spaces(phrase));
        assert!(is_shown, "`{phrase}` is not in:\n{text}");
    }
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}
