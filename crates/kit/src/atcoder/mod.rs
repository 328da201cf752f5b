//! AtCoder's kit: a folder with a generator, a scorer and perhaps a tester.

mod label;
mod tool;

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use os::syntax::with_slashes;
use tool::Tool;
use util::plural::counted;

use super::draft::{ConfigDraft, ProgramDraft, TableDraft, in_sequence, joined, words};
use super::languages::is_source;
use super::{Preset, cargo, files};

/// The kit's source code unpacks to this folder. A ready-built kit adds its system to the name, as in
/// `tools_x86_64-pc-windows-gnu`.
const USUAL_FOLDER: &str = "tools";
/// Windows unpacks a zip into an extra folder with the name of the zip.
const MAX_DEPTH: usize = 2;
const SEEDS_FILE: &str = "seeds.txt";
/// The number of tests that a kit comes with. The user may have added thousands to its list of seeds.
const USUAL_TEST_COUNT: usize = 100;

/// The programs that the kit has.
pub(super) struct AtCoderKit {
    folder: PathBuf,
    generator: Option<Tool>,
    /// In most kits the visualizer is also the scorer.
    scorer: Option<Tool>,
    tester: Option<Tool>,
    visualizer: Option<Tool>,
    /// The folders of the kits that were not chosen.
    others: Vec<String>,
    say: fn(&str),
}

impl AtCoderKit {
    /// Among several kits, prefers one that works on this machine, and then the fewest folders deep. If
    /// there is none, the result is the kit in `tools`, which has no judge.
    pub(super) fn find(say: fn(&str)) -> Self {
        let may_be_kit = |folder: &PathBuf| {
            files::lower_case_name(folder).starts_with(USUAL_FOLDER)
                || folder.join(SEEDS_FILE).is_file()
        };
        let kits = files::entries(MAX_DEPTH).filter(may_be_kit).map(|it| Self::in_folder(it, say));
        let mut kits = Vec::from_iter(
            kits.filter(|kit| kit.judge().is_some() && !kit.is_in_another_project()),
        );
        kits.sort_by_cached_key(|kit| {
            (kit.judge().and_then(Tool::obstacle).is_some(), kit.depth())
        });
        let mut kits = kits.into_iter();
        let chosen = kits.next().unwrap_or_else(|| Self::in_folder(USUAL_FOLDER.into(), say));
        Self { others: kits.map(|kit| kit.folder_name()).collect(), ..chosen }
    }

    pub(super) fn in_folder(folder: PathBuf, say: fn(&str)) -> Self {
        let tool = |name| Tool::find(&folder, name);
        let [generator, scorer, tester, visualizer] = ["gen", "score", "tester", "vis"].map(tool);
        let scorer = scorer.or_else(|| tool("vis"));
        Self { folder, generator, scorer, tester, visualizer, others: Vec::new(), say }
    }

    fn judge(&self) -> Option<&Tool> {
        self.tester.as_ref().or(self.scorer.as_ref())
    }

    /// Whether the kit is in a subfolder that has code of its own, as in a repository of many contests.
    fn is_in_another_project(&self) -> bool {
        let subfolder = self.folder.parent().filter(|parent| *parent != Path::new(""));
        let mut entries = subfolder.into_iter().flat_map(fs::read_dir).flatten().flatten();
        entries.any(|entry| is_source(&entry.path()) || entry.file_name() == cargo::MANIFEST)
    }

    /// How many folders down the kit is.
    pub(super) fn depth(&self) -> usize {
        self.folder.iter().count()
    }

    fn folder_name(&self) -> String {
        files::folder_name(&self.folder)
    }

    /// Where the generator writes one file for each seed, numbered from 0000.txt.
    pub(super) fn tests_folder(&self) -> String {
        with_slashes(&self.folder.join("in"))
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
        let (mut draft, folder) = (ConfigDraft::new(subject, None), self.folder_name());
        if !self.others.is_empty() {
            draft
                .top
                .note(format!("chose the kit in {folder}; other kits: {}", self.others.join(", ")));
        } else if folder != USUAL_FOLDER {
            (self.say)(&format!("using the kit in {folder}"));
        }
        self.set_tests(&mut draft.top);
        draft.ask_for_time_limit();

        let expected = Tool::from_source(&self.folder, name);
        let (judge, problem) =
            (found.as_ref().unwrap_or(&expected), draft.problem.set("files", "*.txt"));
        if found.is_none() {
            problem.note(format!(
                "cannot find the kit's program `{name}`; unpack the contest's kit as {folder}/"
            ));
        } else if let Some(obstacle) = judge.obstacle() {
            problem.note(obstacle);
        }
        // Contestants add programs of their own to a kit, and `tester` is a popular name for one.
        let readme = files::read_text(&self.folder.join("README.md"));
        if is_interactive && found.is_some() && readme.contains("vis") && !readme.contains(name) {
            problem.note(
                "the kit's README does not mention `tester`; if the problem is not interactive, \
                 use `party-bench init --force --preset atcoder`",
            );
        }
        let ProgramDraft { build, command } = &judge.program;
        let arguments =
            if is_interactive { self.tester_arguments(judge) } else { "{input} {output}" };
        let generator = self.generator.iter().map(|tool| tool.program.build.clone());
        problem
            .command("build", &in_sequence([build.clone()].into_iter().chain(generator).collect()))
            .command(key, &[command.clone(), words(arguments)].concat())
            .set("invalid-scores", vec![0]);
        self.set_generator(problem);
        self.set_visualizer(build, problem);
        draft.offer_attributes();
        label::set_score_keys(judge, is_interactive, &mut draft);
        draft
    }

    /// The earliest testers take the test as an argument. The kit's README or the tester's own help
    /// shows that.
    fn tester_arguments(&self, tester: &Tool) -> &'static str {
        let shows =
            |path: &Path, usage| String::from_utf8_lossy(&files::read_bytes(path)).contains(usage);
        let takes_test = shows(&self.folder.join("README.md"), "tester in.txt")
            || tester.files.iter().any(|file| shows(file, "<input> <command>"));
        if takes_test { "{input} {command}" } else { "{command}" }
    }

    /// Lets `run --seeds` make more tests. The kit's generator takes a file of seeds.
    fn set_generator(&self, problem: &mut TableDraft) {
        let Some(tool) = self.generator.as_ref().filter(|tool| tool.obstacle().is_none()) else {
            return;
        };
        let lines = self.seed_lines(USUAL_TEST_COUNT);
        if lines.iter().enumerate().any(|(index, line)| *line != index.to_string()) {
            problem.note(format!(
                "{SEEDS_FILE} does not list just 0, 1, 2 and so on, so the tests of `run --seeds` \
                 differ from the files with the same numbers in {}",
                self.tests_folder()
            ));
        }
        problem.command("generator", &[tool.program.command.clone(), words("{input}")].concat());
    }

    /// Like [`Self::set_generator`], for a config whose `build` is already set.
    pub(super) fn set_generator_if_built(&self, build: &[String], problem: &mut TableDraft) {
        if self.generator.as_ref().is_some_and(|tool| build.starts_with(&tool.program.build)) {
            self.set_generator(problem);
        }
    }

    /// The visualizer has no build command of its own, so it is set only if the judge's `build` is
    /// enough.
    pub(super) fn set_visualizer(&self, build: &[String], problem: &mut TableDraft) {
        let visualizer = self.visualizer.as_ref().map(|tool| &tool.program);
        let is_built = |visualizer: &&ProgramDraft| build.starts_with(&visualizer.build);
        if let Some(ProgramDraft { command, .. }) = visualizer.filter(is_built) {
            problem.command("visualizer", &[command.clone(), words("{input} {output}")].concat());
        }
    }

    /// A contest of several problems has a folder for each: `inA`, `inB` and so on.
    fn set_tests(&self, top: &mut TableDraft) {
        let usual = self.tests_folder();
        let entries = fs::read_dir(self.folder_name()).into_iter().flatten().flatten();
        let folders = entries.map(|entry| with_slashes(&self.folder.join(entry.file_name())));
        let mut folders =
            Vec::from_iter(folders.filter(|path| path.starts_with(&usual) && has_tests(path)));
        folders.sort();
        match &folders[..] {
            [] => self.provide_tests(USUAL_TEST_COUNT, top),
            [first, others @ ..] if *first != usual && !others.is_empty() => {
                top.note(format!(
                    "there are also tests in {}; change `dir` to use them",
                    others.join(", ")
                ));
            }
            _ => {}
        }
        top.set("dir", folders.first().unwrap_or(&usual).as_str());
    }

    /// Generates the kit's first `count` tests, unless the kit already has tests.
    pub(super) fn provide_tests(&self, count: usize, top: &mut TableDraft) {
        let folder = self.tests_folder();
        if !has_tests(&folder)
            && let Err(error) = self.generate(count)
        {
            top.note(format!(
                "cannot generate tests: {error:#}; put the tests in {folder} yourself"
            ));
        }
    }

    fn generate(&self, count: usize) -> Result<()> {
        let tool = self.generator.as_ref().context("found no generator in the kit")?;
        if let Some(obstacle) = tool.obstacle() {
            bail!(obstacle);
        }
        let (ProgramDraft { build, command }, folder) = (&tool.program, self.tests_folder());
        let seeds = self.seed_lines(count);
        let tests = counted(seeds.len(), "test");
        (self.say)(&format!("{folder} has no tests; generating {tests} with {}", command[0]));
        if let Some((program, arguments)) = build.split_first() {
            run(Command::new(program).args(arguments).stdin(Stdio::null()), build)?;
        }
        let mut list = tempfile::NamedTempFile::new()?;
        writeln!(list, "{}", seeds.join("\n"))?;
        let mut generator = Command::new(std::path::absolute(&command[0])?);
        // The earliest kits read the seeds from stdin.
        generator.arg(list.path()).stdin(list.reopen()?).current_dir(self.folder_name());
        run(&mut generator, command)?;
        ensure!(has_tests(&folder), "{} wrote no tests", command[0]);
        Ok(())
    }

    /// One line for each of the first `count` tests. In some kits, the test's parameters follow its seed.
    fn seed_lines(&self, count: usize) -> Vec<String> {
        let listed = files::read_text(&self.folder.join(SEEDS_FILE));
        let lines = listed.split(['\r', '\n']).map(str::trim);
        let lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
        let mut lines = Vec::from_iter(lines.take(count).map(String::from));
        if lines.is_empty() {
            lines.extend((0..count).map(|seed| seed.to_string()));
        }
        lines
    }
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
