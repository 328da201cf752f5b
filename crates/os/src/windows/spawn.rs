//! Starting a process that is in its job object before it runs any code.
//!
//! The process is created suspended, added to the job object, and then resumed. The standard library
//! cannot resume a process, and a process that is added while it runs may already have a child.
//!
//! Windows can also create a process inside a job object (`PROC_THREAD_ATTRIBUTE_JOB_LIST`), but not
//! for a packaged program such as the Python of the Microsoft Store. All processes of a package share a
//! job object of the system. That one would become a child of the first worker's job object, and the
//! second worker could not start the program.

use std::ffi::OsString;
use std::io;
use std::marker::PhantomData;
use std::os::windows::io::{AsHandle, AsRawHandle, OwnedHandle};
use std::path::Path;
use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::HANDLE;
use windows_sys::Win32::System::Threading::{
    CREATE_NEW_PROCESS_GROUP, CREATE_SUSPENDED, CREATE_UNICODE_ENVIRONMENT, CreateProcessW,
    DeleteProcThreadAttributeList, EXTENDED_STARTUPINFO_PRESENT, InitializeProcThreadAttributeList,
    LPPROC_THREAD_ATTRIBUTE_LIST, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, PROCESS_INFORMATION,
    ResumeThread, STARTF_USESTDHANDLES, STARTUPINFOEXW, STARTUPINFOW, TerminateProcess,
    UpdateProcThreadAttribute,
};

use super::command_line;
use super::handles::{self, succeeded, wide};
use super::job_object::{JobObject, KILLED};
use crate::command::{CommandSpec, Inheritance};

/// Starts `spec` in `job`, with `streams` as its stdin, stdout and stderr. `given` comes from a tester.
///
/// The process inherits only `streams`, and so never the handles of another worker's job. It leads its
/// own process group, so the console's Ctrl-C does not reach it.
pub(super) fn start(
    spec: &CommandSpec,
    given: Option<&Inheritance>,
    streams: [OwnedHandle; 3],
    job: &JobObject,
) -> io::Result<OwnedHandle> {
    let words = spec.words.iter().chain(given.iter().flat_map(|given| &given.arguments));
    let (program, line) = command_line::of(Path::new(&spec.executable), &Vec::from_iter(words))?;
    let inherited: Vec<(OsString, OsString)> =
        given.map_or_else(|| std::env::vars_os().collect(), |given| given.environment.clone());
    let environment = command_line::environment(inherited.iter().chain(&spec.environment))?;
    let folder = wide(given.map_or(&spec.folder, |given| &given.folder))?;
    let (program, mut line) = (wide(program)?, wide(line)?);

    let copies = streams.iter().map(handles::inheritable).collect::<io::Result<Vec<_>>>()?;
    let streams = Vec::from_iter(copies.iter().map(AsRawHandle::as_raw_handle));
    let mut attributes = AttributeList::inheriting(&streams)?;
    let startup = STARTUPINFOEXW {
        StartupInfo: STARTUPINFOW {
            cb: size_of::<STARTUPINFOEXW>() as u32,
            dwFlags: STARTF_USESTDHANDLES,
            hStdInput: streams[0],
            hStdOutput: streams[1],
            hStdError: streams[2],
            ..Default::default()
        },
        lpAttributeList: attributes.pointer(),
    };
    let mut created = PROCESS_INFORMATION::default();
    // SAFETY: the strings are null-terminated, the command line is writable, and all of them outlive the
    // call. The two handles that the call returns are new.
    let (process, thread) = unsafe {
        succeeded(CreateProcessW(
            program.as_ptr(),
            line.as_mut_ptr(),
            null(),
            null(),
            true.into(),
            EXTENDED_STARTUPINFO_PRESENT
                | CREATE_UNICODE_ENVIRONMENT
                | CREATE_NEW_PROCESS_GROUP
                | CREATE_SUSPENDED,
            environment.as_ptr().cast(),
            folder.as_ptr(),
            (&raw const startup).cast(),
            &raw mut created,
        ))?;
        (handles::owned(created.hProcess)?, handles::owned(created.hThread)?)
    };
    if let Err(error) = job.add(process.as_handle()).and_then(|()| resume(&thread)) {
        // SAFETY: the handle is open.
        unsafe { TerminateProcess(process.as_raw_handle(), KILLED) };
        return Err(error);
    }
    Ok(process)
}

fn resume(thread: &OwnedHandle) -> io::Result<()> {
    // SAFETY: the handle is open.
    let earlier_suspensions = unsafe { ResumeThread(thread.as_raw_handle()) };
    succeeded((earlier_suspensions != u32::MAX).into())
}

/// The system's list of a new process's attributes. It points to their values.
struct AttributeList<'values> {
    memory: Vec<usize>,
    values: PhantomData<&'values [HANDLE]>,
}

impl<'values> AttributeList<'values> {
    /// A list whose only attribute says that the process inherits `handles` and no others.
    fn inheriting(handles: &'values [HANDLE]) -> io::Result<Self> {
        let mut bytes = 0;
        // SAFETY: with a null list, the call only reports the size that the list needs.
        unsafe { InitializeProcThreadAttributeList(null_mut(), 1, 0, &raw mut bytes) };
        let mut memory = vec![0_usize; bytes.div_ceil(size_of::<usize>())];
        // SAFETY: `memory` has at least `bytes` bytes.
        succeeded(unsafe {
            InitializeProcThreadAttributeList(memory.as_mut_ptr().cast(), 1, 0, &raw mut bytes)
        })?;
        let mut list = Self { memory, values: PhantomData };
        // SAFETY: the list has space for the attribute, and the value outlives the list.
        succeeded(unsafe {
            UpdateProcThreadAttribute(
                list.pointer(),
                0,
                PROC_THREAD_ATTRIBUTE_HANDLE_LIST as usize,
                handles.as_ptr().cast(),
                size_of_val(handles),
                null_mut(),
                null(),
            )
        })?;
        Ok(list)
    }

    fn pointer(&mut self) -> LPPROC_THREAD_ATTRIBUTE_LIST {
        self.memory.as_mut_ptr().cast()
    }
}

impl Drop for AttributeList<'_> {
    fn drop(&mut self) {
        // SAFETY: the list was initialised, and is not used again.
        unsafe { DeleteProcThreadAttributeList(self.pointer()) };
    }
}
