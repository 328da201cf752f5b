//! Who takes part in a run: the built-in strategies and outside programs, with their parameters.

mod choose;
mod open;
mod solver;
mod sweep;

pub use choose::{SolverChoices, Template, choose, choose_open};
pub use open::{OpenSolver, Setting};
pub use solver::{Launch, Solver};
