//! Running a worker's commands.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use super::job_object::JobObject;
use super::relay::Relay;
use super::{machine, supervisor};
use crate::command::{CommandSpec, Finished, Tested};
use crate::interrupt::Cancellation;

/// Runs commands one at a time. Once a method returns, none of their processes is left.
///
/// Each method kills what it started and gives `None` once the work is cancelled.
#[derive(Default)]
pub struct Runner {
    /// Opened by the first tester.
    relay: Option<Relay>,
}

impl Runner {
    /// Runs `spec` to its end.
    pub fn run(
        &mut self,
        spec: CommandSpec,
        cancellation: &Cancellation,
    ) -> io::Result<Option<Finished>> {
        Ok(supervisor::run(&spec, &JobObject::new(machine::bound_processor())?, None, cancellation))
    }

    /// Runs the tester that `tester` makes from a word which starts `solver`. The solver's streams
    /// and folder are those that the tester gives that word.
    pub fn run_tester(
        &mut self,
        tester: impl FnOnce(&str) -> CommandSpec,
        solver: CommandSpec,
        cancellation: &Cancellation,
    ) -> io::Result<Option<Tested>> {
        let opened = self.relay.take().map_or_else(Relay::open, Ok)?;
        let (relay, processor) = (&*self.relay.insert(opened), machine::bound_processor());
        let (spec, job) = (relay.introduce(tester)?, JobObject::new(processor)?);
        let has_ended = AtomicBool::new(false);
        // As often as the tester asks, one run at a time.
        let serve = || {
            let mut so_far = None;
            while !has_ended.load(Ordering::SeqCst) {
                let Some(call) = relay.answer(&job) else { continue };
                let solver_job = JobObject::new(processor)?;
                let Some(mut next) =
                    supervisor::run(&solver, &solver_job, Some(&call), cancellation)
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
            let tester = supervisor::run(&spec, &job, None, cancellation);
            has_ended.store(true, Ordering::SeqCst);
            relay.ring();
            let solver = serving.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            Ok(tester
                .filter(|_| !cancellation.is_requested())
                .map(|tester| Tested { tester, solver }))
        })
    }
}
