//! `report --serve`, and the pictures that it shares with `view`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use super::*;
use crate::browser::Browser;

/// The tests `1` to `6` have the attributes N and M. A job prints its score, and the visualizer draws it.
/// The visualizer fails on the test 5, and hangs on the test 6.
fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    for test in 1..=6 {
        sandbox.write(&format!("t/{test}"), format!("{} {}\n", 10 * ((test + 1) / 2), test % 2));
    }
    let wait = r#"while [ $PARTY_TEST -gt 2 ] && [ -e "$PARTY_BASE/gate" ]; do sleep 0.05; done"#;
    let solver = format!(
        "{wait}\necho \"note $PARTY_TEST\n[DATA] steps = $1\" >&2\necho $(($1 * (7 - PARTY_TEST)))"
    );
    script(&sandbox, "solver", &solver);
    let draw = r#"echo >> "$PARTY_BASE/drawn"
case $PARTY_TEST in 5) echo 'no <b>ink</b>' >&2; exit 3 ;; 6) sleep 100 ;; esac
probe='try { parent.document.title = "reached" } catch { parent.postMessage("kept out", "*") }'
echo "<svg viewBox='0 0 90 60'><rect width='$(cat "$1")' height='40' fill='teal'/><text y='55'>got $(cat "$1")</text></svg><script>$probe</script>" > vis.html"#;
    script(&sandbox, "draw", draw);
    let problem = "score = 'cat {output}'\nvisualizer = './draw {output}'\nattributes = 'N M'\njudge-limit = 5";
    let programs = "[programs.a]\ncommand = './solver 10'\n[programs.b]\ncommand = './solver 7'";
    sandbox.write(
        "party-bench.toml",
        format!("dir = 't'\nwall-limit = 200\n[problem]\n{problem}\n{programs}"),
    );
    sandbox
}

struct Server {
    process: Background,
    /// Such as `127.0.0.1:1234`.
    host: String,
}

impl Server {
    fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        let mut process =
            Background::start(sandbox, &format!("report --serve --no-open {arguments}"));
        let mut line = String::new();
        BufReader::new(process.0.as_mut().unwrap().stdout.as_mut().unwrap())
            .read_line(&mut line)
            .unwrap();
        let host =
            line.trim().strip_prefix("http://").and_then(|it| it.strip_suffix('/')).expect(&line);
        Self { host: host.to_owned(), process }
    }

    /// The status and the entire answer.
    fn send(&self, head: &str) -> (u16, String) {
        let (mut stream, mut answer) = (TcpStream::connect(&self.host).unwrap(), String::new());
        stream.write_all(format!("{head}\r\n\r\n").as_bytes()).unwrap();
        stream.read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer)
    }

    #[track_caller]
    fn assert_answers(&self, target: &str, status: u16, text: &str) {
        let answer = self.send(&format!("GET {target} HTTP/1.1\r\nHost: {}", self.host));
        assert!(answer.0 == status && answer.1.contains(text), "{target}: {answer:?}");
    }

    fn browser(&self, path: &str) -> Browser {
        Browser::at(&format!("http://{}{path}", self.host))
    }
}

fn job(test: u32) -> String {
    format!("run=r&strategy=a&test={test}&repeat=1")
}

#[test]
fn a_picture_is_drawn_once_and_no_run_changes() {
    let sandbox = project();
    sandbox.run("run --name r").exits(0);
    let files = || shell(&sandbox, "ls -lR --full-time runs/r; ls | grep -v drawn");
    let (before, server) = (files(), Server::start(&sandbox, ""));
    assert!(server.host.starts_with("127.0.0.1:"));
    for _ in 0..2 {
        server.assert_answers(&format!("/picture?{}", job(2)), 200, "got 50");
    }
    assert_eq!(lines(&sandbox, "drawn").len(), 1);
    server.assert_answers(&format!("/job?{}", job(2)), 200, "note 2");
    server.assert_answers(&format!("/picture?{}", job(5)), 404, "no <b>ink</b>");
    sandbox.edit_config("judge-limit = 5", "judge-limit = 0.2");
    server.assert_answers(&format!("/picture?{}", job(6)), 404, "did not finish within 0.2 s");
    sandbox.edit_config("judge-limit = 0.2", "").edit_config("./draw {output}", "cat {output}");
    server.assert_answers(&format!("/picture?{}", job(2)), 200, "<pre>50\n</pre>");
    server.assert_answers("/history", 200, "Points over time");
    assert_eq!(files(), before);
    server.process.interrupt().exits(130);
    assert!(!sandbox.run("report -o -").exits(0).stdout.contains("fetch("));
}

#[test]
fn only_its_own_pages_get_an_answer_and_only_about_runs() {
    let (sandbox, elsewhere) = (project(), project());
    for folder in [&sandbox, &elsewhere] {
        folder.run("run --name r").exits(0);
    }
    let server = Server::start(&sandbox, "");
    let own = format!("GET / HTTP/1.1\r\nHost: {}", server.host);
    for (head, status) in [
        (format!("{own}\r\nOrigin: http://{}\r\nSec-Fetch-Site: same-origin", server.host), 200),
        ("GET / HTTP/1.1\r\nHost: localhost:9".to_owned(), 200),
        ("GET / HTTP/1.1\r\nHost: localhost.example".to_owned(), 403),
        ("GET / HTTP/1.0".to_owned(), 403),
        (format!("{own}\r\nHost: other.example"), 403),
        (format!("{own}\r\nOrigin: null"), 403),
        (format!("{own}\r\nOrigin: http://127.0.0.1:9"), 403),
        (format!("{own}\r\nSec-Fetch-Site: same-site"), 403),
        (own.replace("GET", "POST"), 405),
        ("nonsense\0".to_owned(), 400),
    ] {
        assert_eq!(server.send(&head).0, status, "{head}");
    }
    let outside = elsewhere.path("runs/r").display().to_string();
    for run in [&*outside, "../runs/r", "..%2Fruns%2Fr", "."] {
        server.assert_answers(
            &format!("/job?{}", job(1).replace("=r&", &format!("={run}&"))),
            404,
            "",
        );
        server.assert_answers(&format!("/report?run={run}"), 404, "");
    }
    server.assert_answers("/../party-bench.toml", 404, "no such page");
    shell(
        &sandbox,
        "for it in out err; do ln -sf \"$PWD/party-bench.toml\" runs/r/outputs/1-a/1-1.$it; done",
    );
    server.assert_answers(&format!("/picture?{}", job(1)), 404, "leads out of the run");
    assert!(
        !server.send(&own.replace(" / ", &format!(" /job?{} ", job(1)))).1.contains("wall-limit")
    );
    Server::start(&sandbox, &outside).assert_answers(
        &format!("/report?run={outside}"),
        200,
        "party-bench report",
    );
}

#[test]
fn view_names_the_file_that_was_written_and_shows_two_pictures_on_one_page() {
    let sandbox = project();
    sandbox.run("run --name r").exits(0);
    sandbox.run("view --test 1 --strategy a").exits(0).says("wrote vis.html");
    sandbox.run("view --test 2 --strategy a --versus b").exits(0).says("wrote view.html");
    let page = sandbox.read("view.html");
    assert!(
        page.contains("got 50")
            && page.contains("got 35")
            && sandbox.read("vis.html").contains("got 60")
    );
    sandbox
        .run("view --test 5 --strategy a -o 5.html")
        .exits(1)
        .says("no <b>ink</b>")
        .says("wrote 5.html");
}

#[test]
fn a_tester_can_write_the_output_under_the_name_of_the_test() {
    let sandbox = Sandbox::new();
    script(&sandbox, "tester", r#""$1" > "$2/$PARTY_TEST.out"; echo Score = 4"#);
    let keys = "tester = './tester {command} {output-folder}'\nvisualizer = 'cat {output-folder}/{test}.out'";
    sandbox.write("party-bench.toml", format!("seeds = '7'\n[problem]\n{keys}"));
    assert_eq!(column(&sandbox.run("run --program 'p=echo moves' --json").exits(0), "score"), "4");
    assert_eq!(sandbox.run("view --test 7").exits(0).stdout, "moves\n");
}

fn wait_for_pictures(browser: &mut Browser, scores: &str) {
    let frames = "[...document.querySelectorAll('#viewer iframe')]";
    browser.wait_until(&format!(
        "{frames}.map((it) => it.srcdoc.match(/got (\\d+)/)[1]).join() === '{scores}'"
    ));
}

#[test]
#[ignore = "needs Chromium"]
fn a_click_shows_the_job_and_keys_follow_the_order_of_the_table() {
    let sandbox = project();
    sandbox.run("run --name r").exits(0);
    let server = Server::start(&sandbox, "");
    let mut browser = server.browser("/");
    browser.eval("addEventListener('message', (event) => (window.heard = event.data))");
    browser.click("#grid th:nth-child(4)");
    browser.click("#grid tbody tr:nth-child(3) td:nth-child(4)");
    wait_for_pictures(&mut browser, "30");
    browser.wait_until("window.heard === 'kept out'");
    browser.wait_for_text("#viewer-details", "note 4");
    assert!(browser.text("#viewer-facts").contains("steps = 10"));
    for (key, scores) in
        [("ArrowDown", "40"), ("v", "40,28"), ("j", "50,35"), ("ArrowRight", "35,50")]
    {
        browser.press(key);
        wait_for_pictures(&mut browser, scores);
    }
    browser.assert_fits("viewer", ".scroll");
    browser.press("Escape");
    browser.wait_until("document.activeElement.innerText === '35'");
    browser.press("Enter");
    (0..3).for_each(|_| browser.click("#viewer-previous"));
    browser.wait_for_text("#viewer-pictures", "no <b>ink</b>");
    browser.press("ArrowUp");
    browser.wait_for_text("#viewer-pictures", "did not finish within 5 s");
    browser.click("#viewer-close");

    browser.choose("#cross-rows", "M");
    browser.choose("#cross-columns", "N");
    let words = |text: String| Vec::from_iter(text.split_whitespace()).join(" ");
    let printed = sandbox.run("compare --group-by M,N").exits(0).stdout;
    let printed =
        words(printed.lines().filter(|line| !line.starts_with('-')).collect::<Vec<_>>().join(" "));
    let table = words(browser.text("#cross .tables > div:last-child table"));
    assert!(table.contains("70.000000 (1)") && printed.contains(&table), "{table}\n{printed}");
    browser.assert_fits("served", ".scroll");
    assert_eq!(browser.exceptions(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_run_fills_in_by_itself_and_the_history_compares_two_runs() {
    let sandbox = project();
    let server = Server::start(sandbox.write("gate", ""), "");
    let mut browser = server.browser("/");
    browser.wait_for_text("[role=alert]", "no run");
    let run = Background::start(&sandbox, "run --name before --note 'a <first> try' -j1");
    browser.wait_for_text("#tally", "4 ok");
    browser.type_into("#filter", "M=1");
    browser.click("#grid tbody tr:nth-child(2) td:nth-child(4)");
    browser.wait_for_text("#viewer-pictures", "has not finished");
    open_gate(&sandbox);
    run.finish().exits(0);
    wait_for_pictures(&mut browser, "40");
    browser.press("Escape");
    browser.wait_for_text("#selected", "Showing 3 of 6 tests, 6 jobs: 6 ok");

    browser.click("nav a[href='/history']");
    browser.wait_for_text("#runs", "a <first> try");
    shell(&sandbox, "sed -i.old 's/7 - /8 - /' solver");
    sandbox.run("run --name after").exits(0);
    browser.wait_until("document.querySelectorAll('#plot circle').length === 4");
    browser.click("#runs tbody tr:nth-child(1) input");
    (0..2).for_each(|_| browser.press("Tab"));
    browser.press(" ");
    browser.assert_fits("history", ".scroll");
    browser.click("#compare");
    browser.wait_for_text("#changes .added", "8 - PARTY_TEST");
    assert!(
        browser.text("#paired").contains("after/a\tbefore/a\t6\t0\t0"),
        "{}",
        browser.text("#paired")
    );
    browser.assert_fits("two-runs", ".scroll");
    browser.click("#grid tbody td:nth-child(6)");
    browser.press("v");
    wait_for_pictures(&mut browser, "70,60");
    assert_eq!(browser.exceptions(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_replay_of_party_plays_in_its_frame_and_a_large_run_loads_in_two_steps() {
    let sandbox = Sandbox::new();
    sandbox.run("run --suite samples -s greedy -s dp --name r").exits(0);
    let server = Server::start(&sandbox, "");
    let mut browser = server.browser("/");
    browser.click("#grid td.result");
    browser.press("v");
    browser.wait_until("/greedy[^]*dp/.test(document.querySelector('#viewer iframe').srcdoc)");
    browser.assert_fits("viewer-replay", ".scroll");
    assert_eq!(browser.exceptions(), [""; 0]);

    sandbox.write("party-bench.toml", "[problem]\nscore-from = 'solver'");
    sandbox.run("run --seeds 1-5100 --program 'p=echo {test}'").exits(0);
    let mut browser = server.browser("/");
    browser.wait_for_text("#test-pages", "1 to 100 of 5100");
    assert_eq!(browser.eval("document.body.className"), "");
}
