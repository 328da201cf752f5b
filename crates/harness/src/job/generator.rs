//! Making a custom problem's tests with its generator, each only once.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use os::interrupt::{Cancellation, Interrupted};
use os::{Exit, Finished, Limits, Runner};
use util::hash::ContentHash;
use util::{atomic, gitignore, text};
use walkdir::WalkDir;

use super::folder::JobFolder;
use super::workspace::{Workspace, remove_tree};
use crate::judge::placeholders::{self, OUTPUT};
use crate::judge::{MAX_TEST_MB, Program, Rules, Step};
use crate::program::fingerprint::{self, Fingerprint};
use crate::program::{JobValues, Launcher};

/// The folder in the store that holds the generated tests.
const FOLDER: &str = ".generated";
/// A generator may take much longer than a judge, because it runs only once for each test.
const MIN_LIMIT_MS: u64 = 60_000;

/// A generator that is built, and its cache.
pub(crate) struct Generator {
    rules: Rules,
    program: Program,
    files: Fingerprint,
    launcher: Launcher,
    /// Has a file for each seed, and belongs to this version of the generator.
    cache: PathBuf,
    idle_runners: Mutex<Vec<Runner>>,
}

impl Generator {
    /// Removes from `store` the tests that earlier versions of `program` generated.
    pub(crate) fn open(program: &Program, rules: &Rules, store: &Path) -> Result<Self> {
        let files =
            fingerprint::of_used_files(program, rules).context("cannot run the generator")?;
        let versions = store.join(FOLDER).join(ContentHash::of_json(program)?.short());
        let cache = std::path::absolute(versions.join(ContentHash::of_json(&files)?.short()))?;
        if !cache.exists() {
            let outdated = fs::read_dir(&versions).into_iter().flatten().flatten();
            let outdated = outdated.filter(|version| !cache.ends_with(version.file_name()));
            outdated.for_each(|version| remove_tree(&version.path()));
            gitignore::create_folder(store)
                .and_then(|()| fs::create_dir_all(&cache))
                .with_context(|| format!("cannot write {}", cache.display()))?;
        }
        let (launcher, idle_runners) = (Launcher::new(program, rules)?, Mutex::default());
        Ok(Self {
            rules: rules.clone(),
            program: program.clone(),
            files,
            launcher,
            cache,
            idle_runners,
        })
    }

    /// A cached test begins with its hash, so that one which a power cut damaged is generated again.
    pub(crate) fn test(&self, seed: &str) -> Result<Vec<u8>> {
        let (path, header) =
            (self.cache.join(seed), |test: &[u8]| format!("{}\n", ContentHash::of(test)));
        let mut cached = fs::read(&path).unwrap_or_default();
        let test = cached.split_off(cached.len().min(header(b"").len()));
        if cached == header(&test).as_bytes() {
            return Ok(test);
        }
        let test =
            self.generate(seed).with_context(|| format!("cannot generate the test {seed}"))?;
        atomic::write(&path, [header(&test).as_bytes(), &test].concat())
            .with_context(|| format!("cannot write {}", path.display()))?;
        Ok(test)
    }

    fn generate(&self, seed: &str) -> Result<Vec<u8>> {
        let (rules, links) = (&self.rules, self.launcher.links());
        let work = tempfile::Builder::new().prefix(".work-").tempdir_in(&self.cache)?;
        let (workspace, line) = (Workspace::at(work.path().to_owned()), format!("{seed}\n"));
        let files = [(rules.input_name(), line.as_bytes())];
        let folder = JobFolder::new(&workspace, rules, &files, links, &())?;
        let wall_ms = rules.judge_ms.unwrap_or_default().max(MIN_LIMIT_MS);
        let limits = Limits { cpu_ms: None, wall_ms, memory_mb: u64::MAX, output_mb: MAX_TEST_MB };
        let names_output = placeholders::uses(&self.program.command, OUTPUT);
        let step = Step::of_generator(rules, names_output, limits);
        let values =
            JobValues { rules, limits, test: seed, repeat: 1, folder: folder.path(), solver: None };

        let runners = || self.idle_runners.lock().unwrap_or_else(PoisonError::into_inner);
        let mut runner = runners().pop().unwrap_or_default();
        let finished =
            runner.run(step.apply(self.launcher.command(values)), &Cancellation::default());
        runners().push(runner);
        let Finished { exit, usage, stderr, .. } = finished?.ok_or(Interrupted)?;
        folder.check_disk_space(exit != Exit::Status(0))?;
        ensure!(
            usage.excess(&limits).is_none(),
            "the generator did not finish within {} s; to allow more time, raise `judge-limit` in [problem]",
            limits.wall_seconds()
        );
        let last_line = stderr.lines().rfind(|line| !line.trim().is_empty());
        let last_line = last_line.map(|line| format!(": {}", line.trim())).unwrap_or_default();
        ensure!(exit == Exit::Status(0), "the generator {exit}{last_line}");
        if let Some(change) = fingerprint::change(&self.program, &self.files) {
            bail!("the generator changed while it was in use: {change}; start the run again");
        }

        let is_given = |path: &Path| {
            let mut names = links
                .iter()
                .filter_map(|link| link.file_name())
                .chain([rules.input_name().as_ref()]);
            names.any(|name| path == folder.path().join(name))
        };
        match &written_files(folder.output_path(), |_| false)[..] {
            [] => read_only_file(&written_files(folder.path(), is_given), &last_line),
            files => read_only_file(files, &last_line),
        }
    }
}

/// The files at or under `path` that are not empty.
fn written_files(path: &Path, is_given: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    let entries = WalkDir::new(path).into_iter().filter_entry(|entry| !is_given(entry.path()));
    let files = entries
        .flatten()
        .filter(|entry| entry.metadata().is_ok_and(|it| it.is_file() && it.len() > 0));
    files.map(walkdir::DirEntry::into_path).collect()
}

fn read_only_file(files: &[PathBuf], last_line: &str) -> Result<Vec<u8>> {
    match files {
        [file] => Ok(text::read(file, MAX_TEST_MB)?),
        [] => bail!("the generator printed nothing to stdout, and wrote no file{last_line}"),
        _ => bail!("the generator wrote {} files; make it print one test to stdout", files.len()),
    }
}
