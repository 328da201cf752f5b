//! The command line, end to end. One binary holds every module, since each more costs link time.

#[cfg(unix)]
mod browser;
mod check;
#[cfg(unix)]
mod comparing;
#[cfg(unix)]
mod example;
mod generate;
mod help;
#[cfg(unix)]
mod init;
mod layers;
#[cfg(unix)]
mod replay;
#[cfg(unix)]
mod runs;
#[cfg(unix)]
mod suites;
mod support;
mod view;
