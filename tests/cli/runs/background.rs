//! Runs a command in the background while the test continues.

use std::process::Child;

use super::*;

/// A running command. It has its own process group, as in a shell, or its own console on Windows.
pub(super) struct Background(pub(super) Option<Child>);

impl Background {
    pub(super) fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        Self::of(sandbox.command(arguments))
    }

    pub(super) fn of(mut command: Command) -> Self {
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        Self::with_its_streams(command)
    }

    pub(super) fn with_its_streams(mut command: Command) -> Self {
        #[cfg(unix)]
        command.process_group(0);
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(
            &mut command,
            windows_sys::Win32::System::Threading::CREATE_NO_WINDOW,
        );
        Self(Some(command.spawn().unwrap()))
    }

    pub(super) fn finish(mut self) -> Outcome {
        self.0.take().unwrap().wait_with_output().unwrap().into()
    }

    /// Kills the command, and waits for it to exit.
    pub(super) fn kill(mut self) -> Outcome {
        self.end();
        self.finish()
    }
}

#[cfg(unix)]
impl Background {
    /// Presses Ctrl-C, and waits for the command to exit.
    pub(super) fn interrupt(self) -> Outcome {
        self.signal(libc::SIGINT)
    }

    /// Signals the whole group, as a terminal does, and waits for the command to exit.
    pub(super) fn signal(self, signal: i32) -> Outcome {
        self.send(signal);
        self.finish()
    }

    pub(super) fn send(&self, signal: i32) {
        if let Some(child) = &self.0 {
            // SAFETY: no memory is involved, and the child has not been reaped, so the group is
            // still its own.
            unsafe { libc::killpg(child.id().cast_signed(), signal) };
        }
    }

    fn end(&mut self) {
        self.send(libc::SIGKILL);
    }
}

#[cfg(windows)]
impl Background {
    /// Presses Ctrl-C, and waits for the command to exit.
    pub(super) fn interrupt(self) -> Outcome {
        let mut keyboard = Command::new(&*crate::puppet::PUPPET);
        keyboard.args(["press-ctrl-c", &self.0.as_ref().unwrap().id().to_string()]);
        Outcome::from(keyboard.output().unwrap()).exits(0);
        self.finish()
    }

    fn end(&mut self) {
        self.0.iter_mut().for_each(|child| drop(child.kill()));
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.end();
    }
}
