//! The environment variables that a program seems to read.
//!
//! A program may read any variable, but most of them differ between two terminals and change no result.
//! So a variable counts only if a command or a source names it.

use std::collections::BTreeSet;
use std::env;

use util::hash::ContentHash;

use super::files::ProgramFiles;
use super::references::{is_script, read_text};

/// In a fingerprint, a key with this prefix is a variable and not a file.
const PREFIX: &str = "env:";

/// These describe a login session or a machine, or party-bench sets them.
const IGNORED_NAMES: [&str; 13] = [
    "_", "COLUMNS", "DISPLAY", "HOSTNAME", "LANG", "LINES", "LOGNAME", "OS", "SHELL", "SHLVL",
    "TEMP", "TMP", "USER",
];
const IGNORED_PREFIXES: [&str; 7] = ["CARGO", "LC_", "PARTY_", "SLURM_", "SSH_", "TERM", "XDG_"];
const IGNORED_SUFFIXES: [&str; 5] = ["DIR", "HOME", "PATH", "PWD", "ROOT"];

/// What stands before a variable's name, in `getenv("A")`, `$A`, `${A}`, `%A%` and `process.env.A`.
const LEAD_INS: [&str; 6] = ["\"", "'", "$", "{", "%", "env."];

/// The variable's name, if this key of a fingerprint is a variable.
pub fn variable_name(key: &str) -> Option<&str> {
    key.strip_prefix(PREFIX)
}

/// `None` if the variable is not set. A run stores only this hash, because a value may be a secret.
pub(super) fn hash(name: &str) -> Option<ContentHash> {
    env::var_os(name).map(|value| ContentHash::of(value.as_encoded_bytes()))
}

/// The key and the hash of each variable that is set, and that the program of `files` names.
pub(super) fn fingerprint(files: &ProgramFiles<'_>) -> Vec<(String, ContentHash)> {
    let is_wanted = |name: &String| {
        !(IGNORED_NAMES.contains(&&**name)
            || IGNORED_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
            || IGNORED_SUFFIXES.iter().any(|suffix| name.ends_with(suffix))
            || files.program.environment.contains_key(name))
    };
    let names = env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    let names = BTreeSet::from_iter(names.filter(is_wanted));
    // What a build script reads shows in the program that it builds.
    let sources = files
        .sources()
        .filter(|it| !it.is_compiled() && (it.is_used_by_jobs || !is_script(&it.path)));
    let texts = sources.filter_map(|file| read_text(&file.path));
    let mut named = BTreeSet::new();
    for text in texts.chain(files.program.command.iter().cloned()) {
        named.extend(names.iter().filter(|name| reads(&text, name)));
    }
    named.into_iter().filter_map(|name| Some((format!("{PREFIX}{name}"), hash(name)?))).collect()
}

fn reads(text: &str, name: &str) -> bool {
    text.match_indices(name).any(|(start, _)| {
        let continues = |character: char| character.is_alphanumeric() || character == '_';
        LEAD_INS.iter().any(|lead_in| text[..start].ends_with(lead_in))
            && !text[start + name.len()..].starts_with(continues)
    })
}
