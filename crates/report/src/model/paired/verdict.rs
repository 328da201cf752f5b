//! A paired comparison in one sentence.

use harness::judge::PointsRule;
use util::plural::counted;

use super::comparison::PairedComparison;
use crate::model::figures;
use crate::model::statistics::SIGNIFICANT;

/// With fewer unequal tests, even winning them all happens by luck more often than that.
const FEWEST_TELLING: usize = 6;

pub(super) fn sentence(pair: &PairedComparison, rule: PointsRule) -> String {
    let PairedComparison { solver, baseline, wins, losses, .. } = pair;
    let unequal = wins + losses;
    let p = figures::p_value(pair.p_corrected);
    let p = if p.starts_with('<') { format!("p {p}") } else { format!("p = {p}") };
    let mean = match pair.mean_difference {
        Some(mean) => mean,
        None if unequal == 0 => {
            return format!("{solver} and {baseline} have no finished test in common.");
        }
        None => {
            return format!(
                "{solver} beats {baseline} on {} and loses on {losses} ({p}), but their sums \
                 cannot be compared where only one has a score; use `--points rank`.",
                counted(*wins, "test")
            );
        }
    };
    let amount = amount(mean.abs(), rule);
    let (better, ahead) = if mean > 0.0 { ("better", "ahead of") } else { ("worse", "behind") };
    if unequal == 0 {
        format!("{solver} ties with {baseline} on every test.")
    } else if mean == 0.0 {
        format!("{solver} is level with {baseline}: its wins and losses cancel out ({p}).")
    } else if unequal < FEWEST_TELLING {
        let tests = counted(unequal, "test");
        format!(
            "{solver} is {amount} {ahead} {baseline}, but they differ on only {tests}, too \
             few to rule out luck."
        )
    } else if pair.p_corrected >= SIGNIFICANT {
        format!("{solver} is {amount} {ahead} {baseline}, but that could be luck ({p}).")
    } else if pair.ranks_lean_positive == (mean > 0.0) {
        format!(
            "{solver} is {better} than {baseline} by {amount}, and that is unlikely to be luck \
             ({p})."
        )
    } else {
        let usually = if mean > 0.0 { "loses" } else { "wins" };
        format!(
            "{solver} usually {usually} ({p}), but a few large differences leave it {amount} \
             {ahead} {baseline}."
        )
    }
}

/// Why `pair` fails a gate that allows a mean loss of `threshold` points, if it does. Unfinished
/// tests and losses without a size fail it too, since they may hide any loss.
pub(crate) fn regression(
    pair: &PairedComparison,
    rule: PointsRule,
    threshold: f64,
) -> Option<String> {
    let PairedComparison { solver, baseline, .. } = pair;
    match pair.sized_mean {
        _ if pair.unsized_losses > 0 => Some(format!(
            "REGRESSION: {solver} failed on {} that {baseline} has a score for.",
            counted(pair.unsized_losses, "test")
        )),
        Some(mean) if mean < -threshold => Some(format!(
            "REGRESSION: {solver} is {} behind {baseline}, over the threshold of {threshold}.",
            amount(-mean, rule)
        )),
        _ if pair.unpaired > 0 => Some(format!(
            "UNFINISHED: {solver} cannot pass against {baseline} with results missing on {}.",
            counted(pair.unpaired, "test")
        )),
        _ => None,
    }
}

/// A mean difference. Only under `sum` are the leaderboard's points not a mean too.
fn amount(points: f64, rule: PointsRule) -> String {
    let per_test = if rule == PointsRule::Sum { " a test" } else { "" };
    format!("{} points{per_test}", figures::small(points))
}
