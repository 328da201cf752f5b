//! Making the environment mean in a job's folder what it means where the user stands.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{env, io};

use os::spelling;

use super::paths::implied_search_path;

/// How the names of search paths end, as `PYTHONPATH`, `RUBYLIB` and `R_LIBS` do.
const SEARCH_PATH_ENDINGS: [&str; 3] = ["PATH", "LIB", "LIBS"];
/// How the names of other variables that hold paths end.
const OTHER_ENDINGS: [&str; 6] = ["HOME", "ROOT", "DIR", "DIRS", "LD_PRELOAD", "VIRTUAL_ENV"];
/// In these, an empty entry is the current folder. Elsewhere it often stands for the defaults.
const EMPTY_MEANS_HERE: [&str; 4] = ["PATH", "PYTHONPATH", "CLASSPATH", "LD_LIBRARY_PATH"];

/// Whether the variable of this name decides which code a program runs.
pub(crate) fn is_search_path(name: &str) -> bool {
    SEARCH_PATH_ENDINGS.iter().any(|ending| name.ends_with(ending))
}

/// The variables that must differ from ours for `command`, which the user would type in `base`.
pub(super) fn for_job(command: &[String], base: &Path) -> io::Result<Vec<(OsString, OsString)>> {
    let here = env::current_dir()?;
    let placed = |(name, value): (OsString, OsString)| {
        made_absolute(&spelling::variable(name.to_str()?), &value, &here).map(|value| (name, value))
    };
    let mut variables: Vec<(OsString, OsString)> = env::vars_os().filter_map(placed).collect();
    if let Some(name) = implied_search_path(command) {
        let others =
            env::var_os(name).map(|value| made_absolute(name, &value, &here).unwrap_or(value));
        let folders = [base.to_owned()].into_iter().chain(others.iter().flat_map(env::split_paths));
        variables.extend(env::join_paths(folders).map(|value| (name.into(), value)));
    }
    Ok(variables)
}

/// `None` unless the variable holds a relative path that exists from `here`.
fn made_absolute(name: &str, value: &OsStr, here: &Path) -> Option<OsString> {
    let holds_paths = !value.is_empty()
        && (is_search_path(name) || OTHER_ENDINGS.iter().any(|ending| name.ends_with(ending)));
    let is_lost = |entry: &PathBuf| match entry.to_str() {
        Some("") => EMPTY_MEANS_HERE.contains(&name),
        // A class path may end in a wildcard.
        _ if entry.ends_with("*") => {
            entry.is_relative() && here.join(entry).with_file_name("").is_dir()
        }
        _ => entry.is_relative() && here.join(entry).exists(),
    };
    let entries: Vec<PathBuf> = env::split_paths(value).filter(|_| holds_paths).collect();
    let placed =
        entries.iter().map(|entry| if is_lost(entry) { here.join(entry) } else { entry.clone() });
    env::join_paths(placed).ok().filter(|_| entries.iter().any(is_lost))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn only_relative_paths_that_exist_are_placed() {
        let here = tempfile::tempdir().unwrap();
        std::fs::create_dir(here.path().join("lib")).unwrap();
        for (name, value, expected) in [
            ("PYTHONPATH", "lib:/usr/lib:absent:", Some("@/lib:/usr/lib:absent:@/")),
            ("CLASSPATH", ".:lib/*", Some("@/.:@/lib/*")),
            ("PERL5LIB", "lib", Some("@/lib")),
            ("JULIA_LOAD_PATH", "lib:", Some("@/lib:")),
            ("PYTHONPATH", "/usr/lib", None),
            ("PYTHONPATH", "", None),
            ("MODE", "lib", None),
        ] {
            let placed = made_absolute(name, value.as_ref(), here.path());
            let placed = placed
                .map(|placed| placed.to_str().unwrap().replace(here.path().to_str().unwrap(), "@"));
            assert_eq!(placed.as_deref(), expected, "{name}={value}");
        }
    }
}
