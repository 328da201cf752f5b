//! The seam's implementations: `party`, and a problem that a config declares.

mod declared;
pub(crate) mod party;

use anyhow::Result;
pub(crate) use declared::kit;

use crate::harness::judge::{Problem, Rules};
use crate::strategies::Registry;

/// The problem with these rules. Without any it is `party`, with the strategies of `registry`.
pub(crate) fn problem<'registry>(
    rules: Option<&Rules>,
    registry: &'registry Registry,
) -> Result<Box<dyn Problem + 'registry>> {
    Ok(match rules.filter(|rules| !rules.is_built_in()) {
        Some(rules) => Box::new(declared::DeclaredProblem::new(rules.clone())?),
        None => Box::new(party::PartyProblem::new(registry)),
    })
}
