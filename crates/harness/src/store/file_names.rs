//! Converting between a name that the user gave and a file name that is valid on every system.

use std::path::{Path, PathBuf};

use os::syntax;

/// The characters that Windows forbids anywhere in a file name, in addition to control characters.
const FORBIDDEN: &str = r#"<>:"\|?*"#;

/// Percent-encodes each character of `name` that would make Windows reject or alter the name.
pub(super) fn portable(name: &str) -> String {
    let is_device = is_device(name);
    let escape = |(index, character): (usize, char)| {
        let is_lost_at_end = ". ".contains(character) && index + 1 == name.len();
        let is_forbidden =
            FORBIDDEN.contains(character) || character < ' ' || (is_device && index == 0);
        if is_forbidden || is_lost_at_end {
            format!("%{:02X}", character as u8)
        } else {
            character.into()
        }
    };
    name.char_indices().map(escape).collect()
}

/// Windows treats `nul` as a device, and `NUL.txt` too.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end_matches(' ').to_ascii_uppercase();
    let number = stem.strip_prefix("COM").or(stem.strip_prefix("LPT")).unwrap_or_default();
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&&*stem)
        || (number.chars().count() == 1 && "0123456789¹²³".contains(number))
}

/// The name of the run in `folder`: the inverse of `portable`, or else the folder's name unchanged.
pub fn run_name(folder: &Path) -> String {
    let escaped = folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy();
    let mut pieces = escaped.split('%');
    let mut name = pieces.next().unwrap_or_default().to_owned();
    for (index, piece) in pieces.enumerate() {
        let code = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        let is_ours = |code: &u8| {
            let is_first = index == 0 && name.is_empty();
            FORBIDDEN.as_bytes().contains(code) || b". ".contains(code) || is_first
        };
        match code.filter(is_ours) {
            Some(code) => name.extend([char::from(code)].into_iter().chain(piece[2..].chars())),
            None => name.extend(["%", piece]),
        }
    }
    if portable(&name) == escaped { name } else { escaped.into_owned() }
}

/// The folder in `parent` of the run with this name. Releases up to 0.2.0 did not escape names.
pub(super) fn run_folder(parent: &Path, name: &str) -> PathBuf {
    let unescaped = parent.join(name);
    let is_path = syntax::has_folder(name) || [".", ".."].contains(&name);
    if is_path || (cfg!(unix) && unescaped.exists()) {
        unescaped
    } else {
        parent.join(portable(name))
    }
}

/// The relative `path`, escaped only if this system needs it. For files whose names the user chose.
pub(super) fn acceptable(path: PathBuf) -> PathBuf {
    if cfg!(windows) {
        path.iter().map(|component| portable(&component.to_string_lossy())).collect()
    } else {
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_windows_refuses_is_escaped_and_every_name_is_restored() {
        for (name, folder) in [
            ("beam:width=8", "beam%3Awidth=8"),
            ("<a>|b?*\"", "%3Ca%3E%7Cb%3F%2A%22"),
            ("so far...", "so far..%2E"),
            ("late ", "late%20"),
            ("nul", "%6Eul"),
            ("Com1 .txt", "%43om1 .txt"),
            ("50%41: more", "50%41%3A more"),
            ("втори опит 1.2", "втори опит 1.2"),
            ("100%", "100%"),
            ("%41", "%41"),
            ("a%20b", "a%20b"),
            ("com10", "com10"),
            ("console", "console"),
        ] {
            assert_eq!((&*portable(name), &*run_name(Path::new(folder))), (folder, name));
        }
    }
}
