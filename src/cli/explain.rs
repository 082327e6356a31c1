//! The commands that describe: `explain`, `schema`, `completions` and `man`.

use std::path::Path;

use clap::CommandFactory;

use super::args::Cli;
use super::disk::Disk;
use super::reply::Reply;
use super::terminal::{Printer, bold, columns, wrapped};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, suggest};
use crate::pipeline::{LoadedPlan, Outcome, Overrides};
use crate::present::{Part, Record, Value, record};
use crate::source::Inputs;

pub fn explain(subject: Option<&str>, test: Option<&str>) -> Reply {
    let Some(subject) = subject else {
        let first = |code: &Code| {
            vec![
                code.name().to_owned(),
                code.explanation()
                    .split_inclusive(['.', ':'])
                    .next()
                    .unwrap_or_default()
                    .replace(':', "."),
            ]
        };
        let json: Record = Code::ALL
            .iter()
            .map(|code| (code.name().to_owned(), code.explanation().into()))
            .collect();
        return Reply {
            json: record!(codes = json),
            ..Reply::text(columns(
                &Code::ALL.iter().map(first).collect::<Vec<_>>(),
                None,
                0,
            ))
        };
    };
    let name = subject.trim_start_matches("relplan::");
    match Code::ALL
        .iter()
        .find(|code| code.name() == name && test.is_none())
    {
        Some(code) => {
            let text = format!(
                "{}\n\n{}",
                bold(&format!("relplan::{name}")),
                wrapped(code.explanation(), 0)
            );
            Reply {
                json: record!(
                    code = format!("relplan::{name}"),
                    explanation = code.explanation()
                ),
                ..Reply::text(text)
            }
        }
        None if test.is_some() || subject.contains(['.', '/']) => derive(Path::new(subject), test),
        None => Reply::refusal(
            Code::Usage,
            format!("there is no code `{name}`"),
            suggest(name, Code::ALL.iter().map(|code| code.name())),
        ),
    }
}

/// A test's numbers step by step, with its results if they can be read.
fn derive(plan: &Path, only: Option<&str>) -> Reply {
    let (disk, mut out) = (Disk::around(plan), Diagnostics::default());
    let mut attempt = || {
        let mut inputs = Inputs::new(&disk);
        let loaded = LoadedPlan::load(&disk.entry, &mut inputs, &mut out)?;
        let tests = &loaded.compiled.plan.tests;
        if let Some(id) = only.filter(|id| !tests.contains_key(*id)) {
            out.push(Diagnostic::unplaced(
                Code::UnknownName,
                format!("there is no test `{id}`"),
                suggest(id, tests.keys().map(String::as_str)),
            ));
            return None;
        }
        let outcome = Outcome::assess(
            &loaded,
            &Overrides::new(),
            &mut inputs,
            &mut Diagnostics::default(),
        )
        .or_else(|| Outcome::plan(&loaded, &mut out))?;
        let (mut text, mut json) = (String::new(), Record::new());
        for (test, result) in tests
            .values()
            .zip(outcome.tests.values())
            .filter(|(test, _)| only.is_none_or(|id| id == test.id))
        {
            let (printer, planned) = (
                Printer {
                    limits: &result.limits(),
                },
                &result.planned,
            );
            text.push_str(&format!(
                "{}\n{}",
                bold(&format!("test {}", test.id)),
                printer.sentences(planned.criteria.iter().chain(&planned.assumptions))
            ));
            let parts = || {
                planned
                    .derivation
                    .iter()
                    .chain(&planned.conditions)
                    .chain(&result.assessed.parts)
            };
            text.push_str(&format!(
                "{}\n{}\n",
                printer.parts(parts(), true),
                printer.sentences(&result.assessed.findings)
            ));
            let step = |part: &Part| {
                if let Part::Formula(formula, value) = part {
                    Some(record!(
                        step = &formula.key,
                        inputs = formula.args.clone(),
                        result = value
                    ))
                } else {
                    None
                }
            };
            json.insert(
                test.id.clone(),
                record!(steps = Value::list(parts().filter_map(step))).into(),
            );
        }
        Some(Reply {
            json: record!(tests = json),
            ..Reply::text(text)
        })
    };
    let reply = attempt().unwrap_or_default();
    reply.with(out, &|file| disk.locate(file))
}

fn verbatim(bytes: &[u8]) -> Reply {
    Reply {
        verbatim: true,
        ..Reply::text(String::from_utf8_lossy(bytes))
    }
}

pub fn schema() -> Reply {
    verbatim(
        format!(
            "{:#}\n",
            crate::model::json_schema(&crate::kinds::schemas())
        )
        .as_bytes(),
    )
}

pub fn completions(shell: clap_complete::Shell) -> Reply {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "relplan", &mut script);
    verbatim(&script)
}

/// One page, with a section for each command.
pub fn manual() -> Reply {
    let (mut command, mut page) = (Cli::command().disable_help_subcommand(true), Vec::new());
    command.build();
    clap_mangen::Man::new(command.clone())
        .render(&mut page)
        .ok();
    for sub in command.get_subcommands() {
        let (man, mut section) = (clap_mangen::Man::new(sub.clone()), Vec::new());
        man.render_synopsis_section(&mut section)
            .and_then(|()| man.render_description_section(&mut section))
            .and_then(|()| man.render_options_section(&mut section))
            .ok();
        page.extend(
            format!(
                ".SH \"RELPLAN {}\"\n{}",
                sub.get_name().to_uppercase(),
                String::from_utf8_lossy(&section).replace(".SH ", ".SS ")
            )
            .bytes(),
        );
    }
    verbatim(&page)
}
