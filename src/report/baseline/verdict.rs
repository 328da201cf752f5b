//! A duel in one sentence.

use super::Duel;
use crate::plural::counted;
use crate::report::figures;

/// A corrected p-value under this is not put down to luck.
const SIGNIFICANT: f64 = 0.05;
/// With fewer unequal tests, even a clean sweep happens by luck more often than that.
const FEWEST_TELLING: usize = 6;

pub(super) fn sentence(duel: &Duel) -> String {
    let Duel { strategy, baseline, .. } = duel;
    let Some(mean) = duel.mean_difference else {
        return format!("{strategy} and {baseline} have no finished test in common.");
    };
    let unequal = duel.wins + duel.losses;
    let (amount, p) = (figures::small(mean.abs()), figures::p_value(duel.p_corrected));
    let p = if p.starts_with('<') { format!("p {p}") } else { format!("p = {p}") };
    let (better, ahead) = if mean > 0.0 { ("better", "ahead of") } else { ("worse", "behind") };
    if unequal == 0 {
        format!("{strategy} ties with {baseline} on every test.")
    } else if mean == 0.0 {
        format!("{strategy} is level with {baseline}: its wins and losses cancel out ({p}).")
    } else if unequal < FEWEST_TELLING {
        let tests = counted(unequal, "test");
        format!(
            "{strategy} is {amount} points {ahead} {baseline}, but they differ on only {tests}, too few to rule out luck."
        )
    } else if duel.p_corrected >= SIGNIFICANT {
        format!("{strategy} is {amount} points {ahead} {baseline}, but that could be luck ({p}).")
    } else if duel.ranks_lean_positive == (mean > 0.0) {
        format!(
            "{strategy} is {better} than {baseline} by {amount} points, and that is unlikely to be luck ({p})."
        )
    } else {
        let usually = if mean > 0.0 { "loses" } else { "wins" };
        format!(
            "{strategy} usually {usually} ({p}), but a few large differences leave it {amount} points {ahead} {baseline}."
        )
    }
}

/// Why `duel` fails a gate that allows a mean loss of `threshold` points, if it does. Unfinished
/// tests fail it too, since they may hide any loss.
pub(in crate::report) fn regression(duel: &Duel, threshold: f64) -> Option<String> {
    let Duel { strategy, baseline, .. } = duel;
    match duel.mean_difference {
        Some(mean) if mean < -threshold => Some(format!(
            "REGRESSION: {strategy} is {} points behind {baseline}, over the threshold of {threshold}.",
            figures::small(-mean)
        )),
        _ if duel.unpaired > 0 => Some(format!(
            "UNFINISHED: {strategy} cannot pass against {baseline} with results missing on {}.",
            counted(duel.unpaired, "test")
        )),
        _ => None,
    }
}
