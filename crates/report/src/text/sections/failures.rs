//! The jobs that were not `ok`, and why.

use std::collections::HashMap;

use harness::job::Record;
use harness::judge::Verdict;
use harness::store::LOG_NAME;

use crate::model::{Comparison, Failure};
use crate::text::layout::Document;

/// How many of a failed program's last lines a log keeps, for each stream.
const TAIL_LINES: usize = 8;
const MAX_LINE_CHARACTERS: usize = 200;
/// How many failures `compare` names.
const BRIEF_FAILURES: usize = 10;

/// Every failure, with the end of what its program printed. A traceback that recurs is quoted once.
pub fn in_full(document: &mut Document, comparison: &Comparison) {
    let (mut lines, mut quoted) = (Vec::new(), HashMap::<Vec<String>, String>::new());
    for failure in comparison.failures() {
        lines.push(line(&failure));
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
pub fn in_brief(document: &mut Document, comparison: &Comparison) {
    let failures = comparison.failures();
    let mut lines: Vec<String> = failures.iter().take(BRIEF_FAILURES).map(line).collect();
    if failures.len() > lines.len() {
        let more = failures.len() - lines.len();
        lines.push(format!("See {LOG_NAME} or the HTML report for {more} more."));
    }
    section(document, lines);
}

fn line(failure: &Failure) -> String {
    describe(&failure.job, failure.record.verdict, &failure.record.message)
}

pub fn describe(job: &str, verdict: Verdict, message: &str) -> String {
    let message: Vec<&str> = message.lines().map(str::trim).collect();
    let separator = if message.is_empty() { "" } else { ": " };
    format!("{job}: {verdict}{separator}{}", message.join(" "))
}

pub fn section(document: &mut Document, lines: Vec<String>) {
    if !lines.is_empty() {
        document.heading("Failures");
        document.lines(lines);
    }
}

pub fn tail(stream: &str, text: &str) -> Vec<String> {
    let lines: Vec<&str> = text.trim_end().lines().collect();
    let quote = |line: &&str| {
        let cut =
            line.char_indices().nth_back(MAX_LINE_CHARACTERS - 1).map_or(0, |(start, _)| start);
        let dots = if cut > 0 { "..." } else { "" };
        format!("    {stream}| {dots}{}", line[cut..].replace('\t', "    "))
    };
    lines[lines.len().saturating_sub(TAIL_LINES)..].iter().map(quote).collect()
}
