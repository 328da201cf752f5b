//! What the records of runs add up to. Reads them and runs nothing.
//!
//! `model` works out the figures. `text`, `export` and `html` are three views of them, and `html`
//! takes its tables from `text`.

mod export;
#[cfg(test)]
mod fixtures;
mod html;
mod model;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use export::{csv, json, pretty};
pub(crate) use html::{overview, replay, tuning_page};
pub(crate) use model::{
    Against, Analysis, Baseline, Filter, Grouping, History, Scope, Scoreboard, TuningResult,
    doubts, exceeded_bounds, losses, open_runs, passing,
};
pub(crate) use text::{
    Checked, Column, Document, LiveView, Table, against_baseline, changes, checked_log, comparison,
    headline, history, job, kept_sources, log, summary, trace, tuning_summary,
};

use crate::harness::judge::Rules;
use crate::harness::store::Bests;
use crate::hash::ContentHash;

/// All that `best` prints about `tests`, which are given by name and content.
pub(crate) fn best_scores(
    bests: &Bests,
    rules: &Rules,
    tests: &[(String, ContentHash)],
    json: bool,
) -> anyhow::Result<String> {
    let bests = model::TestBest::of_all(bests, rules, tests)?;
    Ok(if json { pretty(&bests)? } else { text::bests(rules, &bests).text() })
}
