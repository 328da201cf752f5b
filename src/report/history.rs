//! The stored runs, a line each.

use std::collections::HashMap;

use serde::Serialize;

use super::comparison::{Comparison, Standing};
use super::figures;
use super::layout::{Column, Document, Table};
use super::sections::preamble;
use crate::harness::share;
use crate::harness::store::{Run, Store, StoreError};

/// How many strategies a run's headline names.
const HEADLINE_STRATEGIES: usize = 3;

/// What tells one run from another. The field names are those of `--json`.
#[derive(Debug, Serialize)]
pub(super) struct About {
    name: String,
    date: String,
    note: Option<String>,
    commit: Option<String>,
    source: String,
    tests: usize,
}

impl About {
    pub(super) fn new(name: &str, run: &Run) -> Self {
        let manifest = run.manifest();
        Self {
            name: name.to_owned(),
            date: manifest.date.clone(),
            note: manifest.note.clone(),
            commit: manifest.commit.clone(),
            source: preamble::source(manifest),
            tests: manifest.tests.len(),
        }
    }
}

#[derive(Debug, Serialize)]
struct Entry {
    #[serde(flatten)]
    about: About,
    /// Jobs that `--resume` would run.
    unfinished: usize,
    leaderboard: Vec<Standing>,
}

/// Every run of a store, oldest first.
#[derive(Debug, Serialize)]
#[serde(transparent)]
pub(crate) struct History {
    entries: Vec<Entry>,
    /// Why each of the other runs did not open.
    #[serde(skip)]
    pub(crate) problems: Vec<StoreError>,
}

impl History {
    /// Points are relative to the best score of each test in any of the runs, since within its own
    /// run a lone strategy always has 100.
    pub(crate) fn of(store: &Store) -> Result<Self, StoreError> {
        let folders = store.folders()?;
        let mut best = HashMap::new();
        let mut problems = Vec::new();
        // Two passes, so that only one run at a time is in memory.
        for run in folders
            .iter()
            .flat_map(|folder| Run::open(folder).map_err(|problem| problems.push(problem)))
        {
            for (job, record) in run.records() {
                let score = best.entry(run.manifest().tests[job.test].hash.clone()).or_default();
                *score = record.score.max(*score);
            }
        }
        let entry = |run: Run| Entry {
            about: About::new(&run.name(), &run),
            unfinished: share::unfinished_jobs(&run),
            leaderboard: Comparison::of_run_against(&run, |test| best.get(test).copied())
                .leaderboard(),
        };
        let entries = folders.iter().flat_map(|folder| Run::open(folder)).map(entry).collect();
        Ok(Self { entries, problems })
    }

    pub(crate) fn write(&self, document: &mut Document) {
        if self.entries.is_empty() {
            return document.line("None yet. Make one with `party-bench run --suite final40`.");
        }
        let abouts = || self.entries.iter().map(|entry| &entry.about);
        let optional = |text: &Option<String>| figures::or_absent(text.clone(), |text| text);
        document.table(Table(vec![
            Column::words("run", abouts().map(|about| &about.name)),
            Column::words("date (UTC)", abouts().map(|about| preamble::date(&about.date))),
            Column::words("commit", abouts().map(|about| optional(&about.commit))),
            Column::words("source", abouts().map(|about| &about.source)),
            Column::numbers("tests", abouts().map(|about| about.tests)),
            Column::words("jobs", self.entries.iter().map(Entry::state)),
            Column::words("points", self.entries.iter().map(Entry::headline)),
            Column::words("note", abouts().map(|about| optional(&about.note))),
        ]));
        document.line("Points are relative to the best score of each test in any of these runs.");
    }
}

impl Entry {
    fn state(&self) -> String {
        let failed: usize = self.leaderboard.iter().map(|standing| standing.failures).sum();
        match (failed, self.unfinished) {
            (0, 0) => "all ok".to_owned(),
            (failed, 0) => format!("{failed} failed"),
            (0, missing) => format!("{missing} missing"),
            (failed, missing) => format!("{failed} failed, {missing} missing"),
        }
    }

    fn headline(&self) -> String {
        let started = self.leaderboard.iter().filter(|standing| standing.tests > 0);
        let show = |standing: &Standing| {
            format!("{} {}", standing.strategy, figures::points(standing.points, figures::DECIMALS))
        };
        let mut parts: Vec<String> = started.clone().take(HEADLINE_STRATEGIES).map(show).collect();
        let more = started.count() - parts.len();
        parts.extend((more > 0).then(|| format!("{more} more")));
        parts.join(", ")
    }
}
