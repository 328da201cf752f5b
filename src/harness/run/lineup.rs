//! Who takes part in a run.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};

use super::request::Request;
use crate::harness::judge::Problem;
use crate::harness::solvers::{self, Solver, SolverChoices, Template};
use crate::harness::store::{Store, StoreError, Tuning};

/// For a tuning it is the solver with its parameters open. A baseline that is no run takes part too.
pub(super) fn lineup(
    store: &Store,
    request: &Request,
    programs: BTreeMap<String, Template>,
    problem: &dyn Problem,
) -> Result<(Vec<Solver>, Option<Tuning>)> {
    if let Some((tuning, seed)) = request.tuning.as_ref().zip(request.seed) {
        let solver = solvers::choose_open(&request.solvers, &tuning.parameters, programs, problem)?;
        return Ok((vec![solver.base.clone()], Some(Tuning { solver, seed, is_searching: true })));
    }
    let mut solvers = solvers::choose(&request.solvers, programs.clone(), problem)?;
    ensure!(
        !solvers.is_empty(),
        "there is no program to run; add a [programs.NAME] table to the config, or use --program"
    );
    let Some(baseline) = &request.baseline else { return Ok((solvers, None)) };
    let mut run_names =
        [&**baseline].into_iter().chain(baseline.match_indices('/').map(|(at, _)| &baseline[..at]));
    if solvers.iter().any(|solver| solver.name == *baseline) {
        ensure!(
            solvers.len() > 1,
            "there is nothing to compare with the baseline; name another strategy too"
        );
    } else if run_names.all(|name| matches!(store.open(name), Err(StoreError::Unknown { .. }))) {
        let choice =
            SolverChoices { strategies: vec![baseline.clone()], ..SolverChoices::default() };
        let chosen = solvers::choose(&choice, programs, problem);
        solvers.extend(chosen.with_context(|| format!("the baseline `{baseline}` is no run"))?);
    }
    Ok((solvers, None))
}
