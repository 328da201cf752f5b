//! The one line that `run --watch` prints for each run.

use harness::judge::Verdict;
use harness::store::Run;
use util::escape;
use util::plural::counted;

use crate::model::figures::{self, or_absent};
use crate::model::{
    Analysis, Baseline, Comparison, Decision, LeaderboardRow, PairedComparison, Scope,
};

/// Compares each program in the last of `runs` with the program of the same name in the first. If there
/// is nothing to compare, gives the programs' total scores. The line is escaped.
pub fn headline(runs: &[Run]) -> String {
    let [.., run] = runs else { return String::new() };
    let programs = run.manifest().solvers.iter().filter(|solver| solver.program().is_some());
    let programs = Vec::from_iter(programs.map(|solver| solver.name.clone()));
    let had = |name: &&String| runs[0].manifest().solvers.iter().any(|it| it.name == **name);
    let solvers = Vec::from_iter(programs.iter().filter(had).cloned());
    let scope = Scope { solvers, baseline: Some(Baseline::FIRST_RUN), ..Scope::default() };
    let is_comparable = runs.len() > 1
        && !scope.solvers.is_empty()
        && runs[0].manifest().rules.change_to(&run.manifest().rules).is_none();
    let mut line = match is_comparable.then(|| Analysis::new(runs, &scope, &[])) {
        Some(Ok(Analysis { pairs, comparison, .. })) => {
            let prefix = format!("{}/", comparison.run_labels[1]);
            let changes = Vec::from_iter(pairs.iter().map(|pair| change(pair, &prefix)));
            format!("{} against {}: {}", run.name(), runs[0].name(), changes.join("; "))
        }
        _ => {
            let lines = Comparison::of_run(run).leaderboard();
            let total = |line: &LeaderboardRow| {
                format!(
                    "{} has a total score of {}",
                    line.label,
                    or_absent(line.total_score, figures::sum)
                )
            };
            let totals = lines.iter().filter(|line| programs.contains(&line.label)).map(total);
            format!("{}: {}", run.name(), Vec::from_iter(totals).join("; "))
        }
    };
    let failed = run.records().filter(|(_, record)| record.verdict != Verdict::Ok).count();
    line.extend((failed > 0).then(|| format!("; {} failed", counted(failed, "job"))));
    escape::line(&line).into_owned()
}

fn change(pair: &PairedComparison, prefix: &str) -> String {
    let PairedComparison { solver, wins, ties, losses, mean_difference, decision, .. } = pair;
    let solver = solver.strip_prefix(prefix).unwrap_or(solver);
    if wins + losses == 0 {
        return format!("{solver} scores the same on {}", counted(*ties, "test"));
    }
    let conclusion = match decision {
        Decision::Better => "is better",
        Decision::Worse => "is worse",
        Decision::Undecided => "shows no clear change",
    };
    let amount = mean_difference.map(|mean| format!(", {} points", figures::signed(mean)));
    format!(
        "{solver} {conclusion}{} (wins {wins}, ties {ties}, losses {losses})",
        amount.unwrap_or_default()
    )
}

#[cfg(test)]
mod tests {
    use harness::solvers::Launch;

    use super::*;
    use crate::fixtures;

    fn line(results: &[&str]) -> String {
        let run = |(name, results): (&str, &&str)| {
            fixtures::with_manifest(
                &fixtures::run(name, &[("p", results), ("dp", results)]),
                |it| {
                    it.solvers[0].launch = Launch::Program(fixtures::scorer("p"));
                },
            )
        };
        headline(&Vec::from_iter(["a", "b"].into_iter().zip(results).map(run)))
    }

    #[test]
    fn the_line_gives_the_conclusion_and_then_the_size_of_the_change() {
        assert_eq!(line(&["4 5"]), "a: p has a total score of 9");
        assert_eq!(line(&["4 5", "4 5"]), "b against a: p scores the same on 2 tests");
        assert_eq!(
            line(&["4 4 4 4 4 4", "9 9 9 9 9 9"]),
            "b against a: p is better, +75.000000 points (wins 6, ties 0, losses 0)"
        );
        assert_eq!(
            line(&["4 5", "4 crash"]),
            "b against a: p shows no clear change, -50.000000 points (wins 0, ties 1, losses 1); 2 jobs failed"
        );
    }
}
