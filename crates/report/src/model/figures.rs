//! Formats numbers for people. Rounding never makes a loss look like a perfect score, and never makes a
//! difference look like 0.

use harness::judge::Score;

use super::points::{FULL, Points};

/// Shown in place of a missing value.
pub const ABSENT: &str = "-";

/// Enough decimals to show a difference in the eighth digit of a score.
pub const DECIMALS: usize = 6;
/// Further digits of a mean are rounding noise.
const MAX_DECIMALS: usize = 12;
/// The significant digits that survive adding up 100 000 floats.
const SUM_DIGITS: usize = 13;

/// The fewest decimals, at least [`DECIMALS`], at which unequal `points` look different.
pub fn decimals_for(points: impl Iterator<Item = Points>) -> usize {
    let mut values: Vec<f64> = points.filter_map(Points::share).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let blurs = |decimals| {
        values.windows(2).any(|pair| share(pair[0], decimals) == share(pair[1], decimals))
    };
    (DECIMALS..=MAX_DECIMALS).find(|&decimals| !blurs(decimals)).unwrap_or(DECIMALS)
}

/// `decimals` applies only to points out of 100, not to sums.
pub fn points(points: Points, decimals: usize) -> String {
    match points {
        Points::Share(value) => share(value, decimals),
        Points::Sum(score) => sum(score),
    }
}

pub fn share(value: f64, decimals: usize) -> String {
    let last_digit = 0.1_f64.powi(decimals as i32);
    let shown = if value < FULL { value.min(FULL - last_digit) } else { value };
    format!("{shown:.decimals$}")
}

/// A gap or a difference. It is shown as 0 only if it is exactly 0.
pub fn small(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if !(1e-6..1e15).contains(&value.abs()) {
        format!("{value:.1e}")
    } else {
        format!("{value:.DECIMALS$}")
    }
}

/// Like [`small`], with a sign.
pub fn signed(value: f64) -> String {
    format!("{}{}", if value > 0.0 { "+" } else { "" }, small(value))
}

/// A mean of integer scores. It is shown with decimals only if it is not an integer.
pub fn mean_of_integers(mean: Score) -> String {
    let value = mean.approximate();
    if value.fract() == 0.0 {
        mean.to_string()
    } else {
        format!("{:.2}", value.clamp(value.floor() + 0.01, value.floor() + 0.99))
    }
}

/// A sum or a mean of scores. An integer is shown exactly. A real number is rounded to remove
/// floating-point noise, as in 0.30000000000000004.
pub fn sum(sum: Score) -> String {
    let rounded = format!("{:.*e}", SUM_DIGITS - 1, sum.approximate()).parse().ok();
    let is_real =
        |rounded: &f64| rounded.is_finite() && Score::real(*rounded).as_integer().is_none();
    match rounded.filter(|_| sum.as_integer().is_none()) {
        Some(rounded) if is_real(&rounded) => Score::real(rounded).to_string(),
        _ => sum.to_string(),
    }
}

/// A mean, rounded to six significant digits, or to an integer if it has more digits than that.
pub fn rounded(mean: f64) -> String {
    let digits = format!("{mean:.5e}").parse().ok().filter(|_| mean.abs() < 1e6);
    Score::real(digits.unwrap_or(mean.round())).to_string()
}

/// A mean of scores, as [`rounded`] shows it. An integer keeps all its digits.
pub fn mean(mean: Score) -> String {
    if mean.as_integer().is_some() { mean.to_string() } else { rounded(mean.approximate()) }
}

/// Two means of scores, which look equal only if they are.
pub fn means_apart(means: [Option<Score>; 2]) -> [String; 2] {
    let short = means.map(|it| or_absent(it, mean));
    if short[0] == short[1] && means[0] != means[1] {
        means.map(|it| or_absent(it, sum))
    } else {
        short
    }
}

/// A change in per cent, with its sign and its unit.
pub fn percent(change: f64, decimals: usize) -> String {
    let size = change.abs();
    let digits = if size < 1e5 { format!("{size:.decimals$}") } else { format!("{size:.1e}") };
    if digits.trim_matches(['0', '.']).is_empty() {
        return "0 %".to_owned();
    }
    format!("{}{digits} %", if change < 0.0 { '-' } else { '+' })
}

/// A stored date to the second, in UTC.
pub fn date(stored: &str) -> String {
    stored.split(['.', 'Z']).next().unwrap_or_default().replace('T', " ")
}

pub fn p_value(value: f64) -> String {
    match value {
        ..1e-15 => "< 1e-15".to_owned(),
        ..1e-3 => format!("{value:.1e}"),
        _ => format!("{value:.4}"),
    }
}

pub fn seconds(milliseconds: f64) -> String {
    format!("{:.3}", milliseconds / 1000.0)
}

pub fn megabytes(kilobytes: u64) -> String {
    format!("{:.1}", kilobytes as f64 / 1024.0)
}

/// `value` formatted by the function `show`, or [`ABSENT`].
pub fn or_absent<Value>(value: Option<Value>, show: impl Fn(Value) -> String) -> String {
    value.map_or_else(|| ABSENT.to_owned(), show)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_hides_no_loss() {
        assert_eq!(share(99.999_999_999, 6), "99.999999");
        assert_eq!(share(FULL.next_down(), 12), "99.999999999999");
        assert_eq!(share(100.0, 6), "100.000000");
        assert_eq!(share(80.999_999_999_999, 6), "81.000000");
        assert_eq!([small(0.0), small(3.21e-9), signed(0.25)], ["0", "3.2e-9", "+0.250000"]);
        let means = [366.999, 367.0, -0.001].map(|mean| mean_of_integers(Score::real(mean)));
        assert_eq!(means, ["366.99", "367", "-0.01"]);
    }

    #[test]
    fn an_integer_sum_is_exact_and_a_real_sum_never_looks_like_an_integer() {
        let sums = ["0.30000000000000004", "-18014398509481985", "12345678901234.5", "1e300"];
        let expected = ["0.3", "-18014398509481985", "12345678901234.5", "1e300"];
        assert_eq!(sums.map(|text| sum(text.parse().unwrap())), expected);
    }

    #[test]
    fn close_points_get_more_decimals() {
        let decimals = |shares: &[f64]| decimals_for(shares.iter().copied().map(Points::Share));
        assert_eq!(decimals(&[100.0, 100.0, 99.999_999_99]), 6);
        assert_eq!(decimals(&[99.999_999_97, 99.999_999_99]), 8);
    }
}
