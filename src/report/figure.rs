//! A plot as places from 0 to 1, which `plot.typ` only has to draw.

use serde_json::{Value as Json, json};

use super::axis::Ruler;
use crate::present::number::power_of_ten;
use crate::present::{Axis, Mark, Plot, Value, Voice};

fn short(place: f64) -> f64 {
    (place.clamp(-30.0, 30.0) * 1000.0).round() / 1000.0
}

fn axis(axis: &Axis, ruler: &Ruler, voice: Voice) -> Json {
    let factor = (ruler.power != 0).then(|| format!("×{}", power_of_ten(ruler.power)));
    let unit = factor
        .into_iter()
        .chain(Some(voice.unit(&axis.unit)).filter(|unit| !unit.is_empty()))
        .collect::<Vec<_>>()
        .join(" ");
    let label = voice.show(&axis.label);
    let ticks: Vec<_> = ruler
        .ticks
        .iter()
        .map(|(place, label)| json!([short(*place), label]))
        .collect();
    json!({ "label": if unit.is_empty() { label } else { format!("{label} ({unit})") }, "ticks": ticks })
}

pub fn figure(plot: &Plot, voice: Voice) -> Json {
    let values = |vertical: bool| {
        let counts = move |mark: Mark| match mark {
            Mark::Guide(_) | Mark::Band => false,
            Mark::Level(_) => vertical,
            Mark::Upright(_) => !vertical,
            _ => true,
        };
        let floor = plot
            .series
            .iter()
            .filter(move |series| vertical && matches!(series.mark, Mark::Bars(_)))
            .map(|_| 0.0);
        let points = plot
            .series
            .iter()
            .filter(move |series| counts(series.mark))
            .flat_map(|series| &series.points);
        points
            .map(move |point| if vertical { point.1 } else { point.0 })
            .chain(floor)
    };
    let (x, y) = (
        Ruler::new(&plot.x, values(false), if plot.half { 0.17 } else { 0.09 }),
        Ruler::new(&plot.y, values(true), 0.06),
    );
    let mut labels = Vec::new();
    let series = plot.series.iter().filter_map(|series| {
        let placed = series
            .points
            .iter()
            .map(|point| (x.place(point.0), y.place(point.1)));
        let (mark, style, points): (_, _, Vec<(f64, f64)>) = match series.mark {
            Mark::Points(Plot::TARGET) => ("target", 0, placed.collect()),
            Mark::Points(style) => ("points", style, placed.collect()),
            Mark::Line(style) => ("line", style, placed.collect()),
            Mark::Guide(style) => ("guide", style, placed.collect()),
            Mark::Band => ("band", 0, placed.collect()),
            Mark::Bars(style) => ("bars", style, placed.collect()),
            Mark::Level(style) => (
                "rules",
                style,
                placed.flat_map(|(_, y)| [(0.0, y), (1.0, y)]).collect(),
            ),
            Mark::Upright(style) => (
                "rules",
                style,
                placed.flat_map(|(x, _)| [(x, 0.0), (x, 1.0)]).collect(),
            ),
        };
        let points: Vec<_> = points
            .into_iter()
            .filter(|(x, y)| !x.is_nan() && !y.is_nan())
            .map(|(x, y)| [short(x), short(y)])
            .collect();
        let label = (series.label != Value::Missing)
            .then(|| voice.show(&series.label))
            .filter(|label| !labels.contains(label));
        labels.extend(label.clone());
        (!points.is_empty())
            .then(|| json!({ "mark": mark, "style": style, "label": label, "points": points }))
    });
    json!({
        "type": "plot",
        "caption": voice.say(&plot.caption),
        "half": plot.half,
        "x": axis(&plot.x, &x, voice),
        "y": axis(&plot.y, &y, voice),
        "bar": short((0.6 * (x.place(2.0) - x.place(1.0))).min(0.12)).max(0.001),
        "series": series.collect::<Vec<_>>(),
    })
}
