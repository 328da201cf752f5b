//! The command line, end to end. One binary holds every module, since each more costs link time.

mod check;
mod generate;
mod help;
mod support;
