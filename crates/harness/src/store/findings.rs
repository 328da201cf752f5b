//! What a tuning has found so far. It can be recomputed from the journal by fitting the model again.

use serde::{Deserialize, Serialize};

use super::document::{SECOND_FORMAT, read_document, write_cached};
use super::error::StoreError;
use super::layout;
use super::run::Run;
use crate::solvers::Setting;

/// Gains are the model's estimates, in per cent of the score and relative to the leading setting.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Findings {
    /// The leading setting. `None` while no job has been `ok`.
    pub best: Option<Setting>,
    /// Whether it is still unclear that `best` beats the current values.
    #[serde(default)]
    pub is_lead_unclear: bool,
    /// The probability that a job with the leading setting fails.
    pub risk: f64,
    /// Oldest first.
    pub milestones: Vec<Milestone>,
    /// For each parameter, estimates across its range, with the other parameters as in the leading
    /// setting. Empty for a parameter that this setting switches off.
    pub effects: Vec<Vec<Estimate>>,
}

/// The leading setting after some number of jobs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Milestone {
    pub jobs: usize,
    pub best: Setting,
    /// Estimated from all the results so far, including later jobs.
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
    /// Empty if there are no findings yet, or if a power cut damaged the file.
    pub fn read(run: &Run) -> Self {
        let stored = read_document(&run.folder().join(layout::FINDINGS));
        stored.map(|stored: StoredFindings<_>| stored.findings).unwrap_or_default()
    }

    /// The caller must hold the run's lock.
    pub fn write(&self, run: &Run) -> Result<(), StoreError> {
        write_cached(
            &run.folder().join(layout::FINDINGS),
            &StoredFindings { format: SECOND_FORMAT, findings: self },
        )
    }
}
