//! Damaged files get an answer or a message, never a panic.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use util::text::saved_forms;

use super::limits::{MAX_END, MAX_HEIGHT, MAX_LENGTH};
use super::samples::{TEXTS, sample, seeded};
use super::{Instance, Party, check};

const SCHEDULES: [&str; 3] =
    ["RRRDDD5RD+5UL8DR+8ULDR++\n", "URRR+DDDL3D+2R+1UUL99999\n", "D2UR+1+0+1\n"];
/// Fragments that random bytes would seldom produce.
const PIECES: [&str; 16] = [
    "0",
    "1",
    "2",
    "3",
    " ",
    "\r",
    "-",
    "+",
    "U",
    "R",
    "100000",
    "999999999",
    "18446744073709551616",
    "\u{a0}",
    "\u{feff}",
    "\u{1a}",
];

/// One of `texts`, sometimes saved in another format, with a few runs of bytes replaced.
fn damaged(texts: [&'static str; 3]) -> impl Strategy<Value = (usize, Vec<u8>)> {
    let piece = prop_oneof![3 => select(&PIECES).prop_map(Vec::from), 1 => vec(any::<u8>(), 0..3)];
    let removed = prop_oneof![20 => 0..3_usize, 1 => Just(usize::MAX)];
    let edits = vec((any::<Index>(), removed, piece), 1..4);
    (0..3_usize, 0..40_usize, edits).prop_map(move |(case, form, edits)| {
        let saved = saved_forms(texts[case]).into_iter().nth(form);
        let mut bytes = saved.map_or(texts[case].into(), |(_, bytes)| bytes);
        for (place, removed, piece) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..start.saturating_add(removed).min(bytes.len()), piece);
        }
        (case + 1, bytes)
    })
}

/// The statement's guarantees, checked the slow and obvious way.
fn is_legal(instance: &Instance) -> bool {
    let (terrain, parties, shops) = (instance.terrain(), instance.parties(), instance.shops());
    let on_map = |cell| terrain.cells().any(|each| each == cell);
    let overlap = |a: &Party, b: &Party| a.cell == b.cell && a.start < b.end() && b.start < a.end();
    let is_legal_party = |(index, party): (usize, &Party)| {
        on_map(party.cell)
            && party.cell != instance.home()
            && !shops.contains(&party.cell)
            && party.length <= MAX_LENGTH
            && party.end() <= MAX_END
            && !parties[..index].iter().any(|other| overlap(party, other))
    };
    terrain.cells().all(|cell| terrain.height(cell) <= MAX_HEIGHT)
        && on_map(instance.home())
        && shops.iter().all(|&shop| on_map(shop) && shop != instance.home())
        && parties.iter().enumerate().all(is_legal_party)
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn a_damaged_instance_is_legal_or_refused_in_one_short_line((_, bytes) in damaged(TEXTS)) {
        match Instance::parse(&bytes) {
            Ok(instance) => {
                prop_assert!(is_legal(&instance));
                prop_assert_eq!(Instance::parse(instance.to_string().as_bytes())?, instance);
            }
            Err(error) => {
                let message = error.to_string();
                prop_assert!(message.len() < 400 && !message.contains(char::is_control));
                prop_assert!((1..=bytes.len() + 1).contains(&error.line()));
            }
        }
    }

    #[test]
    fn a_damaged_schedule_is_valid_up_to_its_fault((case, bytes) in damaged(SCHEDULES)) {
        let instance = sample(case);
        if let Err(fault) = check(&instance, &bytes) {
            prop_assert!(!fault.to_string().contains(char::is_control));
            let text = util::text::decode(&bytes);
            let before = &text.trim_start_matches(util::text::is_blank)[..fault.position - 1];
            prop_assert!(before.is_empty() || check(&instance, before.as_bytes()).is_ok());
        }
    }
}
