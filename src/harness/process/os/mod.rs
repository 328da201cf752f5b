//! Everything that depends on the operating system.
//!
//! Linux has all that is needed. Another Unix lacks `/proc` and subreapers: there a job is its process group, and its
//! memory is known only once it has ended.

#[cfg(not(unix))]
compile_error!("party-bench needs a Unix system; on Windows, build it under WSL");

mod children;
mod machine;
mod signals;
mod tree;

pub(super) use std::os::unix::net::UnixStream as Channel;

pub(super) use children::{Reaped, Reaping, command, confine, kill_group, readable, reap};
pub(crate) use children::{detach, own_image};
pub(crate) use machine::{
    check_writable, free_bytes, host_name, is_executable, is_only_link, link, memory_bytes,
    open_to_owner, open_without_waiting,
};
pub(super) use signals::{ChildAlarm, become_guard, signal_name};
pub(crate) use signals::{Interruption, catch_interruptions, interruption, is_sent_from_outside};
pub(super) use tree::{Process, descendants, joint_memory_kb, kill_session, kill_with_group};
