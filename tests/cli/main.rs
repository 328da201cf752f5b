//! The command line, end to end. One binary holds every module, since each more costs link time.
//!
//! A test that needs a shell script or a signal is for Unix alone. The others use the puppet.

#[cfg(unix)]
mod browser;
mod check;
mod comparing;
#[cfg(unix)]
mod example;
mod generate;
mod help;
mod init;
mod layers;
mod puppet;
#[cfg(unix)]
mod replay;
mod runs;
mod suites;
mod support;
#[cfg(unix)]
mod tutorial;
mod view;
