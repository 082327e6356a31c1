//! `init --from`: a plan for results that already exist.

mod compose;
mod outline;

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use self::compose::Draft;
use self::outline::{Gaps, Spelling};
use super::disk::{self, file_name, shown};
use super::printer::Printer;
use super::reply::Reply;
use super::terminal::harmless;
use super::write::{self, NewFile};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::pipeline::LoadedPlan;
use crate::present::{Value, record};
use crate::results::survey::survey;
use crate::results::{self, Evidence, Layout, Request, Shape};
use crate::source::{Bytes, Inputs};
use crate::{limits, syntax};

/// The shape of each kind's file. Of two kinds with one shape, the first is the likelier.
const SHAPES: [(&str, Shape); 6] = [
    ("life", Shape::Lives),
    ("demonstration", Shape::Runs),
    ("endurance", Shape::Runs),
    ("strength", Shape::Strengths),
    ("measurement", Shape::Readings),
    ("degradation", Shape::Paths),
];

/// What a plan reads in its file.
struct Reading {
    layout: Layout,
    evidence: Evidence,
}

pub fn run(plan: &Path, file: &Path, kind: Option<&str>, language: &str) -> Reply {
    let bytes = match disk::read(file, limits::FILE_BYTES) {
        Ok(bytes) => bytes,
        Err(error) => return disk::read_error(file, &error, limits::FILE_BYTES).into(),
    };

    let mut out = Diagnostics::default();
    let given = SHAPES.iter().find(|(name, _)| Some(*name) == kind);
    let Some(survey) = survey(
        &shown(file),
        &bytes,
        given.map(|(_, shape)| *shape),
        &mut out,
    ) else {
        return Reply::default().with(out, &str::to_owned);
    };
    let likely = SHAPES.iter().find(|(_, shape)| *shape == survey.shape);

    let results = match path_from(plan, file) {
        Ok(results) => results,
        Err(error) => {
            let message = format!(
                "cannot name `{}` in `{}`: {error}",
                shown(file),
                shown(plan)
            );
            let hint = "put the plan beside the results, and give both plain names";
            return Reply::refusal(Code::File, message, hint);
        }
    };
    let draft = Draft {
        survey: &survey,
        kind: given.or(likely).map_or("life", |(name, _)| name),
        is_kind_guessed: given.is_none(),
        results: &results,
        language,
        spelling: if syntax::is_toml(&shown(plan)) {
            Spelling::Toml
        } else {
            Spelling::Plan
        },
    };

    if let Err(error) = write::create(&[NewFile::new(plan, draft.text(Gaps::Open))]) {
        return error.into();
    }
    tried(&draft, plan, file, &bytes)
}

/// Says what the written plan reads, or why it cannot yet. It gives no verdict.
fn tried(draft: &Draft, plan: &Path, file: &Path, bytes: &[u8]) -> Reply {
    let mut found = Diagnostics::default();
    let bridged = load(plan, draft.text(Gaps::Bridged), &mut found);
    let reading = bridged.and_then(|loaded| read(&loaded, file, bytes, &mut found));
    let is_valid = load(plan, draft.text(Gaps::Open), &mut Diagnostics::default()).is_some();

    let name = harmless(&shown(plan));
    let mut text = format!("wrote {name}, with a test of the kind `{}`\n", draft.kind);
    if let Some(Reading { layout, evidence }) = &reading {
        text += &Printer::PLAIN.parts(&evidence.provenance.understood(layout));
    }
    text += match &reading {
        None => "\nThe plan cannot read the file yet. Settle the warnings in the plan.\n",
        Some(_) if !is_valid => "\nThe plan is refused until its open lines are filled in.\n",
        Some(_) => "\nNothing is judged until the plan has a target or a limit.\n",
    };
    text += &format!("Next: check each guess in {name}, then relplan assess {name}\n");

    let record = reading.map(|read| read.evidence.provenance.record(&read.layout));
    let mut reply = Reply {
        json: record!(
            outputs = Value::list([shown(plan)]),
            kind = draft.kind,
            valid = is_valid,
            reading = record
        ),
        ..Reply::text(text)
    };

    // The plan was written, so what is still open is no failure of this command.
    for diagnostic in found.all {
        reply = reply.and(Diagnostic {
            is_error: false,
            ..diagnostic
        });
    }
    reply
}

fn load(plan: &Path, text: String, out: &mut Diagnostics) -> Option<LoadedPlan> {
    let name = file_name(plan);
    let files = BTreeMap::from([(name.clone(), Bytes::new(text.into()))]);

    // A warning could be about a value that only bridges a gap.
    let mut found = Diagnostics::default();
    let loaded = LoadedPlan::load(&name, &mut Inputs::new(&files), &mut found);
    for error in found.all.into_iter().filter(|found| found.is_error) {
        out.push(error);
    }
    loaded
}

fn read(loaded: &LoadedPlan, file: &Path, bytes: &[u8], out: &mut Diagnostics) -> Option<Reading> {
    let (test, procedure) = loaded.compiled.tests().next()?;
    let layout = procedure.layout();
    let request = Request {
        layout: &layout,
        test: &test.node,
        units: loaded.compiled.plan.units,
    };

    let evidence = results::read(&shown(file), bytes, request, out)?;
    Some(Reading { layout, evidence })
}

/// The path of `file` from the folder of `plan`, which is created if need be.
fn path_from(plan: &Path, file: &Path) -> io::Result<String> {
    // `..` leads to the parent of the real folder, so links in both folders are resolved.
    let folder = |path: &Path| Path::new(".").join(path.parent().unwrap_or(Path::new("")));
    fs::create_dir_all(folder(plan))?;
    let start = fs::canonicalize(folder(plan))?;
    let end = fs::canonicalize(folder(file))?;

    let Some(shared) = start.ancestors().find(|above| end.starts_with(above)) else {
        return Err(io::Error::other("they lie on different drives"));
    };
    let depth = shared.components().count();
    let up = start.components().skip(depth).map(|_| Component::ParentDir);
    let mut path: PathBuf = up.chain(end.components().skip(depth)).collect();
    path.extend(file.file_name());

    // A plan takes a backslash for a separator.
    let text = shown(&path);
    if path.to_str().is_none() || text.contains(|c: char| c.is_control() || c == '\\') {
        return Err(io::Error::other("a plan cannot hold its name"));
    }
    Ok(text)
}
