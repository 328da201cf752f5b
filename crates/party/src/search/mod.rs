//! A label-setting algorithm over the parties in order of their end, for the strategies and the bound.
//!
//! The walker stays to the end of a party, so the state afterwards is the party, the score and the
//! cakes in hand. A forward pass visits each party once and keeps its undominated labels. Skipping the
//! legs that look useless gives a schedule. Assuming that they succeed gives a bound. [`Rounds`] is
//! the entry point: it runs passes until the two meet. `docs/algorithms.md` defines the terms.

mod baseline;
mod budgets;
mod cake_values;
mod delivery;
mod event_dag;
mod forward_pass;
mod front;
mod gallop;
mod incoming;
mod itinerary;
mod label;
mod label_tree;
mod leg_sources;
mod mode;
#[cfg(any(test, feature = "testing"))]
pub mod oracle;
mod pareto_set;
mod pass_credit;
mod prefix_maxima;
mod repair;
mod rounds;
mod score_to_go;
mod source_filter;
#[cfg(test)]
mod tests;
mod value_estimator;
mod work;

pub use budgets::Round;
pub use delivery::Delivery;
pub use event_dag::{EventDag, PartyEvent};
pub use itinerary::{Itinerary, Stop};
pub use mode::Mode;
pub use rounds::Rounds;
pub use work::Limit;
