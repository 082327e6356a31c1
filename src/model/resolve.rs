//! Checking a tree against the schema, and evaluating its values.

use indexmap::IndexMap;

use super::law::Law;
use super::schema::{Key, KindSchema, Type};
use super::scope::Scope;
use super::{Distribution, Field, GROUPS, Grade, Node, Target, Val};
use crate::diagnostic::{Code, Diagnostics, nearest, suggest};
use crate::limits;
use crate::present::Value;
use crate::source::{Span, path};
use crate::syntax::{Block, Entry, Expr, ExprKind, Item, is_word};

pub struct Resolver<'a> {
    pub scope: Scope<'a>,
    pub kinds: &'a [&'static KindSchema],
}

/// The name that a value gives, with or without quotes.
pub fn word(expr: &Expr) -> Option<&str> {
    if let ExprKind::Text(text) | ExprKind::Loose(text) = &expr.kind {
        Some(text.trim())
    } else {
        expr.name()
    }
}

/// Text without its common indentation and outer blank lines.
fn dedented(text: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let common = text
        .lines()
        .skip(1)
        .filter(|line| !line.trim().is_empty())
        .map(indent)
        .min()
        .unwrap_or(0);
    text.lines()
        .map(|line| line[indent(line).min(common)..].trim_end())
        .collect::<Vec<_>>()
        .join("\n")
        .trim()
        .to_owned()
}

impl Resolver<'_> {
    pub fn block(
        &mut self,
        table: &Block,
        keys: &[&'static Key],
        other: Option<&'static Key>,
        out: &mut Diagnostics,
    ) -> Node {
        let (mut fields, errors, mut meant) = (IndexMap::new(), out.errors(), Vec::new());
        let mut broken = false;
        for (name, entry) in &table.entries {
            let Some(key) = keys.iter().copied().find(|key| key.name == name).or(other) else {
                meant.extend(self.unknown(name, &entry.span, keys, out));
                continue;
            };
            if key.name == "ID" && !is_word(name) {
                out.error::<()>(
                    Code::Syntax,
                    &entry.span,
                    format!("{name:?} is not an identifier"),
                    "use letters, digits, `_` and `-`",
                );
            }
            let span = if let Item::Value(value) = &entry.item {
                value.span.clone()
            } else {
                entry.span.clone()
            };
            match self.entry(name, entry, key, out) {
                Some(value) => {
                    broken |= value.node().is_some_and(|node| node.broken);
                    fields.insert(
                        name.clone(),
                        Field {
                            key,
                            span,
                            key_span: entry.span.clone(),
                            value,
                            given: true,
                        },
                    );
                }
                None => broken = true,
            }
        }
        for key in keys
            .iter()
            .filter(|key| !table.entries.contains_key(key.name) && !meant.contains(&key.name))
        {
            if let Some(example) = key.required {
                let hint = format!(
                    "add `{}{}{example}`",
                    key.name,
                    if example.starts_with('{') { " " } else { " = " }
                );
                out.error::<()>(
                    Code::MissingKey,
                    &table.span,
                    format!("`{}` is missing", key.name),
                    hint,
                );
            }
            let default = key.default.map(|text| Expr {
                span: table.span.clone(),
                kind: ExprKind::Loose(text.to_owned()),
            });
            let mut plain = Resolver {
                scope: Scope::new(None, self.scope.units),
                kinds: self.kinds,
            };
            if let Some(value) = default.and_then(|default| plain.value(&default, key.ty, out)) {
                let (span, key_span) = (table.span.clone(), table.span.clone());
                fields.insert(
                    key.name.to_owned(),
                    Field {
                        key,
                        span,
                        key_span,
                        value,
                        given: false,
                    },
                );
            }
        }
        Node {
            span: table.span.clone(),
            fields,
            broken: broken || out.errors() > errors,
        }
    }

    /// Reports an unknown key, and returns the one that was probably meant.
    fn unknown(
        &self,
        name: &str,
        span: &Span,
        keys: &[&'static Key],
        out: &mut Diagnostics,
    ) -> Option<&'static str> {
        let names = keys.iter().map(|key| key.name);
        let has = |kind: &&&KindSchema| {
            kind.keys
                .iter()
                .copied()
                .flatten()
                .any(|key| key.name == name)
        };
        let owners: Vec<_> = self
            .kinds
            .iter()
            .filter(has)
            .map(|kind| format!("`{}`", kind.name))
            .collect();
        let hint = if owners.is_empty() {
            suggest(name, names.clone())
        } else {
            format!("it belongs in a test of kind {}", owners.join(" or "))
        };
        out.error::<()>(
            Code::UnknownKey,
            span,
            format!("unknown key `{name}`"),
            hint,
        );
        nearest(name, names)
    }

    fn entry(
        &mut self,
        name: &str,
        entry: &Entry,
        key: &'static Key,
        out: &mut Diagnostics,
    ) -> Option<Val> {
        match (&entry.item, key.ty) {
            (Item::Block(table), Type::Block(..)) if name == "params" && key.name == "params" => {
                Some(self.params(table, key, out))
            }
            (Item::Block(table), Type::Block(keys, other)) => Some(Val::Node(self.block(
                table,
                &keys.iter().collect::<Vec<_>>(),
                other,
                out,
            ))),
            (Item::Block(table), Type::Test) => {
                let kind = self.kind(table, out)?;
                Some(Val::Node(self.block(table, &kind.all_keys(), None, out)))
            }
            (
                Item::Value(Expr {
                    kind: ExprKind::Broken,
                    ..
                }),
                _,
            ) => None,
            (Item::Value(_), Type::Block(..) | Type::Test) => {
                let hint = if key.name == "ID" {
                    "give the block around it an identifier, as in `test endurance { … }`"
                        .to_owned()
                } else {
                    format!(
                        "write `{name} {}{{ … }}`",
                        if GROUPS.contains(&name) { "ID " } else { "" }
                    )
                };
                out.error(
                    Code::WrongType,
                    &entry.span,
                    format!("`{name}` must be a block"),
                    hint,
                )
            }
            (Item::Block(_), _) => out.error(
                Code::WrongType,
                &entry.span,
                format!("`{name}` takes a value, not a block"),
                format!("write `{name} = …`"),
            ),
            (Item::Value(expr), ty) => self.value(expr, ty, out),
        }
    }

    /// Lists, targets and models among the params are checked where they are used.
    fn params(&mut self, table: &Block, group: &'static Key, out: &mut Diagnostics) -> Val {
        let (mut fields, errors) = (IndexMap::new(), out.errors());
        let key = if let Type::Block(_, Some(member)) = group.ty {
            member
        } else {
            group
        };
        for (name, entry) in &table.entries {
            let Item::Value(expr) = &entry.item else {
                self.entry(name, entry, key, out);
                continue;
            };
            let value = self
                .scope
                .expanded(&self.scope.settled(expr), out)
                .and_then(|whole| match &whole.kind {
                    ExprKind::Call(name, _)
                        if !super::formula::FUNCTIONS.contains(&name.as_str()) =>
                    {
                        Some(Val::Text(whole.to_string()))
                    }
                    ExprKind::Binary(operator, ..) if operator.is_comparison() => {
                        Some(Val::Text(whole.to_string()))
                    }
                    ExprKind::List(_) => Some(Val::Text(whole.to_string())),
                    _ => self.scope.param_value(name, expr, out).map(plain),
                });
            let field = |value| Field {
                key,
                span: expr.span.clone(),
                key_span: entry.span.clone(),
                value,
                given: true,
            };
            fields.extend(value.map(|value| (name.clone(), field(value))));
        }
        Val::Node(Node {
            span: table.span.clone(),
            fields,
            broken: out.errors() > errors,
        })
    }

    fn kind(&self, table: &Block, out: &mut Diagnostics) -> Option<&'static KindSchema> {
        let names = self.kinds.iter().map(|kind| kind.name);
        let Some(expr) = table.value("kind") else {
            if let Some((slip, entry)) = table
                .entries
                .iter()
                .find(|(key, _)| nearest(key, ["kind"]).is_some())
            {
                return out.error(
                    Code::UnknownKey,
                    &entry.span,
                    format!("unknown key `{slip}`"),
                    "did you mean `kind = …`?",
                );
            }
            return out.error(
                Code::MissingKey,
                &table.span,
                "`kind` is missing",
                format!("add `kind = …` and {}", suggest("", names)),
            );
        };
        let name = self.name(expr, out)?;
        let kind = self.kinds.iter().copied().find(|kind| kind.name == name);
        kind.or_else(|| {
            out.error(
                Code::UnknownName,
                &expr.span,
                format!("unknown kind `{name}`"),
                suggest(&name, names),
            )
        })
    }

    /// A word as it is written, or the value of the param that it names.
    fn name(&self, expr: &Expr, out: &mut Diagnostics) -> Option<String> {
        let param = word(expr).filter(|name| {
            !matches!(expr.kind, ExprKind::Text(_)) && self.scope.param(name).is_some()
        });
        let expr = if param.is_some() || matches!(expr.kind, ExprKind::Broken) {
            self.scope.expanded(expr, out)?
        } else {
            expr.clone()
        };
        // `cycles/h` is a unit here, not a division.
        Some(word(&expr).map_or_else(|| expr.to_string().replace(" / ", "/"), str::to_owned))
    }

    fn text(&mut self, expr: &Expr, out: &mut Diagnostics) -> Option<String> {
        match &expr.kind {
            ExprKind::Text(text) | ExprKind::Loose(text) => Some(dedented(text)),
            ExprKind::Quantity(digits, None) => Some(digits.clone()),
            _ if expr
                .name()
                .is_some_and(|name| self.scope.param(name).is_some()) =>
            {
                Some(plain(self.scope.constant(expr, out)?).to_string())
            }
            _ => out.error(
                Code::WrongType,
                &expr.span,
                "expected text",
                "put it in double quotes",
            ),
        }
    }

    fn value(&mut self, expr: &Expr, ty: Type, out: &mut Diagnostics) -> Option<Val> {
        let span = &expr.span;
        Some(match ty {
            Type::Text => Val::Text(self.text(expr, out)?),
            Type::Path => Val::Text(path::beside(&span.source.path, &self.text(expr, out)?)),
            Type::Date => {
                match self
                    .text(expr, out)?
                    .parse::<jiff::civil::Date>()
                    .ok()
                    .filter(|date| date.year() > 0)
                {
                    Some(date) => Val::Text(date.to_string()),
                    None => {
                        return out.error(
                            Code::WrongType,
                            span,
                            "this is not a date",
                            "write it as 2026-03-31",
                        );
                    }
                }
            }
            Type::Name => Val::Text(self.name(expr, out)?),
            Type::Flag => Val::Flag(self.choice(expr, &["true", "false"], out)? == "true"),
            Type::Choice(choices) => Val::Text(self.choice(expr, choices, out)?),
            Type::Any => plain(self.scope.any(expr, out)?),
            Type::Count(least, most) => {
                let quantity = self.scope.quantity(expr, out)?;
                let count = out.place(Code::Dimension, span, quantity.pure())?;
                if (count - count.round()).abs() > 1e-9
                    || !(least as f64..=most as f64).contains(&count.round())
                {
                    return out.error(
                        Code::OutOfRange,
                        span,
                        format!("`{quantity}` is out of range"),
                        format!("use a whole number from {least} to {most}"),
                    );
                }
                Val::Count(count.round() as u64)
            }
            Type::Fraction => Val::Quantity(self.scope.fraction(expr, out)?),
            Type::Quantity => Val::Quantity(self.scope.quantity(expr, out)?),
            Type::Positive => Val::Quantity(self.scope.positive(expr, out)?),
            Type::Life => match self.scope.positive(expr, out)? {
                life if life.dimension().is_life() => Val::Quantity(life),
                other => {
                    return out.error(
                        Code::Dimension,
                        span,
                        format!("expected a life, found {}", other.unit.describe()),
                        "give it in time, cycles or distance, such as `500 h`",
                    );
                }
            },
            Type::Profile => match self.scope.expanded(expr, out)?.kind {
                ExprKind::List(_) => {
                    self.value(expr, Type::List(&Type::List(&Type::Quantity)), out)?
                }
                _ => self.value(expr, Type::Quantity, out)?,
            },
            Type::Target => Val::Target(Target::read(
                &self.scope.expanded(expr, out)?,
                &mut self.scope,
                out,
            )?),
            Type::Distribution => Val::Distribution(Distribution::read(
                &self.scope.expanded(expr, out)?,
                &mut self.scope,
                out,
            )?),
            Type::Law => Val::Law(Law::read(
                &self.scope.expanded(expr, out)?,
                &mut self.scope,
                out,
            )?),
            Type::Formula => Val::Formula(self.scope.worked(expr, out)?),
            Type::Criterion => match self.scope.formula(&self.scope.expanded(expr, out)?, out)? {
                formula if formula.comparison().is_none() => {
                    return out.error(
                        Code::WrongType,
                        span,
                        "a criterion is a comparison",
                        "write one such as `quality_index >= 3`",
                    );
                }
                formula if formula.references().is_empty() => {
                    let hint = "compare a result; if a param has the same name as the result, rename the param";
                    return out.error(
                        Code::Conflict,
                        span,
                        "this criterion uses no result, so no test can change it",
                        hint,
                    );
                }
                formula => Val::Formula(formula),
            },
            Type::Mark => Val::Mark(out.place(
                Code::WrongType,
                span,
                Grade::read(word(expr).unwrap_or(&expr.to_string())),
            )?),
            Type::List(item) => {
                let whole = self.scope.expanded(expr, out)?;
                let items = if let ExprKind::List(items) = &whole.kind {
                    &items[..]
                } else {
                    std::slice::from_ref(expr)
                };
                if items.len() > limits::LIST {
                    return out.error(
                        Code::Limit,
                        span,
                        format!("a list has more than {} items", limits::LIST),
                        "shorten it",
                    );
                }
                let items: Vec<_> = items
                    .iter()
                    .map(|inner| self.value(inner, *item, out))
                    .collect();
                Val::List(items.into_iter().collect::<Option<_>>()?)
            }
            Type::Block(..) | Type::Test => return None,
        })
    }

    fn choice(&self, expr: &Expr, choices: &[&str], out: &mut Diagnostics) -> Option<String> {
        let name = self.name(expr, out)?;
        if choices.contains(&name.as_str()) {
            return Some(name);
        }
        out.error(
            Code::UnknownName,
            &expr.span,
            format!("`{name}` is not a choice here"),
            suggest(&name, choices.iter().copied()),
        )
    }
}

fn plain(value: Value) -> Val {
    match value {
        Value::Text(text) => Val::Text(dedented(&text)),
        Value::Flag(flag) => Val::Flag(flag),
        other => other
            .quantity()
            .map_or(Val::Text(String::new()), Val::Quantity),
    }
}
