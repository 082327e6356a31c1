//! A life distribution as a plan writes it, such as `weibull(shape = 2)`.

use std::fmt;

use super::call::Call;
use super::scope::Scope;
use crate::diagnostic::{Code, Diagnostics, suggest};
use crate::present::{Message, say};
use crate::stats::family::Family;
use crate::syntax::Expr;
use crate::units::Quantity;

/// A family, and its σ where the plan fixes it. The exponential is the Weibull with shape 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Distribution {
    pub family: Family,
    pub sigma: Option<f64>,
}

impl Distribution {
    pub const EXPONENTIAL: Self = Self {
        family: Family::Weibull,
        sigma: Some(1.0),
    };

    pub fn names() -> impl Iterator<Item = &'static str> + Clone {
        Family::ALL
            .into_iter()
            .map(Family::name)
            .chain(["exponential"])
    }

    pub(super) fn read(expr: &Expr, scope: &mut Scope, out: &mut Diagnostics) -> Option<Self> {
        let call = Call::read(expr, "a distribution such as `weibull(shape = 2)`", out)?;
        if call.name == "exponential" {
            call.allow_only(None, out)?;
            return Some(Self::EXPONENTIAL);
        }

        let Some(family) = Family::ALL
            .into_iter()
            .find(|family| family.name() == call.name)
        else {
            let message = format!("unknown distribution `{}`", call.name);
            let hint = suggest(call.name, Self::names());
            return out.error(Code::UnknownName, &expr.span, message, hint);
        };

        let parameter = family.spread_name();
        call.allow_only(Some(parameter), out)?;
        let sigma = match call.argument() {
            Some(argument) => Some(read_sigma(family, argument, scope, out)?),
            None => None,
        };

        Some(Self { family, sigma })
    }

    pub fn name(&self) -> &'static str {
        if *self == Self::EXPONENTIAL {
            "exponential"
        } else {
            self.family.name()
        }
    }

    /// The given σ, unless the name already says it.
    fn stated_sigma(&self) -> Option<f64> {
        if *self == Self::EXPONENTIAL {
            None
        } else {
            self.sigma
        }
    }

    /// The distribution in words, with its given parameter.
    pub fn message(&self) -> Message {
        let name = say!(format!("distribution.{}", self.name()));
        let Some(sigma) = self.stated_sigma() else {
            return name;
        };

        let key = self.family.spread_name();
        let value = self.family.spread(sigma);
        say!(
            format!("distribution.given_{key}"),
            name = name,
            value = value
        )
    }
}

/// σ from the parameter that users know: the Weibull's shape, or σ itself.
fn read_sigma(
    family: Family,
    argument: &Expr,
    scope: &mut Scope,
    out: &mut Diagnostics,
) -> Option<f64> {
    let spread = scope.positive(argument, out)?;
    let spread = out.place(Code::Dimension, &argument.span, spread.pure())?;
    if !(1e-4..=1e4).contains(&spread) {
        return out.error(
            Code::OutOfRange,
            &argument.span,
            "this parameter is out of range",
            "use a value from 0.0001 to 10000",
        );
    }

    Some(family.sigma(spread))
}

impl fmt::Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(sigma) = self.stated_sigma() else {
            return f.write_str(self.name());
        };

        let key = self.family.spread_name();
        let value = self.family.spread(sigma);
        write!(f, "{}({key} = {})", self.name(), Quantity::number(value))
    }
}
