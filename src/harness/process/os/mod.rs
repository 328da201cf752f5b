//! Everything that depends on the operating system.
//!
//! Linux has all that is needed. Another Unix lacks `/proc` and subreapers: there a job is its
//! process group, and its memory is known only once it has ended. Any other system gets
//! `unsupported.rs` in place of this file.

mod children;
mod guard;
mod machine;
mod meter;
mod runner;
mod signals;
mod tail;
mod tree;

pub(crate) use children::{detach, own_image};
pub(crate) use guard::serve_if_guard;
pub(crate) use machine::{
    check_writable, free_bytes, host_name, is_executable, is_only_link, link, memory_bytes,
    open_to_owner, open_without_waiting,
};
pub(crate) use runner::Runner;
pub(super) use signals::signal_name;
pub(crate) use signals::{catch_interruptions, is_cancelled, is_interrupted, is_sent_from_outside};
