//! SimpLanPlus: blocks, recursion and `var` parameters, in the 2021/22 edition.

mod check;
pub(super) mod editions;
mod frames;
mod habits;
mod lexer;
mod parser;
mod statements;

use quadrille_vm::{FileId, Type};

use super::check::{Cube, Names, operators};
use super::kit::{Lexed, Parsed, first_word};
use super::language::{Language, Tree, TypedLanguage};
use super::stages::Tokens;
use super::{Goal, Lexeme};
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
        let lexed = lex(FileId::default(), text);
        // A branch needs no braces.
        lexed.is_unclosed() || is_lone_condition(&lexed)
    }

    fn parse(&self, file: FileId, text: &str, goal: Goal) -> Parsed<Box<dyn Tree>> {
        parse(lex(file, text), goal).boxed()
    }

    fn typed(&'static self) -> Option<&'static dyn TypedLanguage> {
        Some(self)
    }
}

impl TypedLanguage for SimpLanPlus {
    fn cube(&self, _: &str) -> Cube {
        Cube {
            rules: check::rules(Goal::Program),
            variables: vec![Type::Int, Type::Bool],
            operators: operators(statements::LEVELS),
            spells_as_c: true,
            prefixes: "-!",
        }
    }
    fn lex<'s>(&self, _: &Names, file: FileId, text: &'s str, goal: Goal) -> Tokens<'s> {
        Tokens::new(
            lex(file, text),
            move |lexed| parse(lexed, goal),
            move |names, parsed| check(names, text, parsed, goal),
        )
    }
}

/// Whether the text is `if (...)`, with nothing after the parenthesis that closes the first.
fn is_lone_condition(lexed: &Lexed<'_, Tok>) -> bool {
    let mut kinds =
        lexed.tokens.iter().map(|token| token.kind).filter(|&kind| kind != Tok::Comment);
    let mut open = 0;
    let closes = |kind| {
        open += i32::from(kind == Tok::LeftParen) - i32::from(kind == Tok::RightParen);
        open <= 0
    };
    kinds.next() == Some(Tok::If) && kinds.any(closes) && kinds.next().is_none()
}

/// The syntax tree of a program, from which its stack code is written; none if it has errors.
pub fn syntax(file: FileId, text: &str) -> Option<super::syntax::Program> {
    parse(lex(file, text), Goal::Program).into_tree().ok()
}
