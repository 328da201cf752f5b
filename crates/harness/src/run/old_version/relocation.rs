//! Where the files of an old version go, and how its commands find them there.
//!
//! The private folder repeats the layout of the user's files from their deepest common folder on, so a
//! relative path such as `../lib` needs no change. Absolute paths in the commands are rewritten.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use anyhow::Result;
use util::hash::ContentHash;

use crate::judge::Program;
use crate::program::fingerprint::{Fingerprint, variable_name};
use crate::program::{BaseFolder, SEPARATORS, normalised};
use crate::store::Store;

/// Cargo would otherwise replace the user's own build.
const CARGO_TARGET: &str = "CARGO_TARGET_DIR";
/// Compilers take a path directly after these options.
const PATH_OPTIONS: [&str; 3] = ["-I", "-L", "-o"];

pub(super) struct Relocation {
    /// The version's private folder. It is relative, so that shards on different machines agree on it.
    pub(super) root: PathBuf,
    /// The absolute folder of the user's program.
    pub(super) project: PathBuf,
    base: BaseFolder,
    /// The user's paths that have a counterpart in the private folder, and the folder that holds them all.
    moved: BTreeSet<PathBuf>,
    top: PathBuf,
    /// The absolute counterpart of `top`.
    private_top: PathBuf,
    /// Files that the command names and that the run has no copy of. They are used where they are.
    in_place: BTreeSet<PathBuf>,
}

impl Relocation {
    pub(super) fn new(
        program: &Program,
        sources: &Fingerprint,
        files: &Fingerprint,
        store: &Store,
    ) -> Result<Self> {
        let base = BaseFolder::new(&program.folder)?;
        let project = normalised(base.folder().to_owned());
        let path = |key: &String| normalised(project.join(key));
        let in_words = |words: &[String]| {
            BTreeSet::from_iter(
                words.iter().flat_map(|it| pieces(it)).map(|it| normalised(base.join(it))),
            )
        };
        let (built, named) = (in_words(&program.build), in_words(&program.command));
        let cargo_target = cargo_target().filter(|_| !program.build.is_empty());
        let mut moved = BTreeSet::from_iter(sources.keys().map(path).chain(cargo_target.clone()));
        let mut in_place = BTreeSet::new();
        for key in files.keys().filter(|key| variable_name(key).is_none()) {
            let (path, is_relative) = (path(key), Path::new(key).is_relative());
            let is_built =
                built.contains(&path) || cargo_target.iter().any(|it| path.starts_with(it));
            // An interpreter, such as that of a Python virtual environment, works only where it is.
            let is_interpreter =
                program.build.is_empty() && path == normalised(base.program(&program.command[0]));
            if moved.contains(&path) || is_built || (is_relative && !is_interpreter) {
                moved.insert(path);
            } else if is_relative || named.contains(&path) {
                in_place.insert(path);
            }
        }
        let top = project.ancestors().find(|top| moved.iter().all(|path| path.starts_with(top)));
        let top = top.unwrap_or(Path::new("")).to_owned();
        // The parameters are not a part of the name, so all the solvers of a sweep share one build.
        let root = store.version_path(&ContentHash::of_json(&(sources, files, &program.build))?);
        let private_top = std::path::absolute(root.join("files"))?;
        Ok(Self { root, project, base, moved, top, private_top, in_place })
    }

    /// Whether the file with this key goes into the private folder.
    pub(super) fn moves(&self, key: &str) -> bool {
        self.moved.contains(&normalised(self.project.join(key)))
    }

    pub(super) fn stays_in_place(&self, key: &str) -> bool {
        self.in_place.contains(&normalised(self.project.join(key)))
    }

    /// The counterpart of the file with this key.
    pub(super) fn path(&self, key: impl AsRef<Path>) -> PathBuf {
        self.private_top.join(self.below_top(&normalised(self.project.join(key))))
    }

    /// A key comes from a manifest, which is untrusted, so the result has only plain names.
    fn below_top(&self, path: &Path) -> PathBuf {
        let components = path.strip_prefix(&self.top).unwrap_or(path).components();
        components.filter(|component| matches!(component, Component::Normal(_))).collect()
    }

    /// `program` as it runs in the private folder.
    pub(super) fn program(&self, program: &Program) -> Program {
        let words = |words: &[String]| Vec::from_iter(words.iter().map(|word| self.word(word)));
        let (mut command, first) =
            (words(&program.command), normalised(self.base.program(&program.command[0])));
        if self.in_place.contains(&first) {
            command[0] = first.display().to_string();
        }
        let folder =
            self.root.join("files").join(self.below_top(&self.project)).components().collect();
        let (build, sources) = (words(&program.build), words(&program.sources));
        Program { command, build, folder, sources, ..program.clone() }
    }

    /// The variables for the build.
    pub(super) fn environment(&self) -> Vec<(OsString, OsString)> {
        Vec::from_iter(cargo_target().map(|target| (CARGO_TARGET.into(), self.path(target).into())))
    }

    fn word(&self, word: &str) -> String {
        let (mut rewritten, mut copied) = (String::new(), 0);
        for piece in pieces(word).filter(|it| Path::new(it).has_root() || it.starts_with('~')) {
            let (start, path) = (
                piece.as_ptr() as usize - word.as_ptr() as usize,
                normalised(self.base.join(piece)),
            );
            let has_moved = path.starts_with(&self.project)
                || self.moved.iter().any(|it| it.starts_with(&path));
            let is_one_path = piece.len() == word.len() && !piece.contains(' ')
                || path.exists()
                || self.moved.contains(&path);
            let is_split = piece.contains(|it| SEPARATORS.contains(it));
            if start >= copied
                && has_moved
                && (is_one_path || !is_split)
                && !self.in_place.contains(&path)
            {
                rewritten += &format!("{}{}", &word[copied..start], self.path(&path).display());
                copied = start + piece.len();
            }
        }
        rewritten + &word[copied..]
    }

    /// An absolute path in `text` that leads to the user's own version of the program.
    pub(super) fn absolute_path_in(&self, text: &str) -> Option<String> {
        let outside = self.moved.iter().filter(|path| !path.starts_with(&self.project));
        let paths = [&self.project].into_iter().chain(outside).map(|it| it.display().to_string());
        let is_part = |character: char| character.is_alphanumeric() || "._-".contains(character);
        paths.filter(|path| path.len() > 1).find(|path| {
            let mut starts = text.match_indices(&**path).map(|(start, _)| start);
            starts.any(|it| {
                !text[it + path.len()..].starts_with(is_part) && !text[..it].ends_with(is_part)
            })
        })
    }
}

fn cargo_target() -> Option<PathBuf> {
    std::env::var_os(CARGO_TARGET).map(PathBuf::from).filter(|path| path.is_absolute())
}

/// The parts of a word that may be paths: the word itself, an option's value, and each part of a script.
fn pieces(word: &str) -> impl Iterator<Item = &str> {
    let whole = [word].into_iter().chain(word.split_once('=').map(|(_, value)| value));
    let pieces = whole.chain(word.split(|character| SEPARATORS.contains(character)));
    let without_option =
        |piece| PATH_OPTIONS.iter().find_map(|it| str::strip_prefix(piece, it)).unwrap_or(piece);
    pieces.map(without_option).filter(|piece| !piece.is_empty())
}
