//! The options that `compare` and `report` share: what to compare, and how.

use std::num::NonZeroUsize;

use harness::config::Config;
use harness::judge::{PointsRule, Rules};
use harness::store::{Bests, Run, RunKind};
use report::{Against, Analysis, Baseline, Filter, Grouping, Scope};
use util::{escape, integer};

use super::{Context, Status};
use crate::cli::console;

#[derive(clap::Args)]
pub(super) struct ComparisonFlags {
    /// Runs, by name or folder [default: the latest]
    #[arg(value_name = "RUN")]
    runs: Vec<String>,
    /// Test everything else against this STRATEGY, RUN or RUN/STRATEGY
    #[arg(short, long, value_name = "NAME")]
    baseline: Option<String>,
    /// Keep only this strategy; may be repeated
    #[arg(short, long = "strategy", value_name = "NAME")]
    solvers: Vec<String>,
    /// Keep only the tests that pass, as in 'N>=100' or terrain=maze,walls; may be repeated
    #[arg(short, long = "filter", value_name = "CONDITION")]
    filters: Vec<Filter>,
    /// Give points by an attribute of the tests or an option of their generator; N:50,100 sets the bins' edges
    #[arg(short, long, value_name = "ATTRIBUTE")]
    group_by: Vec<Grouping>,
    /// Cut numbers into this many bins of about equal size [default: 4]
    #[arg(long, value_name = "COUNT", requires = "group_by")]
    #[arg(value_parser = integer::positive::<NonZeroUsize>)]
    bins: Option<NonZeroUsize>,
    /// Which score earns full points
    #[arg(long, value_name = "SCORE", value_enum, default_value_t)]
    against: Reference,
    /// How scores become points [default: as the config says, or else the run]
    #[arg(long, value_name = "RULE", value_enum)]
    points: Option<PointsRule>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Reference {
    /// The best in this comparison
    #[default]
    Comparison,
    /// The best ever seen on the test
    Best,
    /// The upper bound, from `run --bounds`; only `party` has them
    Bound,
}

impl ComparisonFlags {
    pub(super) fn open_runs(&self, context: &Context) -> anyhow::Result<Vec<Run>> {
        Ok(report::open_runs(context, &self.runs)?)
    }

    pub(super) fn has_baseline(&self) -> bool {
        self.baseline.is_some()
    }

    /// Hands the analysis of `runs` to `present`. A race alone is compared with its own baseline.
    pub(super) fn analyse(
        self,
        mut runs: Vec<Run>,
        context: &Context,
        present: impl FnOnce(&mut Analysis) -> anyhow::Result<()>,
    ) -> anyhow::Result<Status> {
        let race = match &runs[0].manifest().kind {
            RunKind::Race(race) if runs.len() == 1 => Some(race.clone()),
            RunKind::Race(_) | RunKind::Grid | RunKind::Tuning(_) => None,
        };
        let mut find = |name: &str| Baseline::find(name, &mut runs, &context.store);
        let baseline = match self.baseline {
            Some(name) => Some(find(&name)?),
            // A baseline that has been deleted is no reason to refuse the race's own results.
            None => race.and_then(|race| find(&race.baseline).map_err(console::warn).ok()),
        };
        let rules = &runs[0].manifest().rules;
        let scope = Scope {
            filters: self.filters,
            solvers: self.solvers,
            baseline,
            against: match self.against {
                Reference::Comparison => Against::Comparison,
                Reference::Best => Against::Best(caught_up_bests(context, rules)),
                Reference::Bound if context.problem(Some(rules))?.bounder().is_none() => {
                    anyhow::bail!("only `party` has bounds; for this problem, use `--against best`")
                }
                Reference::Bound => Against::Bound,
            },
            points: self.points.or_else(|| configured_rule(declared_problem().as_ref(), rules)),
        };
        let bins = self.bins.map(NonZeroUsize::get);
        let groupings = Vec::from_iter(self.group_by.into_iter().map(|by| by.with_bins(bins)));
        let mut analysis = Analysis::new(&runs, &scope, &groupings)?;
        present(&mut analysis)?;
        let alarms = analysis.alarms();
        alarms.iter().for_each(|alarm| console::say(&escape::line(alarm)));
        Ok(if alarms.is_empty() { Status::Success } else { Status::Failure })
    }
}

/// The best scores under `rules`, with those of every stored run. A store that cannot be written, such
/// as a colleague's, still has the best scores that it had.
pub(super) fn caught_up_bests(context: &Context<'_>, rules: &Rules) -> Bests {
    let bests = Bests::of(&context.store, rules);
    if let Err(error) = context.problem(Some(rules)).and_then(|it| Ok(bests.catch_up(&*it)?)) {
        console::warn(format_args!("the best scores may be stale: {error}"));
    }
    bests
}

/// The problem that this folder's config declares. Stored runs can be read without a config, so a
/// broken one is only worth a warning.
pub(super) fn declared_problem() -> Option<Rules> {
    let ignored = |error| console::warn(format_args!("the config is ignored: {error:#}"));
    Config::load(None).map_err(ignored).ok()?.problem
}

/// The rule for points that the user has chosen since a run with `rules` was made.
pub(super) fn configured_rule(declared: Option<&Rules>, rules: &Rules) -> Option<PointsRule> {
    declared.filter(|it| it.problem_id() == rules.problem_id()).map(|declared| declared.points)
}
