//! How a tester starts a solver that is not its child.
//!
//! The tester is given a *stand-in* to start: a copy of this executable under another name. The stand-in
//! leaves a note beside itself, rings the harness and waits. The harness takes its stdin and stdout, starts
//! the solver on them, and at last ends the stand-in with the solver's exit code. So the two talk directly,
//! while the solver is measured alone, and its figures survive a tester that kills what it started.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::windows::io::{AsHandle, AsRawHandle, BorrowedHandle, OwnedHandle};
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;
use std::{env, ptr};

use serde::{Deserialize, Serialize};
use tempfile::TempDir;
use windows_sys::Win32::System::Threading::{
    CreateEventW, EVENT_MODIFY_STATE, OpenEventW, PROCESS_DUP_HANDLE, PROCESS_QUERY_INFORMATION,
    PROCESS_SYNCHRONIZE, PROCESS_TERMINATE, SetEvent, TerminateProcess,
};

use super::handles::{self, succeeded, wide};
use super::job_object::{JobObject, KILLED};
use super::{executable, files};
use crate::command::{CommandSpec, Exit, Finished, Inheritance, PARTING};
use crate::interrupt::POLLING_INTERVAL;

/// The name under which this executable acts as a stand-in.
const STAND_IN: &str = "party-solver.exe";
const NOTE_ENDING: &str = "call";

/// What a stand-in tells the harness.
#[derive(Serialize, Deserialize)]
struct Note {
    process: u32,
    /// Its handles of stdin and stdout.
    streams: [usize; 2],
    inheritance: Inheritance,
}

/// If this process was started as a solver's stand-in, does that work. It returns only if it fails.
pub fn serve_if_helper() -> Option<ExitCode> {
    let own = env::current_exe().ok().filter(|own| own.ends_with(STAND_IN))?;
    if ring_harness(own.parent()?).is_err() {
        return Some(ExitCode::FAILURE);
    }
    loop {
        std::thread::park();
    }
}

fn ring_harness(folder: &Path) -> io::Result<()> {
    let name = bell_name(folder)?;
    // SAFETY: the name ends with a zero, and the handle is new.
    let bell = unsafe { handles::owned(OpenEventW(EVENT_MODIFY_STATE, 0, name.as_ptr())) }?;
    let streams = [io::stdin().as_raw_handle().addr(), io::stdout().as_raw_handle().addr()];
    let note = Note { process: std::process::id(), streams, inheritance: Inheritance::own()? };
    let draft = folder.join(note.process.to_string());
    fs::write(&draft, serde_json::to_vec(&note)?)?;
    files::rename(&draft, &draft.with_extension(NOTE_ENDING))?;
    ring(&bell)
}

/// That of the event which goes with a relay's folder, whose own name is random.
fn bell_name(folder: &Path) -> io::Result<Vec<u16>> {
    wide([OsStr::new("Local"), folder.file_name().unwrap_or_default()].join(OsStr::new("\\")))
}

fn ring(bell: &OwnedHandle) -> io::Result<()> {
    // SAFETY: the handle is open.
    succeeded(unsafe { SetEvent(bell.as_raw_handle()) })
}

/// A worker's stand-in, and the event by which it rings. Both go when this is dropped.
pub(super) struct Relay {
    folder: TempDir,
    bell: OwnedHandle,
}

impl Relay {
    pub(super) fn open() -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("party-bench-").rand_bytes(12).tempdir()?;
        fs::copy(executable::own_image()?, folder.path().join(STAND_IN))?;
        let name = bell_name(folder.path())?;
        // SAFETY: the name ends with a zero, and the handle is new.
        let bell = unsafe { handles::owned(CreateEventW(ptr::null(), 0, 0, name.as_ptr())) }?;
        Ok(Self { folder, bell })
    }

    /// The command that `tester` makes from the stand-in's name. It finds that on its PATH: testers split
    /// their command at spaces, which the path of the folder may well have.
    pub(super) fn introduce(
        &self,
        tester: impl FnOnce(&str) -> CommandSpec,
    ) -> io::Result<CommandSpec> {
        let mut spec = tester(STAND_IN);
        let set = spec.environment.iter().rfind(|(name, _)| name.eq_ignore_ascii_case("PATH"));
        let others = set.map(|(_, value)| value.clone()).or_else(|| env::var_os("PATH"));
        let folders = [self.folder.path().to_owned()].into_iter();
        let path = env::join_paths(folders.chain(others.iter().flat_map(env::split_paths)));
        spec.environment.push((OsString::from("PATH"), path.map_err(io::Error::other)?));
        Ok(spec)
    }

    /// Cuts the wait of [`Self::answer`] short.
    pub(super) fn ring(&self) {
        let _ = ring(&self.bell);
    }

    /// The next call from within `tester`. If there is none yet, waits a little and gives `None`.
    pub(super) fn answer<'tester>(&self, tester: &'tester JobObject) -> Option<Call<'tester>> {
        let entries = fs::read_dir(self.folder.path()).into_iter().flatten().flatten();
        let notes = entries.map(|entry| entry.path());
        let mut notes = notes.filter(|path| path.extension() == Some(NOTE_ENDING.as_ref()));
        let call = notes.find_map(|path| {
            let note = fs::read(&path).ok()?;
            fs::remove_file(path).ok()?;
            Call::of(serde_json::from_slice(&note).ok()?, tester)
        });
        if call.is_none() {
            handles::wait_for_any(&[self.bell.as_handle()], POLLING_INTERVAL);
        }
        call
    }
}

/// A tester's wish to start the solver.
///
/// The solver's streams stay open until it is ended, so the tester cannot learn of the solver's end before
/// the harness has.
pub(super) struct Call<'tester> {
    pub(super) tester: &'tester JobObject,
    pub(super) inheritance: Inheritance,
    stand_in: OwnedHandle,
    stdin: OwnedHandle,
    stdout: File,
}

impl<'tester> Call<'tester> {
    /// Absent if the stand-in is gone. Its id may then be a stranger's.
    fn of(note: Note, tester: &'tester JobObject) -> Option<Self> {
        let rights = PROCESS_DUP_HANDLE
            | PROCESS_QUERY_INFORMATION
            | PROCESS_SYNCHRONIZE
            | PROCESS_TERMINATE;
        let stand_in = handles::open_process(note.process, rights).ok();
        let stand_in = stand_in.filter(|process| tester.holds(process.as_handle()))?;
        let [stdin, stdout] =
            note.streams.map(|it| handles::taken_from(stand_in.as_handle(), it).ok());
        let (stdin, stdout) = (stdin?, stdout?.into());
        Some(Self { tester, inheritance: note.inheritance, stand_in, stdin, stdout })
    }

    /// The solver's stdin and stdout.
    pub(super) fn streams(&self) -> io::Result<[OwnedHandle; 2]> {
        Ok([self.stdin.try_clone()?, self.stdout.try_clone()?.into()])
    }

    /// Is signalled when the stand-in is killed.
    pub(super) fn stand_in(&self) -> BorrowedHandle<'_> {
        self.stand_in.as_handle()
    }

    /// Ends the stand-in as the solver ended, and clears the solver of a death that the tester caused by
    /// killing the stand-in or by leaving.
    pub(super) fn end(mut self, solver: &mut Finished) {
        let code = match solver.exit {
            Exit::Status(code) | Exit::Signal(code) => code.cast_unsigned(),
            _ => KILLED,
        };
        if code != 0 {
            // First, since the tester may take the empty write below for the end of the stream, and leave.
            let was_dismissed = self.is_dismissed(Duration::ZERO);
            solver.was_unheard = self.stdout.write(&[]).is_err();
            if was_dismissed || (solver.was_unheard && self.is_dismissed(PARTING)) {
                solver.exit = Exit::Stopped;
            }
        }
        // SAFETY: the handle is open. The stand-in may be gone already.
        unsafe { TerminateProcess(self.stand_in.as_raw_handle(), code) };
    }

    fn is_dismissed(&self, patience: Duration) -> bool {
        handles::wait_for_any(&[self.stand_in()], patience).is_some()
    }
}
