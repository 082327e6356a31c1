//! Formulas with their numbers put in, which plans and fits share. `formulas.toml` holds the mathematics.

use crate::model::Stress;
use crate::model::law::Domain;
use crate::present::{Part, Value, say};
use crate::stats::family::Family;
use crate::units::{Dimension, Quantity, Unit};

/// The factor of one stress at `level`.
pub fn factor(stress: &Stress, level: f64, slope: f64) -> Vec<Part> {
    let unit = if stress.law.kind.domain == Domain::AbsoluteTemperature {
        Unit::base(Dimension::TEMPERATURE)
    } else {
        stress.unit().clone()
    };
    let one = |service: &Quantity| {
        let formula = say!(
            format!("factor_{}", stress.law.kind.name),
            stress = &stress.title,
            test = Quantity::of_base(level, &unit),
            service = Quantity::of_base(service.base(), &unit),
            parameter = stress.law.parameter_for(slope, stress.unit()),
        );
        let factor = libm::exp(stress.shift(service.base(), slope) - stress.shift(level, slope));
        (Part::Formula(formula, factor.into()), factor)
    };
    let (mut parts, factors): (Vec<_>, Vec<_>) =
        stress.service.iter().map(|part| one(&part.level)).unzip();
    if factors.len() > 1 {
        let terms = stress.service.iter().zip(factors).map(|(part, factor)| {
            Value::from(say!("formula.term.ratio", a = part.share, b = factor))
        });
        let terms = terms.reduce(|a, b| say!("formula.term.sum", a = a, b = b).into());
        parts.push(Part::Formula(
            say!("factor_profile", stress = &stress.title, terms = terms),
            stress.factor(level, slope).into(),
        ));
    }
    parts
}

/// A formula of one family that relates a life and a fraction failed to the scale.
pub fn in_family(
    name: &str,
    (family, sigma): (Family, f64),
    life: &Quantity,
    p: f64,
    result: impl Into<Value>,
) -> Part {
    Part::Formula(
        say!(
            format!("{name}_{}", family.name()),
            life = life,
            p = p,
            spread = family.spread(sigma)
        ),
        result.into(),
    )
}

/// The same, for a formula that also needs the scale.
pub fn with_scale(part: Part, scale: &Quantity) -> Part {
    let Part::Formula(mut formula, result) = part else {
        return part;
    };
    formula.args.insert("scale".to_owned(), scale.into());
    Part::Formula(formula, result)
}
