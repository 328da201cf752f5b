//! Connecting a solver to an interactor, and finding out which of them ended first.
//!
//! The two programs talk through plain pipes. Whoever watches a program keeps the program's stdout open
//! until the program's end has been noted. So if one program fails because the other is gone, its end is
//! always noted later.

use std::io::{self, PipeReader, PipeWriter};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::command::{Exit, Finished};

/// The results of a solver and of its interactor.
pub struct Interaction {
    pub solver: Finished,
    pub interactor: Finished,
}

/// Whether an interactor that ended in this way lets the solver run to its own end.
pub type Accepts<'a> = &'a (dyn Fn(&Exit) -> bool + Sync);

/// One program's ends of the two pipes.
pub(super) struct Pipes<'a> {
    pub(super) stdin: &'a PipeReader,
    pub(super) stdout: PipeWriter,
    /// Set when the program is no longer needed.
    pub(super) must_stop: &'a AtomicBool,
}

/// Calls `run_solver` and `run_interactor` at the same time, each with its ends of `pipes`. Returns `None`
/// if the work is cancelled.
pub(super) fn connect(
    [(solver_stdin, interactor_stdout), (interactor_stdin, solver_stdout)]: [(PipeReader, PipeWriter);
        2],
    run_solver: impl FnOnce(Pipes<'_>) -> io::Result<Option<Finished>> + Send,
    run_interactor: impl FnOnce(Pipes<'_>) -> io::Result<Option<Finished>>,
    accepts: Accepts<'_>,
) -> io::Result<Option<Interaction>> {
    let [solver_must_stop, never] = &[false; 2].map(AtomicBool::new);
    // A program that writes to one that has ended must neither be blocked nor killed by SIGPIPE.
    let discard = |mut stdin: PipeReader| io::copy(&mut stdin, &mut io::sink());
    let solver = move || {
        let pipes =
            Pipes { stdin: &solver_stdin, stdout: solver_stdout, must_stop: solver_must_stop };
        let finished = run_solver(pipes);
        discard(solver_stdin).and(finished)
    };
    std::thread::scope(|scope| {
        let solver = std::thread::Builder::new().spawn_scoped(scope, solver)?;
        let pipes = Pipes { stdin: &interactor_stdin, stdout: interactor_stdout, must_stop: never };
        let interactor = run_interactor(pipes);
        let is_accepted = matches!(&interactor, Ok(Some(finished)) if accepts(&finished.exit));
        solver_must_stop.store(!is_accepted, Ordering::SeqCst);
        let interactor = discard(interactor_stdin).and(interactor);
        let solver = solver.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        Ok(solver.zip(interactor?).map(|(solver, interactor)| Interaction { solver, interactor }))
    })
}
