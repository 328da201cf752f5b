//! Who takes part in a run: choosing the solvers, finding the files that their commands name, and
//! recognising them again.

mod choose;
pub(crate) mod fingerprint;
mod open;
mod paths;
pub(crate) mod placeholders;
mod range;
mod solver;
pub(crate) mod sources;
mod sweep;
mod words;

pub(crate) use choose::{SolverChoices, Template, choose, choose_open};
pub(crate) use open::{OpenSolver, Setting};
pub(crate) use paths::{BaseFolder, implied_search_path};
pub(crate) use range::ParameterRange;
pub(crate) use solver::{Launch, Solver};
pub(crate) use words::words;
