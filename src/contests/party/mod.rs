//! `party`, as the harness sees it.

mod description;
mod suite;

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Result, bail};
pub(crate) use description::{INPUT, OUTPUT, attributes, rules};
pub(crate) use suite::{GeneratorOptions, Suite, test_number};

use crate::harness::judge::{
    Bounder, Case, Evidence, Judge, Judgement, LimitDefaults, Problem, Proof, Rules, TestSource,
    Verdict,
};
use crate::problem::limits::TIME_LIMIT;
use crate::problem::{Instance, check};
use crate::strategies::{Registry, Strategy};
use crate::{Deadline, bound};

/// The contest's limit.
const MEMORY_LIMIT_MB: u64 = 256;
/// What one proof of a bound may take.
const BOUND_MEMORY_BYTES: u64 = 1 << 30;

pub(super) struct PartyProblem<'registry> {
    rules: Rules,
    registry: &'registry Registry,
}

impl<'registry> PartyProblem<'registry> {
    pub(super) fn new(registry: &'registry Registry) -> Self {
        Self { rules: rules(), registry }
    }
}

impl Problem for PartyProblem<'_> {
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
            TestSource::Trial { count, seed, group } => Suite::for_trial(count, seed, group)?,
            TestSource::Seeds(_) => bail!(
                "seeds need a [problem] table in the config; for `party`, use --suite or --dir"
            ),
        };
        Ok(suite.cases.into_iter().map(|case| Box::new(case) as Box<dyn Case>).collect())
    }

    fn judge(&self, input: &[u8]) -> Result<Box<dyn Judge + '_>> {
        Ok(Box::new(Instance::parse(input)?))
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

    fn strategy_ranges(&self, strategy: &str) -> Vec<(String, String)> {
        let parameters =
            self.registry.iter().filter(|it| it.name() == strategy).flat_map(Strategy::parameters);
        parameters.map(|parameter| (parameter.name().to_owned(), parameter.range())).collect()
    }

    fn bounder(&self) -> Option<Bounder> {
        Some(Bounder { method: bound::METHOD_VERSION, memory_bytes: BOUND_MEMORY_BYTES, prove })
    }
}

impl Judge for Instance {
    fn judge(&self, evidence: &Evidence<'_>) -> Judgement {
        check(self, evidence.output)
            .map_or_else(|fault| Judgement::failure(Verdict::Invalid, fault), Judgement::ok)
    }
}

fn prove(input: &[u8], budget: Duration) -> Result<Proof> {
    let instance = Instance::parse(input)?;
    let found = bound::bound_and_schedule(&instance, Deadline::after(budget));
    let output = found.schedule.map(String::into_bytes);
    let checked = output.and_then(|output| Some((check(&instance, &output).ok()?.into(), output)));
    Ok(Proof { bound: found.bound.into(), was_cut_short: found.is_cut_short, witness: checked })
}
