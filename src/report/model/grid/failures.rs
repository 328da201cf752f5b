//! The jobs that were not `ok`.

use super::comparison::Comparison;
use crate::harness::job::Record;
use crate::harness::judge::Verdict;

/// A job that failed, or that its judge failed on.
pub(crate) struct Failure<'a> {
    /// The test, the solver and the repeat.
    pub(crate) job: String,
    pub(crate) record: &'a Record,
}

impl<'a> Comparison<'a> {
    /// In the order of the tests. An unreadable test fails every solver alike, and is listed once.
    pub(crate) fn failures(&self) -> Vec<Failure<'a>> {
        let mut failures = Vec::new();
        for row in &self.rows {
            let mut unreadable = None;
            for (result, solver) in row.results.iter().zip(&self.solvers) {
                let has_repeats = self.runs[solver.run].manifest().repeats > 1;
                for &record in result.records.iter().filter(|one| one.verdict != Verdict::Ok) {
                    if record.verdict == Verdict::BadInput {
                        unreadable = Some(Failure { job: row.test.name.clone(), record });
                        continue;
                    }
                    let mut job = format!("{}, {}", row.test.name, solver.label);
                    job.extend(has_repeats.then(|| format!(", repeat {}", record.repeat)));
                    failures.push(Failure { job, record });
                }
            }
            failures.extend(unreadable);
        }
        failures
    }
}
