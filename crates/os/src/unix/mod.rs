//! Running a command under limits on Unix, measuring it, and leaving none of its processes behind.
//!
//! The harness never starts a job itself. Each worker keeps a *guard*, a second copy of this executable,
//! which starts the worker's jobs one after another. This has three benefits:
//! - A process inherits its parent's peak memory. The guard stays tiny, so it does not inflate a job's
//!   peak.
//! - The guard adopts orphans. All its descendants belong to the current job, even those that detached.
//! - If the harness is killed, the guard lives long enough to end the job.
//!
//! Only Linux lets a guard adopt orphans. On macOS the guard tracks them instead. On any other Unix a
//! job is its process group, and its memory use is known only after it has ended.

mod capture;
mod children;
mod cores;
mod descriptors;
mod executable;
mod files;
mod guard;
mod held_stdout;
mod machine;
mod meter;
mod relay;
mod runner;
mod signals;
mod spawn;
mod supervisor;
mod table;
mod tree;

pub use children::{OWN_EXECUTABLE_IS_PINNED, detach, own_executable, replace_process};
pub use cores::{bind_to, cores};
pub use executable::{HOW_TO_RUN, check_format, is_executable};
pub use files::{
    FileIdentity, FileStamp, HAS_SYMBOLIC_LINKS, check_writable, close, free_bytes,
    grant_owner_access, is_in_use_error, link, make_executable, open_nonblocking, refresh_folder,
    rename, sync_all, sync_file, sync_folder,
};
pub use guard::serve_if_helper;
pub use machine::{enable_colours, host_name, memory_bytes, oom_kill_count};
pub use runner::Runner;
pub use signals::{catch_interruptions, signal_name, was_killed_externally};
