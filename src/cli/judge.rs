//! `check`, `plan` and `assess`.

use std::path::PathBuf;

use rayon::prelude::*;

use super::args::{Format, Results};
use super::disk::{self, Disk, Found, shown};
use super::reply::{Case, Reply};
use super::terminal;
use crate::diagnostic::{Code, Diagnostics};
use crate::pipeline::{LoadedPlan, Outcome};
use crate::present::{Verdict, record};
use crate::source::Inputs;

/// Runs `work` on each plan, on all cores, and gathers the replies in order.
pub fn each_plan(found: &[Found], work: impl Fn(&Found) -> Option<Reply> + Sync) -> Reply {
    let named = |plan: &Found| Some((shown(&plan.path), work(plan)?));
    // One plan needs no pool of threads to be started.
    let replies = if found.len() == 1 {
        found.iter().filter_map(named).collect()
    } else {
        found.par_iter().filter_map(named).collect()
    };
    Reply::gather(replies, matches!(found, [Found { below: None, .. }]))
}

/// Whether a plan is a standard that a folder's search came across, and that has no results to judge.
pub fn is_bystander(plan: &Found) -> bool {
    let disk = Disk::around(&plan.path);
    let standard = || {
        LoadedPlan::load(
            &disk.entry,
            &mut Inputs::new(&disk),
            &mut Diagnostics::default(),
        )
        .is_some_and(|loaded| loaded.compiled.plan.is_standard())
    };
    plan.below.is_some() && standard()
}

pub fn check(paths: &[PathBuf]) -> Reply {
    let one = |plan: &Found| {
        let (disk, mut out, name) = (
            Disk::around(&plan.path),
            Diagnostics::default(),
            shown(&plan.path),
        );
        let loaded = LoadedPlan::load(&disk.entry, &mut Inputs::new(&disk), &mut out);
        let valid = loaded
            .and_then(|loaded| Outcome::plan(&loaded, &mut out))
            .is_some();
        let count = |count: usize, word: &str| {
            format!("{count} {word}{}", if count == 1 { "" } else { "s" })
        };
        let state = match (out.errors(), out.all.len()) {
            (0, 0) => "ok".to_owned(),
            (0, warnings) => format!("ok, {}", count(warnings, "warning")),
            (errors, _) => count(errors, "error"),
        };
        let cases = valid.then(|| Case {
            plan: name.clone(),
            name: "check".to_owned(),
            verdict: Some(Verdict::Pass),
            message: String::new(),
        });
        let reply = Reply {
            json: record!(verdict = "none", valid = valid),
            cases: cases.into_iter().collect(),
            ..Reply::text(format!("{}: {state}\n", terminal::harmless(&name)))
        };
        Some(reply.with(out, &|file| disk.locate(file)))
    };
    disk::find(paths).map_or_else(Reply::from, |found| each_plan(&found, one))
}

/// `plan` without `results`, `assess` with them.
pub fn evaluate(paths: &[PathBuf], results: Option<&Results>, format: Format) -> Reply {
    let one = |plan: &Found| {
        if results.is_some() && is_bystander(plan) {
            return None;
        }
        let (mut disk, mut out) = (Disk::around(&plan.path), Diagnostics::default());
        let overrides = results.map(|results| disk.overrides(results));
        let mut inputs = Inputs::new(&disk);
        let reply = LoadedPlan::load(&disk.entry, &mut inputs, &mut out).and_then(|loaded| {
            let outcome = match &overrides {
                Some(overrides) => Outcome::assess(&loaded, overrides, &mut inputs, &mut out),
                None => Outcome::plan(&loaded, &mut out),
            }?;
            let text = if matches!(format, Format::Json | Format::Junit) {
                String::new()
            } else {
                terminal::outcome(&loaded, &outcome)
            };
            Some(Reply {
                text,
                ..concluded(plan, &loaded, &outcome)
            })
        });
        Some(
            reply
                .unwrap_or_default()
                .with(out, &|file| disk.locate(file)),
        )
    };
    match disk::find(paths) {
        Ok(found) => overrides_fit(&found, results).unwrap_or_else(|| each_plan(&found, one)),
        Err(error) => error.into(),
    }
}

/// The refusal of `--results` with several plans.
pub fn overrides_fit(found: &[Found], results: Option<&Results>) -> Option<Reply> {
    let refused = found.len() > 1 && results.is_some_and(|results| !results.results.is_empty());
    refused.then(|| {
        Reply::refusal(
            Code::Usage,
            "`--results` goes with one plan",
            "name one plan, or put the paths in the plans",
        )
    })
}

/// An outcome's JSON, JUnit cases and exit status.
pub fn concluded(plan: &Found, loaded: &LoadedPlan, outcome: &Outcome) -> Reply {
    let case = |id: &String, verdict, messages: Vec<String>| Case {
        plan: shown(&plan.path),
        name: id.clone(),
        verdict: Some(verdict),
        message: messages.join(" "),
    };
    let unmet = |criteria: &[crate::pipeline::Criterion]| {
        criteria
            .iter()
            .filter(|c| c.verdict != Verdict::Pass)
            .map(|c| format!("{}: {}.", c.text, c.verdict.name()))
            .collect::<Vec<_>>()
    };
    let tests = outcome.tests.iter().map(|(id, test)| {
        let findings =
            test.assessed.findings.iter().map(|finding| {
                crate::present::Value::from(finding.clone()).english(&test.limits())
            });
        case(
            id,
            test.verdict,
            findings.chain(unmet(&test.criteria)).collect(),
        )
    });
    let derived = outcome
        .derived
        .iter()
        .filter(|(_, derived)| !derived.criteria.is_empty())
        .map(|(id, derived)| case(id, derived.verdict, unmet(&derived.criteria)));
    Reply {
        json: outcome.record(loaded),
        cases: tests.chain(derived).collect(),
        verdict: outcome.verdict,
        exit: outcome.verdict.into(),
        ..Reply::default()
    }
}
