//! Characters that look like ASCII but are not, as text pasted from slides brings them.
//!
//! Each is an error, but the text is split into tokens as if the character meant had been typed, so
//! that no second error follows. Spans stay those of the text as it is.

use std::collections::BTreeMap;
use std::ops::Range;

use quadrille_vm::Span;

use crate::text::Diagnostic;

/// Greek, then Cyrillic letters, and below each the Latin letter that it looks like.
const TWINS: [&str; 2] =
    ["ΑΒΕΖΗΙΚΜΝΟΡΤΥΧονιАВЕКМНОРСТХЅІЈаеорсухѕіј", "ABEZHIKMNOPTYXoviABEKMHOPCTXSIJaeopcyxsij"];

/// What `character` was most likely meant as, and what sort of character it is.
fn meant(character: char) -> Option<(String, &'static str)> {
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

/// The error for the look-alike `character` at `span`.
pub fn error(character: char, span: Span) -> Diagnostic {
    let (text, sort) = meant(character).unwrap_or_default();
    let text = if text == " " { "a space".to_owned() } else { format!("`{text}`") };
    let code = u32::from(character);
    Diagnostic::error(
        span,
        format!("stray character U+{code:04X}, {sort}, which looks like {text}"),
    )
    .help(format!("it may have come with text copied from a document; type {text} instead"))
}

/// One look-alike that was replaced.
pub struct Swap {
    pub character: char,
    /// Where it is in the text as typed.
    pub typed: Range<usize>,
    /// Where its replacement is in the text as meant.
    pub meant: Range<usize>,
}

/// A text as it was meant.
pub struct Mended {
    pub text: String,
    /// In order.
    pub swaps: Vec<Swap>,
}

impl Mended {
    /// Replaces the look-alikes in the `unreadable` stretches of `text`; none if there are none.
    pub fn new(text: &str, unreadable: impl Iterator<Item = Range<usize>>) -> Option<Mended> {
        let (mut mended, mut swaps, mut copied) = (String::new(), Vec::new(), 0);
        for range in unreadable {
            let stretch = &text[range.clone()];
            // In a word of another alphabet, no letter was meant as a Latin one.
            let is_foreign = stretch.chars().any(|c| c.is_alphabetic() && meant(c).is_none());
            for (at, character) in stretch.char_indices() {
                let is_kept = character.is_ascii() || (is_foreign && character.is_alphabetic());
                let Some((ascii, _)) = (!is_kept).then(|| meant(character)).flatten() else {
                    continue;
                };
                let typed = range.start + at..range.start + at + character.len_utf8();
                mended += &text[copied..typed.start];
                copied = typed.end;
                swaps.push(Swap {
                    character,
                    typed,
                    meant: mended.len()..mended.len() + ascii.len(),
                });
                mended += &ascii;
            }
        }
        (!swaps.is_empty()).then(|| Mended { text: mended + &text[copied..], swaps })
    }

    /// Where a `range` of this text is in the text as typed.
    pub fn typed(&self, range: &Range<usize>) -> Range<usize> {
        let place = |offset: usize| {
            let before = self.swaps.partition_point(|swap| swap.meant.start < offset);
            self.swaps[..before]
                .last()
                .map_or(offset, |swap| swap.typed.end + offset.saturating_sub(swap.meant.end))
        };
        place(range.start)..place(range.end)
    }

    /// The swaps that begin in `range`.
    pub fn within(&self, range: &Range<usize>) -> &[Swap] {
        let count = |offset| self.swaps.partition_point(|swap| swap.meant.start < offset);
        &self.swaps[count(range.start)..count(range.end)]
    }
}

/// How the tokens that hold look-alikes were meant to be spelt.
#[derive(Default)]
pub struct Spellings {
    /// By where each token starts: where it ends, and its spelling.
    tokens: BTreeMap<u32, (u32, String)>,
}

impl Spellings {
    pub(super) fn add(&mut self, token: Span, spelling: &str) {
        self.tokens.insert(token.start, (token.end, spelling.to_owned()));
    }

    /// The token at `span` of `text`, as it was meant.
    pub fn of<'a>(&'a self, text: &'a str, span: Span) -> &'a str {
        match self.tokens.get(&span.start) {
            Some((end, spelling)) if *end == span.end => spelling,
            _ => &text[span.range()],
        }
    }

    /// Whether a look-alike has been reported in `span`.
    pub fn has_any_in(&self, span: Span) -> bool {
        self.tokens.range(span.start..span.end).next().is_some()
    }
}
