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
//! Version 2 adds `:program`, in place of `:entry`, for a file that was loaded as a whole program
//! and would not be one if typed. A session that has none is still written as version 1.

use super::workspace::Workspace;
use crate::driver::Lang;
use quadrille_vm::SourceFile;

use crate::front::Goal;

pub struct Saved {
    pub lang: Lang,
    /// Each entry's text, what that is read as, and its input.
    pub entries: Vec<(String, Goal, Vec<u8>)>,
}

pub fn write(workspace: &Workspace) -> String {
    let has_program = workspace.history.iter().any(|entry| entry.goal == Goal::Program);
    let mut text = format!(":session {} {}\n", if has_program { 2 } else { 1 }, workspace.lang);
    for entry in &workspace.history {
        text += if entry.goal == Goal::Program { ":program\n" } else { ":entry\n" };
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

/// Whether `text` is a saved session.
pub fn is_session(text: &str) -> bool {
    text.starts_with(":session ")
}

/// Whether a session may be saved over `file`: not if its name or its text is a program's.
pub fn is_replaceable(file: &SourceFile) -> bool {
    is_session(file.text()) || file.text().trim().is_empty() || Lang::of(file).is_none()
}

/// An error comes with its line's number.
pub fn read(text: &str) -> Result<Saved, (usize, String)> {
    let mut lines = text.lines().zip(1..);
    let lang = match *lines.next().unwrap_or_default().0.split_whitespace().collect::<Vec<_>>() {
        [_, "1" | "2", lang] => lang.parse().map_err(|message| (1, message))?,
        _ => {
            return Err((
                1,
                "expected `:session 1 LANGUAGE`; a version above 2 needs a newer quadrille"
                    .to_owned(),
            ));
        }
    };
    let mut entries: Vec<(String, Goal, Vec<u8>)> = Vec::new();
    for (line, number) in lines {
        if let head @ (":entry" | ":program") = line.trim_end() {
            let goal = if head == ":entry" { Goal::Entry } else { Goal::Program };
            entries.push((String::new(), goal, Vec::new()));
            continue;
        }
        match (line.strip_prefix(":input "), entries.last_mut()) {
            (Some(json), Some((_, _, input))) => {
                let bytes = serde_json::from_str::<String>(json)
                    .ok()
                    .and_then(|text| text.chars().map(|c| u8::try_from(c).ok()).collect());
                *input = bytes.ok_or((number, "expected the input in double quotes".to_owned()))?;
            }
            (None, Some((text, ..))) if !line.starts_with(':') => {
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
