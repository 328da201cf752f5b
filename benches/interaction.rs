//! The time of one round trip between a solver and an interactor, under the harness and over plain pipes.
//!
//! This executable plays both programs. The interactor times its own dialogue and reports the result as
//! its score, so starting the programs does not count. The two ways alternate, and their medians are
//! compared. The harness is a separate process, so the benchmark prints its own table.

use std::io::{self, BufRead, Write};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result};

const ROUND_TRIPS: u32 = 50_000;
const PAIRS: usize = 21;

fn main() -> Result<()> {
    let arguments = Vec::from_iter(env::args().skip(1));
    match &Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["solve"] => solve(),
        ["interact", round_trips, ..] => interact(round_trips.parse()?),
        // `cargo test --benches` only checks that the benchmark runs.
        arguments if arguments.contains(&"--bench") => compare(ROUND_TRIPS, PAIRS),
        _ => compare(10, 1),
    }
}

fn solve() -> Result<()> {
    let mut stdout = io::stdout().lock();
    io::stdin().lines().try_for_each(|line| Ok(writeln!(stdout, "{}", line?)?))
}

/// Reports the microseconds of one round trip, as a testlib interactor reports points.
fn interact(round_trips: u32) -> Result<()> {
    let (mut stdin, mut stdout, mut reply) =
        (io::stdin().lock(), io::stdout().lock(), String::new());
    let mut ask = |question: u32| {
        reply.clear();
        writeln!(stdout, "{question}").and_then(|()| stdin.read_line(&mut reply)).map(drop)
    };
    ask(0)?;
    let began = Instant::now();
    (0..round_trips).try_for_each(ask)?;
    eprintln!("points {}", began.elapsed().as_secs_f64() * 1e6 / f64::from(round_trips));
    std::process::exit(7)
}

fn compare(round_trips: u32, pairs: usize) -> Result<()> {
    let (folder, own) = (tempfile::tempdir()?, env::current_exe()?);
    let config = format!(
        "[problem]\nseeds = '1'\nprotocol = 'testlib'\ninteractor = '\"{0}\" interact {round_trips}'\n\
         [programs.echo]\ncommand = '\"{0}\" solve'",
        own.display()
    );
    fs::write(folder.path().join("party-bench.toml"), config)?;
    let under_harness = || {
        let mut harness = Command::new(env!("CARGO_BIN_EXE_party-bench"));
        let output = harness.args(["run", "--json"]).current_dir(&folder).output()?;
        let job: serde_json::Value = serde_json::from_slice(&output.stdout)?;
        job["score"].as_f64().filter(|_| output.status.success()).context("the job failed")
    };
    let over_plain_pipes = || {
        let ((questions, to_solver), (replies, to_interactor)) = (io::pipe()?, io::pipe()?);
        let mut solver =
            Command::new(&own).arg("solve").stdin(questions).stdout(to_interactor).spawn()?;
        let interactor = (Command::new(&own).args(["interact", &round_trips.to_string()]))
            .stdin(replies)
            .stdout(to_solver)
            .stderr(Stdio::piped())
            .output()?;
        solver.wait()?;
        anyhow::Ok(
            String::from_utf8(interactor.stderr)?.trim_start_matches("points").trim().parse()?,
        )
    };
    let mut times: [Vec<f64>; 2] = Default::default();
    for _ in 0..pairs {
        times[0].push(under_harness()?);
        times[1].push(over_plain_pipes()?);
    }
    println!("connection   median (us)  fastest (us)  slowest (us)");
    for (name, times) in ["harness", "plain pipes"].iter().zip(&mut times) {
        times.sort_by(f64::total_cmp);
        println!(
            "{name:<11} {:>12.2} {:>13.2} {:>13.2}",
            times[pairs / 2],
            times[0],
            times[pairs - 1]
        );
    }
    println!("ratio of the medians: {:.2}", times[0][pairs / 2] / times[1][pairs / 2]);
    Ok(())
}
