//! Why two manifests do not describe the same experiment. `--resume` and `merge` put these texts in
//! their errors, and `diff` prints them.

use std::collections::{HashMap, HashSet};

use os::Limits;

use super::kind::{Race, RunKind, Tuning};
use super::manifest::Manifest;
use crate::judge::Rules;
use crate::program::fingerprint::differs;
use crate::solvers::Solver;
use crate::suite::Test;

/// The first difference that could change a result. Dates, notes, paths and shards do not count.
pub fn between(old: &Manifest, new: &Manifest) -> Option<String> {
    in_conditions(old, new)
        .or_else(|| run_kind(old, new))
        .or_else(|| repeats(old, new))
        .or_else(|| solvers(&old.solvers, &new.solvers))
        .or_else(|| tests(&old.tests, &new.tests))
}

/// The first difference that affects every job: the problem, its judge, its file names or the limits.
pub fn in_conditions(old: &Manifest, new: &Manifest) -> Option<String> {
    problem(&old.rules, &new.rules)
        .or_else(|| limits(&old.limits, &new.limits).next())
        .or_else(|| stop_signal(&old.rules, &new.rules))
}

/// A text for a change of the problem, of each limit, of the number of repeats, and of a test.
pub fn apart_from_solvers(old: &Manifest, new: &Manifest) -> Vec<String> {
    let rules = problem(&old.rules, &new.rules).or_else(|| stop_signal(&old.rules, &new.rules));
    rules
        .into_iter()
        .chain(limits(&old.limits, &new.limits))
        .chain(repeats(old, new))
        .chain(changed_test(&old.tests, &new.tests))
        .collect()
}

fn problem(old: &Rules, new: &Rules) -> Option<String> {
    old.change_to(new).or_else(|| files(old, new))
}

fn stop_signal(old: &Rules, new: &Rules) -> Option<String> {
    (old.stop_signal != new.stop_signal).then(|| "`stop-signal` or `grace` changed".to_owned())
}

fn repeats(old: &Manifest, new: &Manifest) -> Option<String> {
    changed("the number of repeats", old.repeats, new.repeats)
}

fn changed<Value: PartialEq + std::fmt::Display>(
    what: &str,
    old: Value,
    new: Value,
) -> Option<String> {
    (old != new).then(|| format!("{what} changed from {old} to {new}"))
}

/// A tuning's ranges may change, because its earlier results stay valid under any ranges.
fn run_kind(old: &Manifest, new: &Manifest) -> Option<String> {
    let [old, new] = [old, new].map(|manifest| match &manifest.kind {
        RunKind::Tuning(Tuning { solver, seed, .. }) => {
            format!("a tuning of {} with seed {seed}", solver.parameters.join(", "))
        }
        RunKind::Race(Race { baseline, seed, .. }) => {
            format!("--until-decided against {baseline} with seed {seed}")
        }
        RunKind::Grid => "a plain run".to_owned(),
    });
    changed("the kind of run", old, new)
}

fn files(old: &Rules, new: &Rules) -> Option<String> {
    let [old, new] = [old, new].map(|rules| {
        (
            rules.input_file.as_deref().unwrap_or("stdin"),
            rules.output_file.as_deref().unwrap_or("stdout"),
        )
    });
    changed("the solver's input", old.0, new.0)
        .or_else(|| changed("the solver's output", old.1, new.1))
}

fn limits(old: &Limits, new: &Limits) -> impl Iterator<Item = String> {
    let formatted = |limits: &Limits| {
        [
            limits.cpu_seconds().map_or("none".to_owned(), |seconds| format!("{seconds} s")),
            format!("{} s", limits.wall_seconds()),
            format!("{} MB", limits.memory_mb),
            format!("{} MB", limits.output_mb),
        ]
    };
    let names =
        ["the CPU time limit", "the wall-clock limit", "the memory limit", "the output limit"];
    names
        .into_iter()
        .zip(formatted(old))
        .zip(formatted(new))
        .filter_map(|((name, old), new)| changed(name, old, new))
}

fn solvers(old: &[Solver], new: &[Solver]) -> Option<String> {
    let [old_names, new_names] =
        [old, new].map(|solvers| solvers.iter().map(|one| one.name.as_str()).collect());
    names("strategies and programs", old_names, new_names)
        .or_else(|| old.iter().zip(new).find_map(|(old, new)| solver(old, new)))
}

fn solver(old: &Solver, new: &Solver) -> Option<String> {
    let name = &old.name;
    let file = old
        .files
        .iter()
        .find(|&(path, hash)| new.files.get(path).is_some_and(|other| other != hash));
    changed(&format!("the program `{name}`"), describe(old), describe(new)).or_else(|| {
        file.map(|(path, _)| format!("the program `{name}` changed: {}", differs(path)))
    })
}

fn describe(solver: &Solver) -> String {
    let built_in = || format!("the built-in strategy with {:?}", solver.parameters);
    solver.program().map_or_else(built_in, ToString::to_string)
}

fn tests(old: &[Test], new: &[Test]) -> Option<String> {
    let [old_names, new_names] =
        [old, new].map(|tests| tests.iter().map(|test| test.name.as_str()).collect());
    names("tests", old_names, new_names).or_else(|| changed_test(old, new))
}

/// The first test that has the same name in both lists, but other contents.
fn changed_test(old: &[Test], new: &[Test]) -> Option<String> {
    let new: HashMap<_, _> = new.iter().map(|test| (&test.name, test)).collect();
    let (old, new) = old
        .iter()
        .find_map(|old| Some(old).zip(new.get(&old.name).filter(|new| new.hash != old.hash)))?;
    Some(if old.answer != new.answer {
        format!("the answer of the test {} changed", old.name)
    } else if old.path.as_os_str().is_empty() {
        format!("the test {} changed, so its generator has changed or is random", old.name)
    } else {
        format!("the test {} changed", old.name)
    })
}

fn names(what: &str, old: Vec<&str>, new: Vec<&str>) -> Option<String> {
    let only_in = |these: &[&str], those: &[&str]| {
        let those: HashSet<&str> = those.iter().copied().collect();
        these.iter().find(|name| !those.contains(*name)).map(ToString::to_string)
    };
    let how = match (only_in(&old, &new), only_in(&new, &old)) {
        (Some(gone), Some(added)) => format!("`{gone}` was removed and `{added}` was added"),
        (Some(gone), None) => format!("`{gone}` was removed"),
        (None, Some(added)) => format!("`{added}` was added"),
        (None, None) if old != new => "they are in a different order".to_owned(),
        (None, None) => return None,
    };
    Some(format!("the {what} changed: {how}"))
}
