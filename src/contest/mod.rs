//! The problem `party` as the harness sees it: its suites, its checker, its bounds and its replay.

mod description;
mod replay;
mod suite;
mod trace;

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Result, bail};
pub(crate) use description::{INPUT, OUTPUT, attributes, rules};
use harness::judge::{
    Bounder, Case, Evidence, GeneratorRequest, Judge, Judgement, LimitDefaults, ParameterRange,
    Problem, Proof, Replayer, Rules, TestSource, Verdict,
};
use party::problem::limits::TIME_LIMIT;
use party::problem::{Instance, check};
use party::{Deadline, bound};
pub(crate) use replay::page as replay;
use strategies::{Parameter, ParameterValue, Registry, Strategy};
pub(crate) use suite::{GeneratorOptions, Suite, test_number};
pub(crate) use trace::trace;

/// In a [`GeneratorRequest`], the option that sets the contest group of all the tests.
pub(crate) const GROUP_OPTION: &str = "group";
/// The memory limit in the problem statement.
const MEMORY_LIMIT_MB: u64 = 256;
/// The memory that the proof of one bound may need.
const BOUND_MEMORY_BYTES: u64 = 1 << 30;

pub(crate) struct PartyProblem {
    rules: Rules,
    registry: Registry,
}

impl PartyProblem {
    pub(crate) fn new(registry: Registry) -> Self {
        Self { rules: rules(), registry }
    }
}

impl Problem for PartyProblem {
    fn rules(&self) -> &Rules {
        &self.rules
    }

    fn limit_defaults(&self) -> LimitDefaults {
        LimitDefaults {
            cpu_ms: TIME_LIMIT.as_millis() as u64,
            memory_mb: MEMORY_LIMIT_MB,
            always_limits_cpu: true,
        }
    }

    fn cases(&self, source: &TestSource) -> Result<Vec<Box<dyn Case>>> {
        let suite = match *source {
            TestSource::Suite(ref suite) => Suite::open(suite)?,
            TestSource::Dir(ref dir) => Suite::from_dir(dir)?,
            TestSource::Generated(GeneratorRequest { count, seed, ref options }) => {
                let group = options.get(GROUP_OPTION).cloned().unwrap_or_default();
                Suite::for_trial(count, seed, serde_json::from_value(group)?)?
            }
            TestSource::Seeds(_) => bail!(
                "only a custom problem can use seeds as tests; for `party`, use --suite or --dir"
            ),
        };
        Ok(suite.cases.into_iter().map(|case| Box::new(case) as Box<dyn Case>).collect())
    }

    fn judge(&self, input: &[u8]) -> Result<Box<dyn Judge + '_>> {
        Ok(Box::new(Checker(Instance::parse(input)?)))
    }

    fn has_suite(&self, name: &str) -> bool {
        Suite::is_built_in(name)
    }

    fn strategies(&self) -> Vec<&str> {
        self.registry.iter().map(Strategy::name).collect()
    }

    fn strategy_parameters(&self, spec: &str) -> Result<BTreeMap<String, String>> {
        Ok(self
            .registry
            .configure(spec)?
            .values()
            .map(|(name, value)| (name.to_owned(), value))
            .collect())
    }

    fn strategy_ranges(&self, strategy: &str) -> Vec<(String, ParameterRange)> {
        let parameters =
            self.registry.iter().filter(|it| it.name() == strategy).flat_map(Strategy::parameters);
        parameters.filter_map(|it| Some((it.name().to_owned(), tuning_range(&it)?))).collect()
    }

    fn strategy_source(&self, strategy: &str) -> Option<(&str, &str)> {
        self.registry.source(strategy)
    }

    fn bounder(&self) -> Option<Bounder> {
        Some(Bounder { method: bound::METHOD_VERSION, memory_bytes: BOUND_MEMORY_BYTES, prove })
    }

    fn replayer(&self) -> Option<Replayer> {
        Some(|test, input, outputs| replay(test, &Instance::parse(input)?, outputs))
    }
}

struct Checker(Instance);

impl Judge for Checker {
    fn judge(&self, evidence: &Evidence<'_>) -> Judgement {
        check(&self.0, evidence.output)
            .map_or_else(|fault| Judgement::failure(Verdict::Invalid, fault), Judgement::ok)
    }
}

/// `None` if the parameter has only one value. A range that spans three powers of ten is searched on a
/// logarithmic scale.
fn tuning_range(parameter: &Parameter) -> Option<ParameterRange> {
    let (low, high, is_integer) = match parameter.value() {
        ParameterValue::Integer(_, range) => (*range.start() as f64, *range.end() as f64, true),
        ParameterValue::Real(_, range) => (*range.start(), *range.end(), false),
        ParameterValue::Flag(_) => {
            return Some(ParameterRange::of_choices(["false", "true"].map(String::from).into()));
        }
    };
    ParameterRange::numbers(low..=high, is_integer, low > 0.0 && high >= 1e3 * low).ok()
}

fn prove(input: &[u8], budget: Duration) -> Result<Proof> {
    let instance = Instance::parse(input)?;
    let found = bound::bound_and_schedule(&instance, Deadline::after(budget));
    let output = found.schedule.map(String::into_bytes);
    let checked = output.and_then(|output| Some((check(&instance, &output).ok()?.into(), output)));
    Ok(Proof { bound: found.bound.into(), ran_out_of_time: found.is_cut_short, witness: checked })
}
