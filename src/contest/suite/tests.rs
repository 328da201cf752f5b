use std::fs;

use harness::judge::Case;
use harness::store::Run;
use party::problem::Instance;
use party::problem::generator::{Landscape, Recipe};
use party::problem::limits::{GROUPS, MAX_END};
use tempfile::TempDir;
use util::hash::ContentHash;

use super::*;

fn tree(files: &[&str]) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    for path in files.iter().map(|file| root.path().join(file)) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, "").unwrap();
    }
    root
}

fn open_text(root: &TempDir, text: &str) -> Result<Suite, SuiteError> {
    fs::write(root.path().join("mine.toml"), text).unwrap();
    Suite::open(root.path().join("mine").to_str().unwrap())
}

fn names(suite: &Suite) -> Vec<&str> {
    suite.cases.iter().map(|case| case.name.as_str()).collect()
}

fn recipe(case: &PartyCase) -> Recipe {
    let Origin::Generated(recipe) = case.origin else { panic!("{} is not generated", case.name) };
    recipe
}

/// If this fails, the change is wrong and the hashes are right: users' stored scores rely on them.
#[test]
fn every_built_in_test_is_legal_and_keeps_its_bytes() {
    let mut hashes = Vec::new();
    for suite in Suite::all_built_in() {
        for case in &suite.cases {
            let text = case.make().unwrap().unwrap().to_string();
            let group = Instance::parse(text.as_bytes()).unwrap().group();
            assert_eq!(case.group.unwrap_or(group), group, "{}", case.name);
            let hash = ContentHash::of(text.as_bytes());
            hashes.push(format!("{hash}  {}/{}", suite.name, case.name));
        }
    }
    assert_eq!(hashes, Vec::from_iter(include_str!("../../../suites/SHA256SUMS").lines()));
}

#[test]
fn final40_covers_each_group_as_promised() {
    let suite = Suite::open("final40").unwrap();
    for (group, largest) in (1..).zip(GROUPS) {
        let cases = suite.cases.iter().filter(|case| case.group == Some(group));
        let recipes: Vec<Recipe> = cases.map(recipe).collect();
        let count = |test: &dyn Fn(&&Recipe) -> bool| recipes.iter().filter(test).count();
        assert_eq!(recipes.len(), 10);
        assert!(count(&|each| (each.size, each.parties) == largest) >= 3);
        assert_eq!(count(&|each| each.terrain == Landscape::Noise && each.horizon == MAX_END), 5);
        assert!(count(&|each| each.shops == 1) > 0 && count(&|each| each.shops == each.size) > 0);
    }
}

#[test]
fn a_tree_is_listed_in_natural_order_whatever_the_case_or_padding() {
    let expected = [
        "a2/party.01.in",
        "a10/party.01.in",
        "B/party.01.in",
        "party.1.in",
        "PARTY.02.IN",
        "party.9.in",
        "party.010.in",
    ];
    let others = ["party.in", "party.1.out", "party.x.in", "party.1.in.bak", "._party.1.in"];
    let root = tree(&[&others[..], &expected].concat());
    assert_eq!(names(&Suite::from_dir(root.path()).unwrap()), expected);
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_neither_a_loop_nor_a_broken_link_stops_the_walk() {
    let (root, elsewhere) = (tree(&["party.01.in"]), tree(&["party.03.in"]));
    let links =
        [("loop", root.path()), ("more", elsewhere.path()), ("party.02.in", "gone".as_ref())];
    for (link, target) in links {
        std::os::unix::fs::symlink(target, root.path().join(link)).unwrap();
    }
    let suite = Suite::from_dir(root.path()).unwrap();
    assert_eq!(names(&suite), ["more/party.03.in", "party.01.in", "party.02.in"]);
}

#[test]
fn a_suite_joins_generated_tests_and_folders_and_keeps_equal_file_names_apart() {
    let root = tree(&["a/party.01.in", "b/party.01.in"]);
    let text = "dirs = ['a', 'b/', './a']\n[[tests]]\ngroup = 1\nk = 20\nseed = 7\ncount = 2";
    let suite = open_text(&root, text).unwrap();
    assert_eq!(names(&suite), ["party.01.in", "party.02.in", "a/party.01.in", "b/party.01.in"]);
    assert_eq!(suite.cases[1].path, Path::new("party-tests/mine/party.02.in"));
    assert_eq!(suite.cases[1].generator_options()["seed"], "8");
    assert_eq!((recipe(&suite.cases[1]).size, recipe(&suite.cases[1]).shops), (20, 20));
}

#[test]
fn the_error_for_an_invalid_suite_names_the_cause() {
    for (text, cause) in [
        ("dir = ['a']", "line 1: unknown key `dir`; did you mean `dirs`?"),
        (
            "[[tests]]\ngroup = 1\nterain = 'maze'",
            "line 3: unknown key `terain`; did you mean `terrain`?",
        ),
        (
            "[[tests]]\ngroup = 1\nterrain = 'mase'",
            "line 3: unknown value `mase`; did you mean `maze`?",
        ),
        ("[[tests]]\ngroup = 1\nhorizon = 0.5", "line 3: expected an integer"),
        ("tests = [{ group = 1 }, { n = 5 }]", "entry 2 of `tests`: give either `group`"),
        ("tests = [{ group = 1, n = 21 }]", "group 1 has N up to 20"),
        ("tests = [{ group = 1, venues = 1, horizon = 1e4 }]", "do not fit"),
        ("tests = [{ group = 1, count = 4_000_000_000 }]", "more than 1000000 tests"),
        ("dirs = ['nowhere']", "cannot read the folder"),
        ("dirs = ['.']", "there are no party.NN.in files"),
        ("format = 2", "suite format 2"),
        ("", "lists no tests"),
    ] {
        let message = open_text(&tree(&[]), text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert!(Suite::open("final4").unwrap_err().to_string().ends_with("did you mean `final40`?"));
}

#[test]
fn a_generated_file_is_written_once_and_again_if_changed() {
    let root = tree(&[]);
    let case = PartyCase::generated(&root.path().join("new"), 1, Recipe::new(4, 5, 2), None);
    let text = String::from_utf8(case.load().unwrap().unwrap().bytes).unwrap();
    let file = || fs::File::options().write(true).open(&case.path).unwrap();
    file().set_modified(std::time::UNIX_EPOCH).unwrap();
    case.load().unwrap().unwrap();
    assert_eq!(file().metadata().unwrap().modified().unwrap(), std::time::UNIX_EPOCH);

    fs::write(&case.path, text.replacen('4', "5", 1)).unwrap();
    case.load().unwrap().unwrap();
    assert_eq!(fs::read_to_string(&case.path).unwrap(), text);
}

/// Stored runs of format 1 name no problem, and shards of different releases must divide jobs alike.
#[test]
fn format_1_meant_these_rules_and_weights() {
    let run =
        Run::open(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/run-format-1")).unwrap();
    assert_eq!(run.manifest().rules, crate::contest::rules());
    let loaded = PartyCase::found(String::new(), run.input_path(0)).load().unwrap().unwrap();
    assert_eq!(loaded.weight, run.manifest().tests[0].weight);
}
