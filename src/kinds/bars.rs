//! The plot of how far each sample ran.

use crate::present::{Axis, Mark, Plot, say};

pub struct Bar {
    pub length: f64,
    pub failed: bool,
}

pub fn bars(runs: impl ExactSizeIterator<Item = Bar>, y: Axis) -> Plot {
    let mut plot = Plot::of_rows(say!("caption.bars"), runs.len(), y);

    let mut survived = Vec::new();
    let mut failed = Vec::new();
    for (index, bar) in runs.enumerate() {
        let series = if bar.failed {
            &mut failed
        } else {
            &mut survived
        };
        series.push((index as f64 + 1.0, bar.length));
    }

    plot.add(Mark::Bars(0), say!("status.survived"), survived);
    plot.add(Mark::Bars(1), say!("status.failed"), failed);
    plot
}
