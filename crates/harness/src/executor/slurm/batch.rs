//! One array's files: `slurm/N/` in the run's folder, with a folder for each task.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use util::atomic;

use super::client::Array;
use crate::store::{FIRST_FORMAT, StoreError, Workload, read_document, write_document};

/// What one task has to do.
#[derive(Serialize, Deserialize)]
pub(crate) struct Assignment {
    format: u32,
    pub share: Workload,
    pub bound_budget: Option<Duration>,
}

#[derive(Clone, Serialize, Deserialize)]
struct BatchState {
    format: u32,
    shards: usize,
    /// `None` before the array is submitted, and again once all its results are in the run.
    array: Option<Array>,
    /// The job name in the batch's script. `None` once all the array's results are in the run.
    job_name: Option<String>,
    /// The folder where the batch was made, so that a copy of the run does not claim the array.
    made_in: Option<String>,
}

/// The shards that one array runs.
pub struct Batch {
    folder: PathBuf,
    /// The state when the batch was opened.
    state: BatchState,
}

impl Batch {
    /// Stores a new batch after the run's other batches. The caller must hold the run's lock.
    pub(super) fn create(
        run: &Path,
        job_name: &str,
        shares: Vec<Workload>,
        bound_budget: Option<Duration>,
    ) -> Result<Self, StoreError> {
        let folder = Self::folder_of(run, Self::all(run)?.len() + 1);
        let state = BatchState {
            format: FIRST_FORMAT,
            shards: shares.len(),
            array: None,
            job_name: Some(job_name.to_owned()),
            made_in: std::path::absolute(&folder).ok().map(|folder| folder.display().to_string()),
        };
        let batch = Self { folder, state };
        for (task, share) in shares.into_iter().enumerate() {
            let assignment = Assignment { format: FIRST_FORMAT, share, bound_budget };
            write_document(&batch.assignment_path(task), &assignment)?;
        }
        write_document(&state_path(&batch.folder), &batch.state).map(|()| batch)
    }

    /// The run's batches, oldest first.
    pub fn all(run: &Path) -> Result<Vec<Self>, StoreError> {
        os::refresh_folder(&run.join(FOLDER));
        let folders = (1..).map(|number| Self::folder_of(run, number));
        folders
            .take_while(|folder| state_path(folder).exists())
            .map(|folder| Self::open(&folder))
            .collect()
    }

    pub fn open(folder: &Path) -> Result<Self, StoreError> {
        read_document(&state_path(folder)).map(|state| Self { folder: folder.to_owned(), state })
    }

    fn folder_of(run: &Path, number: usize) -> PathBuf {
        run.join(FOLDER).join(number.to_string())
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn run_folder(&self) -> &Path {
        self.folder.ancestors().nth(2).unwrap_or(&self.folder)
    }

    pub(super) fn shard_count(&self) -> usize {
        self.state.shards
    }

    /// Tasks count from 0, which lets an array use every index that the cluster allows.
    pub(crate) fn task_folder(&self, task: usize) -> PathBuf {
        self.folder.join(task.to_string())
    }

    fn assignment_path(&self, task: usize) -> PathBuf {
        self.task_folder(task).join("assignment.json")
    }

    pub(crate) fn assignment(&self, task: usize) -> Result<Assignment, StoreError> {
        read_document(&self.assignment_path(task))
    }

    /// The last line that a task printed. If the task failed, this is its error.
    pub(super) fn last_log_line(&self, task: usize) -> Option<String> {
        let log = fs::read(self.task_folder(task).join(TASK_LOG)).ok()?;
        String::from_utf8_lossy(&log).lines().next_back().map(str::to_owned)
    }

    pub(super) fn script_path(&self) -> PathBuf {
        self.folder.join("array.sh")
    }

    pub(super) fn write_script(&self, script: &str) -> Result<(), StoreError> {
        atomic::write(&self.script_path(), script).map_err(StoreError::writing(&self.script_path()))
    }

    /// The array that may still be working on this batch.
    pub(super) fn array(&self) -> Result<Option<Array>, StoreError> {
        let array = Self::open(&self.folder)?.state.array;
        Ok(array.filter(|_| !self.is_copy()))
    }

    /// The job name to search for, if the script may have been submitted but no array is recorded.
    pub(super) fn unclaimed_name(&self) -> Option<&str> {
        self.state.job_name.as_deref().filter(|_| self.state.array.is_none() && !self.is_copy())
    }

    fn is_copy(&self) -> bool {
        let original = self.state.made_in.as_ref().and_then(|folder| fs::canonicalize(folder).ok());
        original
            .is_some_and(|original| fs::canonicalize(&self.folder).is_ok_and(|own| own != original))
    }

    /// Records the array `id`. Each task calls this, so that the run learns of a script that the user
    /// submitted manually.
    pub(crate) fn announce(&self, id: u64) -> Result<(), StoreError> {
        if self.state.array.as_ref().is_some_and(|known| known.id == id) {
            return Ok(());
        }
        let env_var = |variable| std::env::var(variable).ok();
        let name = env_var("SLURM_JOB_NAME").or_else(|| self.state.job_name.clone());
        self.write_array(&Array { id, cluster: env_var("SLURM_CLUSTER_NAME"), name })
    }

    pub(super) fn write_array(&self, array: &Array) -> Result<(), StoreError> {
        let state = BatchState { array: Some(array.clone()), ..self.state.clone() };
        write_document(&state_path(&self.folder), &state)
    }

    /// Whether all the results of the batch's array are in the run.
    pub fn is_collected(&self) -> bool {
        self.state.array.is_none() && self.state.job_name.is_none()
    }

    /// Call once the array has ended, so that Slurm is never asked about this batch again.
    pub(super) fn mark_collected(&self) -> Result<(), StoreError> {
        let state = BatchState { array: None, job_name: None, ..self.state.clone() };
        write_document(&state_path(&self.folder), &state)
    }
}

const FOLDER: &str = "slurm";
/// The file in a task's folder that receives what the task prints.
pub(super) const TASK_LOG: &str = "task.log";

fn state_path(folder: &Path) -> PathBuf {
    folder.join("batch.json")
}
