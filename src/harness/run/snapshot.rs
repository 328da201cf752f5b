//! Keeping the sources that a run's programs were made from.

use std::collections::{BTreeMap, HashMap};
use std::fs;

use anyhow::Result;

use crate::console;
use crate::harness::solvers::fingerprint::Fingerprint;
use crate::harness::solvers::sources::{self, SourceFile};
use crate::harness::store::{Copier, Manifest};
use crate::hash::ContentHash;
use crate::plural::counted;

/// For all the programs of a run. The smallest files come first.
const ROOM_MB: u64 = 16;

/// Taken in two parts. What a build reads is taken before it, so that an edit during a long build is
/// not mistaken for this run's. What it may write is taken after it.
pub(super) struct Snapshot {
    programs: BTreeMap<String, Fingerprint>,
    contents: HashMap<ContentHash, Vec<u8>>,
    room_bytes: u64,
    too_large: Vec<String>,
}

impl Snapshot {
    pub(super) fn before_build(manifest: &Manifest) -> Result<Self> {
        let mut snapshot = Self {
            programs: BTreeMap::new(),
            contents: HashMap::new(),
            room_bytes: ROOM_MB << 20,
            too_large: Vec::new(),
        };
        snapshot.add(manifest, |file| !file.may_be_built && !file.is_compiled)?;
        Ok(snapshot)
    }

    /// Stores the copies, and gives what the manifest says of them.
    pub(super) fn keep(
        mut self,
        manifest: &Manifest,
        copier: &Copier,
    ) -> Result<BTreeMap<String, Fingerprint>> {
        self.add(manifest, |_| true)?;
        copier.keep_sources(&self.contents)?;
        for solver in &manifest.solvers {
            for pattern in solver.program().map(sources::unmatched).transpose()?.unwrap_or_default()
            {
                let family = &solver.family;
                console::say_once(&format!(
                    "warning: no file is `{pattern}`, a source of `{family}`"
                ));
            }
        }
        if let Some(first) = self.too_large.first() {
            console::say_once(&format!(
                "warning: a run keeps {ROOM_MB} MB of sources, so it has no copy of {}, from {first} on",
                counted(self.too_large.len(), "file")
            ));
        }
        Ok(self.programs)
    }

    /// A compiled file counts only for a program that has nothing else.
    fn add(&mut self, manifest: &Manifest, is_wanted: impl Fn(&SourceFile) -> bool) -> Result<()> {
        let mut files = Vec::new();
        for solver in &manifest.solvers {
            let Some(program) = solver.program() else { continue };
            let found = sources::find(program, &manifest.rules)?;
            let has_text = found.values().any(|file| !file.is_compiled);
            for (key, file) in found {
                if is_wanted(&file) && !(has_text && file.is_compiled) {
                    let size = file.path.metadata().map_or(0, |file| file.len());
                    files.push((size, &solver.family, key, file.path));
                }
            }
        }
        files.sort();
        for (size, family, key, path) in files {
            let program = self.programs.entry(family.clone()).or_default();
            if program.contains_key(&key) {
                continue;
            }
            if size > self.room_bytes {
                program.extend(ContentHash::of_file(&path).map(|hash| (key.clone(), hash)));
                self.too_large.push(key);
            } else if let Ok(bytes) = fs::read(&path) {
                let hash = ContentHash::of(&bytes);
                program.insert(key, hash);
                if self.contents.insert(hash, bytes).is_none() {
                    self.room_bytes -= size;
                }
            }
        }
        Ok(())
    }
}
