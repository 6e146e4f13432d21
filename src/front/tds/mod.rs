//! TDS: ints, bools, floats and functions, in its editions from 2017 to 2026.
//!
//! An [`Edition`] is data: what it reserves and what it allows. A text's start tells which it is
//! in (`opening`), and one lexer, one parser and one checker serve them all.

mod begin;
mod builtins;
mod check;
mod declarations;
mod edition;
mod habits;
mod lexer;
mod mode;
mod opening;
mod parser;
mod statements;
mod warm_up;

use quadrille_vm::{BinaryOp, FileId, Type};

use super::check::{Cube, Names, operators};
use super::kit::{Lexed, Parsed};
use super::language::{Language, Tree, TypedLanguage};
use super::stages::Tokens;
use super::{Goal, Lexeme};
use crate::text::Diagnostic;
use builtins::built_in_names;
use check::check;
use edition::{Edition, Form, PROMPT};
use lexer::{Tok, lex};
use mode::Mode;
use parser::parse;

/// TDS, in any edition or strictly in one.
#[derive(Debug)]
pub struct Tds {
    strict: Option<&'static Edition>,
    /// How the texts so far were read, which the debugger's expressions follow.
    so_far: Option<Mode>,
}

pub const ANY: Tds = Tds { strict: None, so_far: None };
pub const TDS22: Tds = Tds { strict: Some(&edition::TDS22), so_far: None };
pub const TDS24: Tds = Tds { strict: Some(&edition::TDS24), so_far: None };
pub const TDS26: Tds = Tds { strict: Some(&edition::TDS26), so_far: None };

impl Tds {
    fn read<'s>(&self, file: FileId, text: &'s str, goal: Goal) -> (Lexed<'s, Tok>, Mode) {
        match self.so_far {
            Some(mode) if goal == Goal::Expression => mode.read_expression(file, text),
            _ => Mode::read(self.strict, file, text, goal),
        }
    }

    /// How later texts are read, if one that is read in `mode` changes that.
    fn after(&self, mode: Mode, goal: Goal) -> Option<Mode> {
        if mode.is_whole {
            return Some(mode);
        }
        // An entry brings back the prompt's words, but leaves the program's spellings.
        let last = self.so_far.filter(|last| last.is_whole && goal == Goal::Entry)?;
        Some(Mode { edition: mode.edition, is_whole: false, ..last })
    }

    /// The tokens of a text that may be a file or an entry, and the edition that they are in.
    fn lex_any<'s>(&self, file: FileId, text: &'s str) -> (Lexed<'s, Tok>, &'static Edition) {
        let edition = if opening::is_tds(text) {
            mode::program_edition(self.strict, text)
        } else {
            self.strict.unwrap_or(&PROMPT)
        };
        (lex(file, text, edition), edition)
    }
}

impl Language for Tds {
    fn opens(&self, text: &str) -> bool {
        opening::is_tds(text)
    }

    fn keywords(&self) -> &'static [&'static str] {
        self.so_far.map(|mode| mode.edition).or(self.strict).unwrap_or(&PROMPT).keywords
    }

    fn built_in_names(&self) -> Vec<&'static str> {
        built_in_names().collect()
    }

    fn continuations(&self) -> &'static [&'static str] {
        &["else"]
    }

    fn tokens(&self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        self.lex_any(file, text).0.into_lexemes()
    }

    fn is_unclosed(&self, text: &str) -> bool {
        let (lexed, edition) = self.lex_any(FileId::default(), text);
        if edition.form == Form::Begin {
            return lexed.balance("begin", "end") > 0 || lexed.ends_in_comment();
        }
        lexed.is_unclosed()
    }

    fn is_unmarked_program(&self, text: &str) -> bool {
        opening::is_tds(text) && !self.read(FileId::default(), text, Goal::Entry).1.is_whole
    }

    fn parse(&self, file: FileId, text: &str, goal: Goal) -> Parsed<Box<dyn Tree>> {
        let (lexed, mode) = self.read(file, text, goal);
        parse(lexed, mode, goal).boxed()
    }

    fn typed(&'static self) -> Option<&'static dyn TypedLanguage> {
        Some(self)
    }
}

impl TypedLanguage for Tds {
    fn cube(&self, program: &str) -> Cube {
        let goal = if program.is_empty() { Goal::Entry } else { Goal::Program };
        let (_, mode) = self.read(FileId::default(), program, goal);
        let mut variables = vec![Type::Int, Type::Float, Type::Bool];
        variables.retain(|&ty| mode.edition.floats || ty != Type::Float);
        let mut operators = operators(statements::LEVELS);
        if !mode.edition.all_comparisons {
            operators.retain(|op| !matches!(op, BinaryOp::Le | BinaryOp::Ge | BinaryOp::Ne));
        }
        Cube { rules: check::rules(mode), variables, operators, spells_as_c: true, prefixes: "-!" }
    }
    fn lex<'s>(&self, _: &Names, file: FileId, text: &'s str, goal: Goal) -> Tokens<'s> {
        let (lexed, mode) = self.read(file, text, goal);
        let later = self.after(mode, goal).map(|so_far| Tds { so_far: Some(so_far), ..*self });
        let check = move |names: &mut Names, parsed| {
            if let Some(later) = later {
                names.continue_in(later);
            }
            check(names, text, parsed, mode, goal)
        };
        Tokens::new(lexed, move |lexed| parse(lexed, mode, goal), check)
    }
}
