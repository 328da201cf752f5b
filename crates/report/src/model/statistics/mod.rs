//! Statistics of paired differences. The tests' expected values come from SciPy 1.17.

mod holm;
mod interval;
mod sequential;
mod wilcoxon;

pub(super) use holm::holm;
pub(super) use interval::{confidence_interval, mean};
pub(crate) use sequential::{Decision, SIGNIFICANT, SequentialTest};
pub(super) use wilcoxon::signed_rank;

#[cfg(test)]
mod samples {
    pub(super) const DISTINCT: [f64; 10] = [1.5, -0.4, 2.25, 3.0, -1.1, 0.7, 4.2, 2.9, -0.2, 1.9];
    pub(super) const TIED: [f64; 14] = [2., 0., -1., 2., 3., 0., 1., -2., 4., 1., 3., 5., 0., 2.];

    /// `[i * 7 % 11 - 4 for i in range(count)]`
    pub(super) fn cycling(count: i32) -> Vec<f64> {
        (0..count).map(|i| f64::from(i * 7 % 11 - 4)).collect()
    }

    #[track_caller]
    pub(super) fn assert_close(actual: f64, expected: f64) {
        assert!((actual / expected - 1.0).abs() < 1e-6, "{actual} is not {expected}");
    }
}
