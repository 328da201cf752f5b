//! The guard: the small process that starts, watches and ends a worker's commands.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::path::PathBuf;
use std::process::ExitCode;

use serde::{Deserialize, Serialize};

use super::children;
use super::descriptors::Receiver;
use super::meter::Meter;
use super::relay::{self, Call, Relay};
use super::signals::GuardSignals;
use super::spawn::{Environment, SpawnRequest};
use super::supervisor::{Started, Supervisor};
use crate::command::{CommandSpec, Exit, Finished, Limits, Stdout};

/// The name under which this executable acts as a guard. It differs from the harness's, so that
/// killing the harness by name leaves the guards to clean up.
pub(super) const NAME: &str = "party-guard";

/// The capacity of a pipe on Linux.
const BUFFER_BYTES: usize = 1 << 16;

/// A line of JSON from the harness.
#[derive(Serialize, Deserialize)]
pub(super) enum Instruction {
    /// The reply is a [`GuardReport`].
    Run(CommandSpec),
    /// Run this solver whenever a tester asks. The immediate reply is the path that starts the relay
    /// process, or an error. A [`GuardReport`] follows after [`Self::TesterEnded`].
    ServeTester {
        solver: CommandSpec,
        tester_guard: i32,
    },
    TesterEnded,
    /// Like [`Self::Run`], on the stdin and stdout that were sent before this line. A solver is not
    /// charged for waiting for the command of `interactor_guard`.
    RunOnPipes {
        spec: CommandSpec,
        interactor_guard: Option<i32>,
    },
    /// Stops the running command, if there is one, as any line does.
    Stop,
}

#[derive(Serialize, Deserialize)]
pub(super) struct GuardReport {
    /// `None` if no tester asked for the solver.
    pub(super) finished: Option<Finished>,
    /// A process could not be killed. The guard must exit, so that the next job is not charged for that
    /// process.
    pub(super) retires: bool,
}

/// If this process was started as a guard or as a relay process, does that work and returns the exit
/// status.
pub fn serve_if_helper() -> Option<ExitCode> {
    let name = PathBuf::from(std::env::args_os().next()?);
    let status = if name.as_os_str() == NAME {
        serve().map(|()| 0)
    } else if name.ends_with(relay::PROCESS_NAME) && name.is_symlink() {
        relay::run_relay_process(&name)
    } else {
        return None;
    };
    Some(status.map_or(ExitCode::FAILURE, ExitCode::from))
}

/// Serves until the harness closes the connection.
fn serve() -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        let _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
        let _ = rustix::thread::set_name(&std::ffi::CString::new(NAME)?);
    }
    let harness = File::from(io::stdin().as_fd().try_clone_to_owned()?);
    let (signals, buffer) = (GuardSignals::listen()?, vec![0; BUFFER_BYTES]);
    let environment = Environment::of(&Vec::from_iter(std::env::vars_os()))?;
    let mut guard = Guard { harness: &harness, environment, signals, buffer, retires: false };
    let (mut relay, mut served) = (None, None);
    let (mut reader, mut line) = (BufReader::new(Receiver::new(harness.as_fd())), String::new());
    while reader.read_line(&mut line)? > 0 {
        match serde_json::from_str(&std::mem::take(&mut line))? {
            Instruction::Run(spec) => {
                let finished = guard.run(&spec, Peer::None, Meter::start(None));
                guard.report(Some(finished))?;
            }
            Instruction::RunOnPipes { spec, interactor_guard } => {
                let pipes = Peer::Pipes(reader.get_mut().take_streams()?);
                let finished = guard.run(&spec, pipes, Meter::start(interactor_guard));
                guard.report(Some(finished))?;
            }
            Instruction::Stop => {}
            Instruction::ServeTester { solver, tester_guard } => {
                let opened = relay.take().map_or_else(Relay::open, Ok);
                guard.send(&opened.as_ref().map(Relay::command).map_err(ToString::to_string))?;
                served = guard.serve_tester(relay.insert(opened?), &solver, tester_guard);
            }
            Instruction::TesterEnded => guard.report(served.take())?,
        }
    }
    Ok(())
}

/// The other program that a command talks to.
enum Peer {
    None,
    Tester(Call),
    /// The command's stdin and stdout, between a solver and an interactor.
    Pipes([OwnedFd; 2]),
}

struct Guard<'harness> {
    harness: &'harness File,
    environment: Environment,
    signals: GuardSignals,
    buffer: Vec<u8>,
    retires: bool,
}

impl Guard<'_> {
    fn send(&mut self, message: &impl Serialize) -> io::Result<()> {
        self.harness.write_all((serde_json::to_string(message)? + "\n").as_bytes())
    }

    fn report(&mut self, finished: Option<Finished>) -> io::Result<()> {
        self.send(&GuardReport { finished, retires: self.retires })
    }

    fn run(&mut self, spec: &CommandSpec, peer: Peer, meter: Meter) -> Finished {
        let start = || start(spec, &peer, &self.environment);
        let started = Supervisor::start(spec, start, meter, &self.signals, &mut self.buffer);
        let mut supervisor = match started {
            Ok(supervisor) => supervisor,
            Err(error) => return Finished::unmeasured(Exit::NotStarted(error.to_string())),
        };
        let call = match peer {
            Peer::None => None,
            Peer::Tester(call) => Some(call),
            Peer::Pipes([_, stdout]) => {
                supervisor.hold(stdout);
                None
            }
        };
        let exit =
            supervisor.wait([Some(self.harness.as_fd()), call.as_ref().map(Call::connection)]);
        let (mut finished, is_gone) = supervisor.finish(exit);
        self.retires |= !is_gone;
        if let Some(call) = call {
            call.end(&mut finished);
        }
        finished
    }

    /// Runs `solver` each time the tester asks, one at a time, until the harness sends its next
    /// instruction.
    fn serve_tester(
        &mut self,
        relay: &Relay,
        solver: &CommandSpec,
        tester: i32,
    ) -> Option<Finished> {
        let mut so_far: Option<Finished> = None;
        loop {
            match children::readable([Some(relay.listener()), Some(self.harness.as_fd())], None) {
                [true, _] => {
                    let Ok(call) = relay.accept() else { continue };
                    let next = self.run(solver, Peer::Tester(call), Meter::start(Some(tester)));
                    so_far = Some(next.after(so_far));
                }
                [false, true] => return so_far,
                [false, false] => {}
            }
        }
    }
}

/// A solver that a tester asked for inherits the arguments, folder and environment of the relay process.
fn start(spec: &CommandSpec, peer: &Peer, ours: &Environment) -> io::Result<Started> {
    let (given, shared) = match peer {
        Peer::None => (None, None),
        Peer::Tester(call) => (Some(&call.inheritance), Some(call.streams()?)),
        Peer::Pipes([stdin, stdout]) => (None, Some([stdin.try_clone()?, stdout.try_clone()?])),
    };
    let (streams, pipes) = streams(spec, shared)?;
    let inherited = given.map(|given| Environment::of(&given.environment)).transpose()?;
    let pwd = given.is_none().then_some(("PWD".as_ref(), &*spec.folder));
    let changes = spec.environment.iter().map(|(name, value)| (&**name, &**value));
    let request = SpawnRequest {
        executable: &spec.executable,
        words: spec.words.iter().chain(given.iter().flat_map(|given| &given.arguments)).collect(),
        folder: given.map_or(&spec.folder, |given| &given.folder),
        environment: [
            inherited.as_ref().unwrap_or(ours),
            &Environment::new(pwd.into_iter().chain(changes))?,
        ],
        streams,
        // The system's CPU limit would cut the grace period short.
        limits: spec.limits.map(|limits| Limits {
            cpu_ms: limits.cpu_ms.filter(|_| spec.stop_signal.is_none()),
            ..limits
        }),
    };
    Ok(Started { leader: request.start()?, pipes })
}

/// The command's stdin, stdout and stderr, and our ends of the pipes that capture stdout and stderr.
/// `shared` is a stdin and a stdout that lead to a peer.
fn streams(
    spec: &CommandSpec,
    shared: Option<[OwnedFd; 2]>,
) -> io::Result<([OwnedFd; 3], [Option<OwnedFd>; 2])> {
    let captured = || io::pipe().map(|(ours, theirs)| (Some(ours.into()), OwnedFd::from(theirs)));
    let (our_stderr, stderr) = match spec.stdout {
        Stdout::Shown => (None, io::stderr().as_fd().try_clone_to_owned()?),
        _ => captured()?,
    };
    if let Some([stdin, stdout]) = shared {
        return Ok(([stdin, stdout, stderr], [None, our_stderr]));
    }
    let stdin = File::open(spec.stdin.as_deref().unwrap_or("/dev/null".as_ref()))?;
    let (our_stdout, stdout) = match &spec.stdout {
        Stdout::Captured => captured()?,
        Stdout::File(file) => (None, File::create(file)?.into()),
        Stdout::WithStderr | Stdout::Shown => (None, stderr.try_clone()?),
    };
    Ok(([stdin.into(), stdout, stderr], [our_stdout, our_stderr]))
}
