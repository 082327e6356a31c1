//! The fraction failed, estimated without a distribution.

use super::sample::Life;

/// A log time and the fraction failed by then.
pub type Position = (f64, f64);

/// More tied failures than this are represented by this many evenly spread ranks.
const TIES: f64 = 1000.0;

fn is_inspected(lives: &[Life]) -> bool {
    lives.iter().any(|life| life.failed() && !life.is_exact())
}

/// Points for probability paper: the middle of each Kaplan-Meier step, or Turnbull's estimate for inspection data.
/// The lives must be sorted, as those of a group are.
pub fn plotting_positions(lives: &[Life]) -> Vec<Position> {
    if is_inspected(lives) {
        return turnbull(lives);
    }
    let (mut at_risk, mut surviving) = (lives.iter().map(|life| life.count).sum::<f64>(), 1.0);
    let mut points = Vec::new();
    for life in lives {
        if life.failed() {
            let after = surviving * (1.0 - life.count / at_risk);
            points.push((life.low, 1.0 - 0.5 * (surviving + after)));
            surviving = after;
        }
        at_risk -= life.count;
    }
    points
}

/// Points for rank regression, with their weights: Benard's positions of Johnson's adjusted ranks, or for
/// inspection data the fraction failed at each inspection.
pub fn median_ranks(lives: &[Life]) -> Vec<(Position, f64)> {
    if is_inspected(lives) {
        return turnbull(lives)
            .into_iter()
            .map(|point| (point, 1.0))
            .collect();
    }
    let total: f64 = lives.iter().map(|life| life.count).sum();
    let (mut at_risk, mut rank, mut points) = (total, 0.0, Vec::new());
    for life in lives {
        if life.failed() {
            let (step, shown) = ((total + 1.0 - rank) / (at_risk + 1.0), life.count.min(TIES));
            for tie in 0..shown as usize {
                let place = (tie as f64 + 0.5) * life.count / shown + 0.5;
                points.push((
                    (life.low, (rank + step * place - 0.3) / (total + 0.4)),
                    life.count / shown,
                ));
            }
            rank += step * life.count;
        }
        at_risk -= life.count;
    }
    points
}

/// Turnbull's self-consistent estimate at the end of each interval that can hold failures, where it is below 1.
fn turnbull(lives: &[Life]) -> Vec<Position> {
    // At one time an exact failure opens first, then intervals close, then later intervals open.
    let opening = |life: &Life| (life.low, if life.is_exact() { 0 } else { 2 });
    let before = |a: &(f64, u8), b: &(f64, u8)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    let mut ends: Vec<(f64, u8)> = lives
        .iter()
        .flat_map(|life| [opening(life), (life.high, 1)])
        .collect();
    ends.sort_by(before);
    let cells: Vec<f64> = ends
        .windows(2)
        .filter(|pair| pair[0].1 != 1 && pair[1].1 == 1)
        .map(|pair| pair[1].0)
        .collect();
    let span = |life: &Life| {
        let first = cells.partition_point(|end| before(&(*end, 1), &opening(life)).is_lt());
        (
            first,
            cells.partition_point(|end| *end <= life.high),
            life.count,
        )
    };
    let spans: Vec<_> = lives.iter().map(span).collect();
    let total: f64 = lives.iter().map(|life| life.count).sum();
    let mut failed: Vec<f64> = (0..=cells.len())
        .map(|i| i as f64 / cells.len() as f64)
        .collect();
    for _ in 0..(20_000_000 / (lives.len() + 1)).clamp(20, 5000) {
        let mut change = vec![0.0; failed.len()];
        for &(first, last, count) in &spans {
            let share = count / (failed[last] - failed[first]).max(1e-300);
            change[first] += share;
            change[last] -= share;
        }
        let (mut weight, mut sum, mut previous, mut moved) = (0.0, 0.0, 0.0, 0.0f64);
        for (change, value) in change.iter().zip(&mut failed[1..]) {
            weight += change;
            sum += (*value - previous) * weight / total;
            (previous, moved) = (*value, moved.max((sum - *value).abs()));
            *value = sum;
        }
        if moved < 1e-12 {
            break;
        }
    }
    let points = cells.into_iter().zip(failed.into_iter().skip(1));
    points
        .filter(|(y, p)| y.is_finite() && *p > 1e-12 && *p < 1.0 - 1e-9)
        .collect()
}
