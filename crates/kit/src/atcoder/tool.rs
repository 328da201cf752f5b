//! One program of an AtCoder kit, as source code or as an executable.

use std::path::{Path, PathBuf};

use os::syntax::program_files;
use walkdir::WalkDir;

use crate::cargo;
use crate::draft::{ProgramDraft, as_program, can_start};

pub(super) struct Tool {
    pub(super) program: ProgramDraft,
    /// The tool's own source files, or else its executable.
    pub(super) files: Vec<PathBuf>,
    /// The source files that all tools of the kit share.
    pub(super) library: Vec<PathBuf>,
}

impl Tool {
    /// The first form of the tool that works on this machine, or else the first form. Source code comes
    /// first, because an executable may be outdated.
    pub(super) fn find(kit: &Path, name: &str) -> Option<Self> {
        let source = Some(Self::from_source(kit, name))
            .filter(|tool| !tool.files.is_empty() && kit.join(cargo::MANIFEST).is_file());
        let paths = [name.to_owned(), format!("target/release/{name}"), format!("{name}.exe")];
        let executables = paths.iter().filter_map(|path| Self::from_executable(kit.join(path)));
        source.into_iter().chain(executables).min_by_key(|tool| tool.obstacle().is_some())
    }

    /// The source need not exist.
    pub(super) fn from_source(kit: &Path, name: &str) -> Self {
        let binaries = kit.join("src/bin");
        let own = [binaries.join(format!("{name}.rs")), binaries.join(name)];
        let shared = rust_files(&kit.join("src")).filter(|file| !file.starts_with(&binaries));
        Self {
            program: ProgramDraft {
                build: cargo::build(kit),
                command: vec![cargo::built(kit, name)],
            },
            files: own.iter().flat_map(|path| rust_files(path)).collect(),
            library: shared.collect(),
        }
    }

    fn from_executable(path: PathBuf) -> Option<Self> {
        let file = program_files(path.clone()).find(|file| file.is_file())?;
        let program = ProgramDraft { build: Vec::new(), command: vec![as_program(&path)] };
        Some(Self { program, files: vec![file], library: Vec::new() })
    }

    /// Why the tool cannot run on this machine, and what to do about that.
    pub(super) fn obstacle(&self) -> Option<String> {
        let ProgramDraft { build, command } = &self.program;
        if let Some(cargo) = build.first() {
            let advice = "install Rust, which builds the kit";
            can_start(cargo).err().map(|error| format!("{error}; {advice}"))
        } else if command[0].ends_with(".exe") && !cfg!(windows) {
            // WSL could start it, but it would not understand the paths of a job's files.
            let advice = "download the kit's source code instead";
            Some(format!("{} runs only on Windows; {advice}", command[0]))
        } else {
            can_start(&command[0]).err().map(|error| error.to_string())
        }
    }
}

fn rust_files(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let paths = WalkDir::new(path).sort_by_file_name().into_iter().flatten();
    paths
        .map(|entry| entry.into_path())
        .filter(|path| path.extension().is_some_and(|it| it == "rs"))
}
