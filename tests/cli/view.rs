use crate::support::{SAMPLE_1, SCHEDULE_1, Sandbox};

#[test]
fn the_default_files_give_replay_html() {
    let sandbox = Sandbox::new();
    sandbox.write("party.in", SAMPLE_1).write("party.out", SCHEDULE_1);
    sandbox.run("view").exits(0).says("wrote replay.html");
    assert!(sandbox.read("replay.html").contains(r#""steps":"RRRDDDRDULDRULDR""#));
}

#[test]
fn an_invalid_schedule_still_gets_its_page_and_an_unreadable_one_does_not() {
    let sandbox = Sandbox::new();
    sandbox.write("party.in", SAMPLE_1).write("bad.out", "RR+D");
    sandbox.run("view party.in gone.out -o page.html").exits(2).says("cannot read gone.out");
    assert!(!sandbox.path("page.html").exists());
    sandbox.run("view party.in bad.out -o page.html").exits(1).says("bad.out, character 3");
    assert!(sandbox.read("page.html").contains("RR<mark>+</mark>D"));
}
