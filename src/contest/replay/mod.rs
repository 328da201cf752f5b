//! The replay page: one or two schedules, played on the map of their test.

mod data;

use data::{Journey, World};
use harness::judge::NamedOutput;
use party::problem::{Fault, Instance};
use report::Page;
use serde::Serialize;
use util::{escape, text};

const PAGE: Page = Page {
    body: include_str!("body.html"),
    style: include_str!("style.css"),
    scripts: &[
        include_str!("tools.js"),
        include_str!("world.js"),
        include_str!("track.js"),
        include_str!("journey.js"),
        include_str!("camera.js"),
        include_str!("route.js"),
        include_str!("map.js"),
        include_str!("timeline.js"),
        include_str!("pane.js"),
        include_str!("keys.js"),
        include_str!("player.js"),
    ],
};

/// How many characters are shown on each side of a fault.
const FAULT_CONTEXT: usize = 24;

/// What the template shows of a schedule. The scripts fill in the figures that change with time.
#[derive(Serialize)]
struct Pane {
    name: String,
    fault: Option<FaultNotice>,
}

#[derive(Serialize)]
struct FaultNotice {
    message: String,
    /// The schedule before the offending character, that character, and what follows it.
    context: [String; 3],
}

/// A self-contained page that replays `schedules` side by side, each up to its fault if it has one.
pub(crate) fn page(
    test: &str,
    instance: &Instance,
    schedules: &[NamedOutput],
) -> anyhow::Result<String> {
    let mut journeys = Vec::new();
    let mut panes = Vec::new();
    for NamedOutput { name, bytes } in schedules {
        let (journey, fault) = Journey::follow(instance, bytes);
        let fault = fault.map(|fault| FaultNotice::new(fault, bytes));
        panes.push(Pane { name: escape::line(name).into_owned(), fault });
        journeys.push(journey);
    }
    #[derive(Serialize)]
    struct ReplayData {
        world: World,
        journeys: Vec<Journey>,
    }
    let test = escape::line(test);
    let fields = serde_json::json!({ "test": test, "panes": panes });
    PAGE.render(
        &format!("Replay of {test}"),
        &fields,
        &ReplayData { world: World::of(instance), journeys },
    )
}

impl FaultNotice {
    fn new(fault: Fault, schedule: &[u8]) -> Self {
        let text = text::decode(schedule);
        // The text before a fault is ASCII, so the fault's position is also a byte offset.
        let (before, rest) = text.trim_matches(text::is_blank).split_at(fault.position - 1);
        let mut rest = rest.chars();
        let mut take =
            |count| escape::line(&String::from_iter(rest.by_ref().take(count))).into_owned();
        let before = before[before.len().saturating_sub(FAULT_CONTEXT)..].to_owned();
        Self { message: fault.to_string(), context: [before, take(1), take(FAULT_CONTEXT)] }
    }
}

#[cfg(test)]
mod tests {
    use party::problem::check;

    use super::*;

    #[test]
    fn a_fault_is_shown_between_its_neighbours() {
        let instance = Instance::parse(include_bytes!("../../../tests/data/party.03.in")).unwrap();
        let context = |schedule: &str| {
            let fault = check(&instance, schedule.as_bytes()).unwrap_err();
            FaultNotice::new(fault, schedule.as_bytes()).context
        };
        assert_eq!(context("\u{feff} R+Я\nD\n"), ["R+", "Я", "\\nD"]);
        assert_eq!(context(&format!("{}L", "RL".repeat(99))), [&"RL".repeat(12), "L", ""]);
        assert_eq!(context("\n"), ["", "", ""]);
    }
}
