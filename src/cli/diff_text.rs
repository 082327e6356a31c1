//! The changes that `diff` found, for the terminal and for a pull request.

use super::compared::{Compared, PlanStatus};
use super::markup::{code, prose};
use super::terminal::{bold, coloured, columns, harmless};
use crate::diagnostic::Diagnostics;
use crate::diff::Change;
use crate::model::schema::Effect;
use crate::present::{Verdict, Wording};

/// A longer value is cut here; JSON has all of it.
const VALUE_CHARS: usize = 120;

const TABLE_HEAD: &str =
    "| Effect | What | Old | New | Why | Follows |\n|---|---|---|---|---|---|\n";

/// `overall` is `None` if some plan could not be compared.
pub fn terminal(plans: &[Compared], overall: Option<Effect>) -> String {
    let mut text = String::new();
    for plan in plans {
        text += &format!("{}{}\n", bold(plan.name()), remarks(plan, harmless));
        if plan.changes.is_empty() {
            text += "  no change in meaning\n";
        }

        for (index, change) in plan.changes.iter().enumerate() {
            text += &terminal_change(change);

            // Changes to one test share their consequences, which follow the last of them.
            let next = plan.changes.get(index + 1);
            if next.is_none_or(|next| next.consequences != change.consequences) {
                let rows: Vec<_> = consequences(change)
                    .map(|line| vec![line.label, line.values])
                    .collect();
                text += &columns(&rows, 4);
            }
        }
        text.push('\n');
    }

    if let Some(overall) = overall {
        text += &format!("Effect: {}\n", coloured_effect(overall));
    }
    text
}

fn terminal_change(change: &Change) -> String {
    let sides = change.old.iter().chain(&change.new);
    let values: Vec<_> = sides.map(|value| shortened(value)).collect();
    let kind = match change.kind() {
        "changed" => String::new(),
        other => format!("{other} "),
    };

    format!(
        "  {} {}: {kind}{}\n    {}\n",
        coloured_effect(change.effect),
        harmless(&change.name()),
        values.join(" → "),
        harmless(&why(change))
    )
}

/// The reason for a change's effect, and the one that is declared for the change.
fn why(change: &Change) -> String {
    match &change.declared {
        Some(declared) => format!("{} Allowed as declared: {declared}", change.reason),
        None => change.reason.clone(),
    }
}

fn coloured_effect(effect: Effect) -> String {
    let colour = match effect {
        Effect::None | Effect::Neutral => Verdict::None,
        Effect::Strengthened => Verdict::Pass,
        Effect::Weakened => Verdict::Fail,
    };
    coloured(effect.name(), colour)
}

/// The errors are part of the comment, since its readers do not see the log.
pub fn markdown(plans: &[Compared], overall: Option<Effect>, errors: &Diagnostics) -> String {
    let headline = match overall {
        None => "could not be compared",
        Some(Effect::None) => "no change in meaning",
        Some(effect) => effect.name(),
    };
    let mut text = format!("## Reliability plans: {headline}\n");

    for error in &errors.all {
        let place = match &error.span {
            Some(span) => code(&format!("{span:?}")),
            None => String::new(),
        };
        text += &format!("\n- {place} {}\n", code(&error.message));
    }

    for plan in plans {
        text += &format!("\n### {}{}\n\n", code(plan.name()), remarks(plan, code));
        if plan.changes.is_empty() {
            text += "No change in meaning.\n";
        } else {
            text += TABLE_HEAD;
            text.extend(plan.changes.iter().map(markdown_row));
        }
    }
    text
}

fn markdown_row(change: &Change) -> String {
    let effect = match change.effect {
        Effect::Weakened => "**weakened**",
        other => other.name(),
    };
    let what = code(&change.name());
    let old = code(&shortened(change.old.as_deref().unwrap_or_default()));
    let new = code(&shortened(change.new.as_deref().unwrap_or_default()));
    let why = prose(&why(change));
    let follows = consequences(change)
        .map(|line| prose(&format!("{} {}", line.label, line.values)))
        .collect::<Vec<_>>()
        .join("<br>");

    format!("| {effect} | {what} | {old} | {new} | {why} | {follows} |\n")
}

/// How the plan comes to be listed, with `quote` for each name.
fn remarks(plan: &Compared, quote: fn(&str) -> String) -> String {
    let mut text = match (plan.status(), &plan.old) {
        (PlanStatus::Moved, Some(old)) => format!(", moved from {}", quote(old)),
        (status @ (PlanStatus::Added | PlanStatus::Deleted), _) => format!(", {}", status.name()),
        _ => String::new(),
    };
    for standard in &plan.through {
        text += &format!(", affected by {}", quote(standard));
    }
    text
}

fn shortened(value: &str) -> String {
    let mut short: String = value.chars().take(VALUE_CHARS).collect();
    if short.len() < value.len() {
        short.push('…');
    }
    harmless(&short)
}

/// One consequence of a change, in words.
struct ConsequenceLine {
    label: String,
    /// The old and the new value.
    values: String,
}

fn consequences(change: &Change) -> impl Iterator<Item = ConsequenceLine> {
    change.consequences.iter().map(|figure| {
        let name = &figure.name;
        let label = Wording::english().get(&format!("label.{name}"));
        ConsequenceLine {
            label: label.map_or(name.to_string(), str::to_lowercase),
            values: format!("{} → {}", figure.old.english(&[]), figure.new.english(&[])),
        }
    })
}
