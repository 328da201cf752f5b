//! Replacing a file atomically: a reader sees the old contents or the new, never a partial file.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

const DRAFT_PREFIX: &str = ".party-bench-";

/// Replaces the file at `path`, or creates it. Its folder must exist.
///
/// A link is followed, and a file keeps its permissions. A device or a pipe, such as `/dev/stdout`, is
/// written in place. Only a write that replaces a file syncs to disk. So a power cut may lose the new
/// contents, but never both the old and the new.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    write_with(path, |file| file.write_all(contents.as_ref()))
}

/// Like [`write()`], for contents that `fill` writes in parts.
pub fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // These paths name a file descriptor. Its file must not be replaced, because others also write to
    // it.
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

/// Like [`write()`], for a regular file that cannot be recreated. After this returns, the file survives
/// a power cut.
pub fn write_durably(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    let draft = Draft::new(path, contents.as_ref())?;
    let folder = draft.folder().to_owned();
    draft.sync()?;
    draft.publish()?;
    os::sync_folder(&folder)
}

/// Like [`write()`], for a file that nobody reads until a later write refers to it. A new file can
/// therefore be written directly, without a [`Draft`]. Its folder is created if it is missing.
pub fn write_unreferenced(path: &Path, contents: &[u8]) -> io::Result<()> {
    in_folder(path, || match File::create_new(path) {
        Ok(mut file) => file.write_all(contents).and(os::close(file)),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => write(path, contents),
        Err(error) => Err(error),
    })
}

/// Calls `create`. If the folder of `path` is missing, creates it and calls `create` again. The folder
/// is not checked first, because it nearly always exists.
pub fn in_folder<Created>(
    path: &Path,
    create: impl Fn() -> io::Result<Created>,
) -> io::Result<Created> {
    match (create(), path.parent()) {
        (Err(error), Some(folder)) if error.kind() == io::ErrorKind::NotFound => {
            fs::create_dir_all(folder)?;
            create()
        }
        (result, _) => result,
    }
}

/// Whether `name` is the name of a [`Draft`]. A killed process leaves its drafts behind.
pub fn is_draft(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(DRAFT_PREFIX.as_bytes())
}

/// A hidden temporary file with the new contents of a file in the same folder. It is removed if it is
/// dropped before [`Self::publish`].
pub struct Draft {
    file: TempPath,
    target: PathBuf,
}

impl Draft {
    pub fn new(target: &Path, contents: &[u8]) -> io::Result<Self> {
        Self::filled(target, |file| file.write_all(contents))
    }

    /// The file is closed when this returns, because an open file cannot be renamed on a Windows drive.
    fn filled(
        target: &Path,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        let target = std::path::absolute(target)?;
        let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
        // We open the file instead of `tempfile`, so that the user's umask decides who may read it.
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

    /// Waits until all of `drafts` are on disk. They must be in one folder.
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
