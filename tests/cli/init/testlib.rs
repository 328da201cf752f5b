//! Problems whose judge uses testlib.

use super::*;

fn source(register: &str) -> String {
    format!("#include \"testlib.h\"\nint main(int argc, char** argv) {{ {register}(argc, argv); }}")
}

#[test]
fn a_checker_and_an_interactor_are_found_by_their_content_and_are_not_solvers() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.cc", source("registerTestlibCmd"))
        .write("b.cc", source("registerInteraction"));
    sandbox.write("main.cc", source("registerValidation")).write("cases/1.in", "1");
    sandbox.write("cases/1.out", "1").write("config.yaml", "time: 1500ms # each\nmemory: 1g");
    sandbox.run("init").exits(0).says("save it as testlib.h").says("found no solver");
    let keys = ["protocol", "score", "interactor", "answers"];
    let values = keys.map(|key| problem_key(&sandbox, key).unwrap());
    assert_eq!(values, ["testlib", "./a.bin", "./b.bin", "*.out"]);
    assert!(problem_key(&sandbox, "build").unwrap().contains("a.cc && g++"));
    assert_eq!(limits(&sandbox), ["1.5", "1024"]);
}

#[test]
fn the_header_may_be_in_an_include_folder_above_the_problem() {
    let sandbox = Sandbox::new();
    sandbox
        .write("judge/include/testlib.h", "")
        .write("all/1/chk.cc", source("registerTestlibCmd"));
    let init = sandbox.command("init").current_dir(sandbox.path("all/1")).output().unwrap();
    crate::support::Outcome::from(init).exits(0);
    assert!(sandbox.read("all/1/party-bench.toml").contains("chk.cc -I ../../judge/include"));
}

#[test]
fn a_polygon_package_gives_its_tests_its_limits_and_its_main_solution() {
    let sandbox = Sandbox::new();
    let xml = r#"<time-limit>2000</time-limit><memory-limit>268435456</memory-limit>
        <source path="files/check.cpp"/>
        <solution tag="main"> <source path="solutions/ok.cpp"/>
        <solution tag="wrong-answer"> <source path="solutions/sol.cpp"/>"#;
    sandbox.write("problem.xml", xml).write("files/testlib.h", "");
    for (file, register) in
        [("check", "TestlibCmd"), ("files/check", "TestlibCmd"), ("files/g", "Gen")]
    {
        sandbox.write(&format!("{file}.cpp"), source(&format!("register{register}")));
    }
    sandbox.write("solutions/ok.cpp", "int main() {}").write("solutions/sol.cpp", "int main() {}");
    sandbox.write("tests/01", "1").write("tests/01.a", "1").write("tests/02", "2");
    sandbox.run("init").exits(0).says("found 2 tests in tests/*;");
    assert!(problem_key(&sandbox, "build").unwrap().ends_with("check.bin files/check.cpp"));
    assert_eq!(["answers", "generator"].map(|key| problem_key(&sandbox, key)), [None, None]);
    assert_eq!(limits(&sandbox), ["2", "256"]);
    assert_eq!(solver(&sandbox)[1], "./ok.bin");
}

#[test]
fn without_tests_the_only_generator_makes_them() {
    let sandbox = Sandbox::new();
    sandbox
        .write("check.cpp", source("registerTestlibCmd"))
        .write("make.cpp", source("registerGen"));
    sandbox
        .write("lib/testlib.h", "")
        .write("lib/interactors/i.cpp", source("registerInteraction"));
    sandbox.write("lib/checkers/c.cpp", source("registerTestlibCmd"));
    sandbox.run("init").exits(0).says("for a testlib checker").says("needs only a seed");
    assert_eq!(problem_key(&sandbox, "generator").unwrap(), "./make.bin {test}");
    assert!(problem_key(&sandbox, "build").unwrap().contains("make.cpp -I lib"));
}
