//! A line being typed at the foot of the screen, and the lines typed before it.

use crossterm::event::KeyCode;

use crate::keys::Key;

/// What a line is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The program reads it.
    Input,
    Command,
    Find,
}

/// The lines that were entered, oldest first.
#[derive(Default)]
pub struct History(Vec<(Purpose, String)>);

impl History {
    pub fn add(&mut self, purpose: Purpose, line: &str) {
        if !line.trim().is_empty() && self.before(purpose, 0) != Some(line) {
            self.0.push((purpose, line.to_owned()));
        }
    }

    /// The last line for `purpose`, or the one `skipped` lines before it.
    pub fn before(&self, purpose: Purpose, skipped: usize) -> Option<&str> {
        let mut lines = self.0.iter().rev().filter(|(other, _)| *other == purpose);
        lines.nth(skipped).map(|(_, line)| line.as_str())
    }
}

pub struct Prompt {
    pub purpose: Purpose,
    /// The text on either side of the caret.
    pub before: String,
    pub after: String,
    /// What the last Tab could not choose between.
    pub choices: Vec<String>,
    /// The lines that `↑` has replaced, which `↓` brings back.
    replaced: Vec<String>,
}

impl Prompt {
    pub fn new(purpose: Purpose, start: &str) -> Prompt {
        let (before, after) = (start.to_owned(), String::new());
        Prompt { purpose, before, after, choices: Vec::new(), replaced: Vec::new() }
    }

    pub fn line(&self) -> String {
        format!("{}{}", self.before, self.after)
    }

    /// Carries out a key of readline's.
    pub fn edit(&mut self, key: Key, history: &History) {
        use {Key::*, KeyCode::*};
        self.choices.clear();
        match key {
            Plain(Char(c)) => self.before.push(c),
            Plain(Backspace) | Ctrl('h') => _ = self.before.pop(),
            Plain(Delete) | Ctrl('d') => _ = self.take_next(),
            Plain(Left) | Ctrl('b') => {
                self.before.pop().into_iter().for_each(|c| self.after.insert(0, c))
            }
            Plain(Right) | Ctrl('f') => {
                let next = self.take_next();
                self.before.extend(next);
            }
            Plain(Home) | Ctrl('a') => (self.before, self.after) = (String::new(), self.line()),
            Plain(End) | Ctrl('e') => self.replace(self.line()),
            Ctrl('u') => self.before.clear(),
            Ctrl('k') => self.after.clear(),
            Ctrl('w') => {
                let kept = self.before.trim_end().trim_end_matches(|c: char| !c.is_whitespace());
                self.before.truncate(kept.len());
            }
            Plain(Up) | Ctrl('p') => {
                if let Some(older) = history.before(self.purpose, self.replaced.len()) {
                    self.replaced.push(self.line());
                    self.replace(older.to_owned());
                }
            }
            Plain(Down) | Ctrl('n') => {
                self.replaced.pop().into_iter().for_each(|newer| self.replace(newer))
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
