mod filter;
mod tuning;

use super::*;
use crate::browser::Browser;

const MARKUP: &str = "<img src=x onerror=alert(1)></script>";

/// A report of three programs on `count` tests. One prints `MARKUP` to stderr and fails on test 2.
fn with_report(count: usize) -> Sandbox {
    let sandbox = with_tests(count);
    let flaky = format!(
        "case $PARTY_TEST in *.02.in) echo '{MARKUP}' >&2; exit 1;; esac; echo R++ > party.out"
    );
    make_run(
        &sandbox,
        "r",
        &[writes("weak", "R+"), program("flaky", &flaky), writes("strong", "R++")],
    );
    set_bounds(&sandbox, "r", 15);
    sandbox.run("report --baseline weak").exits(0).says("wrote report.html");
    sandbox
}

fn count(browser: &mut Browser, selector: &str) -> Value {
    browser.eval(&format!("document.querySelectorAll('{selector}').length"))
}

#[test]
fn the_page_contains_the_results_and_escapes_markup() {
    let page = with_report(2).read("report.html");
    assert!(page.contains("14.062500") && page.contains("onerror=alert(1)"));
    assert!(!page.contains("<img") && !page.contains("<script src"));
}

#[test]
#[ignore = "needs Chromium"]
fn the_table_sorts_and_filters_and_a_cell_gives_a_replay_command_that_works() {
    let sandbox = with_report(3);
    let mut browser = Browser::open(&sandbox.path("report.html"));
    assert!(browser.text("#leaderboard tbody tr").contains("strong\t100.000000"));
    assert!(browser.text("#failures").contains(MARKUP));
    assert_eq!(count(&mut browser, "#grid .optimal"), 5);

    browser.click("#grid th:nth-child(7)");
    assert!(browser.text("#grid tbody tr").starts_with("party.02.in"));
    browser.click("#grid th:nth-child(7)");
    assert!(browser.text("#grid tbody tr:last-child").contains("crash"));
    for (filter, rows) in [("crash", 1), ("N >= 3", 3), ("n>3", 0), ("k<9 03", 1)] {
        browser.type_into("#filter", filter);
        assert_eq!(count(&mut browser, "#grid tbody tr"), rows, "{filter}");
    }

    browser.choose("#which", "failed");
    assert_eq!(browser.text("#test-pages span"), "Nothing matches.");
    browser.choose("#which", "differ");
    browser.choose("#measure", "gap");
    assert_eq!(browser.text("#grid .result"), "66.666667");

    browser.click("#grid .result");
    let command = browser.text("#detail .command");
    assert!(command.contains("--strategy weak --test party.03.in"), "{command}");
    sandbox.run(command.strip_prefix("party-bench ").unwrap()).exits(0).says("wrote replay.html");
    browser.screenshot("report-detail");
    browser.click("#grid .result:nth-child(7)");
    assert!(browser.text("#detail").contains("flaky on party.03.in"), "the panel covers its row");
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn the_plots_follow_their_legend_and_scale() {
    let sandbox = with_report(2);
    let mut browser = Browser::open(&sandbox.path("report.html"));
    assert_eq!(count(&mut browser, "figure .dots"), 4 * 3);
    browser.click("#legend button");
    assert_eq!(count(&mut browser, "figure .dots"), 4 * 2);
    let labels = |browser: &mut Browser| browser.eval("document.querySelector('svg').textContent");
    let magnified = labels(&mut browser);
    browser.click("#magnify");
    assert_ne!(labels(&mut browser), magnified);
    browser.click("#legend button:nth-child(2)");
    browser.click("#legend button:nth-child(3)");
    assert_eq!(count(&mut browser, "figure .dots"), 0);
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn many_tests_are_split_into_pages_even_if_all_failed() {
    let sandbox = with_tests(99);
    sandbox.write("t/party.100.in", TINY).write("t/party.101.in", "unreadable");
    make_run(&sandbox, "r", &[writes("broken", "U")]);
    sandbox.run("report").exits(0);
    let mut browser = Browser::open(&sandbox.path("report.html"));
    assert_eq!(count(&mut browser, "#grid tbody tr"), 100);
    browser.click("#test-pages .next");
    assert!(browser.text("#grid tbody").starts_with("party.101.in"));
    assert_eq!(browser.text("#failure-pages span"), "1 to 20 of 101");
    assert!(!browser.text("body").contains("NaN"));
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_custom_problem_has_its_own_plots_columns_and_filters() {
    let sandbox = with_tour("goal = 'min'");
    let long = prints("long", "$((9007199254740995 - n / 10))");
    let flaky = program("flaky", "read n m; [ $n != 20 ] && echo $((3 * n))");
    make_run(&sandbox, "r", &[long, flaky, prints("steady", "$((n + 25))")]);
    sandbox.run("report --baseline steady").exits(0);
    let mut browser = Browser::open(&sandbox.path("report.html"));
    browser.screenshot("report-custom");
    let captions = "[...document.querySelectorAll('figcaption')].map((it) => it.innerText).join()";
    assert_eq!(browser.eval(captions), "against N,against M,against mean CPU time in seconds");
    assert_eq!(count(&mut browser, "figure .dots"), 3 * 3);

    let order =
        "[...document.querySelectorAll('#grid td.name')].map((it) => it.innerText[0]).join('')";
    browser.click("#grid th:nth-child(4)");
    assert_eq!(browser.eval(order), "321");
    assert!(browser.text("#grid tbody tr:nth-child(2)").contains("9007199254740993"));
    browser.click("#grid th:nth-child(5)");
    assert_eq!(browser.eval(order), "132", "a failure sorts with the worst scores");
    for (filter, tests) in [("n = 10, 30", "13"), ("M<0 crash", "2"), ("N<2_5", "12"), ("P>1", "")]
    {
        browser.type_into("#filter", filter);
        assert_eq!(browser.eval(order), tests, "{filter}");
    }
    assert!(browser.text("#filter-mistake").contains("no attribute \"P\""));

    browser.type_into("#filter", "1.txt");
    browser.click("#grid .result");
    assert!(browser.text("#detail").contains("add a visualizer"));
    let page = browser.text("body");
    assert!(
        ["schedule", "replay", "NaN", "no attribute"].iter().all(|word| !page.contains(word)),
        "{page}"
    );
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn metrics_have_means_cells_a_filter_and_a_plot_and_their_text_is_escaped() {
    let sandbox = with_tour("");
    let reporting = |name, rounds| {
        let metrics =
            format!("[DATA] mode = {MARKUP}\n[DATA] rounds = {rounds}\n[DATA] heat = 0.5");
        program(name, &format!("read n m; echo $n; echo \"{metrics}\" >&2"))
    };
    make_run(
        &sandbox,
        "r",
        &[reporting("a", "$n"), reporting("b", "$((3 * n))"), prints("mute", "9")],
    );
    sandbox.run("report").exits(0);
    let mut browser = Browser::open(&sandbox.path("report.html"));
    assert!(browser.text("#metrics").contains(&format!("b\t{MARKUP}\t60\t0.5")));
    assert_eq!(browser.eval("[...metric.options].map((it) => it.text).join()"), "rounds,heat");
    assert_eq!(count(&mut browser, "figure:has(#metric) .dots"), 2);
    let labels = "document.querySelector('figure:has(#metric) > svg').textContent";
    let by_rounds = browser.eval(labels);
    browser.screenshot("report-metrics");
    browser.choose("#metric", "2");
    assert_ne!(browser.eval(labels), by_rounds);

    browser.type_into("#filter", "rounds>40");
    browser.choose("#measure", "1");
    assert_eq!(browser.text("#grid tbody").trim(), "3.txt\t30\t7\t30\t90\t-");
    browser.click("#grid .result");
    assert!(browser.text("#detail").contains(&format!("mode = {MARKUP} · rounds = 30")));
    browser.screenshot("report-metrics-detail");
    let command = browser.text("#detail .command:last-child");
    sandbox.run(command.strip_prefix("party-bench ").unwrap()).exits(0).prints("a on 3.txt");
    assert_eq!((count(&mut browser, "img"), browser.console_errors().len()), (0.into(), 0));
}

#[test]
#[ignore = "needs Chromium"]
fn scores_of_any_size_and_sign_stay_inside_their_plots() {
    let outside = "[...document.querySelectorAll('svg')].filter((svg) => /NaN|Infinity|∞/.test(svg.outerHTML)
        || [...svg.querySelectorAll('.dots')].map((dots) => dots.getBBox())
            .some(({ x, y, width, height }) => x < 69 || y < 4 || x + width > 285 || y + height > 187)).length";
    let sandbox = with_tour("");
    let unattributed = "[problem]\nfiles = '*.txt'\nscore = 'sh score.sh {output}'\n";
    sandbox.write("party-bench.toml", unattributed);
    for (run, scores) in
        [["-$n.5", "0"], ["1.7e308", "-1.7e308"], ["1000$n", "100000"], ["$n'e-9'", "5"]]
            .iter()
            .enumerate()
    {
        make_run(&sandbox, &format!("r{run}"), &[prints("a", scores[0]), prints("b", scores[1])]);
        for rule in ["sum", "ratio"] {
            sandbox.run(&format!("report --points {rule}")).exits(0);
            let mut browser = Browser::open(&sandbox.path("report.html"));
            browser.screenshot(&format!("report-{rule}-{run}"));
            assert_eq!(browser.text("figcaption"), "against the test's number");
            assert_eq!(count(&mut browser, "figure .dots"), 2 * 2);
            assert_eq!(browser.eval(outside), 0, "{rule} {scores:?}");
            assert_eq!(browser.console_errors(), [""; 0]);
        }
    }
}

#[test]
#[ignore = "needs Chromium"]
fn one_strategy_shows_scores_and_has_points_only_against_something_else() {
    let sandbox = with_tour("");
    make_run(&sandbox, "before", &[prints("mine", "$((n == 10 ? n : 2 * n))")]);
    make_run(&sandbox, "after", &[prints("mine", "$n")]);
    sandbox.run("report").exits(0);
    let mut browser = Browser::open(&sandbox.path("report.html"));
    assert!(browser.text("#leaderboard tbody").starts_with("mine\t20\t60\t"));
    browser.click("#grid .result");
    let page = browser.text("body");
    assert!(page.contains("--against best") && page.contains("--baseline"), "{page}");
    for word in ["100.0", "top score", "Top score", "sole", "rank", "Points", "0 points"] {
        assert!(!page.contains(word), "{word} in {page}");
    }
    assert_eq!(count(&mut browser, "#grid .best, #key, #magnify"), 0);
    browser.type_into("#filter", "N>10");
    assert!(browser.text("#leaderboard tbody").starts_with("mine\t25\t50\t"));
    assert!(browser.text("#groups").starts_with("Mean score by N"));
    assert_eq!(browser.text("#groups tbody").trim(), "mine\t20\t30");

    sandbox.run("report --against best").exits(0);
    browser.visit(&sandbox.path("report.html"));
    assert!(browser.text("#leaderboard tbody").starts_with("mine\t20\t66.666667\t"));
    assert!(!browser.text("body").contains("sole"));
    assert_eq!(count(&mut browser, "#grid .best"), 1);
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn the_controls_and_the_page_agree_after_going_back_and_after_a_reload() {
    let sandbox = with_report(3);
    let mut browser = Browser::open(&sandbox.path("report.html"));
    let state =
        "[filter.value, which.value, measure.value, magnify.checked, document.body.innerText]";
    let initial = browser.eval(state);
    browser.type_into("#filter", "test!=party.01.in");
    browser.choose("#which", "failed");
    browser.choose("#measure", "gap");
    browser.click("#magnify");
    let chosen = browser.eval(state);
    assert_eq!(count(&mut browser, "#grid tbody tr"), 1);
    browser.leave_and_go_back();
    assert_eq!(browser.eval(state), chosen);
    browser.reload();
    assert_eq!(browser.eval(state), chosen);
    browser.visit(&sandbox.write("other.html", "").path("other.html"));
    browser.visit(&sandbox.path("report.html"));
    assert_eq!(browser.eval(state), initial);
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn the_detail_panel_never_covers_the_focus_and_closes_on_escape() {
    let is_focus_visible = "(() => {
        const { left, right, top, bottom } = document.activeElement.getBoundingClientRect();
        return [[left + 1, top + 1], [right - 1, bottom - 1]].every(([x, y]) =>
            document.activeElement.parentElement.contains(document.elementFromPoint(x, y)));
    })()";
    let is_first_focused = "document.activeElement === document.querySelector('.result button')";
    let sandbox = with_report(14);
    let mut browser = Browser::open(&sandbox.path("report.html"));
    for width in [390, 1280] {
        browser.resize(width, 600);
        browser.click("#grid .result");
        for step in 1..14 * 3 {
            browser.press("Tab");
            assert_eq!(browser.eval(is_focus_visible), true, "cell {step} at {width} px");
        }
        browser.screenshot(&format!("report-focus-{width}"));
        browser.press("Escape");
        assert_eq!(count(&mut browser, "#detail:not([hidden]), .chosen"), 0);
        assert_eq!(browser.eval(is_first_focused), true);
        assert_eq!(browser.eval(is_focus_visible), true);
    }
    browser.press("Enter");
    browser.click("#detail button");
    assert_eq!(browser.eval(is_first_focused), true);

    browser.press("Enter");
    browser.type_into("#filter", "01");
    assert_eq!(count(&mut browser, "#detail:not([hidden]), .chosen"), 2);
    browser.type_into("#filter", "02");
    assert_eq!(count(&mut browser, "#detail:not([hidden]), .chosen"), 0);
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn only_the_table_of_tests_scrolls_sideways_at_any_width() {
    let sandbox = with_report(3);
    make_run(&sandbox, "a-run-with-a-long-name", &[writes("a_strategy_with_a_long_name", "R+")]);
    sandbox.run("report r a-run-with-a-long-name --baseline weak").exits(0);
    let mut browser = Browser::open(&sandbox.path("report.html"));
    browser.click("#grid .result");
    browser.assert_fits("report", "#tests .scroll");
    browser.type_into("#filter", "test!=party.03.in");
    browser.assert_fits("report-filtered", "#tests .scroll");
}
