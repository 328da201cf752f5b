//! What a run shows in a real pseudo-terminal.

use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use super::*;

const RED: &str = "\x1b[31m";
const GREEN: &str = "\x1b[32m";

/// A command whose stderr is a terminal of 120 columns.
struct Terminal {
    running: Background,
    written: Arc<Mutex<Vec<u8>>>,
    reading: JoinHandle<()>,
}

impl Terminal {
    fn start(sandbox: &Sandbox, arguments: &str, no_colour: &str) -> Self {
        let (mut ours, mut theirs) = (0, 0);
        let mut size = libc::winsize { ws_row: 40, ws_col: 120, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: openpty gets valid pointers, and the two descriptors that it gives are ours alone.
        let (mut ours, theirs) = unsafe {
            let (name, modes) = (std::ptr::null_mut(), std::ptr::null_mut());
            assert_eq!(libc::openpty(&mut ours, &mut theirs, name, modes, &raw mut size), 0);
            (File::from_raw_fd(ours), File::from_raw_fd(theirs))
        };
        for end in [&ours, &theirs] {
            rustix::io::fcntl_setfd(end, rustix::io::FdFlags::CLOEXEC).unwrap();
        }
        let mut command = sandbox.command(arguments);
        command.env("TERM", "xterm").env("NO_COLOR", no_colour).process_group(0);
        let child = command.stdout(Stdio::piped()).stderr(theirs).spawn().unwrap();
        let written = Arc::<Mutex<Vec<u8>>>::default();
        let shared = Arc::clone(&written);
        let reading = std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = ours.read(&mut buffer) {
                shared.lock().unwrap().extend(&buffer[..length]);
            }
        });
        Self { running: Background(Some(child)), written, reading }
    }

    fn has(&self, text: &str) -> bool {
        String::from_utf8_lossy(&self.written.lock().unwrap()).contains(text)
    }

    /// Waits for the exit. `stderr` is all the terminal's text, with repeated spaces collapsed.
    fn finish(self) -> Outcome {
        let outcome = self.running.finish();
        self.reading.join().unwrap();
        let written = String::from_utf8(self.written.lock().unwrap().clone()).unwrap();
        let words = written.split(' ').filter(|word| !word.is_empty());
        Outcome { stderr: Vec::from_iter(words).join(" "), ..outcome }
    }
}

#[test]
fn a_row_appears_while_other_jobs_still_run() {
    let sandbox = with_gate(3);
    let terminal = Terminal::start(&sandbox, "run --dir t -p p=./p -j 1 --json", "");
    wait_until(|| terminal.has("party.02.in") && terminal.has("p mean score 15"));
    assert!(!terminal.has("party.03.in"));
    open_gate(&sandbox);
    let outcome = terminal.finish().exits(0).says("3 party.03.in p 15 - -");
    assert_eq!(records(&outcome).len(), 3);
}

#[test]
fn rows_show_points_new_best_scores_and_failures_with_or_without_colour() {
    for no_colour in ["", "1"] {
        let sandbox = scored("");
        run_sh(&sandbox, "echo 10", "").exits(0);
        let body = r"read n; case $n in 1) echo 5;; 2) echo 20;; *) printf '\033[2Jwhy\n' >&2; exit 3;; esac";
        script(&sandbox, "p", body);
        let outcome = Terminal::start(&sandbox, "run -p p=./p -j 1", no_colour).finish().exits(1);
        let [green, red] =
            [GREEN, RED].map(|colour| if no_colour.is_empty() { colour } else { "" });
        let outcome = outcome.says("job test strategy score points mean points CPU s");
        let outcome = outcome.says(" 1 1.txt p 5 50.000 50.000 0.");
        let outcome = outcome.says(&format!("{green} 2 2.txt p 40 100.000 75.000 0."));
        let outcome = outcome
            .says("new best, +100.00 %")
            .says("exited with status 3")
            .says(r"stderr| \u{1b}[2Jwhy");
        let outcome = outcome.says(&format!("{red} 3 3.txt p crash 0.000 50.000 0."));
        assert_eq!(outcome.stderr.contains('\x1b'), no_colour.is_empty());
        assert!(!sandbox.run("run -p p=./p").stderr.contains("1.txt"));
    }
}

#[test]
fn among_many_jobs_each_has_a_row_or_is_counted_and_a_failure_is_never_lost() {
    let sandbox = Sandbox::new();
    sandbox.write("party-bench.toml", "[problem]\nseeds = '1-400'\nscore-from = 'solver'");
    script(&sandbox, "p", "[ $PARTY_TEST != 333 ] && echo Score = 7");
    let outcome =
        Terminal::start(&sandbox, "run -p p=./p", "1").finish().exits(1).says("333 p crash");
    let rows = outcome.stderr.matches(" p 7 - ").count();
    let counted = outcome.stderr.lines().find(|line| line.contains("finished too fast"));
    let counted = counted.map_or(0, |line| line.split(' ').next().unwrap().parse().unwrap());
    assert_eq!(rows + counted, 399);
}
