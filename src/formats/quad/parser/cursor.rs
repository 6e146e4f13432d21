//! The parser's place in one line, and the single tokens that it can take.

use quadrille_vm::{Span, unescape};

use crate::formats::quad::lexer::Tok;
use crate::formats::quad::syntax::{Listing, Section, Word};
use crate::front::{Token, quote};
use crate::text::Diagnostic;

/// A method that gives `None` has reported why.
pub struct Parser<'a, 's> {
    pub listing: &'a mut Listing<'s>,
    text: &'s str,
    /// Never empty.
    tokens: &'a [Token<Tok>],
    next: usize,
}

impl<'a, 's> Parser<'a, 's> {
    pub fn new(text: &'s str, tokens: &'a [Token<Tok>], listing: &'a mut Listing<'s>) -> Self {
        Parser { listing, text, tokens, next: 0 }
    }

    /// The section that this line is in.
    pub fn section(&mut self) -> &mut Section<'s> {
        self.listing.sections.last_mut().expect("a listing opens in the main program")
    }

    /// The token `ahead` places after the next. Past the last, its text is empty.
    pub fn peek(&self, ahead: usize) -> Word<'s> {
        match self.tokens.get(self.next + ahead) {
            Some(token) => Word { text: &self.text[token.span.range()], span: token.span },
            None => Word { text: "", span: self.tokens[self.tokens.len() - 1].span },
        }
    }

    pub fn kind_at(&self, ahead: usize) -> Tok {
        self.tokens.get(self.next + ahead).map_or(Tok::LineEnd, |token| token.kind)
    }

    pub fn kind(&self) -> Tok {
        self.kind_at(0)
    }

    pub fn previous(&self) -> Span {
        self.tokens[self.next.saturating_sub(1)].span
    }

    /// From the next token to the last.
    pub fn rest(&self) -> Span {
        self.peek(0).span.to(self.peek(self.tokens.len()).span)
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek(0).text == text
    }

    pub fn at_end(&self) -> bool {
        self.next == self.tokens.len()
    }

    pub fn bump(&mut self) -> Word<'s> {
        let word = self.peek(0);
        self.next += usize::from(!self.at_end());
        word
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.next += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Option<()> {
        if self.eat(text) { Some(()) } else { self.expected(&format!("`{text}`")) }
    }

    pub fn end(&mut self) -> Option<()> {
        if self.at_end() { Some(()) } else { self.expected("the end of the line") }
    }

    /// Takes a token of one of these kinds.
    pub fn word(&mut self, kinds: &[Tok], wanted: &str) -> Option<Word<'s>> {
        if kinds.contains(&self.kind()) { Some(self.bump()) } else { self.expected(wanted) }
    }

    pub fn count(&mut self) -> Option<u32> {
        match self.peek(0).text.parse() {
            Ok(count) => Some((self.bump(), count).1),
            Err(_) => self.expected("a whole number from 0 to 4294967295"),
        }
    }

    pub fn string(&mut self) -> Option<String> {
        let is_open = self.kind() == Tok::OpenText;
        let Word { text, span } = self.word(&[Tok::Text, Tok::OpenText], "a string")?;
        if is_open {
            let error = Diagnostic::error(span, "this string is not closed");
            return self.fail(error.help("end it with a `\"` on the same line"));
        }
        // The lexer has reported curly quotes.
        unescape(text.strip_prefix('"')?.strip_suffix('"')?).or_else(|| {
            let error = Diagnostic::error(span, "this string has an unknown escape");
            self.fail(error.help(r#"the escapes are \" \\ \n \r \t \0 and \u{1b}"#))
        })
    }

    pub fn expected<T>(&mut self, wanted: &str) -> Option<T> {
        let found = match self.kind() {
            Tok::Error => return None,
            Tok::LineEnd => "the end of the line".to_owned(),
            _ => quote(self.peek(0).text),
        };
        self.fail(Diagnostic::error(self.peek(0).span, format!("expected {wanted}, found {found}")))
    }

    /// Reports `error`, unless the lexer has reported this line already.
    pub fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        let is_ascii =
            |token: &Token<Tok>| self.text[token.span.range()].starts_with(|c: char| c.is_ascii());
        if self.tokens.iter().all(|token| token.kind != Tok::Error && is_ascii(token)) {
            self.listing.problems.report(error);
        }
        None
    }
}
