//! A parallel experiment harness for contest problems, and a solver for the problem `party`.
//!
//! Everything that is documented here keeps working in later releases.

#![warn(missing_docs)]

pub mod cli;
mod contest;

pub use party::Deadline;

/// Upper bounds on the score: numbers that no valid schedule can exceed.
pub mod bound {
    pub use party::bound::upper_bound;
}

/// The rules: instances, schedules, the checker and the generator.
pub mod problem {
    pub use party::problem::{
        Cakes, Cell, Direction, Fault, Instance, ParseError, Party, ReadError, Score, Terrain,
        Time, Violation, check, step_time,
    };

    /// Generates tests. The same recipe gives the same test in every release.
    pub mod generator {
        pub use party::problem::generator::{Landscape, Recipe, RecipeError, ShopLayout, Timing};
    }

    /// The limits in the problem statement.
    pub mod limits {
        pub use party::problem::limits::{
            MAX_END, MAX_HEIGHT, MAX_LENGTH, MAX_PARTIES, MAX_PURCHASE, MAX_SIZE, MAX_TIME,
            MIN_SIZE,
        };
    }
}

/// Shortest paths for a walker who carries cakes.
pub mod routing {
    pub use party::routing::{Dijkstra, Router, TimeTable};
}

/// The trait that a strategy implements, and the registry of the built-in strategies.
///
/// A strategy decides which parties to attend and what to buy. Shared code finds the paths and
/// writes the schedule.
///
/// ```
/// use party_bench::problem::{Instance, check};
/// use party_bench::{Deadline, strategies::Registry};
///
/// let instance = Instance::parse(b"3 1 1  0 0 0  0 9 0  0 0 0  1 1  3 3 20 5  1 2")?;
/// let schedule = Registry::builtin().configure("beam:width=8")?.schedule(&instance, Deadline::NEVER);
/// assert_eq!(check(&instance, schedule.as_bytes())?, 15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod strategies {
    pub use strategies::{
        Configured, Parameter, Plan, Registry, Settings, SpecError, Strategy, Task, Visit,
    };
}
