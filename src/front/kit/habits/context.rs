//! What the neighbours of a token tell about it, without a grammar.

use quadrille_vm::{Span, TokenClass};

use super::is_among;
use super::search::Search;
use crate::front::kit::Kind;

impl<'s, K: Kind, S> Search<'_, 's, K, S> {
    /// The token after the statement that holds token `start`, with its blocks and its `else`.
    pub fn end_of_construct(&self, start: usize) -> usize {
        let (mut parentheses, mut braces) = (0, 0);
        let mut awaits_while = is_among(self.word(start), "do repeat haz hacer");
        for at in start..self.len() {
            let word = self.word(at);
            if braces == 0
                && at > start
                && (word == "}"
                    || (parentheses <= 0
                        && self.is_fresh_start(at)
                        && !awaits_while
                        && self.word(at - 1) != ")"))
            {
                return at;
            }
            parentheses += isize::from(word == "(") - isize::from(word == ")");
            braces += isize::from(word == "{") - isize::from(word == "}");
            let ends =
                word == "}" || (word == ";" && (parentheses <= 0 || self.starts_line(at + 1)));
            let next = self.word(at + 1);
            if braces == 0
                && ends
                && !is_among(next, "else elif sino ;")
                && !(std::mem::take(&mut awaits_while)
                    && is_among(next, "while until mientras hasta"))
            {
                return at + 1;
            }
        }
        self.len()
    }

    /// Whether token `at` is a name that the text does not declare.
    pub fn is_free_word(&self, at: usize) -> bool {
        self.class(at) == TokenClass::Name && !self.declared.contains(self.word(at))
    }

    pub fn is_declaration(&self, at: usize) -> bool {
        let (before, next) = (at.wrapping_sub(1), self.word(at + 1));
        let is_typed = self.class(before) == TokenClass::Type && !self.starts_line(at);
        let is_announced = self.class(before) == TokenClass::Keyword
            && (next == ";" || self.class(at + 1) == TokenClass::Keyword);
        self.class(at) == TokenClass::Name
            && (is_typed || is_announced || matches!(next, "=" | ":"))
    }

    /// Whether token `at` stands where a statement may start, and is not plainly an operand.
    pub fn may_be_keyword(&self, at: usize) -> bool {
        let before = at.wrapping_sub(1);
        let may_start = self.starts_line(at)
            || self.class(before) == TokenClass::Keyword
            || matches!(self.word(before), ";" | "{" | "}" | ")");
        may_start
            && (self.class(at + 1) != TokenClass::Symbol
                || matches!(self.word(at + 1), "(" | "{" | "}" | ";" | "-" | "!" | ""))
    }

    pub fn may_be_array(&self, at: usize) -> bool {
        matches!(self.class(at), TokenClass::Name | TokenClass::Type)
            && !self.starts_line(at.wrapping_add(1))
    }

    /// Whether the `[` at `at` stands where a value may, and not where a block would.
    pub fn may_be_list(&self, at: usize) -> bool {
        match self.word(at.wrapping_sub(1)) {
            "=" | "(" | "," => true,
            ")" if self.starts_line(at + 1) => false,
            _ => self.class(at) == TokenClass::Error,
        }
    }

    pub fn may_be_type(&self, at: usize) -> bool {
        self.class(at + 1) == TokenClass::Name
            || self.word(at + 1) == "["
            || self.word(at.wrapping_sub(1)) == ":"
    }

    /// Whether token `at` opens a parameter. In a call, two names in a row lack a comma instead.
    pub fn is_in_parameters(&self, at: usize) -> bool {
        let is_typed = |at: usize| matches!(self.class(at), TokenClass::Type | TokenClass::Name);
        match self.word(at.wrapping_sub(1)) {
            "(" => self.class(at.wrapping_sub(3)) == TokenClass::Type,
            "," => is_typed(at.wrapping_sub(3)),
            _ => false,
        }
    }

    pub fn is_operand(&self, at: usize) -> bool {
        matches!(
            self.class(at),
            TokenClass::Name | TokenClass::Number | TokenClass::Text | TokenClass::Type
        ) || matches!(self.word(at), ")" | "]" | "(") && at < self.len()
    }

    /// Whether a new statement surely starts at token `at`, even if the last one was not ended.
    pub fn is_fresh_start(&self, at: usize) -> bool {
        self.parser.tokens[at].kind.is_landmark() && self.starts_line(at)
    }

    pub fn starts_line(&self, at: usize) -> bool {
        at == 0
            || at >= self.len()
            || self.parser.text[self.span(at - 1).end as usize..self.span(at).start as usize]
                .contains('\n')
    }

    /// The first token that starts at `offset` or later.
    pub fn first_token_from(&self, offset: u32) -> usize {
        self.parser.tokens[..self.len()].partition_point(|token| token.span.start < offset)
    }

    /// How many tokens there are. Any index beyond them is the end of the text.
    pub fn len(&self) -> usize {
        self.parser.tokens.len() - 1
    }

    pub fn span(&self, at: usize) -> Span {
        self.parser.tokens[at.min(self.len())].span
    }

    pub fn class(&self, at: usize) -> TokenClass {
        self.parser.tokens[at.min(self.len())].kind.class()
    }

    pub fn word(&self, at: usize) -> &'s str {
        self.parser.source(self.span(at))
    }
}
