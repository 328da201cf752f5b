//! The dynamic programme over parties in order of their end, shared by the strategies and the bound.
//!
//! A guest stays to the end, so all that matters after a party is which one it was, the score and
//! the cakes in hand. A [forward pass](forward_pass) visits each party once and keeps its undominated [labels].
//! A leg that looks useless is either left out, which gives a schedule, or assumed to succeed,
//! which gives a bound. [`Rounds`] is the way in: it makes pass after pass until the two meet. See
//! `docs/algorithms.md`.
//!
//! [labels]: label::Label

mod accounts;
mod agenda;
mod baseline;
mod budgets;
mod delivery;
mod effort;
mod forward_pass;
mod front;
mod gallop;
mod incoming;
mod itinerary;
mod label;
mod label_tree;
mod leg_starts;
mod mode;
#[cfg(any(test, feature = "testing"))]
pub mod oracle;
mod outlook;
mod pareto_set;
mod records;
mod repair;
mod rounds;
mod score_to_go;
#[cfg(test)]
mod tests;
mod trail;
mod worth;

pub use agenda::{Agenda, AgendaEvent};
pub use budgets::Round;
pub use delivery::Delivery;
pub use effort::Limit;
pub use itinerary::{Itinerary, Stopover};
pub use mode::Mode;
pub use rounds::Rounds;
