//! How a tester starts a solver that is not its child.
//!
//! The tester is told to start a *relay process*: a copy of this executable under another name. The
//! relay process writes a request file in its own folder, signals an event and waits. The harness
//! duplicates its stdin and stdout, starts the solver on them, and finally ends the relay process with
//! the solver's exit code. So tester and solver talk directly, the solver is measured alone, and the
//! measurements survive if the tester kills its child.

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
use crate::command::{CommandSpec, Exit, Finished, Inheritance, TESTER_EXIT_DELAY};
use crate::interrupt::POLLING_INTERVAL;

/// The name under which this executable acts as a relay process.
const PROCESS_NAME: &str = "party-solver.exe";
const REQUEST_EXTENSION: &str = "call";

/// What a relay process tells the harness.
#[derive(Serialize, Deserialize)]
struct Request {
    process: u32,
    /// The relay process's handles for stdin and stdout.
    streams: [usize; 2],
    inheritance: Inheritance,
}

/// If this process was started as a relay process, does that work, and returns only on failure.
pub fn serve_if_helper() -> Option<ExitCode> {
    let own = env::current_exe().ok().filter(|own| own.ends_with(PROCESS_NAME))?;
    if notify_harness(own.parent()?).is_err() {
        return Some(ExitCode::FAILURE);
    }
    loop {
        std::thread::park();
    }
}

fn notify_harness(folder: &Path) -> io::Result<()> {
    let name = event_name(folder)?;
    // SAFETY: the name is null-terminated, and the handle is new.
    let event = unsafe { handles::owned(OpenEventW(EVENT_MODIFY_STATE, 0, name.as_ptr())) }?;
    let streams = [io::stdin().as_raw_handle().addr(), io::stdout().as_raw_handle().addr()];
    let request =
        Request { process: std::process::id(), streams, inheritance: Inheritance::own()? };
    let draft = folder.join(request.process.to_string());
    fs::write(&draft, serde_json::to_vec(&request)?)?;
    files::rename(&draft, &draft.with_extension(REQUEST_EXTENSION))?;
    signal(&event)
}

/// The name of the event for a relay's folder. It is unique because the folder's name is random.
fn event_name(folder: &Path) -> io::Result<Vec<u16>> {
    wide([OsStr::new("Local"), folder.file_name().unwrap_or_default()].join(OsStr::new("\\")))
}

fn signal(event: &OwnedHandle) -> io::Result<()> {
    // SAFETY: the handle is open.
    succeeded(unsafe { SetEvent(event.as_raw_handle()) })
}

/// The executable of a worker's relay process, and the event that it signals. Both are removed on drop.
pub(super) struct Relay {
    folder: TempDir,
    event: OwnedHandle,
}

impl Relay {
    pub(super) fn open() -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("party-bench-").rand_bytes(12).tempdir()?;
        fs::copy(executable::own_executable()?, folder.path().join(PROCESS_NAME))?;
        let name = event_name(folder.path())?;
        // SAFETY: the name is null-terminated, and the handle is new.
        let event = unsafe { handles::owned(CreateEventW(ptr::null(), 0, 0, name.as_ptr())) }?;
        Ok(Self { folder, event })
    }

    /// The command that `tester` makes from the name of the relay process. The tester finds that name on
    /// its PATH, because testers split their command at spaces and the folder's path may contain spaces.
    pub(super) fn tester_command(
        &self,
        tester: impl FnOnce(&str) -> CommandSpec,
    ) -> io::Result<CommandSpec> {
        let mut spec = tester(PROCESS_NAME);
        let set = spec.environment.iter().rfind(|(name, _)| name.eq_ignore_ascii_case("PATH"));
        let others = set.map(|(_, value)| value.clone()).or_else(|| env::var_os("PATH"));
        let folders = [self.folder.path().to_owned()].into_iter();
        let path = env::join_paths(folders.chain(others.iter().flat_map(env::split_paths)));
        spec.environment.push((OsString::from("PATH"), path.map_err(io::Error::other)?));
        Ok(spec)
    }

    /// Ends the wait in [`Self::accept`] early.
    pub(super) fn signal(&self) {
        let _ = signal(&self.event);
    }

    /// The next call from a process in `tester`. If there is none yet, waits briefly and returns `None`.
    pub(super) fn accept<'tester>(&self, tester: &'tester JobObject) -> Option<Call<'tester>> {
        let entries = fs::read_dir(self.folder.path()).into_iter().flatten().flatten();
        let requests = entries.map(|entry| entry.path());
        let mut requests =
            requests.filter(|path| path.extension() == Some(REQUEST_EXTENSION.as_ref()));
        let call = requests.find_map(|path| {
            let request = fs::read(&path).ok()?;
            fs::remove_file(path).ok()?;
            Call::of(serde_json::from_slice(&request).ok()?, tester)
        });
        if call.is_none() {
            handles::wait_for_any(&[self.event.as_handle()], POLLING_INTERVAL);
        }
        call
    }
}

/// A tester's request to start the solver.
///
/// The solver's streams stay open until [`Self::end`], so the tester cannot learn that the solver has
/// ended before the harness does.
pub(super) struct Call<'tester> {
    pub(super) tester: &'tester JobObject,
    pub(super) inheritance: Inheritance,
    relay_process: OwnedHandle,
    stdin: OwnedHandle,
    stdout: File,
}

impl<'tester> Call<'tester> {
    /// `None` if the relay process is gone. Its id may then belong to an unrelated process.
    fn of(request: Request, tester: &'tester JobObject) -> Option<Self> {
        let rights = PROCESS_DUP_HANDLE
            | PROCESS_QUERY_INFORMATION
            | PROCESS_SYNCHRONIZE
            | PROCESS_TERMINATE;
        let relay_process = handles::open_process(request.process, rights).ok();
        let relay_process = relay_process.filter(|process| tester.holds(process.as_handle()))?;
        let [stdin, stdout] =
            request.streams.map(|it| handles::taken_from(relay_process.as_handle(), it).ok());
        let (stdin, stdout) = (stdin?, stdout?.into());
        Some(Self { tester, inheritance: request.inheritance, relay_process, stdin, stdout })
    }

    /// The solver's stdin and stdout.
    pub(super) fn streams(&self) -> io::Result<[OwnedHandle; 2]> {
        Ok([self.stdin.try_clone()?, self.stdout.try_clone()?.into()])
    }

    /// Is signalled when the relay process is killed.
    pub(super) fn relay_process(&self) -> BorrowedHandle<'_> {
        self.relay_process.as_handle()
    }

    /// Ends the relay process with the solver's exit code. If the tester caused the solver's failure, by
    /// killing the relay process or by exiting, the solver counts as stopped.
    pub(super) fn end(mut self, solver: &mut Finished) {
        let code = match solver.exit {
            Exit::Status(code) | Exit::Signal(code) => code.cast_unsigned(),
            _ => KILLED,
        };
        if code != 0 {
            // Checked first, because the tester may treat the empty write below as the end of the
            // stream, and exit.
            let was_relay_killed = self.is_relay_killed(Duration::ZERO);
            solver.tester_stopped_reading = self.stdout.write(&[]).is_err();
            if was_relay_killed
                || (solver.tester_stopped_reading && self.is_relay_killed(TESTER_EXIT_DELAY))
            {
                solver.exit = Exit::Stopped;
            }
        }
        // SAFETY: the handle is open. The relay process may have exited already.
        unsafe { TerminateProcess(self.relay_process.as_raw_handle(), code) };
    }

    fn is_relay_killed(&self, timeout: Duration) -> bool {
        handles::wait_for_any(&[self.relay_process()], timeout).is_some()
    }
}
