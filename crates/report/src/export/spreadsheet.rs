//! Records as CSV that is safe to open in a spreadsheet.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::value::RawValue;
use util::escape;
use util::fields::Fields;

/// A column for each field that any record has, in order of appearance. A nested object gives
/// columns such as `parameters.width`; lists are left out.
pub(super) fn csv(records: impl IntoIterator<Item: Serialize>) -> anyhow::Result<String> {
    let mut sheet = Sheet::default();
    for record in records {
        let mut row = Vec::new();
        sheet.fill(&mut row, String::new(), &serde_json::to_string(&record)?)?;
        sheet.rows.push(row);
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(&sheet.headings)?;
    for mut row in sheet.rows {
        row.resize(sheet.headings.len(), String::new());
        writer.write_record(row)?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

#[derive(Default)]
struct Sheet {
    headings: Vec<String>,
    columns: HashMap<String, usize>,
    rows: Vec<Vec<String>>,
}

impl Sheet {
    /// Works on the text of `json`, because there every number still has all its digits.
    fn fill(&mut self, row: &mut Vec<String>, path: String, json: &str) -> serde_json::Result<()> {
        let cell = match json.as_bytes() {
            [b'{', ..] => {
                let prefix = if path.is_empty() { path } else { path + "." };
                let fields: Fields<&RawValue> = serde_json::from_str(json)?;
                let fill = |(name, value): (&str, &&RawValue)| {
                    self.fill(row, prefix.clone() + name, value.get())
                };
                return fields.iter().try_for_each(fill);
            }
            [b'[', ..] => return Ok(()),
            [b'"', ..] => escape::spreadsheet(&serde_json::from_str::<String>(json)?),
            b"null" => String::new(),
            _ => json.to_owned(),
        };
        let column = *self.columns.entry(path).or_insert_with_key(|path| {
            self.headings.push(escape::spreadsheet(path));
            self.headings.len() - 1
        });
        row.resize(row.len().max(column + 1), String::new());
        row[column] = cell;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn texts_are_escaped_and_numbers_are_not() {
        let records = [
            json!({ "name": "=A1,\"x\"", "loss": -1.5, "list": [1] }),
            json!({ "name": "b", "loss": null, "parameters": { "width": "4" } }),
        ];
        let expected = "name,loss,parameters.width\n\"'=A1,\"\"x\"\"\",-1.5,\nb,,4\n";
        assert_eq!(super::csv(records).unwrap(), expected);
    }
}
