//! The page of a tuning.

use super::*;

/// Tunes the parameter `x` of a program that prints `score`, and opens the page.
fn tuned(keys: &str, range: &str, score: &str) -> Browser {
    let sandbox = with_tour(keys);
    sandbox.write("mine.sh", format!("read n m; x=${{1##*_}}; echo $(({score}))"));
    let flags =
        format!("--program 'mine=sh mine.sh {{x}}' --param x={range} --budget 120 --seed 1");
    sandbox.run(&format!("tune --dir t {flags}")).exits(0);
    sandbox.run("report").exits(0);
    Browser::open(&sandbox.path("report.html"))
}

#[test]
#[ignore = "needs Chromium"]
fn a_change_in_score_has_its_true_sign_and_size_and_the_goal_is_named() {
    for (keys, score, direction, worst, change, unit) in [
        ("goal = 'min'", "n * x", "Lower", "156", 56.0, "score of the winner"),
        ("goal = 'min'\npoints = 'sum'", "n * x", "Lower", "156", 56.0, "counts for more"),
        ("points = 'rank'", "n * x", "Higher", "100", -35.9, "score of the winner"),
        // The typical score is that of the winner, because most of the jobs use it.
        ("goal = 'min'", "-n * x", "Lower", "100", 35.9, "typical score"),
    ] {
        let mut browser = tuned(keys, "100,110,120,130,140,156", score);
        let row =
            "[...document.querySelectorAll('#effects tr')].find((row) => row.cells[0].innerText";
        let shown = browser.eval(&format!("parseFloat({row} === '{worst}').cells[2].innerText)"));
        assert!((shown.as_f64().unwrap() - change).abs() < 5.0, "{keys} {score}: {shown}");
        assert!(browser.text("#goal").contains(&format!("{} scores", direction.to_lowercase())));
        for card in ["#progress", "#effects"] {
            assert!(browser.text(card).contains(&format!("{direction} is better")), "{keys}");
        }
        assert!(browser.text("#unit").contains(unit), "{keys}");
        assert_eq!(browser.console_errors(), [""; 0]);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn every_choice_and_every_one_of_a_few_integers_has_a_label_that_fits() {
    let texts = |selector| {
        format!("[...document.querySelectorAll('{selector}')].map((it) => it.textContent).join()")
    };
    let choices = (1..=12).map(|number| format!("a_choice_with_a_name_that_is_very_long_{number}"));
    let choices = Vec::from_iter(choices).join(",");
    let mut browser = tuned("", &choices, "n * x");
    assert_eq!(browser.eval(&texts("#effects td:first-child")), choices);
    browser.assert_fits("tuning-choices", "");

    let mut browser = tuned("goal = 'min'", "1..6", "n * x");
    assert_eq!(browser.eval(&texts("#effects [text-anchor=middle]")), "1,2,3,4,5,6");
    browser.assert_fits("tuning-integers", "");
    tuned("goal = 'min'", "1..1000000000:log", "x").assert_fits("tuning-wide", "");
}
