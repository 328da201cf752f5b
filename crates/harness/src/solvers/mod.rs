//! The solvers of a run: built-in strategies and external programs, with their parameters.

mod choose;
mod choose_open;
mod open;
mod per_test;
mod restrictions;
mod solver;
mod sweep;

pub(crate) use choose::choose_swept;
pub use choose::{SolverChoices, Template, choose};
pub use choose_open::{TunedParameters, choose_open};
pub use open::{OpenSolver, Setting};
pub use per_test::{parse_formula, value_on};
pub use restrictions::Restrictions;
pub use solver::{Launch, OldVersion, Solver};
