//! Finding the solver among a contestant's files.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use os::syntax::with_slashes;

use super::draft::{ProgramDraft, TableDraft};
use super::files::{read_text, words_in};
use super::languages::{LANGUAGES, is_testlib_program};
use super::usage::takes_arguments;
use super::{c_project, cargo};

/// A file or folder with one of these words in its name is a tool, not a solver.
const HELPER_WORDS: &str = "tools gen generator vis visualizer judge scorer checker tester test";
const SOLVER_NAMES: [&str; 7] = ["main", "solver", "solution", "solve", "sol", "answer", "a"];
const MAX_OTHERS_NAMED: usize = 2;

/// Something that may be the solver.
pub(super) struct SolverCandidate {
    /// The file with its main function.
    pub(super) source: PathBuf,
    /// Its Makefile or its `CMakeLists.txt`.
    project_file: Option<PathBuf>,
    /// The other C and C++ files of that project.
    pub(super) library: Vec<PathBuf>,
    pub(super) program: ProgramDraft,
    /// How many folders deep it is. See [`depth`].
    depth: usize,
    /// How strongly its project and its name suggest that it is the main program.
    priority: u8,
    /// A script that only takes arguments is more often a helper than the solver.
    is_last_resort: bool,
    /// An index into [`LANGUAGES`].
    language: usize,
}

/// Fills in the table for the most likely solver among `paths`.
pub(super) fn fill_table(paths: &[PathBuf], table: &mut TableDraft) {
    let solver = choose(paths, table);
    set_commands(solver.as_ref().map(|solver| &solver.program), table);
}

pub(super) fn set_commands(solver: Option<&ProgramDraft>, table: &mut TableDraft) {
    let usual = LANGUAGES[0].program(Path::new("main.cpp"), "");
    match solver {
        Some(program) => table.note_missing_tool(program),
        None => table.note("found no solver; create main.cpp, or change `build` and `command`"),
    };
    let ProgramDraft { build, command } = solver.unwrap_or(&usual);
    table.command("build", build).command("command", command);
}

/// The most likely solver among `paths`. Candidates are compared by depth (least first), then by
/// priority, then by whether they can be built here, then by modification time (newest first).
pub(super) fn choose(paths: &[PathBuf], table: &mut TableDraft) -> Option<SolverCandidate> {
    let mut found = candidates(paths, table);
    found.sort_by_cached_key(|it| {
        let changed = it.source.metadata().and_then(|file| file.modified()).ok();
        // Files that were unpacked together differ by less than a second.
        let changed = changed.and_then(|time| time.duration_since(std::time::UNIX_EPOCH).ok());
        let second = changed.map(|since| since.as_secs());
        let rank = (it.level(), Reverse(it.priority), it.program.missing_tool().is_some());
        (rank, Reverse(second), it.language, Reverse(it.source.clone()))
    });
    let (chosen, others) = found.split_first()?;
    let alternatives = others.iter().filter(|other| other.level() == chosen.level());
    let mut alternatives = Vec::from_iter(alternatives.map(|other| with_slashes(&other.source)));
    if !alternatives.is_empty() {
        let unnamed = alternatives.split_off(alternatives.len().min(MAX_OTHERS_NAMED)).len();
        alternatives.extend((unnamed > 0).then(|| format!("{unnamed} more")));
        let (chosen, alternatives) = (with_slashes(&chosen.source), alternatives.join(", "));
        table.note(format!("chose {chosen} as the solver; other candidates: {alternatives}"));
    } else if chosen.is_last_resort {
        let chosen = with_slashes(&chosen.source);
        table.note(format!("assuming that {chosen} is the solver; if not, change `command`"));
    }
    // The build command of a project does not name its sources.
    let with_same_extension = |path: &PathBuf| {
        with_slashes(&path.with_file_name("*").with_extension(path.extension().unwrap_or_default()))
    };
    if let Some(project_file) = &chosen.project_file {
        let code = chosen.library.iter().chain([&chosen.source]).map(with_same_extension);
        let patterns = BTreeSet::from_iter(code.chain([with_slashes(project_file)]));
        table.set("sources", Vec::from_iter(patterns));
    }
    Some(found.swap_remove(0))
}

impl SolverCandidate {
    fn new(source: PathBuf, program: ProgramDraft, priority: u8) -> Self {
        let (depth, library) = (depth(&source), Vec::new());
        Self {
            source,
            project_file: None,
            library,
            program,
            depth,
            priority,
            is_last_resort: false,
            language: 0,
        }
    }

    /// Only candidates on the same level are real alternatives to each other.
    fn level(&self) -> (bool, usize) {
        (self.is_last_resort, self.depth)
    }
}

fn candidates(paths: &[PathBuf], table: &mut TableDraft) -> Vec<SolverCandidate> {
    let paths = Vec::from_iter(paths.iter().filter(|path| !is_helper(path)));
    let folders = |is_project: fn(&Path) -> bool| {
        Vec::from_iter(paths.iter().filter(|it| is_project(it)).filter_map(|it| it.parent()))
    };
    let packages = folders(|path| path.ends_with(cargo::MANIFEST));
    let projects = folders(|path| path.extension().is_some_and(|extension| extension == "csproj"));
    let is_part_of_project = |path: &Path| match path.extension().and_then(|it| it.to_str()) {
        Some("rs") => packages.iter().any(|folder| path.starts_with(folder)),
        Some("cs") => projects.iter().any(|folder| path.starts_with(folder)),
        _ => false,
    };
    let mut found = Vec::from_iter(c_project::executables(&paths).into_iter().map(c_executable));
    let is_built = |path: &Path| found.iter().any(|executable| executable.source == path);
    let files = paths.iter().filter(|path| !is_part_of_project(path) && !is_built(path));
    found.extend(Vec::from_iter(files.filter_map(|path| single_file(path))));
    for folder in &packages {
        match cargo_binaries(folder) {
            Ok(binaries) => found.extend(binaries),
            Err(error) => {
                let manifest = folder.join(cargo::MANIFEST);
                table.note(format!("cannot read {}: {error:#}", with_slashes(&manifest)));
            }
        }
    }
    // A workspace lists its members' binaries again, but may not build them by default.
    found.sort_by_key(|one| (one.source.clone(), Reverse(one.program.build.len())));
    found.dedup_by(|one, other| one.source == other.source);
    found
}

fn single_file(path: &Path) -> Option<SolverCandidate> {
    let language = LANGUAGES.iter().position(|language| language.has_file(path))?;
    let (source, has_name) = (read_text(path), has_solver_name(path));
    let program = LANGUAGES[language].program(path, &source);
    // A script may read its input in another module, so its name is enough.
    let is_solver =
        LANGUAGES[language].is_solver(&source) || (has_name && program.build.is_empty());
    let is_last_resort = !is_solver && program.build.is_empty() && takes_arguments(&source);
    let candidate = SolverCandidate::new(path.to_owned(), program, has_name.into());
    ((is_solver || is_last_resort) && !is_testlib_program(&source)).then_some(SolverCandidate {
        is_last_resort,
        language,
        ..candidate
    })
}

fn c_executable(executable: c_project::Executable) -> SolverCandidate {
    let c_project::Executable { project_file, source, library, program } = executable;
    // Beside an exact solver, the heuristic is the one whose scores vary.
    let is_heuristic = words_in(&program.command[0]).any(|word| word.starts_with("heur"));
    let priority = 2 + u8::from(has_solver_name(&source) || is_heuristic);
    let candidate = SolverCandidate::new(source, program, priority);
    SolverCandidate {
        library,
        depth: depth(&project_file),
        project_file: Some(project_file),
        ..candidate
    }
}

fn cargo_binaries(folder: &Path) -> anyhow::Result<impl Iterator<Item = SolverCandidate>> {
    let binaries = cargo::binaries(folder)?.into_iter();
    Ok(binaries.filter(|it| it.is_default || !is_helper(&it.source)).map(|binary| {
        let priority =
            1 + u8::from(has_solver_name(&binary.source)) + 2 * u8::from(binary.is_default);
        SolverCandidate::new(binary.source, cargo::program(folder, &binary.name), priority)
    }))
}

pub(super) fn has_solver_name(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default();
    SOLVER_NAMES.iter().any(|name| stem.eq_ignore_ascii_case(name))
}

/// Topcoder's `tester` folder holds sample solvers as well as `NameTester.java` and its library.
fn is_helper(path: &Path) -> bool {
    let text = with_slashes(path).to_lowercase();
    let mut parts = words_in(text.trim_start_matches("tester/"));
    text.ends_with("tester.java")
        || text.contains("com/topcoder/")
        || parts.any(|part| HELPER_WORDS.split(' ').any(|word| word == part))
}

/// How many folders deep the file is. `src` and the folders inside it do not count.
fn depth(source: &Path) -> usize {
    source.parent().into_iter().flatten().take_while(|&folder| folder != "src").count()
}
