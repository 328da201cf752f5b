//! The verdicts that follow from how a solver ended. An exceeded limit takes precedence over a crash,
//! which it often causes. A crash takes precedence over any output.

use os::{ExceededLimit, Exit, Finished, Interaction, StopSignal};

use crate::judge::{Judgement, Step, Verdict};

/// What runtimes print, in lower case, when an allocation fails or they reach their own heap limit. In
/// both cases the job's peak memory may be below the limit.
const OUT_OF_MEMORY: [&str; 14] = [
    // Go, Node.js, .NET, Perl, Nim and others.
    "out of memory",
    // Java, .NET, Julia, D and Zig.
    "outofmemory",
    // OCaml.
    "out_of_memory",
    // Python and Ruby.
    "memoryerror",
    "std::bad_alloc",
    // Rust.
    "memory allocation of ",
    // The C library and R.
    "cannot allocate memory",
    "cannot allocate vector",
    // Haskell and Lisp.
    "heap exhausted",
    "heap overflow",
    // PHP, Lua, V8 and .NET at its start.
    "allowed memory size of",
    "not enough memory",
    "reached heap limit",
    "gc heap initialization failed",
];
/// A solver that computed for less than 1/N of its time was mostly waiting.
const IDLE_DIVISOR: u32 = 4;
/// How many bytes at the end of stdout are searched for a runtime's error message.
const STDOUT_TAIL_BYTES: usize = 4096;

pub(super) fn excess(solver: &Finished, step: &Step<'_>) -> Option<Judgement> {
    let limits = &step.limits;
    let (verdict, message) = match (solver.usage.excess(limits), step.stop_signal) {
        (Some(ExceededLimit::Memory), _) => {
            (Verdict::Memory, format!("used over {} MB of memory", limits.memory_mb))
        }
        (_, Some(StopSignal { grace_ms, .. })) if solver.exit == Exit::PastGrace => {
            let grace = grace_ms as f64 / 1000.0;
            (
                Verdict::Timeout,
                format!(
                    "did not exit within {grace} s of the stop signal; see `grace` in [problem]"
                ),
            )
        }
        (None, _) | (_, Some(_)) => return None,
        (Some(ExceededLimit::Cpu), None) => {
            (Verdict::Timeout, format!("used over {} s of CPU time", limits.cpu_seconds()?))
        }
        (Some(ExceededLimit::Wall), None) => (
            Verdict::Timeout,
            format!("ran for over {} s of wall-clock time", limits.wall_seconds()),
        ),
    };
    Some(Judgement::failure(verdict, message))
}

pub(super) fn crash(solver: &Finished, stdout: &[u8]) -> Option<Judgement> {
    let exit =
        Some(&solver.exit).filter(|exit| !matches!(exit, Exit::Status(0) | Exit::OnStopSignal))?;
    let stdout_tail =
        String::from_utf8_lossy(&stdout[stdout.len().saturating_sub(STDOUT_TAIL_BYTES)..]);
    let printed = format!("{stdout_tail}{}", solver.stderr).to_lowercase();
    Some(if OUT_OF_MEMORY.iter().any(|words| printed.contains(words)) {
        Judgement::failure(
            Verdict::Memory,
            format!("the program could not allocate memory and {exit}"),
        )
    } else {
        Judgement::failure(Verdict::Crash, format!("the program {exit}"))
    })
}

/// Whether the system killed the solver because the machine or its container ran out of memory.
pub(super) fn was_killed_for_memory(
    judgement: &Judgement,
    solver: &Finished,
    has_system_killed: impl Fn() -> bool,
) -> bool {
    judgement.verdict == Verdict::Crash
        && os::was_killed_externally(&solver.exit)
        && has_system_killed()
}

/// A solver's own failure takes precedence over `tester_judgement`, unless the tester caused the failure
/// by stopping the solver or by rejecting it and closing its pipe.
pub(super) fn under_tester(
    solver: Option<&Finished>,
    tester_judgement: Judgement,
    step: &Step<'_>,
) -> Judgement {
    let Some(solver) = solver else {
        let message = format!("the tester never started the solver: {}", tester_judgement.message);
        return Judgement::failure(Verdict::JudgeError, message.trim_end_matches([':', ' ']));
    };
    let was_ended_by_tester = solver.exit == Exit::Stopped
        || (solver.tester_stopped_reading && tester_judgement.verdict != Verdict::Ok);
    excess(solver, step)
        .or_else(|| crash(solver, &[]).filter(|_| !was_ended_by_tester))
        .unwrap_or(tester_judgement)
}

/// If the solver and its interactor both failed, blames the one that ended first.
pub(super) fn of_interaction(
    Interaction { solver, interactor }: &Interaction,
    interactor_judgement: Judgement,
    step: &Step<'_>,
) -> Judgement {
    let has_failed = interactor_judgement.verdict != Verdict::Ok;
    if has_failed && interactor.ended_at < solver.ended_at {
        return interactor_judgement;
    }
    let unfinished =
        || (has_failed && solver.exit == Exit::OnStopSignal).then(killed_by_stop_signal);
    let with_hint = |mut excess: Judgement| {
        if excess.verdict == Verdict::Timeout && solver.usage.cpu < solver.usage.wall / IDLE_DIVISOR
        {
            excess.message += ", mostly waiting; flush stdout after each line to the interactor";
        }
        excess
    };
    excess(solver, step)
        .map(with_hint)
        // Within its limits, a solver is stopped only because its interactor has ended.
        .or_else(|| crash(solver, &[]).filter(|_| solver.exit != Exit::Stopped))
        .or_else(unfinished)
        .unwrap_or(interactor_judgement)
}

pub(super) fn killed_by_stop_signal() -> Judgement {
    let message = "got the stop signal at the time limit, and ended without writing its output";
    Judgement::failure(Verdict::Timeout, message)
}

#[cfg(test)]
mod tests {
    use os::{Limits, Usage};

    use super::*;

    const LIMITS: Limits = Limits { cpu_ms: Some(1000), wall_ms: 1000, memory_mb: 1, output_mb: 1 };

    fn ended(exit: Exit, stderr: &str) -> Finished {
        Finished { stderr: stderr.to_owned(), ..Finished::unmeasured(exit) }
    }

    #[test]
    fn every_runtime_that_stops_at_its_heap_limit_gets_the_verdict_memory() {
        for words in [
            "FATAL ERROR: Ineffective mark-compacts near heap limit Allocation failed - JavaScript heap out of memory",
            "Unhandled exception. System.OutOfMemoryException: Exception of type",
            "Exception in thread \"main\" java.lang.OutOfMemoryError: Java heap space",
            "a.rb:1: failed to allocate memory (NoMemoryError)",
            "PHP Fatal error:  Allowed memory size of 134217728 bytes exhausted",
            "solver: Heap exhausted;",
            "Fatal error: exception Out_of_memory",
        ] {
            let verdict = |exit| crash(&ended(exit, words), b"").map(|it| it.verdict);
            assert_eq!(
                (verdict(Exit::Status(1)), verdict(Exit::Status(0))),
                (Some(Verdict::Memory), None)
            );
            assert_eq!(
                crash(&ended(Exit::Status(3), ""), words.as_bytes()).unwrap().verdict,
                Verdict::Memory
            );
        }
        assert_eq!(
            crash(&ended(Exit::Status(1), "index out of range"), b"").unwrap().verdict,
            Verdict::Crash
        );
    }

    #[cfg(unix)]
    #[test]
    fn only_a_kill_within_the_limit_while_the_system_was_killing_is_the_machine_s_fault() {
        let is_system_kill = |verdict, signal, has_killed| {
            was_killed_for_memory(
                &Judgement::failure(verdict, ""),
                &ended(Exit::Signal(signal), ""),
                || has_killed,
            )
        };
        assert!(is_system_kill(Verdict::Crash, libc::SIGKILL, true));
        assert!(!is_system_kill(Verdict::Crash, libc::SIGKILL, false));
        assert!(!is_system_kill(Verdict::Crash, libc::SIGSEGV, true));
        assert!(!is_system_kill(Verdict::Memory, libc::SIGKILL, true));
    }

    #[test]
    fn a_solver_is_blamed_for_a_crash_unless_its_tester_caused_it() {
        let (accepted, rejected) =
            (Judgement::ok(7_u64), Judgement::failure(Verdict::Invalid, "no"));
        let died = ended(Exit::Status(1), "");
        let unheard = Finished { tester_stopped_reading: true, ..ended(Exit::Status(1), "") };
        let stopped = ended(Exit::Stopped, "");
        let large = Finished {
            usage: Usage { peak_kb: 1025, ..Usage::default() },
            ..ended(Exit::Stopped, "")
        };
        for (solver, expected) in [
            (Some(&died), [Verdict::Crash, Verdict::Crash]),
            (Some(&unheard), [Verdict::Crash, Verdict::Invalid]),
            (Some(&stopped), [Verdict::Ok, Verdict::Invalid]),
            (Some(&large), [Verdict::Memory, Verdict::Memory]),
            (None, [Verdict::JudgeError, Verdict::JudgeError]),
        ] {
            let verdicts = [&accepted, &rejected].map(|judgement| {
                under_tester(solver, judgement.clone(), &Step::plain(None, LIMITS)).verdict
            });
            assert_eq!(verdicts, expected, "{solver:?}");
        }
    }
}
