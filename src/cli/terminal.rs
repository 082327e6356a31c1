//! Results as text for a terminal or a pipe.

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use crate::pipeline::{LoadedPlan, Outcome, matrix_tables};
use crate::present::{Message, Part, Table, Value, Verdict, Wording};
use crate::syntax::{padded, widths};
use crate::units::Quantity;

/// A longer table is cut here; JSON and the report have all of it.
const ROWS: usize = 40;
const WIDTH: usize = 100;

/// Text without control characters, which could otherwise drive the terminal.
pub fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() || c == '\u{a0}', " ")
}

pub fn bold(text: &str) -> String {
    let style = Style::new().bold();
    format!("{style}{}{style:#}", harmless(text))
}

/// A word in the colour of a verdict.
pub fn coloured(word: &str, verdict: Verdict) -> String {
    let colour = [
        AnsiColor::Cyan,
        AnsiColor::Green,
        AnsiColor::Yellow,
        AnsiColor::Red,
    ][verdict as usize];
    let style = colour.on_default().bold();
    format!("{style}{word}{style:#}")
}

/// A bar on standard error, if that is a terminal and there is more than one step.
pub fn progress(steps: u64) -> indicatif::ProgressBar {
    if steps > 1 {
        indicatif::ProgressBar::new(steps)
    } else {
        indicatif::ProgressBar::hidden()
    }
}

/// Text broken into indented lines.
pub fn wrapped(text: &str, indent: usize) -> String {
    let margin = " ".repeat(indent);
    textwrap::fill(
        text,
        textwrap::Options::new(WIDTH)
            .initial_indent(&margin)
            .subsequent_indent(&margin)
            .word_separator(textwrap::WordSeparator::AsciiSpace),
    ) + "\n"
}

/// Rows in aligned columns. The first is a header if `right` says which columns hold numbers.
pub fn columns(rows: &[Vec<String>], right: Option<&[bool]>, indent: usize) -> String {
    let widths = widths(rows);
    let line = |cells: &[String]| {
        let cell = |(at, (cell, width)): (usize, (&String, &usize))| match right
            .and_then(|right| right.get(at))
        {
            Some(true) => format!("{}{cell}", " ".repeat(width - cell.width())),
            _ => padded(cell, *width),
        };
        format!(
            "{}{}\n",
            " ".repeat(indent),
            cells
                .iter()
                .zip(&widths)
                .enumerate()
                .map(cell)
                .collect::<Vec<_>>()
                .join("  ")
                .trim_end()
        )
    };
    let mut lines: Vec<String> = rows.iter().map(|row| line(row)).collect();
    if right.is_some() && !lines.is_empty() {
        lines.insert(
            1,
            line(
                &widths
                    .iter()
                    .map(|width| "─".repeat(*width))
                    .collect::<Vec<_>>(),
            ),
        );
    }
    lines.concat()
}

/// Writes parts in English.
pub struct Printer<'a> {
    pub limits: &'a [Quantity],
}

impl Printer<'_> {
    pub fn show(&self, value: impl Into<Value>) -> String {
        harmless(&value.into().english(self.limits))
    }

    pub fn sentences<'m>(&self, messages: impl IntoIterator<Item = &'m Message>) -> String {
        messages
            .into_iter()
            .map(|message| wrapped(&self.show(message.clone()), 2))
            .collect()
    }

    fn table(&self, table: &Table) -> String {
        let right: Vec<bool> = (0..table.columns.len())
            .map(|at| table.rows.iter().any(|row| row[at].quantity().is_some()))
            .collect();
        let rows = [&table.columns]
            .into_iter()
            .chain(table.rows.iter().take(ROWS));
        let rows: Vec<Vec<String>> = rows
            .map(|row| row.iter().map(|cell| self.show(cell)).collect())
            .collect();
        let more = if table.rows.len() > ROWS {
            format!("    … and {} more\n", table.rows.len() - ROWS)
        } else {
            String::new()
        };
        format!(
            "\n  {}\n{}{more}",
            self.show(table.caption.clone()),
            columns(&rows, Some(&right), 4)
        )
    }

    /// Tables and text; formulas only if `worked`.
    pub fn parts<'p>(&self, parts: impl IntoIterator<Item = &'p Part>, worked: bool) -> String {
        let part = |part: &Part| match part {
            Part::Text(message) => format!("\n{}", self.sentences([message])),
            Part::Facts(caption, facts) if !facts.is_empty() => {
                let lines = |(label, value): &(Message, Value)| {
                    let items = if let Value::List(items) = value {
                        &items[..]
                    } else {
                        std::slice::from_ref(value)
                    };
                    let labels = [self.show(label.clone())]
                        .into_iter()
                        .chain(std::iter::repeat(String::new()));
                    labels
                        .zip(items)
                        .map(|(label, item)| vec![label, self.show(item)])
                        .collect::<Vec<_>>()
                };
                let rows: Vec<_> = facts.iter().flat_map(lines).collect();
                format!(
                    "\n  {}\n{}",
                    self.show(caption.clone()),
                    columns(&rows, None, 4)
                )
            }
            Part::Table(table) if !table.rows.is_empty() => self.table(table),
            Part::Formula(formula, result) if worked => {
                let voice = Wording::english().voice(self.limits);
                let form = |form: &str| {
                    plain_math(
                        &voice.fill(&format!("formula.{}.{form}", formula.key), |name| {
                            formula.args.get(name).map(|value| self.show(value))
                        }),
                    )
                };
                format!(
                    "\n  {}\n    {}\n    {} = {}\n",
                    harmless(&voice.step(formula)),
                    form("symbols"),
                    form("numbers"),
                    bold(&self.show(result))
                )
            }
            _ => String::new(),
        };
        parts.into_iter().map(part).collect()
    }
}

/// Typst's notation is nearly plain text already.
fn plain_math(source: &str) -> String {
    let words = [
        ("times", "×"),
        ("\\/", "/"),
        ("beta", "β"),
        ("sigma", "σ"),
        ("eta", "η"),
        ("Gamma", "Γ"),
        ("Phi", "Φ"),
        ("chi", "χ"),
        ("Delta", "Δ"),
        ("ell", "ℓ"),
        ("pi", "π"),
        ("sum", "Σ"),
        ("product", "Π"),
        ("integral", "∫"),
        ("dif ", "d"),
        ("quad", " "),
        ("\"", ""),
    ];
    words.iter().fold(source.to_owned(), |text, (word, sign)| {
        text.replace(word, sign)
    })
}

/// Everything that `plan` or `assess` prints for one plan.
pub fn outcome(loaded: &LoadedPlan, outcome: &Outcome) -> String {
    let (plan, plain) = (&loaded.compiled.plan, Printer { limits: &[] });
    let product = plan
        .root
        .node("product")
        .and_then(|product| product.text("name"))
        .map(|name| format!("Product: {}\n", harmless(name)));
    let mut text = format!(
        "{}\n{}",
        bold(plan.about("title").unwrap_or_default()),
        product.unwrap_or_default()
    );
    text.extend(matrix_tables(plan).iter().map(|matrix| plain.table(matrix)));
    for (test, result) in plan.tests.values().zip(outcome.tests.values()) {
        let (printer, planned) = (
            Printer {
                limits: &result.limits(),
            },
            &result.planned,
        );
        let title = test
            .node
            .text("title")
            .map(|title| format!(" \"{}\"", harmless(title)))
            .unwrap_or_default();
        text.push_str(&format!(
            "\n{}{title} ({})\n",
            bold(&format!("test {}", test.id)),
            test.kind.name
        ));
        text.push_str(&printer.sentences(&planned.criteria));
        if outcome.is_assessed {
            text.push_str(if test.node.flag("invented") {
                "  The results are invented.\n"
            } else {
                ""
            });
            text.push_str(
                &printer.sentences(
                    planned
                        .caveats
                        .iter()
                        .filter(|caveat| caveat.key.starts_with("assume.")),
                ),
            );
            text.extend(
                result
                    .data
                    .iter()
                    .map(|data| printer.parts(&data.provenance.understood(&result.layout), false)),
            );
            text.push_str(&printer.parts(&result.assessed.parts, false));
            text.push_str(&format!(
                "\n{}  Verdict: {}\n",
                printer.sentences(&result.assessed.findings),
                coloured(result.verdict.name(), result.verdict)
            ));
        } else {
            text.extend(
                result.criteria.iter().map(|criterion| {
                    format!("  Criterion: {}\n", printer.show(&criterion.required))
                }),
            );
            text.push_str(&printer.parts(planned.conditions.iter().chain(&planned.choices), false));
        }
    }
    let derived = outcome
        .derived
        .iter()
        .filter(|(_, derived)| derived.value != Value::Missing);
    let derived: Vec<_> = derived
        .map(|(id, derived)| {
            vec![
                id.clone(),
                Printer {
                    limits: &derived.limits(),
                }
                .show(&derived.value),
            ]
        })
        .collect();
    text.extend((!derived.is_empty()).then(|| {
        format!(
            "\n{}\n{}",
            bold("Derived values"),
            columns(&derived, None, 2)
        )
    }));
    for deviation in &loaded.deviations {
        text.push_str(&format!(
            "\nDeviation in {}: {}\n",
            plain.show(&deviation["subject"]),
            plain.show(&deviation["reason"])
        ));
    }
    if !outcome.is_assessed {
        return text + &plain.parts(&loaded.compiled.schedule.parts, false) + "\n";
    }
    format!(
        "{text}\n{}\n{}\nVerdict: {}\n\n",
        bold("Summary"),
        summary(loaded, outcome),
        coloured(outcome.verdict.name(), outcome.verdict)
    )
}

fn summary(loaded: &LoadedPlan, outcome: &Outcome) -> String {
    let rows = outcome
        .summary(&loaded.compiled.plan)
        .into_iter()
        .map(|(row, verdict, limits)| {
            row.values()
                .map(|cell| Printer { limits: &limits }.show(cell))
                .chain([verdict.name().to_owned()])
                .collect()
        });
    let header = ["Test", "Required", "Shown", "Verdict"]
        .map(String::from)
        .to_vec();
    columns(
        &[header].into_iter().chain(rows).collect::<Vec<_>>(),
        Some(&[]),
        2,
    )
}
