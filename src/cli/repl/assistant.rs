//! Help while a line is being typed: colours, the matching bracket, completion and hints.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use quadrille::repl::{Completion, Session};
use quadrille::vm::TokenClass;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter, HistoryHinter};
use rustyline::{Context, Helper, Validator};

use super::draft::comment_opener;
use super::editor::Purpose;

pub const DIM: &str = "2";
const BOLD: &str = "1";
const BOLD_UNDERLINED: &str = "1;4";
const INDENT: &str = "    ";

/// `text` in one of the terminal's styles.
pub fn paint(style: &str, text: &str) -> String {
    format!("\x1b[{style}m{text}\x1b[0m")
}

/// The colours of the debugger's source pane.
fn style_of(class: TokenClass) -> Option<String> {
    match class {
        TokenClass::Comment => Some(DIM.to_owned()),
        _ => quadrille_tui::token_color(class).map(|color| format!("38;5;{color}")),
    }
}

#[derive(Helper, Validator)]
pub struct Assistant {
    /// Not to be borrowed for [`Purpose::Text`], which is asked for while an entry runs.
    session: Rc<RefCell<Session>>,
    pub purpose: Purpose,
    color: bool,
    /// The line is being drawn for the last time, and so without a marked bracket.
    is_leaving: Cell<bool>,
}

impl Assistant {
    pub fn new(session: Rc<RefCell<Session>>, color: bool) -> Assistant {
        Assistant { session, purpose: Purpose::Text, color, is_leaving: Cell::new(false) }
    }

    fn tokens(&self, line: &str) -> Vec<(Range<usize>, TokenClass)> {
        let opener = comment_opener(self.purpose == Purpose::Code { in_comment: true });
        let in_line = |at: usize| at.saturating_sub(opener.len());
        let tokens = self.session.borrow().tokens(&format!("{opener}{line}"));
        tokens.into_iter().map(|(at, class)| (in_line(at.start)..in_line(at.end), class)).collect()
    }
}

/// Where the partner is of the bracket at the cursor, or just before it. Going by tokens leaves out
/// the brackets in strings and comments.
fn partner(line: &str, tokens: &[(Range<usize>, TokenClass)], cursor: usize) -> Option<usize> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for (range, _) in tokens {
        match &line[range.clone()] {
            "(" | "[" | "{" => open.push(range.start),
            closer @ (")" | "]" | "}") => {
                let fits = |&at: &usize| {
                    matches!((&line[at..=at], closer), ("(", ")") | ("[", "]") | ("{", "}"))
                };
                if let Some(start) = open.pop().filter(fits) {
                    pairs.extend([(start, range.start), (range.start, start)]);
                }
            }
            _ => {}
        }
    }
    let of = |at| pairs.iter().find(|pair| pair.0 == at).map(|pair| pair.1);
    of(cursor).or_else(|| of(cursor.checked_sub(1)?))
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        if self.purpose == Purpose::Text {
            return line.into();
        }
        let tokens = self.tokens(line);
        let marked = partner(line, &tokens, cursor).filter(|_| !self.is_leaving.get());
        let (mut painted, mut done) = (String::new(), 0);
        for (range, class) in tokens {
            let style = if marked == Some(range.start) {
                Some(BOLD_UNDERLINED.to_owned())
            } else {
                style_of(class)
            };
            if let (Some(style), Some(between)) = (style, line.get(done..range.start)) {
                done = range.end;
                painted.extend([between, &paint(&style, &line[range])]);
            }
        }
        (painted + &line[done..]).into()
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
            Purpose::Else if line.is_empty() => {
                Some(Suggestion::Advice("(Enter runs it, or add the other branch)"))
            }
            // Without colour, a hint could not be told from what has been typed.
            Purpose::Code { .. } if self.color => HistoryHinter::new()
                .hint(line, cursor, context)
                .filter(|rest| !rest.contains('\n'))
                .map(Suggestion::History),
            _ => None,
        }
    }
}
