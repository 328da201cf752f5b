//! Running a worker's commands.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use super::job_object::JobObject;
use super::machine;
use super::relay::Relay;
use super::supervisor::{self, Peer};
use crate::command::{CommandSpec, Finished, TesterOutcome};
use crate::interaction::{self, Accepts, Interaction, Pipes};
use crate::interrupt::Cancellation;

/// Runs commands one at a time. After a method returns, none of their processes is left.
///
/// If the work is cancelled, each method kills what it started and returns `None`.
#[derive(Default)]
pub struct Runner {
    /// Opened when the first tester runs.
    relay: Option<Relay>,
}

impl Runner {
    /// Runs `spec` to its end.
    pub fn run(
        &mut self,
        spec: CommandSpec,
        cancellation: &Cancellation,
    ) -> io::Result<Option<Finished>> {
        Ok(supervisor::run(
            &spec,
            &JobObject::new(machine::bound_processor())?,
            Peer::None,
            cancellation,
        ))
    }

    /// Runs a tester. `tester` makes the tester's command from a one-word command that starts `solver`.
    /// The solver gets the streams and the folder with which the tester runs that word.
    pub fn run_tester(
        &mut self,
        tester: impl FnOnce(&str) -> CommandSpec,
        solver: CommandSpec,
        cancellation: &Cancellation,
    ) -> io::Result<Option<TesterOutcome>> {
        let opened = self.relay.take().map_or_else(Relay::open, Ok)?;
        let (relay, processor) = (&*self.relay.insert(opened), machine::bound_processor());
        let (spec, job) = (relay.tester_command(tester)?, JobObject::new(processor)?);
        let has_ended = AtomicBool::new(false);
        // Runs the solver each time the tester asks, one at a time.
        let serve = || {
            let mut so_far = None;
            while !has_ended.load(Ordering::SeqCst) {
                let Some(call) = relay.accept(&job) else { continue };
                let solver_job = JobObject::new(processor)?;
                let Some(mut next) =
                    supervisor::run(&solver, &solver_job, Peer::Tester(&call), cancellation)
                else {
                    break;
                };
                call.end(&mut next);
                so_far = Some(next.after(so_far));
            }
            io::Result::Ok(so_far)
        };
        std::thread::scope(|scope| {
            let serving = std::thread::Builder::new().spawn_scoped(scope, serve)?;
            let tester = supervisor::run(&spec, &job, Peer::None, cancellation);
            has_ended.store(true, Ordering::SeqCst);
            relay.signal();
            let solver = serving.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            Ok(tester
                .filter(|_| !cancellation.is_requested())
                .map(|tester| TesterOutcome { tester, solver }))
        })
    }

    /// Runs `solver` and `interactor`, each with the other's stdout as its stdin.
    pub fn run_interaction(
        &mut self,
        [solver, interactor]: [CommandSpec; 2],
        accepts: Accepts<'_>,
        cancellation: &Cancellation,
    ) -> io::Result<Option<Interaction>> {
        let processor = machine::bound_processor();
        let (solver_job, interactor_job) = (JobObject::new(processor)?, JobObject::new(processor)?);
        let run = |spec, job, awaited_job, pipes: Pipes<'_>| {
            Ok(supervisor::run(spec, job, Peer::Pipes(&pipes, awaited_job), cancellation))
        };
        interaction::connect(
            [io::pipe()?, io::pipe()?],
            |pipes| run(&solver, &solver_job, Some(&interactor_job), pipes),
            |pipes| run(&interactor, &interactor_job, None, pipes),
            accepts,
        )
    }
}
