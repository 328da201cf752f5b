//! Keeping the sources that a run's programs were made from.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use os::FileStamp;
use util::hash::ContentHash;

use crate::judge::{Problem, Program};
use crate::program::fingerprint::Fingerprint;
use crate::program::{ProgramFile, ProgramFiles};
use crate::store::{Copier, Manifest};
use crate::{Event, Events};

/// The limit on the total size of a run's sources. The smallest files are kept first.
const MAX_SOURCES_MB: u64 = 16;

/// The sources of a run, read in two steps. The build's inputs are read before the build, so that an
/// edit during a long build is not attributed to this run. Files that the build may write are read after
/// it.
pub(super) struct Snapshot {
    programs: BTreeMap<String, Fingerprint>,
    contents: HashMap<ContentHash, Vec<u8>>,
    /// The key, the stamp and the hash of each file, as it was read.
    stamps: BTreeMap<PathBuf, (String, Option<FileStamp>, ContentHash)>,
    remaining_bytes: u64,
    too_large: Vec<String>,
}

impl Snapshot {
    pub(super) fn before_build(manifest: &Manifest, problem: &dyn Problem) -> Result<Self> {
        let mut snapshot = Self {
            programs: BTreeMap::new(),
            contents: HashMap::new(),
            stamps: BTreeMap::new(),
            remaining_bytes: MAX_SOURCES_MB << 20,
            too_large: Vec::new(),
        };
        for solver in manifest.solvers.iter().filter(|solver| solver.is_in_this_executable()) {
            let Some((path, text)) = problem.strategy_source(&solver.family) else { continue };
            let hash = ContentHash::of(text.as_bytes());
            snapshot.programs.insert(solver.family.clone(), [(path.to_owned(), hash)].into());
            snapshot.contents.insert(hash, text.into());
        }
        snapshot.add(manifest, |file| !file.may_be_built() && !file.is_compiled())?;
        Ok(snapshot)
    }

    /// Stores the copies, and lists them in `manifest`.
    pub(super) fn keep(
        mut self,
        manifest: &mut Manifest,
        copier: &Copier,
        events: &dyn Events,
    ) -> Result<()> {
        let changed = self.stamps.iter().filter(|(path, (_, stamp, hash))| {
            FileStamp::of(path) != *stamp && ContentHash::of_file(path).ok() != Some(*hash)
        });
        manifest.changed_in_build = changed.map(|(_, (key, ..))| key.clone()).collect();
        for file in &manifest.changed_in_build {
            events.emit(Event::SourceChangedInBuild(file));
        }
        self.add(manifest, |_| true)?;
        copier.keep_sources(&self.contents)?;
        for (name, program) in external_solvers(manifest) {
            ProgramFiles::named(program, &manifest.rules)?.check_patterns(name, events);
        }
        if !self.too_large.is_empty() {
            events
                .emit(Event::SourcesTooLarge { files: &self.too_large, limit_mb: MAX_SOURCES_MB });
        }
        manifest.sources = self.programs;
        Ok(())
    }

    /// A compiled file is kept only for a program that has no other sources.
    fn add(&mut self, manifest: &Manifest, is_wanted: impl Fn(&ProgramFile) -> bool) -> Result<()> {
        let mut files = Vec::new();
        for (family, program) in external_solvers(manifest) {
            let all = ProgramFiles::all(program, &manifest.rules)?;
            let has_text = all.sources().any(|file| !file.is_compiled());
            for file in all.sources().filter(|it| is_wanted(it) && !(has_text && it.is_compiled()))
            {
                let size = file.path.metadata().map_or(0, |file| file.len());
                files.push((size, family, file.source_key.clone(), file.path.clone()));
            }
        }
        files.sort();
        for (size, family, key, path) in files {
            let program = self.programs.entry(family.clone()).or_default();
            if program.contains_key(&key) {
                continue;
            }
            let stamp = FileStamp::of(&path);
            if size > self.remaining_bytes {
                program.extend(ContentHash::of_file(&path).map(|hash| (key.clone(), hash)));
                self.too_large.push(key);
            } else if let Ok(bytes) = fs::read(&path) {
                let hash = ContentHash::of(&bytes);
                program.insert(key.clone(), hash);
                self.stamps.insert(path, (key, stamp, hash));
                if self.contents.insert(hash, bytes).is_none() {
                    self.remaining_bytes -= size;
                }
            }
        }
        Ok(())
    }
}

/// The family and the program of each external solver, apart from old versions.
fn external_solvers(manifest: &Manifest) -> impl Iterator<Item = (&String, &Program)> {
    let own = manifest.solvers.iter().filter(|solver| solver.old_version.is_none());
    own.filter_map(|solver| Some((&solver.family, solver.program()?)))
}
