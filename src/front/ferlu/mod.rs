//! FerLu: arrays, matrices and classes, with Spanish keywords.

mod check;
mod classes;
mod habits;
mod lexer;
mod parser;
mod statements;

use quadrille_vm::{FileId, Type};

use super::check::{Cube, Names, operators};
use super::kit::{Parsed, first_word};
use super::language::{Language, Tree, TypedLanguage};
use super::stages::Tokens;
use super::{Goal, Lexeme};
use crate::text::Diagnostic;
use check::check;
use lexer::lex;
use lexer::{KEYWORDS, Tok};
use parser::parse;

#[derive(Debug)]
pub struct FerLu;

impl Language for FerLu {
    fn opens(&self, text: &str) -> bool {
        matches!(first_word::<Tok>(text), Some("programa" | "Programa"))
    }

    fn keywords(&self) -> &'static [&'static str] {
        KEYWORDS
    }

    fn continuations(&self) -> &'static [&'static str] {
        &["sino"]
    }

    fn tokens(&self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        lex(file, text).into_lexemes()
    }

    fn is_unclosed(&self, text: &str) -> bool {
        let lexed = lex(FileId::default(), text);
        let has = |kind| lexed.tokens.iter().any(|token| token.kind == kind);
        // A function's `variables` come before its `{`, and alone they would declare globals.
        lexed.is_unclosed() || (has(Tok::Funcion) && !has(Tok::LeftBrace))
    }

    fn parse(&self, file: FileId, text: &str, goal: Goal) -> Parsed<Box<dyn Tree>> {
        parse(lex(file, text), goal).boxed()
    }

    fn typed(&'static self) -> Option<&'static dyn TypedLanguage> {
        Some(self)
    }
}

impl TypedLanguage for FerLu {
    fn cube(&self, _: &str) -> Cube {
        Cube {
            rules: check::rules(true),
            variables: vec![Type::Int, Type::Float, Type::Char],
            operators: operators(statements::LEVELS),
            spells_as_c: false,
            prefixes: "-",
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
