//! Whether a folder without a kit is meant for the built-in problem `party`.

use std::path::{Path, PathBuf};

use super::files::{lower_case_name, read_text};
use super::languages::is_source;
use super::solver::has_solver_name;
use super::test_files::TestFiles;

const INPUT: &str = "party.in";

/// True if some file belongs to `party`, or if no file can belong to another problem. `paths` are all the
/// files in the current folder.
pub(super) fn is_meant(paths: &[PathBuf]) -> bool {
    let mut code = paths.iter().filter(|path| is_source(path) || has_solver_name(path)).peekable();
    let is_unused = code.peek().is_none() && TestFiles::find(paths).is_none();
    is_unused
        || paths.iter().any(|path| is_party_test(path))
        || code.any(|path| opens_party_input(path))
}

fn opens_party_input(path: &Path) -> bool {
    is_source(path) && read_text(path).split(['"', '\'']).any(|text| text == INPUT)
}

/// `party.in` or `party.NN.in`.
fn is_party_test(path: &Path) -> bool {
    let name = lower_case_name(path);
    let number = name.strip_prefix("party.").and_then(|rest| rest.strip_suffix(".in"));
    name == INPUT || number.is_some_and(|number| number.parse::<u64>().is_ok())
}
