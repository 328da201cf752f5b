//! A problem that a config's `[problem]` table declares.

mod cases;
pub(crate) mod kit;
mod reading;

use anyhow::Result;
use reading::ScoreReader;

use crate::harness::judge::{Case, Judge, LimitDefaults, Problem, Rules, TestSource};

/// As long as most marathons allow, so that a solver which keeps to its contest's time passes.
const DEFAULT_CPU_MS: u64 = 10_000;
/// The limit at AtCoder and at Topcoder.
const DEFAULT_MEMORY_MB: u64 = 1024;

pub(super) struct DeclaredProblem {
    rules: Rules,
    reader: ScoreReader,
}

impl DeclaredProblem {
    pub(super) fn new(rules: Rules) -> Result<Self> {
        Ok(Self { reader: ScoreReader::new(&rules)?, rules })
    }
}

impl Problem for DeclaredProblem {
    fn rules(&self) -> &Rules {
        &self.rules
    }

    fn limit_defaults(&self) -> LimitDefaults {
        LimitDefaults {
            cpu_ms: DEFAULT_CPU_MS,
            memory_mb: DEFAULT_MEMORY_MB,
            always_limits_cpu: false,
        }
    }

    fn cases(&self, source: &TestSource) -> Result<Vec<Box<dyn Case>>> {
        cases::list(source, &self.rules)
    }

    fn judge(&self, _input: &[u8]) -> Result<Box<dyn Judge + '_>> {
        Ok(Box::new(&self.reader))
    }
}
