//! What a tuning has found so far. It can be made again from the journal, at the price of a fit.

use serde::{Deserialize, Serialize};

use super::document::{NEWEST_FORMAT, read_document, write_cached};
use super::error::StoreError;
use super::layout;
use super::run::Run;
use crate::solvers::Setting;

/// Gains are the model's estimates, in per cent of the score and relative to the best setting.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Findings {
    /// Absent while no job has been `ok`.
    pub best: Option<Setting>,
    /// The chance that a job fails with it.
    pub risk: f64,
    /// Oldest first.
    pub milestones: Vec<Milestone>,
    /// For each parameter, its values from one end to the other, with all others at their best.
    pub effects: Vec<Vec<Estimate>>,
}

/// The answer as it stood after some jobs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Milestone {
    pub jobs: usize,
    pub best: Setting,
    /// By all that is known now.
    pub gain: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Estimate {
    pub value: String,
    pub gain: f64,
    pub risk: f64,
}

#[derive(Serialize, Deserialize)]
struct StoredFindings<Content> {
    format: u32,
    findings: Content,
}

impl Findings {
    /// Empty if there are none yet, or a power cut took them.
    pub fn read(run: &Run) -> Self {
        let stored = read_document(&run.folder().join(layout::FINDINGS));
        stored.map(|stored: StoredFindings<_>| stored.findings).unwrap_or_default()
    }

    /// The caller holds the run.
    pub fn write(&self, run: &Run) -> Result<(), StoreError> {
        write_cached(
            &run.folder().join(layout::FINDINGS),
            &StoredFindings { format: NEWEST_FORMAT, findings: self },
        )
    }
}
