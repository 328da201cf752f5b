//! The data for the page's scripts. `data.d.ts` declares the same types in TypeScript.
//!
//! A cell is its row-major index. Lists of tuples keep the largest test to a few megabytes.

use party::problem::{Action, Cakes, Event, Fault, Instance, Score, Time, check_traced};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct World {
    size: usize,
    heights: Vec<u8>,
    home: usize,
    shops: Vec<usize>,
    /// Each party's cell, start and length, in the order of the input.
    parties: Vec<(usize, Time, Time)>,
}

impl World {
    pub(super) fn of(instance: &Instance) -> Self {
        let (terrain, size) = (instance.terrain(), instance.terrain().size());
        let parties = instance.parties().iter();
        Self {
            size,
            heights: terrain.cells().map(|cell| terrain.height(cell)).collect(),
            home: instance.home().row_major(size),
            shops: instance.shops().iter().map(|shop| shop.row_major(size)).collect(),
            parties: parties.map(|it| (it.cell.row_major(size), it.start, it.length)).collect(),
        }
    }
}

/// The valid part of a schedule, as the checker followed it.
#[derive(Serialize)]
pub(super) struct Journey {
    /// One character for each step. Storing the steps' times would take ten times the space.
    steps: String,
    stops: Vec<JourneyStop>,
    valid: bool,
}

/// A purchase or a party: the steps before it, the party's index, when it begins, the cakes bought
/// or given, and the gain.
#[derive(Serialize)]
struct JourneyStop(usize, Option<usize>, Time, Cakes, Score);

impl Journey {
    pub(super) fn follow(instance: &Instance, schedule: &[u8]) -> (Self, Option<Fault>) {
        let (mut steps, mut stops) = (String::new(), Vec::new());
        let verdict =
            check_traced(instance, schedule, |Event { action, after, .. }| match action {
                Action::Step(direction) => steps.push(direction.letter()),
                Action::Purchase(cakes) => {
                    stops.push(JourneyStop(steps.len(), None, after.time, cakes, 0))
                }
                Action::Party(stay) => {
                    stops.push(JourneyStop(
                        steps.len(),
                        Some(stay.party),
                        stay.joined,
                        stay.given,
                        stay.gain,
                    ));
                }
            });
        (Self { steps, stops, valid: verdict.is_ok() }, verdict.err())
    }
}
