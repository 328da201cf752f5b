//! One command, from its start to the end of its last process.

use std::fs::File;
use std::io;
use std::os::windows::io::{AsHandle, AsRawHandle, BorrowedHandle, OwnedHandle};
use std::sync::atomic::Ordering;
use std::time::SystemTime;

use windows_sys::Win32::System::Threading::GetExitCodeProcess;

use super::capture::Capture;
use super::job_object::{self, JobObject};
use super::meter::{Gauge, Meter};
use super::relay::Call;
use super::{exceptions, handles, spawn};
use crate::command::{CommandSpec, Exit, Finished, Stdout};
use crate::interaction::Pipes;
use crate::interrupt::Cancellation;
use crate::stopwatch::SAMPLING_INTERVAL;

/// The device that is always empty and discards all writes.
const NULL_DEVICE: &str = r"\\.\NUL";

/// The other program that a command talks to.
#[derive(Clone, Copy)]
pub(super) enum Peer<'a> {
    None,
    Tester(&'a Call<'a>),
    /// Between a solver and an interactor. A solver also has the job object of its interactor.
    Pipes(&'a Pipes<'a>, Option<&'a JobObject>),
}

/// Runs `spec` in the new `job`. Returns `None` if the work is cancelled.
pub(super) fn run(
    spec: &CommandSpec,
    job: &JobObject,
    peer: Peer<'_>,
    cancellation: &Cancellation,
) -> Option<Finished> {
    let (call, awaited_job, must_stop) = match peer {
        Peer::None => (None, None, None),
        Peer::Tester(call) => (Some(call), Some(call.tester), None),
        Peer::Pipes(pipes, interactor) => (None, interactor, Some(pipes.must_stop)),
    };
    let is_needed = || must_stop.is_none_or(|flag| !flag.load(Ordering::SeqCst));
    let start = || {
        let (streams, captures) = streams(spec, peer)?;
        let leader = spawn::start(spec, call.map(|call| &call.inheritance), streams, job)?;
        io::Result::Ok((leader, captures))
    };
    let (leader, captures) = match start() {
        Ok(started) => started,
        Err(error) => return Some(Finished::unmeasured(Exit::NotStarted(error.to_string()))),
    };
    // Measuring starts only here, because a virus scanner can delay the start of a new program by
    // seconds.
    let mut meter = Meter::start(job, awaited_job.map(|job| job as &dyn Gauge));
    meter.sample();
    let awaited =
        Vec::from_iter([leader.as_handle()].into_iter().chain(call.map(Call::relay_process)));
    let mut was_suspended = false;
    let exit = loop {
        let ended = handles::wait_for_any(&awaited, SAMPLING_INTERVAL);
        was_suspended |= meter.stopwatch.tick(SAMPLING_INTERVAL, false);
        match ended {
            Some(0) => break Some(exit_of(leader.as_handle())),
            _ if cancellation.is_requested() => break None,
            None if is_needed() && !spec.is_over_a_limit(&meter.sample()) => {}
            _ => break Some(Exit::Stopped),
        }
    };
    let ended_at = SystemTime::now();
    meter.add(job_object::working_set(leader.as_handle()));
    let usage = meter.sample();
    drop(leader);
    let is_gone = job.kill_all();
    let [(stdout, _), (stderr, metrics)] =
        captures.map(|capture| capture.map(Capture::finish).unwrap_or_default());
    let (exit, tester_stopped_reading) = (exit?, false);
    Some(Finished {
        exit,
        ended_at,
        usage,
        stdout,
        stderr,
        metrics,
        is_gone,
        was_suspended,
        tester_stopped_reading,
    })
}

fn exit_of(ended: BorrowedHandle<'_>) -> Exit {
    let mut code = job_object::KILLED;
    // SAFETY: the handle is open, and the pointer is valid for the one write.
    unsafe { GetExitCodeProcess(ended.as_raw_handle(), &raw mut code) };
    exceptions::exit(code)
}

/// The command's stdin, stdout and stderr, and the captures of stdout and stderr if there are any.
fn streams(
    spec: &CommandSpec,
    peer: Peer<'_>,
) -> io::Result<([OwnedHandle; 3], [Option<Capture>; 2])> {
    let [stdout_copy, stderr_copy] = spec.full_streams.each_ref().map(Option::as_ref);
    let captured = |copy_path| {
        let (ours, theirs) = io::pipe()?;
        io::Result::Ok((Some(Capture::start(ours, copy_path)?), OwnedHandle::from(theirs)))
    };
    let (of_stderr, stderr) = match spec.stdout {
        Stdout::Shown if io::stderr().as_raw_handle().is_null() => {
            (None, File::create(NULL_DEVICE)?.into())
        }
        Stdout::Shown => (None, io::stderr().as_handle().try_clone_to_owned()?),
        _ => captured(stderr_copy)?,
    };
    let shared = match peer {
        Peer::None => None,
        Peer::Tester(call) => Some(call.streams()?),
        Peer::Pipes(pipes, _) => {
            Some([pipes.stdin.try_clone()?.into(), pipes.stdout.try_clone()?.into()])
        }
    };
    if let Some([stdin, stdout]) = shared {
        return Ok(([stdin, stdout, stderr], [None, of_stderr]));
    }
    let stdin = File::open(spec.stdin.as_deref().unwrap_or(NULL_DEVICE.as_ref()))?;
    let (of_stdout, stdout) = match &spec.stdout {
        Stdout::Captured => captured(stdout_copy)?,
        Stdout::File(file) => (None, File::create(file)?.into()),
        Stdout::WithStderr | Stdout::Shown => (None, stderr.try_clone()?),
    };
    Ok(([stdin.into(), stdout, stderr], [of_stdout, of_stderr]))
}
