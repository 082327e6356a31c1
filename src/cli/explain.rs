//! The commands that describe: `explain`, `schema`, `completions` and `man`.

use std::io;
use std::path::Path;

use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use super::args::Cli;
use super::batch::{on_plan, unknown_test};
use super::printer::Printer;
use super::reply::Reply;
use super::terminal::{bold, columns, wrapped};
use crate::diagnostic::{Code, Diagnostics, suggest};
use crate::kinds::schemas;
use crate::model::json_schema;
use crate::pipeline::{LoadedPlan, Outcome, Overrides, TestOutcome};
use crate::present::{Part, Record, Value, record};
use crate::source::Inputs;

pub fn explain(subject: Option<&str>, test: Option<&str>) -> Reply {
    let Some(subject) = subject else {
        return list_codes();
    };

    // No code has a dot or a slash in it.
    if test.is_some() || subject.contains(['.', '/']) {
        return explain_plan(Path::new(subject), test);
    }
    explain_code(subject.trim_start_matches("relplan::"))
}

fn list_codes() -> Reply {
    let mut rows = Vec::new();
    let mut codes = Record::new();
    for code in Code::ALL.iter() {
        let explanation = code.explanation();
        let first_clause = explanation.split_inclusive(['.', ':']).next();
        let sentence = first_clause.unwrap_or_default().replace(':', ".");
        rows.push(vec![code.name().to_owned(), sentence]);
        codes.insert(code.name().to_owned(), explanation.into());
    }

    Reply {
        json: record!(codes = codes),
        ..Reply::text(columns(&rows, 0))
    }
}

fn explain_code(name: &str) -> Reply {
    let Some(code) = Code::ALL.iter().find(|code| code.name() == name) else {
        let hint = suggest(name, Code::ALL.iter().map(|code| code.name()));
        return Reply::refusal(Code::Usage, format!("there is no code `{name}`"), hint);
    };

    let full_name = format!("relplan::{name}");
    let text = format!("{}\n\n{}", bold(&full_name), wrapped(code.explanation(), 0));
    Reply {
        json: record!(code = full_name, explanation = code.explanation()),
        ..Reply::text(text)
    }
}

/// The numbers of each test, or of only one, step by step.
fn explain_plan(file: &Path, only: Option<&str>) -> Reply {
    on_plan(file, |disk, out| {
        let mut inputs = Inputs::new(disk);
        let loaded = LoadedPlan::load(&disk.entry, &mut inputs, out)?;
        let plan = &loaded.compiled.plan;
        if let Some(id) = only
            && !plan.tests.contains_key(id)
        {
            out.push(unknown_test(id, plan));
            return None;
        }

        // Results that cannot be read are no error here, since the planning can still be explained.
        let mut ignored = Diagnostics::default();
        let outcome = Outcome::assess(&loaded, &Overrides::new(), &mut inputs, &mut ignored)
            .or_else(|| Outcome::plan(&loaded, out))?;

        let mut text = String::new();
        let mut tests = Record::new();
        for (id, result) in &outcome.tests {
            if only.is_none_or(|only| only == id) {
                text += &worked_text(id, result);
                tests.insert(id.clone(), worked_steps(result).into());
            }
        }
        Some(Reply {
            json: record!(tests = tests),
            ..Reply::text(text)
        })
    })
}

fn worked_parts(result: &TestOutcome) -> impl Iterator<Item = &Part> {
    let planned = &result.planned;
    let planning = planned.derivation.iter().chain(&planned.conditions);
    planning.chain(&result.assessed.parts)
}

fn worked_text(id: &str, result: &TestOutcome) -> String {
    let limits = result.limits();
    let printer = Printer { limits: &limits };
    let planned = &result.planned;

    let heading = bold(&format!("test {id}"));
    let premises = printer.sentences(planned.criteria.iter().chain(&planned.assumptions));
    let steps: String = worked_parts(result)
        .map(|part| printer.part(part))
        .collect();
    let findings = printer.sentences(&result.assessed.findings);
    format!("{heading}\n{premises}{steps}\n{findings}\n")
}

fn worked_steps(result: &TestOutcome) -> Record {
    let mut steps = Vec::new();
    for part in worked_parts(result) {
        if let Part::Formula(formula, value) = part {
            steps.push(record!(
                step = &formula.key,
                inputs = formula.args.clone(),
                result = value
            ));
        }
    }
    record!(steps = Value::list(steps))
}

pub fn schema() -> Reply {
    verbatim(format!("{:#}\n", json_schema(&schemas())))
}

pub fn completions(shell: Shell) -> Reply {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "relplan", &mut script);
    verbatim(String::from_utf8_lossy(&script))
}

/// One page, with a section for each command.
pub fn manual() -> Reply {
    // Writing to memory cannot fail.
    verbatim(manual_page().unwrap_or_default())
}

fn manual_page() -> io::Result<String> {
    let mut program = Cli::command().disable_help_subcommand(true);
    program.build();

    let mut head = Vec::new();
    Man::new(program.clone()).render(&mut head)?;

    let mut page = String::from_utf8_lossy(&head).into_owned();
    for command in program.get_subcommands() {
        page += &manual_section(command)?;
    }
    Ok(page)
}

fn manual_section(command: &Command) -> io::Result<String> {
    let man = Man::new(command.clone());
    let mut own_page = Vec::new();
    man.render_synopsis_section(&mut own_page)?;
    man.render_description_section(&mut own_page)?;
    man.render_options_section(&mut own_page)?;

    // The sections of the command's own page become subsections.
    let body = String::from_utf8_lossy(&own_page).replace(".SH ", ".SS ");
    let name = command.get_name().to_uppercase();
    Ok(format!(".SH \"RELPLAN {name}\"\n{body}"))
}

fn verbatim(text: impl Into<String>) -> Reply {
    Reply {
        verbatim: true,
        ..Reply::text(text)
    }
}
