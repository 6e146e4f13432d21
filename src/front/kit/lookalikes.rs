//! Lexing past characters that look like ASCII but are not.
//!
//! Each is an error, but the text is split into tokens as if the character meant had been typed, so
//! that no second error follows. Spans stay those of the text as it is.

use std::collections::BTreeMap;
use std::ops::Range;

use quadrille_vm::Span;

use crate::text::lookalikes::meant;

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
