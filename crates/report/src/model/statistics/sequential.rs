//! A signed-rank test that may be looked at after every difference.
//!
//! Between equals, the sign of a difference is a fair coin whatever its size. So a gambler who stakes
//! a part of their wealth on each sign, more on the larger differences, cannot expect to gain, and by
//! Ville's inequality ever reaches 20 times their wealth in at most one case in 20.

use serde::Serialize;

/// A corrected p-value under this is not put down to luck.
pub(crate) const SIGNIFICANT: f64 = 0.05;
/// The wealth is split among gamblers who stake at most these parts, each on either side. The bold
/// find a large gain soon, and the careful a small one at all.
const STAKES: [f64; 5] = [0.05, 0.2, 0.45, 0.7, 0.9];
/// A size is ranked among this many of the first.
const MOST_RANKED: usize = 1000;

/// How a solver stands to its baseline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Decision {
    Better,
    Worse,
    #[default]
    Undecided,
}

impl Decision {
    /// Only where the `mean` agrees with the ranks: a solver that wins often and loses much is not
    /// better.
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
    /// How many such tests share the chance of an error.
    rivals: usize,
    /// Sorted.
    sizes: Vec<f64>,
    /// The logarithm of each gambler's wealth, for those who bet on a gain and on a loss.
    wealth: [[f64; STAKES.len()]; 2],
    sum: f64,
    /// The least so far.
    pub p_value: f64,
    pub leans_positive: bool,
    /// Once made, it stands.
    pub decision: Decision,
}

impl SequentialTest {
    pub(crate) fn new(rivals: usize) -> Self {
        let (wealth, decision) = Default::default();
        Self {
            rivals,
            sizes: Vec::new(),
            wealth,
            sum: 0.0,
            p_value: 1.0,
            leans_positive: false,
            decision,
        }
    }

    pub(crate) fn p_corrected(&self) -> f64 {
        (self.p_value * self.rivals as f64).min(1.0)
    }

    /// An infinite difference is one of which only the sign is known.
    pub(crate) fn add(&mut self, difference: f64) {
        if difference == 0.0 {
            return;
        }
        let below = self.sizes.partition_point(|&size| size <= difference.abs());
        let rank = (below + 1) as f64 / (self.sizes.len() + 1) as f64;
        if self.sizes.len() < MOST_RANKED {
            self.sizes.insert(below, difference.abs());
        }
        for (side, sign) in self.wealth.iter_mut().zip([difference.signum(), -difference.signum()])
        {
            side.iter_mut()
                .zip(STAKES)
                .for_each(|(wealth, stake)| *wealth += (stake * rank * sign).ln_1p());
        }
        self.sum += difference.clamp(-1e300, 1e300);
        let [gain, loss] =
            self.wealth.map(|side| side.iter().map(|wealth| wealth.exp()).sum::<f64>());
        let p_value = (2 * STAKES.len()) as f64 / (gain + loss);
        self.p_value = self.p_value.min(p_value);
        if self.decision == Decision::Undecided {
            self.leans_positive = gain > loss;
            self.decision =
                Decision::of(p_value * self.rivals as f64, self.leans_positive, self.sum);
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

    /// The decision of each of `trials` races of at most `tests`, and the tests that it took.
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
    fn many_small_wins_do_not_outweigh_a_large_loss_and_rivals_raise_the_bar() {
        let after = |rivals, first: f64, wins| {
            let mut test = SequentialTest::new(rivals);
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
