//! Gathers typed lines into entries, by the rules that a real terminal has.
//!
//! Those rules ask for each line and wait for it, which a page cannot do. So they are run from the
//! start of the entry after each new line, until they ask for no more.

use std::collections::VecDeque;

use quadrille::repl::Session;
use quadrille::repl::draft::{self, Lines, Purpose, Typed, is_command};
use quadrille_tui::{History, PromptKind};

/// The lines that no entry has taken yet.
#[derive(Clone, Default)]
pub struct Typing {
    /// The rest of a paste.
    waiting: VecDeque<String>,
    typed: VecDeque<Typed>,
}

/// The user must be asked for another line.
pub struct Wanted {
    pub prompt: String,
    pub purpose: Purpose,
}

impl Typing {
    pub fn push(&mut self, typed: Typed) {
        self.typed.push_back(typed);
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty() && self.typed.is_empty()
    }

    pub fn drop_waiting(&mut self) {
        self.waiting.clear();
    }

    /// The next entry or command; none at Ctrl-D.
    pub fn next_entry(
        &mut self,
        session: &Session,
        history: &mut History,
    ) -> Result<Option<String>, Wanted> {
        let mut attempt = Attempt { left: self.clone(), history };
        let entry = draft::next_entry(&mut attempt, session);
        if entry.is_ok() || matches!(self.typed.back(), Some(Typed::Cancelled)) {
            *self = attempt.left;
        }
        entry
    }
}

struct Attempt<'a> {
    left: Typing,
    history: &'a mut History,
}

impl Lines for Attempt<'_> {
    type Error = Wanted;

    fn code(&mut self, prompt: &str, purpose: Purpose) -> Result<Typed, Wanted> {
        loop {
            if let Some(line) = self.left.waiting.pop_front() {
                return Ok(Typed::Line(line));
            }
            match self.left.typed.pop_front() {
                Some(Typed::Line(paste)) if paste.lines().any(is_command) => self.put_back(&paste),
                typed => return typed.ok_or_else(|| Wanted { prompt: prompt.to_owned(), purpose }),
            }
        }
    }

    fn would_prompt(&self) -> bool {
        self.left.waiting.is_empty()
    }

    fn put_back(&mut self, text: &str) {
        for line in text.lines().rev() {
            self.left.waiting.push_front(line.to_owned());
        }
    }

    fn remember(&mut self, entry: &str) {
        self.history.add(PromptKind::Command, entry);
    }
}
