//! Where lines come from. Entries and a program's input share one source, so they stay in order.

use std::collections::VecDeque;

use quadrille::{MAX_SOURCE_BYTES, TextError, decode};

use super::editor::{Editor, Purpose, Typed};
use crate::cli::console::CTRL_C;

const NAME: &str = "the input";

pub struct Lines {
    /// None on a pipe.
    pub editor: Option<Editor>,
    /// Lines that have been read, and not used yet.
    waiting: VecDeque<Vec<u8>>,
    at_start: bool,
}

impl Lines {
    pub fn new(editor: Option<Editor>) -> Lines {
        Lines { editor, waiting: VecDeque::new(), at_start: true }
    }

    /// The next line of an entry. A paste is one line, unless it has commands in it.
    pub fn code(&mut self, prompt: &str, purpose: Purpose) -> Result<Typed, TextError> {
        if let Some(editor) = self.editor.as_mut().filter(|_| self.waiting.is_empty()) {
            match editor.read(prompt, purpose) {
                Typed::Line(paste) if paste.lines().any(is_command) => self.put_back(&paste),
                typed => return Ok(typed),
            }
        }
        let mut bytes = self.bytes();
        if bytes.is_empty() {
            return Ok(Typed::End);
        }
        if std::mem::take(&mut self.at_start) && self.editor.is_none() && is_wide(&bytes) {
            while bytes.len() <= MAX_SOURCE_BYTES
                && let line @ [_, ..] = self.bytes().as_slice()
            {
                bytes.extend(line);
            }
        }
        let file = decode(NAME, &bytes)?;
        let (line, rest) = file.text().split_once('\n').unwrap_or((file.text(), ""));
        self.put_back(rest);
        Ok(Typed::Line(line.to_owned()))
    }

    /// The next line of the pipe, as it came; empty at its end.
    pub fn bytes(&mut self) -> Vec<u8> {
        self.waiting.pop_front().unwrap_or_else(|| CTRL_C.read_line())
    }

    /// Makes the lines of `text` the next ones.
    pub fn put_back(&mut self, text: &str) {
        for line in text.split_inclusive('\n').rev() {
            self.waiting.push_front(line.into());
        }
    }

    /// Whether reading on would have to ask the user.
    pub fn would_prompt(&self) -> bool {
        self.editor.is_some() && self.waiting.is_empty()
    }

    /// Forgets the rest of a paste.
    pub fn drop_waiting(&mut self) {
        self.waiting.clear();
    }
}

/// Whether `line` is a command even in the middle of an entry, where `:x;` may end a declaration.
pub fn is_command(line: &str) -> bool {
    line.strip_prefix(':').is_some_and(|name| name.starts_with(char::is_alphabetic))
        && (!line.trim_end().ends_with(';') || line.starts_with(":debug "))
}

/// Whether a pipe that starts so may be in UTF-16, which cannot be cut into lines before decoding.
fn is_wide(start: &[u8]) -> bool {
    start.starts_with(b"\xff\xfe") || start.starts_with(b"\xfe\xff") || start.contains(&0)
}
