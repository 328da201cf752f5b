//! What `tune` prints.

use harness::formula;
use harness::judge::Goal;
use harness::solvers::Setting;
use util::plural::counted;

use super::layout::{Column, Document, Table};
use super::sections::failures;
use crate::model::figures::or_absent;
use crate::model::{Decision, Gain, Language, TuningResult};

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
        let unless_off = |(index, text): (usize, String)| {
            if result.is_off(index) { "off".to_owned() } else { text }
        };
        let losses = result.effects.iter().map(|loss| format!("{loss:.3}")).enumerate();
        let losses =
            losses.map(|(index, loss)| or_absent((!result.is_off(index)).then_some(loss), |it| it));
        let shown = |value: &String| formula::unwrap(value).unwrap_or(value).to_owned();
        let mut columns = vec![
            Column::words("parameter", &solver.parameters),
            Column::words("range", &solver.ranges),
        ];
        columns.extend(
            solver
                .current
                .iter()
                .map(|current| Column::numbers("current", current.iter().map(shown))),
        );
        columns.extend(result.best_constants.map(|it| Column::numbers("best constant", it)));
        let heading = match (result.finished, result.keeps_current) {
            (_, true) => "best found",
            (false, false) => "leading",
            (true, false) => "winner",
        };
        columns.push(Column::numbers(heading, best.iter().map(shown).enumerate().map(unless_off)));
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
        if (0..best.len()).any(|index| result.is_off(index)) {
            document.line("A parameter is off if its condition does not hold. It then keeps its current value.");
        }
        document.lines(
            [verdict(result)].into_iter().chain(verdict_on_formulas(result, best)).collect(),
        );
    } else {
        document.line(
            "No setting can be recommended, because no job with a setting from the ranges was ok.",
        );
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

/// The functions of a tuning with `--by`, after a line that introduces them. Empty if there is nothing new
/// to paste. The default is the program's own language.
pub fn tuning_code(result: &TuningResult, language: Option<Language>) -> String {
    let language = language.unwrap_or_else(|| Language::of(result.solver.base.program()));
    let code = result.code.get(&language).filter(|_| !result.keeps_current);
    let introduced = |code| {
        format!(
            "\nThe same in {}, for a submission (--language gives another language):\n{code}",
            language.name()
        )
    };
    code.map(introduced).unwrap_or_default()
}

fn verdict(result: &TuningResult) -> String {
    let Some(gain) = &result.gain else {
        return String::from(match &result.current {
            None => "The gain is unknown, because there are no current values to compare with.",
            current if *current == result.best_found => {
                "No gain: the search found nothing better than the current values."
            }
            Some(_) if result.keeps_current && result.finished => {
                "No gain, so keep the current values: the best setting found has not beaten them."
            }
            Some(_) if result.keeps_current => {
                "No clear gain yet, so keep the current values: no setting has clearly beaten them."
            }
            Some(_) => {
                "This setting has beaten the current values in the search. The last round will measure its gain."
            }
        });
    };
    let figure = figure(gain, "the current values");
    match gain.decision {
        Decision::Better => format!("Clear gain: {figure}."),
        Decision::Worse => format!("No gain, so keep the current values: {figure}."),
        Decision::Undecided if result.keeps_current => {
            format!("No clear gain, so keep the current values: {figure}.")
        }
        Decision::Undecided => format!("No clear gain: {figure}."),
    }
}

fn verdict_on_formulas(result: &TuningResult, best: &Setting) -> Option<String> {
    let by = &result.solver.by;
    if !by.is_empty() && !formula::is_among(best) {
        return Some(format!(
            "No value clearly depends on {}, so each value is a constant.",
            by.join(" or ")
        ));
    }
    let gain = result.gain_over_constants.as_ref()?;
    let conclusion = match gain.decision {
        Decision::Better => "The formulas clearly help",
        Decision::Worse => "The formulas do harm, so prefer the best constants",
        Decision::Undecided => "The formulas do not clearly help",
    };
    Some(format!("{conclusion}: {}.", figure(gain, "the best constants")))
}

fn figure(
    Gain { percent, interval_low, interval_high, tests, held_back, .. }: &Gain,
    other: &str,
) -> String {
    let tests = counted(*tests, "test");
    let used = if *held_back { "did not use" } else { "also used" };
    let interval = or_absent(interval_low.zip(*interval_high), |(low, high)| {
        format!("{low:+.3} to {high:+.3} %")
    });
    format!(
        "{percent:+.3} % against {other} (95 % interval {interval}), on {tests} that the search {used}"
    )
}
