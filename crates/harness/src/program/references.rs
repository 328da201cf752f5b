//! The files that a source includes, imports or starts.
//!
//! This reads lines and parses no language. It yields every path that a line may mean, and the caller
//! keeps those that exist. So a mistake adds a file that is not needed, which does little harm.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, iter};

use os::syntax;
use regex::Regex;

use super::paths::BaseFolder;
use super::search::{has_extension, is_code, normalised};
use crate::judge::Program;

pub(super) const C_EXTENSIONS: [&str; 12] =
    ["c", "cc", "cpp", "cxx", "h", "hh", "hpp", "hxx", "inc", "inl", "ipp", "tpp"];
const SHELL_EXTENSIONS: [&str; 6] = ["sh", "bash", "bat", "cmd", "ps1", "mk"];
pub(super) const MAKEFILES: [&str; 3] = ["GNUmakefile", "Makefile", "makefile"];
/// In these languages, a line with one of [`LOADING_WORDS`] names a file in quotes.
const QUOTING_EXTENSIONS: [&str; 10] =
    ["cjs", "jl", "js", "lua", "mjs", "php", "pl", "rb", "rs", "ts"];
const LOADING_WORDS: [&str; 6] = ["include", "require", "import", "from ", "dofile", "#[path"];

/// The options and variables that tell a C compiler where to look for headers.
const INCLUDE_OPTIONS: [&str; 5] = ["-I", "/I", "-isystem", "-iquote", "-idirafter"];
const INCLUDE_VARIABLES: [&str; 3] = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH"];
/// Libraries under these folders are installed, and are not the user's code.
const INSTALLED_FOLDERS: [&str; 3] = ["/usr", "/opt", "/nix"];

/// A file with one of these extensions counts if a script names it and does not seem to write it.
const DATA_EXTENSIONS: [&str; 16] = [
    "bin", "cfg", "conf", "csv", "dat", "env", "ini", "json", "npy", "npz", "pkl", "pt", "toml",
    "txt", "yaml", "yml",
];
const READING_WORDS: [&str; 3] = ["open", "read", "load"];

/// A line of a script that may write a file: by a function's name, or by a mode such as `"w"`.
static WRITING: LazyLock<Regex> = LazyLock::new(|| {
    let functions = r"write|save|dump\b|appendfile|to_csv|tofile|logging|shutil|rename|os\.replace";
    Regex::new(&format!(r#"(?i){functions}|[,(=] *["'](?:[wax]b?\+?|rb?\+b?|>>?)["']"#))
        .expect("the pattern is valid")
});

/// The ways in which a shell script names its own folder.
static OWN_FOLDER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"\$\(dirname (?:[^()]|\([^()]*\))*\)|`dirname [^`]*`|\$\{[^{}]*%/\*\}")
        .expect("the pattern is valid")
});

/// A larger file is not written by a person.
const MAX_SOURCE_BYTES: u64 = 4 << 20;

/// Finds the references in the sources of one program.
pub(super) struct References<'base> {
    base: &'base BaseFolder,
    include_folders: Vec<PathBuf>,
    module_folders: Vec<PathBuf>,
    /// A header may have any extension, or none.
    headers: HashSet<PathBuf>,
    /// The files that a command or a script writes, and may then use in a later step.
    pub(super) outputs: HashSet<PathBuf>,
}

impl<'base> References<'base> {
    pub(super) fn new(program: &Program, base: &'base BaseFolder) -> Self {
        let listed = |name| Vec::from_iter(env::var_os(name).iter().flat_map(env::split_paths));
        let in_base = |folder: PathBuf| base.folder().join(folder);
        let mut references = Self {
            base,
            include_folders: INCLUDE_VARIABLES.into_iter().flat_map(listed).map(in_base).collect(),
            module_folders: listed("PYTHONPATH").into_iter().map(in_base).collect(),
            headers: HashSet::new(),
            outputs: HashSet::new(),
        };
        references.module_folders.push(base.folder().to_owned());
        for command in [&program.build, &program.command] {
            // A word may be an inline script, or else a path with spaces.
            references.read_options(command.iter().map(String::as_str), base.folder());
            references.read_options(command.iter().flat_map(|it| words(it)), base.folder());
        }
        references
    }

    /// The files that `command` uses without naming them: a Makefile, the modules of `python -m`, or the
    /// code in a folder that an inline script changes to.
    pub(super) fn implied_by(&mut self, command: &[String]) -> Vec<PathBuf> {
        let words = Vec::from_iter(command.iter().flat_map(|word| words(word)));
        let after = |option| words.windows(2).filter(move |it| it[0] == option).map(|it| it[1]);
        let mut files = Vec::new();
        if words.iter().any(|word| syntax::program_name(word.as_ref()) == Some("make")) {
            let folder = self.base.join(after("-C").next().unwrap_or_default());
            let mut makefiles = after("-f").chain(MAKEFILES).map(|name| folder.join(name));
            files.extend(makefiles.find(|file| file.is_file()));
        }
        let modules = after("-m").map(|module| format!("import {module}.__main__"));
        let scripts = modules.chain(command.iter().cloned());
        files.extend(scripts.flat_map(|script| self.imported(&script, self.base.folder())));
        for script in command.iter().filter(|word| word.contains("cd ")) {
            files.extend(self.started(script, self.base.folder()));
        }
        files
    }

    /// The paths that the source `file` may refer to. Scripts must come before the files that they
    /// compile, because their options say where the headers are.
    pub(super) fn of(&mut self, file: &Path) -> Vec<PathBuf> {
        let folder = file.parent().unwrap_or(file);
        let text = || read_text(file).unwrap_or_default();
        if has_extension(file, &C_EXTENSIONS) || self.headers.contains(file) {
            let headers = Vec::from_iter(text().lines().filter_map(|it| self.header(it, folder)));
            self.headers.extend(headers.iter().cloned());
            headers
        } else if has_extension(file, &["py"])
            || interpreter(file).is_some_and(|it| it.contains("py"))
        {
            let text = text();
            let added = text.lines().filter_map(|line| added_to_python_path(line, folder));
            for folder in iter::once(folder.to_owned()).chain(added) {
                if !self.module_folders.contains(&folder) {
                    self.module_folders.push(folder);
                }
            }
            [self.imported(&text, folder), self.data_files(&text, folder)].concat()
        } else if has_extension(file, &QUOTING_EXTENSIONS) {
            let text = text();
            let data = (!has_extension(file, &["rs"])).then(|| self.data_files(&text, folder));
            text.lines()
                .flat_map(|line| loaded(line, file))
                .chain(data.into_iter().flatten())
                .collect()
        } else if is_script(file) {
            self.started(&text(), folder)
        } else {
            Vec::new()
        }
    }

    fn header(&self, line: &str, folder: &Path) -> Option<PathBuf> {
        let rest = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?;
        let (name, _) = rest.trim_start().strip_prefix(['"', '<'])?.split_once(['"', '>'])?;
        let is_local = rest.trim_start().starts_with('"');
        let is_users = |folder: &&Path| {
            folder.starts_with(self.base.folder())
                || !INSTALLED_FOLDERS.iter().any(|top| folder.starts_with(top))
        };
        let searched = self.include_folders.iter().map(PathBuf::as_path).filter(is_users);
        let folders = is_local.then_some(folder).into_iter().chain(searched);
        let folders = folders.chain(is_local.then_some(self.base.folder()));
        folders.map(|folder| normalised(folder.join(name))).find(|path| path.is_file())
    }

    /// The modules and packages that the Python code `text` in `folder` imports.
    fn imported(&self, text: &str, folder: &Path) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for module in python_modules(text) {
            let name = module.trim_start_matches('.');
            let roots = match module.len() - name.len() {
                0 => self.module_folders.clone(),
                dots => Vec::from_iter(folder.ancestors().nth(dots - 1).map(Path::to_owned)),
            };
            for mut path in roots {
                for part in name.split('.').filter(|part| !part.is_empty()) {
                    path.push(part);
                    files.extend([path.with_extension("py"), path.join("__init__.py")]);
                }
            }
        }
        files
    }

    /// The data files that the script `text` in `folder` names in quotes. A file that the program writes
    /// must not count, because it would change in every run. So if the script writes any file, every line
    /// that names a data file must read it.
    fn data_files(&self, text: &str, folder: &Path) -> Vec<PathBuf> {
        let lines = || text.lines().filter(|line| !line.trim_start().starts_with(['#', '/']));
        let writes = |line: &str| {
            WRITING.is_match(line) && !line.contains("stdout.") && !line.contains("stderr.")
        };
        let reads = |line: &str| !writes(line) && READING_WORDS.iter().any(|it| line.contains(it));
        let writes_any = lines().any(writes);
        let mut files = Vec::new();
        for line in lines() {
            for name in literals(line).filter(|name| self.is_data(name)) {
                let file_name = name.rsplit('/').next().unwrap_or(name);
                let mut paths = vec![folder.join(name.trim_start_matches('/'))];
                // As in `join(here, "data", "params.json")`.
                paths.push(literals(line).fold(folder.to_owned(), |path, part| path.join(part)));
                paths.retain(|path| path.ends_with(file_name) && path.is_file());
                let is_only_read = || lines().filter(|it| it.contains(file_name)).all(reads);
                if !paths.is_empty() && (!writes_any || is_only_read()) {
                    files.extend(paths);
                }
            }
        }
        files
    }

    fn is_data(&self, name: &str) -> bool {
        has_extension(name.as_ref(), &DATA_EXTENSIONS) && !self.base.is_job_file(name)
    }

    /// The code that the shell script or Makefile `text` in `folder` names, and the data that it prints.
    fn started(&mut self, text: &str, folder: &Path) -> Vec<PathBuf> {
        let (mut files, mut current) = (Vec::new(), folder.to_owned());
        let text = OWN_FOLDER.replace_all(text, "$$HERE");
        let lines = text.lines().filter(|line| !line.trim_start().starts_with('#'));
        self.read_options(lines.clone().flat_map(words), folder);
        for line in lines {
            let previous_words = iter::once("").chain(words(line));
            for (previous, word) in previous_words.zip(words(line)) {
                let paths = [self.paths(word, &current), self.paths(word, folder)].concat();
                // A second mention of the file may write it.
                let is_printed = previous == "cat"
                    && self.is_data(word)
                    && text.matches(word.rsplit('/').next().unwrap_or(word)).count() == 1;
                let is_wanted = |path: &PathBuf| {
                    [".", "source", "include"].contains(&previous)
                        || is_printed
                        || has_extension(path, &C_EXTENSIONS)
                        || is_code(path)
                };
                if ["cd", "pushd"].contains(&previous) {
                    current = paths.into_iter().find(|path| path.is_dir()).unwrap_or(current);
                } else {
                    files.extend(paths.into_iter().filter(is_wanted));
                }
            }
        }
        files
    }

    /// Learns the include folders and the outputs from the `words` of a command that runs in `folder`.
    fn read_options<'a>(&mut self, words: impl Iterator<Item = &'a str>, folder: &Path) {
        let (mut previous, mut words) = ("", words.peekable());
        while let Some(word) = words.next() {
            let attached = INCLUDE_OPTIONS.iter().find_map(|option| word.strip_prefix(option));
            let include = INCLUDE_OPTIONS.contains(&previous).then_some(word).or(attached);
            if let Some(include) = include.filter(|it| !it.is_empty()) {
                self.include_folders.extend(self.paths(include, folder));
            }
            let output = [">", ">>", "-o"].contains(&previous).then_some(word);
            if let Some(output) =
                output.or(word.strip_prefix('>')).filter(|_| words.peek().is_some())
            {
                self.outputs.extend(self.paths(output.trim_start_matches('>'), folder));
            }
            previous = word;
        }
    }

    /// What `word` may mean in a script in `folder`. A variable at its start, as in `$HERE/lib.sh`, is
    /// assumed to be that folder or the program's.
    fn paths(&self, word: &str, folder: &Path) -> [PathBuf; 2] {
        let after_variable =
            word.split_once('/').filter(|(start, _)| start.contains(['$', '%', ')']));
        let word = after_variable.map_or(word, |(_, rest)| rest);
        [folder.join(word), self.base.join(word)].map(normalised)
    }
}

/// Whether `file` is a shell script or a Makefile.
pub(super) fn is_script(file: &Path) -> bool {
    has_extension(file, &SHELL_EXTENSIONS)
        || MAKEFILES.iter().any(|name| file.ends_with(name))
        || interpreter(file).is_some_and(|line| line.contains("sh"))
}

/// The `#!` line of a file that has no extension.
fn interpreter(file: &Path) -> Option<String> {
    let (file, mut start) = (file.extension().is_none().then_some(file)?, Vec::new());
    File::open(file).ok()?.take(80).read_to_end(&mut start).ok()?;
    Some(String::from_utf8_lossy(start.strip_prefix(b"#!")?).lines().next()?.to_owned())
}

pub(super) fn read_text(file: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    File::open(file).ok()?.take(MAX_SOURCE_BYTES).read_to_end(&mut bytes).ok()?;
    Some(util::text::decode(&bytes).into_owned())
}

/// The words of a line of shell, without their quotes.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let is_separator = |character: char| character.is_whitespace() || ";&|<=".contains(character);
    line.split(is_separator)
        .map(|word| word.trim_matches(['"', '\'', '(', ')', '`']))
        .filter(|word| !word.is_empty())
}

/// The texts in quotes on a line.
fn literals(line: &str) -> impl Iterator<Item = &str> {
    line.split(['"', '\'']).skip(1).step_by(2)
}

/// The folder that a `line` of a Python file in `folder` adds to `sys.path`. The path is assumed to start
/// from the file itself.
fn added_to_python_path(line: &str, folder: &Path) -> Option<PathBuf> {
    let (_, line) = line.split_once("sys.path")?;
    let steps_up = ["dirname(", ".parent", ".parents[1]"].map(|it| line.matches(it).count());
    let start = folder.ancestors().nth(steps_up.iter().sum::<usize>().saturating_sub(1))?;
    let join = |path: PathBuf, part: &str| path.join(part.trim_start_matches('/'));
    Some(normalised(literals(line).fold(start.to_owned(), join)))
}

/// The dotted names that Python code may import. `from a import b` gives `a.b`.
fn python_modules(text: &str) -> Vec<String> {
    let mut modules = Vec::new();
    let mut statements = text.split(['\n', ';']).map(|line| line.split('#').next().unwrap_or(line));
    while let Some(statement) = statements.next() {
        let calls = ["import_module(", "__import__("].into_iter();
        let arguments = calls.filter_map(|call| Some(statement.split_once(call)?.1));
        modules.extend(arguments.filter_map(|it| Some(literals(it).next()?.to_owned())));
        let Some((start, names)) = statement.split_once("import ") else { continue };
        let mut names = names.to_owned();
        while names.trim_end().ends_with('\\') || (names.contains('(') && !names.contains(')')) {
            let Some(more) = statements.next().filter(|_| start.contains("from ")) else { break };
            names = names.replace('\\', " ") + more;
        }
        let package = start.split_once("from ").map(|(_, package)| package.trim());
        for name in names.split([',', '(', ')']).filter_map(|it| it.split_whitespace().next()) {
            modules.push(match package {
                Some(package) if package.ends_with('.') => format!("{package}{name}"),
                Some(package) => format!("{package}.{name}"),
                None => name.to_owned(),
            });
        }
    }
    modules
}

/// The files that a `line` of `file` may load: by a path in quotes, or by Rust's `mod NAME;`.
fn loaded(line: &str, file: &Path) -> Vec<PathBuf> {
    let (folder, extension) = (file.parent().unwrap_or(file), file.extension().unwrap_or_default());
    let module = line.split_once("mod ").filter(|_| extension == "rs");
    let module = module.and_then(|(_, rest)| Some(rest.split_once(';')?.0.trim()));
    let mut stems = Vec::new();
    if let Some(module) = module {
        stems.extend([folder.join(module), file.with_extension("").join(module)]);
    }
    if LOADING_WORDS.iter().any(|word| line.contains(word)) {
        stems.extend(literals(line).map(|name| folder.join(name)));
    }
    let forms = |stem: PathBuf| {
        let files = [stem.clone(), stem.join("mod"), stem.join("index")];
        files
            .map(|file| file.with_extension(extension))
            .into_iter()
            .chain(module.is_none().then_some(stem))
    };
    stems.into_iter().flat_map(forms).collect()
}
