//! The line editor. The screen's own `Prompt` does the editing, and the REPL the colours and the
//! completions; this adds searching, hints, and drawing over several rows.

use quadrille::MAX_SOURCE_BYTES;
use quadrille::repl::draft::{ELSE_ADVICE, Purpose, Typed};
use quadrille::repl::highlight::{BOLD, DIM, INDENT, highlight, paint};
use quadrille::repl::{Completion, Session};
use quadrille::vm::Bytes;
use quadrille_tui::{Event, History, Key, Prompt, PromptKind};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::console::harmless;
use super::desk::Desk;
use super::typing::Wanted;

/// How many completions are listed.
const MOST_CHOICES: usize = 100;

/// What a line is edited with.
pub struct Context<'a> {
    pub session: &'a Session,
    pub history: &'a History,
    pub desk: &'a mut Desk,
}

pub struct Line {
    wanted: Wanted,
    text: Prompt,
    search: Option<Search>,
    /// How many rows below the prompt the cursor is.
    cursor_row: usize,
}

/// Ctrl-R: what to look for in the history, and how many matches to pass over.
#[derive(Default)]
struct Search {
    query: String,
    skipped: usize,
}

impl Line {
    pub fn new(wanted: Wanted) -> Line {
        let is_code = wanted.purpose != Purpose::Text;
        let text = Prompt::new(if is_code { PromptKind::Command } else { PromptKind::Input }, "");
        Line { wanted, text, search: None, cursor_row: 0 }
    }

    /// The same text, after another prompt.
    pub fn asking(self, wanted: Wanted) -> Line {
        Line { wanted, ..self }
    }

    /// Acts on `event`, and gives what was typed if that ends the line.
    pub fn handle(&mut self, event: Event, context: &mut Context<'_>) -> Option<Typed> {
        let key = match event {
            Event::Key(key) if !self.search_with(key, context.history) => key,
            Event::Paste(text) => {
                self.paste(&text, context);
                return None;
            }
            _ => return None,
        };
        let hint = self.hint(context.history);
        match key {
            Key::Enter | Key::Ctrl('j') => {
                self.leave("", context);
                return Some(Typed::Line(self.text.line()));
            }
            Key::Ctrl('c') => {
                self.leave("^C", context);
                return Some(Typed::Cancelled);
            }
            Key::Ctrl('d') if self.text.line().is_empty() => {
                self.leave("", context);
                return Some(Typed::End);
            }
            Key::Ctrl('l') => {
                context.desk.console.send("\x1b[H\x1b[2J");
                self.cursor_row = 0;
            }
            Key::Tab => self.complete(context),
            Key::Right | Key::Ctrl('f') if !hint.is_empty() => self.text.before += hint,
            Key::Up if self.text.before.contains('\n') => self.change_row(-1),
            Key::Down if self.text.after.contains('\n') => self.change_row(1),
            _ => self.text.edit(key, context.history),
        }
        None
    }

    fn paste(&mut self, text: &str, context: &mut Context<'_>) {
        self.search = None;
        if self.text.line().len() + text.len() > MAX_SOURCE_BYTES {
            self.erase(context.desk);
            let limit = Bytes(MAX_SOURCE_BYTES as u64);
            let refusal = format!("error: that is too much to paste: the limit is {limit}\n");
            return context.desk.console.say(&refusal);
        }
        self.text.before += &harmless(&text.replace("\r\n", "\n").replace('\r', "\n"));
    }

    /// Moves to the same column of the row above or below, in an entry of several.
    fn change_row(&mut self, by: isize) {
        let (whole, before) = (self.text.line(), &self.text.before);
        let row = before.matches('\n').count().saturating_add_signed(by);
        let column = before.chars().rev().take_while(|&c| c != '\n').count();
        let start: usize = whole.split_inclusive('\n').take(row).map(str::len).sum();
        let passed = whole[start..].chars().take_while(|&c| c != '\n').take(column);
        let (before, after) = whole.split_at(start + passed.map(char::len_utf8).sum::<usize>());
        (self.text.before, self.text.after) = (before.to_owned(), after.to_owned());
    }

    /// Says whether `key` was for a search. Any other key ends the search, and keeps what it found.
    fn search_with(&mut self, key: Key, history: &History) -> bool {
        let Some(search) = &mut self.search else {
            self.search = (key == Key::Ctrl('r')).then(Search::default);
            return self.search.is_some();
        };
        match key {
            Key::Ctrl('r') => search.skipped += 1,
            Key::Char(c) => search.query.push(c),
            Key::Backspace => _ = search.query.pop(),
            _ => {
                self.search = None;
                return false;
            }
        }
        let entries = history.newest_first(self.text.kind);
        let found: Vec<_> = entries.filter(|entry| entry.contains(&search.query)).collect();
        search.skipped = search.skipped.min(found.len().saturating_sub(1));
        self.text = Prompt::new(self.text.kind, found.get(search.skipped).unwrap_or(&""));
        true
    }

    fn complete(&mut self, context: &mut Context<'_>) {
        let before = &self.text.before;
        let is_indenting = before.rsplit('\n').next().unwrap_or_default().trim().is_empty();
        if self.wanted.purpose == Purpose::Text || is_indenting {
            return self.text.before += INDENT;
        }
        let (start, words) = match context.session.complete(before) {
            Completion::Words { start, words } => (start, words),
            _ => {
                let start = before.rfind(' ').map_or(0, |space| space + 1);
                let names = context.desk.file_names().into_iter();
                (start, names.filter(|name| name.starts_with(&before[start..])).collect())
            }
        };
        self.text.complete(start, words);
        let choices = std::mem::take(&mut self.text.choices);
        if !choices.is_empty() {
            self.leave("", context);
            let table = in_columns(&choices, context.desk.columns());
            context.desk.console.send(&table);
        }
    }

    /// The rest of an earlier entry that starts as this line does, which the right arrow takes.
    fn hint<'a>(&self, history: &'a History) -> &'a str {
        let Prompt { kind, before, after, .. } = &self.text;
        if before.is_empty() || !after.is_empty() || self.search.is_some() {
            return "";
        }
        let rest =
            history.newest_first(*kind).find_map(|entry| entry.strip_prefix(before.as_str()));
        rest.filter(|rest| !rest.contains('\n')).unwrap_or_default()
    }

    fn prompt(&self) -> String {
        match &self.search {
            Some(search) => format!("(search for `{}`) ", search.query),
            None => self.wanted.prompt.clone(),
        }
    }

    fn painted(&self, session: &Session, cursor: Option<usize>) -> String {
        match self.wanted.purpose {
            Purpose::Text => self.prompt() + &self.text.line(),
            purpose => {
                paint(BOLD, &self.prompt())
                    + &highlight(session, &self.text.line(), purpose, cursor)
            }
        }
    }

    pub fn erase(&mut self, desk: &mut Desk) {
        desk.console.send(&(up(std::mem::take(&mut self.cursor_row)) + "\r\x1b[J"));
    }

    /// Draws the line for the last time, with `mark` after it, and goes below it.
    fn leave(&mut self, mark: &str, context: &mut Context<'_>) {
        self.erase(context.desk);
        let line = self.painted(context.session, None).replace('\t', INDENT);
        context.desk.console.send(&format!("{line}{mark}\n"));
    }

    pub fn draw(&mut self, context: &mut Context<'_>) {
        self.erase(context.desk);
        let asks_for_else = self.wanted.purpose == Purpose::Else && self.text.line().is_empty();
        let hint = if asks_for_else { ELSE_ADVICE } else { self.hint(context.history) };
        let painted =
            self.painted(context.session, Some(self.text.before.len())) + &paint(DIM, hint);

        let (before, columns) = (self.prompt() + &self.text.before, context.desk.columns());
        let whole = format!("{before}{}{hint}", self.text.after);
        let ((row, column), (last_row, last_column)) =
            (end_of(&before, columns), end_of(&whole, columns));
        // A terminal goes on to the next row only when something is written there.
        let wrap = if last_column == 0 { " " } else { "" };
        let (painted, up) = (painted.replace('\t', INDENT), up(last_row - row));
        context.desk.console.send(&format!("{painted}{wrap}{up}\x1b[{}G", column + 1));
        self.cursor_row = row;
    }
}

fn up(rows: usize) -> String {
    if rows == 0 { String::new() } else { format!("\x1b[{rows}A") }
}

/// The row and the column that follow `text`, in a terminal of so many `columns`.
fn end_of(text: &str, columns: usize) -> (usize, usize) {
    let (mut row, mut column) = (0, 0);
    for c in text.replace('\t', INDENT).chars() {
        let width = if c == '\n' { 0 } else { c.width().unwrap_or(0) };
        if c == '\n' || column + width > columns {
            (row, column) = (row + 1, 0);
        }
        column += width;
    }
    if column >= columns { (row + 1, 0) } else { (row, column) }
}

fn in_columns(words: &[String], columns: usize) -> String {
    let shown = &words[..words.len().min(MOST_CHOICES)];
    let width = shown.iter().map(|word| word.width()).max().unwrap_or(0) + 2;
    let mut table = String::new();
    for row in shown.chunks((columns / width).max(1)) {
        table.extend(row.iter().map(|word| format!("{word}{}", " ".repeat(width - word.width()))));
        table.push('\n');
    }
    if shown.len() < words.len() {
        table += &format!("and {} more\n", words.len() - shown.len());
    }
    table
}
