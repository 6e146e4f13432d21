//! Characters that look like ASCII but are not, as text pasted from slides brings them.

use std::collections::HashMap;

use quadrille_vm::{FileId, SourceFile, Span};

use super::Diagnostic;

/// Greek, then Cyrillic letters, and below each the Latin letter that it looks like.
const TWINS: [&str; 2] =
    ["ΑΒΕΖΗΙΚΜΝΟΡΤΥΧονιАВЕКМНОРСТХЅІЈаеорсухѕіј", "ABEZHIKMNOPTYXoviABEKMHOPCTXSIJaeopcyxsij"];

/// What `character` was most likely meant as, and what sort of character it is.
pub fn meant(character: char) -> Option<(String, &'static str)> {
    let (text, sort) = match character {
        '\u{37e}' => (";", "the Greek question mark"),
        '\u{2212}' => ("-", "the minus sign of mathematics"),
        '\u{2010}'..='\u{2015}' => ("-", "a dash"),
        '\u{2018}' | '\u{2019}' => ("'", "a curly quote"),
        '\u{201c}'..='\u{201e}' => ("\"", "a curly quote"),
        '\u{a0}' | '\u{202f}' => (" ", "a no-break space"),
        '\u{2000}'..='\u{200a}' | '\u{205f}' | '\u{3000}' => (" ", "a space of another width"),
        '×' | '∗' => ("*", "a sign of mathematics"),
        '÷' | '∕' | '⁄' => ("/", "a sign of mathematics"),
        '≤' => ("<=", "a sign of mathematics"),
        '≥' => (">=", "a sign of mathematics"),
        '≠' => ("!=", "a sign of mathematics"),
        '！'..='～' => {
            let narrow = char::from_u32(u32::from(character) - u32::from('！') + u32::from('!'))?;
            return Some((narrow.into(), "a full-width character"));
        }
        _ => {
            let (_, latin) = TWINS[0].chars().zip(TWINS[1].chars()).find(|t| t.0 == character)?;
            let sort = if character < 'Ѐ' { "a Greek letter" } else { "a Cyrillic letter" };
            return Some((latin.into(), sort));
        }
    };
    Some((text.to_owned(), sort))
}

/// The error for a `character` that has no place at the start of `span`.
pub fn stray(character: char, span: Span) -> Diagnostic {
    const PASTED: &str = "it may have come with text copied from a document";
    let span = Span { end: span.start + character.len_utf8() as u32, ..span };
    let error = |shown: &str| Diagnostic::error(span, format!("stray character {shown}"));
    let code = format!("U+{:04X}", u32::from(character));
    if let Some((text, sort)) = meant(character) {
        let text = if text == " " { "a space".to_owned() } else { format!("`{text}`") };
        return error(&format!("{code}, {sort}, which looks like {text}"))
            .help(format!("{PASTED}; type {text} instead"));
    }
    // Anything else may be invisible, or look like a character that is allowed.
    let error = match character {
        '!'..='~' => error(&format!("`{character}`")),
        _ if character.is_alphanumeric() => error(&format!("`{character}` ({code})")),
        _ => error(&code),
    };
    match character {
        '\0'..='\x7f' => error,
        _ if character.is_alphabetic() => {
            error.help("a name takes only the letters of ASCII, with no accents")
        }
        _ => error.help(format!("{PASTED}; delete it and retype it")),
    }
}

/// The error for the first curly quote, long dash, no-break space or the like in `line`, outside
/// straight double quotes. Letters do not count, since they may belong to a name.
pub fn find_lookalike(line: &str) -> Option<Diagnostic> {
    find_from(0, line)
}

fn find_from(start: usize, line: &str) -> Option<Diagnostic> {
    let mut in_quotes = false;
    let (at, character) = line.char_indices().find(|&(_, c)| {
        in_quotes ^= c == '"';
        !in_quotes && !c.is_alphabetic() && meant(c).is_some()
    })?;
    Some(stray(character, Span::new(FileId(0), start + at..start + line.len())))
}

/// For a reader with no lexer of ours: the `errors` on a line that has a look-alike before any
/// `comment` become one that names it.
pub fn blame(file: &SourceFile, comment: Option<char>, errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut has_error = HashMap::new();
    let explain = |error: Diagnostic| {
        let line = file.line_of(error.primary.span.start);
        if let Some(&blamed) = has_error.get(&line) {
            return if blamed { None } else { Some(error) };
        }
        let code = file.line(line).split(|c| Some(c) == comment).next().unwrap_or_default();
        let stray = find_from(file.line_range(line).start, code);
        has_error.insert(line, stray.is_some());
        stray.or(Some(error))
    };
    errors.into_iter().filter_map(explain).collect()
}
