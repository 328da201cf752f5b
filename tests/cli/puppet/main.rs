//! The puppet: a tiny script interpreter. Tests that must also run on Windows use it instead of `sh`.
//!
//! It runs statements ("orders"), separated by `;`, from the file `NAME.orders` beside it or else from its
//! arguments. `$1` is an argument, `$it` is the last value read or computed, `$kept` is the value that
//! `keep` saved from `$it`, `$pid` is the process id, and any other `$NAME` is an environment variable.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, thread};

#[derive(Default)]
struct Puppet {
    arguments: Vec<String>,
    it: String,
    kept: String,
    memory: Vec<u8>,
    locks: Vec<File>,
    /// The solver's process, when the puppet acts as a tester.
    solver: Option<Child>,
}

fn main() -> io::Result<()> {
    let arguments = Vec::from_iter(env::args());
    let script = fs::read_to_string(Path::new(&arguments[0]).with_extension("orders"));
    let text = script.unwrap_or_else(|_| arguments[1..].join(" "));
    let mut puppet = Puppet { arguments, ..Puppet::default() };
    for order in text.split(';') {
        let words = Vec::from_iter(order.split_whitespace().map(|word| puppet.expand(word)));
        puppet.execute(&Vec::from_iter(words.iter().map(String::as_str)))?;
    }
    Ok(())
}

impl Puppet {
    fn expand(&self, word: &str) -> String {
        let mut pieces = word.split('$');
        let mut expanded = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let rest = piece.trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
            let name = &piece[..piece.len() - rest.len()];
            expanded += &match name.parse::<usize>() {
                Ok(number) => self.arguments[number].clone(),
                _ if name == "it" => self.it.clone(),
                _ if name == "pid" => std::process::id().to_string(),
                _ if name == "kept" => self.kept.clone(),
                _ => env::var(name).unwrap_or_default(),
            };
            expanded += rest;
        }
        expanded
    }

    fn execute(&mut self, order: &[&str]) -> io::Result<()> {
        // Lines end with CRLF on Windows, as they do in a C program.
        let line = |words: &[&str]| words.join(" ") + if cfg!(windows) { "\r\n" } else { "\n" };
        let number = |word: &str| word.parse::<i64>().map_err(io::Error::other);
        match order {
            [] => {}
            ["if", one, other, then @ ..] if one == other => self.execute(then)?,
            ["unless", one, other, then @ ..] if one != other => self.execute(then)?,
            ["if" | "unless", ..] => {}
            ["print", words @ ..] => io::stdout().write_all(line(words).as_bytes())?,
            ["warn", words @ ..] => io::stderr().write_all(line(words).as_bytes())?,
            ["write", file, words @ ..] => fs::write(file, line(words))?,
            ["append", file, words @ ..] => File::options()
                .create(true)
                .append(true)
                .open(file)?
                .write_all(line(words).as_bytes())?,
            ["copy", from, to] => drop(fs::copy(from, to)?),
            ["read"] => self.read_word(io::stdin().lock())?,
            ["read", file] => self.read_word(BufReader::new(File::open(file)?))?,
            ["keep"] => self.kept.clone_from(&self.it),
            ["arguments"] => self.it = format!("{:?}", &self.arguments[1..]),
            ["multiply", one, other] => self.it = (number(one)? * number(other)?).to_string(),
            ["add", one, other] => self.it = (number(one)? + number(other)?).to_string(),
            ["remainder", one, other] => self.it = (number(one)? % number(other)?).to_string(),
            ["count-processors"] => self.it = allowed_processors().to_string(),
            ["sleep", milliseconds] => {
                thread::sleep(Duration::from_millis(number(milliseconds)? as u64))
            }
            ["while", file] => wait_while(|| Path::new(file).exists()),
            ["until", file] => wait_while(|| !Path::new(file).exists()),
            // The lock lets a test check whether any puppet that took it is still running.
            ["lock", file] => {
                let file = File::options().create(true).read(true).append(true).open(file)?;
                file.lock_shared()?;
                self.locks.push(file);
            }
            ["hold", megabytes] => {
                self.memory = black_box(vec![1; (number(megabytes)? as usize) << 20])
            }
            ["flood", megabytes] => {
                let text = "filler\n".repeat((number(megabytes)? as usize) << 20 >> 3);
                io::stdout()
                    .write_all(text.as_bytes())
                    .and(io::stderr().write_all(text.as_bytes()))?
            }
            ["spin"] => loop {
                black_box(());
            },
            ["exit", status] => std::process::exit(number(status)? as i32),
            ["recurse"] => drop(recurse(0)),
            // SAFETY: none; this write is meant to crash the program.
            ["fault"] => unsafe {
                black_box(std::ptr::null_mut::<u64>().wrapping_add(1)).write_volatile(1)
            },
            // Starts a child puppet and does not wait for it. Commas separate its orders.
            ["spawn", words @ ..] => {
                let orders = words.iter().map(|&word| if word == "," { ";" } else { word });
                drop(Command::new("puppet").args(orders).spawn()?)
            }
            ["start", command, arguments @ ..] => {
                let mut solver = Command::new(command);
                self.solver = Some(
                    solver.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?,
                );
            }
            ["tell" | "hear" | "kill" | "hang-up" | "join", words @ ..] => {
                self.talk(order[0], &line(words))?
            }
            #[cfg(windows)]
            ["press-ctrl-c", process] => windows::press_ctrl_c(number(process)? as u32)?,
            _ => return Err(io::Error::other(format!("no such order: {order:?}"))),
        }
        Ok(())
    }

    fn talk(&mut self, order: &str, line: &str) -> io::Result<()> {
        let mut solver = self.solver.take().ok_or(io::ErrorKind::NotConnected)?;
        match (order, &mut solver.stdin, &mut solver.stdout) {
            // Ignore a write error, because the solver may have exited.
            ("tell", Some(stdin), _) => drop(stdin.write_all(line.as_bytes())),
            ("hear", _, Some(stdout)) => self.read_word(BufReader::new(stdout))?,
            ("hang-up", ..) => (solver.stdout, solver.stdin) = (None, None),
            ("kill", ..) => solver.kill()?,
            _ => self.it = solver.wait()?.code().unwrap_or(-1).to_string(),
        }
        self.solver = Some(solver);
        Ok(())
    }

    /// Sets `$it` to the first word of the next line.
    fn read_word(&mut self, mut source: impl BufRead) -> io::Result<()> {
        let mut line = String::new();
        source.read_line(&mut line)?;
        self.it = line.split_whitespace().next().unwrap_or("nothing").to_owned();
        Ok(())
    }
}

fn wait_while(must_wait: impl Fn() -> bool) {
    while must_wait() {
        thread::sleep(Duration::from_millis(20));
    }
}

fn recurse(depth: u64) -> u64 {
    if black_box(depth) == u64::MAX {
        0
    } else {
        black_box(&[depth; 64])[0] + black_box(recurse(depth + 1))
    }
}

#[cfg(not(windows))]
fn allowed_processors() -> usize {
    thread::available_parallelism().map_or(0, usize::from)
}

#[cfg(windows)]
use windows::allowed_processors;

#[cfg(windows)]
mod windows {
    use std::io;

    use windows_sys::Win32::System::Console::{
        AttachConsole, CTRL_C_EVENT, FreeConsole, GenerateConsoleCtrlEvent, SetConsoleCtrlHandler,
    };
    use windows_sys::Win32::System::Threading::{GetCurrentProcess, GetProcessAffinityMask};

    /// Sends Ctrl-C to the console of `process`.
    pub(super) fn press_ctrl_c(process: u32) -> io::Result<()> {
        // SAFETY: no memory is involved.
        let is_pressed = unsafe {
            FreeConsole();
            AttachConsole(process) != 0
                && SetConsoleCtrlHandler(None, 1) != 0
                && GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0) != 0
        };
        if is_pressed { Ok(()) } else { Err(io::Error::last_os_error()) }
    }

    pub(super) fn allowed_processors() -> usize {
        let (mut allowed, mut all) = (0, 0);
        // SAFETY: the pointers are valid for their writes.
        unsafe { GetProcessAffinityMask(GetCurrentProcess(), &raw mut allowed, &raw mut all) };
        allowed.count_ones() as usize
    }
}
