//! A line being typed at the foot of the screen, and the lines typed before it.

use crate::event::Key;

/// What a line is for.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PromptKind {
    /// The program reads it.
    Input,
    Command,
    Find,
    /// It predicts a quad or a target.
    Guess,
}

/// The lines that were entered, oldest first.
#[doc(hidden)]
#[derive(Default)]
pub struct History(Vec<(PromptKind, String)>);

impl History {
    pub fn add(&mut self, kind: PromptKind, line: &str) {
        if !line.trim().is_empty() && self.before(kind, 0) != Some(line) {
            self.0.push((kind, line.to_owned()));
        }
    }

    /// The last line for `kind`, or the one `skipped` lines before it.
    pub fn before(&self, kind: PromptKind, skipped: usize) -> Option<&str> {
        self.newest_first(kind).nth(skipped)
    }

    pub fn newest_first(&self, kind: PromptKind) -> impl Iterator<Item = &str> {
        self.0.iter().rev().filter(move |(other, _)| *other == kind).map(|(_, line)| line.as_str())
    }
}

/// A line that is being edited. A web page edits the REPL's entries with it too.
#[doc(hidden)]
pub struct Prompt {
    pub kind: PromptKind,
    /// The text on either side of the caret.
    pub before: String,
    pub after: String,
    /// What the last Tab could not choose between.
    pub choices: Vec<String>,
    /// The lines that `↑` has replaced, which `↓` brings back.
    replaced: Vec<String>,
}

impl Prompt {
    pub fn new(kind: PromptKind, start: &str) -> Prompt {
        let (before, after) = (start.to_owned(), String::new());
        Prompt { kind, before, after, choices: Vec::new(), replaced: Vec::new() }
    }

    pub fn line(&self) -> String {
        format!("{}{}", self.before, self.after)
    }

    /// Edits the line as readline would for `key`.
    pub fn edit(&mut self, key: Key, history: &History) {
        use Key::*;
        let in_word = |c: char| c.is_alphanumeric() || c == '_';
        self.choices.clear();
        match key {
            Char(c) => self.before.push(c),
            Backspace | Ctrl('h') => _ = self.before.pop(),
            Delete | Ctrl('d') => _ = self.take_next(),
            Left | Ctrl('b') => {
                if let Some(c) = self.before.pop() {
                    self.after.insert(0, c);
                }
            }
            Right | Ctrl('f') => {
                let next = self.take_next();
                self.before.extend(next);
            }
            CtrlLeft => {
                let start =
                    self.before.trim_end_matches(|c| !in_word(c)).trim_end_matches(in_word).len();
                self.after.insert_str(0, &self.before.split_off(start));
            }
            CtrlRight => {
                let rest =
                    self.after.trim_start_matches(|c| !in_word(c)).trim_start_matches(in_word);
                let end = self.after.len() - rest.len();
                self.before.extend(self.after.drain(..end));
            }
            Home | Ctrl('a') => (self.before, self.after) = (String::new(), self.line()),
            End | Ctrl('e') => self.replace(self.line()),
            Ctrl('u') => self.before.clear(),
            Ctrl('k') => self.after.clear(),
            Ctrl('w') => {
                let kept = self.before.trim_end().trim_end_matches(|c: char| !c.is_whitespace());
                self.before.truncate(kept.len());
            }
            Up | Ctrl('p') => {
                if let Some(older) = history.before(self.kind, self.replaced.len()) {
                    self.replaced.push(self.line());
                    self.replace(older.to_owned());
                }
            }
            Down | Ctrl('n') => {
                if let Some(newer) = self.replaced.pop() {
                    self.replace(newer);
                }
            }
            _ => {}
        }
    }

    /// Extends the word from byte `start` to the caret as far as all `choices` agree.
    pub fn complete(&mut self, start: usize, choices: Vec<String>) {
        let Some(first) = choices.first() else { return };
        let shared = choices.iter().fold(first.as_str(), |shared, choice| {
            let same = shared.chars().zip(choice.chars()).take_while(|(a, b)| a == b);
            &shared[..same.map(|(c, _)| c.len_utf8()).sum()]
        });
        if start + shared.len() >= self.before.len() {
            self.before.replace_range(start.., shared);
        }
        match choices.len() {
            1 if start == 0 => self.before.push(' '),
            1 => {}
            _ => self.choices = choices,
        }
    }

    fn take_next(&mut self) -> Option<char> {
        (!self.after.is_empty()).then(|| self.after.remove(0))
    }

    fn replace(&mut self, line: String) {
        (self.before, self.after) = (line, String::new());
    }
}
