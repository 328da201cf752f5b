//! How a tester starts a solver that is not its child.
//!
//! The tester is told to start a *relay process*: this executable under another name. The relay process
//! passes its stdin and stdout to a guard, which starts the solver on those streams. So tester and
//! solver talk directly, the solver is measured alone, and the measurements survive if the tester kills
//! its child.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::descriptors::{self, Receiver};
use super::{children, files};
use crate::command::{Exit, Finished, Inheritance, KILL_TIMEOUT, TESTER_EXIT_DELAY};

/// The name under which this executable acts as a relay process.
pub(super) const PROCESS_NAME: &str = "party-solver";
const SOCKET: &str = "socket";
/// A socket's path is limited to about 100 bytes, and our own names must fit too.
const MAX_TEMPORARY_FOLDER_BYTES: usize = 60;

/// Acts as the solver towards a tester, and returns the status to exit with.
pub(super) fn run_relay_process(own_path: &Path) -> io::Result<u8> {
    let mut guard = UnixStream::connect(own_path.with_file_name(SOCKET))?;
    let (stdin, stdout) = (io::stdin(), io::stdout());
    descriptors::send(&guard, [stdin.as_fd(), stdout.as_fd()])?;
    // The tester must see the streams close when the solver ends.
    let null = File::options().read(true).write(true).open("/dev/null")?;
    rustix::stdio::dup2_stdin(&null)?;
    rustix::stdio::dup2_stdout(&null)?;
    guard.write_all((serde_json::to_string(&Inheritance::own()?)? + "\n").as_bytes())?;
    let mut status = [0];
    guard.read_exact(&mut status)?;
    // The reply tells the guard that the tester has not killed this process.
    let _ = guard.write_all(&status);
    Ok(status[0])
}

/// The link that starts a guard's relay process, and the socket to which that process connects. Both are
/// removed on drop.
pub(super) struct Relay {
    folder: TempDir,
    listener: UnixListener,
}

impl Relay {
    pub(super) fn open() -> io::Result<Self> {
        // Testers split their command at spaces, or pass it to a shell.
        let is_plain = |folder: &PathBuf| {
            let bytes = folder.as_os_str().as_encoded_bytes();
            folder.is_absolute()
                && bytes.len() <= MAX_TEMPORARY_FOLDER_BYTES
                && bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"/._-".contains(byte))
        };
        let usual = Some(std::env::temp_dir()).filter(is_plain);
        usual
            .and_then(|usual| Self::open_in(&usual).ok())
            .map_or_else(|| Self::open_in("/tmp".as_ref()), Ok)
    }

    fn open_in(parent: &Path) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("party-bench-").tempdir_in(parent)?;
        files::grant_owner_access(folder.path())?;
        // A link to `/proc/self/exe` would lead to the tester, because the tester is the process that
        // follows it.
        let image = PathBuf::from(format!("/proc/{}/exe", std::process::id()));
        let image = if image.exists() { image } else { std::env::current_exe()? };
        files::link(&image, &folder.path().join(PROCESS_NAME))?;
        Ok(Self { listener: UnixListener::bind(folder.path().join(SOCKET))?, folder })
    }

    /// The command for a tester to run.
    pub(super) fn command(&self) -> String {
        self.folder.path().join(PROCESS_NAME).to_string_lossy().into_owned()
    }

    /// Becomes readable when a relay process connects.
    pub(super) fn listener(&self) -> BorrowedFd<'_> {
        self.listener.as_fd()
    }

    /// Fails if the relay process was killed before it had sent its entire request.
    pub(super) fn accept(&self) -> io::Result<Call> {
        let (connection, _) = self.listener.accept()?;
        let (mut reader, mut line) =
            (BufReader::new(Receiver::new(connection.as_fd())), String::new());
        reader.read_line(&mut line)?;
        let [stdin, stdout] = reader.into_inner().take_streams()?;
        Ok(Call { inheritance: serde_json::from_str(&line)?, connection, stdin, stdout })
    }
}

/// A tester's request to start the solver.
///
/// The solver's streams stay open until [`Self::end`], so the tester cannot learn that the solver has
/// ended before the guard does.
pub(super) struct Call {
    connection: UnixStream,
    stdin: OwnedFd,
    stdout: OwnedFd,
    pub(super) inheritance: Inheritance,
}

impl Call {
    /// The solver's stdin and stdout.
    pub(super) fn streams(&self) -> io::Result<[OwnedFd; 2]> {
        Ok([self.stdin.try_clone()?, self.stdout.try_clone()?])
    }

    /// Becomes readable when the relay process is killed.
    pub(super) fn connection(&self) -> BorrowedFd<'_> {
        self.connection.as_fd()
    }

    /// Makes the relay process exit with the status that a shell would report for the solver. If the
    /// tester caused the solver's failure, by killing the relay process or by exiting, the solver counts
    /// as stopped.
    pub(super) fn end(mut self, solver: &mut Finished) {
        let status = match solver.exit {
            Exit::Status(status) => status,
            Exit::Signal(signal) => 128 + signal,
            Exit::OnStopSignal => 0,
            _ => 128 + libc::SIGKILL,
        };
        solver.tester_stopped_reading = status != 0 && children::is_hung_up(self.stdout.as_fd());
        if solver.tester_stopped_reading {
            // A tester that is exiting needs a moment to kill the relay process.
            children::readable([Some(self.connection())], Some(TESTER_EXIT_DELAY));
        }
        // The relay process may have exited already.
        let _ = self.connection.write_all(&[status as u8]);
        let is_pipe_broken = solver.tester_stopped_reading && status == 128 + libc::SIGPIPE;
        if is_pipe_broken || (status != 0 && self.is_relay_killed()) {
            solver.exit = Exit::Stopped;
        }
    }

    /// Waits for the relay process to reply to its status. A killed process may keep its connection open
    /// for a moment, but it never replies.
    fn is_relay_killed(&mut self) -> bool {
        let [is_readable] = children::readable([Some(self.connection())], Some(KILL_TIMEOUT));
        is_readable && self.connection.read_exact(&mut [0]).is_err()
    }
}
