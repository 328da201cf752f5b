//! The page's filter, against what `compare --filter` prints.

use std::collections::BTreeMap;

use super::*;

/// The cells of all the tables under one title, by the heading of their column.
type Section = BTreeMap<String, Vec<String>>;

/// The page has no statistical tests, so it must leave out these columns.
const STATISTICS: [&str; 3] = ["95 % interval", "Wilcoxon p", "Holm-corrected p"];

fn shown_sections(browser: &mut Browser) -> BTreeMap<String, Section> {
    let script = "(() => {
        const sections = {};
        let section;
        for (const block of document.querySelectorAll('.card:not([hidden], #cross) :is(h2, .solvers)')) {
            if (!block.rows) section = sections[block.textContent] ??= {};
            else for (const { textContent, cellIndex } of block.rows[0].cells) {
                (section[textContent] ??= []).push(
                    ...[...block.tBodies[0].rows].map((row) => row.cells[cellIndex].textContent));
            }
        }
        return sections;
    })()";
    let mut sections: BTreeMap<String, Section> =
        serde_json::from_value(browser.eval(script)).unwrap();
    sections.retain(|_, section| !section.is_empty());
    sections
}

fn printed_sections(markdown: &str) -> BTreeMap<String, Section> {
    let (mut sections, mut title) = (BTreeMap::<String, Section>::new(), "");
    let markdown = markdown.replace('\\', "").replace("&lt;", "<").replace("&gt;", ">");
    let cells = |line: &str| {
        Vec::from_iter(line[1..line.len() - 1].split('|').map(|it| it.trim().to_owned()))
    };
    for block in markdown.split("\n\n") {
        if let Some(heading) = block.strip_prefix("### ") {
            title = heading;
        } else if block.starts_with('|') {
            let rows = Vec::from_iter(block.lines().map(cells));
            let section = sections.entry(title.to_owned()).or_default();
            for (index, heading) in rows[0].iter().enumerate() {
                let column = section.entry(heading.clone()).or_default();
                column.extend(rows[2..].iter().map(|row| row[index].clone()));
            }
        }
    }
    sections
}

/// Each of the `filters` must leave out some tests.
#[track_caller]
fn assert_agree(browser: &mut Browser, sandbox: &Sandbox, flags: &str, filters: &[&str]) {
    sandbox.run(&format!("report {flags}")).exits(0);
    browser.visit(&sandbox.path("report.html"));
    for filter in filters {
        let command = format!("compare {flags} --markdown --filter '{filter}'");
        let markdown = sandbox.run(&command).exits(0).stdout;
        browser.type_into("#filter", filter);
        let (mut shown, mut printed) = (shown_sections(browser), printed_sections(&markdown));
        // The page has its own table of tests.
        printed.remove("Scores");
        printed
            .values_mut()
            .for_each(|section| section.retain(|it, _| !STATISTICS.contains(&&**it)));
        // The leaderboard keeps its columns when a filter leaves one of them with only zeros.
        let leaderboard = shown.get_mut("Leaderboard").unwrap();
        leaderboard.retain(|it, cells| it != "missing" || cells.iter().any(|cell| cell != "0"));
        assert_eq!(Vec::from_iter(shown.keys()), Vec::from_iter(printed.keys()), "{command}");
        for (title, section) in &printed {
            assert_eq!(&shown[title], section, "{title} of {command}");
        }
        let tally = browser.text("#selected");
        let (_, counts) = tally.split_once(", ").unwrap();
        assert!(counts.split(". ").all(|count| markdown.contains(count)), "{tally}\n{markdown}");
    }
    assert_eq!(browser.console_errors(), [""; 0]);
}

/// Tests with N from 10 to 120, one of them with a copy.
fn with_many_tours(keys: &str) -> Sandbox {
    let sandbox = with_tour(keys);
    for number in 4..=12 {
        sandbox.write(&format!("t/{number}.txt"), format!("{number}0 {}.1234\n", number % 5));
    }
    sandbox.write("t/copy.txt", "30 7\n");
    sandbox
}

#[test]
#[ignore = "needs Chromium"]
fn the_tables_equal_those_of_compare_for_every_goal_and_rule() {
    let metrics = "echo \"[DATA] steps = $((n * s + 1))\n[DATA] kind = k$((n / 70))\" >&2";
    let scoring =
        |name, score| program(name, &format!("read n m; s=$PARTY_SEED; {metrics}; {score}"));
    for goal in ["max", "min"] {
        let sandbox = with_many_tours(&format!("goal = '{goal}'"));
        let before = [
            scoring("same", "echo $((n + 50))"),
            scoring("steep", "echo $((2 * n))"),
            scoring("flaky", "[ $n$s != 201 ] && [ $n != 90 ] && echo $((n * 7 % 110 + s))"),
        ];
        let after = [
            scoring("same", "echo $((n * 3 % 130 + 10 + s))"),
            scoring("real", "[ $n != 110 ] && echo $n.1$s"),
            scoring("unjudged", "if [ $n = 40 ]; then echo x; else echo 64; fi"),
            "--repeat 2".to_owned(),
        ];
        make_run(&sandbox, "before", &before);
        make_run(&sandbox, "after", &after);
        let mut browser = Browser::open(&sandbox.write("empty.html", "").path("empty.html"));
        let filters = ["N>=30", "N<50", "M<3", "N=90", "N=90,110,20", "steps>100"];
        for flags in [
            "--points ratio --baseline before --group-by N --group-by kind",
            "--points squared --baseline steep --group-by M:0,2.5 --against best --strategy same",
            "--points rank --baseline after --group-by M --group-by N --bins 3",
            "--points sum --baseline before --group-by test",
        ] {
            assert_agree(&mut browser, &sandbox, &format!("before after {flags}"), &filters);
        }
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_tables_equal_those_of_compare_for_extreme_scores() {
    let sandbox = with_many_tours("");
    let mut browser = Browser::open(&sandbox.write("empty.html", "").path("empty.html"));
    let pairs = [
        ["900719925474099500$n", "900719925474099500$((130 - n))"],
        ["-$n.5", "$((n - 60))"],
        ["$n'e-9'", "$n'e290'"],
        // With this top score, the points end in an exact half of the last decimal.
        ["$((n / 10))", "512"],
    ];
    for (run, [a, b]) in pairs.iter().enumerate() {
        make_run(&sandbox, &format!("r{run}"), &[prints("a", a), prints("b", b)]);
        for rule in ["ratio", "sum"] {
            let flags = format!("--points {rule} --baseline b --group-by N");
            assert_agree(&mut browser, &sandbox, &flags, &["N>20", "N=10"]);
        }
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_tables_equal_those_of_compare_for_bounds_sweeps_and_an_unreadable_test() {
    let sandbox = Sandbox::new();
    for size in [10, 14, 18, 22] {
        sandbox.run(&format!("gen -n {size} -p 60 -k 3 -s 1 -o party.in")).exits(0);
        sandbox.write(&format!("t/party.{size}.in"), sandbox.read("party.in"));
    }
    sandbox.write("t/party.99.in", "unreadable");
    sandbox.run("run --dir t --bounds -s greedy -s beam:width=1 -s beam:width=8").exits(1);
    let mut browser = Browser::open(&sandbox.write("empty.html", "").path("empty.html"));
    for against in ["comparison", "bound"] {
        let flags = format!("--baseline greedy --group-by N --against {against}");
        assert_agree(&mut browser, &sandbox, &flags, &["N>=14", "N!=18"]);
        assert!(browser.text("#sweeps").contains("beats all faster"));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_plots_the_failures_and_the_counts_follow_the_filter() {
    let sandbox = with_tour("");
    let flaky = program("flaky", "read n m; [ $n != 20 ] && echo $((3 * n))");
    make_run(&sandbox, "r", &[flaky, prints("steady", "$((n + 25))")]);
    sandbox.run("report --baseline steady").exits(0);
    let mut browser = Browser::open(&sandbox.path("report.html"));
    let dots = "[...document.querySelectorAll('figure:first-child .dots')]
        .map((it) => it.getAttribute('d')).join('').split('M').length - 1";
    let time_plot = "document.querySelector('figure:last-child').innerHTML";
    let (page, by_time) = (browser.text("body"), browser.eval(time_plot));
    assert_eq!(browser.eval(dots), 6);

    browser.type_into("#filter", "N!=20");
    assert_eq!(browser.eval(dots), 4);
    assert_ne!(browser.eval(time_plot), by_time);
    assert_eq!(count(&mut browser, "#failures[hidden], .conclusion"), 1);
    assert_eq!(browser.text("#selected"), "Showing 2 of 3 tests, 4 jobs: 4 ok.");
    assert!(browser.text("#tally").starts_with("Without the filter:"));

    browser.choose("#which", "failed");
    assert_eq!(browser.eval(dots), 0);
    assert_eq!(count(&mut browser, ".solvers"), 0);
    browser.type_into("#filter", " ");
    assert_eq!(browser.text("#selected"), "Showing 1 of 3 tests, 2 jobs: 1 ok, 1 failed.");
    assert!(browser.text("#leaderboard tbody").starts_with("1\tsteady\t100.000000\t45\t"));
    assert!(browser.text("#failures").contains("2.txt, flaky"));

    browser.choose("#which", "all");
    assert_eq!(browser.text("body"), page);
    assert_eq!(browser.console_errors(), [""; 0]);
}
