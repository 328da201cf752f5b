//! Computing a command's resource usage from the figures of its job object.

use std::time::Duration;

use crate::command::Usage;
use crate::stopwatch::Stopwatch;

/// The system's figures for a job object. A figure is 0 if it is not reported, which is usual under
/// Wine.
pub(super) trait Gauge: Sync {
    /// The CPU time of all the job's processes, running or ended.
    fn cpu(&self) -> Duration;
    /// The peak of the memory committed to the job's processes, whether or not they touched it.
    fn peak_committed_bytes(&self) -> u64;
    /// One working set for each running process.
    fn working_sets(&self) -> Vec<WorkingSet>;
}

/// The resident memory of one process.
#[derive(Clone, Copy)]
pub(super) struct WorkingSet {
    pub(super) bytes: u64,
    pub(super) peak_bytes: u64,
}

/// The running totals of one command.
pub(super) struct Meter<'gauges> {
    pub(super) stopwatch: Stopwatch,
    gauge: &'gauges dyn Gauge,
    /// The gauge of the tester that the command talks to, and the tester's CPU time when the command
    /// started.
    tester: Option<(&'gauges dyn Gauge, Duration)>,
    peak_bytes: u64,
}

impl<'gauges> Meter<'gauges> {
    pub(super) fn start(gauge: &'gauges dyn Gauge, tester: Option<&'gauges dyn Gauge>) -> Self {
        let tester = tester.map(|tester| (tester, tester.cpu()));
        Self { stopwatch: Stopwatch::start(), gauge, tester, peak_bytes: 0 }
    }

    /// A working set includes memory that is never committed, such as a mapped file.
    pub(super) fn add(&mut self, process: WorkingSet) {
        self.peak_bytes = self.peak_bytes.max(process.peak_bytes);
    }

    pub(super) fn sample(&mut self) -> Usage {
        let working_sets = self.gauge.working_sets();
        working_sets.iter().for_each(|&process| self.add(process));
        // Both figures can be too high. The sum counts a shared page once for each process. Committed
        // memory includes pages that were never touched, such as most of Java's initial heap.
        let resident = working_sets.iter().map(|process| process.bytes).sum();
        let together = match self.gauge.peak_committed_bytes() {
            0 => resident,
            committed => committed.min(resident),
        };
        self.peak_bytes = self.peak_bytes.max(together);
        let cpu = self.gauge.cpu();
        let waited = self.tester.map(|(tester, at_start)| tester.cpu().saturating_sub(at_start));
        let wall = self.stopwatch.wall(cpu, waited.unwrap_or_default());
        Usage { cpu, wall, starved: Duration::ZERO, peak_kb: self.peak_bytes / 1024 }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::command::{ExceededLimit, Limits};

    /// Seconds of CPU, committed MB, and each process's MB now and at its peak.
    type Figures = (u64, u64, &'static [(u64, u64)]);

    #[derive(Default)]
    struct FakeGauge(Mutex<Figures>);

    impl FakeGauge {
        fn set(&self, figures: Figures) {
            *self.0.lock().unwrap() = figures;
        }
    }

    impl Gauge for FakeGauge {
        fn cpu(&self) -> Duration {
            Duration::from_secs(self.0.lock().unwrap().0)
        }

        fn peak_committed_bytes(&self) -> u64 {
            self.0.lock().unwrap().1 << 20
        }

        fn working_sets(&self) -> Vec<WorkingSet> {
            let in_bytes = |&(now, peak)| WorkingSet { bytes: now << 20, peak_bytes: peak << 20 };
            self.0.lock().unwrap().2.iter().map(in_bytes).collect()
        }
    }

    #[test]
    fn the_job_s_own_figures_decide_its_limits() {
        let limits = Limits { cpu_ms: Some(2000), wall_ms: 1 << 40, memory_mb: 100, output_mb: 1 };
        let cases: [(Figures, _, _); 8] = [
            ((2, 100, &[(100, 100)]), 100, None),
            ((3, 5, &[(5, 5)]), 5, Some(ExceededLimit::Cpu)),
            ((3, 101, &[(101, 101)]), 101, Some(ExceededLimit::Memory)),
            ((1, 130, &[(60, 60), (60, 60)]), 120, Some(ExceededLimit::Memory)),
            // An empty Java program commits a heap that it does not touch.
            ((1, 600, &[(35, 35)]), 35, None),
            // Two processes that share their pages, and one that mapped a large file.
            ((1, 70, &[(60, 60), (60, 60)]), 70, None),
            ((1, 5, &[(5, 120)]), 120, Some(ExceededLimit::Memory)),
            // The system does not report the job's peak.
            ((0, 0, &[(60, 60), (60, 70)]), 120, Some(ExceededLimit::Memory)),
        ];
        for (figures, peak_mb, excess) in cases {
            let gauge = FakeGauge(Mutex::new(figures));
            let usage = Meter::start(&gauge, None).sample();
            assert_eq!((usage.cpu.as_secs(), usage.peak_kb >> 10), (figures.0, peak_mb));
            assert_eq!(usage.excess(&limits), excess, "{figures:?}");
        }
    }

    #[test]
    fn a_peak_outlasts_its_process() {
        let gauge = FakeGauge(Mutex::new((0, 0, &[(30, 50)])));
        let mut meter = Meter::start(&gauge, None);
        meter.sample();
        gauge.set((0, 0, &[]));
        assert_eq!(meter.sample().peak_kb, 50 << 10);
    }

    #[test]
    fn only_tester_cpu_since_the_start_is_subtracted_from_wall_time() {
        let (solver, tester) = (FakeGauge::default(), FakeGauge(Mutex::new((500, 0, &[]))));
        let mut meter = Meter::start(&solver, Some(&tester));
        std::thread::sleep(Duration::from_millis(2));
        assert!(!meter.sample().wall.is_zero());
        tester.set((1000, 0, &[]));
        assert!(meter.sample().wall.is_zero());
    }
}
