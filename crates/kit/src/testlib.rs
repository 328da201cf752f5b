//! A problem whose checker or interactor uses `testlib.h`, such as a package from Polygon.

use std::path::{Path, PathBuf};

use os::syntax::with_slashes;

use super::draft::{ConfigDraft, ProgramDraft, TableDraft, in_sequence, words};
use super::files::{self, capture, has_extension, pattern, read_code, read_text};
use super::test_files::TestFiles;
use super::{languages, settings, solver};

const HEADER: &str = "testlib.h";
/// The files in which a problem may state its limits and name its programs.
const SETTINGS_FILES: [&str; 4] = ["problem.xml", "config.yaml", "config.yml", "problem.yaml"];
/// How many folders above the current one are searched for the header.
const MAX_LEVELS_UP: usize = 4;

/// `None` if there is no checker and no interactor among `paths`, which are all the files in the current
/// folder.
pub(super) fn draft(paths: &[PathBuf]) -> Option<ConfigDraft> {
    let paths = &without_testlib_repository(paths);
    let sources = paths.iter().filter(|path| has_extension(path, "cpp cc cxx"));
    let sources = Vec::from_iter(sources.map(|path| (path.as_path(), read_code(path))));
    let callers = |function: &str| {
        let call = pattern(&format!(r"\b{function}\s*\("));
        Vec::from_iter(sources.iter().filter(|(_, code)| call.is_match(code)).map(|it| it.0))
    };
    let (checkers, interactors) = (callers("registerTestlibCmd"), callers("registerInteraction"));
    let subject = match (&checkers[..], &interactors[..]) {
        ([], []) => return None,
        (_, []) => "a testlib checker",
        _ => "a testlib interactor",
    };
    let mut draft = ConfigDraft::new(subject, None);
    let tests = TestFiles::find(paths);
    let folders = [Some(Path::new("")), tests.as_ref().and_then(|tests| tests.paths[0].parent())];
    let files =
        folders.into_iter().flatten().flat_map(|it| SETTINGS_FILES.map(|name| it.join(name)));
    let settings = Vec::from_iter(files.map(|file| read_text(&file))).join("\n");

    let generator = match callers("registerGen")[..] {
        [only] if tests.is_none() => Some(only),
        _ => None,
    };
    if let Some(generator) = generator {
        let name = with_slashes(generator);
        let note =
            format!("found no tests; assuming that {name} needs only a seed as its argument");
        draft.top.note(note).set("seeds", "1-100");
    } else {
        TestFiles::set_keys(tests.as_ref(), &mut draft);
    }
    settings::set_limits(&settings, &mut draft);
    draft.problem.set("protocol", "testlib");
    let checker = choose(checkers, "checker", &settings, &mut draft.problem);
    let interactor = choose(interactors, "interactor", &settings, &mut draft.problem);
    let programs = [("score", checker), ("interactor", interactor), ("generator", generator)];
    let programs = Vec::from_iter(programs.into_iter().filter_map(|(key, it)| Some((key, it?))));
    set_programs(&programs, paths, &mut draft.problem);
    if let Some(tests) = &tests {
        tests.set_answers(paths, &mut draft);
    }
    for key in ["input-file", "output-file"] {
        let name = capture(&format!(r#"<judging[^>]*\s{key}="([^"]+)""#), &settings);
        if let Some(name) = name.filter(|name| interactor.is_none() && !name.starts_with("std")) {
            draft.problem.set(key, name);
        }
    }
    draft.offer_attributes();
    let gives_points = pattern(r"\bquitp\w*\s*\(|\b_points\b|\b_pc\s*\(");
    if programs.iter().any(|(_, source)| gives_points.is_match(&read_code(source))) {
        draft.ask_for_goal();
    }
    solver::fill_table(&without_other_solutions(paths, &settings), &mut draft.solver);
    Some(draft)
}

/// A copy of testlib's repository has many example checkers, which do not belong to this problem.
fn without_testlib_repository(paths: &[PathBuf]) -> Vec<PathBuf> {
    let folders = paths.iter().filter(|path| path.ends_with(HEADER)).filter_map(|it| it.parent());
    let is_copy =
        |it: &&Path| ["checkers", "interactors"].iter().all(|name| it.join(name).is_dir());
    let copies = Vec::from_iter(folders.filter(is_copy));
    let is_kept = |path: &&PathBuf| {
        path.ends_with(HEADER) || !copies.iter().any(|copy| path.starts_with(copy))
    };
    paths.iter().filter(is_kept).cloned().collect()
}

/// Polygon lists wrong and slow solutions beside the main one.
fn without_other_solutions(paths: &[PathBuf], settings: &str) -> Vec<PathBuf> {
    let solution = pattern(r#"<solution\s+tag="([^"]*)"[^>]*>\s*<source\s+path="([^"]*)""#);
    let others = solution.captures_iter(settings).filter(|found| &found[1] != "main");
    let others = Vec::from_iter(others.map(|found| PathBuf::from(&found[2])));
    paths.iter().filter(|path| !others.contains(path)).cloned().collect()
}

/// Prefers a source that the problem's `settings` name, and then the one that is fewest folders deep.
fn choose<'path>(
    mut sources: Vec<&'path Path>,
    role: &str,
    settings: &str,
    problem: &mut TableDraft,
) -> Option<&'path Path> {
    let is_named = |path: &Path| {
        settings.split(['"', '\'', ' ', '\r', '\n']).any(|word| Path::new(word) == path)
    };
    sources.sort_by_key(|path| (!is_named(path), path.iter().count()));
    let (chosen, others) = sources.split_first()?;
    if let Some(other) = others.first().filter(|_| !is_named(chosen)) {
        problem.note(format!(
            "chose {} as the {role}, but {} is one too; if this folder holds several problems, run \
             `party-bench init` in the folder of one problem",
            with_slashes(chosen),
            with_slashes(other)
        ));
    }
    Some(chosen)
}

/// Sets `build`, and the key of each of the `programs`.
fn set_programs(programs: &[(&str, &Path)], paths: &[PathBuf], problem: &mut TableDraft) {
    let lacks_header = |source: &Path| !source.with_file_name(HEADER).is_file();
    let mut include = Vec::new();
    if let Some((_, source)) = programs.iter().find(|(_, source)| lacks_header(source)) {
        match header_folder(paths) {
            Some(folder) => include = vec!["-I".to_owned(), files::folder_name(&folder)],
            None => {
                problem.note(format!(
                    "found no {HEADER}; download it from https://github.com/MikeMirzayanov/testlib, \
                     and save it as {}",
                    with_slashes(&source.with_file_name(HEADER))
                ));
            }
        }
    }
    let (mut builds, mut commands) = (Vec::new(), Vec::new());
    for &(key, source) in programs {
        let Some(ProgramDraft { build, command }) = languages::program(source) else { continue };
        builds.push([build, include.clone()].concat());
        let arguments = words(if key == "generator" { "{test}" } else { "" });
        commands.push((key, [command, arguments].concat()));
    }
    let judge = ProgramDraft { build: in_sequence(builds), command: Vec::new() };
    problem.note_missing_tool(&judge).command("build", &judge.build);
    for (key, command) in commands {
        problem.command(key, &command);
    }
}

/// The nearest folder with the header: among `paths`, or else a parent folder, its folder `include`, or
/// the folder `include` of one of its subfolders.
fn header_folder(paths: &[PathBuf]) -> Option<PathBuf> {
    let inside = paths.iter().filter(|path| path.ends_with(HEADER)).filter_map(|it| it.parent());
    let parents = (1..=MAX_LEVELS_UP).map(|levels| PathBuf::from_iter(vec![".."; levels]));
    let mut outside = parents.flat_map(|parent| {
        let includes = files::children(&parent).into_iter().map(|child| child.join("include"));
        [parent.clone(), parent.join("include"), parent.join("testlib")].into_iter().chain(includes)
    });
    let nearest = inside.min_by_key(|folder| folder.iter().count()).map(Path::to_owned);
    nearest.or_else(|| outside.find(|folder| folder.join(HEADER).is_file()))
}
