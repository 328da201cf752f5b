//! How a tester starts a solver that is not its child.
//!
//! The tester is given a *stand-in* to start: this executable under another name. The stand-in hands
//! its stdin and stdout to a guard, which starts the solver on them. So the two talk directly, while
//! the solver is measured alone, and its figures survive a tester that kills what it started.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IoSlice, IoSliceMut, Read, Write};
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::io::{FdFlags, fcntl_setfd};
use rustix::net::{
    RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer,
    SendAncillaryMessage, SendFlags,
};
use tempfile::TempDir;

use super::{children, files};
use crate::command::{Exit, Finished, Inheritance, PARTING};

/// The name under which this executable acts as a stand-in.
pub(super) const STAND_IN: &str = "party-solver";
const SOCKET: &str = "socket";
/// Leaves room for our own names within the hundred or so bytes of a socket's path.
const LONGEST_TEMPORARY_FOLDER: usize = 60;

/// Acts as the solver to a tester, and gives the status to exit with.
pub(super) fn stand_in(own_path: &Path) -> io::Result<u8> {
    let mut guard = UnixStream::connect(own_path.with_file_name(SOCKET))?;
    let (stdin, stdout) = (io::stdin(), io::stdout());
    let streams = [stdin.as_fd(), stdout.as_fd()];
    let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(2))];
    let mut enclosure = SendAncillaryBuffer::new(&mut space);
    enclosure.push(SendAncillaryMessage::ScmRights(&streams));
    rustix::net::sendmsg(&guard, &[IoSlice::new(b" ")], &mut enclosure, SendFlags::empty())?;
    // The tester must see the streams close when the solver ends.
    let nothing = File::options().read(true).write(true).open("/dev/null")?;
    rustix::stdio::dup2_stdin(&nothing)?;
    rustix::stdio::dup2_stdout(&nothing)?;
    guard.write_all((serde_json::to_string(&Inheritance::own()?)? + "\n").as_bytes())?;
    let mut status = [0];
    guard.read_exact(&mut status).map(|()| status[0])
}

/// A guard's stand-in, and the socket on which it calls. Both go when this is dropped.
pub(super) struct Relay {
    folder: TempDir,
    listener: UnixListener,
}

impl Relay {
    pub(super) fn open() -> io::Result<Self> {
        // Testers split their command at spaces, or hand it to a shell.
        let is_plain = |folder: &PathBuf| {
            let bytes = folder.as_os_str().as_encoded_bytes();
            folder.is_absolute()
                && bytes.len() <= LONGEST_TEMPORARY_FOLDER
                && bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"/._-".contains(byte))
        };
        let usual = Some(std::env::temp_dir()).filter(is_plain);
        usual
            .and_then(|usual| Self::open_in(&usual).ok())
            .map_or_else(|| Self::open_in("/tmp".as_ref()), Ok)
    }

    fn open_in(parent: &Path) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("party-bench-").tempdir_in(parent)?;
        files::open_to_owner(folder.path())?;
        // To the stand-in, `/proc/self/exe` would be the tester.
        let image = PathBuf::from(format!("/proc/{}/exe", std::process::id()));
        let image = if image.exists() { image } else { std::env::current_exe()? };
        files::link(&image, &folder.path().join(STAND_IN))?;
        Ok(Self { listener: UnixListener::bind(folder.path().join(SOCKET))?, folder })
    }

    /// The command for a tester to run.
    pub(super) fn stand_in(&self) -> String {
        self.folder.path().join(STAND_IN).to_string_lossy().into_owned()
    }

    /// Becomes readable when a stand-in calls.
    pub(super) fn bell(&self) -> BorrowedFd<'_> {
        self.listener.as_fd()
    }

    /// Fails if the stand-in was killed before it had said all.
    pub(super) fn answer(&self) -> io::Result<Call> {
        let (stand_in, _) = self.listener.accept()?;
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(2))];
        let mut enclosure = RecvAncillaryBuffer::new(&mut space);
        rustix::net::recvmsg(
            &stand_in,
            &mut [IoSliceMut::new(&mut [0])],
            &mut enclosure,
            RecvFlags::empty(),
        )?;
        let streams: Vec<OwnedFd> = match enclosure.drain().next() {
            Some(RecvAncillaryMessage::ScmRights(streams)) => streams.collect(),
            _ => Vec::new(),
        };
        streams.iter().try_for_each(|stream| fcntl_setfd(stream, FdFlags::CLOEXEC))?;
        let [stdin, stdout] = streams.try_into().map_err(|_| io::ErrorKind::UnexpectedEof)?;
        let mut line = String::new();
        BufReader::new(&stand_in).read_line(&mut line)?;
        Ok(Call { inheritance: serde_json::from_str(&line)?, stand_in, stdin, stdout })
    }
}

/// A tester's wish to start the solver.
///
/// It keeps the solver's streams open until it is answered, so the tester cannot learn of the
/// solver's end before the guard has.
pub(super) struct Call {
    stand_in: UnixStream,
    stdin: OwnedFd,
    stdout: OwnedFd,
    pub(super) inheritance: Inheritance,
}

impl Call {
    /// The solver's stdin and stdout.
    pub(super) fn streams(&self) -> io::Result<[OwnedFd; 2]> {
        Ok([self.stdin.try_clone()?, self.stdout.try_clone()?])
    }

    /// Becomes readable when the stand-in is killed.
    pub(super) fn line(&self) -> BorrowedFd<'_> {
        self.stand_in.as_fd()
    }

    /// Lets the stand-in exit as a shell would report the solver's end, and clears the solver of a
    /// death that the tester caused by killing the stand-in or by leaving.
    pub(super) fn end(mut self, solver: &mut Finished) {
        let status = match solver.exit {
            Exit::Status(status) => status,
            Exit::Signal(signal) => 128 + signal,
            _ => 128 + libc::SIGKILL,
        };
        if status != 0 {
            solver.was_unheard = children::is_hung_up(self.stdout.as_fd());
            let patience = if solver.was_unheard { PARTING } else { Duration::ZERO };
            let [is_dismissed] = children::readable([Some(self.line())], Some(patience));
            if is_dismissed || (solver.was_unheard && status == 128 + libc::SIGPIPE) {
                solver.exit = Exit::Stopped;
            }
        }
        // The stand-in may be gone already.
        let _ = self.stand_in.write_all(&[status as u8]);
    }
}
