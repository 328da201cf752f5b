//! How a solver in each language is told from other files, built and started.

use std::path::Path;

use os::spelling::{PYTHON, with_slashes};
use regex::Regex;

use super::draft::ProgramDraft;

/// In its commands, `FILE` is the source's path and `STEM` its name without the ending.
pub(super) struct Language {
    endings: &'static [&'static str],
    /// A regular expression that a solver's source matches, and a library or a helper script
    /// seldom does.
    sign: &'static str,
    build: &'static str,
    command: &'static str,
}

/// Where nothing else decides between two solvers, the earlier language wins.
pub(super) const LANGUAGES: [Language; 13] = [
    native(&["cpp", "cc", "cxx"], r"\bmain\s*\(", "g++ -O2 -std=c++20 -o STEM.bin FILE"),
    native(&["rs"], r"\bfn main\b", "rustc -O --edition 2021 --crate-name solver -o STEM.bin FILE"),
    native(&["c"], r"\bmain\s*\(", "gcc -O2 -o STEM.bin FILE -lm"),
    native(&["go"], r"\bfunc main\b", "go build -o STEM.bin PACKAGE"),
    native(&["nim"], r"\bstdin\b|\bscanf\b", "nim c -d:release -o:STEM.bin FILE"),
    // The JVM sizes its heap by the machine, and would pass the memory limit before it collects.
    Language {
        endings: &["java"],
        sign: r"\bvoid\s+main\s*\(",
        build: "javac -encoding UTF-8 -d classes -sourcepath ROOT FILE",
        command: "java -Xmx800m -cp classes CLASS",
    },
    Language {
        endings: &["kt"],
        sign: r"\bfun main\b",
        build: "kotlinc FILE -include-runtime -d STEM.jar",
        command: "java -Xmx800m -jar STEM.jar",
    },
    Language {
        endings: &["csproj"],
        sign: r"(?i)<OutputType>\s*Exe",
        build: "dotnet build FILE -c Release -o bin/STEM -p:AssemblyName=STEM",
        command: "dotnet bin/STEM/STEM.dll",
    },
    Language {
        endings: &["cs"],
        sign: r"\bMain\s*\(",
        build: "mcs -optimize+ -out:STEM.exe FILE",
        command: "mono STEM.exe",
    },
    script(&["py"], r"\binput\(\)|\bstdin\b|\bopen\(0\)", "PYTHON FILE"),
    script(&["js", "mjs"], r"\bstdin\b|readFileSync\(0", "node FILE"),
    script(&["rb"], r"\bgets\b|\bSTDIN\b|\$stdin\b", "ruby FILE"),
    script(&["jl"], r"\breadline\(\)|\bstdin\b", "julia FILE"),
];

const fn native(
    endings: &'static [&'static str],
    sign: &'static str,
    build: &'static str,
) -> Language {
    Language { endings, sign, build, command: "./STEM.bin" }
}

const fn script(
    endings: &'static [&'static str],
    sign: &'static str,
    command: &'static str,
) -> Language {
    Language { endings, sign, build: "", command }
}

impl Language {
    pub(super) fn has_file(&self, path: &Path) -> bool {
        path.extension().is_some_and(|ending| self.endings.iter().any(|known| ending == *known))
    }

    pub(super) fn is_solver(&self, source: &str) -> bool {
        pattern(self.sign).is_match(source)
    }

    /// For the file at `path`, whose text is `source`.
    pub(super) fn program(&self, path: &Path, source: &str) -> ProgramDraft {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let folder = Path::new(".").join(path.parent().unwrap_or(path));
        let package = pattern(r"(?m)^\s*package\s+([\w.]+)\s*;").captures(source);
        let package = Vec::from_iter(package.iter().flat_map(|found| found[1].split('.')));
        let is_in_package_folder = folder.ends_with(package.join("/"));
        let root = folder.ancestors().nth(package.len()).filter(|_| is_in_package_folder);
        let value = |found: &regex::Captures<'_>| match &found[0] {
            "STEM" => stem.to_string(),
            // Java's: the class with its package, and the folder that packages start from.
            "CLASS" => [&package[..], &[&stem]].concat().join("."),
            "ROOT" => with_slashes(root.unwrap_or(&folder).components().as_path()),
            // Go builds a folder only inside a module.
            "PACKAGE" if Path::new("go.mod").exists() => with_slashes(&folder),
            "PYTHON" => PYTHON.to_owned(),
            _ => with_slashes(path),
        };
        let names = pattern("FILE|STEM|CLASS|ROOT|PACKAGE|PYTHON");
        let fill = |command: &str| {
            command.split_whitespace().map(|word| names.replace_all(word, value).into()).collect()
        };
        ProgramDraft { build: fill(self.build), command: fill(self.command) }
    }
}

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the patterns of this file are well formed")
}

#[cfg(test)]
mod tests {
    use super::super::draft::joined;
    use super::*;

    #[test]
    fn a_java_class_is_named_by_its_package_wherever_it_lies() {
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
