//! Patito, also called BabyDuck and LittleDuck: every edition's forms, in English or in Spanish.

mod check;
mod declarations;
mod habits;
mod keywords;
mod lexer;
mod opening;
mod parser;
mod results;
mod statements;

use quadrille_vm::{FileId, Type};

use super::check::{Cube, Names, Space, operators};
use super::kit::Parsed;
use super::language::{Language, Tree, TypedLanguage};
use super::stages::Tokens;
use super::{Goal, Lexeme};
use crate::text::Diagnostic;
use check::check;
use keywords::Keywords;
use lexer::lex;
use parser::parse;

#[derive(Debug)]
pub struct Patito {
    /// The keywords of the last program, in which later entries and expressions are answered.
    row: Keywords,
}

pub const ANY: Patito = Patito { row: Keywords::Either };

impl Language for Patito {
    fn opens(&self, text: &str) -> bool {
        opening::opens(text)
    }

    fn keywords(&self) -> &'static [&'static str] {
        self.row.reserved()
    }

    fn built_in_names(&self) -> Vec<&'static str> {
        vec!["string", "bool", "true", "false"]
    }

    fn continuations(&self) -> &'static [&'static str] {
        &["else", "sino"]
    }

    fn tokens(&self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        lex(file, text, Goal::Entry, |_| false).0.into_lexemes()
    }

    fn is_unclosed(&self, text: &str) -> bool {
        let (lexed, _) = lex(FileId::default(), text, Goal::Entry, |_| false);
        lexed.is_unclosed() || lexed.balance("[", "]") > 0
    }

    fn parse(&self, file: FileId, text: &str, goal: Goal) -> Parsed<Box<dyn Tree>> {
        let (lexed, row) = lex(file, text, goal, |_| false);
        parse(lexed, row, goal).boxed()
    }

    fn typed(&'static self) -> Option<&'static dyn TypedLanguage> {
        Some(self)
    }
}

impl TypedLanguage for Patito {
    fn cube(&self, program: &str) -> Cube {
        let (_, row) = lex(FileId::default(), program, Goal::Program, |_| false);
        Cube {
            rules: check::rules(row),
            variables: vec![Type::Int, Type::Float, Type::Bool, Type::String],
            operators: operators(statements::LEVELS),
            spells_as_c: true,
            prefixes: "+-",
        }
    }
    fn lex<'s>(&self, names: &Names, file: FileId, text: &'s str, goal: Goal) -> Tokens<'s> {
        let is_name = |word: &str| match goal {
            Goal::Expression => !self.row.reserved().contains(&word),
            _ => [Space::Values, Space::Functions]
                .iter()
                .any(|&space| names.scopes.get(space, word).is_some()),
        };
        let ((lexed, row), usual) = (lex(file, text, goal, is_name), self.row);
        let check = move |names: &mut Names, parsed: Parsed| {
            if !parsed.program.is_whole {
                return check(names, text, parsed, usual);
            }
            names.continue_in(Patito { row });
            check(names, text, parsed, row)
        };
        Tokens::new(lexed, move |lexed| parse(lexed, row, goal), check)
    }
}
