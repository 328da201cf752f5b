//! Why a comparison cannot be made.

use crate::harness::store::StoreError;

/// The runs do not have what was asked of them.
#[derive(Debug, thiserror::Error)]
pub(crate) enum CompareError {
    #[error("the runs have no test in common (tests are matched by their content)")]
    NothingShared,
    #[error("the tests have no property `{name}`; {hint}")]
    UnknownProperty { name: String, hint: String },
    #[error("no test passes the filter {0}")]
    NothingPasses(String),
    #[error("there is no strategy `{name}` in the comparison; {hint}")]
    UnknownStrategy { name: String, hint: String },
    #[error("the baseline `{name}` is neither a strategy nor a run; {hint}")]
    UnknownBaseline { name: String, hint: String },
    #[error("there is nothing to compare with the baseline; name another run or strategy")]
    OnlyBaseline,
    #[error(
        "none of the tests has a bound; use `run --bounds`, or add them with `run --resume --name RUN --bounds`"
    )]
    NoBounds,
    #[error(transparent)]
    Store(#[from] StoreError),
}
