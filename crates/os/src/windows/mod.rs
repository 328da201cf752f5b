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
mod supervisor;

pub use console::{catch_interruptions, detach, enable_colours};
pub use exceptions::{is_sent_from_outside, signal_name};
pub use executable::{HOLDS_OWN_IMAGE, HOW_TO_RUN, check_format, is_executable, own_image};
pub use files::{
    FileIdentity, FileStamp, HAS_SYMBOLIC_LINKS, check_writable, close, free_bytes, is_held, link,
    make_executable, open_to_owner, open_without_waiting, refresh_folder, rename, sync_all,
    sync_file, sync_folder,
};
pub use machine::{bind_to, cores, host_name, memory_bytes, memory_kills};
pub use relay::serve_if_helper;
pub use runner::Runner;
