//! Building party-bench itself again, for `--watch` on a built-in strategy.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::build::build;
use crate::Events;
use crate::judge::Program;
use crate::program::fingerprint::OWN_KEY;

/// The Cargo project that this executable was built from.
pub struct OwnBuild {
    /// The program's `sources` are the files that the built-in strategies depend on.
    pub(super) program: Program,
    /// What the build writes.
    pub executable: PathBuf,
}

impl OwnBuild {
    /// `None` if the `project` is gone, or if this is another executable with strategies of its own.
    pub fn find(project: &Path, sources: &[&str]) -> Option<Self> {
        let own =
            std::env::current_exe().ok().filter(|own| own.file_stem() == Some(OWN_KEY.as_ref()))?;
        // Cargo keeps a folder `deps` beside an executable, unless it was installed elsewhere.
        let in_target = own.parent().filter(|folder| folder.join("deps").is_dir());
        let folder = in_target.map_or_else(|| project.join("target/release"), Path::to_owned);
        let profile =
            folder.file_name()?.to_str().map(|it| if it == "debug" { "dev" } else { it })?;
        let cargo = std::env::var("CARGO").unwrap_or("cargo".to_owned());
        let build = [
            &cargo,
            "build",
            "--bin",
            OWN_KEY,
            "--profile",
            profile,
            "--target-dir",
            folder.parent()?.to_str()?,
        ];
        let executable = folder.join(own.file_name()?);
        let program = Program {
            command: vec![OWN_KEY.to_owned()],
            build: build.map(String::from).into(),
            folder: project.to_owned(),
            sources: sources.iter().map(|&source| source.to_owned()).collect(),
            ..Program::default()
        };
        sources
            .iter()
            .all(|source| project.join(source).exists())
            .then_some(Self { program, executable })
    }

    /// Whether `file` is one of the sources.
    pub fn uses(&self, file: &Path) -> bool {
        self.program.sources.iter().any(|source| file.starts_with(self.program.folder.join(source)))
    }

    pub fn build(&self, events: &dyn Events) -> Result<()> {
        // Windows cannot replace an executable while it runs, but can rename it.
        if cfg!(windows) {
            let aside = self.executable.with_extension(format!("{}.old", std::process::id()));
            let _ = std::fs::rename(&self.executable, aside);
        }
        build(OWN_KEY, &self.program, Vec::new(), events)
    }
}
