//! A schedule's purchases and parties as a table.

use std::fmt::Display;

use party::problem::{Action, Event, Instance, check_traced};

/// A row for each purchase and party, up to the schedule's fault if it has one.
pub(crate) fn trace(instance: &Instance, schedule: &[u8]) -> String {
    let mut table = row([&"character", &"time", &"cell", &"cakes", &"gain", &"score", &"event"]);
    // The caller reports any fault, with or without a trace.
    let _ = check_traced(instance, schedule, |Event { position, action, after }| {
        let (time, gain, event) = match action {
            Action::Step(_) => return,
            Action::Purchase(cakes) => (after.time, 0, format!("buy {cakes}")),
            Action::Party(stay) => {
                let start = instance.parties()[stay.party].start;
                let arrival = match (stay.joined - stay.arrived, stay.joined - start) {
                    (0, 0) => "on time".to_owned(),
                    (0, late) => format!("{late} late"),
                    (waited, _) => format!("waited {waited}"),
                };
                let (party, given, stayed) = (stay.party + 1, stay.given, after.time - stay.joined);
                let event = format!("party {party}: {arrival}, give {given}, stay {stayed}");
                (stay.joined, stay.gain, event)
            }
        };
        let cell = after.cell.to_string();
        table += &row([&position, &time, &cell, &after.cakes, &gain, &after.score, &event]);
    });
    table
}

/// The columns are wide enough for the statement's limits.
fn row([position, time, cell, cakes, gain, score, event]: [&dyn Display; 7]) -> String {
    format!("{position:>9}  {time:>11}  {cell:<10}  {cakes:>6}  {gain:>10}  {score:>14}  {event}\n")
}
