//! Runs whose next jobs depend on the results so far: a tuning, and a race against a baseline.

mod budget;
mod findings;
mod history;
mod optimizer;
mod race;
mod rounds;
mod tuner;

pub(crate) use race::race;
pub(crate) use tuner::tune;
