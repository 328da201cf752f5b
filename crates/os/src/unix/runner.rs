//! The harness's side of a guard.

use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;

use serde::de::DeserializeOwned;

use super::guard::{self, GuardReport, Instruction};
use super::{children, tree};
use crate::command::{CommandSpec, Exit, Finished, TesterOutcome};
use crate::interrupt::{self, Cancellation};

/// Runs commands one at a time. After it is dropped, none of their processes is left.
///
/// If the work is cancelled, each method kills what it started and returns `None`.
#[derive(Default)]
pub struct Runner {
    guard: Option<GuardProcess>,
    /// Runs the solver while the first guard runs a tester.
    second_guard: Option<GuardProcess>,
}

impl Runner {
    /// Runs `spec` to its end.
    pub fn run(
        &mut self,
        spec: CommandSpec,
        cancellation: &Cancellation,
    ) -> io::Result<Option<Finished>> {
        let guard = GuardProcess::instruct(self.guard.take(), &Instruction::Run(spec))?;
        Ok(guard.report(&mut self.guard, cancellation).flatten())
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
        let mut second = GuardProcess::instruct(self.second_guard.take(), &serve)?;
        let Some(answer) = second.receive::<Result<String, String>>(cancellation) else {
            return Ok(None);
        };
        let relay_command = answer?.map_err(io::Error::other)?;
        let Some(tester) = self.run(tester(&relay_command), cancellation)? else { return Ok(None) };
        // If the guard has died, `report` detects it.
        let _ = second.send(&Instruction::TesterEnded);
        let solver = second.report(&mut self.second_guard, cancellation);
        Ok(solver.map(|solver| TesterOutcome { tester, solver }))
    }
}

struct GuardProcess {
    process: Child,
    channel: BufReader<UnixStream>,
}

impl GuardProcess {
    fn start() -> io::Result<Self> {
        // macOS sets close-on-exec only after it has created a socket. A guard that started in between
        // would hold another guard's socket open, and that other guard would never see the harness
        // disconnect.
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _lock = ONE_AT_A_TIME.lock();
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
    fn instruct(kept: Option<Self>, instruction: &Instruction) -> io::Result<Self> {
        let send = |mut guard: Self| guard.send(instruction).map(|()| guard);
        kept.and_then(|guard| send(guard).ok()).map_or_else(|| send(Self::start()?), Ok)
    }

    fn send(&mut self, instruction: &Instruction) -> io::Result<()> {
        self.channel.get_mut().write_all((serde_json::to_string(instruction)? + "\n").as_bytes())
    }

    /// `None` if the work was cancelled, and an error if the guard has died.
    fn receive<Answer: DeserializeOwned>(
        &mut self,
        cancellation: &Cancellation,
    ) -> Option<io::Result<Answer>> {
        let mut line = Vec::new();
        while let Err(error) = self.channel.read_until(b'\n', &mut line) {
            if cancellation.is_requested() {
                return None;
            }
            if !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) {
                break;
            }
        }
        Some(serde_json::from_slice(&line).map_err(io::Error::from))
    }

    /// Waits for the guard's report, and puts the guard in `slot` if it can be used again.
    fn report(
        mut self,
        slot: &mut Option<Self>,
        cancellation: &Cancellation,
    ) -> Option<Option<Finished>> {
        let Ok(GuardReport { finished, retires }) = self.receive(cancellation)? else {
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
