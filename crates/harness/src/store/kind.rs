//! The kind of a run: a grid, a race or a tuning.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::job::{Job, Record};
use crate::solvers::{OpenSolver, Setting};

/// A tuning with up to this many tests copies them all at its start, so that the user may then edit them.
const MAX_TUNING_COPIES: usize = 1000;

/// Decides which jobs belong to a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredKind", into = "StoredKind")]
#[expect(clippy::large_enum_variant, reason = "a run has only one value of this type")]
pub enum RunKind {
    /// Every repeat of every solver on every test.
    Grid,
    Race(Race),
    /// The manifest's solvers and repeats are those of the latest round.
    Tuning(Tuning),
}

/// A comparison that stops once it is decided.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Race {
    pub baseline: String,
    /// The random seed for the order of the tests.
    pub seed: u64,
    /// The jobs that the race took. `None` until the race has stopped taking tests.
    #[serde(skip)]
    pub taken: Option<Vec<Job>>,
}

impl Race {
    /// The name of the run that `baseline` names, if it is `RUN` or `RUN/STRATEGY`.
    pub fn baseline_run(&self) -> &str {
        self.baseline.split_once('/').map_or(&self.baseline, |(run, _)| run)
    }
}

/// A search for the best setting of one solver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tuning {
    pub solver: OpenSolver,
    pub seed: u64,
    /// False in the last round. Its first solver is the winner, and the others have the current values
    /// and `constants`, where those differ from the winner.
    pub is_searching: bool,
    /// Whether `recheck --update` has changed the last round's scores or the goal. The search's outputs
    /// are gone, so its results still follow the old rules.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_search_outdated: bool,
    /// In the search, how many jobs were planned before the latest round. Rounds can overlap, so each
    /// keeps its outputs in a folder with this number.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub round_start: Option<usize>,
    /// In the last round, whether the search left it unclear that the winner beats the current values.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_lead_unclear: bool,
    /// In the last round, the best setting without formulas, if the winner has a formula.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub constants: Option<Setting>,
    /// The jobs of the latest round.
    #[serde(skip)]
    pub round: Vec<Job>,
}

/// A job from any round of a tuning, with the setting that it ran with.
#[derive(Clone, Debug)]
pub struct Trial {
    /// An index into the manifest's tests.
    pub test: usize,
    pub setting: Setting,
    /// False for a job of a last round.
    pub is_search: bool,
    pub record: Arc<Record>,
}

impl RunKind {
    /// The jobs of the run, unless they are the full grid.
    pub fn jobs(&self) -> Option<&[Job]> {
        match self {
            Self::Grid => None,
            Self::Race(race) => race.taken.as_deref(),
            Self::Tuning(tuning) => Some(&tuning.round),
        }
    }

    /// Whether a run with this many `tests` copies each test only when a job needs it, because it is
    /// likely to use few of them.
    pub(crate) fn copies_tests_on_demand(&self, tests: usize) -> bool {
        match self {
            Self::Grid => false,
            Self::Race(_) => true,
            Self::Tuning(_) => tests > MAX_TUNING_COPIES,
        }
    }

    /// Whether the run is a tuning that has not reached its last round.
    pub fn is_searching(&self) -> bool {
        match self {
            Self::Grid | Self::Race(_) => false,
            Self::Tuning(tuning) => tuning.is_searching,
        }
    }
}

impl Tuning {
    /// The search uses seeds from this number on, so that the last round's seeds are unused.
    pub const FIRST_SEARCH_SEED: u32 = 1001;

    /// A tuning before its first round.
    pub(crate) fn new(solver: OpenSolver, seed: u64) -> Self {
        Self {
            solver,
            seed,
            is_searching: true,
            is_search_outdated: false,
            round_start: None,
            is_lead_unclear: false,
            constants: None,
            round: Vec::new(),
        }
    }

    /// A journal stores a job's setting only in the solver's name, and its round only in the seed. No
    /// other function decodes them.
    pub fn trial(&self, test: usize, record: &Arc<Record>) -> Option<Trial> {
        let setting = self.solver.setting_of(&record.solver)?;
        let is_search = record.repeat >= Self::FIRST_SEARCH_SEED;
        Some(Trial { test, setting, is_search, record: Arc::clone(record) })
    }
}

/// The fields of a manifest that hold its [`RunKind`].
#[derive(Default, Serialize, Deserialize)]
struct StoredKind {
    #[serde(skip_serializing_if = "Option::is_none")]
    planned: Option<Vec<Job>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tuning: Option<Tuning>,
    #[serde(skip_serializing_if = "Option::is_none")]
    race: Option<Race>,
}

impl From<StoredKind> for RunKind {
    fn from(StoredKind { planned, tuning, race }: StoredKind) -> Self {
        match (tuning, race) {
            (Some(tuning), _) => {
                Self::Tuning(Tuning { round: planned.unwrap_or_default(), ..tuning })
            }
            (None, Some(race)) => Self::Race(Race { taken: planned, ..race }),
            (None, None) => Self::Grid,
        }
    }
}

impl From<RunKind> for StoredKind {
    fn from(kind: RunKind) -> Self {
        let grid = Self { planned: kind.jobs().map(Vec::from), ..Self::default() };
        match kind {
            RunKind::Grid => grid,
            RunKind::Race(race) => Self { race: Some(race), ..grid },
            RunKind::Tuning(tuning) => Self { tuning: Some(tuning), ..grid },
        }
    }
}
