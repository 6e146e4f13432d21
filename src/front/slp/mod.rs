//! SimpLanPlus: blocks, recursion and `var` parameters, in the 2021/22 edition.

mod check;
pub(super) mod editions;
mod frames;
mod habits;
mod lexer;
mod parser;
mod statements;

use quadrille_vm::FileId;

use super::check::Names;
use super::kit::{Parsed, first_word};
use super::language::{Language, Tree, TypedLanguage};
use super::{Checked, Goal, Lexeme};
use crate::text::Diagnostic;
use check::check;

use lexer::lex;
use lexer::{KEYWORDS, Tok};
use parser::parse;

#[derive(Debug)]
pub struct SimpLanPlus;

impl Language for SimpLanPlus {
    fn opens(&self, text: &str) -> bool {
        first_word::<Tok>(text) == Some("{") || editions::is_other_edition(text)
    }

    fn keywords(&self) -> &'static [&'static str] {
        KEYWORDS
    }

    fn continuations(&self) -> &'static [&'static str] {
        &["else"]
    }

    fn tokens(&self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        lex(file, text).into_lexemes()
    }

    fn is_unclosed(&self, text: &str) -> bool {
        lex(FileId::default(), text).is_unclosed()
    }

    fn parse(&self, file: FileId, text: &str, goal: Goal) -> Parsed<Box<dyn Tree>> {
        parse(lex(file, text), goal).boxed()
    }

    fn typed(&'static self) -> Option<&'static dyn TypedLanguage> {
        Some(self)
    }
}

impl TypedLanguage for SimpLanPlus {
    fn check(&self, names: &mut Names, file: FileId, text: &str, goal: Goal) -> Checked {
        check(names, text, parse(lex(file, text), goal), goal)
    }
}

/// The syntax tree of a program, from which its stack code is written; none if it has errors.
pub fn syntax(file: FileId, text: &str) -> Option<super::syntax::Program> {
    parse(lex(file, text), Goal::Program).into_tree().ok()
}
