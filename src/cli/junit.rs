//! Verdicts as JUnit XML, with a suite for each plan.

use std::io;

use quick_xml::Writer;
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesDecl, BytesText, Event};
use quick_xml::name::QName;

use crate::present::Verdict;

type Xml = Writer<Vec<u8>>;

/// One line of a JUnit report.
#[derive(Debug, Clone)]
pub struct Case {
    pub plan: String,
    pub name: String,
    /// `None` for invalid input.
    pub verdict: Option<Verdict>,
    pub message: String,
}

impl Case {
    /// The element that marks a case which did not pass.
    fn mark(&self) -> Option<&'static str> {
        match self.verdict {
            Some(Verdict::Pass) => None,
            Some(Verdict::Fail) => Some("failure"),
            Some(Verdict::None) => Some("skipped"),
            // An incomplete test is an error, not a skip, so that CI cannot show it as green.
            Some(Verdict::Incomplete) | None => Some("error"),
        }
    }
}

pub fn report(cases: &[Case]) -> String {
    let mut xml = Writer::new(Vec::new());

    // Writing to memory cannot fail.
    write_report(&mut xml, cases).ok();
    String::from_utf8(xml.into_inner()).unwrap_or_default()
}

fn write_report(xml: &mut Xml, cases: &[Case]) -> io::Result<()> {
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    new_line(xml, 0)?;

    xml.create_element("testsuites")
        .with_attributes(totals("relplan", cases))
        .write_inner_content(|xml| {
            for suite in cases.chunk_by(|a, b| a.plan == b.plan) {
                new_line(xml, 1)?;
                write_suite(xml, suite)?;
            }
            new_line(xml, 0)
        })?;
    new_line(xml, 0)
}

fn write_suite(xml: &mut Xml, cases: &[Case]) -> io::Result<()> {
    let plan = cases.first().map_or("", |case| &case.plan);
    xml.create_element("testsuite")
        .with_attributes(totals(plan, cases))
        .write_inner_content(|xml| {
            for case in cases {
                new_line(xml, 2)?;
                write_case(xml, case)?;
            }
            new_line(xml, 1)
        })?;
    Ok(())
}

fn write_case(xml: &mut Xml, case: &Case) -> io::Result<()> {
    xml.create_element("testcase")
        .with_attribute(attribute("classname", &case.plan))
        .with_attribute(attribute("name", &case.name))
        .write_inner_content(|xml| {
            if let Some(mark) = case.mark() {
                let state = case.verdict.map_or("invalid", |verdict| verdict.name());
                let message = format!("{state}: {}", case.message);

                // GitLab shows the content, and other readers the attribute.
                xml.create_element(mark)
                    .with_attribute(attribute("message", &message))
                    .write_text_content(BytesText::from_escaped(escaped(&message)))?;
            }
            Ok(())
        })?;
    Ok(())
}

/// The writer's own indentation would spread a case over several lines.
fn new_line(xml: &mut Xml, depth: usize) -> io::Result<()> {
    let space = format!("\n{}", "  ".repeat(depth));
    xml.write_event(Event::Text(BytesText::from_escaped(space)))
}

/// The attributes of a suite, or of all suites.
fn totals(name: &str, cases: &[Case]) -> [Attribute<'static>; 5] {
    let count = |mark| {
        let marked = cases.iter().filter(|case| case.mark() == Some(mark));
        marked.count().to_string()
    };

    [
        attribute("name", name),
        attribute("tests", &cases.len().to_string()),
        attribute("failures", &count("failure")),
        attribute("errors", &count("error")),
        attribute("skipped", &count("skipped")),
    ]
}

fn attribute(key: &'static str, text: &str) -> Attribute<'static> {
    Attribute {
        key: QName(key),
        value: escaped(text).into(),
    }
}

/// Markup becomes numeric references. Characters that XML forbids, which the writer would let
/// through, become spaces.
fn escaped(text: &str) -> String {
    let mut value = String::new();
    for c in text.chars() {
        match c {
            '&' | '<' | '>' | '"' | '\'' => value += &format!("&#{};", u32::from(c)),
            c if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => value.push(' '),
            c => value.push(c),
        }
    }
    value
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text_and_an_incomplete_test_is_an_error() {
        let case = Case {
            plan: "a&b".to_owned(),
            name: "t".to_owned(),
            verdict: Some(Verdict::Incomplete),
            message: "<\u{1}".to_owned(),
        };

        let expected = concat!(
            "<?xml version='1.0' encoding='UTF-8'?>\n",
            "<testsuites name='relplan' tests='1' failures='0' errors='1' skipped='0'>\n",
            "  <testsuite name='a&#38;b' tests='1' failures='0' errors='1' skipped='0'>\n",
            "    <testcase classname='a&#38;b' name='t'>",
            "<error message='incomplete: &#60; '>incomplete: &#60; </error></testcase>\n",
            "  </testsuite>\n",
            "</testsuites>\n",
        );
        assert_eq!(report(&[case]), expected.replace('\'', "\""));
    }
}
