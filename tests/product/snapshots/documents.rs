//! The text of each document in both languages. It is taken from the Typst source, so needs no PDF.

use super::{assert_snapshot, typst_text};
use crate::support::Sandbox;

fn assert_document(example: &str, plan: &str, document: &str) {
    // Empty files in place of the styles leave only the document's own text in the source.
    let sandbox = Sandbox::example(example);
    sandbox.write("bare/style.typ", "");
    sandbox.write("bare/plot.typ", "");

    for language in ["en", "ko"] {
        let output = format!("{language}.typ");
        sandbox.run(&format!(
            "report {plan} --document {document} --lang {language} --templates bare -o {output}"
        ));

        let text = typst_text::of(&sandbox.text(&output));
        assert_snapshot(
            "documents",
            &format!("{example}-{document}-{language}"),
            &text,
        );
    }
}

#[test]
fn report() {
    assert_document("vacuum-breaker", "breaker.plan", "report");
}

#[test]
fn certificate() {
    assert_document("vacuum-breaker", "breaker.plan", "certificate");
}

#[test]
fn protocol() {
    assert_document("vacuum-breaker", "breaker.plan", "protocol");
}

#[test]
fn standard() {
    assert_document("vacuum-breaker", "breaker.plan", "standard");
}

#[test]
fn report_of_an_accelerated_life_test() {
    assert_document("magnetic-switch", "switch.plan", "report");
}

#[test]
fn report_of_strengths_that_ends_in_a_fail() {
    assert_document("xlpe-cable", "cable.plan", "report");
}

#[test]
fn protocol_of_designed_tests() {
    assert_document("sensor-module", "sensor.plan", "protocol");
}
