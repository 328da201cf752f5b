//! Writes a policy as a setting whose values are short formulas.

use harness::formula;
use harness::judge::Interval;
use harness::solvers::Setting;

use super::features::Feature;
use super::optimizer::{Policy, Step};
use super::space::{OFF, Space};

/// More digits than these would only describe noise.
const FACTOR_DIGITS: i32 = 3;
const EXPONENT_DIGITS: i32 = 2;

/// `is_used` tells whether a parameter is switched on in any test.
pub(crate) fn setting_of(policy: &Policy, space: &Space<'_>, is_used: &[bool]) -> Setting {
    let value = |(parameter, &base): (usize, &f64)| {
        let slopes = policy.slopes.iter().filter(|slope| slope.parameter == parameter);
        let slopes = Vec::from_iter(slopes.map(|it| (&space.features.list[it.feature], it.slope)));
        let steps = Vec::from_iter(policy.steps.iter().filter(|it| it.parameter == parameter));
        match space.ranges[parameter].interval() {
            _ if !is_used[parameter] => space.value(parameter, OFF),
            Some(interval) if !slopes.is_empty() => formula::wrap(&number(interval, base, &slopes)),
            None if !steps.is_empty() => formula::wrap(&choice(base, &steps, space)),
            _ => space.value(parameter, base),
        }
    };
    policy.base.iter().enumerate().map(value).collect()
}

/// A power law for a logarithmic range, and a sum for any other range.
fn number(interval: Interval, base: f64, slopes: &[(&Feature, f64)]) -> String {
    let [start, end] = interval.scaled_ends();
    let (mut constant, mut terms) = (start + base * (end - start), String::new());
    for &(Feature { attribute, is_logarithmic, mean, span, .. }, slope) in slopes {
        let digits = if interval.is_logarithmic { EXPONENT_DIGITS } else { FACTOR_DIGITS };
        let factor = significant(slope * (end - start) / span, digits);
        // This keeps the value for an average test, whatever the rounding has changed.
        constant -= factor * mean;
        let (sign, size) = (if factor < 0.0 { '-' } else { '+' }, factor.abs());
        terms += &match (interval.is_logarithmic, is_logarithmic) {
            (true, true) if factor == 1.0 => format!(" * {attribute}"),
            (true, true) => format!(" * {attribute}^{factor}"),
            (true, false) => format!(" * exp({factor} * {attribute})"),
            (false, true) => format!(" {sign} {size} * log({attribute})"),
            (false, false) => format!(" {sign} {size} * {attribute}"),
        };
    }
    let constant = match interval.is_logarithmic {
        true => significant(constant.exp(), FACTOR_DIGITS),
        false => multiple_of_power(constant, magnitude(end - start) - FACTOR_DIGITS),
    };
    let constant = if constant.is_normal() && magnitude(constant).abs() > 6 {
        format!("{constant:e}")
    } else {
        constant.to_string()
    };
    let clamped = format!("clamp({constant}{terms}, {}, {})", interval.low, interval.high);
    if interval.is_integer { format!("round({clamped})") } else { clamped }
}

/// Such as `if(N < 500, 'late', 'anneal')`.
fn choice(base: f64, steps: &[&Step], space: &Space<'_>) -> String {
    let range = &space.ranges[steps[0].parameter];
    // A number such as `01` needs quotes to reach the program unchanged.
    let is_plain = |text: &String| text.parse::<f64>().is_ok_and(|it| it.to_string() == *text);
    let are_numbers = range.choices().iter().all(is_plain);
    let literal = |position: f64| match range.value(position) {
        text if are_numbers => text,
        text if text.contains('\'') => format!("\"{text}\""),
        text => format!("'{text}'"),
    };
    let (mut text, mut below) = (String::new(), base);
    for Step { feature, gap, choice, .. } in steps {
        let feature = &space.features.list[*feature];
        let threshold = roundest_between(gap.map(|end| feature.attribute_at(end)));
        text += &format!("if({} < {threshold}, {}, ", feature.attribute, literal(below));
        below = *choice;
    }
    text + &literal(below) + &")".repeat(steps.len())
}

/// A number with few digits that is above `low` and not above `high`.
fn roundest_between([low, high]: [f64; 2]) -> f64 {
    // The ends have rounding errors from the features' scale.
    let [low, high] = [low, high].map(|end| significant(end, 12));
    let candidates = (1..12).map(|digits| significant(low.midpoint(high), digits));
    candidates.into_iter().find(|&it| low < it && it <= high).unwrap_or(high)
}

/// The exponent of the first digit.
fn magnitude(number: f64) -> i32 {
    number.abs().log10().floor() as i32
}

fn significant(number: f64, digits: i32) -> f64 {
    format!("{number:.*e}", digits as usize - 1).parse().unwrap_or(number)
}

/// The nearest multiple of 10 to the power `exponent`.
fn multiple_of_power(number: f64, exponent: i32) -> f64 {
    let multiple = (number / 10_f64.powi(exponent)).round() + 0.0;
    format!("{multiple}e{exponent}").parse().unwrap_or(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_threshold_is_round_and_separates_its_neighbours() {
        let gaps = [[493.0, 512.0], [2.0, 3.000_000_000_000_01], [0.0141, 0.0149], [-1.0, 1.0]];
        assert_eq!(gaps.map(roundest_between), [500.0, 2.5, 0.0145, 0.0]);
    }
}
