//! Building an [`Expr`] from what the grammar matched.

use std::ops::Range;
use std::sync::LazyLock;

use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::expr::{Expr, ExprKind, Operator};
use super::grammar::{Locate, Rule, span_of};
use super::parser;
use super::spelling::unquoted;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::limits;
use crate::present::Step;
use crate::source::Span;

/// From the loosest to the tightest, so that `-2^2` is −4.
static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let left = |rule| Op::infix(rule, Assoc::Left);
    let comparisons = left(Rule::at_least)
        | left(Rule::at_most)
        | left(Rule::above)
        | left(Rule::below)
        | left(Rule::equal)
        | left(Rule::unequal);

    PrattParser::new()
        .op(comparisons)
        .op(left(Rule::plus_minus))
        .op(Op::prefix(Rule::either_sign))
        .op(left(Rule::add) | left(Rule::subtract))
        .op(left(Rule::multiply) | left(Rule::divide))
        .op(Op::prefix(Rule::negate))
        .op(Op::infix(Rule::power, Assoc::Right))
});

/// Parses a value that a TOML string at `span` holds.
pub fn parse_value(text: &str, span: &Span, out: &mut Diagnostics) -> Option<Expr> {
    // Without escapes the string's content lies in the file as it is, and errors can point inside
    // it.
    let start = span.text().find(text).map(|at| span.range.start + at);
    let locate = |range: Range<usize>| match start {
        Some(start) => span.source.span(start + range.start..start + range.end),
        None => span.clone(),
    };

    let pairs = parser::parse(Rule::lone_value, text, &locate, out)?;
    let value = pairs.flatten().find(|pair| pair.as_rule() == Rule::value)?;
    Some(build(value, &locate, out))
}

/// Builds a `value`, unless it is so long that it would overflow the stack or fill the memory.
pub fn build(pair: Pair<Rule>, locate: Locate, out: &mut Diagnostics) -> Expr {
    let Some(message) = past_limit(&pair) else {
        return expression(pair, locate);
    };

    let span = span_of(&pair, locate);
    let hint = "name parts of it in `params`";
    out.push(Diagnostic::error(Code::Limit, &span, message, hint));
    Expr {
        span,
        kind: ExprKind::Broken,
    }
}

/// The limit that a value breaks, in words.
fn past_limit(value: &Pair<Rule>) -> Option<String> {
    let mut operators = 0;
    let mut parts = 0;
    for inner in value.clone().into_inner().flatten() {
        let rule = inner.as_rule();
        if rule == Rule::value {
            parts += 1;
        } else if matches!(rule, Rule::negate | Rule::either_sign | Rule::plus_minus)
            || operator(rule).is_some()
        {
            operators += 1;
        }
    }

    if operators > limits::OPERATORS {
        Some(format!(
            "a value has more than {} operators",
            limits::OPERATORS
        ))
    } else if parts > limits::VALUE_PARTS {
        Some(format!(
            "a value has more than {} parts",
            limits::VALUE_PARTS
        ))
    } else {
        None
    }
}

fn operator(rule: Rule) -> Option<Operator> {
    match rule {
        Rule::at_least => Some(Operator::AtLeast),
        Rule::at_most => Some(Operator::AtMost),
        Rule::above => Some(Operator::Above),
        Rule::below => Some(Operator::Below),
        Rule::equal => Some(Operator::Equal),
        Rule::unequal => Some(Operator::Unequal),
        Rule::add => Some(Operator::Add),
        Rule::subtract => Some(Operator::Subtract),
        Rule::multiply => Some(Operator::Multiply),
        Rule::divide => Some(Operator::Divide),
        Rule::power => Some(Operator::Power),
        _ => None,
    }
}

/// The parts of a match. A value of several lines may have comments between them.
fn parts(pair: Pair<Rule>) -> impl Iterator<Item = Pair<Rule>> {
    pair.into_inner()
        .filter(|part| part.as_rule() != Rule::comment)
}

fn expression(pair: Pair<Rule>, locate: Locate) -> Expr {
    PRECEDENCE
        .map_primary(|pair| operand(pair, locate))
        .map_prefix(|sign, inner: Expr| Expr {
            span: span_of(&sign, locate).to(&inner.span),
            kind: match sign.as_rule() {
                Rule::either_sign => ExprKind::Tolerance(None, inner.into()),
                _ => ExprKind::Negate(inner.into()),
            },
        })
        .map_infix(binary)
        .parse(parts(pair))
}

fn binary(left: Expr, sign: Pair<Rule>, right: Expr) -> Expr {
    let span = left.span.to(&right.span);
    let kind = match operator(sign.as_rule()) {
        Some(operator) => ExprKind::Binary(operator, left.into(), right.into()),
        None => ExprKind::Tolerance(Some(left.into()), right.into()),
    };
    Expr { span, kind }
}

fn operand(pair: Pair<Rule>, locate: Locate) -> Expr {
    let span = span_of(&pair, locate);
    let kind = match pair.as_rule() {
        Rule::quantity => quantity(pair),
        Rule::call => call(pair, locate),
        Rule::symbol => ExprKind::Path(vec![Step::Field(written(pair))]),
        Rule::path => ExprKind::Path(parts(pair).map(step).collect()),
        Rule::list => ExprKind::List(parts(pair).map(|item| expression(item, locate)).collect()),
        Rule::group => match parts(pair).next() {
            Some(inner) => ExprKind::Group(expression(inner, locate).into()),
            None => ExprKind::Broken,
        },
        // What is left is text or a date, and a date is text without quotes.
        _ => ExprKind::Text(unquoted(pair.as_str())),
    };
    Expr { span, kind }
}

fn quantity(pair: Pair<Rule>) -> ExprKind {
    let mut parts = parts(pair);
    let digits = parts.next().map(written).unwrap_or_default();
    let unit = parts.next().map(written);
    ExprKind::Quantity(digits, unit)
}

fn call(pair: Pair<Rule>, locate: Locate) -> ExprKind {
    let mut parts = parts(pair);
    let function = parts.next().map(written).unwrap_or_default();

    let mut arguments = Vec::new();
    for argument in parts {
        // The name is optional, so the value is taken from the end.
        let mut inner = argument.into_inner();
        if let Some(value) = inner.next_back() {
            let name = inner.next_back().map(written);
            arguments.push((name, expression(value, locate)));
        }
    }

    ExprKind::Call(function, arguments)
}

fn step(pair: Pair<Rule>) -> Step {
    match pair.as_str().parse() {
        Ok(index) if pair.as_rule() == Rule::index => Step::Index(index),
        _ => Step::Field(written(pair)),
    }
}

fn written(pair: Pair<Rule>) -> String {
    pair.as_str().to_owned()
}
