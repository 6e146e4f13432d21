//! What the parsers of stack code and of Mamarracho share: labels and instructions, in free form.
//!
//! Line ends mean nothing in a right file. In a wrong one they are the best guess at where an
//! instruction ends, so errors and recovery go by them.

use quadrille_vm::{FileId, Span, TokenClass};

use crate::front::{Kind, Lexed, Problems, Token, did_you_mean, quote};
use crate::text::Diagnostic;

/// A cursor over tokens. Each format adds its rules as methods, and `S` is what they build. A rule
/// that gives `None` has reported why.
pub struct Parser<'s, K, S> {
    pub state: S,
    pub problems: Problems,
    text: &'s str,
    /// Without comments, and ending in [`Kind::END`].
    tokens: Vec<Token<K>>,
    next: usize,
}

impl<'s, K: Kind, S: Default> Parser<'s, K, S> {
    pub fn new(file: FileId, text: &'s str) -> Self {
        let Lexed { mut tokens, problems, .. } = Lexed::<K>::new(file, text);
        tokens.retain(|token| token.kind.class() != TokenClass::Comment);
        tokens.push(Token { kind: K::END, span: Span::new(file, text.len()..text.len()) });
        Parser { state: S::default(), problems, text, tokens, next: 0 }
    }

    /// What was built, unless the text has errors.
    pub fn finish(self) -> Result<S, Vec<Diagnostic>> {
        if self.problems.error_count() > 0 { Err(self.problems.finish()) } else { Ok(self.state) }
    }

    pub fn is_done(&self) -> bool {
        self.peek().kind == K::END || self.problems.is_full()
    }

    pub fn peek(&self) -> Token<K> {
        self.tokens[self.next]
    }

    /// The text of the token after the next.
    pub fn second(&self) -> &'s str {
        self.tokens.get(self.next + 1).map_or("", |token| self.text_of(token.span))
    }

    /// From `start` to the token just taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.next - 1].span)
    }

    pub fn advance(&mut self) -> Span {
        self.next += 1;
        self.tokens[self.next - 1].span
    }

    pub fn text_of(&self, span: Span) -> &'s str {
        &self.text[span.range()]
    }

    pub fn at_label(&self) -> bool {
        self.peek().kind.class() == TokenClass::Name && self.second() == ":"
    }

    /// Whether the next token is the first of its line, or the end of the file.
    pub fn starts_line(&self) -> bool {
        let Some(before) = self.tokens[..self.next].last() else { return true };
        let gap = before.span.range().end..self.peek().span.range().start;
        self.peek().kind == K::END || self.text[gap].contains('\n')
    }

    /// The error for the word just taken, at `span`, which is none of `names`.
    pub fn unknown_instruction<'a>(
        &self,
        span: Span,
        opens_line: bool,
        names: impl Iterator<Item = &'a str>,
    ) -> Diagnostic {
        let (word, is_alone) = (self.text_of(span), opens_line && self.starts_line());
        let as_label = is_alone.then(|| "a label needs a `:` after it".to_owned());
        Diagnostic::error(span, format!("unknown instruction {}", quote(word)))
            .maybe_help(did_you_mean(word, names).or(as_label))
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.problems.report(error);
        None
    }
}
