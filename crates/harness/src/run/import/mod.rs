//! Importing best scores from a table, or from a folder of outputs.

mod names;
mod outputs;
mod table;

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context as _, Result, ensure};
use util::plural::counted;
use util::text;

use self::names::TestNames;
use super::build::build_judge;
use crate::Context;
use crate::judge::{Case, Problem, Rules, TestSource};
use crate::store::{Best, Bests};
use crate::suite::{self, Test};

/// Enough for a million rows.
const MAX_TABLE_MB: u64 = 64;
/// A warning names at most this many rows or files.
const MAX_LISTED: usize = 10;

/// A table or a folder, and the tests that its names are matched with. Nothing has been stored yet.
pub struct Import<'a> {
    /// With the judge built and fingerprinted.
    pub rules: Rules,
    pub tests: Vec<Test>,
    /// In the order of `tests`.
    cases: Vec<Box<dyn Case>>,
    path: &'a Path,
    is_folder: bool,
    problem: Arc<dyn Problem>,
    context: &'a Context<'a>,
}

/// What to tell the user about a finished import.
pub struct ImportReport {
    pub summary: String,
    /// About the rows or the files that were skipped.
    pub warnings: Vec<String>,
    /// Whether an output got no score, or a name fits several tests.
    pub has_failures: bool,
}

impl<'a> Import<'a> {
    /// Builds the judge of `rules`, and loads the tests of `source`.
    pub fn new(
        path: &'a Path,
        rules: &Rules,
        source: &TestSource,
        context: &'a Context<'a>,
    ) -> Result<Self> {
        let metadata =
            fs::metadata(path).with_context(|| format!("cannot read {}", path.display()));
        let is_folder = metadata?.is_dir();
        ensure!(
            !is_folder || rules.protocol().can_rescore,
            "cannot import the outputs in {}: this problem's scores come from {} during each \
             job, not from an output; import a table of tests and scores instead",
            path.display(),
            rules.protocol().role
        );
        let rules = build_judge(rules, context)?;
        let problem = context.problem(Some(&rules))?;
        let cases = problem.cases(source)?;
        let tests = suite::load_all(&cases, context.events, &|_, _| Ok(()))?;
        Ok(Self { rules, tests, cases, path, is_folder, problem, context })
    }

    /// Adds the scores to `bests`, which must be the set for [`Self::rules`]. A table that is refused
    /// stores nothing.
    pub fn store(&self, bests: &Bests) -> Result<ImportReport> {
        let report =
            if self.is_folder { self.store_outputs(bests) } else { self.store_table(bests) };
        report.with_context(|| format!("cannot import {}", self.path.display()))
    }

    fn store_table(&self, bests: &Bests) -> Result<ImportReport> {
        let bytes = text::read(self.path, MAX_TABLE_MB)?;
        let table =
            table::read(&text::decode(&bytes), &TestNames::new(&self.tests), self.rules.goal)?;
        let scores = HashMap::from_iter(table.scores.iter().map(|&(test, score)| {
            (self.tests[test].hash, Best::imported(score, &self.tests[test].name, self.path))
        }));
        bests.import_scores(self.path, self.tests.iter().map(|test| test.hash), &scores)?;
        let imported = self.tests.iter().filter(|test| scores.contains_key(&test.hash)).count();
        let summary = format!(
            "imported a score for {imported} of {} from {} of {}",
            counted(self.tests.len(), "test"),
            table.column,
            self.path.display()
        );
        let warnings = [
            skipped("row", "with no matching test", &table.unmatched),
            skipped("row", "with no score", &table.without_score),
            skipped("row", "with the same test and score as an earlier row", &table.repeated),
            skipped("row", AMBIGUOUS, &table.ambiguous),
        ];
        let warnings = warnings.into_iter().flatten().collect();
        Ok(ImportReport { summary, warnings, has_failures: !table.ambiguous.is_empty() })
    }
}

/// Why a row or a file was skipped, for [`skipped`].
const AMBIGUOUS: &str = "whose name fits several tests (add the test's folder or extension)";

/// A warning about the skipped `items`, if there are any.
fn skipped(noun: &str, why: &str, items: &[String]) -> Option<String> {
    let (listed, more) = items.split_at(items.len().min(MAX_LISTED));
    let more = if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
    (!items.is_empty()).then(|| {
        format!("skipped {} {why}: {}{more}", counted(items.len(), noun), listed.join(", "))
    })
}
