//! Why two manifests do not describe one experiment. `--resume` and `merge` refuse with these
//! words.

use std::collections::HashSet;

use super::store::{Entrant, Launch, Limits, Manifest, Test};

/// The first difference that could change a result. Dates, notes, paths and shards do not count.
pub(crate) fn between(old: &Manifest, new: &Manifest) -> Option<String> {
    limits(&old.limits, &new.limits)
        .or_else(|| changed("the number of repeats", old.repeats, new.repeats))
        .or_else(|| entrants(&old.strategies, &new.strategies))
        .or_else(|| tests(&old.tests, &new.tests))
}

fn changed<Value: PartialEq + std::fmt::Display>(
    what: &str,
    old: Value,
    new: Value,
) -> Option<String> {
    (old != new).then(|| format!("{what} changed from {old} to {new}"))
}

fn limits(old: &Limits, new: &Limits) -> Option<String> {
    let spelt = |limits: &Limits| {
        [
            format!("{} s", limits.cpu_seconds()),
            format!("{} s", limits.wall_seconds()),
            format!("{} MB", limits.memory_mb),
            format!("{} MB", limits.output_mb),
        ]
    };
    let names = ["the time limit", "the wall limit", "the memory limit", "the output limit"];
    names
        .iter()
        .zip(spelt(old))
        .zip(spelt(new))
        .find_map(|((name, old), new)| changed(name, old, new))
}

fn entrants(old: &[Entrant], new: &[Entrant]) -> Option<String> {
    let [old_names, new_names] =
        [old, new].map(|entrants| entrants.iter().map(|one| one.name.as_str()).collect());
    names("strategies and programs", old_names, new_names)
        .or_else(|| old.iter().zip(new).find_map(|(old, new)| entrant(old, new)))
}

fn entrant(old: &Entrant, new: &Entrant) -> Option<String> {
    let name = &old.name;
    let file = old
        .files
        .iter()
        .find(|&(path, hash)| new.files.get(path).is_some_and(|other| other != hash));
    changed(&format!("the program `{name}`"), describe(old), describe(new))
        .or_else(|| file.map(|(path, _)| format!("the program `{name}` changed: {path} differs")))
}

fn describe(entrant: &Entrant) -> String {
    match &entrant.launch {
        Launch::Builtin { .. } => format!("the built-in strategy with {:?}", entrant.parameters),
        Launch::Program(program) => {
            let mut text = format!("{:?}", program.command);
            if program.stdio {
                text += " on stdin and stdout";
            }
            if !program.build.is_empty() {
                text += &format!(" built by {:?}", program.build);
            }
            if !program.folder.as_os_str().is_empty() {
                text += &format!(" in {}", program.folder.display());
            }
            text
        }
    }
}

fn tests(old: &[Test], new: &[Test]) -> Option<String> {
    let [old_names, new_names] =
        [old, new].map(|tests| tests.iter().map(|test| test.name.as_str()).collect());
    names("tests", old_names, new_names).or_else(|| {
        let (test, _) = old.iter().zip(new).find(|(old, new)| old.hash != new.hash)?;
        Some(format!("the test {} changed", test.name))
    })
}

fn names(what: &str, old: Vec<&str>, new: Vec<&str>) -> Option<String> {
    let only_in = |these: &[&str], those: &[&str]| {
        let those: HashSet<&str> = those.iter().copied().collect();
        these.iter().find(|name| !those.contains(*name)).map(ToString::to_string)
    };
    let how = match (only_in(&old, &new), only_in(&new, &old)) {
        (Some(gone), Some(added)) => format!("`{gone}` is gone and `{added}` is new"),
        (Some(gone), None) => format!("`{gone}` is gone"),
        (None, Some(added)) => format!("`{added}` is new"),
        (None, None) if old != new => "they are in another order".to_owned(),
        (None, None) => return None,
    };
    Some(format!("the {what} changed: {how}"))
}
