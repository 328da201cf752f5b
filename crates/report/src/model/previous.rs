//! Finding each solver's previous run, and how its results have changed since then.

use std::collections::{HashMap, HashSet};

use harness::judge::{PointsRule, Score};
use harness::solvers::Solver;
use harness::store::{Bests, Manifest, Run, RunKind, Store};
use util::hash::ContentHash;

use super::grid::{Comparison, Row};
use super::notes;
use super::paired::{self, PairedComparison};

/// How many of the latest runs are searched. A new strategy has no previous run, and must not make the
/// summary read every stored run.
const MAX_RUNS: usize = 100;

/// One solver against its previous run, on the tests that both have finished.
pub(crate) struct Change {
    /// An index into the run's solvers.
    pub solver: usize,
    pub previous_run: String,
    /// The solver's name in that run. It differs if the parameter values in the name differ.
    pub previous_name: String,
    pub pair: PairedComparison,
    pub tests: usize,
    /// The previous mean score, and the new one.
    pub mean_scores: [Option<Score>; 2],
    /// The previous score on each test that had a valid one.
    pub scores: HashMap<ContentHash, Score>,
    /// Why the change may not be due to the solver.
    pub warnings: Vec<String>,
}

/// What the runs before a run have to do with it.
#[derive(Default)]
pub(super) struct Earlier {
    /// In the order of the solvers.
    pub(super) changes: Vec<Change>,
    /// For each solver whose previous run has fewer of the tests than an older run: the change since the
    /// latest run that has the most.
    pub(super) wider_changes: Vec<Change>,
    /// Tests that an earlier run with the same judge had too.
    pub(super) tests: HashSet<ContentHash>,
    /// The latest run that cannot be compared only because of its judge, and what changed.
    pub(super) other_judge: Option<(String, String)>,
}

/// A solver of an earlier run.
#[derive(Clone, Copy)]
struct Counterpart {
    /// An index into the runs that were opened.
    run: usize,
    solver: usize,
    has_same_name: bool,
    /// How many tests it and the new run have both finished.
    tests: usize,
}

/// The earlier solvers that one solver is compared with.
#[derive(Clone, Copy, Default)]
struct Counterparts {
    previous: Option<Counterpart>,
    widest: Option<Counterpart>,
}

impl Counterparts {
    /// Takes `found`, which is older than the known solvers, where it is better. Returns whether it is.
    fn offer(&mut self, found: Counterpart) -> bool {
        let is_previous =
            self.previous.is_none_or(|known| found.has_same_name && !known.has_same_name);
        let rank = |it: Counterpart| (it.tests, it.has_same_name);
        let is_widest = self.widest.is_none_or(|known| rank(found) > rank(known));
        self.previous = is_previous.then_some(found).or(self.previous);
        self.widest = is_widest.then_some(found).or(self.widest);
        is_previous || is_widest
    }

    fn wider(&self) -> Option<Counterpart> {
        self.widest.filter(|widest| self.previous.is_some_and(|it| it.tests < widest.tests))
    }
}

impl Earlier {
    /// A run that cannot be read is skipped.
    pub(super) fn of(run: &Run, store: &Store, bests: &Bests) -> Self {
        let (ours, mut earlier, mut opened) = (run.manifest(), Self::default(), Vec::new());
        let tests = test_hashes(ours);
        let finished = finished_tests(run);
        let mut counterparts = vec![Counterparts::default(); ours.solvers.len()];
        let manifests = store.manifests().into_iter().flatten();
        for (folder, theirs) in manifests.filter(|(_, it)| it.date < ours.date).take(MAX_RUNS) {
            let common = HashSet::from_iter(test_hashes(&theirs).intersection(&tests).copied());
            if common.is_empty() || theirs.rules.problem_id() != ours.rules.problem_id() {
                continue;
            } else if let Some(change) = theirs.rules.change_to(&ours.rules) {
                earlier.other_judge.get_or_insert((harness::store::run_name(&folder), change));
                continue;
            }
            // Opening a run is slow, so first assume that it has finished all its tests.
            let may_be_better = |(index, solver): (usize, &Solver)| {
                let (solver, has_same_name) = counterpart(solver, ours, &theirs)?;
                let tests = finished[index].intersection(&common).count();
                let found = Counterpart { run: opened.len(), solver, has_same_name, tests };
                (tests > 0 && { counterparts[index] }.offer(found)).then_some((index, found))
            };
            let found = Vec::from_iter(ours.solvers.iter().enumerate().filter_map(may_be_better));
            earlier.tests.extend(common);
            if let Some(Ok(other)) =
                (!found.is_empty()).then(|| Run::with_manifest(&folder, theirs))
            {
                let (finished_there, mut is_used) = (finished_tests(&other), false);
                for (index, found) in found {
                    let tests = finished[index].intersection(&finished_there[found.solver]).count();
                    is_used |=
                        tests > 0 && counterparts[index].offer(Counterpart { tests, ..found });
                }
                opened.extend(is_used.then_some(other));
            }
            let is_settled = |(known, finished): (&Counterparts, &HashSet<ContentHash>)| {
                known.previous.is_some_and(|it| it.has_same_name)
                    && known.widest.is_some_and(|it| it.tests == finished.len())
            };
            if counterparts.iter().zip(&finished).all(is_settled)
                && earlier.tests.len() == tests.len()
            {
                break;
            }
        }
        for (index, other) in opened.into_iter().enumerate() {
            let sides = |choose: fn(&Counterparts) -> Option<Counterpart>| {
                let side = |(ours, theirs): (usize, &Counterparts)| {
                    Some([
                        ours,
                        counterparts.len() + choose(theirs).filter(|it| it.run == index)?.solver,
                    ])
                };
                Vec::from_iter(counterparts.iter().enumerate().filter_map(side))
            };
            let (label, runs) = (format!("run {}", other.name()), [run.clone(), other]);
            earlier.changes.extend(changes(
                &runs,
                &sides(|it| it.previous),
                bests,
                "its previous run",
            ));
            earlier.wider_changes.extend(changes(
                &runs,
                &sides(Counterparts::wider),
                bests,
                &label,
            ));
        }
        earlier.changes.sort_by_key(|change| change.solver);
        earlier.wider_changes.sort_by_key(|change| change.solver);
        earlier
    }
}

/// For each solver of `run`, the tests on which it has a result.
fn finished_tests(run: &Run) -> Vec<HashSet<ContentHash>> {
    let mut tests = vec![HashSet::new(); run.manifest().solvers.len()];
    for (job, _) in run.records().filter(|(_, record)| record.is_final()) {
        tests[job.solver].insert(run.manifest().tests[job.test].hash);
    }
    tests
}

fn test_hashes(manifest: &Manifest) -> HashSet<ContentHash> {
    manifest.compared_tests().into_iter().map(|test| manifest.tests[test].hash).collect()
}

/// The solver of the same name in `theirs`. Otherwise, if each run has only one solver of the family, that
/// solver. A shard or a tuning is nobody's previous run. Returns the solver's index, and whether it has the
/// same name.
fn counterpart(solver: &Solver, ours: &Manifest, theirs: &Manifest) -> Option<(usize, bool)> {
    if theirs.shard.is_some() || matches!(theirs.kind, RunKind::Tuning(_)) {
        return None;
    }
    let only_of_family = |manifest: &Manifest| {
        let mut family = (0..).zip(&manifest.solvers).filter(|(_, it)| it.family == solver.family);
        family.next().filter(|_| family.next().is_none()).map(|(index, _)| index)
    };
    let named = theirs.solvers.iter().position(|it| it.name == solver.name);
    let index = named.or_else(|| only_of_family(ours).and(only_of_family(theirs)))?;
    Some((index, named.is_some()))
}

/// `runs` are the run and a previous run, and `sides` are indices into all their solvers. The
/// sentences call the previous run `label`.
fn changes(runs: &[Run; 2], sides: &[[usize; 2]], bests: &Bests, label: &str) -> Vec<Change> {
    if sides.is_empty() {
        return Vec::new();
    }
    let mut comparison = Comparison::without_points(runs, None);
    // The change is then the change of the points in the summary. But against a best score that gives no
    // useful ratios, different scores could get equal points.
    let uses_bests = matches!(comparison.scoring.rule, PointsRule::Ratio | PointsRule::Squared)
        && comparison.award_against(bests).is_ok()
        && comparison.rows.iter().all(|row| row.ratio_fault.is_none());
    if !uses_bests {
        comparison.rows.iter_mut().for_each(|row| row.award(&comparison.scoring, None));
    }
    for compared in &mut comparison.solvers {
        compared.label = match compared.run {
            0 => compared.solver.name.clone(),
            _ => label.to_owned(),
        };
    }
    let previous_run = runs[1].name();
    let mut warnings = notes::different_conditions(&comparison);
    warnings.extend(notes::disturbances(&runs[1]).iter().map(|it| format!("{previous_run}: {it}")));

    let change = |(&[ours, theirs], pair): (&[usize; 2], PairedComparison)| {
        let is_common =
            |row: &&Row| [ours, theirs].iter().all(|&it| row.results[it].has_finished());
        let common = || comparison.rows.iter().filter(is_common);
        let score = |row: &Row| Some((row.test.hash, row.results[theirs].valid_score()?));
        let solvers = [theirs, ours].map(|side| comparison.solvers[side].solver);
        let same_executable = notes::same_executable([&runs[1], &runs[0]], solvers);
        Change {
            solver: ours,
            previous_run: previous_run.clone(),
            previous_name: comparison.solvers[theirs].solver.name.clone(),
            pair,
            tests: common().count(),
            mean_scores: [theirs, ours].map(|side| comparison.mean_score(common(), side)),
            scores: comparison.rows.iter().filter_map(score).collect(),
            warnings: warnings.iter().cloned().chain(same_executable).collect(),
        }
    };
    let pairs = paired::between(&comparison, sides, false);
    sides.iter().zip(pairs).map(change).filter(|change| change.tests > 0).collect()
}
