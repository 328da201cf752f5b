//! Picking the solver out of a contestant's files.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use harness::program::BaseFolder;
use harness::store::Store;
use util::text;
use walkdir::{DirEntry, WalkDir};

use super::cargo;
use super::draft::{ProgramDraft, TableDraft};
use super::languages::LANGUAGES;

/// Folders of other people's code, or of what was built.
const PASSED_FOLDERS: [&str; 6] = ["target", "build", "obj", "node_modules", "venv", Store::FOLDER];
/// A file or folder with such a word in its name serves the solver, and is not one.
const HELPER_WORDS: &str = "tools gen generator vis visualizer judge scorer checker tester test";
const SOLVER_NAMES: [&str; 7] = ["main", "solver", "solution", "solve", "sol", "answer", "a"];
/// A home folder should not be searched to its end.
const MOST_ENTRIES: usize = 100_000;
const LARGEST_SOURCE_MB: u64 = 8;
const MOST_OTHERS_NAMED: usize = 2;

/// Something that may be the solver.
struct SolverCandidate {
    source: PathBuf,
    program: ProgramDraft,
    /// How strongly its project and its name say that it is the main program.
    prominence: u8,
    /// Its place in [`LANGUAGES`].
    language: usize,
}

/// Fills in the table of the likeliest solver: the nearest, then the most prominent, then one that
/// can be built here, then the one that was changed last.
pub(super) fn declare(table: &mut TableDraft) {
    let mut found = candidates(table);
    found.sort_by_cached_key(|SolverCandidate { source, program, prominence, language }| {
        let changed = source.metadata().and_then(|file| file.modified()).ok();
        // Files that were unpacked together differ by less than a second.
        let changed = changed.and_then(|time| time.duration_since(std::time::UNIX_EPOCH).ok());
        let second = changed.map(|since| since.as_secs());
        let likeliness = (depth(source), Reverse(*prominence), missing_tool(program).is_some());
        (likeliness, Reverse(second), *language, Reverse(source.clone()))
    });
    let Some((chosen, others)) = found.split_first() else {
        let ProgramDraft { build, command } = LANGUAGES[0].program(Path::new("main.cpp"), "");
        table.doubt("found no solver; write main.cpp, or correct `build` and `command`");
        table.command("build", &build).command("command", &command);
        return;
    };
    let rivals = others.iter().filter(|other| depth(&other.source) == depth(&chosen.source));
    let mut rivals = Vec::from_iter(rivals.map(|rival| rival.source.display().to_string()));
    if !rivals.is_empty() {
        let unnamed = rivals.split_off(rivals.len().min(MOST_OTHERS_NAMED)).len();
        rivals.extend((unnamed > 0).then(|| format!("{unnamed} more")));
        let (chosen, rivals) = (chosen.source.display(), rivals.join(", "));
        table.doubt(format!("took {chosen} for the solver; it might also be {rivals}"));
    }
    if let Some(tool) = missing_tool(&chosen.program) {
        table.doubt(format!("there is no `{tool}` on the PATH"));
    }
    table.command("build", &chosen.program.build).command("command", &chosen.program.command);
}

pub(super) fn is_searched(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    entry.depth() == 0 || !(name.starts_with('.') || PASSED_FOLDERS.contains(&&*name))
}

fn candidates(table: &mut TableDraft) -> Vec<SolverCandidate> {
    let entries = WalkDir::new(".").sort_by_file_name().into_iter().filter_entry(is_searched);
    let paths = entries.take(MOST_ENTRIES).flatten().map(DirEntry::into_path);
    let paths = paths.filter_map(|path| Some(path.strip_prefix(".").ok()?.to_owned()));
    let paths = Vec::from_iter(paths.filter(|path| !is_helper(path)));
    let folders = |is_project: fn(&Path) -> bool| {
        Vec::from_iter(paths.iter().filter(|it| is_project(it)).filter_map(|it| it.parent()))
    };
    let packages = folders(|path| path.ends_with(cargo::MANIFEST));
    let projects = folders(|path| path.extension().is_some_and(|ending| ending == "csproj"));
    let is_part_of_project = |path: &Path| match path.extension().and_then(|it| it.to_str()) {
        Some("rs") => packages.iter().any(|folder| path.starts_with(folder)),
        Some("cs") => projects.iter().any(|folder| path.starts_with(folder)),
        _ => false,
    };
    let files = paths.iter().filter(|path| !is_part_of_project(path));
    let mut found = Vec::from_iter(files.filter_map(|path| single_file(path)));
    for folder in &packages {
        match cargo_binaries(folder) {
            Ok(binaries) => found.extend(binaries),
            Err(error) => {
                let manifest = folder.join(cargo::MANIFEST);
                table.doubt(format!("cannot read {}: {error:#}", manifest.display()));
            }
        }
    }
    // A workspace lists the binaries of its members again, but may not build them unasked.
    found.sort_by_key(|one| (one.source.clone(), Reverse(one.program.build.len())));
    found.dedup_by(|one, other| one.source == other.source);
    found
}

fn single_file(path: &Path) -> Option<SolverCandidate> {
    let language = LANGUAGES.iter().position(|language| language.has_file(path))?;
    let bytes = text::read(path, LARGEST_SOURCE_MB).ok()?;
    let (source, has_name) = (text::decode(&bytes), has_solver_name(path));
    let program = LANGUAGES[language].program(path, &source);
    // A script may leave the reading to a module.
    let is_solver =
        LANGUAGES[language].is_solver(&source) || (has_name && program.build.is_empty());
    let prominence = has_name.into();
    is_solver.then(|| SolverCandidate { source: path.to_owned(), program, prominence, language })
}

fn cargo_binaries(folder: &Path) -> anyhow::Result<impl Iterator<Item = SolverCandidate>> {
    let binaries = cargo::binaries(folder)?.into_iter();
    Ok(binaries.filter(|it| it.is_default || !is_helper(&it.source)).map(|binary| {
        SolverCandidate {
            program: cargo::program(folder, &binary.name),
            prominence: 1
                + u8::from(has_solver_name(&binary.source))
                + 2 * u8::from(binary.is_default),
            source: binary.source,
            language: 0,
        }
    }))
}

fn has_solver_name(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default();
    SOLVER_NAMES.iter().any(|name| stem.eq_ignore_ascii_case(name))
}

/// Topcoder's `tester` folder holds sample solvers, beside `NameTester.java` and its library.
fn is_helper(path: &Path) -> bool {
    let text = path.to_string_lossy().to_lowercase();
    let mut parts = text.trim_start_matches("tester/").split(['/', '_', '-', '.']);
    text.ends_with("tester.java")
        || text.contains("com/topcoder/")
        || parts.any(|part| HELPER_WORDS.split(' ').any(|word| word == part))
}

/// How many folders lie above the file, or above its `src`.
fn depth(source: &Path) -> usize {
    source.parent().into_iter().flatten().take_while(|&folder| folder != "src").count()
}

/// The compiler or interpreter, if it is not installed.
fn missing_tool(program: &ProgramDraft) -> Option<&String> {
    let base = BaseFolder::new(Path::new("")).ok()?;
    program.build.first().or(program.command.first()).filter(|tool| base.executable(tool).is_err())
}
