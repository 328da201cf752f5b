//! The command line, end to end. One binary holds every module, since each more costs link time.

#[cfg(unix)]
mod browser;
mod check;
#[cfg(unix)]
mod comparing;
mod generate;
mod help;
mod layers;
#[cfg(unix)]
mod replay;
#[cfg(unix)]
mod runs;
#[cfg(unix)]
mod suites;
mod support;
mod view;
