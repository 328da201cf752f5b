//! Why a comparison cannot be made.

use harness::store::StoreError;

/// The runs cannot be compared in the way that the user asked.
#[derive(Debug, thiserror::Error)]
pub enum CompareError {
    #[error("runs of different problems cannot be compared: {0}, but {1}")]
    DifferentProblems(String, String),
    #[error("the runs have no test in common (tests are matched by their content)")]
    NothingShared,
    #[error("the baseline `{name}` has no result on any of these tests\n{advice}")]
    BaselineLacksTests { name: String, advice: String },
    #[error("--until-decided cannot compare with run `{run}`, because {change}. {remedy}")]
    BaselineHasOtherJudge { run: String, change: String, remedy: String },
    #[error(
        "run `{0}` is newer than this run, so it is not the baseline that this run began with; start \
         a new run without --resume"
    )]
    BaselineReplaced(String),
    #[error(
        "run `{0}` is a tuning that has no winner yet; see its progress with `report {0}`, or \
         continue it with `tune --resume`"
    )]
    StillSearching(String),
    #[error("the tests have no attribute `{name}`; {hint}")]
    UnknownAttribute { name: String, hint: String },
    #[error("the attribute {attribute} is numeric, but `{value}` is not a number")]
    NotANumber { attribute: String, value: String },
    #[error("no test passes the filter {0}")]
    NothingPasses(String),
    #[error("there is no strategy `{name}` in the comparison; {hint}")]
    UnknownSolver { name: String, hint: String },
    #[error("the baseline `{name}` is neither a strategy nor a run; {hint}")]
    UnknownBaseline { name: String, hint: String },
    #[error("there is nothing to compare with the baseline; name another run or strategy")]
    OnlyBaseline,
    #[error(
        "none of the tests has a bound; make a run with `run --bounds`, or add bounds to a run \
         with `run --resume --name RUN --bounds`"
    )]
    NoBounds,
    #[error(
        "--against does not work when points are the sum of the scores; add \
         `--points ratio` or `--points rank`"
    )]
    SumWithReference,
    #[error("points are out of 100, so --threshold takes a number from 0 to 100")]
    ThresholdOverFull,
    #[error(transparent)]
    Store(#[from] StoreError),
}
