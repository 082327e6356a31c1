//! The command line: the only part that touches the disk, the clock, the environment or other programs.

mod args;
mod compare;
mod disk;
mod documents;
mod edit;
mod explain;
mod git;
mod history;
mod judge;
mod markup;
mod messages;
mod press;
mod reply;
mod scaffold;
mod simulate;
mod terminal;
mod write;

use std::process::ExitCode;

use args::{Cli, Command, Format};
use clap::Parser;
use reply::Reply;

use crate::diagnostic::Code;

/// Readers of damaged workbooks and PDFs may panic. That is caught and reported as bad input, so it prints nothing.
pub(crate) fn hush_reader_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| {
            ["calamine", "lopdf", "cfb-"]
                .iter()
                .any(|reader| place.file().contains(reader))
        }) {
            usual(panic);
        }
    }));
}

/// Runs the `relplan` command. It is public only for the binary, and is no part of the supported API.
pub fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return misused(&error),
    };
    hush_reader_panics();
    let fits = match cli.format {
        Format::Markdown => matches!(cli.command, Command::Diff(_)),
        Format::Junit => matches!(
            cli.command,
            Command::Check(_) | Command::Assess { .. } | Command::Report(_)
        ),
        _ => true,
    };
    if !fits {
        return Reply::refusal(
            Code::Usage,
            "this command has no such format",
            "use `--format text` or `--format json`",
        )
        .emit(Format::Text);
    }
    run(cli.command, cli.format).emit(cli.format)
}

fn run(command: Command, format: Format) -> Reply {
    match command {
        Command::Check(plans) => judge::check(&plans.paths),
        Command::Plan(plans) => judge::evaluate(&plans.paths, None, format),
        Command::Assess { plans, results } => judge::evaluate(&plans.paths, Some(&results), format),
        Command::Report(report) => documents::report(&report, format),
        Command::Diff(diff) => compare::diff(&diff, format),
        Command::DiffDriver { arguments } => compare::driver(&arguments),
        Command::Verify { pdf, press } => documents::verify(&pdf, &press),
        Command::Simulate(simulation) => simulate::run(&simulation),
        Command::Fmt { plans, check } => edit::format(&plans.paths, check),
        Command::Convert { plan, output } => edit::convert(&plan, output.as_deref()),
        Command::Init { plan, kind, lang } => scaffold::init(&plan, &kind, &lang),
        Command::Sheets { plan, output } => scaffold::sheets(&plan, output.as_deref()),
        Command::Templates { folder } => scaffold::templates(&folder),
        Command::Fonts { folder } => scaffold::fonts(&folder),
        Command::Explain { subject, test } => explain::explain(subject.as_deref(), test.as_deref()),
        Command::Schema => explain::schema(),
        Command::Completions { shell } => explain::completions(shell),
        Command::Man => explain::manual(),
    }
}

/// A script that asked for JSON gets JSON, even for a wrong command line.
fn misused(error: &clap::Error) -> ExitCode {
    let words: Vec<_> = std::env::args_os().collect();
    let json = words.iter().any(|word| word == "--format=json")
        || words
            .windows(2)
            .any(|pair| pair[0] == "--format" && pair[1] == "json");
    if json && error.use_stderr() {
        let message = error.render().to_string();
        let first = message
            .split("\n\n")
            .next()
            .unwrap_or_default()
            .trim_start_matches("error: ");
        return Reply::refusal(Code::Usage, first, "see `relplan --help`").emit(Format::Json);
    }
    // A closed pipe is the reader's choice.
    error.print().ok();
    ExitCode::from(if error.use_stderr() { 2 } else { 0 })
}
