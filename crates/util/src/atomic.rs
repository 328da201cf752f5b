//! Replacing a file so that a reader sees the old contents or the new, never a part.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

const DRAFT_PREFIX: &str = ".party-bench-";

/// Replaces the file at `path`, or creates it. Its folder must exist.
///
/// A link is followed and a file keeps its permissions. A device or a pipe, such as `/dev/stdout`,
/// is written in place. A power cut may lose the new contents, but not the old ones with them: only
/// a write that replaces a file waits for the disk.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    write_with(path, |file| file.write_all(contents.as_ref()))
}

/// [`write()`], for contents that `fill` makes piece by piece.
pub fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // These name a descriptor. If a file is behind it, its other users must keep that same file.
    let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
    if descriptors.iter().any(|descriptor| path.starts_with(descriptor)) {
        return fill(&mut File::options().append(true).open(path)?);
    }
    match fs::metadata(path) {
        Ok(existing) if !existing.is_file() => fill(&mut File::create(path)?),
        Ok(existing) => {
            let draft = Draft::filled(&fs::canonicalize(path)?, fill)?;
            draft.sync()?;
            // Windows drives and some network file systems have no permissions to keep.
            let _ = fs::set_permissions(&draft.file, existing.permissions());
            draft.publish()
        }
        Err(_) => Draft::filled(path, fill)?.publish(),
    }
}

/// Like [`write()`] for a plain file that cannot be made again: once this returns, it survives a
/// power cut.
pub fn write_durably(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    let draft = Draft::new(path, contents.as_ref())?;
    let folder = draft.folder().to_owned();
    draft.sync()?;
    draft.publish()?;
    os::sync_folder(&folder)
}

/// Like [`write()`] for a file that nobody reads until a later write tells of it. If it is new, it
/// therefore needs no draft. Its folder is made if it is missing.
pub fn write_unannounced(path: &Path, contents: &[u8]) -> io::Result<()> {
    in_folder(path, || match File::create_new(path) {
        Ok(mut file) => file.write_all(contents).and(os::close(file)),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => write(path, contents),
        Err(error) => Err(error),
    })
}

/// Calls `create`, and again after making the folder of `path` if that was missing. It nearly always
/// exists.
pub fn in_folder<Made>(path: &Path, create: impl Fn() -> io::Result<Made>) -> io::Result<Made> {
    match (create(), path.parent()) {
        (Err(error), Some(folder)) if error.kind() == io::ErrorKind::NotFound => {
            fs::create_dir_all(folder)?;
            create()
        }
        (result, _) => result,
    }
}

/// Whether a file of this name is a [`Draft`], which a killed process leaves behind.
pub fn is_draft(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(DRAFT_PREFIX.as_bytes())
}

/// A file's new contents under a hidden name beside it. Removed if it is dropped unpublished.
pub struct Draft {
    file: TempPath,
    target: PathBuf,
}

impl Draft {
    pub fn new(target: &Path, contents: &[u8]) -> io::Result<Self> {
        Self::filled(target, |file| file.write_all(contents))
    }

    /// The file is closed when this returns, since Windows drives rename no open file.
    fn filled(
        target: &Path,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        let target = std::path::absolute(target)?;
        let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
        // Opened by us, not by `tempfile`, so that the user's umask decides who may read it.
        let (mut writer, file) = tempfile::Builder::new()
            .prefix(DRAFT_PREFIX)
            .make_in(folder, |draft| File::create_new(draft))?
            .into_parts();
        let written = fill(&mut writer);
        written.and(os::close(writer)).map(|()| Self { file, target })
    }

    fn folder(&self) -> &Path {
        self.target.parent().unwrap_or(&self.target)
    }

    fn sync(&self) -> io::Result<()> {
        Self::sync_all([self])
    }

    /// Waits until the disk has all of `drafts`, which lie in one folder.
    pub fn sync_all<'a>(drafts: impl IntoIterator<Item = &'a Self>) -> io::Result<()> {
        os::sync_all(&Vec::from_iter(drafts.into_iter().map(|draft| &*draft.file)))
    }

    pub fn publish(mut self) -> io::Result<()> {
        os::rename(&self.file, &self.target)?;
        self.file.disable_cleanup(true);
        Ok(())
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_reader_keeps_the_old_contents_and_no_draft_is_left() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("party.log");
        write(&path, "old").unwrap();
        let reader = File::open(&path).unwrap();
        write(&path, "new").unwrap();
        assert_eq!(io::read_to_string(reader).unwrap(), "old");
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn links_and_permissions_survive() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        write(&link, "new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    }
}
