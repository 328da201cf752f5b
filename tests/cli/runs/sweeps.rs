use super::*;

#[test]
fn sweeps_of_placeholders_form_a_grid_and_each_repeat_has_a_seed() {
    let sandbox = with_tests(1);
    sandbox.puppet("p", "append $PARTY_BASE/calls $1 $2 $3,$PARTY_SEED; write party.out R$1");
    let grid = "-p 'p=./p {joins} -x={x} {seed}' --sweep p.joins=+,++ --sweep 'p.x=a b,c'";
    let outcome = sandbox.run(&format!("run --dir t {grid} --repeat 2 --jobs 1 --json")).exits(0);
    assert_eq!(column(&outcome, "score"), "5 5 5 5 15 15 15 15");
    assert_eq!(column(&outcome, "repeat"), "1 2 1 2 1 2 1 2");
    assert_eq!(records(&outcome)[2]["strategy"], "p:joins=+,x=c");
    assert_eq!(lines(&sandbox, "calls")[..3], ["+ -x=a b 1,1", "+ -x=a b 2,2", "+ -x=c 1,1"]);
    sandbox.run("recheck").exits(0).prints("8 outputs");
}

#[test]
fn a_sweep_and_a_command_must_agree() {
    let sandbox = with_tests(1);
    sandbox.run("run --dir t -p 'p=puppet print {alpha}'").exits(2).says("--sweep p.alpha=");
    sandbox
        .run("run --dir t -p 'p=puppet print {alpha}' --sweep p.alpah=1")
        .exits(2)
        .says("did you mean `alpha`?");
    sandbox
        .run("run --dir t -p mine=puppet --sweep mien.a=1")
        .exits(2)
        .says("did you mean `mine`?");
}
