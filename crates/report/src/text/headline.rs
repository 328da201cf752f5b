//! The one line that `run --watch` prints for each run.

use harness::judge::Verdict;
use util::escape;
use util::plural::counted;

use super::sections::progress;
use crate::model::figures::{self, or_absent};
use crate::model::{Change, LeaderboardRow, PairedComparison, Summary};

/// Compares each program with its previous run, or with an older run that has more of the tests. Without
/// either, it gives the mean score. The line is escaped.
pub fn headline(summary: &Summary) -> String {
    let (run, solvers) = (summary.run, &summary.run.manifest().solvers);
    let part = |line: LeaderboardRow| match summary
        .wider_changes
        .iter()
        .chain(&summary.changes)
        .find(|change| change.solver == line.solver)
    {
        Some(change) => describe(change),
        None => format!(
            "{} has a mean score of {}",
            line.label,
            or_absent(line.mean_score, figures::mean)
        ),
    };
    let lines = summary.comparison.leaderboard().into_iter();
    let mut parts =
        Vec::from_iter(lines.filter(|it| solvers[it.solver].program().is_some()).map(part));
    let with_verdict =
        |wanted: fn(Verdict) -> bool| run.records().filter(|it| wanted(it.1.verdict)).count();
    let unjudged = with_verdict(|verdict| verdict == Verdict::JudgeError);
    let failed = with_verdict(|verdict| verdict != Verdict::Ok) - unjudged;
    parts.extend((failed > 0).then(|| format!("{} failed", counted(failed, "job"))));
    parts.extend(
        (unjudged > 0).then(|| format!("the judge failed on {}", counted(unjudged, "job"))),
    );
    escape::line(&format!("{}: {}", run.name(), parts.join("; "))).into_owned()
}

fn describe(change: &Change) -> String {
    let PairedComparison { solver, wins, ties, losses, mean_difference, .. } = &change.pair;
    let start =
        format!("{} ({solver} against run {})", progress::conclusion(change), change.previous_run);
    if wins + losses == 0 {
        return format!("{start} on {}", counted(change.tests, "test"));
    }
    let amount = mean_difference.map(|mean| format!("{} points, ", figures::signed(mean)));
    format!("{start}: {}wins {wins}, ties {ties}, losses {losses}", amount.unwrap_or_default())
}
