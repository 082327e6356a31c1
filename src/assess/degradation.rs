//! Paths of a drifting value, and when each reaches its limit.

use libm::{exp, log};

use crate::diagnostic::{Code, Diagnostics};
use crate::present::{Axis, Mark, Part, Plot, Scale, Value, say};
use crate::results::{Evidence, Reading, Sample};
use crate::stats::numeric::{extent, grid};
use crate::stats::regression::straight_line;
use crate::units::{Quantity, Unit, compare};

/// The form of a path, by which of its axes are logarithmic once straightened.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PathForm {
    Linear,
    Exponential,
    Power,
}

impl PathForm {
    pub const NAMES: [&'static str; 3] = ["linear", "exponential", "power"];

    pub fn named(name: &str) -> Self {
        [Self::Linear, Self::Exponential, Self::Power][Self::NAMES
            .iter()
            .position(|known| *known == name)
            .unwrap_or(0)]
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    fn x(self, time: f64) -> f64 {
        if self == Self::Power { log(time) } else { time }
    }

    fn y(self, value: f64) -> f64 {
        if self == Self::Linear {
            value
        } else {
            log(value)
        }
    }
}

/// One sample's readings and the line through them, in the file's units.
pub struct Path<'a> {
    pub name: &'a str,
    pub sample: Sample<'a>,
    /// The intercept and slope of the straightened form; `None` with fewer than two times.
    pub line: Option<(f64, f64)>,
    /// In coherent units; infinite for a path that never gets there.
    pub time_to_limit: Option<f64>,
}

impl Path<'_> {
    pub fn last_time(&self) -> f64 {
        self.sample.run().end
    }
}

/// All samples' paths.
pub struct Paths<'a> {
    pub data: &'a Evidence,
    pub form: PathForm,
    pub limit: f64,
    /// Whether the value rises to its limit; `None` if neither the plan nor the readings say.
    pub rising: Option<bool>,
    pub all: Vec<Path<'a>>,
}

impl<'a> Paths<'a> {
    pub fn fit(
        data: &'a Evidence,
        form: PathForm,
        limit: &Quantity,
        rising: Option<bool>,
        out: &mut Diagnostics,
    ) -> Option<Self> {
        // A power path is zero at the start by its form, so a reading there tells nothing.
        let used = |reading: &&Reading| form != PathForm::Power || reading.time > 0.0;
        let readings = data.samples().flat_map(Sample::readings).filter(used);
        if let Some(cell) = readings
            .filter(|reading| !form.y(reading.value).is_finite())
            .map(|reading| reading.cell)
            .min()
        {
            return out.error(
                Code::BadValue,
                &data.span(cell),
                format!("a reading must be above zero for the {} path", form.name()),
                "correct it, or use `path = linear`",
            );
        }
        let path = |sample: Sample<'a>| {
            let points: Vec<_> = sample
                .readings()
                .iter()
                .filter(used)
                .map(|reading| (form.x(reading.time), form.y(reading.value)))
                .collect();
            Path {
                name: sample.name(),
                line: straight_line(&points),
                sample,
                time_to_limit: None,
            }
        };
        let mut paths = Self {
            data,
            form,
            limit: limit.base(),
            rising,
            all: data.samples().map(path).collect(),
        };
        paths.rising = rising.or_else(|| paths.direction());
        paths.all = std::mem::take(&mut paths.all)
            .into_iter()
            .map(|path| Path {
                time_to_limit: paths.time_to_limit(&path),
                ..path
            })
            .collect();
        Some(paths)
    }

    /// The side is clear if every sample starts on it and some sample moves toward the limit. Otherwise the
    /// samples may be past the limit from the start.
    fn direction(&self) -> Option<bool> {
        let below = |path: &Path| path.sample.readings()[0].value < self.limit;
        let rising = below(self.all.first()?);
        let approaches = |path: &Path| {
            path.line
                .is_some_and(|(_, slope)| slope != 0.0 && (slope > 0.0) == rising)
        };
        (self.all.iter().all(|path| below(path) == rising) && self.all.iter().any(approaches))
            .then_some(rising)
    }

    fn time_to_limit(&self, path: &Path) -> Option<f64> {
        let sign = if self.rising? { 1.0 } else { -1.0 };
        // A reading at or past the limit settles the matter, whatever the line says.
        let seen = path
            .sample
            .readings()
            .iter()
            .find(|row| compare(sign * row.value, sign * self.limit).is_ge())
            .map(|row| row.time);
        let fitted = path.line.map(|(intercept, slope)| {
            let x = (self.form.y(self.limit) - intercept) / slope;
            match sign * slope > 0.0 {
                true if self.form == PathForm::Power => exp(x),
                true => x.max(0.0),
                false => f64::INFINITY,
            }
        });
        fitted.into_iter().chain(seen).reduce(f64::min)
    }

    /// The path that reaches the limit first.
    pub fn worst(&self) -> Option<(&Path<'a>, f64)> {
        self.all
            .iter()
            .filter_map(|path| Some((path, path.time_to_limit?)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn value_at(&self, (intercept, slope): (f64, f64), time: f64) -> f64 {
        let y = intercept + slope * self.form.x(time);
        if self.form == PathForm::Linear {
            y
        } else {
            exp(y)
        }
    }

    /// The worst path's formula, with times in the file's unit.
    pub fn formula(&self) -> Option<Part> {
        let (path, time) = self.worst().filter(|worst| worst.1.is_finite())?;
        let (line, data) = (path.line?, self.data);
        let step = data.time_unit.to_base(1.0);
        let (start, slope): (Value, Value) = match self.form {
            PathForm::Linear => (
                data.value(line.0).into(),
                Quantity::of_base(line.1 * step, &data.value_unit.difference()).into(),
            ),
            PathForm::Exponential => (data.value(exp(line.0)).into(), (line.1 * step).into()),
            PathForm::Power => (data.value(self.value_at(line, step)).into(), line.1.into()),
        };
        let on_line = (self.value_at(line, time) / self.limit - 1.0).abs() < 1e-6;
        let formula = say!(
            format!("limit_{}", self.form.name()),
            sample = path.sample.label(),
            limit = data.value(self.limit),
            start = start,
            slope = slope,
            step = data.time(step)
        );
        on_line.then(|| Part::Formula(formula, data.time(time).into()))
    }

    pub fn plot(&self, unit: &Unit, target: Option<f64>) -> Plot {
        let last = extent(self.all.iter().map(Path::last_time)).1;
        let reached = self
            .worst()
            .map(|worst| worst.1)
            .filter(|time| time.is_finite() && *time < 5.0 * target.unwrap_or(f64::INFINITY));
        let end = 1.1 * extent([last].into_iter().chain(target).chain(reached)).1;
        // Readings that cover a sliver of the way to the limit show only on logarithmic axes.
        let (low, high) = extent(
            self.data
                .samples()
                .flat_map(Sample::readings)
                .map(|row| row.value)
                .chain([self.limit]),
        );
        let wide = low > 0.0 && high > 200.0 * low && !self.data.value_unit.is_point();
        let y = Axis::new(
            say!("column.value"),
            &self.data.value_unit,
            if wide { Scale::Log } else { Scale::Linear },
        );
        let mut plot = Plot::new(
            say!("caption.paths"),
            Axis::new(say!("column.time"), unit, Scale::Linear).within(0.0, end),
            y,
        );
        for (index, path) in self.all.iter().take(40).enumerate() {
            let label =
                Value::from((self.all.len() <= 8 && !path.name.is_empty()).then_some(path.name));
            plot.add(
                Mark::Points(index),
                label,
                path.sample
                    .readings()
                    .iter()
                    .map(|row| (row.time, row.value)),
            );
            let times = grid(0.0, 1.0, 60).map(|u| end * u * u * u);
            plot.add(
                Mark::Guide(0),
                Value::Missing,
                path.line.into_iter().flat_map(|line| {
                    times
                        .clone()
                        .map(move |time| (time, self.value_at(line, time)))
                }),
            );
        }
        plot.add(Mark::Level(1), say!("label.limit"), [(0.0, self.limit)]);
        plot.add(
            Mark::Upright(2),
            say!("label.target"),
            target.map(|life| (life, 0.0)),
        );
        plot
    }
}
