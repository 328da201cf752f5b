//! From how a solver ended to the verdict that is its own doing. A passed limit comes before a
//! crash, which it often causes, and a crash before whatever was written.

use os::{Excess, Exit, Finished, Limits};

use crate::judge::{Judgement, Verdict};

/// What runtimes print, in lower case, when they are refused memory or reach a heap limit of their
/// own. Neither need show in the job's peak.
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
/// A runtime's last words are within this many bytes of the end of stdout.
const LAST_WORDS_BYTES: usize = 4096;

pub(super) fn excess(solver: &Finished, limits: &Limits) -> Option<Judgement> {
    let (verdict, message) = match solver.usage.excess(limits)? {
        Excess::Memory => (Verdict::Memory, format!("used over {} MB of memory", limits.memory_mb)),
        Excess::Cpu => {
            (Verdict::Timeout, format!("used over {} s of CPU time", limits.cpu_seconds()?))
        }
        Excess::Wall => {
            (Verdict::Timeout, format!("ran for over {} s of wall time", limits.wall_seconds()))
        }
    };
    Some(Judgement::failure(verdict, message))
}

pub(super) fn crash(solver: &Finished, stdout: &[u8]) -> Option<Judgement> {
    let exit = Some(&solver.exit).filter(|&exit| *exit != Exit::Status(0))?;
    let last_words =
        String::from_utf8_lossy(&stdout[stdout.len().saturating_sub(LAST_WORDS_BYTES)..]);
    let said = format!("{last_words}{}", solver.stderr).to_lowercase();
    Some(if OUT_OF_MEMORY.iter().any(|words| said.contains(words)) {
        Judgement::failure(Verdict::Memory, format!("the program was refused memory and {exit}"))
    } else {
        Judgement::failure(Verdict::Crash, format!("the program {exit}"))
    })
}

/// Whether a crash was the system's doing, because the machine or its container was full.
pub(super) fn was_killed_for_memory(
    judgement: &Judgement,
    solver: &Finished,
    has_system_killed: impl Fn() -> bool,
) -> bool {
    judgement.verdict == Verdict::Crash
        && os::is_sent_from_outside(&solver.exit)
        && has_system_killed()
}

/// A solver's own failure comes before the `word` of its tester, unless the tester caused it by
/// turning the solver away.
pub(super) fn under_tester(
    solver: Option<&Finished>,
    word: Judgement,
    limits: &Limits,
) -> Judgement {
    let Some(solver) = solver else {
        let message = format!("the tester never started the solver: {}", word.message);
        return Judgement::failure(Verdict::JudgeError, message.trim_end_matches([':', ' ']));
    };
    let was_turned_away =
        solver.exit == Exit::Stopped || (solver.was_unheard && word.verdict != Verdict::Ok);
    excess(solver, limits)
        .or_else(|| crash(solver, &[]).filter(|_| !was_turned_away))
        .unwrap_or(word)
}

#[cfg(test)]
mod tests {
    use os::Usage;

    use super::*;

    const LIMITS: Limits = Limits { cpu_ms: Some(1000), wall_ms: 1000, memory_mb: 1, output_mb: 1 };

    fn ended(exit: Exit, stderr: &str) -> Finished {
        Finished { stderr: stderr.to_owned(), ..Finished::unmeasured(exit) }
    }

    #[test]
    fn every_runtime_that_stops_at_its_heap_limit_is_memory() {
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
        let starved = |verdict, signal, has_killed| {
            was_killed_for_memory(
                &Judgement::failure(verdict, ""),
                &ended(Exit::Signal(signal), ""),
                || has_killed,
            )
        };
        assert!(starved(Verdict::Crash, libc::SIGKILL, true));
        assert!(!starved(Verdict::Crash, libc::SIGKILL, false));
        assert!(!starved(Verdict::Crash, libc::SIGSEGV, true));
        assert!(!starved(Verdict::Memory, libc::SIGKILL, true));
    }

    #[test]
    fn a_solver_answers_for_its_own_death_and_not_for_one_that_its_tester_caused() {
        let (accepted, rejected) =
            (Judgement::ok(7_u64), Judgement::failure(Verdict::Invalid, "no"));
        let died = ended(Exit::Status(1), "");
        let unheard = Finished { was_unheard: true, ..ended(Exit::Status(1), "") };
        let dismissed = ended(Exit::Stopped, "");
        let large = Finished {
            usage: Usage { peak_kb: 1025, ..Usage::default() },
            ..ended(Exit::Stopped, "")
        };
        for (solver, expected) in [
            (Some(&died), [Verdict::Crash, Verdict::Crash]),
            (Some(&unheard), [Verdict::Crash, Verdict::Invalid]),
            (Some(&dismissed), [Verdict::Ok, Verdict::Invalid]),
            (Some(&large), [Verdict::Memory, Verdict::Memory]),
            (None, [Verdict::JudgeError, Verdict::JudgeError]),
        ] {
            let verdicts = [&accepted, &rejected]
                .map(|word| under_tester(solver, word.clone(), &LIMITS).verdict);
            assert_eq!(verdicts, expected, "{solver:?}");
        }
    }
}
