//! Help while a line is being typed: colours, the matching bracket, completion and hints.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use quadrille::repl::draft::{ELSE_ADVICE, Purpose};
use quadrille::repl::highlight::{BOLD, DIM, INDENT, highlight, paint};
use quadrille::repl::{Completion, Session};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter, HistoryHinter};
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

pub struct Assistant {
    /// Not to be borrowed for [`Purpose::Text`], which is asked for while an entry runs.
    session: Rc<RefCell<Session>>,
    pub purpose: Purpose,
    color: bool,
    /// The line is being drawn for the last time, and so without a marked bracket.
    is_leaving: Cell<bool>,
}

impl Helper for Assistant {}

impl Validator for Assistant {}

impl Assistant {
    pub fn new(session: Rc<RefCell<Session>>, color: bool) -> Assistant {
        Assistant { session, purpose: Purpose::Text, color, is_leaving: Cell::new(false) }
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        if self.purpose == Purpose::Text {
            return line.into();
        }
        let cursor = (!self.is_leaving.get()).then_some(cursor);
        highlight(&self.session.borrow(), line, self.purpose, cursor).into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        if self.purpose == Purpose::Text { prompt.into() } else { paint(BOLD, prompt).into() }
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        paint(DIM, hint).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_leaving.set(kind == CmdKind::ForcedRefresh);
        self.purpose != Purpose::Text && kind != CmdKind::ForcedRefresh
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let pair = |word: String| Pair { display: word.clone(), replacement: word };
        let before = &line[..cursor];
        let is_indenting = before.rsplit('\n').next().unwrap_or_default().trim().is_empty();
        if self.purpose == Purpose::Text || is_indenting {
            return Ok((cursor, vec![pair(INDENT.to_owned())]));
        }
        match self.session.borrow().complete(before) {
            Completion::Words { start, words } => {
                Ok((start, words.into_iter().map(pair).collect()))
            }
            _ => FilenameCompleter::new().complete_path(line, cursor),
        }
    }
}

/// What is shown after the cursor.
pub enum Suggestion {
    /// The rest of an earlier entry, which the right arrow takes.
    History(String),
    Advice(&'static str),
}

impl Hint for Suggestion {
    fn display(&self) -> &str {
        match self {
            Suggestion::History(text) => text,
            Suggestion::Advice(text) => text,
        }
    }

    fn completion(&self) -> Option<&str> {
        matches!(self, Suggestion::History(_)).then(|| self.display())
    }
}

impl Hinter for Assistant {
    type Hint = Suggestion;

    fn hint(&self, line: &str, cursor: usize, context: &Context<'_>) -> Option<Suggestion> {
        match self.purpose {
            Purpose::Else if line.is_empty() => Some(Suggestion::Advice(ELSE_ADVICE)),
            // Without colour, a hint could not be told from what has been typed.
            Purpose::Code { .. } if self.color => HistoryHinter::new()
                .hint(line, cursor, context)
                .filter(|rest| !rest.contains('\n'))
                .map(Suggestion::History),
            _ => None,
        }
    }
}
