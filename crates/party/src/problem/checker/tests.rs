use util::text::saved_forms;

use super::*;
use crate::problem::samples::sample;

#[test]
fn every_row_of_the_verdict_table_holds() {
    let rows = include_str!("../../../../../tests/data/verdicts.tsv").lines().skip(1);
    assert_eq!(rows.clone().count(), 33);
    for row in rows {
        let [case, schedule, expected, why] = Vec::from_iter(row.split('\t'))[..] else {
            panic!("not four columns: {row}");
        };
        let score = check(&sample(case.parse().unwrap()), schedule.as_bytes());
        assert_eq!(score.ok(), expected.parse().ok(), "{why}");
    }
}

#[test]
fn a_fault_names_the_rule_the_character_and_the_state_before_it() {
    let fault = check(&sample(3), b"D1UR+2").unwrap_err();
    assert_eq!(
        fault.to_string(),
        "character 5: gives more cakes than are carried; at cell (1, 2), time 5, cakes 1"
    );
}

#[test]
fn each_rule_is_told_apart() {
    for (schedule, violation, position) in [
        (" \r\n", Violation::Empty, 1),
        ("R\n+", Violation::UnknownCharacter('\n'), 2),
        ("RDЯ", Violation::UnknownCharacter('Я'), 3),
        ("RRR", Violation::OffTheMap(Direction::Right), 3),
        ("RR+", Violation::NoParty, 3),
        ("R00", Violation::NoShop, 2),
        ("D4294967296", Violation::PurchaseTooLarge, 2),
        ("D1UR+4294967297", Violation::NotEnoughCakes, 5),
        ("D99999DR", Violation::OutOfTime, 8),
    ] {
        let fault = check(&sample(3), schedule.as_bytes()).unwrap_err();
        assert_eq!((fault.violation, fault.position), (violation, position), "{schedule:?}");
    }
}

#[test]
fn time_may_reach_the_limit_but_not_pass_it() {
    // The last step, with 99 999 cakes, takes 10^10 - 199 998.
    let after_a_party_ending_at = |end: Time| {
        let text = format!("3 1 1  0 0 0 0 0 0 0 0 0  1 1  1 2 {} 1  1 3", end - 1);
        check(&Instance::parse(text.as_bytes()).unwrap(), b"R+R99999D")
    };
    assert_eq!(after_a_party_ending_at(199_997), Ok(1));
    assert_eq!(after_a_party_ending_at(199_998).unwrap_err().violation, Violation::OutOfTime);
}

#[test]
fn of_two_parties_that_end_together_the_one_with_a_length_is_joined() {
    let instance =
        Instance::parse(b"3 2 1  0 0 0 0 0 0 0 0 0  1 1  1 2 9 0  1 2 4 5  1 3").unwrap();
    assert_eq!(check(&instance, b"R+"), Ok(5));
    assert_eq!(check(&instance, b"R++").unwrap_err().violation, Violation::NoParty);
}

#[test]
fn a_schedule_scores_the_same_however_it_was_saved() {
    for (form, bytes) in saved_forms(" RRRDDD5RD+5UL8DR+8ULDR++ \n") {
        assert_eq!(check(&sample(1), &bytes), Ok(3360), "{form}");
    }
}

#[test]
fn the_trace_shows_waiting_lateness_and_gains() {
    let mut stays = Vec::new();
    let score = check_traced(&sample(3), b"D2UR+1+0+1", |event| {
        if let Action::Party(stay) = event.action {
            stays.push((stay.party, stay.arrived, stay.joined, stay.gain, event.after.cakes));
        }
    });
    assert_eq!(score, Ok(28));
    assert_eq!(stays, [(2, 11, 11, 18, 1), (3, 20, 30, 0, 1), (4, 30, 40, 10, 0)]);
}
