//! The colours of a line that is being typed, in the escape codes of a terminal.

use std::ops::Range;

use quadrille_vm::TokenClass;

use super::Session;
use super::draft::{Purpose, comment_opener};

pub const DIM: &str = "2";
pub const BOLD: &str = "1";
const BOLD_UNDERLINED: &str = "1;4";

/// What Tab types where there is nothing to complete.
pub const INDENT: &str = "    ";

/// `text` in one of the terminal's styles.
pub fn paint(style: &str, text: &str) -> String {
    format!("\x1b[{style}m{text}\x1b[0m")
}

/// `line` in colour. With a `cursor`, the partner of the bracket there is marked.
pub fn highlight(session: &Session, line: &str, purpose: Purpose, cursor: Option<usize>) -> String {
    let tokens = tokens(session, line, purpose);
    let marked = cursor.and_then(|cursor| partner(line, &tokens, cursor));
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
    painted + &line[done..]
}

fn tokens(session: &Session, line: &str, purpose: Purpose) -> Vec<(Range<usize>, TokenClass)> {
    let opener = comment_opener(purpose == Purpose::Code { in_comment: true });
    let in_line = |at: usize| at.saturating_sub(opener.len());
    let tokens = session.tokens(&format!("{opener}{line}"));
    tokens.into_iter().map(|(at, class)| (in_line(at.start)..in_line(at.end), class)).collect()
}

/// The colours of the debugger's source pane.
fn style_of(class: TokenClass) -> Option<String> {
    match class {
        TokenClass::Comment => Some(DIM.to_owned()),
        _ => quadrille_tui::token_color(class).map(|color| format!("38;5;{color}")),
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
