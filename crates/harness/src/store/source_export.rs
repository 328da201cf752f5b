//! Writing a run's sources out as a project again.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, ensure};
use util::atomic;
use util::hash::ContentHash;

use super::error::StoreError;
use super::file_names;
use super::run::Run;

/// The subfolder for files that were outside their program's folder.
const OUTSIDE: &str = "outside";

/// The first bytes of a script, and of an executable for Linux and for macOS.
const PROGRAM_SIGNATURES: [&[u8]; 3] = [b"#!", b"\x7fELF", b"\xcf\xfa\xed\xfe"];

/// What [`export_sources`] did.
pub struct ExportedSources {
    pub written: usize,
    /// The files of which the run has no copy.
    pub lacking: Vec<PathBuf>,
}

/// Writes the sources of the programs of these families under `folder`. If a different file exists at
/// any of the paths, it fails and writes nothing.
pub fn export_sources(run: &Run, families: &[&str], folder: &Path) -> Result<ExportedSources> {
    let mut files: BTreeMap<PathBuf, ContentHash> = BTreeMap::new();
    for sources in families.iter().filter_map(|&family| run.manifest().sources.get(family)) {
        for (key, &hash) in sources {
            let other = files.insert(folder.join(inside(key)), hash);
            ensure!(
                other.is_none_or(|other| other == hash),
                "two programs have different files named {key}; choose one with --strategy"
            );
        }
    }
    ensure!(!files.is_empty(), "run `{}` has no stored sources", run.name());
    for (path, hash) in &files {
        let is_free = path.symlink_metadata().is_err();
        ensure!(
            is_free || ContentHash::of_file(path).is_ok_and(|found| found == *hash),
            "{} already exists with different contents, so nothing was written; \
             choose a new folder",
            path.display()
        );
    }
    let mut exported = ExportedSources { written: 0, lacking: Vec::new() };
    for (path, hash) in files {
        match run.read_source(&hash) {
            None => exported.lacking.push(path),
            Some(bytes) => {
                write_source(&path, &bytes).map_err(StoreError::writing(&path))?;
                exported.written += 1;
            }
        }
    }
    Ok(exported)
}

/// Leaves a file that exists unchanged.
pub(crate) fn write_source(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    if fs::exists(path)? {
        return Ok(());
    }
    atomic::in_folder(path, || atomic::write(path, bytes))?;
    let is_program = PROGRAM_SIGNATURES.iter().any(|signature| bytes.starts_with(signature));
    if is_program { os::make_executable(path) } else { Ok(()) }
}

/// A key comes from a manifest, which is untrusted, so the path must not lead out of the folder.
fn inside(key: &str) -> PathBuf {
    let is_name = |component: &Component<'_>| matches!(component, Component::Normal(_));
    let components = Path::new(key).components();
    let start = if components.clone().all(|component| is_name(&component)) { "" } else { OUTSIDE };
    file_names::acceptable(Path::new(start).join(PathBuf::from_iter(components.filter(is_name))))
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_key_leads_out_of_the_folder() {
        let paths = ["src/a.rs", "../a.rs", "/home/a.rs", "a/../../b"].map(super::inside);
        let expected = ["src/a.rs", "outside/a.rs", "outside/home/a.rs", "outside/a/b"];
        assert_eq!(paths, expected.map(std::path::PathBuf::from));
    }
}
