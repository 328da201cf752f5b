//! Strategies: the trait, the registry and the built-in solvers.
//!
//! A strategy decides which parties to attend and what to buy. Shared code finds the paths and
//! writes the schedule.
//!
//! This crate is internal to party-bench. Only the items that `party_bench::strategies` exports are
//! stable, without their members that are marked `#[doc(hidden)]`.

#![warn(missing_docs)]

mod parameter;
mod registry;
#[cfg(test)]
mod tests;

pub use parameter::{Parameter, ParameterValue, Settings};
use party::Deadline;
pub use party::plan::{Plan, Visit};
use party::problem::Instance;
use party::routing::Router;
pub use registry::{Configured, Registry, SpecError};

/// Declares each strategy's module and registers it, so that a new one takes a single line.
macro_rules! built_in {
    ($($module:ident::$strategy:ident,)*) => {
        $(mod $module;)*

        impl Registry {
            /// The strategies that come with party-bench.
            pub fn builtin() -> Self {
                let mut registry = Self::default();
                $(
                    let file = concat!("strategies/", stringify!($module), ".rs");
                    let text = include_str!(concat!(stringify!($module), ".rs"));
                    registry.register($module::$strategy).set_last_source(file, text);
                )*
                registry
            }
        }
    };
}

built_in! {
    greedy::Greedy,
    dp::Dp,
    beam::Beam,
}

/// A way to solve the problem.
pub trait Strategy: Send + Sync {
    /// The strategy's name for `--strategy`: letters, digits, `-` and `_`.
    fn name(&self) -> &str;

    /// One line for `party-bench list`.
    fn description(&self) -> &str;

    /// What a user may set, as in `beam:width=8`.
    fn parameters(&self) -> Vec<Parameter> {
        Vec::new()
    }

    /// Returns the best plan found by the task's deadline. The same task must give the same plan,
    /// unless the deadline stopped the search early.
    fn solve(&self, task: &Task<'_>) -> Plan;
}

/// The input of a strategy.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Task<'a> {
    /// The test to solve.
    pub instance: &'a Instance,
    /// Travel times on the instance's map.
    pub router: &'a Router,
    /// The value of each of the strategy's parameters.
    pub settings: &'a Settings,
    /// When to return. Time to write the schedule is already set aside.
    pub deadline: Deadline,
}
