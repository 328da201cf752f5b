//! What is written and printed when a run ends.

use harness::judge::Prominence;

use super::layout::Document;
use super::sections::{
    failures, groups, leaderboard, metrics, paired, preamble, progress, scores, sweeps,
};
use crate::model::{Analysis, Comparison, LeaderboardRow, Note, Summary, notes};

/// The text of a run's log. What depends on other runs, and times and memory, have their own sections. So
/// the logs of two runs with the same scores differ in few lines.
pub fn log(summary: &Summary) -> String {
    let (comparison, mut document) = (&summary.comparison, Document::default());
    let lines = comparison.leaderboard();
    preamble::conditions(&mut document, summary.run);
    preamble::tally(&mut document, comparison);
    scores::write(&mut document, comparison);
    leaderboard::of_run(&mut document, comparison, &lines);
    groups::write(&mut document, comparison, &comparison.default_partitions());
    leaderboard::against_best(&mut document, summary, &lines);
    document.warnings(summary.warnings.clone());
    progress::changes(&mut document, summary);
    costs(&mut document, comparison, &lines);
    failures::in_full(&mut document, comparison);
    document.text()
}

/// What is printed after a run: whether it is better or worse than before, and where. If the user chose a
/// `baseline`, that takes the place of the previous run.
pub fn summary(summary: &Summary, baseline: Option<&Analysis>) -> String {
    let (comparison, mut document) = (&summary.comparison, Document::default());
    let lines = comparison.leaderboard();
    preamble::tally(&mut document, comparison);
    leaderboard::in_summary(&mut document, summary, &lines);
    document.warnings(summary.warnings.clone());
    if let Some(analysis) = baseline {
        paired::write(&mut document, analysis);
        let shown = Vec::from_iter(notes(comparison).into_iter().map(Note::into_sentence));
        let is_new = |note: &String| !shown.iter().any(|shown| note.ends_with(shown));
        document.lines(analysis.notes().into_iter().filter(is_new).collect());
    } else {
        progress::changes(&mut document, summary);
    }
    let grouped =
        if comparison.is_unopposed() { summary.against_best.as_ref() } else { Some(comparison) };
    if let Some(grouped) = grouped {
        groups::write(&mut document, grouped, &grouped.partitions(Prominence::Category));
    }
    costs(&mut document, comparison, &lines);
    document.text()
}

fn costs(document: &mut Document, comparison: &Comparison, lines: &[LeaderboardRow]) {
    leaderboard::time_and_memory(document, lines);
    metrics::write(document, comparison, lines);
    sweeps::write(document, comparison);
}

#[cfg(test)]
mod tests {
    use harness::store::{Manifest, Run, Shard, Workload};

    use super::*;
    use crate::exceeded_bounds;
    use crate::fixtures::{self, has_line};

    fn log(run: &Run) -> String {
        super::log(&Summary::alone(run))
    }

    #[test]
    fn a_log_has_scores_verdicts_points_and_messages() {
        let results = [("greedy", "49 0 crash"), ("dp", "99 0 7"), ("beam", "99 timeout 9")];
        let log = log(&fixtures::run("a", &results));
        for line in [
            "3 tests, 3 strategies, 9 jobs: 7 ok, 2 failed.",
            "party.01 1 10 100 1 49 99* 99*",
            "party.02 1 20 200 2 0* 0* timeout",
            "party.03 2 30 300 3 crash 7 9*",
            "1 dp 88.000000 106 2 0 0",
            "2 beam 66.666667 108 2 1 1",
            "3 greedy 41.666667 49 1 0 1",
            "dp 100.000000 64.000000",
            "dp 0.040 0.060 3.0 0.041 0.061",
            "party.03, greedy: crash: it broke",
            "the same last lines as party.02, beam",
            r"stderr| \u{1b}[31mlast words",
        ] {
            assert!(has_line(&log, line), "{line}\n{log}");
        }
        assert!(log.lines().all(|line| line == line.trim_end()));
    }

    #[test]
    fn missing_jobs_are_shown_and_left_out_of_the_points() {
        let log = log(&fixtures::run("a", &[("dp", "5 -"), ("beam", "- -")]));
        for line in
            ["party.01 1 10 100 1 5* missing", "1 dp 100.000000 5 1 1 0 1", "2 beam - 0 0 0 0 2"]
        {
            assert!(has_line(&log, line), "{line}\n{log}");
        }
        assert!(log.contains("Incomplete") && has_line(&log, "beam - - - - -"));
    }

    #[test]
    fn a_finished_shard_is_not_called_incomplete() {
        let entire = fixtures::run("a", &[("dp", "1 2 3 4")]);
        let shard = Some(Shard { index: 2, count: 2 });
        let manifest = Manifest { shard, ..entire.manifest().clone() };
        let empty = Run::new("a".into(), manifest.clone(), Vec::new(), Vec::new());
        let own = Workload::missing(&empty, None)
            .jobs
            .into_iter()
            .flat_map(|job| entire.record(job).cloned());
        let log = log(&Run::new("a".into(), manifest, own.collect(), Vec::new()));
        assert!(log.contains("shard 2/2") && log.contains("belong to other shards"), "{log}");
    }

    #[test]
    fn repeats_are_averaged_against_the_best_single_score() {
        let log = log(&fixtures::run("a", &[("luck", "99/49 9/crash"), ("dp", "79/79 4/4")]));
        for line in ["party.01 1 10 100 1 74 79*", "1 luck 56.250000 79 1 1 1"] {
            assert!(has_line(&log, line), "{line}\n{log}");
        }
        assert!(log.contains("(1 failed) 4.50*") && log.contains("luck, repeat 2: crash"));
    }

    #[test]
    fn bounds_give_gaps_and_proofs_and_an_exceeded_bound_is_an_alarm() {
        let run = fixtures::run("a", &[("dp", "75 10 7"), ("beam", "100 10 8")]);
        let sound = fixtures::with_bounds(&run, &[100, 20]);
        let text = log(&sound);
        assert!(has_line(&text, "party.01 1 10 100 1 75 25.000000 100* 0 100 optimal"), "{text}");
        assert!(has_line(&text, "1 beam 100.000000 118 3 2 0 1 25.000000 50.000000"), "{text}");
        assert!(text.contains("Proved optimal: 1 of 2 tests with a bound."));
        assert_eq!(exceeded_bounds(&sound), [""; 0]);

        let unsound = fixtures::with_bounds(&run, &[99]);
        assert_eq!(exceeded_bounds(&unsound).len(), 1);
        assert!(
            summary(&Summary::alone(&unsound), None)
                .contains("!!! BOUND EXCEEDED on party.01: beam scored 100")
        );
    }

    #[test]
    fn a_wide_sweep_is_spread_over_tables_and_compared_by_time() {
        let names: Vec<String> = (0..20).map(|width| format!("beam:width={width}")).collect();
        let results: Vec<(&str, &str)> = names.iter().map(|name| (&**name, "5")).collect();
        let log = log(&fixtures::run("a", &results));
        assert_eq!(log.matches("party.01").count(), 3);
        assert!(log.lines().all(|line| line.len() < 140));
        assert!(has_line(&log, "beam:width=0 100.000000 5 0.010 0.010 1.0 fastest"), "{log}");
        assert!(has_line(&log, "beam:width=1 100.000000 5 0.020 0.020 1.0 no"), "{log}");
    }
}
