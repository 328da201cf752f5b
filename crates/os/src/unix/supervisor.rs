//! One command in its guard, from its start to the end of its last process.

use std::io;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::time::{Duration, Instant, SystemTime};

use super::capture::Capture;
use super::children::{self, Reaping};
use super::held_stdout::HeldStdout;
use super::meter::Meter;
use super::signals::GuardSignals;
use super::tree;
use crate::command::{CommandSpec, Exit, Finished, KILL_TIMEOUT, Usage};
use crate::metrics::MetricReader;
use crate::stopwatch::SAMPLING_INTERVAL;

/// Enough reads to empty the largest pipe that an ordinary user can make.
const MAX_FINAL_READS: usize = 32;

/// The connections that stop the command when they send data or close: the harness and a relay process.
pub(super) type Callers<'fd> = [Option<BorrowedFd<'fd>>; 2];

/// A process that has just started.
pub(super) struct Started {
    pub(super) leader: i32,
    /// The pipes from its stdout and its stderr, if those are captured.
    pub(super) pipes: [Option<OwnedFd>; 2],
}

/// A running command.
pub(super) struct Supervisor<'guard> {
    spec: &'guard CommandSpec,
    /// The process that was started, which also leads the job's process group.
    leader: i32,
    exit: Option<Exit>,
    /// The command's wall-clock time when it got its stop signal.
    signalled_at: Option<Duration>,
    held_stdout: Option<HeldStdout>,
    was_suspended: bool,
    meter: Meter,
    streams: [Capture; 2],
    metrics: MetricReader,
    signals: &'guard GuardSignals,
    buffer: &'guard mut [u8],
}

impl<'guard> Supervisor<'guard> {
    pub(super) fn start(
        spec: &'guard CommandSpec,
        start: impl FnOnce() -> io::Result<Started>,
        meter: Meter,
        signals: &'guard GuardSignals,
        buffer: &'guard mut [u8],
    ) -> io::Result<Self> {
        signals.take_suspension();
        let Started { leader, pipes: [stdout, stderr] } = start()?;
        let [stdout_copy, stderr_copy] = spec.full_streams.each_ref().map(Option::as_ref);
        let streams = [Capture::new(stdout, stdout_copy), Capture::new(stderr, stderr_copy)];
        Ok(Self {
            spec,
            leader,
            exit: None,
            signalled_at: None,
            held_stdout: None,
            was_suspended: false,
            meter,
            streams,
            metrics: MetricReader::default(),
            signals,
            buffer,
        })
    }

    /// Keeps the command's `stdout` open until its end has been noted.
    pub(super) fn hold(&mut self, stdout: OwnedFd) {
        self.held_stdout = Some(HeldStdout::new(stdout));
    }

    /// Returns when the leader ends, a limit is exceeded, or one of `callers` becomes readable.
    pub(super) fn wait(&mut self, callers: Callers<'_>) -> Exit {
        let mut next_sample = Instant::now() + SAMPLING_INTERVAL;
        loop {
            let pause = next_sample.saturating_duration_since(Instant::now());
            let [_, _, has_child_event, callers_ready @ ..] = self.poll(callers, pause);
            self.was_suspended |= self.meter.stopwatch.tick(pause, self.signals.take_suspension());
            if has_child_event {
                self.reap();
            }
            if self.has_ended_on_stop_signal() {
                // The signal ends a wrapper script at once, while its solver is still writing.
                if self.meter.tree.scan().is_empty() {
                    return Exit::OnStopSignal;
                }
            } else if let Some(exit) = self.exit.take() {
                return exit;
            }
            let is_sample_due = Instant::now() >= next_sample;
            if is_sample_due {
                self.meter.sample();
                self.held_stdout.take_if(|held| held.is_closed_by(self.leader));
                next_sample = Instant::now() + SAMPLING_INTERVAL;
            }
            if is_sample_due && self.enforce_stop_signal() {
                return Exit::PastGrace;
            }
            let is_over = is_sample_due && self.spec.is_over_a_limit(&self.meter.usage());
            if callers_ready.contains(&true) || is_over {
                return Exit::Stopped;
            }
        }
    }

    /// Sends the stop signal if it is due. Returns whether the grace period has ended.
    fn enforce_stop_signal(&mut self) -> bool {
        let usage = self.meter.usage();
        let Some((stop, limits)) = self.spec.stop_signal.zip(self.spec.limits) else {
            return false;
        };
        // Contests send the signal by the wall clock, so a solver that sleeps gets it too.
        let own_time = usage.wall.saturating_sub(usage.starved);
        let is_due = usage.excess(&limits).is_some()
            || limits.cpu_ms.is_some_and(|limit| own_time > Duration::from_millis(limit));
        if is_due && self.signalled_at.is_none() {
            children::signal_group(self.leader, stop.name.signal());
            self.signalled_at = Some(usage.wall);
        }
        let deadline = self.signalled_at.map(|at| at + Duration::from_millis(stop.grace_ms));
        deadline.is_some_and(|deadline| usage.wall > deadline)
    }

    /// A shell, and Java after its shutdown hooks, exit with 128 plus the signal's number.
    fn has_ended_on_stop_signal(&self) -> bool {
        let sent = self.spec.stop_signal.filter(|_| self.signalled_at.is_some());
        sent.map(|stop| stop.name.signal().as_raw()).is_some_and(|signal| {
            [Some(Exit::Signal(signal)), Some(Exit::Status(128 + signal))].contains(&self.exit)
        })
    }

    /// Kills the command's remaining processes. Also returns whether all of them are gone.
    pub(super) fn finish(mut self, exit: Exit) -> (Finished, bool) {
        let (wall, ended_at) = (self.meter.usage().wall, SystemTime::now());
        let is_gone = self.kill_all();
        for _ in 0..MAX_FINAL_READS {
            if !self.poll([None; 2], Duration::ZERO).contains(&true) {
                break;
            }
        }
        let [stdout, stderr] = self.streams.map(Capture::text);
        let usage = Usage { wall, ..self.meter.usage() };
        let finished = Finished {
            exit,
            ended_at,
            usage,
            stdout,
            stderr,
            metrics: self.metrics.finish(),
            is_gone: is_gone && tree::ADOPTS_ORPHANS,
            was_suspended: self.was_suspended,
            tester_stopped_reading: false,
        };
        (finished, is_gone)
    }

    /// Waits for an event. Returns which sources had one: stdout, stderr, the children and the two
    /// callers.
    fn poll(&mut self, [first, second]: Callers<'_>, timeout: Duration) -> [bool; 5] {
        let [stdout, stderr] = self.streams.each_ref().map(Capture::pipe);
        let sources = [stdout, stderr, Some(self.signals.child_events()), first, second];
        let ready = children::readable(sources, Some(timeout));
        if ready[0] {
            self.streams[0].read_chunk(self.buffer);
        }
        if ready[1] {
            self.metrics.read(self.streams[1].read_chunk(self.buffer));
        }
        if ready[2] {
            self.signals.clear_child_events();
        }
        ready
    }

    /// Reaps the children that have ended, and returns whether no child is left.
    fn reap(&mut self) -> bool {
        loop {
            match children::reap() {
                Reaping::Ended(reaped) => {
                    self.meter.add(&reaped);
                    if reaped.id == self.leader {
                        self.exit = Some(reaped.exit);
                    }
                }
                Reaping::Suspended(id) => self.was_suspended |= id == self.leader,
                Reaping::StillRunning => return false,
                Reaping::NoChildren => return true,
            }
        }
    }

    /// Kills repeatedly, because a process may fork while the others die. Returns whether all are gone.
    fn kill_all(&mut self) -> bool {
        let began = Instant::now();
        loop {
            // If the guard does not adopt orphans, a process may be reachable only through its parent,
            // and processes may remain even when the guard has no children.
            let seen = if tree::ADOPTS_ORPHANS { Vec::new() } else { self.meter.tree.scan() };
            children::kill_group(self.leader);
            seen.iter().for_each(tree::kill_with_group);
            if self.reap() && seen.is_empty() {
                return true;
            }
            if began.elapsed() > KILL_TIMEOUT {
                return false;
            }
            self.meter.tree.scan().iter().for_each(tree::kill_with_group);
            self.poll([None; 2], Duration::from_millis(1));
        }
    }
}
