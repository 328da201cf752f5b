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
use crate::command::{CommandSpec, Exit, Finished, Tested};
use crate::interrupt::{self, Cancellation};

/// Runs commands one at a time. Once it is dropped, none of their processes is left.
///
/// Each method kills what it started and gives `None` once the work is cancelled.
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

    /// Runs the tester that `tester` makes from a word which starts `solver`. The solver's streams
    /// and folder are those that the tester gives that word.
    pub fn run_tester(
        &mut self,
        tester: impl FnOnce(&str) -> CommandSpec,
        solver: CommandSpec,
        cancellation: &Cancellation,
    ) -> io::Result<Option<Tested>> {
        let first = self.guard.take().map_or_else(GuardProcess::start, Ok)?;
        let serve =
            Instruction::ServeTester { solver, tester_guard: self.guard.insert(first).id() };
        let mut second = GuardProcess::instruct(self.second_guard.take(), &serve)?;
        let Some(answer) = second.receive::<Result<String, String>>(cancellation) else {
            return Ok(None);
        };
        let stand_in = answer?.map_err(io::Error::other)?;
        let Some(tester) = self.run(tester(&stand_in), cancellation)? else { return Ok(None) };
        // A guard that is gone shows in its report.
        let _ = second.send(&Instruction::TesterEnded);
        let solver = second.report(&mut self.second_guard, cancellation);
        Ok(solver.map(|solver| Tested { tester, solver }))
    }
}

struct GuardProcess {
    process: Child,
    channel: BufReader<UnixStream>,
}

impl GuardProcess {
    fn start() -> io::Result<Self> {
        // macOS makes a socket private only after making it. A guard that started just then would hold
        // another's line open, and keep it from ever hearing the harness hang up.
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = ONE_AT_A_TIME.lock();
        let (ours, theirs) = UnixStream::pair()?;
        ours.set_read_timeout(Some(interrupt::POLLING_INTERVAL))?;
        let mut command = Command::new(children::own_image()?);
        children::detach(command.arg0(guard::NAME));
        let process = command.stdin(OwnedFd::from(theirs)).stdout(Stdio::null()).spawn()?;
        Ok(Self { process, channel: BufReader::new(ours) })
    }

    fn id(&self) -> i32 {
        self.process.id().cast_signed()
    }

    /// Instructs `kept`, or a new guard if that one is gone.
    fn instruct(kept: Option<Self>, instruction: &Instruction) -> io::Result<Self> {
        let send = |mut guard: Self| guard.send(instruction).map(|()| guard);
        kept.and_then(|guard| send(guard).ok()).map_or_else(|| send(Self::start()?), Ok)
    }

    fn send(&mut self, instruction: &Instruction) -> io::Result<()> {
        self.channel.get_mut().write_all((serde_json::to_string(instruction)? + "\n").as_bytes())
    }

    /// `None` if the work was cancelled, and an error if the guard is gone.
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

    /// Waits for the guard's report, and puts the guard in `slot` if it can go on.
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
    /// Hanging up makes the guard end its job and exit. Either call fails only if that has already
    /// happened.
    fn drop(&mut self) {
        let _ = self.channel.get_ref().shutdown(Shutdown::Both);
        let _ = self.process.wait();
    }
}
