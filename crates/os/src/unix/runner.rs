//! The harness's side of a guard.

use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::net::Shutdown;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::de::DeserializeOwned;

use super::guard::{self, GuardReport, Instruction};
use super::{children, descriptors, tree};
use crate::command::{CommandSpec, Exit, Finished, TesterOutcome};
use crate::interaction::{self, Accepts, Interaction, Pipes};
use crate::interrupt::{self, Cancellation};

/// macOS sets close-on-exec only after it has created a socket or a pipe. A guard that started in between
/// would hold it open, and its other end would never see it close.
static NEW_DESCRIPTORS: Mutex<()> = Mutex::new(());

/// Runs commands one at a time. After it is dropped, none of their processes is left.
///
/// If the work is cancelled, each method kills what it started and returns `None`.
#[derive(Default)]
pub struct Runner {
    guard: Option<GuardProcess>,
    /// Runs the solver while the first guard runs a tester or an interactor.
    second_guard: Option<GuardProcess>,
}

impl Runner {
    /// Runs `spec` to its end.
    pub fn run(
        &mut self,
        spec: CommandSpec,
        cancellation: &Cancellation,
    ) -> io::Result<Option<Finished>> {
        let guard = GuardProcess::instruct(self.guard.take(), &Instruction::Run(spec), None)?;
        Ok(guard.report(&mut self.guard, cancellation, None).flatten())
    }

    /// Runs a tester. `tester` makes the tester's command from a one-word command that starts `solver`.
    /// The solver gets the streams and the folder with which the tester runs that word.
    pub fn run_tester(
        &mut self,
        tester: impl FnOnce(&str) -> CommandSpec,
        solver: CommandSpec,
        cancellation: &Cancellation,
    ) -> io::Result<Option<TesterOutcome>> {
        let first = self.guard.take().map_or_else(GuardProcess::start, Ok)?;
        let serve =
            Instruction::ServeTester { solver, tester_guard: self.guard.insert(first).id() };
        let mut second = GuardProcess::instruct(self.second_guard.take(), &serve, None)?;
        let Some(answer) = second.receive::<Result<String, String>>(cancellation, None) else {
            return Ok(None);
        };
        let relay_command = answer?.map_err(io::Error::other)?;
        let Some(tester) = self.run(tester(&relay_command), cancellation)? else { return Ok(None) };
        // If the guard has died, `report` detects it.
        let _ = second.send(&Instruction::TesterEnded);
        let solver = second.report(&mut self.second_guard, cancellation, None);
        Ok(solver.map(|solver| TesterOutcome { tester, solver }))
    }

    /// Runs `solver` and `interactor`, each with the other's stdout as its stdin.
    pub fn run_interaction(
        &mut self,
        [solver, interactor]: [CommandSpec; 2],
        accepts: Accepts<'_>,
        cancellation: &Cancellation,
    ) -> io::Result<Option<Interaction>> {
        let first = self.guard.take().map_or_else(GuardProcess::start, Ok)?;
        let first_id = self.guard.insert(first).id();
        let pipes = {
            let _lock = NEW_DESCRIPTORS.lock();
            [io::pipe()?, io::pipe()?]
        };
        let run = |slot: &mut Option<GuardProcess>, spec, interactor_guard, pipes: Pipes<'_>| {
            let instruction = Instruction::RunOnPipes { spec, interactor_guard };
            let guard = GuardProcess::instruct(slot.take(), &instruction, Some(&pipes))?;
            drop(pipes.stdout);
            Ok(guard.report(slot, cancellation, Some(pipes.must_stop)).flatten())
        };
        interaction::connect(
            pipes,
            |pipes| run(&mut self.second_guard, solver, Some(first_id), pipes),
            |pipes| run(&mut self.guard, interactor, None, pipes),
            accepts,
        )
    }
}

struct GuardProcess {
    process: Child,
    channel: BufReader<UnixStream>,
}

impl GuardProcess {
    fn start() -> io::Result<Self> {
        let _lock = NEW_DESCRIPTORS.lock();
        let (ours, theirs) = UnixStream::pair()?;
        ours.set_read_timeout(Some(interrupt::POLLING_INTERVAL))?;
        let mut command = Command::new(children::own_executable()?);
        children::detach(command.arg0(guard::NAME));
        let process = command.stdin(OwnedFd::from(theirs)).stdout(Stdio::null()).spawn()?;
        Ok(Self { process, channel: BufReader::new(ours) })
    }

    fn id(&self) -> i32 {
        self.process.id().cast_signed()
    }

    /// Sends `instruction` to the guard `kept`, or to a new guard if `kept` has died.
    fn instruct(
        kept: Option<Self>,
        instruction: &Instruction,
        pipes: Option<&Pipes<'_>>,
    ) -> io::Result<Self> {
        let send = |mut guard: Self| {
            if let Some(Pipes { stdin, stdout, .. }) = pipes {
                descriptors::send(guard.channel.get_ref(), [stdin.as_fd(), stdout.as_fd()])?;
            }
            guard.send(instruction).map(|()| guard)
        };
        kept.and_then(|guard| send(guard).ok()).map_or_else(|| send(Self::start()?), Ok)
    }

    fn send(&mut self, instruction: &Instruction) -> io::Result<()> {
        self.channel.get_mut().write_all((serde_json::to_string(instruction)? + "\n").as_bytes())
    }

    /// `None` if the work was cancelled, and an error if the guard has died. Once `must_stop` is set,
    /// the guard's command is stopped.
    fn receive<Answer: DeserializeOwned>(
        &mut self,
        cancellation: &Cancellation,
        must_stop: Option<&AtomicBool>,
    ) -> Option<io::Result<Answer>> {
        let mut line = Vec::new();
        while let Err(error) = self.channel.read_until(b'\n', &mut line) {
            if cancellation.is_requested() {
                return None;
            }
            if !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) {
                break;
            }
            if must_stop.is_some_and(|flag| flag.load(Ordering::SeqCst)) {
                // If the guard has died, the next read detects it.
                let _ = self.send(&Instruction::Stop);
            }
        }
        Some(serde_json::from_slice(&line).map_err(io::Error::from))
    }

    /// Waits for the guard's report, and puts the guard in `slot` if it can be used again.
    fn report(
        mut self,
        slot: &mut Option<Self>,
        cancellation: &Cancellation,
        must_stop: Option<&AtomicBool>,
    ) -> Option<Option<Finished>> {
        let Ok(GuardReport { finished, retires }) = self.receive(cancellation, must_stop)? else {
            tree::kill_session(self.id());
            return Some(Some(Finished::unmeasured(Exit::Unguarded)));
        };
        *slot = (!retires).then_some(self);
        Some(finished)
    }
}

impl Drop for GuardProcess {
    /// Closing the connection makes the guard end its job and exit. Either call fails only if the guard
    /// has already exited.
    fn drop(&mut self) {
        let _ = self.channel.get_ref().shutdown(Shutdown::Both);
        let _ = self.process.wait();
    }
}
