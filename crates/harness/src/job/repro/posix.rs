//! A job as one line for a Unix shell.

use std::ffi::OsStr;

use os::CommandSpec;
use util::escape;

use super::{NAMED_PIPES, ReproCommand, SOLVER_SCRIPT, ScriptParts};

/// A line break is written as a variable, so that the command stays on one line. `$(...)` alone would drop
/// it.
const NEWLINE: &str = r#""$PARTY_NEWLINE""#;
const NEWLINE_DEFINITION: &str =
    r#"PARTY_NEWLINE=$(printf '\n.'); export PARTY_NEWLINE="${PARTY_NEWLINE%.}"; "#;

pub(super) fn lines(parts: &ScriptParts<'_>) -> ReproCommand {
    let ScriptParts { job, links, command, solver, .. } = parts;
    let folder = quoted(job.folder);
    let mut setup = vec![format!("rm -rf {folder} && mkdir {folder} && cd {folder}")];
    setup.extend(parts.files.iter().map(|(path, name)| match path {
        Some(path) => format!("cp {} {}", quoted(path), quoted(name)),
        None => format!("touch {}", quoted(name)),
    }));
    let mut gdb = "gdb";
    if let Some(solver) = solver {
        let start = format!("{} {} \"$@\"", variables(solver), words(&solver.words));
        setup.push(format!(
            "printf '#!/bin/sh\\n%s\\n' {} > {SOLVER_SCRIPT} && chmod +x {SOLVER_SCRIPT}",
            quoted(&start)
        ));
        gdb = "gdb -ex 'set follow-fork-mode child'";
    }
    setup.extend((!links.is_empty()).then(|| format!("ln -s {} .", words(links))));
    // Both programs open the pipes in the same order, because opening one waits for its other end.
    let [to, from] = NAMED_PIPES;
    let (before, after) = parts.interactor.as_ref().map_or_else(Default::default, |interactor| {
        setup.push(format!("mkfifo {to} {from}"));
        let (variables, words) = (variables(interactor), words(&interactor.words));
        (format!("{{ {variables} {words} > {to} < {from} & "), "; wait; }")
    });

    let (program, arguments) = (quoted(&command.executable), parts.arguments(|word| quoted(word)));
    // A solver that recurses deeply needs the stack that it had as a job. macOS allows less.
    let stack = match cfg!(target_os = "macos") {
        true => "hard".to_owned(),
        false => job.limits.memory_mb.saturating_mul(1024).to_string(),
    };
    let line = |start: String| {
        let (setup, variables) = (setup.join(" && "), variables(command));
        let commands = format!("{setup} && {before}{variables} {}{after}", start.trim_end());
        let definition = if commands.contains("PARTY_NEWLINE") { NEWLINE_DEFINITION } else { "" };
        format!("(ulimit -s {stack}; {definition}{commands})")
    };
    let debugged = match cfg!(target_os = "macos") {
        true => format!("lldb -o {} {program}", quoted(launch(parts))),
        false => format!("{gdb} -ex {} {program}", quoted(format!("run {arguments}"))),
    };
    ReproCommand { plain: line(format!("{program} {arguments}")), debugged: line(debugged) }
}

/// LLDB's command to start the program. Apple Silicon has no GDB.
fn launch(ScriptParts { command, streams, .. }: &ScriptParts<'_>) -> String {
    let stream = |flag, name: Option<&str>| name.map(|name| format!(" {flag} {}", quoted(name)));
    let stdin = stream("-i", streams.stdin).unwrap_or_default();
    let stdout = stream("-o", streams.stdout).unwrap_or_default();
    format!("process launch{stdin}{stdout} -- {}", words(&command.words[1..]))
}

/// Only `env` can set a variable whose name is not a shell identifier, such as `max-load`. It is avoided
/// otherwise, because it mistakes a program with `=` in its path for one more variable.
fn variables(command: &CommandSpec) -> String {
    let is_identifier = |name: &OsStr| {
        name.as_encoded_bytes().iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    let variables = &command.environment;
    let env = (!variables.iter().all(|(name, _)| is_identifier(name))).then(|| "env".to_owned());
    let assignments =
        variables.iter().map(|(name, value)| format!("{}={}", quoted(name), quoted(value)));
    Vec::from_iter(env.into_iter().chain(assignments)).join(" ")
}

fn words(words: &[impl AsRef<OsStr>]) -> String {
    Vec::from_iter(words.iter().map(quoted)).join(" ")
}

/// The result has no character that would be escaped when the command is shown.
fn quoted(word: impl AsRef<OsStr>) -> String {
    let word = word.as_ref().to_string_lossy();
    if !word.contains(escape::needs_escape) {
        return escape::word(&word).into_owned();
    }
    let piece = |piece: &str| {
        let (plain, special) = piece.split_at(piece.trim_end_matches(escape::needs_escape).len());
        let octal = String::from_iter(special.bytes().map(|byte| format!("\\{byte:03o}")));
        let special = match special {
            "" => String::new(),
            "\n" => NEWLINE.to_owned(),
            _ => format!(r#""$(printf '{octal}')""#),
        };
        if plain.is_empty() { special } else { escape::word(plain).into_owned() + &special }
    };
    word.split_inclusive(escape::needs_escape).map(piece).collect()
}
