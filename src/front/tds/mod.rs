//! TDS: integers, bools and functions, in the report's style or the course's.

mod builtins;
mod check;
mod lexer;
mod mode;
mod parser;
mod statements;

use quadrille_vm::FileId;

use super::grammar::{Grammar, Tree, Unclosed};
use super::kit::{Parsed, first_word};
use super::{Goal, Lexeme};
use crate::text::Diagnostic;
pub use builtins::built_in_names;
pub use check::check;
use lexer::Tok;
pub use lexer::lex;
pub use mode::{Edition, Mode, Style};
pub use parser::parse;

impl Grammar for Edition {
    fn opens(&self, text: &str) -> bool {
        matches!(first_word::<Tok>(text), Some("program" | "Program"))
    }

    fn keywords(&self) -> &'static [&'static str] {
        Edition::keywords(*self)
    }

    fn continuation(&self) -> &'static str {
        "else"
    }

    fn tokens(&self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        lex(file, text, *self).into_lexemes()
    }

    fn unclosed(&self, text: &str) -> Unclosed {
        let lexed = lex(FileId::default(), text, *self);
        Unclosed { blocks: lexed.brace_balance(), token: lexed.ends_in_comment() }
    }

    fn parse(&self, file: FileId, text: &str, goal: Goal) -> Parsed<Tree> {
        let lexed = lex(file, text, *self);
        let mode = Mode::of(*self, &lexed, Style::Course);
        parse(lexed, mode, goal).map(Tree::Typed)
    }
}
