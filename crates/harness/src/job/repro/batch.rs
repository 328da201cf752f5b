//! A job as a Windows batch file. No command line works in both `cmd` and PowerShell, but the path of a
//! batch file does.

use std::ffi::{OsStr, OsString};

use anyhow::{Context, Result, ensure};
use os::{CommandSpec, syntax};
use util::hash::ContentHash;
use util::{atomic, escape};

use super::{ReproCommand, SOLVER_SCRIPT, ScriptParts};

/// Next to the job's folder, because each script recreates that folder. A script is named by its hash,
/// so a command that was shown earlier still runs the same script.
const FOLDER: &str = ".scripts";

pub(super) fn lines(parts: &ScriptParts<'_>) -> Result<ReproCommand> {
    let ScriptParts { job, links, command, solver, .. } = parts;
    ensure!(
        parts.interactor.is_none(),
        "a batch file cannot connect a solver to an interactor; use `party-bench run --test NAME`"
    );
    let texts = [command].into_iter().chain(solver).flat_map(|command| {
        command.words.iter().chain(command.environment.iter().map(|(_, value)| value))
    });
    let is_plain = |text: &OsStr| !text.to_string_lossy().contains(['"', '\r', '\n']);
    ensure!(
        texts.into_iter().all(|text| is_plain(text)),
        "the command contains a double quote or a line break, which a batch file cannot hold"
    );
    let scripts = job.folder.with_file_name(FOLDER);
    let write = |lines: &[String]| {
        let text = script(lines);
        let path = scripts.join(format!("{}.cmd", ContentHash::of(text.as_bytes()).short()));
        atomic::in_folder(&path, || atomic::write(&path, &text))
            .with_context(|| format!("cannot write {}", path.display()))
            .map(|()| path)
    };

    let folder = quoted(job.folder);
    let mut setup = vec![
        format!("if exist {folder} rmdir /s /q {folder}"),
        format!("mkdir {folder}"),
        format!("cd /d {folder}"),
        "if errorlevel 1 exit /b".to_owned(),
    ];
    setup.extend(parts.files.iter().map(|(path, name)| match path {
        Some(path) => format!("copy /b {} {} >nul", quoted(path), quoted(name)),
        None => format!("type nul > {}", quoted(name)),
    }));
    if let Some(solver) = solver {
        let words = Vec::from_iter(solver.words.iter().map(quoted)).join(" ");
        let start = write(&[variables(solver), vec![format!("{words} %*")]].concat())?;
        setup.push(format!("copy /b {} {SOLVER_SCRIPT} >nul", quoted(start)));
    }
    setup.extend(links.iter().map(|link| {
        let (target, name) = (quoted(link), quoted(link.file_name().unwrap_or_default()));
        match link.is_dir() {
            true => format!("mklink /j {name} {target} >nul"),
            false => format!("copy /b {target} {name} >nul"),
        }
    }));
    setup.extend(variables(command));
    // Not every tester looks for its solver in the current folder.
    setup.extend(solver.as_ref().map(|_| r#"set "PATH=%CD%;%PATH%""#.to_owned()));

    let (program, arguments) = (quoted(&command.executable), parts.arguments(|word| quoted(word)));
    let line = |start: String| {
        let path = write(&[&setup[..], &[start]].concat())?;
        // PowerShell runs a quoted path only after `&`, which `cmd` rejects. A relative path needs no
        // quotes.
        let short = path.strip_prefix(std::env::current_dir()?).unwrap_or(&path);
        anyhow::Ok(escape::word(&short.to_string_lossy()).into_owned())
    };
    Ok(ReproCommand {
        plain: line(format!("{program} {arguments}"))?,
        debugged: line(format!("gdb -ex \"run {}\" {program}", arguments.replace('"', "\\\"")))?,
    })
}

/// `cmd` reads a script in the console's code page.
fn script(lines: &[String]) -> String {
    let code_page =
        if lines.iter().all(|line| line.is_ascii()) { "" } else { "chcp 65001 >nul\r\n" };
    format!("@echo off\r\n{code_page}setlocal\r\n{}\r\n", lines.join("\r\n"))
}

fn variables(command: &CommandSpec) -> Vec<String> {
    let set = |(name, value): &(OsString, OsString)| {
        format!("set \"{}={}\"", name.display(), value.display()).replace('%', "%%")
    };
    command.environment.iter().map(set).collect()
}

fn quoted(word: impl AsRef<OsStr>) -> String {
    syntax::for_cmd(&word.as_ref().to_string_lossy()).replace('%', "%%")
}
