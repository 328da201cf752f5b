//! What a tuning has found so far. It can be made again from the journal, at the price of a fit.

use serde::{Deserialize, Serialize};

use super::document::{NEWEST_FORMAT, read_document, write_cached};
use super::error::StoreError;
use super::layout;
use super::run::Run;
use crate::harness::solvers::Setting;

/// Gains are the model's estimates, in per cent of the score and relative to the best setting.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Findings {
    /// Absent while no job has been `ok`.
    pub(crate) best: Option<Setting>,
    /// The chance that a job fails with it.
    pub(crate) risk: f64,
    /// Oldest first.
    pub(crate) milestones: Vec<Milestone>,
    /// For each parameter, its values from one end to the other, with all others at their best.
    pub(crate) effects: Vec<Vec<Estimate>>,
}

/// The answer as it stood after some jobs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Milestone {
    pub(crate) jobs: usize,
    pub(crate) best: Setting,
    /// By all that is known now.
    pub(crate) gain: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Estimate {
    pub(crate) value: String,
    pub(crate) gain: f64,
    pub(crate) risk: f64,
}

#[derive(Serialize, Deserialize)]
struct StoredFindings<Content> {
    format: u32,
    findings: Content,
}

impl Run {
    /// Empty if there are none yet, or a power cut took them.
    pub(crate) fn findings(&self) -> Findings {
        let stored = read_document(&self.folder().join(layout::FINDINGS));
        stored.map(|stored: StoredFindings<_>| stored.findings).unwrap_or_default()
    }

    /// The caller holds the run.
    pub(crate) fn write_findings(&self, findings: &Findings) -> Result<(), StoreError> {
        write_cached(
            &self.folder().join(layout::FINDINGS),
            &StoredFindings { format: NEWEST_FORMAT, findings },
        )
    }
}
