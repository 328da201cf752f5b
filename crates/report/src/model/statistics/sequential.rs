//! A sequential signed-rank test. Its p-value stays valid when it is checked after every difference.
//!
//! The method is a test martingale. If two solvers are equally good, each difference is equally likely
//! to be positive or negative, whatever its size. So the product of `1 + weight * rank * sign` over the
//! differences has expectation 1. By Ville's inequality, the probability that the product ever reaches
//! `1 / p` is at most `p`.

use serde::Serialize;

/// A corrected p-value below this level is significant.
pub(crate) const SIGNIFICANT: f64 = 0.05;
/// The test averages one martingale for each of these weights in each direction. Large weights detect a
/// large difference early, and small weights are needed to detect a small difference.
const WEIGHTS: [f64; 5] = [0.05, 0.2, 0.45, 0.7, 0.9];
/// The size of a difference is ranked among at most this many of the first sizes.
const MAX_RANKED: usize = 1000;
/// Sizes that differ by this fraction are equal, so that rounding errors cannot favour one sign.
const TOLERANCE: f64 = 1e-9;

/// How a solver compares with its baseline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Decision {
    Better,
    Worse,
    #[default]
    Undecided,
}

impl Decision {
    /// Decides only if the `mean` agrees with the ranks. A solver that wins often but loses more points
    /// overall is not better.
    pub fn of(p_corrected: f64, leans_positive: bool, mean: f64) -> Self {
        match leans_positive {
            true if p_corrected < SIGNIFICANT && mean > 0.0 => Self::Better,
            false if p_corrected < SIGNIFICANT && mean < 0.0 => Self::Worse,
            _ => Self::Undecided,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SequentialTest {
    /// The number of simultaneous tests, for the Bonferroni correction.
    comparisons: usize,
    /// The absolute differences so far, sorted.
    sizes: Vec<f64>,
    /// The logarithm of each martingale: first those that test for a gain, then those for a loss.
    log_martingales: [[f64; WEIGHTS.len()]; 2],
    sum: f64,
    /// The lowest p-value so far.
    pub p_value: f64,
    pub leans_positive: bool,
    /// Never changes after it is `Better` or `Worse`.
    pub decision: Decision,
}

impl SequentialTest {
    pub(crate) fn new(comparisons: usize) -> Self {
        let (log_martingales, decision) = Default::default();
        Self {
            comparisons,
            sizes: Vec::new(),
            log_martingales,
            sum: 0.0,
            p_value: 1.0,
            leans_positive: false,
            decision,
        }
    }

    pub(crate) fn p_corrected(&self) -> f64 {
        (self.p_value * self.comparisons as f64).min(1.0)
    }

    /// An infinite difference means that only its sign is known.
    pub(crate) fn add(&mut self, difference: f64) {
        if difference == 0.0 {
            return;
        }
        let below =
            self.sizes.partition_point(|&size| size <= difference.abs() * (1.0 + TOLERANCE));
        let rank = (below + 1) as f64 / (self.sizes.len() + 1) as f64;
        if self.sizes.len() < MAX_RANKED {
            self.sizes.insert(below, difference.abs());
        }
        for (side, sign) in
            self.log_martingales.iter_mut().zip([difference.signum(), -difference.signum()])
        {
            side.iter_mut()
                .zip(WEIGHTS)
                .for_each(|(log, weight)| *log += (weight * rank * sign).ln_1p());
        }
        self.sum += difference.clamp(-1e300, 1e300);
        let [gain, loss] =
            self.log_martingales.map(|side| side.iter().map(|log| log.exp()).sum::<f64>());
        let p_value = (2 * WEIGHTS.len()) as f64 / (gain + loss);
        self.p_value = self.p_value.min(p_value);
        if self.decision == Decision::Undecided {
            self.leans_positive = gain > loss;
            self.decision =
                Decision::of(p_value * self.comparisons as f64, self.leans_positive, self.sum);
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn normal(random: &mut Rng) -> f64 {
        (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (std::f64::consts::TAU * random.f64()).cos()
    }

    /// Simulates `trials` races of at most `tests` tests. Gives each race's decision and length.
    fn races(
        trials: usize,
        tests: usize,
        difference: impl Fn(&mut Rng) -> f64,
    ) -> Vec<(Decision, usize)> {
        let mut random = Rng::with_seed(14);
        let race = |_| {
            let (mut test, mut taken) = (SequentialTest::new(1), 0);
            while taken < tests && test.decision == Decision::Undecided {
                test.add(difference(&mut random));
                taken += 1;
            }
            (test.decision, taken)
        };
        (0..trials).map(race).collect()
    }

    #[test]
    fn equals_are_told_apart_in_at_most_one_race_in_twenty_whatever_their_scores() {
        type Draw = fn(&mut Rng) -> f64;
        let scores: [(&str, Draw); 5] = [
            ("normal", normal),
            ("Cauchy", |random| normal(random) / normal(random)),
            ("skewed", |random| (3.0 * normal(random)).exp()),
            ("mostly tied", |random| f64::from(random.u8(..10) == 0)),
            (
                "failing now and then",
                |random| if random.u8(..20) == 0 { -100.0 } else { normal(random) },
            ),
        ];
        for (name, score) in scores {
            let races = races(1000, 500, |random| score(random) - score(random));
            let wrong = races.iter().filter(|race| race.0 != Decision::Undecided).count();
            println!("{name}: {wrong} of 1000");
            assert!(wrong <= 50, "{name}: {wrong}");
        }
    }

    #[test]
    fn a_gain_of_one_deviation_takes_a_median_of_at_most_thirty_tests() {
        for (gain, decision) in [(1.0, Decision::Better), (-1.0, Decision::Worse)] {
            let mut races = races(1001, 500, |random| gain + normal(random));
            races.sort_by_key(|race| race.1);
            println!("median: {} tests", races[500].1);
            assert!(
                races[500].1 <= 30 && races.iter().all(|race| race.0 == decision),
                "{:?}",
                races[500]
            );
        }
    }

    #[test]
    fn many_small_wins_do_not_outweigh_a_large_loss_and_more_comparisons_need_more_evidence() {
        let after = |comparisons, first: f64, wins| {
            let mut test = SequentialTest::new(comparisons);
            [first]
                .into_iter()
                .chain(std::iter::repeat_n(1.0, wins))
                .for_each(|difference| test.add(difference));
            test.decision
        };
        assert_eq!(
            [after(1, -100.0, 50), after(1, -100.0, 101)],
            [Decision::Undecided, Decision::Better]
        );
        assert_eq!([after(1, 1.0, 8), after(10, 1.0, 8)], [Decision::Better, Decision::Undecided]);
    }
}
