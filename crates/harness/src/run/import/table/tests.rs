use super::*;
use crate::run::import::names::tests::named;

fn table(text: &str) -> Result<ScoreTable> {
    read(text, &TestNames::new(&named("a.txt b.txt 0001.txt 0002.txt x/c.in y/c.in")), Goal::Min)
}

/// The scores as `index=score`, or the error.
fn outcome(text: &str) -> String {
    let scores = |table: ScoreTable| {
        Vec::from_iter(table.scores.iter().map(|(test, score)| format!("{test}={score}"))).join(" ")
    };
    table(text).map_or_else(|error| format!("{error:#}"), scores)
}

#[test]
fn every_layout_gives_the_same_scores() {
    for text in [
        "a,27591\nb,7",
        "a.txt, 27591,\nin/b.txt, 7,\n,,",
        "sep=;\nBest known, 2024\n\ntest;score\na;27591\nb;7",
        "Best known scores\na 27591\nb 7",
        "test best score\na: 27591\nb = 7",
        "test\tscore\na\t\t27591\nb\t7",
        "\"test\",\"note\",\"Best score\"\n\"a\",\"1, \"\"2\"\"\",\"27,591.0\"\n\"b\",,7",
        "| Instance | n | BKS |\n|:--|--:|--:|\n| [a](a.html) | 5 | **27 591** |\n| `b` | 6 | 7* |",
        "Instance n K Q UB Opt\na 100 25 206 27591 yes\nb 105 14 600 7 no",
        "Instance,LB,UB,best time\na,1,27591,3\nb,1,7,4",
        "rank,score,test\n1,27591,a\n2,7,b",
        "test  best score  run\n----  ----------  ---\na          27591  r1\nb              7  r2",
        "Aufgabe;Punkte\na;27.591,00\nb;7",
        "test,score\na,27591\ntest,score\nb,7",
    ] {
        assert_eq!(outcome(text), "0=27591 1=7", "{text}");
    }
    for (form, bytes) in text::saved_forms("test score\na 27591\nb 7\n") {
        assert_eq!(outcome(&text::decode(&bytes)), "0=27591 1=7", "{form}");
    }
}

#[test]
fn a_rank_or_a_score_is_not_taken_for_a_numbered_test() {
    for text in ["1 2\n2 9", "# seed score\n1 2\n2 9", "rank,seed,score\n2,1,2\n1,2,9"] {
        assert_eq!(outcome(text), "2=2 3=9", "{text}");
    }
    for text in ["30 1\n40 2", "rank,seed,score\n1,30,5\n2,40,6"] {
        assert!(outcome(text).starts_with("no row has the name of a test"), "{text}");
    }
}

#[test]
fn the_other_scores_show_what_a_comma_or_a_point_means() {
    for (text, expected) in [
        ("a;1,234\nb;2,5", "0=1.234 1=2.5"),
        ("a;1,234\nb;1,234,567", "0=1234 1=1234567"),
        ("a;1.234\nz;1.234.567", "0=1234"),
        ("a 1.234\nb 0.125", "0=1.234 1=0.125"),
        ("a,1.2340\nb,\u{2212}1e-3", "0=1.234 1=-0.001"),
        ("a,9'007'199'254'740'993", "0=9007199254740993"),
    ] {
        assert_eq!(outcome(text), expected, "{text}");
    }
}

#[test]
fn an_unclear_table_is_refused_with_the_cause() {
    for (text, cause) in [
        ("a;1,234\nb;7", "line 1: `1,234` can mean 1234 or 1.234"),
        ("a,27.591", "can mean 27.591 or 27591"),
        ("a;1,234\nb;2,5\n1;2.5", "can mean"),
        ("a,1,234\nb,7", "line 1: the score could be in more than one column"),
        ("Table of scores\na 1 234", "more than one column"),
        ("a  100 250", "more than one column"),
        ("a 1.5 million", "more than one column"),
        ("test n score\na 5 6\nb 7", "more than one column"),
        ("test,score\na,1,234", "line 2 has more cells than the header"),
        ("test,n,k\na,1,2", "any of the columns `n`, `k`"),
        ("test,n,score,best\na,1,2,3", "any of the columns `score`, `best`"),
        ("test,n,score\na,1,-", "no row has both"),
        ("test,n,k,score\na,1,2,-", "no row has both"),
        ("test,n,cost\na,1,2\ntest,cost,n\nb,3,4", "line 3 starts a table"),
        ("a,12k", "`12k` is not a number"),
        ("a,1.23457E+11", "may have rounded"),
        ("a,1\na.txt,2", "lines 1 and 2 give different scores"),
        ("c,1", "fits several tests"),
        ("PK\u{3}\u{4}\0", "not a text file"),
        ("", "no row has the name of a test"),
    ] {
        assert!(outcome(text).contains(cause), "{text}: {}", outcome(text));
    }
}

#[test]
fn every_skipped_row_is_reported_but_not_the_title() {
    let table = table("My table\nz,4\na,1\na.txt,1\nb,n/a\nc,3\nTotal,9").unwrap();
    assert_eq!(table.unmatched, ["`z` (line 2)", "`Total` (line 7)"]);
    assert_eq!(table.repeated, ["`a.txt` (line 4)"]);
    assert_eq!(table.without_score, ["`b` (line 5)"]);
    assert_eq!(table.ambiguous, ["`c` (line 6)"]);
}
