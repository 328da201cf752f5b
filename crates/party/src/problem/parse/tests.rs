use util::text::saved_forms;

use super::*;
use crate::problem::samples::{TEXTS, sample};

/// Sample 3 with one of its lines replaced.
fn with_line(number: usize, replacement: &str) -> String {
    let mut lines: Vec<&str> = TEXTS[2].lines().collect();
    lines[number - 1] = replacement;
    lines.join("\n")
}

fn message(text: &str) -> String {
    Instance::parse(text.as_bytes()).unwrap_err().to_string()
}

#[test]
fn an_instance_prints_as_the_text_it_came_from() {
    for (index, text) in TEXTS.into_iter().enumerate() {
        assert_eq!(sample(index + 1).to_string(), text);
    }
}

#[test]
fn an_instance_reads_the_same_however_it_was_saved() {
    let mut forms = saved_forms(TEXTS[0]);
    forms.push(("one line", TEXTS[0].trim().replace('\n', " ").into()));
    forms.push(("padded", TEXTS[0].replace(' ', " 0000000000000000000000").into()));
    for (form, bytes) in forms {
        assert_eq!(Instance::parse(&bytes), Ok(sample(1)), "{form}");
    }
}

#[test]
fn a_broken_line_is_named_with_its_cause_for_every_line_end() {
    for (line, replacement, cause) in [
        (1, "4000000000 6 2", "N (the size of the map) is 4000000000, out of the range 3 to 200"),
        (1, "3 18446744073709551617 2", "P (the number of parties) is 18446744073709551617, out"),
        (1, "3 6 4", "K (the number of shops) is 4, out of the range 1 to 3"),
        (3, "0 100 0", "the height of cell (2, 2) is 100, out of the range 0 to 99"),
        (3, "0 -2 0", "the height of cell (2, 2) is -2, out of the range"),
        (3, "0 2.5 0", "expected an integer for the height of cell (2, 2), found `2.5`"),
        (5, "one 1", "expected an integer for the row of home, found `one`"),
        (6, "1 4 0 1", "the column of party 1 is 4, out of the range 1 to 3"),
        (6, "1 2 0 10001", "the length of party 1 is 10001"),
        (6, "1 2 999999999 2", "party 1 ends at 1000000001"),
        (7, "1 1 5 5", "party 2 is held at home, (1, 1)"),
        (7, "3 1 5 5", "party 2 is held at a shop: (3, 1) is shop 2, on line 13"),
        (8, "1 2 9 10", "party 3 overlaps party 2, on line 7, in cell (1, 2)"),
        (9, "1 2 15 0", "party 4 overlaps party 3"),
        (13, "1 1", "shop 2 is at home"),
        (13, "3", "the file is incomplete: it ends before the column of shop 2"),
        (13, "3 1 7", "extra `7` after the last shop"),
    ] {
        for line_end in ["\n", "\r\n", "\r"] {
            let message = message(&with_line(line, replacement).replace('\n', line_end));
            assert!(message.starts_with(&format!("line {line}: {cause}")), "{message}");
        }
    }
    assert_eq!(message(" \n"), "line 1: the file is empty");
}

#[test]
fn a_shop_may_be_listed_twice() {
    assert_eq!(Instance::parse(with_line(13, "2 1").as_bytes()).unwrap().shops().len(), 2);
}
