//! What `diff` prints: how the programs of one run differ from those of another.

use std::collections::BTreeSet;
use std::time::Duration;

use harness::program::fingerprint::{Fingerprint, differs, variable_name};
use harness::solvers::Solver;
use harness::store::{Run, difference};
use similar::TextDiff;
use util::{escape, text};

use super::layout::{Colour, Document};
use super::sections::paired;
use crate::model::figures::ABSENT;
use crate::model::{Analysis, Baseline, Scope, changed_in_build, same_executable};

/// After this time on one file, the diff algorithm stops looking for the shortest diff.
const DIFF_TIMEOUT: Duration = Duration::from_secs(2);

/// The changes from the first of `runs` to the second: commands and parameters, then the sources as a
/// patch, then the points. The points come last so that they stay on the screen.
pub fn changes(runs: &[Run; 2], is_colourful: bool) -> String {
    let (text, is_same) = source_changes(runs, is_colourful);
    [text, points(runs, is_same).text()].join("\n")
}

/// [`changes`] without the points, and whether nothing is known to differ.
pub(crate) fn source_changes(runs: &[Run; 2], is_colourful: bool) -> (String, bool) {
    let [old, new] = runs;
    let pairs = counterparts([old, new].map(|run| &run.manifest().solvers[..]));
    let mut settings = Document::default();
    settings.heading(format!("From run {} to run {}", old.name(), new.name()));
    let mut lines = Vec::from_iter(pairs.iter().flat_map(|&pair| setting_changes(pair)));
    lines.extend(difference::apart_from_solvers(old.manifest(), new.manifest()));
    let has_same_settings = lines.is_empty();
    lines.extend(has_same_settings.then(|| "The commands and parameters are the same.".to_owned()));
    settings.lines(lines);
    settings.warnings(runs.iter().flat_map(changed_in_build).collect());
    let about_program = |&pair: &[Option<&Solver>; 2]| {
        unexplained(runs, pair).or_else(|| same_executable([old, new], [pair[0]?, pair[1]?]))
    };
    let mut warnings = Vec::from_iter(pairs.iter().filter_map(about_program));
    warnings.dedup();
    let is_same = has_same_settings && warnings.is_empty();
    settings.warnings(warnings);

    let families = pairs.iter().map(|pair| pair.map(|solver| solver.map(|it| &it.family)));
    let mut patches = Vec::new();
    // Skip a program that only one run has: all its sources would be printed as a change.
    for families in BTreeSet::from_iter(families).into_iter().filter(|it| !it.contains(&None)) {
        let sources = [0, 1].map(|side| runs[side].manifest().sources.get(families[side]?));
        match sources {
            [Some(old), Some(new)] => patches.extend(file_patches(runs, [old, new])),
            [None, None] => {}
            [old, _] => {
                let side = usize::from(old.is_some());
                let (run, family) = (runs[side].name(), families[side].map_or("", |it| it));
                patches.push(format!("Run {run} has no copy of the sources of {family}.\n"));
            }
        }
    }
    // Programs may share a file.
    let mut seen = BTreeSet::new();
    patches.retain(|patch| seen.insert(patch.clone()));
    let has_sources = runs.iter().any(|run| !run.manifest().sources.is_empty());
    let none = if has_sources {
        "No source differs.\n"
    } else {
        "Neither run has a copy of any source.\n"
    };
    let patch = if patches.is_empty() { none.to_owned() } else { patches.concat() };
    let patch: String = patch.split_inclusive('\n').map(|line| shown(line, is_colourful)).collect();
    let is_same = is_same && has_sources && patches.is_empty();
    ([settings.text(), patch].join("\n"), is_same)
}

/// `is_same` says that nothing is known to differ between the runs.
fn points(runs: &[Run; 2], is_same: bool) -> Document {
    let mut document = Document::default();
    let scope = Scope { baseline: Some(Baseline::FIRST_RUN), ..Scope::default() };
    match Analysis::new(runs, &scope, &[]) {
        Ok(analysis) => {
            document.lines(analysis.notes());
            paired::verdicts(&mut document, &analysis);
            if is_same && analysis.pairs.iter().any(|pair| pair.wins + pair.losses > 0) {
                document.line(
                    "The scores differ although no source does. The program may be random, depend on \
                     the time, or use files that are not listed under `sources` in the config.",
                );
            }
        }
        Err(why) => document.line(format!("The points cannot be compared: {why}.")),
    }
    document
}

/// Pairs the old and the new solvers by name, then by family. If each run has one solver, they are
/// paired.
fn counterparts([old, new]: [&[Solver]; 2]) -> Vec<[Option<&Solver>; 2]> {
    let (mut old, mut new, mut pairs) = (Vec::from_iter(old), Vec::from_iter(new), Vec::new());
    for key_of in [|it: &Solver| it.name.clone(), |it: &Solver| it.family.clone()] {
        new.retain(|&now| {
            let index = old.iter().position(|then| key_of(then) == key_of(now));
            pairs.extend(index.map(|index| [Some(old.remove(index)), Some(now)]));
            index.is_none()
        });
    }
    if let ([then], [now], true) = (&old[..], &new[..], pairs.is_empty()) {
        pairs.push([Some(then), Some(now)]);
    } else {
        pairs.extend(old.into_iter().map(|then| [Some(then), None]));
        pairs.extend(new.into_iter().map(|now| [None, Some(now)]));
    }
    pairs
}

fn setting_changes(pair: [Option<&Solver>; 2]) -> Vec<String> {
    let [Some(old), Some(new)] = pair else {
        let change = if pair[0].is_some() { "was removed" } else { "was added" };
        return pair.iter().flatten().map(|solver| format!("{} {change}", solver.name)).collect();
    };
    let mut facts = vec![("name".to_owned(), [old, new].map(|it| Some(it.family.clone())))];
    for name in BTreeSet::from_iter(old.parameters.keys().chain(new.parameters.keys())) {
        facts.push((name.clone(), [old, new].map(|it| it.parameters.get(name).cloned())));
    }
    let quoted = |words: &[String]| shlex::try_join(words.iter().map(String::as_str)).ok();
    let programs = [old, new].map(Solver::original_program);
    facts.push(("command".to_owned(), programs.map(|it| quoted(&it?.command))));
    facts.push((
        "build".to_owned(),
        programs.map(|it| quoted(&it?.build).filter(|it| !it.is_empty())),
    ));
    facts.push(("stdio".to_owned(), programs.map(|it| Some(it?.stdio.to_string()))));
    let line = |(what, values): (String, [Option<String>; 2])| {
        let [then, now] = values.map(|value| value.unwrap_or(ABSENT.to_owned()));
        (then != now).then(|| format!("{}: {what}: {then} -> {now}", new.family))
    };
    let mut lines = Vec::from_iter(facts.into_iter().filter_map(line));
    let [then, now] = [old, new].map(|solver| solver.original().1);
    let keys = BTreeSet::from_iter(then.keys().chain(now.keys()));
    for key in keys.into_iter().filter(|&key| then.get(key) != now.get(key)) {
        lines.extend(variable_name(key).map(|_| format!("{}: {}", new.family, differs(key))));
    }
    if programs == [None, None] && then != now {
        lines.push(format!(
            "{}: the two runs used different builds of party-bench; a run keeps only the strategy's own \
             file, so changes in shared code are not shown",
            new.family
        ));
    }
    lines
}

/// A warning if a program differs although its sources and its build command do not.
fn unexplained(runs: &[Run; 2], pair: [Option<&Solver>; 2]) -> Option<String> {
    let (old, new) = (pair[0]?, pair[1]?);
    let sources =
        [(&runs[0], old), (&runs[1], new)].map(|(run, it)| run.manifest().sources.get(&it.family));
    let is_same =
        sources[0] == sources[1] && old.original_program()?.build == new.original_program()?.build;
    let is_changed = |(key, hash): &(&String, _)| {
        variable_name(key).is_none() && new.original().1.get(*key).is_some_and(|now| now != *hash)
    };
    let (file, _) = old.original().1.iter().find(is_changed).filter(|_| is_same)?;
    Some(format!(
        "{file} differs, but none of the sources that the runs keep does. If you changed the code of \
         {}, list its files under `sources` in the config.",
        new.family
    ))
}

/// A unified diff for each file that differs.
fn file_patches(runs: &[Run; 2], sources: [&Fingerprint; 2]) -> Vec<String> {
    let patch = |key: &String| {
        let hashes = sources.map(|files| files.get(key));
        let read =
            |side: usize| hashes[side].map_or(Some(Vec::new()), |it| runs[side].read_source(it));
        let [Some(old), Some(new)] = [read(0), read(1)] else {
            return format!(
                "{key} differs, but no diff can be shown, because a run has no copy of it\n"
            );
        };
        let [old, new] = [&old, &new].map(|bytes| text::decode(bytes));
        if old.contains('\0') || new.contains('\0') || old == new {
            return format!("{key} differs, but it is binary or only its encoding changed\n");
        }
        let name = |side: usize| match hashes[side] {
            Some(_) => format!("{}/{key}", runs[side].name()),
            None => "/dev/null".to_owned(),
        };
        let diff = TextDiff::configure().timeout(DIFF_TIMEOUT).diff_lines(&*old, &*new);
        diff.unified_diff().header(&name(0), &name(1)).to_string()
    };
    let keys = BTreeSet::from_iter(sources.iter().flat_map(|files| files.keys()));
    keys.into_iter().filter(|&key| sources[0].get(key) != sources[1].get(key)).map(patch).collect()
}

/// Escapes and colours a line. Tabs and line endings are kept, so that the patch still applies.
fn shown(line: &str, is_colourful: bool) -> String {
    let (text, end) = line.split_at(line.trim_end_matches(['\r', '\n']).len());
    let text = Vec::from_iter(text.split('\t').map(escape::line)).join("\t");
    let colour = match text.as_bytes() {
        [b'+', b'+', b'+', b' ', ..] | [b'-', b'-', b'-', b' ', ..] => Some(Colour::Bold),
        [b'+', ..] => Some(Colour::Good),
        [b'-', ..] => Some(Colour::Bad),
        [b'@', ..] => Some(Colour::Faint),
        _ => None,
    };
    colour.filter(|_| is_colourful).map_or_else(|| text.clone(), |it| it.paint(&text)) + end
}
