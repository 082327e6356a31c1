//! Output for other programs: JUnit XML, GitHub annotations and Markdown. Names stay text in each.

use super::reply::Case;
use crate::diagnostic::Diagnostic;
use crate::present::Verdict;

fn xml(text: &str) -> String {
    let escaped = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(c)),
        c if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => " ".to_owned(),
        c => c.to_string(),
    };
    text.chars().map(escaped).collect()
}

/// An incomplete test is an error, not a skip, so that CI cannot show it as green.
pub fn junit(cases: &[Case]) -> String {
    let element = |case: &Case| match case.verdict {
        Some(Verdict::Pass) => None,
        Some(Verdict::Fail) => Some(("failure", "fail")),
        Some(Verdict::None) => Some(("skipped", "none")),
        Some(Verdict::Incomplete) => Some(("error", "incomplete")),
        None => Some(("error", "invalid")),
    };
    let counts = |cases: &[Case]| {
        let [failures, errors, skipped] = ["failure", "error", "skipped"].map(|name| {
            cases
                .iter()
                .filter_map(element)
                .filter(|found| found.0 == name)
                .count()
        });
        format!(
            "tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\" skipped=\"{skipped}\"",
            cases.len()
        )
    };
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"relplan\" {}>\n",
        counts(cases)
    );
    for suite in cases.chunk_by(|a, b| a.plan == b.plan) {
        text.push_str(&format!(
            "  <testsuite name=\"{}\" {}>\n",
            xml(&suite[0].plan),
            counts(suite)
        ));
        for case in suite {
            let inner = element(case)
                .map(|(name, kind)| format!("<{name} message=\"{kind}: {}\"/>", xml(&case.message)))
                .unwrap_or_default();
            text.push_str(&format!(
                "    <testcase classname=\"{}\" name=\"{}\">{inner}</testcase>\n",
                xml(&case.plan),
                xml(&case.name)
            ));
        }
        text.push_str("  </testsuite>\n");
    }
    text + "</testsuites>\n"
}

/// A workflow command that marks the diagnostic's line in a pull request.
pub fn annotation(diagnostic: &Diagnostic) -> String {
    let data = |text: &str| {
        text.replace('%', "%25")
            .replace('\r', "%0D")
            .replace('\n', "%0A")
    };
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    let place = diagnostic.span.iter().map(|span| {
        format!(
            "file={},line={},col={},",
            property(&span.source.path),
            span.line(),
            span.column()
        )
    });
    let (title, message) = (
        property(&format!("relplan::{}", diagnostic.code.name())),
        data(&format!("{}\n{}", diagnostic.message, diagnostic.hint)),
    );
    format!(
        "::{} {}title={title}::{message}\n",
        diagnostic.severity(),
        place.collect::<String>()
    )
}

/// Text for a Markdown table's cell. A code span also keeps mentions, links and issue numbers inert.
pub fn code(text: &str) -> String {
    let text: String = text
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = (
        "`".repeat(longest + 1),
        if longest > 0 || text.ends_with('\\') {
            " "
        } else {
            ""
        },
    );
    if text.trim().is_empty() {
        String::new()
    } else {
        format!(
            "{fence}{pad}{}{pad}{fence}",
            text.replace("\\|", "\\ |").replace('|', "\\|")
        )
    }
}

/// A sentence of ours, in which only a few words are the user's.
pub fn prose(text: &str) -> String {
    let escaped = |c: char| match c {
        '@' | '#' => format!("{c}\u{200b}"),
        '<' | '>' | '&' => format!("&#{};", u32::from(c)),
        '`' => String::new(),
        c if "\\*_[]|~$!:".contains(c) => format!("\\{c}"),
        c if c.is_control() => " ".to_owned(),
        c => c.to_string(),
    };
    text.chars().map(escaped).collect()
}
