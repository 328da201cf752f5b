//! The jobs that were not `ok`, and why.

use std::collections::HashMap;

use crate::harness::store::{Record, Verdict};
use crate::report::comparison::Comparison;
use crate::report::layout::Document;

/// How much of a failed program's last words a log keeps, for each stream.
const TAIL_LINES: usize = 8;
const LINE_LETTERS: usize = 200;
/// How many failures `compare` names.
const BRIEF_FAILURES: usize = 10;

/// A failed job.
pub(in crate::report) struct Failure<'a> {
    /// The test, the strategy and the repeat.
    pub(in crate::report) job: String,
    pub(in crate::report) record: &'a Record,
}

impl Failure<'_> {
    fn line(&self) -> String {
        describe(&self.job, self.record.verdict, &self.record.message)
    }
}

/// In the order of the tests. An unreadable test fails every strategy alike, and is listed once.
pub(in crate::report) fn all<'a>(comparison: &Comparison<'a>) -> Vec<Failure<'a>> {
    let mut failures = Vec::new();
    for row in &comparison.rows {
        let mut unreadable = None;
        for (outcome, contender) in row.outcomes.iter().zip(&comparison.contenders) {
            let has_repeats = comparison.runs[contender.run].manifest().repeats > 1;
            for record in outcome.failures() {
                if record.verdict == Verdict::BadInput {
                    unreadable = Some(Failure { job: row.test.name.clone(), record });
                    continue;
                }
                let mut job = format!("{}, {}", row.test.name, contender.label);
                job.extend(has_repeats.then(|| format!(", repeat {}", record.repeat)));
                failures.push(Failure { job, record });
            }
        }
        failures.extend(unreadable);
    }
    failures
}

/// Every failure, with the end of what its program printed. A traceback that recurs is quoted once.
pub(in crate::report) fn in_full(document: &mut Document, comparison: &Comparison) {
    let (mut lines, mut quoted) = (Vec::new(), HashMap::<Vec<String>, String>::new());
    for failure in all(comparison) {
        lines.push(failure.line());
        let Record { stdout, stderr, .. } = failure.record;
        let tails = [tail("stdout", stdout), tail("stderr", stderr)].concat();
        match quoted.get(&tails) {
            Some(job) if tails.len() > 1 => lines.push(format!("    the same last lines as {job}")),
            _ => lines.extend_from_slice(&tails),
        }
        quoted.entry(tails).or_insert(failure.job);
    }
    section(document, lines);
}

/// The first few failures, a line each.
pub(in crate::report) fn in_brief(document: &mut Document, comparison: &Comparison) {
    let failures = all(comparison);
    let mut lines: Vec<String> = failures.iter().take(BRIEF_FAILURES).map(Failure::line).collect();
    if failures.len() > lines.len() {
        let more = failures.len() - lines.len();
        lines.push(format!("{more} more are in party.log and in the HTML report."));
    }
    section(document, lines);
}

pub(in crate::report) fn describe(job: &str, verdict: Verdict, message: &str) -> String {
    let message: Vec<&str> = message.lines().map(str::trim).collect();
    let separator = if message.is_empty() { "" } else { ": " };
    format!("{job}: {verdict}{separator}{}", message.join(" "))
}

pub(in crate::report) fn section(document: &mut Document, lines: Vec<String>) {
    if !lines.is_empty() {
        document.heading("Failures");
        document.lines(lines);
    }
}

fn tail(stream: &str, text: &str) -> Vec<String> {
    let lines: Vec<&str> = text.trim_end().lines().collect();
    let quote = |line: &&str| {
        let cut = line.char_indices().nth_back(LINE_LETTERS - 1).map_or(0, |(start, _)| start);
        let dots = if cut > 0 { "..." } else { "" };
        format!("    {stream}| {dots}{}", line[cut..].replace('\t', "    "))
    };
    lines[lines.len().saturating_sub(TAIL_LINES)..].iter().map(quote).collect()
}
