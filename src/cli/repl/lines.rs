//! Where lines come from. Entries and a program's input share one source, so they stay in order.

use quadrille::TextError;
use quadrille::repl::draft::{self, Purpose, Typed, is_command};

use super::editor::Editor;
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
}

impl draft::Lines for Lines {
    type Error = TextError;

    fn code(&mut self, prompt: &str, purpose: Purpose) -> Result<Typed, TextError> {
        if let Some(editor) = self.editor.as_mut().filter(|_| !self.script.has_waiting()) {
            match editor.read(prompt, purpose) {
                Typed::Line(paste) if paste.lines().any(is_command) => self.script.put_back(&paste),
                typed => return Ok(typed),
            }
        }
        Ok(self.script.line()?.map_or(Typed::End, Typed::Line))
    }

    fn would_prompt(&self) -> bool {
        self.editor.is_some() && !self.script.has_waiting()
    }

    fn put_back(&mut self, text: &str) {
        self.script.put_back(text);
    }

    fn remember(&mut self, entry: &str) {
        if let Some(editor) = &mut self.editor {
            editor.remember(entry);
        }
    }
}
