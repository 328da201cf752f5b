//! Finding the solver.

use super::*;

#[test]
fn the_solver_is_detected_among_other_files_in_each_language() {
    let python = if cfg!(windows) { "python" } else { "python3" };
    for (file, source, expected) in [
        ("try.cc", "int main() {}", ["g++ -O2 -std=c++20 -o try.bin try.cc", "./try.bin"]),
        ("src/try.c", "int main() {}", ["gcc -O2 -o try.bin src/try.c -lm", "./try.bin"]),
        ("try.go", "func main() {}", ["go build -o try.bin try.go", "./try.bin"]),
        ("Try.cs", "static void Main() {}", ["mcs -optimize+ -out:Try.exe Try.cs", "mono Try.exe"]),
        ("try.py", "n = int(input())", ["", &format!("{python} try.py")]),
        ("main.py", "import annealing", ["", &format!("{python} main.py")]),
    ] {
        let sandbox = ready_kit();
        sandbox.write("plot.py", "import matplotlib").write("heap.cpp", "struct Heap {};");
        sandbox.write("gen_cases.cpp", "int main() {}").write("old/main.cpp", "int main() {}");
        let said = sandbox.write(file, source).run("init").exits(0).stderr;
        assert_eq!(solver(&sandbox), expected);
        assert!(!said.contains("other candidates"), "{said}");
    }
}

#[test]
fn a_program_in_a_folder_of_tools_is_not_the_solver() {
    let sandbox = ready_kit();
    for helper in ["tools/main.cpp", "judge/main.cpp", "lib/com/topcoder/main.cpp"] {
        sandbox.write(helper, "int main() {}");
    }
    sandbox.run("init").exits(0).says("found no solver");
    sandbox.write("tester/main.cpp", "int main() {}").write("tester/try.cpp", "int main() {}");
    let note = "chose tester/main.cpp as the solver; other candidates: tester/try.cpp";
    sandbox.run("init --force").exits(0).says(note);
}

#[cfg(windows)]
#[test]
fn the_python_launcher_is_used_if_python_cannot_start() {
    let sandbox = ready_kit();
    sandbox.puppet("bin/py", "").write("bin/python.exe", "").write("main.py", "input()");
    let init = sandbox.command("init").env("PATH", sandbox.path("bin")).output().unwrap();
    crate::support::Outcome::from(init).exits(0);
    assert_eq!(solver(&sandbox)[1], "py main.py");
}

#[test]
fn a_makefile_builds_the_solver() {
    for (makefile, expected) in [
        ("all:\n\tg++ -o run *.cpp\nclean:\n\trm run", ["make all", "./run"]),
        ("main: main.o util.o", ["make main", "./main"]),
        (
            "T = bin/x\nS := main.cpp \\\n util.cpp\n%.o: %.cpp\n\tg++ -c -o $@ $<\n\
             $(T): $(S:.cpp=.o)\n\t$(CXX) $^ -o $@",
            ["make bin/x", "bin/x"],
        ),
        ("plot:\n\tgnuplot -o a.png", ["g++ -O2 -std=c++20 -o main.bin main.cpp", "./main.bin"]),
    ] {
        let sandbox = ready_kit();
        sandbox.write("main.cpp", "int main() {}").write("util.cpp", "int f() {}");
        sandbox.write("Makefile", makefile).run("init").exits(0);
        assert_eq!(solver(&sandbox), expected);
    }
}

#[test]
fn cmake_builds_the_solver() {
    let sandbox = ready_kit();
    sandbox.write("CMakeLists.txt", "project(app)\nadd_subdirectory(code)");
    let targets = "set(FILES run.cpp)\nadd_executable(${PROJECT_NAME} ${FILES})\n\
                   set_target_properties(app PROPERTIES OUTPUT_NAME \"fast\")";
    sandbox.write("code/CMakeLists.txt", targets).write("code/run.cpp", "int main() {}");
    sandbox.write("code/main.cpp", "int main() {}").run("init").exits(0);
    let [build, command] = solver(&sandbox);
    assert!(build.contains("cmake -S . ") && build.contains("--target app"), "{build}");
    assert_eq!(command, "build/party-bench/code/fast");
    assert!(
        sandbox.read("party-bench.toml").contains(r#"sources = ["CMakeLists.txt", "code/*.cpp"]"#)
    );
}
