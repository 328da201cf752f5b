//! One of pahcer's steps, with its paths made relative to the config's folder.

use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};
use os::syntax::{has_folder, program_name};
use serde::Deserialize;

use super::super::cargo;
use super::super::draft::{ProgramDraft, joined};
use super::shell;

pub(super) const SEED: &str = "{SEED}";
/// The seed with at least four digits.
pub(super) const PADDED_SEED: &str = "{SEED04}";
/// The options of `cargo run` whose value is the next word.
const CARGO_OPTIONS: [&str; 6] =
    ["--bin", "--manifest-path", "--features", "-F", "--package", "-p"];

#[derive(Deserialize)]
pub(super) struct PahcerStep {
    program: String,
    #[serde(default)]
    args: Vec<String>,
    /// The folder that `program` and `args` are relative to. It does not apply to `stdin` and `stdout`.
    #[serde(default)]
    current_dir: String,
    stdin: Option<String>,
    stdout: Option<String>,
    #[serde(default)]
    pub(super) measure_time: bool,
}

impl PahcerStep {
    pub(super) fn stdin(&self) -> Option<String> {
        self.stdin.as_deref().map(normalise)
    }

    pub(super) fn stdout(&self) -> Option<String> {
        self.stdout.as_deref().map(normalise)
    }

    /// The arguments that name a file for each seed.
    pub(super) fn seeded_paths(&self) -> impl Iterator<Item = String> {
        let is_path =
            |word: &&String| (has_folder(word) || word.contains('.')) && !word.contains([' ', '=']);
        let seeded = self.args.iter().filter(|word| has_seed(word)).filter(is_path);
        seeded.map(|word| self.path(word))
    }

    pub(super) fn is_in_config_folder(&self) -> bool {
        self.path("").is_empty()
    }

    /// The program and its arguments, unchanged.
    pub(super) fn words(&self) -> Vec<String> {
        [std::slice::from_ref(&self.program), &self.args].concat()
    }

    /// The step as a script for the system's shell.
    pub(super) fn script(&self) -> String {
        shell::script(&self.path(""), &self.words())
    }

    /// `cargo run` becomes a build command and a binary, so that jobs do not wait for Cargo.
    pub(super) fn program(&self) -> Result<ProgramDraft> {
        let rebase = |words: &[String]| Vec::from_iter(words.iter().map(|word| self.rebase(word)));
        let is_cargo = program_name(Path::new(&self.program)) == Some("cargo");
        let Some((_, mut rest)) =
            self.args.split_first().filter(|(verb, _)| is_cargo && *verb == "run")
        else {
            return Ok(ProgramDraft { build: Vec::new(), command: rebase(&self.words()) });
        };
        let (mut folder, mut binary, mut flags) = (self.path(""), None, Vec::new());
        while let Some((word, later)) = rest.split_first().filter(|(it, _)| it.starts_with('-')) {
            rest = later;
            let (option, value) = match word.split_once('=') {
                Some((option, value)) => (option, Some(value)),
                None if CARGO_OPTIONS.contains(&&**word) => {
                    (&**word, rest.split_off_first().map(String::as_str))
                }
                None => (&**word, None),
            };
            match (option, value) {
                ("--", _) => break,
                ("--release" | "-r", _) => {}
                ("--bin", _) => binary = value.map(String::from),
                ("--manifest-path", Some(path)) => folder = self.path(&format!("{path}/..")),
                _ => flags.extend([option].into_iter().chain(value).map(String::from)),
            }
        }
        let folder = Path::new(&folder);
        let binary = match binary {
            Some(binary) => binary,
            None => {
                let unknown = || format!("cannot tell what `{}` starts", joined(&self.words()));
                let binaries = cargo::binaries(folder).with_context(unknown)?.into_iter();
                binaries.max_by_key(|binary| binary.is_default).with_context(unknown)?.name
            }
        };
        let command = [vec![cargo::built(folder, &binary)], rebase(rest)].concat();
        // Builds the entire package, because a tester's package also holds the visualizer.
        Ok(ProgramDraft { build: [cargo::build(folder), flags].concat(), command })
    }

    /// The tester, if this step is one, and the solver.
    pub(super) fn split_tester(&self) -> Result<(Option<ProgramDraft>, ProgramDraft)> {
        let ProgramDraft { build, mut command } = self.program()?;
        let is_tester =
            |word: &String| Path::new(word).file_stem().is_some_and(|it| it == "tester");
        let placeholder = ["{command}".to_owned()];
        let solver = match command.iter().position(is_tester) {
            None => Vec::new(),
            Some(tester) => {
                match command[..command.len() - 1].iter().position(|it| it == "-exec") {
                    Some(exec) => {
                        let line =
                            String::from_iter(command.splice(exec + 1..exec + 2, placeholder));
                        line.split_whitespace().map(|word| self.rebase(word)).collect()
                    }
                    // The test may come before the solver.
                    None => match (tester + 1..command.len()).find(|&at| !has_seed(&command[at])) {
                        Some(start) => command.splice(start.., placeholder).collect(),
                        None => Vec::new(),
                    },
                }
            }
        };
        let step = ProgramDraft { build, command };
        Ok(match solver.is_empty() {
            true => (None, step),
            false => (Some(step), ProgramDraft { build: Vec::new(), command: solver }),
        })
    }

    fn path(&self, path: &str) -> String {
        normalise(&Path::new(&self.current_dir).join(path).to_string_lossy())
    }

    /// If `word` is a path, makes it relative to the config's folder.
    fn rebase(&self, word: &str) -> String {
        let is_file = Path::new(&self.current_dir).join(word).is_file();
        let is_path = has_folder(word) || (word.contains('.') && (is_file || has_seed(word)));
        match self.path(word) {
            _ if !is_path || word.contains([' ', '=', ':']) => word.to_owned(),
            // Without a slash, a program would be searched for on the PATH.
            path if has_folder(word) && !has_folder(&path) => format!("./{path}"),
            path => path,
        }
    }
}

pub(super) fn has_seed(word: &str) -> bool {
    word.contains(SEED) || word.contains(PADDED_SEED)
}

/// `path` without `.`, and with `..` only at its start, so that equal paths are equal strings.
pub(super) fn normalise(path: &str) -> String {
    let mut normal = PathBuf::new();
    for part in Path::new(path).components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => _ = normal.pop(),
            _ => normal.push(part),
        }
    }
    os::syntax::with_slashes(&normal)
}
