//! `diff`, in each of its formats.

use std::path::{Path, PathBuf};

use super::args::{Diff, Format};
use super::disk::{Disk, shown};
use super::history;
use super::markup::{code, prose};
use super::reply::{Exit, Reply};
use super::terminal::{bold, coloured, columns, harmless};
use crate::diagnostic::{Code, Diagnostics};
use crate::diff::{Change, effect};
use crate::model::schema::Effect;
use crate::pipeline::{Side, revise};
use crate::present::{Record, Value, Verdict, Wording, record};

/// One plan's changes.
pub struct Compared {
    pub old: Option<String>,
    pub new: Option<String>,
    /// Whether the plan's own file changed.
    pub edited: bool,
    /// The changed standards that it extends.
    pub through: Vec<String>,
    pub changes: Vec<Change>,
}

impl Compared {
    fn name(&self) -> &str {
        self.new
            .as_ref()
            .or(self.old.as_ref())
            .map_or("", String::as_str)
    }

    fn status(&self) -> &'static str {
        match (&self.old, &self.new) {
            (None, _) => "added",
            (_, None) => "deleted",
            (old, new) if old != new => "moved",
            _ if self.edited => "changed",
            _ => "affected",
        }
    }

    /// How the plan comes to be listed, with `quote` for each name.
    fn remark(&self, quote: &dyn Fn(&str) -> String) -> String {
        let state = match (self.status(), &self.old) {
            ("moved", Some(old)) => Some(format!("moved from {}", quote(old))),
            (status @ ("added" | "deleted"), _) => Some(status.to_owned()),
            _ => None,
        };
        let through = self
            .through
            .iter()
            .map(|standard| format!("affected by {}", quote(standard)));
        state
            .into_iter()
            .chain(through)
            .map(|remark| format!(", {remark}"))
            .collect()
    }
}

/// Passes on a side's errors. Its warnings are for `check` to give.
pub fn report_errors(
    side: &mut Side,
    is_old: bool,
    locate: &dyn Fn(&str) -> String,
    out: &mut Diagnostics,
) {
    for mut error in std::mem::take(&mut side.diagnostics)
        .all
        .into_iter()
        .filter(|diagnostic| diagnostic.is_error)
    {
        if is_old {
            error.message = format!(
                "the old side is invalid, so nothing can be compared: {}",
                error.message
            );
        }
        out.push(error.relocated(locate));
    }
}

/// Compares two plans on the disk. A side that is absent is a plan that is added or deleted.
fn files(
    old: Option<&Disk>,
    new: Option<&Disk>,
    name: String,
    out: &mut Diagnostics,
) -> Vec<Compared> {
    let [old, new] = [(old, true), (new, false)].map(|(disk, is_old)| {
        let (disk, mut side) = disk.map(|disk| (disk, Side::load(&disk.entry, disk)))?;
        report_errors(&mut side, is_old, &|file| disk.locate(file), out);
        Some(side)
    });
    let compared = |changes| Compared {
        old: old.as_ref().map(|_| name.clone()),
        new: new.as_ref().map(|_| name.clone()),
        edited: true,
        through: Vec::new(),
        changes,
    };
    revise(old.as_ref(), new.as_ref())
        .map(compared)
        .into_iter()
        .collect()
}

pub fn diff(options: &Diff, format: Format) -> Reply {
    let mut out = Diagnostics::default();
    let plans = match (&options.base, &options.paths[..]) {
        (Some(base), paths) => history::compare(base, paths, &mut out)
            .map_err(|error| out.push(*error))
            .unwrap_or_default(),
        (None, [old, new]) => files(
            Some(&Disk::around(old)),
            Some(&Disk::around(new)),
            shown(new),
            &mut out,
        ),
        _ => {
            return Reply::refusal(
                Code::Usage,
                "`diff` needs an old and a new side",
                "write `diff OLD NEW` or `diff --base REV`",
            );
        }
    };
    let whole = (out.errors() == 0).then(|| effect(plans.iter().flat_map(|plan| &plan.changes)));
    let exit = if options.deny_weakening && whole == Some(Effect::Weakened) {
        Exit::Failed
    } else {
        Exit::Success
    };
    let text = if format == Format::Markdown {
        markdown(&plans, whole, &out)
    } else {
        terminal(&plans, whole)
    };
    let each = |plan: &Compared| -> Vec<Record> {
        plan.changes
            .iter()
            .map(|change| {
                record!(plan = plan.name())
                    .into_iter()
                    .chain(change.record())
                    .collect()
            })
            .collect()
    };
    let listed = |plan: &Compared| {
        record!(
            plan = plan.name(),
            old_path = plan.old.as_ref(),
            status = plan.status(),
            affected_by = Value::list(&plan.through),
            effect = effect(&plan.changes).name()
        )
    };
    let json = record!(
        effect = whole.map(Effect::name),
        changes = Value::list(plans.iter().flat_map(each)),
        plans = Value::list(plans.iter().map(listed))
    );
    Reply {
        json,
        exit,
        ..Reply::text(text)
    }
    .with(out, &str::to_owned)
}

/// Git hands over each side as a temporary file; standards and results come from the work tree.
pub fn driver(arguments: &[PathBuf]) -> Reply {
    let [name, old, _, _, new, ..] = arguments else {
        return Reply::text("unmerged\n");
    };
    let side = |content: &Path| {
        let mut disk = Disk::around(name);
        disk.alias(disk.entry.clone(), content);
        (content != Path::new("/dev/null")).then_some(disk)
    };
    let mut out = Diagnostics::default();
    let plans = files(
        side(old).as_ref(),
        side(new).as_ref(),
        shown(name),
        &mut out,
    );
    let whole = (out.errors() == 0).then(|| effect(plans.iter().flat_map(|plan| &plan.changes)));
    // Any other status would make git stop at this file.
    Reply {
        exit: Exit::Success,
        ..Reply::text(terminal(&plans, whole)).with(out, &|_| shown(name))
    }
}

fn brief(text: &str) -> String {
    let short: String = text.chars().take(120).collect();
    harmless(&if short.len() < text.len() {
        short + "…"
    } else {
        short
    })
}

/// Each consequence as its label, old value and new value.
fn consequences(change: &Change) -> impl Iterator<Item = [String; 3]> {
    let label = |name: &String| {
        Wording::english()
            .get(&format!("label.{name}"))
            .map_or(name.clone(), str::to_lowercase)
    };
    change
        .consequences
        .iter()
        .map(move |(name, old, new)| [label(name), old.english(&[]), new.english(&[])])
}

fn terminal(plans: &[Compared], whole: Option<Effect>) -> String {
    let word = |effect: Effect| {
        coloured(
            effect.name(),
            [Verdict::None, Verdict::None, Verdict::Pass, Verdict::Fail][effect as usize],
        )
    };
    let mut text = String::new();
    for plan in plans {
        text.push_str(&format!(
            "{}{}\n",
            bold(plan.name()),
            plan.remark(&harmless)
        ));
        text.push_str(if plan.changes.is_empty() {
            "  no change in meaning\n"
        } else {
            ""
        });
        for (at, change) in plan.changes.iter().enumerate() {
            let values = [&change.old, &change.new]
                .into_iter()
                .flatten()
                .map(|value| brief(value))
                .collect::<Vec<_>>()
                .join(" → ");
            let kind = if change.kind() == "changed" {
                String::new()
            } else {
                format!("{} ", change.kind())
            };
            text.push_str(&format!(
                "  {} {}: {kind}{values}\n    {}\n",
                word(change.effect),
                harmless(&change.name()),
                harmless(&change.reason)
            ));
            // Changes to one test share their consequences, which follow the last of them.
            if plan
                .changes
                .get(at + 1)
                .is_none_or(|next| next.consequences != change.consequences)
            {
                text.push_str(&columns(
                    &consequences(change)
                        .map(|[label, old, new]| vec![label, format!("{old} → {new}")])
                        .collect::<Vec<_>>(),
                    None,
                    4,
                ));
            }
        }
        text.push('\n');
    }
    text + &whole
        .map(|whole| format!("Effect: {}\n", word(whole)))
        .unwrap_or_default()
}

fn markdown(plans: &[Compared], whole: Option<Effect>, out: &Diagnostics) -> String {
    let mut text = format!(
        "## Reliability plans: {}\n",
        whole.map_or("could not be compared", |whole| if whole == Effect::None {
            "no change in meaning"
        } else {
            whole.name()
        })
    );
    for error in &out.all {
        text.push_str(&format!(
            "\n- {} {}\n",
            code(
                &error
                    .span
                    .iter()
                    .map(|span| format!("{span:?}"))
                    .collect::<String>()
            ),
            code(&error.message)
        ));
    }
    for plan in plans {
        text.push_str(&format!(
            "\n### {}{}\n\n",
            code(plan.name()),
            plan.remark(&code)
        ));
        text.push_str(if plan.changes.is_empty() {
            "No change in meaning.\n"
        } else {
            "| Effect | What | Old | New | Why | Follows |\n|---|---|---|---|---|---|\n"
        });
        for change in &plan.changes {
            let effect = if change.effect == Effect::Weakened {
                "**weakened**"
            } else {
                change.effect.name()
            };
            let [old, new] = [&change.old, &change.new]
                .map(|value| code(&brief(value.as_deref().unwrap_or_default())));
            let follows: Vec<_> = consequences(change)
                .map(|[label, old, new]| prose(&format!("{label} {old} → {new}")))
                .collect();
            text.push_str(&format!(
                "| {effect} | {} | {old} | {new} | {} | {} |\n",
                code(&change.name()),
                prose(&change.reason),
                follows.join("<br>")
            ));
        }
    }
    text
}
