//! How to recognise, build and start a solver in each language.

use std::path::Path;

use os::syntax::{PYTHON_COMMANDS, with_slashes};

use super::draft::{ProgramDraft, can_start};
use super::files::{pattern, read_text};

/// The file extensions of C and C++ sources, without headers.
pub(super) const C_EXTENSIONS: &str = "c cc cpp cxx";

/// In the commands, `FILE` is the source's path and `STEM` is its name without the extension.
pub(super) struct Language {
    extensions: &'static [&'static str],
    /// A regular expression that a solver's source matches, and a library or a helper script
    /// seldom does.
    solver_pattern: &'static str,
    build: &'static str,
    command: &'static str,
}

/// If two solvers are otherwise equally likely, the earlier language wins.
pub(super) const LANGUAGES: [Language; 13] = [
    native(&["cpp", "cc", "cxx"], r"\bmain\s*\(", "g++ -O2 -std=c++20 -o STEM.bin FILE"),
    native(&["rs"], r"\bfn main\b", "rustc -O --edition 2021 --crate-name solver -o STEM.bin FILE"),
    native(&["c"], r"\bmain\s*\(", "gcc -O2 -o STEM.bin FILE -lm"),
    native(&["go"], r"\bfunc main\b", "go build -o STEM.bin PACKAGE"),
    native(&["nim"], r"\bstdin\b|\bscanf\b", "nim c -d:release -o:STEM.bin FILE"),
    // By default the JVM sizes its heap for the machine, and exceeds the memory limit before collecting.
    Language {
        extensions: &["java"],
        solver_pattern: r"\bvoid\s+main\s*\(",
        build: "javac -encoding UTF-8 -d classes -sourcepath ROOT FILE",
        command: "java -Xmx800m -cp classes CLASS",
    },
    Language {
        extensions: &["kt"],
        solver_pattern: r"\bfun main\b",
        build: "kotlinc FILE -include-runtime -d STEM.jar",
        command: "java -Xmx800m -jar STEM.jar",
    },
    Language {
        extensions: &["csproj"],
        solver_pattern: r"(?i)<OutputType>\s*Exe",
        build: "dotnet build FILE -c Release -o bin/STEM -p:AssemblyName=STEM",
        command: "dotnet bin/STEM/STEM.dll",
    },
    Language {
        extensions: &["cs"],
        solver_pattern: r"\bMain\s*\(",
        build: "mcs -optimize+ -out:STEM.exe FILE",
        command: "mono STEM.exe",
    },
    script(&["py"], r"\binput\(\)|\bstdin\b|\bopen\(0\)", "PYTHON FILE"),
    script(&["js", "mjs"], r"\bstdin\b|readFileSync\(0", "node FILE"),
    script(&["rb"], r"\bgets\b|\bSTDIN\b|\$stdin\b", "ruby FILE"),
    script(&["jl"], r"\breadline\(\)|\bstdin\b", "julia FILE"),
];

const fn native(
    extensions: &'static [&'static str],
    solver_pattern: &'static str,
    build: &'static str,
) -> Language {
    Language { extensions, solver_pattern, build, command: "./STEM.bin" }
}

const fn script(
    extensions: &'static [&'static str],
    solver_pattern: &'static str,
    command: &'static str,
) -> Language {
    Language { extensions, solver_pattern, build: "", command }
}

impl Language {
    pub(super) fn has_file(&self, path: &Path) -> bool {
        path.extension()
            .is_some_and(|extension| self.extensions.iter().any(|known| extension == *known))
    }

    pub(super) fn is_solver(&self, source: &str) -> bool {
        pattern(self.solver_pattern).is_match(source)
    }

    /// The commands for the file at `path`, whose text is `source`.
    pub(super) fn program(&self, path: &Path, source: &str) -> ProgramDraft {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let folder = Path::new(".").join(path.parent().unwrap_or(path));
        let package = pattern(r"(?m)^\s*package\s+([\w.]+)\s*;").captures(source);
        let package = Vec::from_iter(package.iter().flat_map(|found| found[1].split('.')));
        let is_in_package_folder = folder.ends_with(package.join("/"));
        let root = folder.ancestors().nth(package.len()).filter(|_| is_in_package_folder);
        let value = |found: &regex::Captures<'_>| match &found[0] {
            "STEM" => stem.to_string(),
            // For Java: the class with its package, and the root folder of the packages.
            "CLASS" => [&package[..], &[&stem]].concat().join("."),
            "ROOT" => with_slashes(root.unwrap_or(&folder).components().as_path()),
            // Go builds a folder only inside a module.
            "PACKAGE" if Path::new("go.mod").exists() => with_slashes(&folder),
            "PYTHON" => python().to_owned(),
            _ => with_slashes(path),
        };
        let names = pattern("FILE|STEM|CLASS|ROOT|PACKAGE|PYTHON");
        let fill = |command: &str| {
            command.split_whitespace().map(|word| names.replace_all(word, value).into()).collect()
        };
        ProgramDraft { build: fill(self.build), command: fill(self.command) }
    }
}

/// Whether `path` is source code in one of the [`LANGUAGES`].
pub(super) fn is_source(path: &Path) -> bool {
    LANGUAGES.iter().any(|language| language.has_file(path))
}

/// Whether the source file at `path` looks like a program, and not like a library.
pub(super) fn has_main(path: &Path) -> bool {
    LANGUAGES.iter().any(|language| language.has_file(path) && language.is_solver(&read_text(path)))
}

/// Whether `source` is a checker, an interactor, a generator or an input validator of testlib.
pub(super) fn is_testlib_program(source: &str) -> bool {
    source.contains("testlib.h")
        && pattern(r"\bregister(TestlibCmd|Interaction|Gen|Validation)\s*\(").is_match(source)
}

/// The commands for the source file at `path`, if its language is known.
pub(super) fn program(path: &Path) -> Option<ProgramDraft> {
    let language = LANGUAGES.iter().find(|language| language.has_file(path))?;
    Some(language.program(path, &read_text(path)))
}

/// The first command for Python that works on this machine, or else the most usual one.
fn python() -> &'static str {
    PYTHON_COMMANDS.iter().find(|command| can_start(command).is_ok()).unwrap_or(&PYTHON_COMMANDS[0])
}

#[cfg(test)]
mod tests {
    use super::super::draft::joined;
    use super::*;

    #[test]
    fn a_java_class_is_named_with_its_package_in_any_folder() {
        let java = LANGUAGES.iter().find(|it| it.has_file(Path::new("A.java"))).unwrap();
        for (path, source, root, class) in [
            ("A.java", "", ".", "A"),
            ("src/my/v2/A.java", "// FILE\npackage my.v2;", "./src", "my.v2.A"),
            ("old/A.java", "package my.v2;", "./old", "my.v2.A"),
        ] {
            let ProgramDraft { build, command } = java.program(Path::new(path), source);
            assert!(joined(&build).ends_with(&format!("-sourcepath {root} {path}")), "{build:?}");
            assert_eq!(command.last().unwrap(), class);
        }
    }

    #[test]
    fn an_empty_file_is_a_solver_in_no_language() {
        assert!(!LANGUAGES.iter().any(|language| language.is_solver("")));
    }
}
