//! The page of some runs, for a file and for the server alike.

use anyhow::Result;
use harness::store::Run;
use report::ServedReport;

use crate::cli::Context;
use crate::cli::comparison_flags::{ComparisonFlags, Remarks};

/// The page of a tuning or a comparison. A served page has a version, and says whether it needs all its
/// tests. `names` gives the server's names for runs.
pub(super) fn page_of(
    flags: ComparisonFlags,
    runs: Vec<Run>,
    context: &Context,
    served: Option<(&str, bool)>,
    names: impl Fn(&[Run]) -> Vec<String>,
) -> Result<(String, Remarks)> {
    if let ([run], false) = (&runs[..], flags.has_baseline())
        && let Some(tuning) = report::TuningResult::of(run)
    {
        return Ok((report::tuning_page(&tuning, served.map(|it| it.0))?, Remarks::default()));
    }
    let has_replay = context.problem(Some(&runs[0].manifest().rules))?.replayer().is_some();
    flags.analyse(runs, context, |analysis| {
        let runs = &names(analysis.comparison.runs);
        let served =
            served.map(|(version, has_all_tests)| ServedReport { version, runs, has_all_tests });
        report::overview(analysis, has_replay, served.as_ref())
    })
}
