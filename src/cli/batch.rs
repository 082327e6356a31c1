//! Running a command on one plan or on many, and gathering the replies.

use std::path::Path;

use rayon::prelude::*;

use super::args::ResultsOptions;
use super::disk::{Disk, shown};
use super::find::{Found, is_single};
use super::junit::Case;
use super::reply::{Exit, Reply};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, suggest};
use crate::model::Plan;
use crate::pipeline::LoadedPlan;
use crate::present::{Record, Value, record};
use crate::source::Inputs;

/// Runs `work` on the files around a plan, and adds what it reports to its reply.
pub fn on_plan(
    plan: &Path,
    work: impl FnOnce(&mut Disk, &mut Diagnostics) -> Option<Reply>,
) -> Reply {
    let mut disk = Disk::around(plan);
    let mut out = Diagnostics::default();
    let reply = work(&mut disk, &mut out).unwrap_or_default();
    reply.with(out, &|file| disk.locate(file))
}

/// Runs `work` on each plan, on all cores. It gives `None` for a plan that it passes over.
pub fn each_plan(found: &[Found], work: impl Fn(&Found) -> Option<Reply> + Sync) -> Reply {
    // One plan needs no pool of threads to be started.
    let replies = if found.len() == 1 {
        found.iter().map(&work).collect()
    } else {
        found.par_iter().map(&work).collect()
    };
    gather(found, replies)
}

/// Joins the replies, one for each plan in order. A single plan keeps its own JSON.
pub fn gather(found: &[Found], replies: Vec<Option<Reply>>) -> Reply {
    let mut all = Reply::default();
    let mut plans = Record::new();
    for (plan, reply) in found.iter().zip(replies) {
        let Some(mut reply) = reply else { continue };
        let name = shown(&plan.path);
        if reply.exit == Exit::Invalid {
            mark_invalid(&mut reply, &name);
        }
        if is_single(found) {
            return reply;
        }

        all.text.push_str(&reply.text);
        all.cases.extend(reply.cases);
        all.diagnostics.extend(reply.diagnostics);
        all.exit = all.exit.max(reply.exit);
        all.verdict = all.verdict.max(reply.verdict);
        plans.insert(name, reply.json.into());
    }

    let verdict = (all.exit != Exit::Invalid).then(|| all.verdict.name());
    all.json = record!(verdict = verdict, plans = plans);
    all
}

/// Invalid input has no verdict, and must show in JUnit even where no test was reached.
fn mark_invalid(reply: &mut Reply, plan: &str) {
    reply.json.insert("verdict".to_owned(), Value::Missing);

    let errors = reply.diagnostics.iter().filter(|found| found.is_error);
    let messages: Vec<_> = errors.map(|error| error.message.as_str()).collect();
    reply.cases.push(Case {
        plan: plan.to_owned(),
        name: "input".to_owned(),
        verdict: None,
        message: messages.join("; "),
    });
}

/// Whether a plan is a standard that a folder's search came across. It has no results to judge.
pub fn is_unnamed_standard(plan: &Found) -> bool {
    if plan.below.is_none() {
        return false;
    }

    let disk = Disk::around(&plan.path);
    let mut ignored = Diagnostics::default();
    let loaded = LoadedPlan::load(&disk.entry, &mut Inputs::new(&disk), &mut ignored);
    loaded.is_some_and(|loaded| loaded.compiled.plan.is_standard())
}

/// Refuses `--results` with several plans.
pub fn check_overrides(found: &[Found], results: &ResultsOptions) -> Result<(), Box<Diagnostic>> {
    if found.len() > 1 && !results.results.is_empty() {
        let message = "`--results` goes with one plan";
        let hint = "name one plan, or put the paths in the plans";
        return Err(Diagnostic::unplaced(Code::Usage, message, hint).into());
    }
    Ok(())
}

/// The error for a test that the command line names and the plan does not have.
pub fn unknown_test(id: &str, plan: &Plan) -> Diagnostic {
    let hint = suggest(id, plan.tests.keys().map(String::as_str));
    Diagnostic::unplaced(Code::UnknownName, format!("there is no test `{id}`"), hint)
}
