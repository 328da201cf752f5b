//! Adds your own strategy to the complete `party-bench` command line.
//!
//! ```sh
//! cargo run --release --example own_strategy -- run --suite samples --sweep steady.cakes=1,3,9
//! ```

use std::process::ExitCode;

use party_bench::problem::Cakes;
use party_bench::strategies::{Parameter, Plan, Registry, Strategy, Task, Visit};

/// Takes the parties in order of end time, and brings the same number of cakes to each.
struct Steady;

impl Strategy for Steady {
    fn name(&self) -> &str {
        "steady"
    }

    fn description(&self) -> &str {
        "the same number of cakes for every party that it can reach"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::integer("cakes", "cakes for each party", 3, 1..=100_000)]
    }

    fn solve(&self, task: &Task<'_>) -> Plan {
        let (instance, router) = (task.instance, task.router);
        let cakes = task.settings.integer("cakes") as Cakes;
        let shop = instance.shops()[0];
        let mut parties: Vec<_> = instance.parties().iter().enumerate().collect();
        parties.sort_by_key(|(_, party)| party.end());

        let (mut plan, mut here, mut now) = (Plan::default(), instance.home(), 0);
        for (index, party) in parties {
            if task.deadline.has_passed() {
                break;
            }
            let walk = || Some(router.time(here, shop, 0)? + router.time(shop, party.cell, cakes)?);
            if party.end() > now && walk().is_some_and(|time| now + time < party.end()) {
                plan.push(Visit::to(index).buying(shop, cakes).giving(cakes));
                (here, now) = (party.cell, party.end());
            }
        }
        plan
    }
}

fn main() -> ExitCode {
    let mut registry = Registry::builtin();
    registry.register(Steady);
    party_bench::cli::main(registry)
}
