//! `--filter` and `--worst`: selecting tests by attributes and points, which need the report crate.

use std::collections::HashSet;

use anyhow::{Context as _, Error, Result};
use harness::Context;
use harness::run::{Invocation, Request, RunPlan};
use harness::store::{Manifest, Run};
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

/// Returns the `count` tests among `indices` with the largest losses in the latest run of all tests.
/// Runs of selected tests are ignored, so that repeating the command selects the same tests.
fn worst(
    plan: &RunPlan<'_>,
    count: usize,
    mut indices: Vec<usize>,
    tests: &[Test],
) -> Result<Vec<usize>> {
    let candidates: HashSet<_> = indices.iter().map(|&index| tests[index].hash).collect();
    let is_usable = |(_, other): &(_, Manifest)| {
        other.has_all_jobs()
            && other.rules.problem_id() == plan.manifest.rules.problem_id()
            && other.tests.iter().any(|test| candidates.contains(&test.hash))
    };
    let opened =
        plan.context.store.manifests()?.filter(is_usable).find_map(|(folder, manifest)| {
            Run::with_manifest(&folder, manifest).ok().filter(|run| run.records().len() > 0)
        });
    let run = opened.context(
        "--worst needs an earlier run of all the tests; first run once without selecting tests",
    )?;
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
