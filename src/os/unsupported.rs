//! Stands in for `unix` where the system is not Unix, so that the rest of the crate builds.
//!
//! Each command that works on a run begins with [`catch_interruptions`], and so ends there with its
//! error. Of the others, only those that write files do their work.

use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use super::command::{CommandSpec, Exit, Finished, Tested};
use super::interrupt::Cancellation;

fn unsupported<Value>() -> io::Result<Value> {
    let message = "this command needs a Unix system; on Windows, install party-bench under WSL";
    Err(io::Error::new(io::ErrorKind::Unsupported, message))
}

#[derive(Default)]
pub(crate) struct Runner {}

impl Runner {
    pub(crate) fn run(&mut self, _: CommandSpec, _: &Cancellation) -> io::Result<Option<Finished>> {
        unsupported()
    }

    pub(crate) fn run_tester(
        &mut self,
        _: impl FnOnce(&str) -> CommandSpec,
        _: CommandSpec,
        _: &Cancellation,
    ) -> io::Result<Option<Tested>> {
        unsupported()
    }
}

pub(crate) fn catch_interruptions() -> io::Result<()> {
    unsupported()
}

pub(crate) fn serve_if_helper() -> Option<ExitCode> {
    None
}

pub(crate) fn is_sent_from_outside(_: &Exit) -> bool {
    false
}

pub(crate) fn signal_name(signal: i32) -> String {
    format!("signal {signal}")
}

pub(crate) fn own_image() -> io::Result<PathBuf> {
    unsupported()
}

pub(crate) fn detach(_: &mut Command) {}

pub(crate) fn check_writable(_: &Path) -> io::Result<()> {
    unsupported()
}

pub(crate) fn free_bytes(_: &Path) -> Option<u128> {
    None
}

pub(crate) fn host_name() -> String {
    String::new()
}

pub(crate) fn is_executable(_: &Path) -> bool {
    false
}

pub(crate) fn link_count(_: &Metadata) -> u64 {
    1
}

pub(crate) fn make_executable(_: &Path) -> io::Result<()> {
    Ok(())
}

pub(crate) fn cores() -> Vec<Vec<usize>> {
    Vec::new()
}

pub(crate) fn bind_to(_: usize) -> io::Result<()> {
    unsupported()
}

pub(crate) fn link(_: &Path, _: &Path) -> io::Result<()> {
    unsupported()
}

pub(crate) fn memory_bytes() -> u64 {
    0
}

pub(crate) fn memory_kills() -> Option<u64> {
    None
}

pub(crate) fn open_to_owner(_: &Path) -> io::Result<()> {
    unsupported()
}

pub(crate) fn open_without_waiting(_: &Path) -> io::Result<File> {
    unsupported()
}

pub(crate) fn check_format(_: &Path) -> Result<(), String> {
    Ok(())
}

pub(crate) fn close(_: File) -> io::Result<()> {
    Ok(())
}

pub(crate) fn sync_file(file: &File) -> io::Result<()> {
    file.sync_data()
}

pub(crate) fn sync_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

pub(crate) fn refresh_folder(_: &Path) {}

pub(crate) fn sync_all(files: &[&Path]) -> io::Result<()> {
    files.iter().try_for_each(|file| File::options().write(true).open(file)?.sync_all())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FileStamp {}

impl FileStamp {
    pub(crate) fn of(_: &Path) -> Option<Self> {
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileIdentity {}

impl FileIdentity {
    pub(crate) fn of(_: &Metadata) -> Self {
        Self {}
    }
}
