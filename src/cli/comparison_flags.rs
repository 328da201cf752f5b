//! The flags that `compare` and `report` share: what to compare, and how.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use harness::config::Config;
use harness::judge::{PointsRule, Rules};
use harness::store::{Bests, Run, RunKind, Store};
use report::{Against, Analysis, Baseline, Filter, Grouping, Scope};
use util::hash::ContentHash;
use util::{escape, integer};

use super::{Context, Status};
use crate::cli::console;

#[derive(Clone, clap::Args)]
pub(super) struct ComparisonFlags {
    /// Runs to compare, by name or folder [default: the latest]
    ///
    /// With several runs, each strategy is shown as RUN/STRATEGY, and only the tests that are in
    /// all the runs count. `party-bench list runs` shows the names. By default, the strategies of
    /// the latest run are compared.
    #[arg(value_name = "RUN", verbatim_doc_comment)]
    runs: Vec<String>,
    /// Compare every other strategy with this strategy or run
    ///
    /// The result says whether each strategy is better or worse than the baseline, or shows no
    /// clear change. A run that you name here is added to the comparison. By default, there is no
    /// baseline, except that a run made with --until-decided uses its own.
    ///
    /// Examples:
    ///   --baseline dp         The strategy `dp`, in the first run that has it.
    ///   --baseline before/dp  The strategy `dp` in the run `before`.
    ///   --baseline before     For each strategy, the strategy of the same name in the run
    ///                         `before`, or else the leading strategy of that run.
    #[arg(short, long, value_name = "NAME", verbatim_doc_comment)]
    baseline: Option<String>,
    /// Compare only this strategy
    ///
    /// A name without parameters selects the strategy with any parameter values, in all the runs.
    /// Repeat the flag to add more strategies. By default, all strategies are compared.
    ///
    /// Example: --strategy beam --strategy dp
    #[arg(short, long = "strategy", value_name = "NAME", verbatim_doc_comment)]
    solvers: Vec<String>,
    /// Use only the tests that meet this condition, such as 'N>=100'
    ///
    /// A condition compares an attribute of the test with a value, using <, <=, >, >=, =, != or ~
    /// (contains). For `party`, the attributes are group, N, P, K, crowding and the options of
    /// `gen`, such as terrain. A custom problem lists its attributes in the config. You can also
    /// use `test` (the test's name), or a metric that the solvers reported. If you repeat the
    /// flag, a test must meet every condition. By default, all tests are used.
    ///
    /// Examples:
    ///   --filter 'N>=100'            Quote < and > for the shell.
    ///   --filter terrain=maze,walls  The attribute has any of these values.
    ///   --filter 'test~party.1'      The name contains this text.
    #[arg(short, long = "filter", value_name = "CONDITION", verbatim_doc_comment)]
    filters: Vec<Filter>,
    /// Also show the points for each group of tests, by this attribute
    ///
    /// The attributes are the same as for --filter. If the attribute has more than six different
    /// numbers, they are divided into ranges (bins). Repeat the flag to get a table for each of
    /// several attributes.
    ///
    /// Examples:
    ///   --group-by terrain   One group for each value.
    ///   --group-by N         Bins with about equally many tests; see --bins.
    ///   --group-by N:50,100  Three bins: below 50, from 50 to below 100, and from 100.
    ///   --group-by N,M       A table of N against M for each strategy.
    #[arg(short, long, value_name = "ATTRIBUTE", verbatim_doc_comment)]
    group_by: Vec<Grouping>,
    /// Number of bins for a numeric --group-by [default: 4]
    ///
    /// A bin is a range of the attribute's values. The bins get about equally many tests. This
    /// flag needs --group-by.
    #[arg(long, value_name = "COUNT", requires = "group_by", verbatim_doc_comment)]
    #[arg(value_parser = integer::positive::<NonZeroUsize>)]
    bins: Option<NonZeroUsize>,
    /// Which score earns 100 points
    ///
    /// The points on each test are measured against this score. With `bound`, tests that have no
    /// bound are left out. The rule `--points sum` works only with the default.
    #[arg(long, value_name = "SCORE", value_enum, default_value_t, verbatim_doc_comment)]
    against: Reference,
    /// Rule that turns scores into points: ratio, squared, rank or sum
    ///
    /// The default is the rule in the config, if the config describes the same problem. Otherwise
    /// it is the rule of the first run. The rule of `party` is `squared`.
    #[arg(long, value_name = "RULE", value_enum, verbatim_doc_comment)]
    points: Option<PointsRule>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Reference {
    /// The top score: the best score among the strategies that are compared
    #[default]
    Comparison,
    /// The best score that any run in this folder has ever had on the test
    Best,
    /// The upper bound from `run --bounds` (only `party` has bounds)
    Bound,
}

impl ComparisonFlags {
    pub(super) fn open_runs(&self, context: &Context) -> anyhow::Result<Vec<Run>> {
        Ok(report::open_runs(context, &self.runs)?)
    }

    /// The folders of the runs that are named. Empty if the latest run is wanted.
    pub(super) fn run_folders(&self, store: &Store) -> anyhow::Result<Vec<PathBuf>> {
        Ok(self.runs.iter().map(|run| store.find(run)).collect::<Result<_, _>>()?)
    }

    /// The folder of the run that `--baseline` names, alone or before a strategy.
    pub(super) fn baseline_folder(&self, store: &Store) -> Option<PathBuf> {
        let name = self.baseline.as_deref()?;
        let starts = name.match_indices('/').map(|(end, _)| &name[..end]);
        [name].into_iter().chain(starts).find_map(|run| store.find(run).ok())
    }

    /// These flags without the choice of runs and strategies, and with another baseline.
    pub(super) fn for_other_runs(&self, baseline: Option<String>) -> Self {
        Self { runs: Vec::new(), solvers: Vec::new(), baseline, ..self.clone() }
    }

    pub(super) fn has_baseline(&self) -> bool {
        self.baseline.is_some()
    }

    /// Passes the analysis of `runs` to `present`. A single race uses its own baseline by default.
    pub(super) fn analyse<Shown>(
        self,
        mut runs: Vec<Run>,
        context: &Context,
        present: impl FnOnce(&mut Analysis) -> anyhow::Result<Shown>,
    ) -> anyhow::Result<(Shown, Remarks)> {
        let race = match &runs[0].manifest().kind {
            RunKind::Race(race) if runs.len() == 1 => Some(race.clone()),
            RunKind::Race(_) | RunKind::Grid | RunKind::Tuning(_) => None,
        };
        let mut find = |name: &str| Baseline::find(name, &mut runs, &context.store);
        let baseline = match self.baseline {
            Some(name) => Some(find(&name)?),
            // If the baseline has been deleted, the race's own results are still shown.
            None => race.and_then(|race| find(&race.baseline).map_err(console::warn).ok()),
        };
        let advice = baseline.as_ref().and_then(|baseline| baseline.advice_on_gap(&runs));
        let rules = &runs[0].manifest().rules;
        let scope = Scope {
            filters: self.filters,
            solvers: self.solvers,
            baseline,
            against: match self.against {
                Reference::Comparison => Against::Comparison,
                Reference::Best => Against::Best(updated_bests(context, rules)),
                Reference::Bound if context.problem(Some(rules))?.bounder().is_none() => {
                    anyhow::bail!(
                        "only `party` has bounds; for a custom problem, use `--against best`"
                    )
                }
                Reference::Bound => Against::Bound,
            },
            points: self
                .points
                .or_else(|| configured_rule(custom_problem().as_ref(), rules.problem_id())),
        };
        let bins = self.bins.map(NonZeroUsize::get);
        let groupings = Vec::from_iter(self.group_by.into_iter().map(|by| by.with_bins(bins)));
        let mut analysis =
            Analysis::new(&runs, &scope, &groupings).map_err(|error| match &advice {
                Some(advice) => anyhow::anyhow!("{error}\n{advice}"),
                None => error.into(),
            })?;
        Ok((present(&mut analysis)?, Remarks { advice, alarms: analysis.alarms() }))
    }
}

/// What a comparison says on stderr, after its result.
#[derive(Default)]
pub(super) struct Remarks {
    advice: Option<String>,
    alarms: Vec<String>,
}

impl Remarks {
    pub(super) fn say(&self) -> Status {
        self.advice.iter().chain(&self.alarms).for_each(|line| console::say(&escape::line(line)));
        if self.alarms.is_empty() { Status::Success } else { Status::Failure }
    }
}

/// Returns the best scores under `rules`, after updating them from every stored run. If the store is
/// read-only, as another user's may be, this warns and returns the best scores that are stored.
pub(super) fn updated_bests(context: &Context<'_>, rules: &Rules) -> Bests {
    let bests = Bests::of(&context.store, rules);
    if let Err(error) = report::update_bests(&bests, context) {
        console::warn(format_args!("the best scores may be out of date: {error}"));
    }
    bests
}

/// Returns the custom problem of this folder's config. Stored runs can be read without a config, so
/// an invalid config causes only a warning.
pub(super) fn custom_problem() -> Option<Rules> {
    let ignored =
        |error| console::warn(format_args!("ignoring the config, which has an error: {error:#}"));
    Config::load(None).map_err(ignored).ok()?.problem
}

/// Returns the config's rule for points, if the config describes the problem with this id.
pub(super) fn configured_rule(custom: Option<&Rules>, problem: ContentHash) -> Option<PointsRule> {
    custom.filter(|it| it.problem_id() == problem).map(|custom| custom.points)
}
