//! What `report --serve` answers at each address.
//!
//! | Path | Answer |
//! | --- | --- |
//! | `/` | The report that the command line asked for |
//! | `/report?run=A&run=B` | The report of these runs, or of the latest run |
//! | `/history` | The list of runs |
//! | `/job?run=…&strategy=…&test=…&repeat=…` | What `show` prints for the job |
//! | `/picture?…` | The job's picture as HTML, for a sandboxed frame. A replay may have two jobs. |
//!
//! With `part=version`, a page's address gives a text that changes when the page does. With `part=all`,
//! even a large report has all its tests.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context as _, Result, bail, ensure};
use harness::job::Job;
use harness::run::Visualizer;
use harness::store::{Run, Store, StoreError, run_name};
use report::Document;
use util::hash::ContentHash;

use super::http::{Request, Response};
use super::page::page_of;
use crate::cli::comparison_flags::ComparisonFlags;
use crate::cli::view::{named_output, with_output};
use crate::cli::{Context, list};

/// How many runs stay in memory, so that stepping through their jobs is quick.
const MAX_OPEN_RUNS: usize = 4;

pub(super) struct Site<'a> {
    context: &'a Context<'a>,
    flags: ComparisonFlags,
    /// The runs of the command line, by the text that names them. They may lie outside the store.
    given: Vec<(String, PathBuf)>,
    /// Each with its stamp. The most recently used comes last.
    open_runs: Mutex<Vec<(String, Arc<Run>)>>,
}

impl<'a> Site<'a> {
    /// Fails if `flags` name a run that does not exist.
    pub(super) fn new(context: &'a Context<'a>, flags: ComparisonFlags) -> Result<Self> {
        let folders = flags
            .run_folders(&context.store)?
            .into_iter()
            .chain(flags.baseline_folder(&context.store));
        let given = folders.map(|folder| (folder.display().to_string(), folder)).collect();
        Ok(Self { context, flags, given, open_runs: Mutex::default() })
    }

    pub(super) fn answer(&self, request: &Request) -> Response {
        let text = |result: Result<String>| {
            result.map_or_else(|it| Response::text(format!("{it:#}")).not_found(), Response::text)
        };
        match &*request.path {
            "/" | "/report" | "/history" => self.page(request),
            "/job" => text(self.job_details(request)),
            "/picture" => text(self.picture(request)),
            _ => Response::text("There is no such page.".to_owned()).not_found(),
        }
    }

    fn page(&self, request: &Request) -> Response {
        let (folders, part) = (self.shown_folders(request), request.values("part").next());
        let stamps =
            folders.iter().flatten().map(|folder| format!("{folder:?} {}", Store::stamp(folder)));
        let version = ContentHash::of(String::from_iter(stamps).as_bytes()).short();
        if part == Some("version") {
            return Response::text(version);
        }
        let page = folders.and_then(|folders| match &*request.path {
            "/history" => report::history_page(&list::history(self.context)?, &version),
            _ => self.report(request, &folders, &version, part == Some("all")),
        });
        page.map_or_else(
            |error| {
                Response::page(
                    report::message_page(&format!("{error:#}"), &version).unwrap_or_default(),
                )
                .not_found()
            },
            Response::page,
        )
    }

    /// The runs that the page of `request` shows.
    fn shown_folders(&self, request: &Request) -> Result<Vec<PathBuf>> {
        let store = &self.context.store;
        let mut folders: Vec<PathBuf> = match &*request.path {
            "/history" => return Ok(store.folders()?),
            "/" => self.flags.run_folders(store)?,
            _ => request.values("run").map(|name| self.folder(name)).collect::<Result<_>>()?,
        };
        folders.dedup();
        if folders.is_empty() {
            folders.push(
                store.folders()?.pop().ok_or_else(|| StoreError::Empty(store.root().to_owned()))?,
            );
        }
        Ok(folders)
    }

    fn report(
        &self,
        request: &Request,
        folders: &[PathBuf],
        version: &str,
        has_all_tests: bool,
    ) -> Result<String> {
        let runs = folders.iter().map(|folder| Ok(Run::clone(&*self.open(folder)?)));
        let runs = runs.collect::<Result<Vec<Run>>>()?;
        let flags = match &runs[..] {
            _ if request.path == "/" => self.flags.clone(),
            [baseline, _, ..] => self.flags.for_other_runs(Some(baseline.name())),
            _ => self.flags.for_other_runs(None),
        };
        let names = |runs: &[Run]| runs.iter().map(|run| self.name_of(run)).collect();
        Ok(page_of(flags, runs, self.context, Some((version, has_all_tests)), names)?.0)
    }

    fn job_details(&self, request: &Request) -> Result<String> {
        let mut document = Document::default();
        for (run, job) in self.jobs(request)? {
            let best = self.context.bests(&run).get(&run.manifest().tests[job.test].hash);
            report::job_with_stderr_first(&mut document, &run, job, best.ok().flatten());
        }
        Ok(document.text())
    }

    fn picture(&self, request: &Request) -> Result<String> {
        let jobs = self.jobs(request)?;
        jobs.iter().try_for_each(|(run, job)| with_output(run, *job).map(drop))?;
        let ([(run, job)] | [(run, job), _]) = &jobs[..] else {
            bail!("a picture has one job or two")
        };
        let Some(replay) = self.context.problem(Some(&run.manifest().rules))?.replayer() else {
            return Ok(report::picture_html(
                &Visualizer::new(run, *job)?.picture(&self.context.store)?,
            ));
        };
        let names_run = jobs.iter().any(|(other, _)| other.folder() != run.folder());
        let outputs = jobs.iter().map(|(run, job)| named_output(run, *job, names_run));
        replay(
            &run.manifest().tests[job.test].name,
            &run.read_input(job.test)?,
            &outputs.collect::<Result<Vec<_>>>()?,
        )
    }

    fn jobs(&self, request: &Request) -> Result<Vec<(Arc<Run>, Job)>> {
        let names = request.values("run").zip(request.values("strategy"));
        let jobs = names.zip(request.values("test").zip(request.values("repeat")));
        let job = |((run, solver), (test, repeat)): ((&str, &str), (&str, &str))| {
            let run = self.open(&self.folder(run)?)?;
            let test = run.manifest().tests.iter().position(|own| own.name == test);
            let solver = run.manifest().solvers.iter().position(|own| own.name == solver);
            let job =
                (|| Some(Job { test: test?, solver: solver?, repeat: repeat.parse().ok()? }))();
            Ok((run, job.context("the run has no such job")?))
        };
        let jobs = jobs.map(job).collect::<Result<Vec<_>>>()?;
        ensure!(!jobs.is_empty(), "the address names no job");
        Ok(jobs)
    }

    /// A request can name only a run of the store, or a run of the command line.
    fn folder(&self, name: &str) -> Result<PathBuf> {
        let given = self.given.iter().find(|(text, _)| text == name);
        given.map_or_else(
            || Ok(self.context.store.find_by_name(name)?),
            |(_, folder)| Ok(folder.clone()),
        )
    }

    /// The inverse of [`Self::folder`].
    fn name_of(&self, run: &Run) -> String {
        let given = self.given.iter().find(|(_, folder)| folder == run.folder());
        given.map_or_else(|| run_name(run.folder()), |(text, _)| text.clone())
    }

    fn open(&self, folder: &Path) -> Result<Arc<Run>> {
        let stamp = Store::stamp(folder);
        let mut open_runs = self.open_runs.lock().unwrap_or_else(PoisonError::into_inner);
        let known = open_runs.extract_if(.., |(_, run)| run.folder() == folder).last();
        let run = match known.filter(|(own, _)| *own == stamp) {
            Some((_, run)) => run,
            None => Arc::new(Run::open(folder)?),
        };
        open_runs.push((stamp, Arc::clone(&run)));
        let excess = open_runs.len().saturating_sub(MAX_OPEN_RUNS);
        open_runs.drain(..excess);
        Ok(run)
    }
}
