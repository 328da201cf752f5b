//! One command in its guard, from its start to the end of its last process.

use std::io;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::time::{Duration, Instant};

use super::capture::Capture;
use super::children::{self, Reaping};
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
            was_suspended: false,
            meter,
            streams,
            metrics: MetricReader::default(),
            signals,
            buffer,
        })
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
            if let Some(exit) = self.exit.take() {
                return exit;
            }
            let is_sample_due = Instant::now() >= next_sample;
            if is_sample_due {
                self.meter.sample();
                next_sample = Instant::now() + SAMPLING_INTERVAL;
            }
            let is_over = is_sample_due && self.spec.is_over_a_limit(&self.meter.usage());
            if callers_ready.contains(&true) || is_over {
                return Exit::Stopped;
            }
        }
    }

    /// Kills the command's remaining processes. Also returns whether all of them are gone.
    pub(super) fn finish(mut self, exit: Exit) -> (Finished, bool) {
        let wall = self.meter.usage().wall;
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
