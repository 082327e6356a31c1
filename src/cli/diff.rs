//! `diff` and `diff-driver`.

use std::path::{Path, PathBuf};

use super::args::{Diff, OutputFormat};
use super::compared::{Age, Compared, report_errors};
use super::disk::{Disk, shown};
use super::reply::{Exit, Reply};
use super::{diff_text, history};
use crate::diagnostic::{Code, Diagnostics};
use crate::diff::{adopt_declared, effect, mark_declared};
use crate::model::schema::Effect;
use crate::pipeline::{PlanVersion, revise};
use crate::present::{Record, Value, record};

pub fn run(options: &Diff, format: OutputFormat) -> Reply {
    let mut out = Diagnostics::default();
    let mut plans = match (&options.base, &options.paths[..]) {
        (Some(base), paths) => history::compare(base, paths, &mut out).unwrap_or_else(|error| {
            out.push(*error);
            Vec::new()
        }),
        (None, [old, new]) => {
            let old_disk = Disk::around(old);
            let new_disk = Disk::around(new);
            compare_files(Some(&old_disk), Some(&new_disk), &shown(new), &mut out)
        }
        (None, _) => {
            return Reply::refusal(
                Code::Usage,
                "`diff` needs an old and a new side",
                "write `diff OLD NEW` or `diff --base REV`",
            );
        }
    };
    if options.allow_declared {
        allow_declared(&mut plans);
    }
    let overall = overall_effect(&plans, &out);

    let mut reply = Reply::text(if format == OutputFormat::Markdown {
        diff_text::markdown(&plans, overall, &out)
    } else {
        diff_text::terminal(&plans, overall)
    });
    reply.json = json(&plans, overall);

    let is_gate = options.deny_weakening || options.allow_declared;
    let changes = plans.iter().flat_map(|plan| &plan.changes);
    let undeclared = changes.filter(|change| change.declared.is_none());
    if is_gate && overall.is_some() && effect(undeclared) == Effect::Weakened {
        reply.exit = Exit::Failed;
    }
    reply.with(out, &str::to_owned)
}

/// Gives each weakening the reason that is newly declared for it, if there is one.
fn allow_declared(plans: &mut [Compared]) {
    for plan in plans.iter_mut() {
        mark_declared(&mut plan.changes);
    }

    // A standard's reason also stands for what its change does to the plans that extend it.
    for index in 0..plans.len() {
        let through = &plans[index].through;
        let standards = plans
            .iter()
            .filter(|plan| through.iter().any(|name| name == plan.name()));
        let above: Vec<_> = standards.flat_map(|plan| plan.changes.clone()).collect();
        adopt_declared(&mut plans[index].changes, &above);
    }
}

/// Git hands over each side as a temporary file; standards and results come from the work tree.
pub fn driver(arguments: &[PathBuf]) -> Reply {
    let [name, old, _, _, new, ..] = arguments else {
        return Reply::text("unmerged\n");
    };

    // For a file that was renamed, git adds the new name.
    let old_name = name;
    let name = arguments.get(7).unwrap_or(name);

    let mut out = Diagnostics::default();
    let old = old_disk(old_name, name, old);
    let new = disk_with_content(name, new);
    let mut plans = compare_files(old.as_ref(), new.as_ref(), &shown(name), &mut out);
    for plan in &mut plans {
        plan.old = plan.old.as_ref().map(|_| shown(old_name));
    }
    let text = diff_text::terminal(&plans, overall_effect(&plans, &out));

    // Any other status would make git stop at this file.
    let mut reply = Reply::text(text).with(out, &|_| shown(name));
    reply.exit = Exit::Success;
    reply
}

/// The old side in its old place, unless the files that it names have moved along with it.
fn old_disk(old_name: &Path, new_name: &Path, content: &Path) -> Option<Disk> {
    let stayed = disk_with_content(old_name, content)?;
    if old_name.parent() == new_name.parent() {
        return Some(stayed);
    }

    let missing = |disk: &Disk| {
        let files = PlanVersion::load(&disk.entry, disk).files;
        files
            .iter()
            .filter(|file| !disk.resolve(file).exists())
            .count()
    };
    let moved = disk_with_content(&new_name.with_file_name(&stayed.entry), content)?;
    Some(if missing(&moved) < missing(&stayed) {
        moved
    } else {
        stayed
    })
}

/// The work tree with `content` in the plan's place; `None` if git says that there is no such side.
fn disk_with_content(plan: &Path, content: &Path) -> Option<Disk> {
    if content == Path::new("/dev/null") {
        return None;
    }

    let mut disk = Disk::around(plan);
    disk.alias(disk.entry.clone(), content);
    Some(disk)
}

/// Compares two plans on the disk. A side that is absent is a plan that is added or deleted.
fn compare_files(
    old: Option<&Disk>,
    new: Option<&Disk>,
    name: &str,
    out: &mut Diagnostics,
) -> Vec<Compared> {
    let old = old.map(|disk| load(disk, Age::Old, out));
    let new = new.map(|disk| load(disk, Age::New, out));
    let Some(changes) = revise(old.as_ref(), new.as_ref()) else {
        return Vec::new();
    };

    vec![Compared {
        old: old.map(|_| name.to_owned()),
        new: new.map(|_| name.to_owned()),
        edited: true,
        through: Vec::new(),
        changes,
    }]
}

fn load<'a>(disk: &'a Disk, age: Age, out: &mut Diagnostics) -> PlanVersion<'a> {
    let mut side = PlanVersion::load(&disk.entry, disk);
    report_errors(&mut side, age, &|file| disk.locate(file), out);
    side
}

/// `None` if some plan could not be compared, since that one might be weakened.
fn overall_effect(plans: &[Compared], out: &Diagnostics) -> Option<Effect> {
    if out.errors() > 0 {
        return None;
    }
    Some(effect(plans.iter().flat_map(|plan| &plan.changes)))
}

fn json(plans: &[Compared], overall: Option<Effect>) -> Record {
    let mut changes = Vec::new();
    let mut listed = Vec::new();
    for plan in plans {
        for change in &plan.changes {
            let mut entry = record!(plan = plan.name());
            entry.extend(change.record());
            changes.push(entry);
        }

        listed.push(record!(
            plan = plan.name(),
            old_path = plan.old.as_ref(),
            status = plan.status().name(),
            affected_by = Value::list(&plan.through),
            effect = effect(&plan.changes).name()
        ));
    }

    record!(
        effect = overall.map(Effect::name),
        changes = Value::list(changes),
        plans = Value::list(listed)
    )
}
