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

/// A run named `name` of one test, in which each program writes its fixed schedule.
#[cfg(unix)]
fn store_run(sandbox: &Sandbox, name: &str, dir: &str, programs: &[(&str, &str)]) {
    let mut arguments = format!("run --dir {dir} --name {name}");
    for (program, schedule) in programs {
        sandbox.write(&format!("{program}.sh"), format!("echo {schedule} > party.out"));
        arguments += &format!(" --program '{program}=sh ./{program}.sh'");
    }
    sandbox.run(&format!("{arguments} --program idle=true")).exits(1);
}

#[cfg(unix)]
#[test]
fn any_job_of_a_stored_run_opens_beside_another_strategy_or_run() {
    let sandbox = Sandbox::new();
    sandbox.write("a/party.01.in", SAMPLE_1).write("b/party.7.in", SAMPLE_1);
    store_run(&sandbox, "before", "a", &[("mine", "LLU")]);
    store_run(&sandbox, "after", "b", &[("mine", "RRD"), ("other", "UUL")]);
    let view = |flags: &str| sandbox.run(&format!("view -o - --test party.7.in {flags}"));
    let steps = |letters| format!(r#""steps":"{letters}""#);

    view("--strategy mine --versus other").exits(0).prints(&steps("RRD")).prints(&steps("UUL"));
    view("--strategy mine --versus-run before")
        .exits(0)
        .prints(&steps("LLU"))
        .prints("mine in before");
    view("--strategy mien").exits(2).says("did you mean `mine`?");
    view("--strategy idle").exits(2).says("no stored output; its verdict is no-output");
    view("--strategy mine --run before").exits(2).says("run before has no test `party.7.in`");
    view("--strategy mine --repeat 2").exits(2).says("--repeat must be from 1 to 1");
    view("").exits(2).says("--strategy");
    view("--strategy mine party.in party.out").exits(2).says("cannot be used with");
}
