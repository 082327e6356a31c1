//! Parts put into words, in the form that `style.typ` sets.

use serde_json::{Map, Value as Json, json};

use super::figure::figure;
use crate::present::{Part, Table, Value, Voice};

pub fn parts(parts: &[Part], voice: Voice) -> Json {
    parts.iter().filter_map(|one| part(one, voice)).collect()
}

pub fn table(table: &Table, voice: Voice) -> Json {
    let shown = |row: &Vec<Value>| row.iter().map(|cell| voice.show(cell)).collect::<Vec<_>>();
    let numeric = |column: usize| {
        table
            .rows
            .iter()
            .all(|row| row[column].quantity().is_some() || row[column] == Value::Missing)
    };
    json!({
        "type": "table",
        "caption": voice.say(&table.caption),
        "columns": shown(&table.columns),
        "numeric": (0..table.columns.len()).map(numeric).collect::<Vec<_>>(),
        "rows": table.rows.iter().map(shown).collect::<Vec<_>>(),
    })
}

/// `None` for a part with nothing in it.
fn part(part: &Part, voice: Voice) -> Option<Json> {
    Some(match part {
        Part::Text(message) => json!({ "type": "text", "text": voice.say(message) }),
        Part::Facts(_, facts) if facts.is_empty() => return None,
        Part::Facts(caption, facts) => {
            let rows: Vec<_> = facts
                .iter()
                .map(|(label, value)| [voice.say(label), voice.show(value)])
                .collect();
            json!({ "type": "facts", "caption": voice.say(caption), "rows": rows })
        }
        Part::Table(inner) if inner.rows.is_empty() || inner.columns.is_empty() => return None,
        Part::Table(inner) => table(inner, voice),
        Part::Formula(formula, result) => {
            let mathematics =
                |form: &str| voice.fill(&format!("formula.{}.{form}", formula.key), |_| None);
            let numbers = mathematics("numbers");
            let used = formula
                .args
                .iter()
                .filter(|(name, _)| numbers.contains(&format!("{{{name}}}")));
            let values: Map<_, _> = used
                .map(|(name, value)| (name.clone(), voice.show(value).into()))
                .collect();
            json!({ "type": "formula", "label": voice.step(formula), "symbols": mathematics("symbols"), "numbers": numbers, "values": values, "result": voice.show(result) })
        }
        Part::Plot(plot) => figure(plot, voice),
    })
}
