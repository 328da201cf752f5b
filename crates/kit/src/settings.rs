//! Reading simple values, such as the limits, from the YAML or XML file that describes a problem.

use toml::Value;

use super::draft::ConfigDraft;
use super::files::capture;

const BYTES_PER_MB: f64 = 1024.0 * 1024.0;

/// The value of the first `key` at any depth of a YAML text, without quotes. The items of a list are
/// separated by spaces. Empty if there is no such key.
pub(super) fn yaml_value(text: &str, key: &str) -> String {
    let entry = format!(r"(?m)^[ \t]*{key}[ \t]*:(.*(?:\n[ \t]*- .*)*)");
    let lines = capture(&entry, text).unwrap_or_default().lines();
    let items = lines.filter_map(|line| line.split(" #").next());
    let items = items.map(|line| line.trim_start().trim_start_matches("- "));
    let words = items.flat_map(|item| item.split([' ', '\t', '\r', ',', '[', ']', '"', '\'']));
    Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ")
}

/// Sets the time limit and the memory limit that `text` states.
pub(super) fn set_limits(text: &str, draft: &mut ConfigDraft) {
    let seconds = [("", 1.0), ("s", 1.0), ("ms", 0.001)];
    let time = quantity(text, "(?:time|time_?[lL]imit)", &seconds);
    // Without a unit, a number this large means milliseconds.
    let time = time.map(|time| if time >= 1000.0 { time / 1000.0 } else { time });
    match time.or_else(|| Some(xml_number(text, "time-limit")? / 1000.0)) {
        Some(time) if time.fract() == 0.0 => _ = draft.top.set("time-limit", time as i64),
        Some(time) => _ = draft.top.set("time-limit", (time * 1000.0).round() / 1000.0),
        None => draft.ask_for_time_limit(),
    }
    let megabytes =
        [("", 1.0), ("m", 1.0), ("mb", 1.0), ("mib", 1.0), ("g", 1024.0), ("gb", 1024.0)];
    let memory = quantity(text, "memory(?:_?[lL]imit)?", &megabytes);
    if let Some(memory) = memory.or_else(|| Some(xml_number(text, "memory-limit")? / BYTES_PER_MB))
    {
        draft.top.set("memory-limit", Value::Integer(memory.ceil() as i64));
    }
}

/// A positive number with one of the `units`, multiplied by the factor of that unit.
fn quantity(text: &str, key: &str, units: &[(&str, f64)]) -> Option<f64> {
    let value = yaml_value(text, key).to_lowercase();
    let (number, unit) = value.split_at(value.find(char::is_alphabetic).unwrap_or(value.len()));
    let (_, factor) = units.iter().find(|(name, _)| *name == unit)?;
    Some(number.trim().parse::<f64>().ok()? * factor).filter(|&value| value > 0.0)
}

fn xml_number(text: &str, tag: &str) -> Option<f64> {
    capture(&format!(r"<{tag}>\s*([1-9]\d*)\s*<"), text)?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_read_in_each_form() {
        for text in
            ["a: x 1e-6 # b", "a: ['x', \"1e-6\"]\r\n", "#a: y\nb:\n  a:\n  - x\n  - 1e-6\nc: 1"]
        {
            assert_eq!(yaml_value(text, "a"), "x 1e-6", "{text}");
        }
    }
}
