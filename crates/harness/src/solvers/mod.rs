//! The solvers of a run: built-in strategies and external programs, with their parameters.

mod choose;
mod open;
mod solver;
mod sweep;

pub use choose::{SolverChoices, Template, choose, choose_open};
pub use open::{OpenSolver, Setting};
pub use solver::{Launch, Solver};
