//! Running a command under limits on Windows 10 or later, measuring it, and leaving none of its processes
//! behind.
//!
//! Each command starts inside a job object, and so do all its descendants. Windows measures the job
//! object's usage, and kills its processes when the harness closes it or dies. So the harness starts
//! commands itself, and needs no guard.

mod capture;
mod command_line;
mod console;
mod exceptions;
mod executable;
mod files;
mod handles;
mod job_object;
mod machine;
mod meter;
mod relay;
mod runner;
mod spawn;
mod store_stub;
mod supervisor;

pub use console::{catch_interruptions, detach, enable_colours, replace_process};
pub use exceptions::{signal_name, was_killed_externally};
pub use executable::{
    HOW_TO_RUN, OWN_EXECUTABLE_IS_PINNED, check_format, is_executable, own_executable,
};
pub use files::{
    FileIdentity, FileStamp, HAS_SYMBOLIC_LINKS, check_writable, close, free_bytes,
    grant_owner_access, is_in_use_error, link, make_executable, open_nonblocking, refresh_folder,
    rename, sync_all, sync_file, sync_folder,
};
pub use machine::{bind_to, cores, host_name, memory_bytes, oom_kill_count};
pub use relay::serve_if_helper;
pub use runner::Runner;
