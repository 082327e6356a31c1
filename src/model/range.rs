//! A range of values, with inclusive ends.

use std::cmp::Ordering;
use std::fmt;

use crate::units::{Dimension, Fault, Kelvin, Quantity, Unit};

/// The values between two ends, of which one may be open. It is never empty.
#[derive(Debug, Clone)]
pub struct Range(Form);

/// How a range was written.
#[derive(Debug, Clone)]
enum Form {
    AtLeast(Quantity),
    AtMost(Quantity),
    Between(Box<Ends>),
    Around(Box<Ends>, Box<Tolerance>),
}

#[derive(Debug, Clone)]
struct Ends {
    low: Quantity,
    high: Quantity,
}

#[derive(Debug, Clone)]
struct Tolerance {
    /// `± 10 %` has none, and lies around zero.
    nominal: Option<Quantity>,
    width: Quantity,
}

impl Range {
    pub fn at_least(low: Quantity) -> Self {
        Self(Form::AtLeast(low))
    }

    pub fn at_most(high: Quantity) -> Self {
        Self(Form::AtMost(high))
    }

    pub fn between(low: Quantity, high: Quantity) -> Result<Self, Fault> {
        let order = low.order(&high)?;
        low.require_plain_meaning(&high, Kelvin::Either)?;
        if order.is_gt() {
            return Err(Fault::new(
                format!("this range is empty, since `{low}` is above `{high}`"),
                format!("write `between({high}, {low})`"),
            ));
        }

        Ok(Self(Form::Between(Ends { low, high }.into())))
    }

    /// `nominal ± width`, or `± width` around zero.
    pub fn around(nominal: Option<Quantity>, width: Quantity) -> Result<Self, Fault> {
        if width.value < 0.0 {
            let positive = Quantity::new(-width.value, width.unit);
            return Err(Fault::new(
                "this range is empty, since its tolerance is negative",
                format!("write `± {positive}`"),
            ));
        }

        let ends = match &nominal {
            Some(nominal) => {
                let step = absolute(&width, nominal)?;
                Ends {
                    low: nominal.minus(&step)?,
                    high: nominal.plus(&step)?,
                }
            }
            None => {
                let high = as_step(&width)?;
                let low = Quantity::new(-high.value, high.unit.clone());
                Ends { low, high }
            }
        };
        if !ends.low.base().is_finite() || !ends.high.base().is_finite() {
            return Err(Fault::new(
                "this range has no finite ends",
                "write smaller numbers",
            ));
        }

        let tolerance = Tolerance { nominal, width };
        Ok(Self(Form::Around(ends.into(), tolerance.into())))
    }

    pub fn low(&self) -> Option<&Quantity> {
        match &self.0 {
            Form::AtLeast(low) => Some(low),
            Form::AtMost(_) => None,
            Form::Between(ends) | Form::Around(ends, _) => Some(&ends.low),
        }
    }

    pub fn high(&self) -> Option<&Quantity> {
        match &self.0 {
            Form::AtLeast(_) => None,
            Form::AtMost(high) => Some(high),
            Form::Between(ends) | Form::Around(ends, _) => Some(&ends.high),
        }
    }

    /// The unit of an end, and of one that has a unit if either does.
    pub fn unit(&self) -> &Unit {
        match &self.0 {
            Form::AtLeast(end) | Form::AtMost(end) => &end.unit,
            Form::Between(ends) if ends.low.unit.symbol().is_empty() => &ends.high.unit,
            Form::Between(ends) | Form::Around(ends, _) => &ends.low.unit,
        }
    }

    /// Whether a value lies in it. One that cannot be compared beyond doubt is an error.
    pub fn contains(&self, value: &Quantity) -> Result<bool, Fault> {
        let is_beyond = |end: Option<&Quantity>, side: Ordering| {
            let Some(end) = end else {
                return Ok(false);
            };
            let order = value.order(end)?;
            value.require_plain_meaning(end, Kelvin::Either)?;
            Ok::<_, Fault>(order == side)
        };

        let is_below = is_beyond(self.low(), Ordering::Less)?;
        let is_above = is_beyond(self.high(), Ordering::Greater)?;
        Ok(!is_below && !is_above)
    }

    /// Whether each of its values certainly lies in `outer`.
    pub fn is_inside(&self, outer: &Self) -> bool {
        let fits = |end: Option<&Quantity>, outer_end: Option<&Quantity>| match end {
            Some(end) => outer.contains(end) == Ok(true),
            None => outer_end.is_none(),
        };
        fits(self.low(), outer.low()) && fits(self.high(), outer.high())
    }
}

/// A tolerance as a step in the dimension of the nominal value.
fn absolute(width: &Quantity, nominal: &Quantity) -> Result<Quantity, Fault> {
    let is_percent = |quantity: &Quantity| quantity.unit.symbol() == "%";

    if !is_percent(width) || is_percent(nominal) {
        if width.dimension() != nominal.dimension() {
            return Err(unlike(width, nominal));
        }
        width.require_unit_of_share(nominal)?;
        return as_step(width);
    }

    if nominal.unit.is_point() {
        return Err(Fault::new(
            format!("a share of `{nominal}` means nothing"),
            format!("give the tolerance in kelvin, as in `{nominal} ± 2 K`"),
        ));
    }

    // Per cent has the dimension of any pure number, so beside one it can be meant in both ways.
    let share = Quantity::new(nominal.value.abs() * width.base(), nominal.unit.clone());
    if nominal.dimension() == Dimension::NONE && share != *width {
        let step = Quantity::of_base(width.base(), &nominal.unit);
        return Err(Fault::new(
            format!("`{width}` could be a share of `{nominal}`, or be added to it"),
            format!("write `{nominal} ± {share}` or `{nominal} ± {step}`, whichever is meant"),
        ));
    }
    Ok(share)
}

fn unlike(width: &Quantity, nominal: &Quantity) -> Fault {
    let example = if nominal.unit.symbol().is_empty() {
        let nominal = Quantity::new(nominal.value, width.unit.clone());
        format!("{nominal} ± {width}")
    } else {
        let width = Quantity::new(width.value, nominal.unit.clone());
        format!("{nominal} ± {width}")
    };
    Fault::new(
        format!("`{width}` is no tolerance of `{nominal}`"),
        format!("give both a unit of the same kind, as in `{example}`"),
    )
}

/// A tolerance of 2 °C is a step of 2 K, and no temperature.
fn as_step(width: &Quantity) -> Result<Quantity, Fault> {
    if width.unit.is_point() {
        width.minus(&Quantity::new(0.0, width.unit.clone()))
    } else {
        Ok(width.clone())
    }
}

/// Ranges are equal if their ends are, however they were written.
impl PartialEq for Range {
    fn eq(&self, other: &Self) -> bool {
        self.low() == other.low() && self.high() == other.high()
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::AtLeast(low) => write!(f, "at_least({low})"),
            Form::AtMost(high) => write!(f, "at_most({high})"),
            Form::Between(ends) => write!(f, "between({}, {})", ends.low, ends.high),
            Form::Around(_, tolerance) => match &tolerance.nominal {
                Some(nominal) => write!(f, "{nominal} ± {}", tolerance.width),
                None => write!(f, "± {}", tolerance.width),
            },
        }
    }
}
