//! Points, statistics, tables and pages for stored runs. This crate reads records and runs no jobs.
//!
//! `model` computes the figures. `text`, `export` and `html` are three views of the model, and `html`
//! takes its tables from `text`.
//!
//! This crate is internal to party-bench, and its API can change in any release.

mod export;
#[cfg(test)]
mod fixtures;
mod html;
mod model;
#[cfg(test)]
mod tests;
mod text;

pub use export::{csv, json, pretty};
use harness::judge::Rules;
use harness::store::Bests;
pub use html::{
    Page, ServedReport, history_page, message_page, overview, picture_html, pictures_page,
    tuning_page,
};
pub use model::{
    Against, Analysis, Baseline, Filter, Grouping, History, JobStanding, Language, Placing, Scope,
    Scoreboard, Standings, Summary, TuningResult, check_baseline, exceeded_bounds, figures, losses,
    open_runs, passing, update_bests, warnings,
};
pub use text::{
    Checked, Colour, Column, Document, Table, against_baseline, changes, checked_log, comparison,
    failures, headline, history, job, job_with_stderr_first, kept_sources, log, settings, summary,
    tuning_code, tuning_summary,
};
use util::hash::ContentHash;

/// The output of `best` for `tests`, each given by its name and content hash.
pub fn best_scores(
    bests: &Bests,
    rules: &Rules,
    tests: &[(String, ContentHash)],
    json: bool,
) -> anyhow::Result<String> {
    let bests = model::TestBest::of_all(bests, rules, tests)?;
    Ok(if json { pretty(&bests)? } else { text::bests(rules, &bests).text() })
}
