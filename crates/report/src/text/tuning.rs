//! What `tune` prints.

use harness::judge::Goal;
use util::plural::counted;

use super::layout::{Column, Document, Table};
use super::sections::failures;
use crate::model::figures::or_absent;
use crate::model::{Decision, Gain, TuningResult};

pub fn tuning_summary(result: &TuningResult) -> Document {
    let TuningResult { strategy, solver, findings, .. } = result;
    let mut document = Document::default();
    let state = if result.finished { "Tuned" } else { "Not finished: tuned" };
    let failed = if result.failures > 0 {
        format!(", of which {} failed", result.failures)
    } else {
        String::new()
    };
    document.line(format!(
        "{state} {strategy} with {}{failed}. Random seed: {}.",
        counted(result.jobs, "job"),
        result.seed
    ));
    if result.scale.goal == Goal::Min {
        document.line("Lower scores are better, so a gain means that the score falls.");
    }
    if let Some(best) = &findings.best {
        let losses = result.effects.iter().map(|loss| format!("{loss:.3}"));
        let mut columns = vec![
            Column::words("parameter", &solver.parameters),
            Column::words("range", &solver.ranges),
        ];
        columns.extend(solver.current.iter().map(|current| Column::numbers("current", current)));
        let heading = match (result.finished, result.keeps_current) {
            (false, _) => "leading",
            (true, false) => "winner",
            (true, true) => "best found",
        };
        columns.push(Column::numbers(heading, best));
        columns.extend(
            (!findings.effects.is_empty()).then(|| Column::numbers("effect on score %", losses)),
        );
        document.table(Table(columns));
        if !findings.effects.is_empty() {
            document.line(
                "Effect on score: about how much worse the score would be if only this parameter had \
                 a random value from its range.",
            );
        }
        document.line(verdict(result));
    } else {
        document.line("No setting can be recommended, because no job was ok.");
    }
    document.warnings(result.warnings.clone());
    if let Some(paste) = result.paste.as_ref().filter(|_| !result.keeps_current) {
        let instruction = if solver.base.program().is_some() {
            let which =
                if result.finished { "" } else { ", if you want to try the leading setting" };
            format!("For [programs.{strategy}] in the config{which}:")
        } else {
            "To try this setting:".to_owned()
        };
        document.lines(vec![instruction, paste.clone()]);
    }
    let kinds = result.failure_kinds.iter().flat_map(|(count, record)| {
        let job =
            format!("{}, such as {} on {}", counted(*count, "job"), record.solver, record.test);
        [
            vec![failures::describe(&job, record.verdict, &record.message)],
            failures::tail("stderr", &record.stderr),
        ]
        .concat()
    });
    failures::section(&mut document, kinds.collect());
    document
}

fn verdict(result: &TuningResult) -> String {
    let Some(Gain { percent, interval_low, interval_high, tests, held_back, decision }) =
        &result.gain
    else {
        return String::from(match &result.current {
            None => "The gain is unknown, because there are no current values to compare with.",
            current if *current == result.parameters => {
                "No gain: the search found nothing better than the current values."
            }
            Some(_) if result.keeps_current => {
                "No gain, so keep the current values: the best setting found got no score in the last round."
            }
            Some(_) => {
                "The gain is not known yet: this setting has not been compared with the current values."
            }
        });
    };
    let tests = counted(*tests, "test");
    let used = if *held_back { "did not use" } else { "also used" };
    let interval = or_absent(interval_low.zip(*interval_high), |(low, high)| {
        format!("{low:+.3} to {high:+.3} %")
    });
    let figure = format!(
        "{percent:+.3} % against the current values (95 % interval {interval}), on {tests} that the search {used}"
    );
    match decision {
        Decision::Better => format!("Clear gain: {figure}."),
        Decision::Worse => format!("No gain, so keep the current values: {figure}."),
        Decision::Undecided if result.keeps_current => {
            format!("No clear gain, so keep the current values: {figure}.")
        }
        Decision::Undecided => format!("No clear gain: {figure}."),
    }
}
