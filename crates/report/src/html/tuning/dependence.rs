//! The plots of each parameter against each attribute of `--by`.

use harness::formula::{self, Value};
use harness::judge::ParameterRange;
use harness::solvers::parse_formula;

use super::plot::{Plot, ValueSample};
use crate::model::TuningResult;

const STEPS: u32 = 48;
/// An attribute whose values differ by this factor gets a logarithmic axis.
const LOGARITHMIC_RATIO: f64 = 20.0;
const MAX_LABEL_CHARS: usize = 8;

/// Empty unless the tuning has attributes and a leading setting.
pub(super) fn plots(result: &TuningResult) -> Vec<Plot> {
    let TuningResult { solver, findings, manifest, .. } = result;
    let sorted_values = |name: &String| {
        let values = manifest.tests.iter().filter_map(|it| it.attribute(name, &manifest.rules));
        let mut values = Vec::from_iter(values);
        values.sort_by(f64::total_cmp);
        values
    };
    let median = |name: &str| {
        let values = sorted_values(&name.to_owned());
        values.get(values.len() / 2).copied()
    };
    let mut plots = Vec::new();
    for (index, value) in findings.best.iter().flatten().enumerate() {
        let (name, range) = (&solver.parameters[index], &solver.ranges[index]);
        let parsed =
            formula::unwrap(value).and_then(|it| parse_formula(name, it, &manifest.rules).ok());
        let others = parsed.iter().flat_map(|(formula, _)| formula.variables());
        let others = Vec::from_iter(others.map(|other| (other, median(other))));
        for attribute in solver.by.iter().filter(|_| !result.is_off(index)) {
            let sample = |(x, number): (f64, f64)| {
                let value_of = |name: &str| match name == attribute {
                    true => Some(Value::Number(number)),
                    false => others.iter().find(|it| it.0 == name)?.1.map(Value::Number),
                };
                let value = match &parsed {
                    Some((formula, _)) => formula.evaluate(&value_of)?.to_string(),
                    None => value.clone(),
                };
                let title = format!(
                    "{attribute} = {}: {name} = {}",
                    short(&number.to_string()),
                    short(&value)
                );
                Some(ValueSample {
                    x,
                    y: height(range, range.position(&value)?),
                    label: short(&number.to_string()),
                    title,
                })
            };
            let samples = Vec::from_iter(across(&sorted_values(attribute)).filter_map(sample));
            plots.push(Plot::values(&format!("{name} by {attribute}"), &samples, ticks(range)));
        }
    }
    plots
}

/// Positions on the x axis, each with the attribute's value there.
fn across(sorted: &[f64]) -> impl Iterator<Item = (f64, f64)> + use<> {
    let [low, high] = [sorted.first(), sorted.last()].map(|end| end.copied().unwrap_or(0.0));
    let are_integers = sorted.iter().all(|value| value.fract() == 0.0);
    let is_logarithmic = low > 0.0 && high >= LOGARITHMIC_RATIO * low;
    let scaled = move |value: f64| if is_logarithmic { value.ln() } else { value };
    let (start, span) = (scaled(low), (scaled(high) - scaled(low)).max(f64::MIN_POSITIVE));
    let mut values = Vec::from_iter((0..=STEPS).map(|step| {
        let value = start + span * f64::from(step) / f64::from(STEPS);
        let value = if is_logarithmic { value.exp() } else { value };
        if are_integers { value.round() } else { value }
    }));
    values.dedup();
    values.into_iter().map(move |value| (((scaled(value) - start) / span).clamp(0.0, 1.0), value))
}

/// From 0 at the bottom of the plot to 1 at its top.
fn height(range: &ParameterRange, position: f64) -> f64 {
    range.choice_count().map_or(position, |count| (position + 0.5) / count as f64)
}

fn ticks(range: &ParameterRange) -> Vec<(f64, String)> {
    let mut positions = match range.choice_count() {
        Some(_) => range.extremes(),
        None => (0..=4).map(|step| range.snap(f64::from(step) / 4.0)).collect(),
    };
    positions.dedup();
    let label =
        |position: f64| short(&range.value(position)).chars().take(MAX_LABEL_CHARS).collect();
    positions.into_iter().map(|position| (height(range, position), label(position))).collect()
}

/// A number with three significant digits, unless it is an integer. Any other text is unchanged.
fn short(text: &str) -> String {
    let rounded = text.parse::<f64>().ok().filter(|number| number.fract() != 0.0);
    let rounded = rounded.and_then(|number| format!("{number:.2e}").parse::<f64>().ok());
    match rounded {
        Some(number) if number.abs() < 1e-4 => format!("{number:e}"),
        Some(number) => number.to_string(),
        None => text.strip_suffix(".0").unwrap_or(text).to_owned(),
    }
}
