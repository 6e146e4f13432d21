//! TDS: integers, bools and functions, in the report's style or the course's.

mod builtins;
mod check;
mod lexer;
mod mode;
mod parser;
mod statements;

use quadrille_vm::FileId;

use super::check::Names;
use super::kit::{Parsed, first_word};
use super::language::{Language, Tree, TypedLanguage};
use super::{Checked, Goal, Lexeme};
use crate::text::Diagnostic;
use builtins::built_in_names;
use check::check;
use lexer::Tok;
use lexer::lex;
use mode::{Edition, Mode, Style};
use parser::parse;

/// An edition of TDS.
#[derive(Debug)]
pub struct Tds {
    edition: Edition,
    /// The style of the last program, in which the debugger's expressions answer.
    style: Style,
}

pub const ANY: Tds = Tds { edition: Edition::Any, style: Style::Course };
pub const TDS22: Tds = Tds { edition: Edition::Tds22, style: Style::Report };
pub const TDS24: Tds = Tds { edition: Edition::Tds24, style: Style::Course };

impl Language for Tds {
    fn opens(&self, text: &str) -> bool {
        matches!(first_word::<Tok>(text), Some("program" | "Program"))
    }

    fn keywords(&self) -> &'static [&'static str] {
        self.edition.keywords()
    }

    fn built_in_names(&self) -> Vec<&'static str> {
        built_in_names().collect()
    }

    fn continuations(&self) -> &'static [&'static str] {
        &["else"]
    }

    fn tokens(&self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        lex(file, text, self.edition).into_lexemes()
    }

    fn is_unclosed(&self, text: &str) -> bool {
        lex(FileId::default(), text, self.edition).is_unclosed()
    }

    fn parse(&self, file: FileId, text: &str, goal: Goal) -> Parsed<Box<dyn Tree>> {
        let lexed = lex(file, text, self.edition);
        let mode = Mode::of(self.edition, &lexed, Style::Course);
        parse(lexed, mode, goal).boxed()
    }

    fn typed(&'static self) -> Option<&'static dyn TypedLanguage> {
        Some(self)
    }
}

impl TypedLanguage for Tds {
    fn check(&self, names: &mut Names, file: FileId, text: &str, goal: Goal) -> Checked {
        let lexed = lex(file, text, self.edition);
        let usual = if goal == Goal::Expression { self.style } else { Style::Course };
        let mode = Mode::of(self.edition, &lexed, usual);
        let parsed = parse(lexed, mode, goal);
        if parsed.program.is_whole {
            names.continue_in(Tds { style: mode.style, ..*self });
        }
        check(names, text, parsed, mode, goal)
    }
}
