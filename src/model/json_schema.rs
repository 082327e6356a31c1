//! The schema as JSON Schema, for editors of TOML plans.

use serde_json::{Map, Value, json};

use super::schema::{Key, KindSchema, Type};
use super::{Distribution, ROOT, law};

pub fn json_schema(kinds: &[&'static KindSchema]) -> Value {
    let mut schema = block(&ROOT.iter().collect::<Vec<_>>(), None, kinds);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "relplan plan".into();
    schema["required"] = json!(["plan"]);
    schema["properties"]["plan"]["required"] = json!(["title"]);
    schema
}

/// No other key is marked as required, since a plan may inherit it.
fn block(keys: &[&Key], other: Option<&Key>, kinds: &[&'static KindSchema]) -> Value {
    let described = |key: &Key| {
        let mut schema = of_type(key.ty, kinds);
        schema["description"] = key.doc.into();
        if let Some(default) = key.default {
            schema["default"] = default.parse().unwrap_or_else(|_| Value::from(default));
        }
        schema
    };
    let properties: Map<_, _> = keys
        .iter()
        .map(|key| (key.name.to_owned(), described(key)))
        .collect();
    json!({ "type": "object", "properties": properties, "additionalProperties": other.map_or(false.into(), described) })
}

fn of_type(ty: Type, kinds: &[&'static KindSchema]) -> Value {
    let string = |examples: Vec<String>| json!({ "type": "string", "examples": examples });
    match ty {
        Type::Block(keys, other) => block(&keys.iter().collect::<Vec<_>>(), other, kinds),
        Type::Test => {
            let every: Vec<_> = kinds.iter().flat_map(|kind| kind.all_keys()).collect();
            let only = |kind: &&'static KindSchema| {
                let names: Vec<_> = kind.all_keys().iter().map(|key| key.name).collect();
                json!({
                    "if": { "properties": { "kind": { "const": kind.name } }, "required": ["kind"] },
                    "then": { "description": kind.doc, "propertyNames": { "enum": names } },
                })
            };
            let mut schema = block(&every, None, kinds);
            schema["properties"]["kind"]["enum"] = kinds.iter().map(|kind| kind.name).collect();
            schema["allOf"] = kinds.iter().map(only).collect();
            schema
        }
        Type::Choice(choices) => json!({ "enum": choices }),
        Type::Flag => json!({ "type": ["boolean", "string"] }),
        Type::Count(least, most) => {
            json!({ "type": ["integer", "string"], "minimum": least, "maximum": most })
        }
        Type::Target => string(
            [
                "B10 >= 20 y",
                "MTTF >= 5000 h",
                "R(100 h) >= 90 %",
                "life >= 20 y",
            ]
            .map(String::from)
            .into(),
        ),
        Type::Distribution => string(Distribution::names().map(String::from).collect()),
        Type::Law => string(
            law::KINDS
                .iter()
                .map(|k| format!("{}({} = {})", k.name, k.parameter, k.example))
                .collect(),
        ),
        Type::List(item) => {
            json!({ "type": ["array", "string", "number"], "items": of_type(*item, kinds) })
        }
        Type::Profile => json!({ "type": ["array", "string", "number"] }),
        Type::Any | Type::Name => {
            json!({ "type": ["string", "number", "boolean", "array", "object"] })
        }
        Type::Text | Type::Path | Type::Date => json!({ "type": ["string", "number", "object"] }),
        _ => json!({ "type": ["string", "number"] }),
    }
}
