//! The guard: the small process that starts, watches and ends a worker's jobs.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use super::children::{self, Reaping};
use super::meter::Meter;
use super::signals::{self, ChildAlarm};
use super::tail::Tail;
use super::tree;
use crate::harness::process::{Ending, Order, Outcome, Streams, Usage};
use crate::harness::store::Limits;

/// The name under which this executable acts as a guard. It differs from the harness's, so that
/// killing the harness by name leaves the guards to clean up.
pub(super) const NAME: &str = "party-guard";

/// Short enough that a job gets little past a limit, long enough that looking costs under 1 % of a
/// core.
const SAMPLING_INTERVAL: Duration = Duration::from_millis(20);
/// How long killed processes get to disappear.
const PATIENCE: Duration = Duration::from_secs(5);
/// The capacity of a pipe on Linux.
const BUFFER_BYTES: usize = 1 << 16;
/// Enough reads to empty the largest pipe that an ordinary user can make.
const LAST_READS: usize = 32;

/// If this process was started as a guard, serves orders until the harness hangs up, and gives the
/// exit status.
pub(crate) fn serve_if_guard() -> Option<ExitCode> {
    (std::env::args_os().next()? == NAME)
        .then(|| serve().map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS))
}

fn serve() -> io::Result<()> {
    let alarm = signals::become_guard(NAME)?;
    let harness = File::from(io::stdin().as_fd().try_clone_to_owned()?);
    let mut buffer = vec![0; BUFFER_BYTES];
    for line in BufReader::new(&harness).lines() {
        let order: Order = serde_json::from_str(&line?)?;
        let outcome = match Watch::start(&order, &alarm, &mut buffer) {
            Ok(watch) => watch.see_through(harness.as_fd(), order.limits),
            Err(error) => Outcome::unmeasured(Ending::NotStarted(error.to_string())),
        };
        (&harness).write_all((serde_json::to_string(&outcome)? + "\n").as_bytes())?;
    }
    Ok(())
}

impl Outcome {
    pub(super) fn unmeasured(ending: Ending) -> Self {
        Self {
            ending,
            usage: Usage::default(),
            stdout: String::new(),
            stderr: String::new(),
            guard_retires: false,
        }
    }
}

fn command(order: &Order) -> io::Result<Command> {
    let mut command = children::command(&order.executable, &order.words);
    command
        .current_dir(&order.folder)
        .env("PWD", &order.folder)
        .envs(order.environment.iter().cloned());
    match &order.streams {
        Streams::Captured => {
            command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped())
        }
        Streams::Files { input, output } => {
            command.stdin(File::open(input)?).stdout(File::create(output)?).stderr(Stdio::piped())
        }
        Streams::Shown => command.stdin(Stdio::null()).stdout(io::stderr()),
    };
    children::confine(&mut command, order.limits);
    Ok(command)
}

/// A job under way.
struct Watch<'guard> {
    /// The process that was started, which also leads the job's process group.
    leader: i32,
    ending: Option<Ending>,
    meter: Meter,
    tails: [Tail; 2],
    alarm: &'guard ChildAlarm,
    buffer: &'guard mut [u8],
}

impl<'guard> Watch<'guard> {
    fn start(
        order: &Order,
        alarm: &'guard ChildAlarm,
        buffer: &'guard mut [u8],
    ) -> io::Result<Self> {
        let mut command = command(order)?;
        let meter = Meter::start();
        let mut child = command.spawn()?;
        let tails = [Tail::new(child.stdout.take()), Tail::new(child.stderr.take())];
        Ok(Self { leader: child.id().cast_signed(), ending: None, meter, tails, alarm, buffer })
    }

    fn see_through(mut self, harness: BorrowedFd<'_>, limits: Option<Limits>) -> Outcome {
        let ending = self.wait(harness, limits);
        let wall = self.meter.usage().wall;
        let guard_retires = !self.kill_all();
        for _ in 0..LAST_READS {
            if self.listen(None, Duration::ZERO) == [false; 4] {
                break;
            }
        }
        let [stdout, stderr] = self.tails.each_ref().map(Tail::text);
        Outcome {
            ending,
            usage: Usage { wall, ..self.meter.usage() },
            stdout,
            stderr,
            guard_retires,
        }
    }

    /// Returns when the leader ends, a limit is passed, or the harness hangs up.
    fn wait(&mut self, harness: BorrowedFd<'_>, limits: Option<Limits>) -> Ending {
        let mut next_sample = Instant::now() + SAMPLING_INTERVAL;
        loop {
            let [.., child_ended, hung_up] =
                self.listen(Some(harness), next_sample.saturating_duration_since(Instant::now()));
            if child_ended {
                self.reap();
            }
            if let Some(ending) = self.ending.take() {
                return ending;
            }
            if Instant::now() >= next_sample {
                self.meter.sample();
                next_sample = Instant::now() + SAMPLING_INTERVAL;
            }
            if hung_up || limits.is_some_and(|limits| self.meter.usage().excess(&limits).is_some())
            {
                return Ending::Stopped;
            }
        }
    }

    /// Waits for news, and says which of stdout, stderr, the alarm and the harness had some.
    fn listen(&mut self, harness: Option<BorrowedFd<'_>>, timeout: Duration) -> [bool; 4] {
        let ready = children::readable(
            [self.tails[0].pipe(), self.tails[1].pipe(), Some(self.alarm.bell()), harness],
            timeout,
        );
        for (tail, _) in self.tails.iter_mut().zip(ready).filter(|&(_, ready)| ready) {
            tail.pull(self.buffer);
        }
        if ready[2] {
            self.alarm.silence();
        }
        ready
    }

    /// Collects the children that have ended, and says whether that was all of them.
    fn reap(&mut self) -> bool {
        loop {
            match children::reap() {
                Reaping::Ended(reaped) => {
                    self.meter.add(&reaped);
                    if reaped.id == self.leader {
                        self.ending = Some(reaped.ending);
                    }
                }
                Reaping::StillRunning => return false,
                Reaping::NoChildren => return true,
            }
        }
    }

    /// Kills again and again, since a process may fork while its relatives die. Says whether all
    /// are gone.
    fn kill_all(&mut self) -> bool {
        let began = Instant::now();
        loop {
            children::kill_group(self.leader);
            if self.reap() {
                return true;
            }
            if began.elapsed() > PATIENCE {
                return false;
            }
            tree::descendants().iter().for_each(tree::kill_with_group);
            self.listen(None, Duration::from_millis(1));
        }
    }
}
