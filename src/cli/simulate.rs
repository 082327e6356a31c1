//! `simulate`.

use super::args::Simulate;
use super::disk::Disk;
use super::reply::Reply;
use super::terminal::{Printer, bold, columns, progress};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, suggest};
use crate::limits;
use crate::model::{Scope, Test};
use crate::pipeline::{LoadedPlan, Simulation, simulate};
use crate::present::{Record, Value, record};
use crate::source::{Inputs, Source};
use crate::syntax::parse_value;

pub fn run(options: &Simulate) -> Reply {
    let (disk, mut out) = (Disk::around(&options.plan), Diagnostics::default());
    let reply = attempt(options, &disk, &mut out).unwrap_or_default();
    reply.with(out, &|file| {
        if file == "--life" {
            file.to_owned()
        } else {
            disk.locate(file)
        }
    })
}

fn attempt(options: &Simulate, disk: &Disk, out: &mut Diagnostics) -> Option<Reply> {
    let loaded = LoadedPlan::load(&disk.entry, &mut Inputs::new(disk), out)?;
    let plan = &loaded.compiled.plan;
    let life = match &options.life {
        Some(text) => Some(Scope::new(None, plan.units).positive(
            &parse_value(
                text,
                &Source::new("--life", text.clone()).span(0..text.len()),
                out,
            )?,
            out,
        )?),
        None => None,
    };
    let guessed = |test: &Test| {
        test.node.has("planning")
            || test.node.has("producer")
            || (life.is_some() && test.kind.name == "demonstration")
    };
    let chosen: Vec<_> = loaded
        .compiled
        .tests()
        .filter(|(test, _)| {
            options
                .test
                .as_ref()
                .map_or_else(|| guessed(test), |id| *id == test.id)
        })
        .collect();
    if chosen.is_empty() {
        out.push(match &options.test {
            Some(id) => Diagnostic::unplaced(
                Code::UnknownName,
                format!("there is no test `{id}`"),
                suggest(id, plan.tests.keys().map(String::as_str)),
            ),
            None => Diagnostic::error(
                Code::MissingKey,
                &plan.root.span,
                "no test has guesses to simulate from",
                "add a `planning` block, or pass `--life` for a demonstration",
            ),
        });
        return None;
    }
    let (mut text, mut tests) = (String::new(), Record::new());
    for (test, procedure) in chosen {
        if procedure
            .slot()
            .samples
            .is_some_and(|samples| samples > limits::SIMULATED_SAMPLES)
        {
            return out.error(
                Code::Limit,
                test.node.at("samples"),
                format!(
                    "a simulated test has at most {} samples",
                    limits::SIMULATED_SAMPLES
                ),
                "`relplan plan` is accurate at this size",
            );
        }
        let errors = out.errors();
        let Some(simulator) = procedure
            .simulator(life.as_ref(), out)
            .filter(|_| out.errors() == errors)
        else {
            let hint = "choose a demonstration, life or strength test";
            return (out.errors() == errors).then(|| {
                out.error(
                    Code::Usage,
                    &test.node.span,
                    "this kind of test cannot be simulated",
                    hint,
                )
            })?;
        };
        let bar = progress(options.trials);
        let result = simulate(
            &simulator,
            Simulation {
                trials: options.trials,
                seed: options.seed,
            },
            &|| bar.inc(1),
        );
        bar.finish_and_clear();
        text.push_str(&format!(
            "{}, {} trials\n{}\n",
            bold(&format!("test {}", test.id)),
            options.trials,
            table(&result)
        ));
        tests.insert(test.id.clone(), result.into());
    }
    Some(Reply {
        json: record!(tests = tests),
        ..Reply::text(text)
    })
}

fn table(result: &Record) -> String {
    let row =
        |label: &str, share: &Value| vec![label.to_owned(), Printer { limits: &[] }.show(share)];
    let own = [
        ("Pass", "pass"),
        ("Fail", "fail"),
        ("No estimate, or incomplete", "no_estimate"),
        ("Standard error of the pass rate", "standard_error"),
    ];
    let mut rows: Vec<_> = own
        .iter()
        .map(|(label, name)| row(label, &result[*name]))
        .collect();
    if let Value::Record(methods) = &result["pass_by_method"] {
        rows.extend(
            methods
                .iter()
                .map(|(method, share)| row(&format!("Would pass with `bounds = {method}`"), share)),
        );
    }
    columns(&rows, None, 2)
}
