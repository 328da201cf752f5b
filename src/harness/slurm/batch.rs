//! One array's files: `slurm/N/` in the run's folder, with a folder for each task.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::atomic;
use crate::harness::share::Share;
use crate::harness::store::{FORMAT, StoreError, read_document, write_document};

/// A submitted array, as Slurm knows it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Array {
    pub(super) id: u64,
    /// Set if it went to another cluster than the usual one.
    pub(super) cluster: Option<String>,
}

/// What one task has to do.
#[derive(Serialize, Deserialize)]
pub(super) struct Assignment {
    format: u32,
    pub(super) share: Share,
    pub(super) bound_budget: Option<Duration>,
}

#[derive(Serialize, Deserialize)]
struct State {
    format: u32,
    shards: usize,
    /// Absent before the array is submitted, and again once all its results are in the run.
    array: Option<Array>,
}

/// The shards that one array runs.
pub(super) struct Batch {
    folder: PathBuf,
    shards: usize,
}

impl Batch {
    /// Stores a batch after the run's others. The caller holds the run.
    pub(super) fn create(
        run: &Path,
        shares: Vec<Share>,
        bound_budget: Option<Duration>,
    ) -> Result<Self, StoreError> {
        let batch =
            Self { folder: Self::folder_of(run, Self::all(run)?.len() + 1), shards: shares.len() };
        for (task, share) in shares.into_iter().enumerate() {
            write_document(
                &batch.assignment_path(task),
                &Assignment { format: FORMAT, share, bound_budget },
            )?;
        }
        batch.write_state(None)?;
        Ok(batch)
    }

    /// The run's batches, oldest first.
    pub(super) fn all(run: &Path) -> Result<Vec<Self>, StoreError> {
        let folders = (1..).map(|number| Self::folder_of(run, number));
        folders
            .take_while(|folder| state_path(folder).exists())
            .map(|folder| Self::open(&folder))
            .collect()
    }

    pub(super) fn open(folder: &Path) -> Result<Self, StoreError> {
        read_document(&state_path(folder))
            .map(|state: State| Self { folder: folder.to_owned(), shards: state.shards })
    }

    fn folder_of(run: &Path, number: usize) -> PathBuf {
        run.join("slurm").join(number.to_string())
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(super) fn run_folder(&self) -> &Path {
        self.folder.ancestors().nth(2).unwrap_or(&self.folder)
    }

    pub(super) fn shard_count(&self) -> usize {
        self.shards
    }

    /// Tasks count from 0, which lets an array use every index that the cluster allows.
    pub(super) fn task_folder(&self, task: usize) -> PathBuf {
        self.folder.join(task.to_string())
    }

    fn assignment_path(&self, task: usize) -> PathBuf {
        self.task_folder(task).join("assignment.json")
    }

    pub(super) fn assignment(&self, task: usize) -> Result<Assignment, StoreError> {
        read_document(&self.assignment_path(task))
    }

    /// The last thing that a task printed, which is its error if it had one.
    pub(super) fn last_words(&self, task: usize) -> Option<String> {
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
        read_document(&state_path(&self.folder)).map(|state: State| state.array)
    }

    pub(super) fn write_array(&self, array: &Array) -> Result<(), StoreError> {
        self.write_state(Some(array.clone()))
    }

    /// Slurm reuses ids, so the id of an array that has ended must not be kept.
    pub(super) fn forget_array(&self) -> Result<(), StoreError> {
        self.write_state(None)
    }

    fn write_state(&self, array: Option<Array>) -> Result<(), StoreError> {
        write_document(
            &state_path(&self.folder),
            &State { format: FORMAT, shards: self.shards, array },
        )
    }
}

/// What a task prints, in its folder.
pub(super) const TASK_LOG: &str = "task.log";

fn state_path(folder: &Path) -> PathBuf {
    folder.join("batch.json")
}
