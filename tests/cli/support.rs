//! What the end-to-end tests share.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

use tempfile::TempDir;

use crate::puppet::{self, PUPPET};

/// The statement's first example, whose optimum is 9300.
pub(crate) const SAMPLE_1: &str = include_str!("../../suites/samples/party.01.in");
/// The statement's schedule for it, which scores 3360.
pub(crate) const SCHEDULE_1: &str = "RRRDDD5RD+5UL8DR+8ULDR++\n";
/// A 3 × 3 test whose optimum is 42. On it `R` scores 0, `R+` 5 and `R++` 15, and `U` is invalid.
pub(crate) const TINY: &str = include_str!("../data/party.03.in");

/// An empty folder to run commands in, removed afterwards.
pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn root(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    /// Writes a file, and creates its parent folders.
    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub(crate) fn edit_config(&self, old: &str, new: &str) -> &Self {
        self.write("party-bench.toml", self.read("party-bench.toml").replace(old, new))
    }

    /// Creates the program `name`: a puppet that runs `orders` (see `puppet/main.rs`).
    pub(crate) fn puppet(&self, name: &str, orders: &str) -> &Self {
        puppet::place(&self.path(name), orders);
        self
    }

    #[track_caller]
    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// `party-bench` in this folder, not yet started. `arguments` are split as a shell would.
    /// `puppet` is on its PATH.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_party-bench"));
        command.current_dir(self.root()).args(shlex::split(arguments).unwrap());
        let others = env::var_os("PATH").unwrap_or_default();
        let folders = [PUPPET.with_file_name("")].into_iter().chain(env::split_paths(&others));
        command.env("PATH", env::join_paths(folders).unwrap());
        command
    }

    /// Runs [`Self::command`] to its end.
    pub(crate) fn run(&self, arguments: &str) -> Outcome {
        self.command(arguments).output().unwrap().into()
    }
}

/// How a command ended.
#[derive(Debug)]
pub(crate) struct Outcome {
    /// `None` if a signal ended it.
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).expect("all output is UTF-8");
        Self {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Outcome {
    /// Asserts the exit status.
    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "\n{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that stdout contains `text`.
    #[track_caller]
    pub(crate) fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} on stdout:\n{}", self.stdout);
        self
    }

    /// Asserts that stderr contains `text`.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} on stderr:\n{}", self.stderr);
        self
    }
}
