//! The binaries of a Cargo package.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use os::syntax::with_slashes;
use serde::Deserialize;

use super::draft::{ProgramDraft, words};

pub(super) const MANIFEST: &str = "Cargo.toml";

#[derive(Deserialize)]
struct CargoMetadata {
    packages: Vec<CargoPackage>,
}

#[derive(Deserialize)]
struct CargoPackage {
    default_run: Option<String>,
    targets: Vec<CargoTarget>,
}

#[derive(Deserialize)]
struct CargoTarget {
    name: String,
    kind: Vec<String>,
    src_path: PathBuf,
}

/// A binary and its main source file.
pub(super) struct CargoBinary {
    pub(super) name: String,
    pub(super) source: PathBuf,
    pub(super) is_default: bool,
}

/// The binaries of the package or workspace in `folder`. This asks Cargo, because most binaries are not
/// listed in the manifest.
pub(super) fn binaries(folder: &Path) -> Result<Vec<CargoBinary>> {
    let mut cargo = Command::new("cargo");
    cargo.args(words("metadata --no-deps --offline --format-version 1 --manifest-path"));
    let output = cargo.arg(folder.join(MANIFEST)).stdin(Stdio::null()).output();
    let output = output.context("cannot run cargo")?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}", errors.lines().next().unwrap_or("cargo failed"));
    let CargoMetadata { packages } = serde_json::from_slice(&output.stdout)?;
    let (here, folder) = (Path::new(".").canonicalize()?, Path::new(".").join(folder));
    let folder = folder.canonicalize()?;
    let mut binaries = Vec::new();
    for CargoPackage { default_run, targets } in packages {
        for CargoTarget { name, kind, src_path } in targets {
            // On Windows, Cargo formats a path differently from `canonicalize`.
            let src_path =
                if cfg!(windows) { src_path.canonicalize().unwrap_or(src_path) } else { src_path };
            if kind == ["bin"] && src_path.starts_with(&folder) {
                let source = src_path.strip_prefix(&here).unwrap_or(&src_path).to_owned();
                let is_default = default_run.as_ref() == Some(&name);
                binaries.push(CargoBinary { name, source, is_default });
            }
        }
    }
    Ok(binaries)
}

/// The command that builds the entire package in `folder`. It sets the target folder, because a
/// workspace, an environment variable or Cargo's own config could move that folder anywhere.
pub(super) fn build(folder: &Path) -> Vec<String> {
    let path = |name| with_slashes(&folder.join(name));
    let mut build = words("cargo build --release");
    if folder != Path::new("") {
        build.extend(["--manifest-path".to_owned(), path(MANIFEST)]);
    }
    build.extend(["--target-dir".to_owned(), path("target")]);
    build
}

/// Where [`build`] leaves a binary.
pub(super) fn built(folder: &Path, binary: &str) -> String {
    with_slashes(&folder.join("target/release").join(binary))
}

/// The commands that build and start one binary.
pub(super) fn program(folder: &Path, binary: &str) -> ProgramDraft {
    let build = [build(folder), vec!["--bin".to_owned(), binary.to_owned()]].concat();
    ProgramDraft { build, command: vec![built(folder, binary)] }
}
