//! A paired comparison in one sentence.

use harness::judge::PointsRule;
use util::plural::counted;

use super::comparison::PairedComparison;
use crate::model::figures;
use crate::model::statistics::SIGNIFICANT;

/// With fewer non-tied tests, even winning all of them is not significant.
const MIN_UNEQUAL_TESTS: usize = 6;

/// The conclusion. A few new failures are seldom significant, but the user must know of them.
/// `has_all_tests` is false if the comparison leaves out some test of its runs.
pub(super) fn sentence(pair: &PairedComparison, rule: PointsRule, has_all_tests: bool) -> String {
    let PairedComparison { solver, baseline, new_failures, .. } = pair;
    let failures = (*new_failures > 0).then(|| {
        format!(" {solver} failed on {} where {baseline} did not.", counted(*new_failures, "test"))
    });
    conclusion(pair, rule, has_all_tests) + &failures.unwrap_or_default()
}

fn conclusion(pair: &PairedComparison, rule: PointsRule, has_all_tests: bool) -> String {
    let PairedComparison { solver, baseline, wins, losses, .. } = pair;
    let unequal = wins + losses;
    let p = figures::p_value(pair.p_corrected);
    let p = if p.starts_with('<') { format!("p {p}") } else { format!("p = {p}") };
    let mean = match pair.mean_difference {
        Some(mean) => mean,
        None if unequal == 0 => {
            return format!(
                "Cannot compare: {solver} and {baseline} have no finished test in common."
            );
        }
        None => {
            return format!(
                "Cannot compare the sums: on some tests only one of {solver} and {baseline} has a \
                 score. {solver} wins on {} and loses on {losses} ({p}). Use `--points rank`.",
                counted(*wins, "test")
            );
        }
    };
    let amount = amount(mean.abs(), rule);
    let (better, ahead) = if mean > 0.0 { ("better", "ahead of") } else { ("worse", "behind") };
    if unequal == 0 && has_all_tests && pair.unpaired == 0 {
        format!("No difference: {solver} ties with {baseline} on every test.")
    } else if unequal == 0 {
        format!(
            "No difference: {solver} ties with {baseline} on {}. The other tests were not compared.",
            counted(pair.ties, "test")
        )
    } else if mean == 0.0 {
        format!(
            "No clear difference: the wins and losses of {solver} against {baseline} cancel out ({p})."
        )
    } else if unequal < MIN_UNEQUAL_TESTS {
        format!(
            "No clear difference: {solver} is {amount} {ahead} {baseline}. They differ on {}, and a \
             decision needs at least {MIN_UNEQUAL_TESTS}.",
            counted(unequal, "test")
        )
    } else if pair.p_corrected >= SIGNIFICANT {
        format!(
            "No clear difference: {solver} is {amount} {ahead} {baseline}, but this could be \
             chance ({p})."
        )
    } else if pair.ranks_lean_positive == (mean > 0.0) {
        format!(
            "{solver} is {better} than {baseline} by {amount}. This is unlikely to be chance ({p})."
        )
    } else {
        let usually = if mean > 0.0 { "loses" } else { "wins" };
        format!(
            "Mixed result: {solver} usually {usually} ({p}), but a few large differences leave it \
             {amount} {ahead} {baseline}."
        )
    }
}

/// Why `pair` fails a gate that allows a mean loss of `threshold` points, if it does. Unfinished tests
/// and unsized losses also fail the gate, since they may hide a loss of any size.
pub(crate) fn regression(
    pair: &PairedComparison,
    rule: PointsRule,
    threshold: f64,
) -> Option<String> {
    let PairedComparison { solver, baseline, .. } = pair;
    match pair.sized_mean {
        _ if pair.unsized_losses > 0 => Some(format!(
            "REGRESSION: {solver} failed on {} where {baseline} has a score.",
            counted(pair.unsized_losses, "test")
        )),
        Some(mean) if mean < -threshold => Some(format!(
            "REGRESSION: {solver} is {} behind {baseline}, more than the threshold of {threshold}.",
            amount(-mean, rule)
        )),
        _ if pair.unpaired > 0 => Some(format!(
            "UNFINISHED: {solver} cannot be checked against {baseline}, because results are \
             missing on {}.",
            counted(pair.unpaired, "test")
        )),
        _ => None,
    }
}

/// Formats a mean difference. Under `sum` the leaderboard shows totals, so the text says "per test".
fn amount(points: f64, rule: PointsRule) -> String {
    let per_test = if rule == PointsRule::Sum { " per test" } else { "" };
    format!("{} points{per_test}", figures::small(points))
}
