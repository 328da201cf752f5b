//! The executables of a C or C++ project that has a Makefile or uses CMake.
//!
//! The project's files are only read, so rules that need more than simple variables are not understood.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use os::syntax::with_slashes;
use regex::Captures;

use super::draft::{ProgramDraft, as_program, in_sequence, words};
use super::files::{
    capture, folder_name, has_extension, is_among, lower_case_name, pattern, read_text,
};
use super::languages::{C_EXTENSIONS, has_main, is_testlib_program};

const CMAKE_FILE: &str = "CMakeLists.txt";
/// Separate from the user's own build, which may have other settings.
const CMAKE_BUILD_FOLDER: &str = "build/party-bench";
/// Variables may refer to each other, even in a cycle.
const MAX_EXPANSIONS: usize = 5;
const MAX_EXPANDED_BYTES: usize = 100_000;

pub(super) struct Executable {
    /// The Makefile, or the topmost `CMakeLists.txt`.
    pub(super) project_file: PathBuf,
    /// The file with the main function.
    pub(super) source: PathBuf,
    /// The project's sources and headers that have no main function.
    pub(super) library: Vec<PathBuf>,
    pub(super) program: ProgramDraft,
}

/// An executable as the project's file describes it.
struct Target {
    /// The text that names its sources or object files.
    inputs: String,
    program: ProgramDraft,
}

type Variables = BTreeMap<String, String>;

/// The executables of all projects among `paths`: at most one for each main function.
pub(super) fn executables(paths: &[&PathBuf]) -> Vec<Executable> {
    let mut found = Vec::<Executable>::new();
    for &file in paths {
        let folder = file.parent().unwrap_or(file);
        let inside = || paths.iter().copied().filter(|path| path.starts_with(folder));
        let targets = if is_among(&lower_case_name(file), "makefile gnumakefile") {
            make_targets(folder, &read_text(file))
        } else if file.ends_with(CMAKE_FILE)
            && !folder.ancestors().skip(1).any(|parent| parent.join(CMAKE_FILE).is_file())
        {
            cmake_targets(folder, inside().filter(|path| path.ends_with(CMAKE_FILE)))
        } else {
            continue;
        };
        let code =
            inside().filter(|it| has_extension(it, C_EXTENSIONS) || has_extension(it, "h hpp"));
        let (mains, library): (Vec<_>, Vec<_>) = code.cloned().partition(|path| has_main(path));
        for Target { inputs, program } in targets {
            let Some(source) = main_source(&inputs, &mains).cloned() else { continue };
            let is_new = found.iter().all(|other| other.source != source);
            if is_new && !is_testlib_program(&read_text(&source)) {
                let (project_file, library) = (file.clone(), library.clone());
                found.push(Executable { project_file, source, library, program });
            }
        }
    }
    found
}

/// The one of `mains` that `inputs` names, or else the only one if `inputs` has a wildcard or a variable.
fn main_source<'path>(inputs: &str, mains: &'path [PathBuf]) -> Option<&'path PathBuf> {
    let named =
        Vec::from_iter(inputs.split([' ', '\t', '\n', '\r', '(', ')', '"', ',']).map(Path::new));
    let by_path = mains
        .iter()
        .filter(|main| named.iter().any(|it| it.extension().is_some() && main.ends_with(it)));
    let by_stem =
        mains.iter().filter(|main| named.iter().any(|it| it.file_stem() == main.file_stem()));
    let nearest = |main: &&PathBuf| main.iter().count();
    let only = mains.first().filter(|_| mains.len() == 1 && inputs.contains(['*', '$']));
    by_path.min_by_key(nearest).or(by_stem.min_by_key(nearest)).or(only)
}

fn make_targets(folder: &Path, makefile: &str) -> Vec<Target> {
    let text = makefile.replace('\r', "").replace("\\\n", " ");
    let text = pattern("#.*").replace_all(&text, "");
    let mut variables = Variables::new();
    for found in pattern(r"(?m)^ *(\w+)[ \t]*([:?+]*)=(.*)").captures_iter(&text) {
        let value = expand(found[3].trim(), &variables);
        let old = variables.entry(found[1].to_owned()).or_default();
        *old = if &found[2] == "+" { format!("{old} {value}") } else { value };
    }
    let rule = pattern(r"(?m)^([^\s:=][^:=\n]*):([^=\n]*(?:\$\(.*)?)$((?:\n+\t.*)*)");
    let target = |rule: Captures<'_>| {
        let [name, inputs, recipe] = [1, 2, 3].map(|index| expand(rule[index].trim(), &variables));
        let recipe = recipe.replace("$@", &name);
        let outputs = pattern(r"\s-o\s*([^\s;]+)");
        let output = match outputs.captures_iter(&recipe).last() {
            Some(found) => found[1].to_owned(),
            // Make's built-in rule links `main` from `main.o` or `main.cpp`.
            None if recipe.is_empty() && inputs.contains(&format!("{name}.")) => name.clone(),
            None => return None,
        };
        let is_plain = |word: &str| !word.contains(['%', '$', ' ']);
        if !is_plain(&name) || !is_plain(&output) || has_extension(output.as_ref(), "o a so gch") {
            return None;
        }
        let mut build = words("make");
        if folder != Path::new("") {
            build.extend(["-C".to_owned(), with_slashes(folder)]);
        }
        build.push(name);
        let command = vec![as_program(&folder.join(output.trim_start_matches("./")))];
        // `$@`, `$^` and `$<` stand for nothing that the rule does not name already.
        let recipe = outputs.replace_all(&recipe, "").replace("$^", "").replace("$<", "");
        Some(Target {
            inputs: format!("{inputs} {recipe}"),
            program: ProgramDraft { build, command },
        })
    };
    rule.captures_iter(&text).filter_map(target).collect()
}

/// `files` are all the files `CMakeLists.txt` of the project in `root`.
fn cmake_targets<'path>(root: &Path, files: impl Iterator<Item = &'path PathBuf>) -> Vec<Target> {
    let mut files = Vec::from_iter(files);
    files.sort_by_key(|file| file.iter().count());
    let build_folder = root.join(CMAKE_BUILD_FOLDER);
    let (mut variables, mut targets) = (Variables::new(), Vec::new());
    let call = pattern(r"(?i)\b(set|project|add_executable)\s*\(\s*([^\s)]+)([^)]*)\)");
    for file in files {
        let text = pattern("#.*").replace_all(&read_text(file), "").replace('"', "");
        let subfolder = file.parent().and_then(|it| it.strip_prefix(root).ok()).unwrap_or(root);
        for found in call.captures_iter(&text) {
            let [name, rest] = [2, 3].map(|index| expand(found[index].trim(), &variables));
            match &*found[1].to_lowercase() {
                "set" => _ = variables.insert(name, rest),
                "project" => {
                    variables.entry("CMAKE_PROJECT_NAME".to_owned()).or_insert(name.clone());
                    variables.insert("PROJECT_NAME".to_owned(), name);
                }
                _ if name.contains('$') => {}
                _ => {
                    let target = regex::escape(&name);
                    let renamed = format!(r"\(\s*{target}\s[^)]*\bOUTPUT_NAME\s+([^\s)]+)");
                    let text = expand(&text, &variables);
                    let output = build_folder
                        .join(subfolder)
                        .join(capture(&renamed, &text).unwrap_or(&name));
                    let build = cmake_build(root, &build_folder, &name);
                    let program = ProgramDraft { build, command: vec![with_slashes(&output)] };
                    targets.push(Target { inputs: rest, program });
                }
            }
        }
    }
    targets
}

fn cmake_build(root: &Path, build_folder: &Path, target: &str) -> Vec<String> {
    let fill = |command: &str| {
        let value = |word: String| match &*word {
            "ROOT" => folder_name(root),
            "BUILD" => with_slashes(build_folder),
            "TARGET" => target.to_owned(),
            _ => word,
        };
        Vec::from_iter(words(command).into_iter().map(value))
    };
    // The output directory is set because the project, or Visual Studio, could choose any other.
    let settings = "-DCMAKE_BUILD_TYPE=Release -DCMAKE_RUNTIME_OUTPUT_DIRECTORY_RELEASE=.";
    in_sequence(vec![
        fill(&format!("cmake -S ROOT -B BUILD {settings}")),
        fill("cmake --build BUILD --config Release --target TARGET"),
    ])
}

/// Replaces `$(NAME)` and `${NAME}`, and also `$(NAME:.c=.o)`, with the value of each known variable.
fn expand(text: &str, variables: &Variables) -> String {
    let reference = pattern(r"\$[({](\w+)(?::[^)}]*)?[)}]");
    let value =
        |found: &Captures<'_>| variables.get(&found[1]).map_or(&found[0], |it| it).to_owned();
    let mut text = text.to_owned();
    for _ in 0..MAX_EXPANSIONS {
        if text.len() < MAX_EXPANDED_BYTES {
            text = reference.replace_all(&text, value).into_owned();
        }
    }
    text
}
