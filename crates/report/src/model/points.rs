//! From scores to points, means and totals. A job's result is its score, or `None` if it failed.

use harness::judge::{Goal, PointsRule, Score};
use serde::{Deserialize, Serialize};

use super::statistics::mean;

/// The points for the top score of a test, unless points are a sum.
pub(crate) const FULL: f64 = 100.0;

/// What a solver earned on one test or on many.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Points {
    /// Out of [`FULL`], and more is better. Over many tests it is the mean.
    Share(f64),
    /// The scores themselves, so the goal says which way is better.
    Sum(Score),
}

impl Points {
    pub fn share(self) -> Option<f64> {
        match self {
            Self::Share(share) => Some(share),
            Self::Sum(_) => None,
        }
    }
}

/// How the scores of one comparison are converted to points.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scoring {
    pub goal: Goal,
    pub rule: PointsRule,
    /// The score that a failure counts as in a mean or a total: 0, if no valid score is worse than 0.
    /// Otherwise any number could favour the failure, so such a mean or total does not exist.
    pub failure_score: Option<Score>,
}

/// Why ratios of scores are not meaningful on a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RatioFault {
    /// A score is negative, so the test's points are based on rank.
    Negative,
    /// Lower is better and the top score is 0, so every other score gets 0 points.
    ZeroBest,
}

impl Scoring {
    /// For a comparison whose valid scores are `scores`.
    pub fn new(goal: Goal, rule: PointsRule, scores: impl IntoIterator<Item = Score>) -> Self {
        let is_zero_worst =
            goal == Goal::Max && scores.into_iter().all(|score| score >= Score::ZERO);
        Self { goal, rule, failure_score: is_zero_worst.then_some(Score::ZERO) }
    }

    pub fn mean_score(&self, repeats: &[Option<Score>]) -> Option<Score> {
        let scores = repeats.iter().map(|score| score.or(self.failure_score));
        Score::mean(&scores.collect::<Option<Vec<Score>>>()?)
    }

    pub fn total(&self, scores: impl IntoIterator<Item = Option<Score>>) -> Option<Score> {
        scores.into_iter().map(|score| score.or(self.failure_score)).sum()
    }

    /// The points for a solver's finished `repeats` of a test. The solver must be among the `rivals`.
    pub fn points(&self, repeats: &[Option<Score>], rivals: &Rivals) -> Option<Points> {
        if repeats.is_empty() {
            return None;
        }
        let uses_rank = self.ratio_fault(rivals) == Some(RatioFault::Negative);
        Some(Points::Share(match (self.rule, rivals.best) {
            (PointsRule::Sum, _) => return self.mean_score(repeats).map(Points::Sum),
            (_, None) => 0.0,
            (rule, _) if rule == PointsRule::Rank || uses_rank => self.by_rank(repeats, rivals),
            (_, Some(best)) => self.by_ratio(repeats, best),
        }))
    }

    pub(crate) fn ratio_fault(&self, rivals: &Rivals) -> Option<RatioFault> {
        let [lowest, highest] = rivals.extremes?;
        match self.rule {
            PointsRule::Rank | PointsRule::Sum => None,
            _ if lowest < Score::ZERO => Some(RatioFault::Negative),
            PointsRule::Ratio if self.goal == Goal::Min && lowest == Score::ZERO => {
                (highest > lowest).then_some(RatioFault::ZeroBest)
            }
            _ => None,
        }
    }

    /// How many more points `ours` earns than `theirs`, when both round to the same `share`. This
    /// happens with scores of more than 15 digits.
    pub(crate) fn lead_under_rounding(&self, share: f64, [ours, theirs]: [Score; 2]) -> f64 {
        let size = ours.approximate().abs().max(theirs.approximate().abs());
        let lead = self.goal.merit(ours - theirs).approximate();
        if ours == theirs { 0.0 } else { share * f64::from(self.power()) * (lead / size) }
    }

    fn power(&self) -> i32 {
        if self.rule == PointsRule::Squared { 2 } else { 1 }
    }

    /// The percentage of the rivals that did no better. A failed repeat earns 0.
    fn by_rank(&self, repeats: &[Option<Score>], rivals: &Rivals) -> f64 {
        let merit = Rival::new(self.goal, repeats).merit;
        let no_better = rivals.merits.partition_point(|&other| other <= merit);
        let valid = repeats.iter().flatten().count();
        (no_better * valid) as f64 / (rivals.merits.len() * repeats.len()) as f64 * FULL
    }

    /// Computed so that neither the order of the repeats nor the number of equal repeats can break a
    /// tie.
    fn by_ratio(&self, repeats: &[Option<Score>], best: Score) -> f64 {
        if repeats.iter().all(|&score| score == Some(best)) {
            return FULL;
        }
        let is_squared = self.rule == PointsRule::Squared;
        let ratio = |score: Score| {
            let offset = if is_squared { 1.0 } else { 0.0 };
            let [less, more] = [score.min(best), score.max(best)].map(Score::approximate);
            if score == best { 1.0 } else { ((less + offset) / (more + offset)).powi(self.power()) }
        };
        let rounded = || {
            if let [score] = repeats {
                return score.map_or(0.0, ratio);
            }
            let mut ratios = Vec::from_iter(repeats.iter().map(|score| score.map_or(0.0, ratio)));
            ratios.sort_by(f64::total_cmp);
            let equals = ratios.chunk_by(|one, other| one == other);
            equals.map(|equal| equal[0] * (equal.len() as f64 / ratios.len() as f64)).sum()
        };
        let exact =
            (is_squared && self.goal == Goal::Max).then(|| mean_square_ratio(repeats, best));
        (exact.flatten().unwrap_or_else(rounded) * FULL).min(FULL.next_down())
    }
}

/// The mean of `((score + 1) / (best + 1))²`, summed in integers if the scores allow it.
fn mean_square_ratio(repeats: &[Option<Score>], best: Score) -> Option<f64> {
    let square = |score: Score| (u128::try_from(score.as_integer()?).ok()? + 1).checked_pow(2);
    let mut scores = repeats.iter().flatten();
    let sum = scores.try_fold(0_u128, |sum, &score| sum.checked_add(square(score)?))?;
    let count = repeats.len() as u128;
    Some(((sum / count) as f64 + (sum % count) as f64 / count as f64) / square(best)? as f64)
}

/// A summary of one solver's finished repeats of a test, for computing every solver's points.
#[derive(Clone, Copy, Debug)]
pub struct Rival {
    /// The lowest and the highest valid score.
    extremes: Option<[Score; 2]>,
    /// The mean score, signed so that higher is better. Absent, and so ranked last, if a repeat failed.
    merit: Option<Score>,
}

impl Rival {
    pub fn new(goal: Goal, repeats: &[Option<Score>]) -> Self {
        if let [score] = *repeats {
            return Self {
                extremes: score.map(|it| [it; 2]),
                merit: score.map(|it| goal.merit(it)),
            };
        }
        let valid = Vec::from_iter(repeats.iter().flatten().copied());
        let mean = Score::mean(&valid).filter(|_| valid.len() == repeats.len());
        Self { extremes: extremes(valid.into_iter()), merit: mean.map(|mean| goal.merit(mean)) }
    }
}

/// All that a solver is measured against on one test.
#[derive(Clone, Debug)]
pub struct Rivals {
    /// The top score of any single job.
    pub best: Option<Score>,
    extremes: Option<[Score; 2]>,
    /// In ascending order.
    merits: Vec<Option<Score>>,
}

impl Rivals {
    pub fn new(goal: Goal, rivals: &[Rival]) -> Self {
        let extremes = extremes(rivals.iter().filter_map(|rival| rival.extremes).flatten());
        let mut merits = Vec::from_iter(rivals.iter().map(|rival| rival.merit));
        merits.sort_unstable();
        Self { best: goal.best(extremes.into_iter().flatten()), extremes, merits }
    }

    pub(crate) fn count(&self) -> usize {
        self.merits.len()
    }
}

fn extremes(scores: impl Iterator<Item = Score> + Clone) -> Option<[Score; 2]> {
    Some([scores.clone().min()?, scores.max()?])
}

/// The mean of some tests' shares, which is [`FULL`] only if each of them is.
pub(crate) fn mean_share(shares: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let mean = mean(shares.clone())?;
    let is_perfect = shares.into_iter().all(|share| share >= FULL);
    Some(if is_perfect { FULL } else { mean.min(FULL.next_down()) })
}

/// How far `score` is under `bound`, as a percentage of the bound.
pub(crate) fn gap(score: Score, bound: Score) -> f64 {
    (bound - score).approximate() / bound.approximate().max(1.0) * 100.0
}

#[cfg(test)]
mod tests {
    use std::iter;

    use super::PointsRule::{Rank, Ratio, Squared, Sum};
    use super::*;

    /// A word for each solver, with `/` between repeats; `x` is a failure.
    fn parse(solvers: &str) -> Vec<Vec<Option<Score>>> {
        let repeats = |word: &str| word.split('/').map(|score| score.parse().ok()).collect();
        solvers.split(' ').map(repeats).collect()
    }

    fn points(goal: Goal, rule: PointsRule, solvers: &str) -> Vec<Option<Points>> {
        let solvers = parse(solvers);
        let scoring = Scoring::new(goal, rule, solvers.iter().flatten().flatten().copied());
        let rivals = Vec::from_iter(solvers.iter().map(|repeats| Rival::new(goal, repeats)));
        let rivals = Rivals::new(goal, &rivals);
        solvers.iter().map(|repeats| scoring.points(repeats, &rivals)).collect()
    }

    fn shares(goal: Goal, rule: PointsRule, solvers: &str) -> Vec<f64> {
        points(goal, rule, solvers).into_iter().map(|one| one.unwrap().share().unwrap()).collect()
    }

    #[test]
    fn each_rule_follows_its_formula_in_both_directions() {
        for (goal, rule, solvers, expected) in [
            (Goal::Max, Squared, "49 99 x 99/x", [25.0, 100.0, 0.0, 50.0]),
            (Goal::Max, Squared, "0 x 0 0/0", [100.0, 0.0, 100.0, 100.0]),
            (Goal::Max, Squared, "0.5 2 x 2/0.5", [25.0, 100.0, 0.0, 62.5]),
            (Goal::Min, Squared, "0 1 x 3", [100.0, 25.0, 0.0, 6.25]),
            (Goal::Max, Ratio, "0 2.5 10 x", [0.0, 25.0, 100.0, 0.0]),
            (Goal::Max, Ratio, "0 0 x 0/x", [100.0, 100.0, 0.0, 50.0]),
            (Goal::Min, Ratio, "10 40 x 10/x", [100.0, 25.0, 0.0, 50.0]),
            (Goal::Min, Ratio, "0 1 x 0", [100.0, 0.0, 0.0, 100.0]),
            (Goal::Max, Rank, "1 1000 x 1000", [50.0, 100.0, 0.0, 100.0]),
            (Goal::Min, Rank, "-1 0 7 -9/x", [100.0, 75.0, 50.0, 12.5]),
        ] {
            assert_eq!(shares(goal, rule, solvers), expected, "{goal} {rule:?} {solvers}");
        }
    }

    #[test]
    fn a_test_with_a_negative_score_goes_by_rank() {
        for rule in [Ratio, Squared] {
            assert_eq!(shares(Goal::Max, rule, "-10 -1 5 x"), [50.0, 75.0, 100.0, 0.0]);
            assert_eq!(shares(Goal::Min, rule, "-10 -1 5 x"), [100.0, 75.0, 50.0, 0.0]);
        }
    }

    #[test]
    fn a_failure_is_a_zero_only_where_no_score_is_worse() {
        let sum = |score: &str| Some(Points::Sum(score.parse().unwrap()));
        assert_eq!(points(Goal::Max, Sum, "3 x 3/x"), [sum("3"), sum("0"), sum("1.5")]);
        assert_eq!(points(Goal::Max, Sum, "-3 x 3/x"), [sum("-3"), None, None]);
        assert_eq!(points(Goal::Min, Sum, "3 x 3/x"), [sum("3"), None, None]);
    }

    #[test]
    fn equal_repeats_tie_with_a_single_job() {
        for rule in [Ratio, Squared] {
            for score in ["7", "0.1", "123456789012", "999999999999937", "1e30"] {
                let solvers = format!("{score} {} 1e31", [score; 7].join("/"));
                for solvers in [solvers.replace("1e31", "999999999999999"), solvers] {
                    let shares = shares(Goal::Max, rule, &solvers);
                    assert_eq!(shares[0], shares[1], "{rule:?} {solvers}");
                }
            }
        }
    }

    #[test]
    fn one_unit_lost_is_never_a_perfect_score() {
        for (goal, rule) in [(Goal::Max, Ratio), (Goal::Max, Squared), (Goal::Min, Ratio)] {
            let mut shares = shares(goal, rule, "100000000000000000000 100000000000000000001");
            shares.sort_by(f64::total_cmp);
            assert_eq!(shares, [FULL.next_down(), FULL]);
        }
        let many = iter::repeat_n(FULL, 100_000);
        assert!(mean_share(many.clone().chain([FULL.next_down()])).unwrap() < FULL);
        assert_eq!(mean_share(many), Some(FULL));
        assert_eq!(mean_share(iter::empty()), None);
    }

    #[test]
    fn a_bound_of_zero_leaves_no_gap() {
        assert_eq!(gap(Score::ZERO, Score::ZERO), 0.0);
        assert_eq!(gap(75_u64.into(), 100_u64.into()), 25.0);
    }
}
