//! A problem package in the format of Kattis, which ICPC and DOMjudge use too.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use os::syntax::with_slashes;
use util::plural::counted;

use super::draft::{ConfigDraft, ProgramDraft, TableDraft, as_program, in_sequence};
use super::files::{self, children, has_extension, is_among, lower_case_name, read_text};
use super::languages::{self, C_EXTENSIONS, is_source};
use super::settings::{self, yaml_value};
use super::solver::{self, has_solver_name};

const SETTINGS_FILE: &str = "problem.yaml";
/// The package may be the current folder, or one of its subfolders.
const MAX_DEPTH: usize = 2;
/// The settings of a group of tests, in the current and in the first version of the format.
const GROUP_FILES: [&str; 2] = ["test_group.yaml", "testdata.yaml"];
const TEST_FOLDERS: [&str; 2] = ["data/sample", "data/secret"];
/// The folders of a package that hold code. None of it is the user's own solver.
const PACKAGE_FOLDERS: &str = "submissions data generators attachments include graders solution \
    statement problem_statement input_validators input_format_validators answer_validators \
    output_validator output_validators static_validator input_visualizer output_visualizer";

/// The folder of the package: the current folder, or else its only subfolder that is a package.
pub(super) fn find_package() -> Option<PathBuf> {
    let settings = files::entries(MAX_DEPTH).filter(|path| path.ends_with(SETTINGS_FILE));
    let mut packages = Vec::from_iter(settings.filter_map(|path| Some(path.parent()?.to_owned())));
    // Other judges have a file with the same name.
    packages.retain(|package| {
        TEST_FOLDERS.iter().chain(&["submissions"]).any(|folder| package.join(folder).is_dir())
            || read_text(&package.join(SETTINGS_FILE)).contains("problem_format_version")
    });
    let is_only = packages.len() == 1;
    packages.into_iter().find(|package| is_only || package == Path::new(""))
}

/// `paths` are all the files in the current folder.
pub(super) fn draft(package: &Path, paths: &[PathBuf]) -> Result<ConfigDraft> {
    let text = read_text(&package.join(SETTINGS_FILE));
    // The first version of the format has `validation`, and later versions have only `type`.
    let kind = format!("{} {}", yaml_value(&text, "type"), yaml_value(&text, "validation"));
    ensure!(
        !is_among("multi-pass", &kind),
        "{SETTINGS_FILE} describes a multi-pass problem, which party-bench does not support: it \
         runs a solver only once for each test"
    );
    let mut draft = ConfigDraft::new("a Kattis problem package", None);
    let is_test = |path: &&PathBuf| {
        has_extension(path, "in")
            && TEST_FOLDERS.iter().any(|it| path.starts_with(package.join(it)))
    };
    let tests = Vec::from_iter(paths.iter().filter(is_test));
    if tests.is_empty() {
        draft.top.note("the package has no tests; put them in data/secret, as 1.in and 1.ans");
    }
    draft.top.set("dir", with_slashes(&package.join("data")));
    // Packages of the first version may keep the time limit in a file of its own.
    let time_limit = read_text(&package.join(".timelimit"));
    let ini = read_text(&package.join("domjudge-problem.ini")).replace('=', ":");
    settings::set_limits(&format!("{text}\n{ini}\ntime_limit: {time_limit}"), &mut draft);

    draft.problem.set("files", "{sample,secret}/**/*.in").set("protocol", "kattis");
    set_validator(package, &kind, &mut draft.problem)?;
    set_validator_flags(package, &text, &tests, &mut draft.problem);
    if is_among("scoring", &kind) {
        draft.problem.note(
            "each test counts separately, with the validator's score, or 1 if it gives none; the \
             package's scores for groups of tests are not used",
        );
    }
    if package.join("include").is_dir() {
        draft.problem.note(
            "the package adds the files in its folder `include` to each submission, but party-bench \
             does not; copy the files that a solver needs to its folder",
        );
    }
    draft.problem.set("goal", if yaml_value(&text, "objective") == "min" { "min" } else { "max" });
    draft.offer_attributes();
    set_solvers(package, paths, &mut draft);
    Ok(draft)
}

fn set_validator(package: &Path, kind: &str, problem: &mut TableDraft) -> Result<()> {
    let is_interactive = is_among("interactive", kind);
    let is_needed = is_interactive || is_among("custom", kind);
    let current = Some(package.join("output_validator")).filter(|folder| folder.is_dir());
    let Some(folder) = current.or(is_needed.then(|| package.join("output_validators"))) else {
        return Ok(());
    };
    // The folder is the validator itself, or holds a subfolder for each validator.
    let mut validators = program(&folder, "validator").into_iter().collect::<Vec<_>>();
    if validators.is_empty() {
        validators.extend(children(&folder).iter().filter_map(|path| program(path, "validator")));
    }
    let validator = validators.first().with_context(|| {
        format!(
            "found no validator in {} that `init` can build; add one in C++ or Python, or a script \
             named `run` that starts yours",
            with_slashes(&folder)
        )
    })?;
    if validators.len() > 1 {
        problem.note("the package has several output validators, but only the first one is used");
    }
    problem.note_missing_tool(validator).command("build", &validator.build);
    problem.command(if is_interactive { "interactor" } else { "score" }, &validator.command);
    Ok(())
}

/// The flags are in the package's settings, in those of its groups of tests, or in both.
fn set_validator_flags(package: &Path, text: &str, tests: &[&PathBuf], problem: &mut TableDraft) {
    // Many tests share the file of their group.
    let mut by_file = BTreeMap::new();
    let mut flags_in = |file: PathBuf| {
        let read = |file: &PathBuf| yaml_value(&read_text(file), "output_validator_(?:args|flags)");
        let flags = file.is_file().then(|| by_file.entry(file).or_insert_with_key(read).clone());
        flags.filter(|it| !it.is_empty())
    };
    let mut flags_of = |test: &PathBuf| {
        let groups = test.ancestors().skip(1).take_while(|folder| *folder != package);
        let files = groups.flat_map(|group| GROUP_FILES.map(|name| group.join(name)));
        [test.with_extension("yaml")]
            .into_iter()
            .chain(files)
            .find_map(&mut flags_in)
            .unwrap_or_default()
    };
    let secret =
        tests.iter().copied().filter(|test| test.starts_with(package.join(TEST_FOLDERS[1])));
    let of_all = BTreeSet::from_iter(tests.iter().copied().map(&mut flags_of));
    let mut candidates = BTreeSet::from_iter(secret.map(flags_of));
    if candidates.is_empty() {
        candidates.clone_from(&of_all);
    }
    // The flags of one group could accept a wrong output in another.
    let of_group = candidates.first().filter(|_| candidates.len() == 1).map_or("", |flags| flags);
    if of_all.len() > 1 {
        let used = if candidates.len() == 1 { "those of the secret tests" } else { "none of them" };
        problem.note(format!(
            "the groups of tests have different validator flags, so using {used}; to test one \
             group, set `files` and `validator-flags` for it"
        ));
    }
    let flags = format!("{} {of_group}", yaml_value(text, "validator_flags"));
    if !flags.trim().is_empty() {
        problem.set("validator-flags", flags.trim());
    }
}

/// Uses the user's own solver, or else the accepted submissions that can run on this machine.
fn set_solvers(package: &Path, paths: &[PathBuf], draft: &mut ConfigDraft) {
    let is_own = |path: &&PathBuf| {
        !PACKAGE_FOLDERS.split(' ').any(|folder| path.starts_with(package.join(folder)))
    };
    let own = Vec::from_iter(paths.iter().filter(is_own).cloned());
    let solver = solver::choose(&own, &mut draft.solver);
    let folder = package.join("submissions/accepted");
    let submissions = if solver.is_some() { Vec::new() } else { children(&folder) };
    for path in &submissions {
        let name = lower_case_name(path).replace(|it: char| !it.is_ascii_alphanumeric(), "_");
        let is_python_2 = read_text(path).lines().next().is_some_and(|it| it.contains("python2"));
        let program = program(path, &name).filter(|it| it.missing_tool().is_none());
        let is_new = draft.programs.iter().all(|(other, _)| *other != name);
        if let Some(ProgramDraft { build, command }) = program.filter(|_| is_new && !is_python_2) {
            let mut table = TableDraft::default();
            table.command("build", &build).command("command", &command);
            draft.programs.push((name, table));
        }
    }
    if draft.programs.is_empty() {
        return solver::set_commands(solver.as_ref().map(|it| &it.program), &mut draft.solver);
    }
    let skipped = match submissions.len() - draft.programs.len() {
        0 => String::new(),
        count => format!("; skipped {count} whose language is unknown or not installed"),
    };
    draft.problem.note(format!(
        "found no solver of your own, so using {} from {}{skipped}",
        counted(draft.programs.len(), "program"),
        with_slashes(&folder)
    ));
}

/// The commands for a program of the package, which is a file or a folder. If it is compiled, its
/// executable is `NAME.bin`.
fn program(path: &Path, name: &str) -> Option<ProgramDraft> {
    let (build_script, run_script) = (path.join("build"), path.join("run"));
    if build_script.is_file() || run_script.is_file() {
        let steps = vec![vec!["cd".to_owned(), with_slashes(path)], vec!["./build".to_owned()]];
        let build = if build_script.is_file() { in_sequence(steps) } else { Vec::new() };
        return Some(ProgramDraft { build, command: vec![as_program(&run_script)] });
    }
    let mut sources = if path.is_dir() { children(path) } else { vec![path.to_owned()] };
    sources.retain(|source| is_source(source));
    let main = sources.iter().min_by_key(|source| {
        let is_main = source.ends_with("__main__.py") || has_solver_name(source);
        (!is_main, !languages::has_main(source), has_extension(source, "c"))
    })?;
    let ProgramDraft { mut build, command } = languages::program(main)?;
    if has_extension(main, C_EXTENSIONS) {
        let others = sources.iter().filter(|it| *it != main && has_extension(it, C_EXTENSIONS));
        build.extend(others.map(|source| with_slashes(source)));
    }
    // Submissions in different languages often differ only in their extension.
    let (usual, own) = (format!("{}.bin", main.file_stem()?.display()), format!("{name}.bin"));
    let renamed = |words: Vec<String>| words.iter().map(|it| it.replace(&usual, &own)).collect();
    Some(ProgramDraft { build: renamed(build), command: renamed(command) })
}
