//! The command that starts a program for one job.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use os::{CommandSpec, Limits, Stdout};

use super::files::ProgramFiles;
use super::paths::BaseFolder;
use super::search_paths;
use crate::judge::placeholders::{
    self, ANSWER, ANSWER_FILE, BEST, BEST_FILE, COMMAND, FEEDBACK, INPUT, OUTPUT, OUTPUT_FOLDER,
    SEED, TEST,
};
use crate::judge::{Program, Rules};
use crate::solvers::{Launch, Solver};
use crate::suite::Test;

/// A command whose paths are resolved once, for all its jobs.
pub struct Launcher {
    executable: PathBuf,
    /// What the process sees as its own name.
    name: OsString,
    arguments: Vec<String>,
    links: Vec<PathBuf>,
    environment: Vec<(OsString, OsString)>,
    /// The program and its real folder. `None` for a built-in strategy.
    origin: Option<(Program, PathBuf)>,
}

/// What differs from job to job.
#[derive(Clone, Copy)]
pub struct JobValues<'job> {
    pub rules: &'job Rules,
    pub limits: Limits,
    pub test: &'job str,
    pub repeat: u32,
    /// Where the command runs, and where its input and output are.
    pub folder: &'job Path,
    /// For a tester: the word that starts the solver.
    pub solver: Option<&'job str>,
}

impl Launcher {
    /// `executable` is the running executable, or the run's copy of the executable that it began with.
    pub(super) fn built_in(spec: &str, executable: PathBuf) -> Result<Self> {
        Ok(Self {
            executable,
            name: std::env::current_exe()?.into(),
            arguments: ["solve", "--strategy", spec].map(String::from).into(),
            links: Vec::new(),
            environment: vec![base_variable(Path::new(""))?],
            origin: None,
        })
    }

    /// For the current build of `solver`.
    pub fn of(solver: &Solver, rules: &Rules) -> Result<Self> {
        match &solver.launch {
            Launch::Builtin { spec } => match &solver.old_version {
                Some(version) => {
                    let executable = std::path::absolute(&version.path)?;
                    Ok(Self {
                        name: executable.clone().into(),
                        ..Self::built_in(spec, executable)?
                    })
                }
                None => Self::built_in(spec, std::env::current_exe()?),
            },
            Launch::Program(program) => Self::new(program, rules),
        }
    }

    /// Fails if the program is missing or cannot be started.
    pub fn new(program: &Program, rules: &Rules) -> Result<Self> {
        Self::for_files(&ProgramFiles::named(program, rules)?, &program.folder)
    }

    /// `home` is the program's real folder, even if `files` lie in a mirror of that folder.
    pub(super) fn for_files(files: &ProgramFiles<'_>, home: &Path) -> Result<Self> {
        let ProgramFiles { program, base, .. } = files;
        let executable = base.executable(&program.command[0])?;
        let mut environment = search_paths::for_job(&program.command, base.folder())?;
        environment.push(base_variable(home)?);
        environment
            .extend(program.environment.iter().map(|(name, value)| (name.into(), value.into())));
        Ok(Self {
            name: executable.clone().into(),
            executable,
            arguments: program.command[1..].iter().map(|word| base.argument(word)).collect(),
            links: files.links(),
            environment,
            origin: Some(((*program).clone(), home.to_owned())),
        })
    }

    /// This launcher of `solver`, with the values of its formulas on `test`. `None` if it has no formula.
    pub(crate) fn for_test(
        &self,
        solver: &Solver,
        test: &Test,
        rules: &Rules,
    ) -> Result<Option<Self>> {
        if !solver.has_formulas() {
            return Ok(None);
        }
        let values = solver.values_on(test, rules)?;
        match (&self.origin, solver.with_values(&values).launch) {
            // A value may name a file, so the paths are resolved again.
            (Some((program, home)), _) => {
                Self::for_files(&ProgramFiles::named(&program.with_values(&values), rules)?, home)
                    .map(Some)
            }
            (None, Launch::Builtin { spec }) => {
                Self::built_in(&spec, self.executable.clone()).map(Some)
            }
            (None, Launch::Program(_)) => Ok(None),
        }
    }

    /// The paths that a job's folder needs links to.
    pub fn links(&self) -> &[PathBuf] {
        &self.links
    }

    /// The command with the job's limits, no stdin, and both stdout and stderr captured.
    pub fn command(&self, job: JobValues<'_>) -> CommandSpec {
        let JobValues { rules, limits, test, folder, .. } = job;
        let seed = job.repeat.to_string();
        let seconds =
            limits.cpu_seconds().unwrap_or(f64::MAX).min(limits.wall_seconds()).to_string();
        // Kattis wants a separator at the end of the feedback folder, which joining "" adds.
        let paths = [rules.input_name(), rules.output_name(), ANSWER_FILE, BEST_FILE, ""];
        let paths = paths.map(|name| folder.join(name));
        let [input, output, answer, best, feedback] =
            paths.each_ref().map(|path| path.to_string_lossy());
        let value_of = |name: &str| match name {
            SEED => Some(seed.as_str()),
            BEST => Some(&*best),
            _ if !rules.has_test_placeholders => None,
            TEST => Some(test),
            OUTPUT_FOLDER => folder.to_str(),
            INPUT => Some(&*input),
            OUTPUT => Some(&*output),
            ANSWER if rules.protocol().uses_answers() => Some(&*answer),
            FEEDBACK if rules.protocol().standard.is_some() => Some(&*feedback),
            COMMAND => job.solver,
            _ => None,
        };
        let mut words = vec![self.name.clone()];
        words.extend(self.arguments.iter().map(|word| placeholders::fill(word, value_of).into()));
        if self.origin.is_none() {
            words.extend(["--time-limit", &seconds].map(OsString::from));
        }
        let variables =
            [("PARTY_TEST", test), ("PARTY_SEED", &seed), ("PARTY_TIME_LIMIT", &seconds)];
        let variables = variables.map(|(name, value)| (name.into(), value.into()));
        CommandSpec {
            executable: self.executable.clone().into(),
            words,
            folder: folder.into(),
            environment: [&self.environment[..], &variables].concat(),
            stdin: None,
            stdout: Stdout::Captured,
            output: None,
            limits: Some(limits),
            stop_signal: None,
            full_streams: [None, None],
        }
    }
}

fn base_variable(folder: &Path) -> Result<(OsString, OsString)> {
    Ok(("PARTY_BASE".into(), BaseFolder::new(folder)?.folder().into()))
}
