//! Strategies: the trait, the registry and the built-in solvers.
