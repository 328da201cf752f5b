//! The options that `compare` and `report` share: what to compare, and how.

use std::num::NonZeroUsize;

use crate::cli::{Status, output};
use crate::harness::best::Bests;
use crate::harness::store::{Run, Store};
use crate::report::{self, Against, Analysis, Baseline, Filter, Grouping, Scope};
use crate::{escape, whole};

#[derive(clap::Args)]
pub(in crate::cli) struct Question {
    /// Runs, by name or folder [default: the latest]
    #[arg(value_name = "RUN")]
    runs: Vec<String>,
    /// Test everything else against this STRATEGY, RUN or RUN/STRATEGY
    #[arg(short, long, value_name = "NAME")]
    baseline: Option<String>,
    /// Keep only this strategy; may be repeated
    #[arg(short, long = "strategy", value_name = "NAME")]
    strategies: Vec<String>,
    /// Keep only the tests that pass, as in 'N>=100' or terrain=maze,walls; may be repeated
    #[arg(short, long = "filter", value_name = "CONDITION")]
    filters: Vec<Filter>,
    /// Give points by group, N, P, K, crowding or a generator option; N:50,100 sets the bins' edges
    #[arg(short, long, value_name = "PROPERTY")]
    group_by: Vec<Grouping>,
    /// Cut numbers into this many bins of about equal size [default: 4]
    #[arg(long, value_name = "COUNT", requires = "group_by")]
    #[arg(value_parser = whole::positive::<NonZeroUsize>)]
    bins: Option<NonZeroUsize>,
    /// Which score earns full points
    #[arg(long, value_name = "SCORE", value_enum, default_value_t)]
    against: Reference,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Reference {
    /// The best in this comparison
    #[default]
    Comparison,
    /// The best ever seen on the test
    Best,
    /// The upper bound, from `run --bounds`
    Bound,
}

impl Question {
    /// Reads the runs, and hands their analysis to `present`.
    pub(in crate::cli) fn answer(
        self,
        present: impl FnOnce(&mut Analysis) -> anyhow::Result<()>,
    ) -> anyhow::Result<Status> {
        let store = Store::here();
        let mut runs: Vec<Run> = report::open_runs(&store, &self.runs)?;
        let baseline = self.baseline.map(|name| Baseline::find(&name, &mut runs, &store));
        let scope = Scope {
            filters: self.filters,
            strategies: self.strategies,
            baseline: baseline.transpose()?,
            against: match self.against {
                Reference::Comparison => Against::Comparison,
                Reference::Best => Against::Best(caught_up_bests(&store)),
                Reference::Bound => Against::Bound,
            },
        };
        let bins = self.bins.map(NonZeroUsize::get);
        let groupings = self.group_by.into_iter().map(|by| by.with_bins(bins)).collect();
        let mut analysis = Analysis::new(&runs, &scope, groupings)?;
        present(&mut analysis)?;
        let alarms = analysis.alarms();
        alarms.iter().for_each(|alarm| output::note(escape::line(alarm)));
        Ok(if alarms.is_empty() { Status::Success } else { Status::Failure })
    }
}

/// A store that cannot be written, such as a colleague's, still has the bests that it had.
pub(in crate::cli) fn caught_up_bests(store: &Store) -> Bests {
    let bests = Bests::of(store);
    if let Err(error) = bests.catch_up(store) {
        output::warn(format_args!("the best scores may be stale: {error}"));
    }
    bests
}
