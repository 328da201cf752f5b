//! Who takes part in a run: choosing the solvers, finding the files that their commands name, and
//! recognising them again.

mod choose;
pub(crate) mod fingerprint;
mod paths;
pub(crate) mod placeholders;
mod solver;
mod sweep;
mod words;

pub(crate) use choose::{SolverChoices, Template, choose};
pub(crate) use paths::{BaseFolder, implied_search_path};
pub(crate) use solver::{Launch, Solver};
pub(crate) use words::words;
