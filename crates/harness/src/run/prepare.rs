//! Storing a new run so that it is ready for its jobs, or checking one that is resumed.

use std::collections::HashSet;
use std::process::{Command, Stdio};

use anyhow::{Result, bail};
use os::interrupt;
use util::escape;
use util::hash::ContentHash;

use super::build::build_all;
use super::plan::RunPlan;
use super::snapshot::Snapshot;
use crate::executor::slurm::SlurmMode;
use crate::judge::Case;
use crate::program::fingerprint::OWN_KEY;
use crate::program::{fingerprint, keep_copies};
use crate::solvers::Solver;
use crate::store::{Bests, Copier, LockedRun, Manifest, Run, RunKind, Tuning, difference};
use crate::suite::{self, Test};
use crate::{Event, Events};

/// Creates the run in `locked`, or checks that nothing has changed since the run was created.
pub(super) fn prepare(plan: &RunPlan<'_>, locked: &LockedRun, copier: &Copier) -> Result<Run> {
    let run = if locked.has_manifest() { verify } else { create }(plan, locked, copier)?;
    if plan.invocation.is_resumed {
        locked.write_request(&plan.request)?;
    }
    Ok(run)
}

fn create(plan: &RunPlan<'_>, locked: &LockedRun, copier: &Copier) -> Result<Run> {
    let (store, events, cases) = (&plan.context.store, plan.context.events, &plan.cases);
    let mut manifest = Manifest { date: locked.date.clone(), ..plan.manifest.clone() };
    // Build before loading the tests, so that a failed build or a missing program is reported at once.
    let snapshot = Snapshot::before_build(&manifest, &*plan.problem)?;
    restore_old_versions(plan)?;
    build_all(&mut manifest, plan.context)?;
    snapshot.keep(&mut manifest, copier, events)?;
    plan.old_versions.iter().try_for_each(|version| version.keep_sources(&mut manifest, copier))?;
    if let RunKind::Tuning(tuning) = &mut manifest.kind {
        tuning.solver.base = manifest.solvers[0].clone();
    }
    keep_copies(&manifest.solvers, &manifest.rules, &locked.programs_folder());
    if Bests::of(store, &manifest.rules).has_new_judge() {
        events.emit(Event::JudgeChanged { can_rescore: manifest.rules.protocol().can_rescore });
    }
    let is_copied = !manifest.kind.copies_tests_on_demand(cases.len());
    let load = || load_tests(cases, copier, &|_| is_copied, events);
    let (commit, tests) = plan.workers.install(|| rayon::join(git_commit, load));
    interrupt::check()?;
    let mut manifest = Manifest { commit, tests: tests?, ..manifest };
    if manifest.solvers.iter().any(Solver::uses_best) {
        keep_best_outputs(&mut manifest.tests, &Bests::of(store, &manifest.rules), copier)?;
    }
    check_attributes(plan, &manifest.tests)?;
    let run = Run::new(locked.folder().to_owned(), manifest, Vec::new(), Vec::new());
    (plan.check)(plan, &run)?;
    locked.writer.write_manifest(run.manifest())?;
    // After the manifest, because `clean` removes an executable that no run needs.
    let own = run.manifest().solvers.iter().find(|solver| solver.is_in_this_executable());
    own.and_then(|own| own.files.get(OWN_KEY)).inspect(|hash| store.keep_own_executable(hash));
    Ok(run)
}

fn restore_old_versions(plan: &RunPlan<'_>) -> Result<()> {
    plan.old_versions.iter().try_for_each(|it| it.restore(&plan.manifest.rules, plan.context))
}

/// Nothing is rebuilt, because the remaining jobs must use the same programs as the earlier jobs.
fn verify(plan: &RunPlan<'_>, locked: &LockedRun, copier: &Copier) -> Result<Run> {
    let (workers, events, cases) = (&plan.workers, plan.context.events, &plan.cases);
    let mut run = Run::open(locked.folder())?;
    let mut stored = run.manifest().clone();
    if let RunKind::Tuning(tuning) = &stored.kind {
        // The plan has the solver and the repeats from before the first round.
        (stored.solvers, stored.repeats) = (vec![tuning.solver.base.clone()], 1);
    }
    // Collecting starts no job, so it does not matter what has been built since.
    let starts_jobs = plan.invocation.slurm_mode != SlurmMode::Collect;
    let rules = if starts_jobs {
        restore_old_versions(plan)?;
        fingerprint::with_judge(&plan.manifest.rules)?
    } else {
        stored.rules.clone()
    };
    let cannot_resume = |cause: String, alternative: &str| {
        bail!(
            "cannot resume run `{}`: {cause}\nUndo the change, \
             {alternative}or start a new run without --resume.",
            locked.name()
        )
    };
    if let Some(cause) = stored.rules.change_to(&rules) {
        let can_recheck = stored.rules.can_be_rescored_under(&rules);
        let recheck = format!("`party-bench recheck {} --update`", escape::word(&locked.name()));
        let alternative = match stored.kind {
            _ if !can_recheck => String::new(),
            RunKind::Grid | RunKind::Race(_) => format!("score its outputs again with {recheck}, "),
            RunKind::Tuning(_) => format!("run {recheck} if the scores are still the same, "),
        };
        return cannot_resume(cause, &alternative);
    }
    if matches!(&stored.kind, RunKind::Tuning(tuning) if tuning.is_search_outdated) {
        bail!(
            "cannot resume run `{}`: `recheck --update` has changed its judge or its goal, and the \
             results of its search cannot be scored again; start a new tuning",
            locked.name()
        );
    }
    let used: HashSet<_> = run.records().map(|(job, _)| stored.tests[job.test].hash).collect();
    let is_on_demand = stored.kind.copies_tests_on_demand(stored.tests.len());
    let is_copied = |hash: &ContentHash| !is_on_demand || used.contains(hash);
    let tests = workers.install(|| load_tests(cases, copier, &is_copied, events))?;
    let requested = Manifest { rules, tests, ..plan.manifest.clone() };
    let other_shard = || {
        stored.shard.map_or("it is not a shard".to_owned(), |shard| format!("it is shard {shard}"))
    };
    let cause = (requested.shard != stored.shard)
        .then(other_shard)
        .or_else(|| difference::between(&stored, &requested))
        .or_else(|| fingerprint::find_change(&stored.solvers).filter(|_| starts_jobs));
    interrupt::check()?;
    if let Some(cause) = cause {
        return cannot_resume(cause, "");
    }
    check_attributes(plan, &stored.tests)?;
    (plan.check)(plan, &run)?;
    keep_copies(&stored.solvers, &stored.rules, &locked.programs_folder());
    if requested.note != stored.note {
        locked
            .writer
            .write_manifest(&Manifest { note: requested.note, ..run.manifest().clone() })?;
    }
    // A tuning's search does not need the outputs of the jobs that it has scored.
    let lost = workers.install(|| run.drop_lost_records(|_| !stored.kind.is_searching()));
    interrupt::check()?;
    if lost > 0 {
        events.emit(Event::OutputsLost(lost));
    }
    Ok(run)
}

/// Fails unless `tests` have the attributes that the formulas and `--by` need.
fn check_attributes(plan: &RunPlan<'_>, tests: &[Test]) -> Result<()> {
    let Manifest { solvers, kind, rules, .. } = &plan.manifest;
    solvers.iter().try_for_each(|solver| solver.check_formulas(tests, &*plan.problem))?;
    let RunKind::Tuning(Tuning { solver, .. }) = kind else { return Ok(()) };
    for test in tests.iter().filter(|test| test.unreadable.is_none()) {
        if let Some(name) = solver.by.iter().find(|name| test.attribute(name, rules).is_none()) {
            bail!("--by needs the attribute {name}, which the test {} does not have", test.name);
        }
    }
    solver.current.iter().try_for_each(|it| solver.with(it).check_formulas(tests, &*plan.problem))
}

/// Copies each test's best output into the run, so that all its jobs start from the same output, whenever
/// and wherever they run.
fn keep_best_outputs(tests: &mut [Test], bests: &Bests, copier: &Copier) -> Result<()> {
    for test in tests {
        interrupt::check()?;
        let output = bests.output(&test.hash)?.unwrap_or_default();
        copier.keep_attachment(test.best_output.insert(ContentHash::of(&output)), &output)?;
    }
    Ok(())
}

fn load_tests(
    cases: &[Box<dyn Case>],
    copier: &Copier,
    is_copied: &(dyn Fn(&ContentHash) -> bool + Sync),
    events: &dyn Events,
) -> Result<Vec<Test>> {
    suite::load_all(cases, events, &|test, input| match is_copied(&test.hash) {
        true => Ok(copier.keep_input(test, input)?),
        false => Ok(()),
    })
}

/// The current folder's commit, if it is in a repository and git is installed.
fn git_commit() -> Option<String> {
    let git = |arguments: &[&str]| {
        let output = Command::new("git")
            .arg("--no-optional-locks")
            .args(arguments)
            .stdin(Stdio::null())
            .output()
            .ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    };
    let commit = git(&["rev-parse", "--verify", "HEAD"])?;
    let is_dirty = git(&["status", "--porcelain", "--untracked-files=no"])
        .is_some_and(|changes| !changes.is_empty());
    Some(if is_dirty { commit + "-dirty" } else { commit })
}
