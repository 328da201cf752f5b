//! `--filter` and `--worst`: selecting tests by attributes and points, which need the report crate.

use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::{Context as _, Error, Result};
use harness::Context;
use harness::run::{Invocation, Request, RunPlan};
use harness::store::{Manifest, Run, RunKind};
use harness::suite::Test;
use report::Filter;
use util::plural::counted;

use crate::cli::console;

/// Returns the plan for `request`, with only the tests that the request selects.
pub(in crate::cli) fn plan<'a>(
    context: &'a Context<'a>,
    request: Request,
    invocation: Invocation<'a>,
) -> Result<RunPlan<'a>> {
    let mut plan = RunPlan::new(context, request, invocation)?;
    plan.check = |plan, run| match &plan.request.baseline {
        Some(baseline) => Ok(report::check_baseline(run, baseline, &plan.context.store)?),
        None => Ok(()),
    };
    if let Some(choice) = plan.pending_choice() {
        let tests = plan.load_tests()?;
        let filters = choice.filters.iter().map(|text| text.parse().map_err(Error::msg));
        let filters: Vec<Filter> = filters.collect::<Result<_>>()?;
        let passing = report::passing(&filters, &plan.manifest.rules, &tests)?;
        let mut indices = Vec::from_iter((0..tests.len()).filter(|&index| passing[index]));
        if let Some(count) = choice.worst.filter(|_| !indices.is_empty()) {
            indices = worst(&plan, count.get(), indices, &tests)?;
        }
        plan.keep_tests(&indices)?;
    }
    Ok(plan)
}

/// Returns the `count` tests among `indices` with the largest losses in the latest run that has results
/// on all of them. A run of the worst tests has not, so repeating the command selects the same tests.
fn worst(
    plan: &RunPlan<'_>,
    count: usize,
    mut indices: Vec<usize>,
    tests: &[Test],
) -> Result<Vec<usize>> {
    let candidates: HashSet<_> = indices.iter().map(|&index| tests[index].hash).collect();
    let manifests = || {
        let is_same_problem =
            |(_, it): &(_, Manifest)| it.rules.problem_id() == plan.manifest.rules.problem_id();
        plan.context.store.manifests().into_iter().flatten().filter(is_same_problem)
    };
    let covered = |manifest: &Manifest, tests: &mut dyn Iterator<Item = usize>| {
        let hashes: HashSet<_> = tests.map(|test| manifest.tests[test].hash).collect();
        hashes.intersection(&candidates).count()
    };
    let planned =
        |manifest: &Manifest| covered(manifest, &mut manifest.compared_tests().into_iter());
    let finished = |run: &Run| covered(run.manifest(), &mut run.records().map(|(job, _)| job.test));
    let open = |(folder, manifest): (PathBuf, Manifest)| Run::with_manifest(&folder, manifest).ok();
    let is_tuning = |manifest: &Manifest| matches!(manifest.kind, RunKind::Tuning(_));
    let complete = manifests().filter(|(_, it)| !is_tuning(it) && planned(it) == candidates.len());
    // Tests may have been added since, or the run may have been interrupted.
    let partial = || manifests().filter(|(_, it)| it.has_all_jobs() && planned(it) > 0);
    let run = (complete.filter_map(open).find(|run| finished(run) == candidates.len()))
        .or_else(|| partial().filter_map(open).find(|run| finished(run) > 0))
        .context("--worst needs an earlier run of these tests; first run once without --worst")?;
    let losses = report::losses(&run, &plan.manifest.solvers, &plan.context.bests(&run))?;
    indices.retain(|&index| losses.contains_key(&tests[index].hash));
    let loss = |index: usize| losses[&tests[index].hash];
    indices.sort_by(|&one, &other| loss(other).total_cmp(&loss(one)));
    indices.truncate(count);
    let unbeaten = match indices.iter().filter(|&&index| loss(index) <= 0.0).count() {
        0 => String::new(),
        unbeaten => format!("; {unbeaten} of them already had the best score"),
    };
    let taken = counted(indices.len(), "test");
    console::say_once(&format!(
        "using the {taken} that lost the most points in run {}{unbeaten}",
        run.name()
    ));
    indices.sort_unstable();
    Ok(indices)
}
