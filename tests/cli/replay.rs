//! The replay page in a real browser.

use party_bench::problem::generator::Recipe;
use party_bench::problem::{self, Direction};

use crate::browser::Browser;
use crate::support::{SAMPLE_1, SCHEDULE_1, Sandbox, TINY};

/// Opens the page for `test` and schedules of these names and texts.
fn replay(test: &str, schedules: &[(&str, &str)], status: i32) -> Browser {
    let sandbox = Sandbox::new();
    sandbox.write("party.in", test);
    for (name, schedule) in schedules {
        sandbox.write(name, schedule);
    }
    let names = shlex::try_join(schedules.iter().map(|schedule| schedule.0)).unwrap();
    sandbox.run(&format!("view party.in {names}")).exits(status);
    Browser::open(&sandbox.path("replay.html"))
}

fn time(browser: &mut Browser) -> u64 {
    let shown = browser.eval("document.querySelector('#time').value");
    shown.as_str().unwrap().replace(',', "").parse().unwrap()
}

/// The time, the cakes and the score that the first pane shows.
fn state(browser: &mut Browser) -> [u64; 3] {
    let [cakes, score] = [".cakes", ".score"].map(|figure| browser.text(figure).replace(',', ""));
    [time(browser), cakes.parse().unwrap(), score.parse().unwrap()]
}

fn picture(browser: &mut Browser, canvas: &str) -> serde_json::Value {
    browser.eval(&format!("document.querySelector('{canvas}').toDataURL()"))
}

#[test]
#[ignore = "needs Chromium"]
fn buttons_and_keys_step_through_the_parties_that_the_checker_scored() {
    let mut browser = replay(TINY, &[("party.out", "D2UR+1+0+1")], 0);
    assert_eq!(state(&mut browser), [0, 0, 0]);
    for expected in [[11, 1, 0], [30, 1, 18], [40, 0, 18], [45, 0, 28], [45, 0, 28]] {
        browser.click("#next");
        assert_eq!(state(&mut browser), expected);
    }
    browser.click("#previous");
    browser.press("ArrowLeft");
    assert_eq!(time(&mut browser), 30);
    for (moment, activity, score) in
        [("3", "Walking", 0), ("15", "At party 3", 8), ("35", "Waiting", 18)]
    {
        browser.type_into("#time", moment);
        assert!(browser.text(".activity").starts_with(activity), "at {moment}");
        assert_eq!(state(&mut browser)[2], score);
    }
    let shares = ["walking", "hauling", "waiting", "partying"]
        .map(|it| browser.text(&format!(".{it}-share")));
    assert_eq!(shares, ["2.2 %", "22.2 %", "44.4 %", "31.1 %"]);
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn play_pause_the_slider_and_the_timeline_control_the_time() {
    let mut browser = replay(SAMPLE_1, &[("party.out", SCHEDULE_1)], 0);
    let at_home = picture(&mut browser, ".map");
    browser.click("#play");
    browser.eval("new Promise(done => setInterval(() => time.value !== '0' && done()))");
    browser.click("#play");
    let paused = time(&mut browser);
    assert_eq!(browser.text("#play"), "Play");
    assert_ne!(picture(&mut browser, ".map"), at_home);
    browser.click("h1");
    assert_eq!(time(&mut browser), paused);

    browser.click_along("#slider", 0.5);
    assert!(time(&mut browser).abs_diff(3150 / 2) < 20);
    browser.click_along(".overview", 0.35);
    assert!(time(&mut browser).abs_diff(1102) < 20);
    browser.screenshot("replay-sample");
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn two_schedules_play_in_sync_and_an_invalid_one_stops_at_its_error() {
    let name = "<img src=x onerror=throw(1)>.out";
    let mut browser = replay(TINY, &[("good.out", "R++++"), (name, "R+D</script><b>")], 1);
    let second = |part| format!(".pane:nth-child(2) {part}");
    assert_eq!(browser.text(&second("h2")), name);
    assert!(browser.text(&second(".fault")).contains("character 4: unknown character '<'"));
    assert_eq!(browser.text(&second("code")), "R+D</script><b>");
    browser.click(".to-fault");
    assert_eq!(state(&mut browser), [15, 0, 10]);
    assert_eq!(browser.text(&second(".activity")), "Stopped by the error at (2, 2)");
    assert_eq!(browser.text(&second(".score")), "5");
    browser.screenshot("replay-fault");
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_schedule_that_takes_no_time_has_working_controls() {
    let mut browser = replay(TINY, &[("empty.out", "")], 1);
    for control in ["#play", "#next", "#previous", "#slider", ".overview", ".to-fault", "#whole"] {
        browser.click(control);
        assert_eq!(state(&mut browser), [0, 0, 0], "{control}");
    }
    assert!(!browser.text("body").contains("NaN"));
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_huge_schedule_on_the_largest_test_ends_at_the_same_time_as_in_the_checker() {
    let instance = Recipe::new(200, 100_000, 200).generate().unwrap();
    let (terrain, mut cell, mut schedule) = (instance.terrain(), instance.home(), String::new());
    let mut random: u64 = 1;
    while schedule.len() < 4_000_000 {
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let direction = Direction::ALL[(random >> 62) as usize];
        if let Some(next) = terrain.neighbour(cell, direction) {
            cell = next;
            schedule.push(direction.letter());
            if next == instance.shops()[0] && schedule.len() > 3_900_000 {
                schedule.push('1');
            }
        }
    }
    schedule.push('?');
    let fault = problem::check(&instance, schedule.as_bytes()).unwrap_err();
    assert_eq!(fault.position, schedule.len());

    let mut browser = replay(&instance.to_string(), &[("party.out", &schedule)], 1);
    browser.click(".to-fault");
    assert_eq!(state(&mut browser), [fault.time, fault.cakes.into(), 0]);
    for control in ["#zoom-in", "#whole", "#zoom-out"] {
        let before = picture(&mut browser, ".map");
        browser.click(control);
        assert_ne!(picture(&mut browser, ".map"), before, "{control}");
    }
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn the_replay_of_a_solved_test_matches_the_trace() {
    let sandbox = Sandbox::new();
    sandbox.run("gen -n 60 -p 3000 -k 14 --terrain hills --horizon 3e6 -s 5 -o party.in").exits(0);
    sandbox.run("solve").exits(0);
    sandbox.run("view").exits(0);
    let mut browser = Browser::open(&sandbox.path("replay.html"));
    let trace = sandbox.run("check --trace").exits(0).stdout;
    let parties: Vec<&str> = trace.lines().filter(|row| row.contains("party")).collect();
    assert!(parties.len() > 50);
    for row in parties[..parties.len() / 2].iter().step_by(6) {
        let words: Vec<&str> = row.split_whitespace().collect();
        let [joined, cakes, gain, score] = [1, 4, 5, 6].map(|at| words[at].parse::<u64>().unwrap());
        let venue = words[2..4].join(" ");
        browser.type_into("#time", &(joined - 1).to_string());
        assert!(browser.text(".activity").contains(&venue), "{row}");
        browser.click("#next");
        assert_eq!(state(&mut browser), [joined, cakes, score - gain], "{row}");
    }
    browser.screenshot("replay");
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_small_map_zooms_in_and_out() {
    for (test, schedule) in [(TINY, "R+"), (SAMPLE_1, SCHEDULE_1)] {
        let mut browser = replay(test, &[("party.out", schedule)], 0);
        let entire = picture(&mut browser, ".map");
        browser.click("#zoom-in");
        assert_ne!(picture(&mut browser, ".map"), entire);
        browser.press("-");
        assert_eq!(picture(&mut browser, ".map"), entire);
        assert_eq!(browser.console_errors(), [""; 0]);
    }
}

/// Presses Space, and says whether that started the playback.
fn space_plays(browser: &mut Browser) -> bool {
    // The time stands still, so that the playback cannot end before the test looks at it.
    browser.eval("window.advance = Player.prototype.advance; Player.prototype.advance = () => {}");
    browser.press(" ");
    let plays = browser.text("#play") == "Pause";
    if plays {
        browser.press(" ");
        assert_eq!(browser.text("#play"), "Play");
    }
    browser.eval("Player.prototype.advance = advance");
    plays
}

#[test]
#[ignore = "needs Chromium"]
fn the_keys_keep_their_meaning_after_a_click_on_any_control() {
    let mut browser = replay(TINY, &[("party.out", "D2UR+1+0+1")], 0);
    let settings = "[speed.value, whole.checked, document.querySelector('#zoom-in').disabled]";
    for control in ["#next", "#previous", "#zoom-in", "#zoom-out", "#whole", "#slider", "#speed"] {
        browser.type_into("#time", "11");
        browser.click(control);
        if control == "#speed" {
            browser.press("Enter");
        }
        let (before, start) = (browser.eval(settings), time(&mut browser));
        assert!(space_plays(&mut browser), "{control}");
        assert_eq!(time(&mut browser), start, "{control}");
        browser.press("ArrowRight");
        let next = time(&mut browser);
        assert!(next > start, "{control}");
        browser.press("ArrowLeft");
        assert!(time(&mut browser) < next, "{control}");
        assert_eq!(browser.eval(settings), before, "{control}");
    }
    browser.type_into("#time", "11");
    browser.press("Enter");
    assert!(space_plays(&mut browser));
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_control_that_was_reached_with_tab_keeps_its_own_keys() {
    let mut browser = replay(TINY, &[("party.out", "D2UR+1+0+1")], 0);
    browser.click("#previous");
    browser.press("Tab");
    browser.press("Tab");
    assert!(!space_plays(&mut browser));
    assert_eq!(time(&mut browser), 11);
    browser.press("Tab");
    browser.press("ArrowRight");
    assert_eq!(time(&mut browser), 11);
}

#[test]
#[ignore = "needs Chromium"]
fn the_controls_and_the_replay_agree_after_going_back_and_after_a_reload() {
    let sandbox = Sandbox::new();
    sandbox.write("party.in", SAMPLE_1).write("party.out", SCHEDULE_1).run("view").exits(0);
    let mut browser = Browser::open(&sandbox.path("replay.html"));
    let shown = |browser: &mut Browser| {
        let controls = browser.eval("[slider.value, speed.value, whole.checked]");
        (controls, state(browser), picture(browser, ".map"))
    };
    browser.choose("#speed", "4");
    browser.click("#whole");
    browser.click_along("#slider", 0.5);
    let chosen = shown(&mut browser);
    browser.leave_and_go_back();
    assert_eq!(shown(&mut browser), chosen);
    browser.reload();
    assert_eq!(shown(&mut browser), chosen);
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn nothing_is_cut_off_at_any_width_even_with_large_numbers() {
    let sandbox = Sandbox::new();
    sandbox.run("gen -n 30 -p 300 -k 5 --horizon 1e9 -s 5 -o party.in").exits(0);
    sandbox.run("solve").exits(0);
    for (name, schedules) in [("replay", "party.out"), ("replay-pair", "party.out party.out")] {
        sandbox.run(&format!("view party.in {schedules}")).exits(0);
        let mut browser = Browser::open(&sandbox.path("replay.html"));
        browser.click_along("#slider", 0.9);
        browser.click("#next");
        browser.assert_fits(name, "");
    }
}
