//! AtCoder's kit: a folder `tools` with a generator, a scorer and perhaps a tester.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use os::syntax::program_files;
use util::plural::counted;
use util::text;

use super::draft::{ConfigDraft, ProgramDraft, TableDraft, joined, words};
use super::{Preset, cargo};

const FOLDER: &str = "tools";
/// Where the generator writes one file for each seed, numbered from 0000.txt.
pub(super) const TESTS: &str = "tools/in";
/// The number of tests that a kit comes with. The user may have added thousands to its list of seeds.
const USUAL_TEST_COUNT: usize = 100;
const MAX_TEXT_MB: u64 = 64;

/// The programs that the kit has, as source code or as executables.
pub(super) struct AtCoderKit {
    generator: Option<ProgramDraft>,
    /// In most kits the visualizer is also the scorer.
    scorer: Option<ProgramDraft>,
    tester: Option<ProgramDraft>,
    visualizer: Option<ProgramDraft>,
    say: fn(&str),
}

impl AtCoderKit {
    pub(super) fn find(say: fn(&str)) -> Self {
        let [generator, scorer, tester, visualizer] = ["gen", "score", "tester", "vis"].map(tool);
        Self { generator, scorer: scorer.or_else(|| tool("vis")), tester, visualizer, say }
    }

    pub(super) fn preset(&self) -> Option<Preset> {
        let interactive = self.tester.as_ref().map(|_| Preset::AtcoderInteractive);
        interactive.or(self.scorer.as_ref().map(|_| Preset::Atcoder))
    }

    pub(super) fn draft(&self, is_interactive: bool) -> ConfigDraft {
        let (subject, key, name, found) = match is_interactive {
            true => ("an interactive AtCoder kit", "tester", "tester", &self.tester),
            false => ("an AtCoder kit", "score", "vis", &self.scorer),
        };
        let mut draft = ConfigDraft::new(subject, None);
        self.set_tests(&mut draft.top);
        draft.offer_time_limit();

        let (expected, problem) = (from_source(name), draft.problem.set("files", "*.txt"));
        let ProgramDraft { build, command } = found.as_ref().unwrap_or(&expected);
        if found.is_none() {
            problem.note(format!(
                "cannot find the kit's program `{name}`; unpack the contest's kit as {FOLDER}/"
            ));
        } else if command[0].ends_with(".exe") && !cfg!(windows) {
            problem.note(format!(
                "{} runs only on Windows; download the kit's source code instead",
                command[0]
            ));
        }
        let arguments = if is_interactive { tester_arguments() } else { "{input} {output}" };
        problem
            .command("build", build)
            .command(key, &[command.clone(), words(arguments)].concat())
            .set("invalid-scores", vec![0]);
        self.set_visualizer(build, problem);
        draft.offer_attributes();
        draft.ask_for_goal();
        draft
    }

    /// The visualizer has no build command of its own, so it is set only if the judge's `build` is
    /// enough.
    pub(super) fn set_visualizer(&self, build: &[String], problem: &mut TableDraft) {
        let is_built = |visualizer: &&ProgramDraft| build.starts_with(&visualizer.build);
        if let Some(ProgramDraft { command, .. }) = self.visualizer.as_ref().filter(is_built) {
            problem.command("visualizer", &[command.clone(), words("{input} {output}")].concat());
        }
    }

    /// A contest of several problems has a folder for each: `inA`, `inB` and so on.
    fn set_tests(&self, top: &mut TableDraft) {
        let entries = fs::read_dir(FOLDER).into_iter().flatten().flatten();
        let folders = entries.map(|entry| format!("{FOLDER}/{}", entry.file_name().display()));
        let mut folders =
            Vec::from_iter(folders.filter(|path| path.starts_with(TESTS) && has_tests(path)));
        folders.sort();
        match &folders[..] {
            [] => self.provide_tests(USUAL_TEST_COUNT, top),
            [first, others @ ..] if first != TESTS && !others.is_empty() => {
                top.note(format!(
                    "there are also tests in {}; change `dir` to use them",
                    others.join(", ")
                ));
            }
            _ => {}
        }
        top.set("dir", folders.first().map_or(TESTS, String::as_str));
    }

    /// Generates the kit's first `count` tests, unless the kit already has tests.
    pub(super) fn provide_tests(&self, count: usize, top: &mut TableDraft) {
        if !has_tests(TESTS)
            && let Err(error) = self.generate(count)
        {
            top.note(format!(
                "cannot generate tests: {error:#}; put the tests in {TESTS} yourself"
            ));
        }
    }

    fn generate(&self, count: usize) -> Result<()> {
        let ProgramDraft { build, command } =
            self.generator.as_ref().context("found no generator in the kit")?;
        let listed = read("seeds.txt");
        let mut seeds = Vec::from_iter(listed.split_whitespace().take(count).map(String::from));
        if seeds.is_empty() {
            seeds.extend((0..count).map(|seed| seed.to_string()));
        }
        let tests = counted(seeds.len(), "test");
        (self.say)(&format!("{TESTS} has no tests; generating {tests} with {}", command[0]));
        if let Some((program, arguments)) = build.split_first() {
            run(Command::new(program).args(arguments).stdin(Stdio::null()), build)?;
        }
        let mut list = tempfile::NamedTempFile::new()?;
        writeln!(list, "{}", seeds.join("\n"))?;
        let mut generator = Command::new(std::path::absolute(&command[0])?);
        // The earliest kits read the seeds from stdin.
        run(generator.arg(list.path()).stdin(list.reopen()?).current_dir(FOLDER), command)?;
        ensure!(has_tests(TESTS), "{} wrote no tests", command[0]);
        Ok(())
    }
}

/// Source code is preferred, because a binary may be outdated or built for another system.
fn tool(name: &str) -> Option<ProgramDraft> {
    let has = |path: &str| Path::new(FOLDER).join(path).is_file();
    let sources = [format!("src/bin/{name}.rs"), format!("src/bin/{name}/main.rs")];
    if has(cargo::MANIFEST) && sources.iter().any(|source| has(source)) {
        return Some(from_source(name));
    }
    let exists =
        |binary: &String| program_files(Path::new(FOLDER).join(binary)).any(|it| it.is_file());
    let binaries = [name.to_owned(), format!("target/release/{name}"), format!("{name}.exe")];
    let binary = binaries.into_iter().find(exists)?;
    Some(ProgramDraft { build: Vec::new(), command: vec![format!("{FOLDER}/{binary}")] })
}

fn from_source(name: &str) -> ProgramDraft {
    let folder = Path::new(FOLDER);
    ProgramDraft { build: cargo::build(folder), command: vec![cargo::built(folder, name)] }
}

/// The earliest testers take the test as an argument, which the kit's README shows.
fn tester_arguments() -> &'static str {
    if read("README.md").contains("tester in.txt") { "{input} {command}" } else { "{command}" }
}

/// The text of a file of the kit, or an empty string if it cannot be read.
fn read(name: &str) -> String {
    let bytes = text::read(&Path::new(FOLDER).join(name), MAX_TEXT_MB).unwrap_or_default();
    text::decode(&bytes).into_owned()
}

fn has_tests(folder: &str) -> bool {
    let mut entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.any(|entry| entry.path().extension().is_some_and(|extension| extension == "txt"))
}

/// Runs `command` to its end. Error messages show it as `words`.
fn run(command: &mut Command, words: &[String]) -> Result<()> {
    let name = joined(words);
    let status = command.stdout(io::stderr()).status();
    let status = status.with_context(|| format!("cannot run `{name}`"))?;
    ensure!(status.success(), "`{name}` failed ({status})");
    Ok(())
}
