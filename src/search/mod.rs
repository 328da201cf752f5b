//! The dynamic programme over parties in order of their end, shared by the strategies and the bound.
//!
//! A guest stays to the end, so all that matters after a party is which one it was, the score and
//! the cakes in hand. A [`Sweep`] visits each party once and keeps its undominated [labels].
//! Work that looks useless is either dropped, which gives a schedule, or assumed to succeed, which
//! gives a bound. See `docs/algorithms.md`.
//!
//! [labels]: label::Label

mod agenda;
mod delivery;
mod effort;
mod front;
mod guide;
mod inbound;
mod label;
#[cfg(test)]
pub(crate) mod oracle;
mod outcome;
mod sources;
mod sweep;
mod trail;

pub(crate) use agenda::Agenda;
pub(crate) use delivery::Delivery;
pub(crate) use effort::Budget;
pub(crate) use guide::Guide;
pub(crate) use outcome::{Outcome, Stop};
pub(crate) use sweep::{Doubt, Sweep};
