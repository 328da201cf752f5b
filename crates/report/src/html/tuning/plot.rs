//! The layout of the plots of a tuning: a curve for a range of numbers, and bars for choices.

use serde::Serialize;

use crate::model::figures::percent;

/// The area of a curve, in SVG units.
pub(super) const AREA: Area =
    Area { width: 344.0, left: 68.0, right: 330.0, top: 12.0, bottom: 168.0 };
/// The width of a digit of a label in a wide font, in SVG units.
const CHARACTER_WIDTH: f64 = 7.0;
/// A value is marked if its probability of failure is at least this high.
const MARKED_RISK: f64 = 0.2;
/// An axis covers at least this many per cent, so that rounding noise looks flat.
const MIN_SPAN: f64 = 0.01;

#[derive(Serialize)]
pub(super) struct Area {
    width: f64,
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

/// The estimated change in the score at one value.
pub(super) struct Sample {
    /// The position on the x axis, from 0 to 1.
    pub position: f64,
    pub value: String,
    pub change: f64,
    pub risk: f64,
}

/// A parameter's value at one value of an attribute. Both coordinates run from 0 to 1.
pub(super) struct ValueSample {
    pub x: f64,
    pub y: f64,
    pub label: String,
    pub title: String,
}

impl Sample {
    fn failing(&self) -> Option<String> {
        let sentence = || format!("about {:.0} % of the jobs fail", 100.0 * self.risk);
        (self.risk >= MARKED_RISK).then(sentence)
    }
}

/// An axis of changes. It includes 0, and runs from `first` to `last` times `step`.
pub(super) struct Axis {
    step: f64,
    first: i32,
    last: i32,
}

impl Axis {
    pub(super) fn covering<'a>(samples: impl IntoIterator<Item = &'a Sample>) -> Self {
        let [low, high] = samples
            .into_iter()
            .fold([0.0, 0.0], |[low, high], one| [one.change.min(low), one.change.max(high)]);
        let least_step = (high - low).max(MIN_SPAN) / 4.0;
        let unit = 10_f64.powf(least_step.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|times| times * unit);
        let step = steps.find(|&step| step >= least_step).unwrap_or(10.0 * unit);
        // A value may pass the last tick by a hair, so that noise around 0 adds no empty step.
        let (first, last) =
            ((low / step + 0.02).floor() as i32, (high / step - 0.02).ceil() as i32);
        if first == last { Self { step, first: -1, last: 1 } } else { Self { step, first, last } }
    }

    /// From 0 at the lowest tick to 1 at the highest.
    fn position(&self, change: f64) -> f64 {
        (change / self.step - f64::from(self.first)) / f64::from(self.last - self.first)
    }

    fn decimals(&self) -> usize {
        (-self.step.log10()).ceil().max(0.0) as usize
    }

    /// A value has more decimals than a tick.
    fn text(&self, change: f64) -> String {
        percent(change, self.decimals() + 2)
    }
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(super) enum Plot {
    Curve {
        caption: String,
        marks: Vec<Mark>,
        /// The x coordinate of the value that the changes are relative to.
        best: Option<f64>,
        /// The labels of the x axis, each with its coordinate. `up` has those of the y axis.
        across: Vec<(f64, String)>,
        up: Vec<(f64, String)>,
    },
    /// A row for each choice leaves room for any number of names, of any length.
    Bars { caption: String, bars: Vec<Bar> },
}

#[derive(Serialize)]
pub(super) struct Mark {
    x: f64,
    y: f64,
    is_risky: bool,
    title: String,
}

#[derive(Serialize)]
pub(super) struct Bar {
    choice: String,
    is_best: bool,
    /// This field and the next are in per cent of the axis.
    start: f64,
    length: f64,
    change: String,
    failing: Option<String>,
}

impl Plot {
    /// `best` is a position on the x axis.
    pub(super) fn curve(caption: &str, samples: &[Sample], axis: &Axis, best: Option<f64>) -> Self {
        let y = |change| y_at(axis.position(change));
        let mark = |sample: &Sample| {
            let failing = sample.failing().map(|text| format!(", and {text}"));
            Mark {
                x: x_at(sample.position),
                y: y(sample.change),
                is_risky: failing.is_some(),
                title: format!(
                    "{}: score {}{}",
                    sample.value,
                    axis.text(sample.change),
                    failing.unwrap_or_default()
                ),
            }
        };
        let ticks = (axis.first..=axis.last).map(|index| f64::from(index) * axis.step);
        Self::Curve {
            caption: caption.to_owned(),
            marks: samples.iter().map(mark).collect(),
            best: best.map(x_at),
            across: labels(&Vec::from_iter(samples.iter().map(|it| (it.position, &it.value)))),
            up: ticks.map(|change| (y(change), percent(change, axis.decimals()))).collect(),
        }
    }

    /// Each of `ticks` is a position on the y axis, with its label.
    pub(super) fn values(
        caption: &str,
        samples: &[ValueSample],
        ticks: Vec<(f64, String)>,
    ) -> Self {
        let mark = |ValueSample { x, y, title, .. }: &ValueSample| Mark {
            x: x_at(*x),
            y: y_at(*y),
            is_risky: false,
            title: title.clone(),
        };
        Self::Curve {
            caption: caption.to_owned(),
            marks: samples.iter().map(mark).collect(),
            best: None,
            across: labels(&Vec::from_iter(samples.iter().map(|it| (it.x, &it.label)))),
            up: ticks.into_iter().map(|(position, label)| (y_at(position), label)).collect(),
        }
    }

    pub(super) fn bars(caption: &str, samples: &[Sample], axis: &Axis, best: Option<&str>) -> Self {
        let bar = |sample: &Sample| {
            let [zero, end] =
                [0.0, sample.change].map(|it| 100.0 * axis.position(it).clamp(0.0, 1.0));
            Bar {
                choice: sample.value.clone(),
                is_best: best == Some(&sample.value),
                start: rounded(zero.min(end)),
                length: rounded((end - zero).abs()),
                change: axis.text(sample.change),
                failing: sample.failing(),
            }
        };
        Self::Bars { caption: caption.to_owned(), bars: samples.iter().map(bar).collect() }
    }
}

fn rounded(coordinate: f64) -> f64 {
    (coordinate * 10.0).round() / 10.0
}

fn x_at(position: f64) -> f64 {
    rounded(AREA.left + position * (AREA.right - AREA.left))
}

fn y_at(position: f64) -> f64 {
    rounded(AREA.bottom - position * (AREA.bottom - AREA.top))
}

/// The label of every value if they all fit, or else of every second value, and so on.
fn labels(samples: &[(f64, &String)]) -> Vec<(f64, String)> {
    let half_width = |text: &str| CHARACTER_WIDTH * text.len() as f64 / 2.0;
    let label = |&(position, value): &(f64, &String)| {
        let half = half_width(value);
        (x_at(position).min(AREA.width - half).max(half), value.clone())
    };
    let are_apart = |pair: &[(f64, String)]| {
        pair[1].0 - pair[0].0 >= half_width(&pair[0].1) + half_width(&pair[1].1) + CHARACTER_WIDTH
    };
    (1..=samples.len())
        .map(|every| Vec::from_iter(samples.iter().step_by(every).map(label)))
        .find(|labels| labels.windows(2).all(are_apart))
        .unwrap_or_default()
}
