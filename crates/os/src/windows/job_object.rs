//! A job object: the Windows container for a tree of processes.

use std::io;
use std::os::windows::io::{AsHandle, AsRawHandle, BorrowedHandle, OwnedHandle};
use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};

use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, IsProcessInJob, JOB_OBJECT_LIMIT_AFFINITY,
    JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOBOBJECT_BASIC_ACCOUNTING_INFORMATION, JOBOBJECT_EXTENDED_LIMIT_INFORMATION,
    JOBOBJECTINFOCLASS, JobObjectBasicAccountingInformation, JobObjectBasicProcessIdList,
    JobObjectExtendedLimitInformation, QueryInformationJobObject, SetInformationJobObject,
    TerminateJobObject,
};
use windows_sys::Win32::System::ProcessStatus::{K32GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS};
use windows_sys::Win32::System::Threading::PROCESS_QUERY_INFORMATION;

use super::handles::{self, succeeded};
use super::meter::{Gauge, WorkingSet};
use crate::command::KILL_TIMEOUT;

/// The maximum number of processes of one job that are sampled individually.
const MAX_LISTED: usize = 256;
/// The exit code of a process that we kill. A Unix shell reports the same code for a killed process.
pub(super) const KILLED: u32 = 137;

/// Its processes are killed when it is dropped, and when this process dies.
pub(super) struct JobObject(OwnedHandle);

/// `JOBOBJECT_BASIC_PROCESS_ID_LIST`, with space for its list.
#[repr(C)]
struct ProcessIds {
    assigned: u32,
    listed: u32,
    ids: [usize; MAX_LISTED],
}

impl JobObject {
    /// The job's processes show no dialog when they crash, and are pinned to `processor` if it is given.
    pub(super) fn new(processor: Option<usize>) -> io::Result<Self> {
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        let basic = &mut limits.BasicLimitInformation;
        basic.LimitFlags =
            JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
        if let Some(processor) = processor {
            basic.LimitFlags |= JOB_OBJECT_LIMIT_AFFINITY;
            basic.Affinity = 1 << processor;
        }
        // SAFETY: both arguments may be null, and the handle is new. No child inherits it.
        let job = unsafe { handles::owned(CreateJobObjectW(null(), null())) }?;
        // SAFETY: the record has the given class and size.
        succeeded(unsafe {
            let (record, bytes) = ((&raw const limits).cast(), size_of_val(&limits) as u32);
            SetInformationJobObject(
                job.as_raw_handle(),
                JobObjectExtendedLimitInformation,
                record,
                bytes,
            )
        })?;
        Ok(Self(job))
    }

    /// Adds `process`, and so every process that it starts later.
    pub(super) fn add(&self, process: BorrowedHandle<'_>) -> io::Result<()> {
        // SAFETY: the handles are open.
        let status =
            unsafe { AssignProcessToJobObject(self.0.as_raw_handle(), process.as_raw_handle()) };
        succeeded(status).map_err(|error| {
            io::Error::other(format!("Windows refused to put it into a job object: {error}"))
        })
    }

    pub(super) fn holds(&self, process: BorrowedHandle<'_>) -> bool {
        let mut is_in_job = 0;
        // SAFETY: the handles are open, and the pointer is valid for the one write.
        unsafe {
            IsProcessInJob(process.as_raw_handle(), self.0.as_raw_handle(), &raw mut is_in_job)
        };
        is_in_job != 0
    }

    /// Kills every process in the job, and returns whether all are gone. A process counts as active
    /// until the last handle to it is closed.
    pub(super) fn kill_all(&self) -> bool {
        let began = Instant::now();
        while self.accounting().ActiveProcesses > 0 {
            if began.elapsed() > KILL_TIMEOUT {
                return false;
            }
            // SAFETY: the handle is open.
            unsafe { TerminateJobObject(self.0.as_raw_handle(), KILLED) };
            std::thread::sleep(Duration::from_millis(1));
        }
        true
    }

    fn accounting(&self) -> JOBOBJECT_BASIC_ACCOUNTING_INFORMATION {
        // SAFETY: the record type matches this class.
        unsafe { self.query(JobObjectBasicAccountingInformation) }
    }

    /// Returns all zeros if the query fails.
    ///
    /// # Safety
    /// `Record` must be the plain data that the system writes for `class`.
    unsafe fn query<Record>(&self, class: JOBOBJECTINFOCLASS) -> Record {
        // SAFETY: such a record is valid when zeroed, and the call is told its size.
        unsafe {
            let mut record: Record = std::mem::zeroed();
            let (pointer, bytes) = ((&raw mut record).cast(), size_of::<Record>() as u32);
            QueryInformationJobObject(self.0.as_raw_handle(), class, pointer, bytes, null_mut());
            record
        }
    }
}

impl Gauge for JobObject {
    fn cpu(&self) -> Duration {
        let accounting = self.accounting();
        let ticks = (accounting.TotalUserTime + accounting.TotalKernelTime).cast_unsigned();
        Duration::from_nanos(ticks * 100)
    }

    fn peak_committed_bytes(&self) -> u64 {
        // SAFETY: the record type matches this class.
        let limits: JOBOBJECT_EXTENDED_LIMIT_INFORMATION =
            unsafe { self.query(JobObjectExtendedLimitInformation) };
        limits.PeakJobMemoryUsed as u64
    }

    fn working_sets(&self) -> Vec<WorkingSet> {
        // SAFETY: the record type matches this class. The system lists as many ids as fit.
        let ProcessIds { listed, ids, .. } = unsafe { self.query(JobObjectBasicProcessIdList) };
        let open = |&id: &usize| handles::open_process(id as u32, PROCESS_QUERY_INFORMATION);
        // An id may have been reused by an unrelated process since it was listed.
        let ours = ids.iter().take(listed as usize).flat_map(open);
        let ours = ours.filter(|process| self.holds(process.as_handle()));
        ours.map(|process| working_set(process.as_handle())).collect()
    }
}

/// Windows reports the peak even for a process that has ended.
pub(super) fn working_set(process: BorrowedHandle<'_>) -> WorkingSet {
    let bytes = size_of::<PROCESS_MEMORY_COUNTERS>() as u32;
    let mut counters = PROCESS_MEMORY_COUNTERS { cb: bytes, ..Default::default() };
    // SAFETY: the record has the size that is given. After a failure it is still all zeros.
    unsafe { K32GetProcessMemoryInfo(process.as_raw_handle(), &raw mut counters, bytes) };
    WorkingSet {
        bytes: counters.WorkingSetSize as u64,
        peak_bytes: counters.PeakWorkingSetSize as u64,
    }
}
