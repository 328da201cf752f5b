//! The jobs that were not `ok`.

use harness::job::Record;
use harness::judge::Verdict;

use super::comparison::Comparison;

/// A job in which the solver or the judge failed.
pub struct Failure<'a> {
    /// The test, the solver and the repeat.
    pub job: String,
    pub record: &'a Record,
}

impl<'a> Comparison<'a> {
    /// In the order of the tests. An unreadable test fails for every solver, and is listed once.
    pub fn failures(&self) -> Vec<Failure<'a>> {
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
