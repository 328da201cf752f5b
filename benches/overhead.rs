//! The harness's own cost for each trivial job, and how time and memory grow with the number of
//! jobs.
//!
//! A job is `cp` writing a fixed schedule for a tiny test, and every test is different. The
//! baseline starts the same command as often, one at a time, with nothing around it. This measures
//! whole runs and their peak memory, which criterion cannot, so it prints a table of its own.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const SIZES: [u32; 2] = [1000, 10_000];

fn main() -> anyhow::Result<()> {
    // `cargo test --benches` only wants to see that it works.
    let sizes: &[u32] =
        if std::env::args().any(|argument| argument == "--bench") { &SIZES } else { &[10] };
    println!(
        "{:>6} {:>9} {:>11} {:>16} {:>8}",
        "jobs", "run (s)", "bare (s)", "own (ms a job)", "peak MB"
    );
    for &jobs in sizes {
        let round = measure(jobs)?;
        let (run, bare, own) =
            (round.run.as_secs_f64(), round.bare.as_secs_f64(), round.own().as_secs_f64());
        let peak =
            round.peak_kb.map_or("?".to_owned(), |peak| format!("{:.1}", peak as f64 / 1024.0));
        println!(
            "{jobs:>6} {run:>9.2} {bare:>11.2} {:>16.2} {peak:>8}",
            own * 1000.0 / f64::from(jobs)
        );
    }
    Ok(())
}

struct Round {
    run: Duration,
    bare: Duration,
    peak_kb: Option<u64>,
}

impl Round {
    fn own(&self) -> Duration {
        self.run.saturating_sub(self.bare)
    }
}

fn measure(jobs: u32) -> anyhow::Result<Round> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    fs::create_dir(folder.join("tests"))?;
    fs::create_dir(folder.join("bare"))?;
    fs::write(folder.join("answer.txt"), "R+\n")?;
    for number in 1..=jobs {
        let test = format!("3 1 1\n0 0 0\n0 0 0\n0 0 0\n1 1\n1 2 {number} 10\n2 1\n");
        fs::write(folder.join(format!("tests/party.{number}.in")), test)?;
    }
    let began = Instant::now();
    for number in 1..=jobs {
        let status = Command::new("cp")
            .arg("answer.txt")
            .arg(format!("bare/{number}"))
            .current_dir(folder)
            .status()?;
        anyhow::ensure!(status.success(), "cp failed");
    }
    let bare = began.elapsed();
    let began = Instant::now();
    let peak_kb = run(folder)?;
    Ok(Round { run: began.elapsed(), bare, peak_kb })
}

/// Gives the harness's peak memory as last seen, where `/proc` shows it.
fn run(folder: &Path) -> anyhow::Result<Option<u64>> {
    let mut harness = Command::new(env!("CARGO_BIN_EXE_party-bench"))
        .args(["run", "--dir", "tests", "--jobs", "1", "--program", "copy=cp answer.txt party.out"])
        .current_dir(folder)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let mut peak_kb = None;
    loop {
        if let Some(status) = harness.try_wait()? {
            anyhow::ensure!(status.success(), "the run failed");
            return Ok(peak_kb);
        }
        let status =
            fs::read_to_string(format!("/proc/{}/status", harness.id())).unwrap_or_default();
        let figure = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")?.trim().parse().ok());
        peak_kb = peak_kb.max(figure);
        std::thread::sleep(Duration::from_millis(5));
    }
}
