//! From how a job ended and what it wrote, to its verdict.

use super::folder::Output;
use crate::harness::entrants::OUTPUT;
use crate::harness::process::{Ending, Excess, Outcome};
use crate::harness::store::{Limits, Verdict};
use crate::problem::{Instance, Score, check};

/// What C++, Rust, Python, Java and Go print when they are refused memory. A request so large that
/// the system refuses it outright never shows in the job's peak.
const OUT_OF_MEMORY: [&str; 5] = [
    "std::bad_alloc",
    "memory allocation of ",
    "MemoryError",
    "java.lang.OutOfMemoryError",
    "runtime: out of memory",
];

/// A verdict with its score, or with its reason.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Judgement {
    pub(crate) verdict: Verdict,
    pub(crate) score: Score,
    pub(crate) message: String,
}

impl Judgement {
    pub(crate) fn failure(verdict: Verdict, message: impl ToString) -> Self {
        Self { verdict, score: 0, message: message.to_string() }
    }

    /// The checker's word.
    pub(crate) fn of_schedule(instance: &Instance, schedule: &[u8]) -> Self {
        match check(instance, schedule) {
            Ok(score) => Self { verdict: Verdict::Ok, score, message: String::new() },
            Err(fault) => Self::failure(Verdict::Invalid, fault),
        }
    }
}

/// A passed limit comes before a crash, which it often causes, and a crash before whatever was
/// written.
pub(super) fn judge(
    outcome: &Outcome,
    output: &Output,
    instance: &Instance,
    limits: &Limits,
) -> Judgement {
    let crashed = outcome.ending != Ending::Exited(0);
    let (verdict, message) = match (outcome.usage.excess(limits), output) {
        (Some(Excess::Memory), _) => {
            (Verdict::Memory, format!("used over {} MB of memory", limits.memory_mb))
        }
        (Some(Excess::Cpu), _) => {
            (Verdict::Timeout, format!("used over {} s of CPU time", limits.cpu_seconds()))
        }
        (Some(Excess::Wall), _) => {
            (Verdict::Timeout, format!("ran for over {} s of wall time", limits.wall_seconds()))
        }
        (None, Output::TooLarge) => {
            (Verdict::Invalid, format!("{OUTPUT} is larger than {} MB", limits.output_mb))
        }
        _ if crashed && OUT_OF_MEMORY.iter().any(|words| outcome.stderr.contains(words)) => {
            (Verdict::Memory, format!("the program was refused memory and {}", outcome.ending))
        }
        _ if crashed => (Verdict::Crash, format!("the program {}", outcome.ending)),
        (None, Output::Absent(why)) if !outcome.stdout.trim().is_empty() => {
            (Verdict::NoOutput, format!("{why}; if it prints its schedule, use --stdio"))
        }
        (None, Output::Absent(why)) => (Verdict::NoOutput, why.clone()),
        (None, Output::Schedule { text, .. }) => return Judgement::of_schedule(instance, text),
    };
    Judgement::failure(verdict, message)
}
