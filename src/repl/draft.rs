//! Gathers lines into an entry, in one way for a terminal, a pipe and a web page.

use quadrille_vm::TokenClass;

use super::Session;

/// What a line is asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// A line of an entry, which may start inside a comment.
    Code { in_comment: bool },
    /// A line that may continue a finished `if`.
    Else,
    /// A program's input, or the answer to a question.
    Text,
}

/// What an empty line for [`Purpose::Else`] shows after the cursor.
pub const ELSE_ADVICE: &str = "(Enter runs it, or add the other branch)";

/// What came of asking for a line.
#[derive(Clone)]
pub enum Typed {
    Line(String),
    /// Ctrl-C
    Cancelled,
    /// Ctrl-D, or the end of the pipe.
    End,
}

/// Where a shell gets lines from.
pub trait Lines {
    /// Why there is no line.
    type Error;

    /// The next line of an entry. A paste is one line, unless it has commands in it.
    fn code(&mut self, prompt: &str, purpose: Purpose) -> Result<Typed, Self::Error>;

    /// Whether reading on would have to ask the user.
    fn would_prompt(&self) -> bool;

    /// Makes the lines of `text` the next ones.
    fn put_back(&mut self, text: &str);

    /// Adds `entry` to the history.
    fn remember(&mut self, entry: &str);
}

/// Whether `line` is a command even in the middle of an entry, where `:x;` may end a declaration.
pub fn is_command(line: &str) -> bool {
    line.strip_prefix(':').is_some_and(|name| name.starts_with(char::is_alphabetic))
        && (!line.trim_end().ends_with(';') || line.starts_with(":debug "))
}

/// Asking the parser after every line takes quadratic time. Once it has read this many bytes for
/// one entry, it is asked again only each time that the entry has doubled.
const PARSING_BUDGET: usize = 32 << 20;

/// The next entry or command; none at the end of the input.
pub fn next_entry<L: Lines>(lines: &mut L, session: &Session) -> Result<Option<String>, L::Error> {
    let lang = session.lang().name();
    let (first, further) = (format!("{lang}> "), format!("{:>1$} ", "...", lang.len() + 1));
    let mut draft = Draft::default();
    loop {
        let prompt = if draft.lines == 0 { &first } else { &further };
        match lines.code(prompt, Purpose::Code { in_comment: draft.in_comment })? {
            Typed::Line(line) if draft.lines == 0 && line.trim().is_empty() => continue,
            Typed::Line(line) if draft.lines > 0 && !draft.in_comment && is_command(&line) => {
                lines.put_back(&line);
                break;
            }
            Typed::Line(line) => draft.push(&line, session),
            Typed::Cancelled => {
                remember(lines, &std::mem::take(&mut draft));
                continue;
            }
            Typed::End if draft.lines == 0 => return Ok(None),
            Typed::End => break,
        }
        if draft.is_unfinished(session) {
            continue;
        }
        if !lines.would_prompt() && session.starts_other_program(&draft.text) {
            return rest_of_other_program(lines, session, draft).map(Some);
        }
        // A comment is no entry: `:undo` and `:debug` still mean the one before it.
        if !draft.has_code {
            draft = Draft::default();
            continue;
        }
        // An entry that was typed at one prompt runs at once, and a command reads no further.
        let is_whole = lines.would_prompt() && draft.lines == 1 || draft.text.starts_with(':');
        if is_whole {
            break;
        }
        // The body of a head that has an error must not run by itself.
        let belongs = if session.could_go_on(&draft.text) {
            Session::goes_on
        } else if !lines.would_prompt() && session.is_broken_head(&draft.text) {
            Session::opens_block
        } else {
            break;
        };
        match look_ahead(lines, session, &further, belongs)? {
            Typed::Line(rest) => lines.put_back(&rest),
            Typed::Cancelled => remember(lines, &std::mem::take(&mut draft)),
            Typed::End => break,
        }
    }
    remember(lines, &draft);
    Ok(Some(draft.text))
}

/// A pipe or a paste hands a program over line by line. One in another language is gathered whole.
fn rest_of_other_program<L: Lines>(
    lines: &mut L,
    session: &Session,
    mut draft: Draft,
) -> Result<String, L::Error> {
    while !lines.would_prompt() && draft.parsed < PARSING_BUDGET {
        let Typed::Line(line) = lines.code("", Purpose::Else)? else { break };
        let longer = format!("{}{line}\n", draft.text);
        if is_command(&line) || !session.starts_other_program(&longer) {
            lines.put_back(&line);
            break;
        }
        draft.parsed += longer.len();
        draft.text = longer;
    }
    remember(lines, &draft);
    Ok(draft.text)
}

/// The lines up to the next code, if that `belongs` to the entry before it, as an `else` does.
/// Otherwise they are left to be read.
fn look_ahead<L: Lines>(
    lines: &mut L,
    session: &Session,
    prompt: &str,
    belongs: fn(&Session, &str) -> bool,
) -> Result<Typed, L::Error> {
    let mut ahead = Draft::default();
    loop {
        let is_typed = lines.would_prompt();
        let line = match lines.code(prompt, Purpose::Else)? {
            Typed::Line(line) => line,
            Typed::Cancelled => return Ok(Typed::Cancelled),
            Typed::End => break,
        };
        ahead.push(&line, session);
        if ahead.has_code && belongs(session, &ahead.text) {
            return Ok(Typed::Line(ahead.text));
        }
        if ahead.has_code || is_typed && line.trim().is_empty() {
            break;
        }
    }
    lines.put_back(&ahead.text);
    Ok(Typed::End)
}

fn remember(lines: &mut impl Lines, draft: &Draft) {
    lines.remember(draft.text.trim_end());
}

/// The lines of an entry so far, and what their tokens alone tell.
#[derive(Default)]
struct Draft {
    text: String,
    lines: usize,
    open_braces: isize,
    in_comment: bool,
    has_code: bool,
    /// How many bytes the parser has read for this entry: in all, and the last time.
    parsed: usize,
    parsed_last: usize,
}

impl Draft {
    fn push(&mut self, line: &str, session: &Session) {
        let text = format!("{}{line}\n", comment_opener(self.in_comment));
        self.in_comment = false;
        for (range, class) in session.tokens(&text) {
            let token = &text[range];
            self.open_braces += isize::from(token == "{") - isize::from(token == "}");
            self.in_comment = token.strip_prefix("/*").is_some_and(|rest| !rest.ends_with("*/"));
            self.has_code |= class != TokenClass::Comment && !self.in_comment;
        }
        self.text.extend([line, "\n"]);
        self.lines += 1;
    }

    fn is_unfinished(&mut self, session: &Session) -> bool {
        let can_wait = self.parsed > PARSING_BUDGET && self.text.len() < 2 * self.parsed_last;
        if self.open_braces > 0 || self.in_comment || can_wait {
            return true;
        }
        self.parsed_last = self.text.len();
        self.parsed += self.text.len();
        session.is_unfinished(&self.text)
    }
}

/// What to put before a line, so that the lexer takes it up where the line before it left off.
pub(super) fn comment_opener(in_comment: bool) -> &'static str {
    if in_comment { "/* " } else { "" }
}
