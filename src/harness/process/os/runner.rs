//! The harness's side of a guard.

use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::{Child, Stdio};

use super::{children, guard, tree};
use crate::harness::process::{Ending, Order, Outcome};
use crate::harness::stop::{self, Stop};

/// Runs commands one at a time. Once it is dropped, none of their processes is left.
#[derive(Default)]
pub(crate) struct Runner {
    guard: Option<Guard>,
}

impl Runner {
    /// Runs `order` to its end, or kills it and gives `None` once `stop` is requested.
    pub(crate) fn run(&mut self, order: &Order, stop: &Stop) -> io::Result<Option<Outcome>> {
        let line = serde_json::to_string(order)? + "\n";
        let mut guard = match self.guard.take().map(|guard| guard.send(&line)) {
            Some(Ok(guard)) => guard,
            _ => Guard::start()?.send(&line)?,
        };
        let outcome = guard.receive(stop);
        if outcome.as_ref().is_some_and(|outcome| !outcome.guard_retires) {
            self.guard = Some(guard);
        }
        Ok(outcome)
    }
}

struct Guard {
    process: Child,
    channel: BufReader<UnixStream>,
}

impl Guard {
    fn start() -> io::Result<Self> {
        let (ours, theirs) = UnixStream::pair()?;
        ours.set_read_timeout(Some(stop::POLLING_INTERVAL))?;
        let mut command =
            children::command(children::own_image()?.as_os_str(), &[guard::NAME.into()]);
        children::detach(&mut command);
        let process = command.stdin(OwnedFd::from(theirs)).stdout(Stdio::null()).spawn()?;
        Ok(Self { process, channel: BufReader::new(ours) })
    }

    fn send(mut self, line: &str) -> io::Result<Self> {
        self.channel.get_mut().write_all(line.as_bytes()).map(|()| self)
    }

    fn receive(&mut self, stop: &Stop) -> Option<Outcome> {
        let mut line = Vec::new();
        while let Err(error) = self.channel.read_until(b'\n', &mut line) {
            if stop.is_requested() {
                return None;
            }
            if !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) {
                break;
            }
        }
        Some(serde_json::from_slice(&line).unwrap_or_else(|_| {
            tree::kill_session(self.process.id().cast_signed());
            Outcome { guard_retires: true, ..Outcome::unmeasured(Ending::Unguarded) }
        }))
    }
}

impl Drop for Guard {
    /// Hanging up makes the guard end its job and exit. Either call fails only if that has already
    /// happened.
    fn drop(&mut self) {
        let _ = self.channel.get_ref().shutdown(Shutdown::Both);
        let _ = self.process.wait();
    }
}
