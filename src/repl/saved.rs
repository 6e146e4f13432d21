//! A saved session: the entries that stand, with what each read, to be run again.
//!
//! ```text
//! :session 1 tds
//! :entry
//!   integer x = get_int();
//! :input "6"
//! ```
//!
//! An entry's lines are indented by two spaces. Its input is a JSON string, a character a byte.

use super::workspace::Workspace;
use crate::driver::Lang;

const VERSION: &str = "1";

pub struct Saved {
    pub lang: Lang,
    /// Each entry's text and input.
    pub entries: Vec<(String, Vec<u8>)>,
}

pub fn write(workspace: &Workspace) -> String {
    let mut text = format!(":session {VERSION} {}\n", workspace.lang);
    for entry in &workspace.history {
        text += ":entry\n";
        text.extend(entry.file.text().lines().map(|line| format!("  {line}\n")));
        if !entry.input.is_empty() {
            text += &format!(
                ":input {}\n",
                serde_json::json!(
                    entry.input.iter().map(|&byte| char::from(byte)).collect::<String>()
                )
            );
        }
    }
    text
}

pub fn is_session(text: &str) -> bool {
    text.starts_with(":session ")
}

/// An error comes with its line's number.
pub fn read(text: &str) -> Result<Saved, (usize, String)> {
    let mut lines = text.lines().zip(1..);
    let lang = match *lines.next().unwrap_or_default().0.split_whitespace().collect::<Vec<_>>() {
        [_, VERSION, lang] => lang.parse().map_err(|message| (1, message))?,
        _ => {
            return Err((
                1,
                format!(
                    "expected `:session {VERSION} LANGUAGE`; a higher version needs a newer quadrille"
                ),
            ));
        }
    };
    let mut entries: Vec<(String, Vec<u8>)> = Vec::new();
    for (line, number) in lines {
        if line.trim_end() == ":entry" {
            entries.push(Default::default());
            continue;
        }
        match (line.strip_prefix(":input "), entries.last_mut()) {
            (Some(json), Some((_, input))) => {
                let bytes = serde_json::from_str::<String>(json)
                    .ok()
                    .and_then(|text| text.chars().map(|c| u8::try_from(c).ok()).collect());
                *input = bytes.ok_or((number, "expected the input in double quotes".to_owned()))?;
            }
            (None, Some((text, _))) if !line.starts_with(':') => {
                text.extend([line.strip_prefix("  ").unwrap_or(line), "\n"])
            }
            _ => {
                return Err((
                    number,
                    "expected `:entry`, `:input`, or an indented line of an entry".to_owned(),
                ));
            }
        }
    }
    Ok(Saved { lang, entries })
}
