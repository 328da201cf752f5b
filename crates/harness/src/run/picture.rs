//! What a custom problem's visualizer draws for a stored job.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail, ensure};
use os::interrupt::{Cancellation, Interrupted};
use os::{CommandSpec, Exit, FileStamp, Limits, Runner, Stdout};
use util::atomic;
use util::hash::ContentHash;
use walkdir::{DirEntry, WalkDir};

use super::recheck::rules_in_config;
use crate::job::Job;
use crate::judge::Program;
use crate::judge::placeholders::{self, ANSWER_FILE};
use crate::program::{BaseFolder, JobValues, Launcher, fingerprint};
use crate::store::{Run, Store, StoreError};

/// The time limit of a visualizer whose picture is captured, unless the config has a `judge-limit`.
const DEFAULT_LIMIT_MS: u64 = 20_000;
/// File extensions with their media types. If a visualizer writes several kinds, the first one counts.
const KINDS: [(&str, &str); 8] = [
    ("html", "text/html"),
    ("htm", "text/html"),
    ("svg", "image/svg+xml"),
    ("png", "image/png"),
    ("gif", "image/gif"),
    ("jpg", "image/jpeg"),
    ("jpeg", "image/jpeg"),
    ("webp", "image/webp"),
];
const PLAIN_TEXT: &str = "text/plain";
const MAX_PICTURE_MB: u64 = 128;
/// The search for the files that a visualizer has written goes this deep, and sees this many entries.
const MAX_DEPTH: usize = 2;
const MAX_ENTRIES: usize = 50_000;
/// How much of its stderr the message about a failed visualizer has.
const TAIL_LINES: usize = 12;

pub struct Picture {
    pub media_type: String,
    pub bytes: Vec<u8>,
}

/// The visualizer for one job. The config's visualizer has priority over the one that the run stored.
pub struct Visualizer<'run> {
    run: &'run Run,
    job: Job,
    program: Program,
    launcher: Launcher,
    limit_ms: u64,
}

impl<'run> Visualizer<'run> {
    pub fn new(run: &'run Run, job: Job) -> Result<Self> {
        let rules = rules_in_config(run)?.unwrap_or_else(|| run.manifest().rules.clone());
        let program = rules.visualizer.context(
            "this custom problem has no visualizer; add `visualizer = \"COMMAND {input} {output}\"` to \
             [problem] in the config",
        )?;
        let launcher =
            Launcher::new(&program, &run.manifest().rules).context("cannot run the visualizer")?;
        Ok(Self {
            run,
            job,
            program,
            launcher,
            limit_ms: rules.judge_ms.unwrap_or(DEFAULT_LIMIT_MS),
        })
    }

    /// Runs the visualizer in the config's folder and on the user's terminal, with no limits. Returns its
    /// exit status and the files that it wrote.
    pub fn show(&self, store: &Store) -> Result<(std::process::ExitStatus, Vec<PathBuf>)> {
        // The job's files stay after the command, because a window may still be using them.
        let files = std::path::absolute(store.root().join(".view"))?;
        let (spec, base) = (self.command(&files)?, BaseFolder::new(&self.program.folder)?);
        let runs = std::path::absolute(store.root())?;
        let scan = || stamps(base.folder(), &runs).into_iter().chain(stamps(&files, &runs));
        let before = BTreeMap::from_iter(scan());
        let mut command = std::process::Command::new(spec.executable);
        command.args(&spec.words[1..]).envs(spec.environment).current_dir(base.folder());
        let status = command.status().context("cannot run the visualizer")?;
        let written = scan().filter(|(path, stamp)| before.get(path) != Some(stamp));
        Ok((status, written.map(|(path, _)| path).collect()))
    }

    /// The picture from the store's cache. If it is not there, the visualizer runs in a private folder.
    pub fn picture(&self, store: &Store) -> Result<Picture> {
        let (manifest, output) = (self.run.manifest(), self.run.read_output(self.job)?);
        let (test, rules) = (&manifest.tests[self.job.test], &manifest.rules);
        let visualizer = (&self.program.command, fingerprint::of_used_files(&self.program, rules)?);
        let key = (visualizer, test.hash, &test.name, self.job.repeat, ContentHash::of(&output));
        let path = store.pictures_folder().join(ContentHash::of_json(&key)?.to_string());
        // A file has the media type in its first line.
        if let Ok(mut bytes) = fs::read(&path)
            && let Some(end) = bytes.iter().position(|&byte| byte == b'\n')
        {
            let media_type = String::from_utf8_lossy(&bytes[..end]).into_owned();
            return Ok(Picture { media_type, bytes: bytes.split_off(end + 1) });
        }
        let picture = self.draw()?;
        let entry = [picture.media_type.as_bytes(), b"\n", &picture.bytes].concat();
        // The store may be read-only, and then has no cache.
        let _ = atomic::in_folder(&path, || atomic::write_durably(&path, &entry));
        Ok(picture)
    }

    fn draw(&self) -> Result<Picture> {
        let private = tempfile::tempdir().context("cannot make a folder for the visualizer")?;
        let (folder, stdout) = (private.path().join("job"), private.path().join("stdout"));
        let spec = self.command(&folder)?;
        for target in self.launcher.links() {
            // A picture must not be written through a link, into the user's own file.
            if let Some(name) = target.file_name().filter(|_| media_type(target).is_none()) {
                let _ = os::link(target, &folder.join(name));
            }
        }
        let before = stamps(&folder, private.path());
        let limits = Limits {
            cpu_ms: None,
            wall_ms: self.limit_ms,
            memory_mb: u64::MAX,
            output_mb: MAX_PICTURE_MB,
        };
        let (output, limits) = (Some(stdout.clone().into()), Some(limits));
        let spec =
            CommandSpec { stdout: Stdout::File(stdout.clone().into()), output, limits, ..spec };
        let finished = Runner::default().run(spec, &Cancellation::default())?.ok_or(Interrupted)?;
        let lines = Vec::from_iter(finished.stderr.lines());
        let tail = String::from_iter(
            lines[lines.len().saturating_sub(TAIL_LINES)..].iter().map(|it| format!("\n{it}")),
        );
        match finished.exit {
            Exit::Status(0) => {}
            Exit::Stopped if finished.usage.wall.as_millis() >= self.limit_ms.into() => bail!(
                "the visualizer did not finish within {} s; to allow more time, raise `judge-limit` in \
                 [problem]; if it opens a window, use `party-bench view`{tail}",
                self.limit_ms as f64 / 1000.0
            ),
            exit => bail!("the visualizer {exit}{tail}"),
        }
        let mut written = stamps(&folder, private.path());
        written.retain(|path, stamp| before.get(path) != Some(stamp));
        // Of several frames, the last one shows the end.
        let kinds = written.keys().rev().filter_map(|path| Some((media_type(path)?, path)));
        let file = kinds.min_by_key(|&((index, _), _)| index);
        let path = file.map_or(&stdout, |(_, path)| path);
        ensure!(
            path.metadata()?.len() <= MAX_PICTURE_MB << 20,
            "the picture is larger than {MAX_PICTURE_MB} MB"
        );
        let bytes = fs::read(path)?;
        ensure!(
            !bytes.trim_ascii().is_empty(),
            "the visualizer printed nothing, and wrote no HTML, SVG or image file into its current folder{tail}"
        );
        let media_type =
            file.map_or_else(|| printed_type(&bytes), |((_, media_type), _)| media_type);
        Ok(Picture { media_type: media_type.to_owned(), bytes })
    }

    /// Writes the job's files into `folder`, and returns the command for them.
    fn command(&self, folder: &Path) -> Result<CommandSpec> {
        let (Self { run, job, .. }, manifest) = (self, self.run.manifest());
        let (rules, test, output) =
            (&manifest.rules, &manifest.tests[job.test], run.read_output(*job)?);
        let mut files = vec![(rules.input_name().to_owned(), run.read_input(job.test)?)];
        if placeholders::uses(&self.program.command, placeholders::OUTPUT_FOLDER) {
            files.push((placeholders::file_in_output_folder(&test.name), output.clone()));
        }
        files.push((rules.output_name().to_owned(), output));
        files.extend(
            test.answer
                .map(|it| run.read_attachment(Some(it)))
                .transpose()?
                .map(|it| (ANSWER_FILE.to_owned(), it)),
        );
        fs::create_dir_all(folder)
            .and_then(|()| {
                files.iter().try_for_each(|(name, bytes)| fs::write(folder.join(name), bytes))
            })
            .map_err(StoreError::writing(folder))?;
        let (limits, test, repeat) = (manifest.limits, &*test.name, job.repeat);
        Ok(self.launcher.command(JobValues { rules, limits, test, repeat, folder, solver: None }))
    }
}

/// The index in [`KINDS`] and the media type.
fn media_type(path: &Path) -> Option<(usize, &'static str)> {
    let index = KINDS
        .iter()
        .position(|it| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(it.0)))?;
    Some((index, KINDS[index].1))
}

fn printed_type(bytes: &[u8]) -> &'static str {
    match bytes.trim_ascii_start() {
        [0x89, b'P', b'N', b'G', ..] => "image/png",
        // A page can hold an SVG picture too.
        [b'<', ..] => "text/html",
        _ => PLAIN_TEXT,
    }
}

/// The regular files in `folder`, apart from those in hidden folders and in the folder `skipped`.
fn stamps(folder: &Path, skipped: &Path) -> BTreeMap<PathBuf, Option<FileStamp>> {
    let is_wanted = |entry: &DirEntry| {
        entry.depth() == 0
            || !(entry.file_name().as_encoded_bytes().starts_with(b".") || entry.path() == skipped)
    };
    // Files come before folders, so that a large subfolder cannot hide them.
    let entries =
        WalkDir::new(folder).max_depth(MAX_DEPTH).sort_by_key(|it| it.file_type().is_dir());
    let entries = entries.into_iter().filter_entry(is_wanted).take(MAX_ENTRIES).flatten();
    let files = entries.filter(|entry| entry.file_type().is_file());
    files.map(|file| (file.path().to_owned(), FileStamp::of(file.path()))).collect()
}
