//! Adding up the CPU time and memory of a tree of processes.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::children::Reaped;
use super::table::{self, Process};
use super::tree::Tree;
use crate::command::Usage;
use crate::stopwatch::Stopwatch;

/// Measuring shared pages may take at most 1/N of the time.
const EXACT_MEMORY_TIME_DIVISOR: u32 = 10;
/// A job's waits for a core are read only if it spends more than 1/N of its time not running.
const IDLE_TIME_DIVISOR: u32 = 10;

/// The running totals of one job.
///
/// The system's figures for a process that has ended are exact. But they come late, do not add up
/// processes that hold memory at the same time, and omit children whose parent ignores SIGCHLD. Samples
/// fill those gaps. Every estimate is a lower bound, so the largest estimate is the most accurate.
pub(super) struct Meter {
    pub(super) stopwatch: Stopwatch,
    pub(super) tree: Tree,
    reaped_cpu: Duration,
    /// The CPU time of each process at its last sample, by id and start time.
    seen_cpu: HashMap<(i32, u64), Duration>,
    cpu: Duration,
    /// How long each thread had waited for a core at its last sample, by id.
    seen_waits: HashMap<i32, Duration>,
    peak_kb: u64,
    next_exact_memory: Instant,
    tester: Option<TesterClock>,
}

/// The CPU time of the tester that a job talks to. The job is not charged for waiting for the tester.
struct TesterClock {
    tree: Tree,
    at_start: Duration,
    since_start: Duration,
}

impl Meter {
    /// `tester_guard` is the id of the guard of the job's tester, if the job has a tester.
    pub(super) fn start(tester_guard: Option<i32>) -> Self {
        let tester = tester_guard.map(Tree::under).map(|mut tree| TesterClock {
            at_start: cpu_of(&tree.scan()),
            tree,
            since_start: Duration::ZERO,
        });
        let (reaped_cpu, cpu) = (Duration::ZERO, Duration::ZERO);
        Self {
            stopwatch: Stopwatch::start(),
            tree: Tree::under(std::process::id().cast_signed()),
            reaped_cpu,
            seen_cpu: HashMap::new(),
            cpu,
            seen_waits: HashMap::new(),
            peak_kb: 0,
            next_exact_memory: Instant::now(),
            tester,
        }
    }

    pub(super) fn usage(&self) -> Usage {
        let waited = self.tester.as_ref().map_or(Duration::ZERO, |tester| tester.since_start);
        let wall = self.stopwatch.wall(self.cpu, waited);
        // Threads that wait for each other's core cost the job no time.
        let starved = self.seen_waits.values().sum::<Duration>().min(wall.saturating_sub(self.cpu));
        Usage { cpu: self.cpu, wall, starved, peak_kb: self.peak_kb }
    }

    /// Counts a process that has ended, with the children that it waited for.
    pub(super) fn add(&mut self, reaped: &Reaped) {
        self.reaped_cpu += reaped.cpu;
        self.cpu = self.cpu.max(self.reaped_cpu);
        self.peak_kb = self.peak_kb.max(reaped.peak_kb);
    }

    /// Samples the processes that are running.
    pub(super) fn sample(&mut self) {
        let processes = self.tree.scan();
        let living = cpu_of(&processes);
        let busy = processes.iter().filter(|process| !process.own_cpu.is_zero());
        self.seen_cpu
            .extend(busy.map(|process| ((process.id, process.start_time), process.own_cpu)));
        self.cpu = self.cpu.max(self.reaped_cpu + living).max(self.seen_cpu.values().sum());
        self.sample_memory(&processes);
        let elapsed = self.stopwatch.wall(self.cpu, Duration::ZERO);
        if elapsed.saturating_sub(self.cpu) > elapsed / IDLE_TIME_DIVISOR {
            self.seen_waits.extend(processes.iter().flat_map(table::waits_for_core));
        }
        if let Some(tester) = &mut self.tester {
            let spent = cpu_of(&tester.tree.scan()).saturating_sub(tester.at_start);
            tester.since_start = tester.since_start.max(spent);
        }
    }

    /// Resident sizes are cheap to read, but count a shared page once for each process. The exact,
    /// slower measurement is made only when their sum could be a new peak.
    fn sample_memory(&mut self, processes: &[Process]) {
        let sizes = processes.iter().map(|process| process.resident_kb);
        self.peak_kb = sizes.clone().fold(self.peak_kb, u64::max);
        let began = Instant::now();
        if sizes.sum::<u64>() <= self.peak_kb + self.peak_kb / 100 || began < self.next_exact_memory
        {
            return;
        }
        let exact_kb = table::total_memory_kb(processes);
        if exact_kb > self.peak_kb {
            // A fork or an exit in the middle of a reading counts pages twice, so a second reading
            // must agree.
            self.peak_kb =
                self.peak_kb.max(exact_kb.min(table::total_memory_kb(&self.tree.scan())));
        }
        self.next_exact_memory = began + began.elapsed() * EXACT_MEMORY_TIME_DIVISOR;
    }
}

fn cpu_of(processes: &[Process]) -> Duration {
    processes.iter().map(|process| process.own_cpu + process.children_cpu).sum()
}
