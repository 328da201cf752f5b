//! Making the relative paths in environment variables absolute, so that they work in a job's folder.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{env, io};

use os::syntax;

use super::paths::implied_search_path;

/// Suffixes of the names of search paths, such as `PYTHONPATH`, `RUBYLIB` and `R_LIBS`.
const SEARCH_PATH_SUFFIXES: [&str; 3] = ["PATH", "LIB", "LIBS"];
/// Suffixes of the names of other variables that hold paths.
const OTHER_SUFFIXES: [&str; 6] = ["HOME", "ROOT", "DIR", "DIRS", "LD_PRELOAD", "VIRTUAL_ENV"];
/// In these variables, an empty entry means the current folder. In others it often means the defaults.
const EMPTY_MEANS_HERE: [&str; 4] = ["PATH", "PYTHONPATH", "CLASSPATH", "LD_LIBRARY_PATH"];

/// Whether the variable of this name decides which code a program runs.
pub(crate) fn is_search_path(name: &str) -> bool {
    SEARCH_PATH_SUFFIXES.iter().any(|suffix| name.ends_with(suffix))
}

/// The variables to override so that `command` behaves in a job's folder as it does in `base`.
pub(super) fn for_job(command: &[String], base: &Path) -> io::Result<Vec<(OsString, OsString)>> {
    let here = env::current_dir()?;
    let resolved = |(name, value): (OsString, OsString)| {
        made_absolute(&syntax::variable(name.to_str()?), &value, &here).map(|value| (name, value))
    };
    let mut variables: Vec<(OsString, OsString)> = env::vars_os().filter_map(resolved).collect();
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
        && (is_search_path(name) || OTHER_SUFFIXES.iter().any(|suffix| name.ends_with(suffix)));
    let needs_resolving = |entry: &PathBuf| match entry.to_str() {
        Some("") => EMPTY_MEANS_HERE.contains(&name),
        // A class path may end in a wildcard.
        _ if entry.ends_with("*") => {
            entry.is_relative() && here.join(entry).with_file_name("").is_dir()
        }
        _ => entry.is_relative() && here.join(entry).exists(),
    };
    let entries: Vec<PathBuf> = env::split_paths(value).filter(|_| holds_paths).collect();
    let resolved = entries
        .iter()
        .map(|entry| if needs_resolving(entry) { here.join(entry) } else { entry.clone() });
    env::join_paths(resolved).ok().filter(|_| entries.iter().any(needs_resolving))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn only_relative_paths_that_exist_become_absolute() {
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
            let resolved = made_absolute(name, value.as_ref(), here.path());
            let resolved = resolved.map(|resolved| {
                resolved.to_str().unwrap().replace(here.path().to_str().unwrap(), "@")
            });
            assert_eq!(resolved.as_deref(), expected, "{name}={value}");
        }
    }
}
