//! Adding up the CPU time and memory of a tree of processes.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::children::Reaped;
use super::tree::{self, Process};
use crate::harness::process::Usage;

/// Weighing shared pages may take one part in this many of the time.
const WEIGHING_SHARE: u32 = 10;

/// The running totals of one job.
///
/// The system's own account of each process that ends is exact, but it comes late, does not add up
/// processes that hold memory at the same time, and omits children whose parent ignores SIGCHLD.
/// Samples fill those gaps. Every estimate errs low, so the largest is the best.
pub(super) struct Meter {
    started: Instant,
    reaped_cpu: Duration,
    /// The CPU time that each process had spent when last seen, by id and birth.
    seen_cpu: HashMap<(i32, u64), Duration>,
    cpu: Duration,
    peak_kb: u64,
    next_weighing: Instant,
}

impl Meter {
    pub(super) fn start() -> Self {
        let now = Instant::now();
        let (reaped_cpu, cpu) = (Duration::ZERO, Duration::ZERO);
        Self {
            started: now,
            reaped_cpu,
            seen_cpu: HashMap::new(),
            cpu,
            peak_kb: 0,
            next_weighing: now,
        }
    }

    pub(super) fn usage(&self) -> Usage {
        Usage { cpu: self.cpu, wall: self.started.elapsed(), peak_kb: self.peak_kb }
    }

    /// Counts a process that has ended, with the children that it waited for.
    pub(super) fn add(&mut self, reaped: &Reaped) {
        self.reaped_cpu += reaped.cpu;
        self.cpu = self.cpu.max(self.reaped_cpu);
        self.peak_kb = self.peak_kb.max(reaped.peak_kb);
    }

    /// Looks at the processes that are running now.
    pub(super) fn sample(&mut self) {
        let processes = tree::descendants();
        let living: Duration =
            processes.iter().map(|process| process.own_cpu + process.children_cpu).sum();
        let busy = processes.iter().filter(|process| !process.own_cpu.is_zero());
        self.seen_cpu.extend(busy.map(|process| ((process.id, process.birth), process.own_cpu)));
        self.cpu = self.cpu.max(self.reaped_cpu + living).max(self.seen_cpu.values().sum());
        self.sample_memory(&processes);
    }

    /// Resident sizes are cheap to read but count a shared page once for each process. Only when
    /// their sum could set a new peak are the pages weighed properly.
    fn sample_memory(&mut self, processes: &[Process]) {
        let sizes = processes.iter().map(|process| process.resident_kb);
        self.peak_kb = sizes.clone().fold(self.peak_kb, u64::max);
        let began = Instant::now();
        if sizes.sum::<u64>() <= self.peak_kb + self.peak_kb / 100 || began < self.next_weighing {
            return;
        }
        let weight = tree::joint_memory_kb(processes);
        if weight > self.peak_kb {
            // A fork or an exit in the middle of a reading counts pages twice, so a second reading
            // must agree.
            self.peak_kb =
                self.peak_kb.max(weight.min(tree::joint_memory_kb(&tree::descendants())));
        }
        self.next_weighing = began + began.elapsed() * WEIGHING_SHARE;
    }
}
