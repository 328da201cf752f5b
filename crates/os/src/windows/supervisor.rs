//! One command, from its start to the end of its last process.

use std::fs::File;
use std::io;
use std::os::windows::io::{AsHandle, AsRawHandle, BorrowedHandle, OwnedHandle};

use windows_sys::Win32::System::Threading::GetExitCodeProcess;

use super::capture::Capture;
use super::job_object::{self, JobObject};
use super::meter::{Gauge, Meter};
use super::relay::Call;
use super::{exceptions, handles, spawn};
use crate::command::{CommandSpec, Exit, Finished, Stdout};
use crate::interrupt::Cancellation;
use crate::stopwatch::SAMPLING_INTERVAL;

/// The device that is always empty and discards all writes.
const NULL_DEVICE: &str = r"\\.\NUL";

/// Runs `spec` in the new `job`, for a tester's `call` if there is one. Returns `None` if the work is
/// cancelled.
pub(super) fn run(
    spec: &CommandSpec,
    job: &JobObject,
    call: Option<&Call<'_>>,
    cancellation: &Cancellation,
) -> Option<Finished> {
    let start = || {
        let (streams, captures) = streams(spec, call)?;
        let leader = spawn::start(spec, call.map(|call| &call.inheritance), streams, job)?;
        io::Result::Ok((leader, captures))
    };
    let (leader, captures) = match start() {
        Ok(started) => started,
        Err(error) => return Some(Finished::unmeasured(Exit::NotStarted(error.to_string()))),
    };
    // Measuring starts only here, because a virus scanner can delay the start of a new program by
    // seconds.
    let mut meter = Meter::start(job, call.map(|call| call.tester as &dyn Gauge));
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
            None if !spec.is_over_a_limit(&meter.sample()) => {}
            _ => break Some(Exit::Stopped),
        }
    };
    meter.add(job_object::working_set(leader.as_handle()));
    let usage = meter.sample();
    drop(leader);
    let is_gone = job.kill_all();
    let [(stdout, _), (stderr, metrics)] =
        captures.map(|capture| capture.map(Capture::finish).unwrap_or_default());
    let (exit, tester_stopped_reading) = (exit?, false);
    Some(Finished {
        exit,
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
    call: Option<&Call<'_>>,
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
    if let Some([stdin, stdout]) = call.map(Call::streams).transpose()? {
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
