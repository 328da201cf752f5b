//! Numbers as people read them. Rounding never turns a loss into a perfect score, nor a
//! difference into none.

use serde::{Serialize, Serializer};

use super::points::FULL;

/// Stands where there is no figure.
pub(super) const ABSENT: &str = "-";

/// Shows a difference in the eighth digit of a score.
pub(super) const DECIMALS: usize = 6;
/// Beyond this, the digits of a mean are noise.
const MOST_DECIMALS: usize = 12;

/// The fewest decimals, from [`DECIMALS`] up, that tell these points apart.
pub(super) fn decimals_for(values: impl Iterator<Item = f64>) -> usize {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let blurs = |decimals| {
        values.windows(2).any(|pair| points(pair[0], decimals) == points(pair[1], decimals))
    };
    (DECIMALS..=MOST_DECIMALS).find(|&decimals| !blurs(decimals)).unwrap_or(DECIMALS)
}

/// Points out of 100.
pub(super) fn points(value: f64, decimals: usize) -> String {
    let last_digit = 0.1_f64.powi(decimals as i32);
    let shown = if value < FULL { value.min(FULL - last_digit) } else { value };
    format!("{shown:.decimals$}")
}

/// A gap or a difference, which reads 0 only if it is.
pub(super) fn small(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if value.abs() < 1e-6 {
        format!("{value:.1e}")
    } else {
        format!("{value:.DECIMALS$}")
    }
}

/// Like [`small`], with a sign.
pub(super) fn signed(value: f64) -> String {
    format!("{}{}", if value > 0.0 { "+" } else { "" }, small(value))
}

/// A score, which has decimals only if it is a mean of repeats that differ.
pub(super) fn score(value: f64) -> String {
    if value.fract() == 0.0 {
        format!("{value:.0}")
    } else {
        format!("{:.2}", value.clamp(value.floor() + 0.01, value.ceil() - 0.01))
    }
}

/// A mean of integers, which JSON and CSV give as an integer when it is one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mean(pub(super) f64);

impl Serialize for Mean {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(mean) = *self;
        if mean.fract() == 0.0 {
            serializer.serialize_u64(mean as u64)
        } else {
            serializer.serialize_f64(mean)
        }
    }
}

pub(super) fn p_value(value: f64) -> String {
    match value {
        ..1e-15 => "< 1e-15".to_owned(),
        ..1e-3 => format!("{value:.1e}"),
        _ => format!("{value:.4}"),
    }
}

pub(super) fn seconds(milliseconds: f64) -> String {
    format!("{:.3}", milliseconds / 1000.0)
}

pub(super) fn megabytes(kilobytes: u64) -> String {
    format!("{:.1}", kilobytes as f64 / 1024.0)
}

/// `value` as `show` gives it, or [`ABSENT`].
pub(super) fn or_absent<Value>(value: Option<Value>, show: impl Fn(Value) -> String) -> String {
    value.map_or_else(|| ABSENT.to_owned(), show)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_hides_no_loss() {
        assert_eq!(points(99.999_999_999, 6), "99.999999");
        assert_eq!(points(FULL.next_down(), 12), "99.999999999999");
        assert_eq!(points(100.0, 6), "100.000000");
        assert_eq!(points(80.999_999_999_999, 6), "81.000000");
        assert_eq!([small(0.0), small(3.21e-9), signed(0.25)], ["0", "3.2e-9", "+0.250000"]);
        assert_eq!([score(366.999), score(367.0)], ["366.99", "367"]);
    }

    #[test]
    fn close_points_get_more_decimals() {
        assert_eq!(decimals_for([100.0, 100.0, 99.999_999_99].into_iter()), 6);
        assert_eq!(decimals_for([99.999_999_97, 99.999_999_99].into_iter()), 8);
    }
}
