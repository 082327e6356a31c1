//! What counts against a product, short of a verdict.

use super::clues::reports_failure;
use super::evidence::{Evidence, Reading};
use super::layout::Shape;
use super::request::Request;
use super::vocabulary::is_failure;

/// Whether a value counts against the product.
pub fn is_past_limit(value: f64, evidence: &Evidence, request: Request) -> bool {
    let test = request.test;
    if request.layout.shape != Shape::Paths {
        let is_low = test
            .number("lower_limit")
            .is_some_and(|limit| value < limit);
        return is_low
            || test
                .number("upper_limit")
                .is_some_and(|limit| value > limit);
    }

    let Some(limit) = test.number("limit") else {
        return false;
    };
    let is_rising = match test.text("direction") {
        Some(direction) => direction == "rising",
        None => {
            let mut readings = evidence.samples().flat_map(|sample| sample.readings());
            readings.next().is_some_and(|first| first.value < limit)
        }
    };
    if is_rising {
        value >= limit
    } else {
        value <= limit
    }
}

/// Whether any value that a reading stands for counts against the product.
pub fn is_bad_reading(reading: &Reading, evidence: &Evidence, request: Request) -> bool {
    if reading.beyond.is_none() || request.layout.shape == Shape::Paths {
        return is_past_limit(reading.value, evidence, request);
    }

    let extent = reading.extent();
    is_past_limit(extent.low, evidence, request) || is_past_limit(extent.high, evidence, request)
}

/// Whether a line of a file that cannot be read as a table is plainly no failure's.
pub fn is_harmless_line(line: &str) -> bool {
    let mut cells = line.split([',', ';', '\t', '|']).map(str::trim);
    let is_survival = |cell: &str| cell.chars().count() > 1 && is_failure(cell) == Some(false);
    let is_report = |cell: &str| is_failure(cell) == Some(true) || reports_failure(cell);

    cells.clone().all(str::is_empty) || (cells.clone().any(is_survival) && !cells.any(is_report))
}
