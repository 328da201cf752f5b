//! The command that starts an entrant's job.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::paths::Base;
use super::placeholders::{self, SEED};
use super::{INPUT, OUTPUT};
use crate::harness::process::{Order, Streams, os};
use crate::harness::store::{Entrant, Job, Launch, Manifest, Program};

/// An entrant's command with its paths settled, once for all its jobs.
pub(crate) struct Starter {
    executable: PathBuf,
    /// What the process sees as its own name.
    name: OsString,
    arguments: Vec<String>,
    links: Vec<PathBuf>,
    base: PathBuf,
    stdio: bool,
    is_built_in: bool,
}

impl Starter {
    /// Fails if the program is not there to be started.
    pub(crate) fn new(entrant: &Entrant) -> Result<Self> {
        match &entrant.launch {
            Launch::Builtin { spec } => Self::built_in(spec),
            Launch::Program(program) => Self::outside(program),
        }
        .with_context(|| format!("cannot run `{}`", entrant.family))
    }

    fn built_in(spec: &str) -> Result<Self> {
        Ok(Self {
            executable: os::own_image()?,
            name: std::env::current_exe()?.into(),
            arguments: ["solve", "--strategy", spec].map(String::from).into(),
            links: Vec::new(),
            base: std::env::current_dir()?,
            stdio: false,
            is_built_in: true,
        })
    }

    fn outside(program: &Program) -> Result<Self> {
        let base = Base::new(&program.folder)?;
        let (first, rest) = program.command.split_first().context("the command is empty")?;
        let executable = base.executable(first)?;
        let arguments: Vec<String> = rest.iter().map(|word| base.argument(word)).collect();
        let mut links: Vec<PathBuf> = arguments.iter().flat_map(|word| base.links(word)).collect();
        links.sort();
        links.dedup();
        let (name, stdio) = (executable.clone().into(), program.stdio);
        Ok(Self {
            executable,
            name,
            arguments,
            links,
            base: base.folder().to_owned(),
            stdio,
            is_built_in: false,
        })
    }

    /// What a job's folder needs a link to.
    pub(crate) fn links(&self) -> &[PathBuf] {
        &self.links
    }

    pub(crate) fn uses_stdio(&self) -> bool {
        self.stdio
    }

    /// The order that runs `job` in `folder`.
    pub(crate) fn order(&self, manifest: &Manifest, job: Job, folder: &Path) -> Order {
        let (seed, limits) = (job.repeat.to_string(), manifest.limits);
        let seconds = limits.cpu_seconds().min(limits.wall_seconds()).to_string();
        let fill =
            |word: &String| placeholders::fill(word, |name| (name == SEED).then_some(&seed)).into();
        let mut words: Vec<OsString> =
            [self.name.clone()].into_iter().chain(self.arguments.iter().map(fill)).collect();
        if self.is_built_in {
            words.extend(["--time-limit", &seconds].map(OsString::from));
        }
        let environment = [
            ("PARTY_TEST", OsString::from(&manifest.tests[job.test].name)),
            ("PARTY_SEED", seed.into()),
            ("PARTY_TIME_LIMIT", seconds.into()),
            ("PARTY_BASE", self.base.clone().into()),
        ];
        let files = || Streams::Files {
            input: folder.join(INPUT).into(),
            output: folder.join(OUTPUT).into(),
        };
        Order {
            executable: self.executable.clone().into(),
            words,
            folder: folder.into(),
            environment: environment.map(|(name, value)| (name.to_owned(), value)).into(),
            streams: if self.stdio { files() } else { Streams::Captured },
            limits: Some(limits),
        }
    }
}
