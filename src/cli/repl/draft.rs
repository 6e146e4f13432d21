//! Gathers lines into an entry, in one way for a terminal and a pipe.

use quadrille::TextError;
use quadrille::repl::Session;
use quadrille::vm::TokenClass;

use super::editor::{Purpose, Typed};
use super::lines::{Lines, is_command};

/// Asking the parser after every line takes quadratic time. Once it has read this many bytes for
/// one entry, it is asked again only each time that the entry has doubled.
const PARSING_BUDGET: usize = 32 << 20;

/// The next entry or command; none at the end of the input.
pub fn next_entry(lines: &mut Lines, session: &Session) -> Result<Option<String>, TextError> {
    let lang = session.lang().name();
    let (first, further) = (format!("{lang}> "), format!("{:>1$} ", "...", lang.len() + 1));
    let mut draft = Draft::default();
    loop {
        let prompt = if draft.lines == 0 { &first } else { &further };
        match lines.code(prompt, Purpose::Code { in_comment: draft.in_comment })? {
            Typed::Line(line) if draft.lines == 0 && line.trim().is_empty() => continue,
            Typed::Line(line) if draft.lines > 0 && !draft.in_comment && is_command(&line) => {
                lines.script.put_back(&line);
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
            Typed::Line(rest) => lines.script.put_back(&rest),
            Typed::Cancelled => remember(lines, &std::mem::take(&mut draft)),
            Typed::End => break,
        }
    }
    remember(lines, &draft);
    Ok(Some(draft.text))
}

/// A pipe or a paste hands a program over line by line. One in another language is gathered whole.
fn rest_of_other_program(
    lines: &mut Lines,
    session: &Session,
    mut draft: Draft,
) -> Result<String, TextError> {
    while !lines.would_prompt() && draft.parsed < PARSING_BUDGET {
        let Typed::Line(line) = lines.code("", Purpose::Else)? else { break };
        let longer = format!("{}{line}\n", draft.text);
        if is_command(&line) || !session.starts_other_program(&longer) {
            lines.script.put_back(&line);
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
fn look_ahead(
    lines: &mut Lines,
    session: &Session,
    prompt: &str,
    belongs: fn(&Session, &str) -> bool,
) -> Result<Typed, TextError> {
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
    lines.script.put_back(&ahead.text);
    Ok(Typed::End)
}

fn remember(lines: &mut Lines, draft: &Draft) {
    if let Some(editor) = &mut lines.editor {
        editor.remember(draft.text.trim_end());
    }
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
pub fn comment_opener(in_comment: bool) -> &'static str {
    if in_comment { "/* " } else { "" }
}
