//! How quickly the commands that read many runs answer, and the first page of a large run.
//!
//! One real run is copied many times, each time with other scores. "First" is the time without the index
//! of the runs, and "after a run" is the median time after one more run has arrived.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

const TESTS: usize = 100;
const TRIES: usize = 5;

fn main() -> Result<()> {
    // `cargo test --benches` only checks that the benchmark runs.
    let is_measured = std::env::args().any(|argument| argument == "--bench");
    let (runs, jobs) = if is_measured { (1000, 100_000) } else { (3, 200) };
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    fs::write(folder.join("party-bench.toml"), "[problem]\nscore-from = 'solver'")?;
    run(
        folder,
        &["run", "--name=model", &format!("--seeds=1-{TESTS}"), "--program=p=echo 1000000"],
    )?;
    let mut copies = 0..;
    copies.by_ref().take(runs - 1).try_for_each(|number| copy_run(folder, number, 1))?;

    let server = Server::start(folder)?;
    let tasks: [(&str, &dyn Fn() -> Result<()>); 3] = [
        ("list runs", &|| run(folder, &["list", "runs"])),
        ("best", &|| run(folder, &["best"])),
        ("history page", &|| server.get("/history")),
    ];
    println!("{runs} runs of {TESTS} tests   first (s)  after a run (s)");
    for (name, task) in tasks {
        let _ = fs::remove_file(folder.join("runs/.index.json"));
        let first = seconds(task)?;
        let later = copies
            .by_ref()
            .take(TRIES)
            .map(|it| copy_run(folder, it, 1).and_then(|()| seconds(task)));
        let mut later = later.collect::<Result<Vec<_>>>()?;
        later.sort_by(f64::total_cmp);
        println!("{name:<24} {first:>9.3} {:>16.3}", later[TRIES / 2]);
    }

    let number = copies.start;
    copy_run(folder, number, jobs / TESTS)?;
    let first = seconds(&|| server.get(&format!("/report?run=copy-{number}")))?;
    let all = seconds(&|| server.get(&format!("/report?run=copy-{number}&part=all")))?;
    println!(
        "a run of {jobs} jobs: the first page takes {first:.3} s, and all the data {all:.3} s more"
    );
    Ok(())
}

/// Copies the run `model` with scores that do not beat its own, and with `factor` times as many tests.
fn copy_run(folder: &Path, number: usize, factor: usize) -> Result<()> {
    let (model, copy) = (folder.join("runs/model"), folder.join(format!("runs/copy-{number}")));
    let read = |name: &str| fs::read_to_string(model.join(name));
    let mut manifest: Value = read("manifest.json")?.parse()?;
    let mut record: Value =
        read("journal.jsonl")?.lines().next().context("no job has run")?.parse()?;
    let tests = manifest["tests"].as_array_mut().context("the manifest has no tests")?;
    for index in tests.len()..TESTS * factor {
        let mut test = tests[0].clone();
        (test["name"], test["hash"]) =
            ((index + 1).to_string().into(), format!("{index:064x}").into());
        tests.push(test);
    }
    let mut random = fastrand::Rng::with_seed(number as u64);
    let journal = String::from_iter(tests.iter().map(|test| {
        (record["test"], record["score"]) =
            (test["name"].clone(), random.u32(900_000..1_000_000).into());
        format!("{record}\n")
    }));
    fs::create_dir(&copy)?;
    fs::write(copy.join("journal.jsonl"), journal)?;
    fs::write(copy.join("request.json"), read("request.json")?)?;
    Ok(fs::write(copy.join("manifest.json"), serde_json::to_string_pretty(&manifest)?)?)
}

fn seconds(task: &dyn Fn() -> Result<()>) -> Result<f64> {
    let began = Instant::now();
    task().map(|()| began.elapsed().as_secs_f64())
}

fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_party-bench"));
    command.args(arguments).current_dir(folder).stdout(Stdio::piped()).stderr(Stdio::null());
    command
}

fn run(folder: &Path, arguments: &[&str]) -> Result<()> {
    ensure!(command(folder, arguments).output()?.status.success(), "{arguments:?} failed");
    Ok(())
}

struct Server {
    process: Child,
    host: String,
}

impl Server {
    fn start(folder: &Path) -> Result<Self> {
        let (mut process, mut line) =
            (command(folder, &["report", "--serve", "--no-open"]).spawn()?, String::new());
        BufReader::new(process.stdout.take().context("no stdout")?).read_line(&mut line)?;
        Ok(Self { process, host: line.split('/').nth(2).unwrap_or_default().to_owned() })
    }

    fn get(&self, target: &str) -> Result<()> {
        let (mut stream, mut answer) = (TcpStream::connect(&self.host)?, Vec::new());
        stream.write_all(
            format!("GET {target} HTTP/1.1\r\nHost: {}\r\n\r\n", self.host).as_bytes(),
        )?;
        stream.read_to_end(&mut answer)?;
        ensure!(answer.starts_with(b"HTTP/1.1 200"), "{target} failed");
        Ok(())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
