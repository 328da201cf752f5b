//! From a name that the user gave to a file name that every system takes, and back.

use std::path::{Path, PathBuf};

use os::spelling;

/// What Windows forbids anywhere in a file name, beside control characters.
const FORBIDDEN: &str = r#"<>:"\|?*"#;

/// `name` with `%` and a code in place of each character that would make Windows refuse or alter it.
pub(super) fn portable(name: &str) -> String {
    let is_device = is_device(name);
    let spelt = |(place, letter): (usize, char)| {
        let is_lost_at_end = ". ".contains(letter) && place + 1 == name.len();
        let is_barred = FORBIDDEN.contains(letter) || letter < ' ' || (is_device && place == 0);
        if is_barred || is_lost_at_end { format!("%{:02X}", letter as u8) } else { letter.into() }
    };
    name.char_indices().map(spelt).collect()
}

/// Windows takes `nul` for a device, and `NUL.txt` too.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end_matches(' ').to_ascii_uppercase();
    let number = stem.strip_prefix("COM").or(stem.strip_prefix("LPT")).unwrap_or_default();
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&&*stem)
        || (number.chars().count() == 1 && "0123456789¹²³".contains(number))
}

/// The name of the run in `folder`: that which [`portable`] would make the folder's, or else the folder's own.
pub fn run_name(folder: &Path) -> String {
    let spelt = folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy();
    let mut pieces = spelt.split('%');
    let mut name = pieces.next().unwrap_or_default().to_owned();
    for (place, piece) in pieces.enumerate() {
        let code = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        let is_ours = |code: &u8| {
            let is_first = place == 0 && name.is_empty();
            FORBIDDEN.as_bytes().contains(code) || b". ".contains(code) || is_first
        };
        match code.filter(is_ours) {
            Some(code) => name.extend([char::from(code)].into_iter().chain(piece[2..].chars())),
            None => name.extend(["%", piece]),
        }
    }
    if portable(&name) == spelt { name } else { spelt.into_owned() }
}

/// The folder in `parent` of the run with this name. Releases up to 0.2.0 took every name as it was.
pub(super) fn run_folder(parent: &Path, name: &str) -> PathBuf {
    let as_it_is = parent.join(name);
    let is_path = spelling::has_folder(name) || [".", ".."].contains(&name);
    if is_path || (cfg!(unix) && as_it_is.exists()) {
        as_it_is
    } else {
        parent.join(portable(name))
    }
}

/// The steps of the relative `path` as this system takes them, for a file that the user asked for by its name.
pub(super) fn acceptable(path: PathBuf) -> PathBuf {
    if cfg!(windows) {
        path.iter().map(|step| portable(&step.to_string_lossy())).collect()
    } else {
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_windows_refuses_is_spelt_out_and_every_name_comes_back() {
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
