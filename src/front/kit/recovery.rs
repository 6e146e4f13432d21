//! Carrying on after a syntax error, without reporting what merely follows from it.

use std::collections::HashMap;

use quadrille_vm::TokenClass;

use super::{Failed, Kind, Parse, Parser, did_you_mean};
use crate::front::syntax::Name;

/// What the parser could not read, so that the checker does not blame the program for it.
#[derive(Debug, Default)]
pub struct Recovery {
    /// Each name in text that was skipped, with the offset of the first such use.
    names: HashMap<String, u32>,
    /// Whether the text ran out while the parser was skipping.
    pub cut_short: bool,
    /// Whether the parser gave up, leaving a tree that is not worth checking.
    pub abandoned: bool,
}

impl Recovery {
    /// Whether skipped text before `name` may have declared it.
    pub fn may_declare(&self, name: &Name) -> bool {
        self.names.get(&name.text).is_some_and(|&offset| offset <= name.span.start)
    }

    /// Whether skipped text anywhere holds `name`.
    pub fn mentions(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    /// Notes that the declaration of `name` is missing from the tree.
    pub(super) fn add(&mut self, name: &str, offset: u32) {
        self.names.entry(name.to_owned()).or_insert(offset);
    }
}

impl<K: Kind, S> Parser<'_, K, S> {
    /// Runs `rule`; if it fails, skips the rest of the statement or declaration.
    pub fn attempt<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parse<T>) -> Option<T> {
        self.recover(rule, Self::skip_statement)
    }

    /// Runs `rule`, which reads what stands before a block. If it fails, skips to that block and
    /// gives none; the error is passed on only when no block follows.
    pub fn head<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<Option<T>> {
        let head = self.recover(rule, |p, _| p.skip_to(&["{", "}", ";"]));
        if head.is_some() || self.at("{") {
            return Ok(head);
        }
        Err(Failed)
    }

    /// Runs `rule`; if it fails, skips to one of `stops`.
    pub fn attempt_until<T>(
        &mut self,
        stops: &[&str],
        rule: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Option<T> {
        self.recover(rule, |p, _| p.skip_to(stops))
    }

    /// Runs `rule`, which reads something in parentheses. If it fails, skips past the closing one,
    /// or else up to one of `stops`.
    pub fn parenthesised<T>(
        &mut self,
        stops: &[&str],
        rule: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Option<T> {
        self.recover(rule, |p, start| {
            let mut open = p.open_parentheses(start);
            while !p.at_end() && !stops.iter().any(|stop| p.at(stop)) {
                let closes = p.at(")");
                open += isize::from(p.at("(")) - isize::from(closes);
                p.bump();
                if closes && open <= 0 {
                    return;
                }
            }
            p.quiet_at = Some(p.position);
        })
    }

    /// Attempts `rule` again and again, until `is_done` or the end. Gives whether any attempt failed.
    pub fn repeat(
        &mut self,
        is_done: impl Fn(&Self) -> bool,
        mut rule: impl FnMut(&mut Self) -> Parse<()>,
    ) -> bool {
        let mut failed = false;
        while !self.at_end() && !is_done(self) {
            let start = self.position;
            if self.attempt(&mut rule).is_some() {
                continue;
            }
            failed = true;
            if self.position == start {
                self.bump();
            }
            // A run of things that do not belong here is one mistake, often a misplaced brace.
            if self.quiet_at == Some(start) {
                self.quiet_at = Some(self.position);
                self.lost_brace = true;
            }
        }
        failed
    }

    /// Notes that the declaration of `name` was read, but is left out of the tree.
    pub fn leave_out(&mut self, name: &Name) {
        self.recovery.add(&name.text, name.span.start);
    }

    /// Reports any text after the program's last token.
    pub fn expect_end(&mut self) {
        if !self.at_end() && !self.lost_brace {
            let error = self.unexpected("the end of the text");
            self.syntax_error(error.also(self.previous(), "the program ends here"));
        }
        let start = self.position;
        self.position = self.tokens.len() - 1;
        self.recovery.cut_short |= start < self.position;
    }

    /// Runs `rule`; if it fails, lets `skip` pass over the rest, given the position where it began.
    pub fn recover<T>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Parse<T>,
        skip: impl FnOnce(&mut Self, usize),
    ) -> Option<T> {
        let (start, errors) = (self.position, self.problems.error_count());
        if let Ok(value) = rule(self) {
            return Some(value);
        }
        if self.recovery.abandoned {
            return None;
        }
        let first = self.tokens[start];
        let misspelt = first.kind.class() == TokenClass::Name && !self.problems.is_full();
        if misspelt
            && self.problems.error_count() > errors
            && let Some(help) = did_you_mean(self.slice(first.span), self.keywords.iter().copied())
        {
            self.problems.advise(help);
        }
        // A block that was read whole has had its own recovery.
        let closing = (start..self.position).rfind(|&at| self.slice(self.tokens[at].span) == "}");
        let start = closing.unwrap_or(start);
        skip(self, start);
        if self.at_end() {
            self.quiet_at = Some(self.position);
            self.recovery.cut_short = true;
        }
        let tokens = &self.tokens[start..self.position];
        for name in tokens.iter().filter(|token| token.kind.class() == TokenClass::Name) {
            self.recovery.add(self.spellings.of(self.text, name.span), name.span.start);
        }
        None
    }

    fn skip_to(&mut self, stops: &[&str]) {
        while !self.at_end() && !stops.iter().any(|stop| self.at(stop)) {
            self.bump();
        }
    }

    /// How many more `(` than `)` have been read since `start`.
    fn open_parentheses(&self, start: usize) -> isize {
        let read = &self.tokens[start..self.position];
        read.iter().map(|token| parenthesis_weight(self.slice(token.span))).sum()
    }

    /// Skips past the `;` or the block that ends the statement begun at `start`, or up to
    /// something that cannot belong to it.
    fn skip_statement(&mut self, start: usize) {
        let mut parentheses = self.open_parentheses(start);
        let mut braces = 0;
        while !self.at_end() {
            // A reserved word that was itself the mistake, as in `int if;`, starts nothing.
            let is_clear = parentheses <= 0 && self.quiet_at != Some(self.position);
            let resumes = self.kind().is_landmark()
                && (self.at_line_start() || (K::RESUMES_EARLY && is_clear));
            let fresh = self.position > start && (resumes || (K::RESUMES_EARLY && self.at("{")));
            if braces == 0 && (fresh || self.at("}")) {
                return;
            }
            let span = self.bump();
            let text = self.slice(span);
            parentheses += parenthesis_weight(text);
            braces += isize::from(text == "{") - isize::from(text == "}");
            // The `;`s of C's `for (a; b; c)` end nothing.
            let ends = text == "}" || (text == ";" && (parentheses <= 0 || self.at_line_start()));
            if braces == 0 && ends && !self.kind().continues_statement() {
                self.eat(";");
                return;
            }
        }
    }
}

fn parenthesis_weight(text: &str) -> isize {
    isize::from(text == "(") - isize::from(text == ")")
}
