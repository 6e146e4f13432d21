//! Where lines come from. Entries and a program's input share one source, so they stay in order.

use quadrille::TextError;

use super::editor::{Editor, Purpose, Typed};
use crate::cli::script::Script;

pub struct Lines {
    /// None on a pipe.
    pub editor: Option<Editor>,
    /// The pipe, or the rest of a paste.
    pub script: Script,
}

impl Lines {
    pub fn new(editor: Option<Editor>) -> Lines {
        Lines { editor, script: Script::default() }
    }

    /// The next line of an entry. A paste is one line, unless it has commands in it.
    pub fn code(&mut self, prompt: &str, purpose: Purpose) -> Result<Typed, TextError> {
        if let Some(editor) = self.editor.as_mut().filter(|_| !self.script.has_waiting()) {
            match editor.read(prompt, purpose) {
                Typed::Line(paste) if paste.lines().any(is_command) => self.script.put_back(&paste),
                typed => return Ok(typed),
            }
        }
        Ok(self.script.line()?.map_or(Typed::End, Typed::Line))
    }

    /// Whether reading on would have to ask the user.
    pub fn would_prompt(&self) -> bool {
        self.editor.is_some() && !self.script.has_waiting()
    }
}

/// Whether `line` is a command even in the middle of an entry, where `:x;` may end a declaration.
pub fn is_command(line: &str) -> bool {
    line.strip_prefix(':').is_some_and(|name| name.starts_with(char::is_alphabetic))
        && (!line.trim_end().ends_with(';') || line.starts_with(":debug "))
}
