use std::path::Path;
use std::thread;

use super::*;
use crate::judge::{Judging, Score};
use crate::store::migration::first_rules;

fn best(score: &str) -> Best {
    let text = String::new;
    Best {
        score: score.parse().unwrap(),
        test: text(),
        solver: format!("by {score}"),
        run: text(),
        date: text(),
        imported: None,
    }
}

fn offer(bests: &Bests, test: ContentHash, score: &str) -> Result<(), StoreError> {
    let one = BestOffer { test, best: best(score), output: format!("R{score}").into() };
    bests.offer(&one)
}

fn exported(bests: &Bests, test: ContentHash) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(bests.export(&[("party.07.in".to_owned(), test)], folder.path()).unwrap(), 1);
    fs::read(folder.path().join("party.07.out")).unwrap()
}

fn custom(name: &str, goal: Goal) -> Rules {
    Rules { name: name.to_owned(), goal, judging: Judging::Solver, ..first_rules() }
}

#[test]
fn writers_that_race_leave_the_highest_score_with_its_own_output() {
    let folder = tempfile::tempdir().unwrap();
    let bests = &Bests::of(&Store::at(folder.path()), &first_rules());
    let tests: &[ContentHash] = &Vec::from_iter((0..30).map(|test| ContentHash::of(&[test])));
    thread::scope(|scope| {
        for score in ["3", "8", "1", "6", "2", "7", "5", "4"] {
            scope.spawn(move || tests.iter().for_each(|&test| offer(bests, test, score).unwrap()));
        }
    });
    for test in tests {
        assert_eq!(bests.get(test).unwrap(), Some(best("8")));
        assert_eq!(exported(bests, *test), b"R8");
    }
}

#[test]
fn each_problem_and_judge_keeps_exact_bests_of_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let (store, test) = (Store::at(folder.path()), ContentHash::of(b""));
    let [low, high] = [Goal::Min, Goal::Max].map(|goal| Bests::of(&store, &custom("a", goal)));
    for score in ["9007199254740992", "-0.5", "123456789012345678901", "0"] {
        [&low, &high].iter().for_each(|bests| offer(bests, test, score).unwrap());
    }
    assert_eq!(low.get(&test).unwrap(), Some(best("-0.5")));
    assert_eq!(high.get(&test).unwrap(), Some(best("123456789012345678901")));

    let mut rejudged = custom("a", Goal::Min);
    rejudged.reading.invalid_scores.push(Score::ZERO);
    let others =
        [rejudged, custom("b", Goal::Min), first_rules()].map(|rules| Bests::of(&store, &rules));
    assert!(others.iter().all(|bests| bests.get(&test).unwrap().is_none()));
    assert_eq!(others.each_ref().map(Bests::has_new_judge), [true, false, false]);
    assert!(!low.has_new_judge());
}

#[test]
fn a_torn_file_is_replaced_and_a_later_format_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let (bests, test) =
        (Bests::of(&Store::at(folder.path()), &first_rules()), ContentHash::of(b""));
    offer(&bests, test, "9").unwrap();
    let complete = fs::read(bests.path(&test)).unwrap();
    for length in 0..complete.len() {
        fs::write(bests.path(&test), &complete[..length]).unwrap();
        offer(&bests, test, "1").unwrap();
        assert_eq!(bests.get(&test).unwrap(), Some(best("1")));
    }

    fs::write(bests.path(&test), "{\"format\":2}\n").unwrap();
    assert!(offer(&bests, test, "5").unwrap_err().to_string().contains("upgrade"));
}

/// Never regenerate this sample: it represents the files that users have stored.
#[test]
fn the_committed_sample_of_format_1_opens() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/data");
    let bests = Bests { folder: data.join("best"), ..Bests::of(&Store::at(&data), &first_rules()) };
    let test = ContentHash::of(include_bytes!("../../../../../suites/samples/party.01.in"));
    let best = bests.get(&test).unwrap().unwrap();
    assert_eq!(
        (best.score, &*best.solver, &*best.run),
        (Score::from(3360_u64), "statement", "first")
    );
    assert_eq!(exported(&bests, test), b"RRRDDD5RD+5UL8DR+8ULDR++\n");
}
