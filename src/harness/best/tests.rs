use std::fs;
use std::path::Path;

use std::thread;

use super::*;
use crate::problem::Score;
use crate::problem::samples::sample;

fn best(score: Score) -> Best {
    let text = String::new;
    Best { score, test: text(), strategy: format!("by {score}"), run: text(), date: text() }
}

fn exported(bests: &Bests, test: &ContentHash) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    export(bests, &[("party.07.in".to_owned(), test.clone())], folder.path()).unwrap();
    fs::read(folder.path().join("party.07.out")).unwrap()
}

#[test]
fn writers_that_race_leave_the_highest_score_with_its_own_schedule() {
    let folder = tempfile::tempdir().unwrap();
    let bests = Bests::of(&Store::at(folder.path()));
    let tests: Vec<ContentHash> = (0..100).map(|test| ContentHash::of(&[test])).collect();
    thread::scope(|scope| {
        for score in [3, 8, 1, 6, 2, 7, 5, 4] {
            let (bests, tests, schedule) = (&bests, &tests, format!("R{score}"));
            let offer = move |test| bests.offer(test, &best(score), schedule.as_bytes()).unwrap();
            scope.spawn(move || tests.iter().for_each(offer));
        }
    });
    for test in &tests {
        assert_eq!(bests.get(test).unwrap(), Some(best(8)));
        assert_eq!(exported(&bests, test), b"R8");
    }
}

#[test]
fn a_torn_file_is_replaced_and_a_later_format_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let (bests, test) = (Bests::of(&Store::at(folder.path())), ContentHash::of(b""));
    bests.offer(&test, &best(9), b"RRRR").unwrap();
    let whole = fs::read(bests.path(&test)).unwrap();
    for length in 0..whole.len() {
        fs::write(bests.path(&test), &whole[..length]).unwrap();
        bests.offer(&test, &best(1), b"R").unwrap();
        assert_eq!(bests.get(&test).unwrap(), Some(best(1)));
    }

    fs::write(bests.path(&test), "{\"format\":2}\n").unwrap();
    let refusal = bests.offer(&test, &best(5), b"R").unwrap_err();
    assert!(refusal.to_string().contains("upgrade"));
}

/// Never regenerate this sample: it stands for what users have stored.
#[test]
fn the_committed_sample_of_format_1_opens() {
    let bests = Bests { folder: Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/best") };
    let instance = sample(1);
    let test = ContentHash::of(instance.to_string().as_bytes());
    let best = bests.get(&test).unwrap().unwrap();
    assert_eq!((best.score, &*best.strategy, &*best.run), (3360, "statement", "first"));
    assert_eq!(problem::check(&instance, &exported(&bests, &test)).unwrap(), 3360);
}
