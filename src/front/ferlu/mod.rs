//! FerLu: arrays, matrices and classes, with Spanish keywords.

mod check;
mod classes;
mod lexer;
mod parser;
mod statements;

use quadrille_vm::FileId;

use super::grammar::{Grammar, Tree, Unclosed};
use super::kit::{Parsed, first_word};
use super::{Goal, Lexeme};
use crate::text::Diagnostic;
pub use check::check;
pub use lexer::lex;
use lexer::{KEYWORDS, Tok};
pub use parser::parse;

pub struct FerLu;

impl Grammar for FerLu {
    fn opens(&self, text: &str) -> bool {
        matches!(first_word::<Tok>(text), Some("programa" | "Programa"))
    }

    fn keywords(&self) -> &'static [&'static str] {
        KEYWORDS
    }

    fn continuation(&self) -> &'static str {
        "sino"
    }

    fn tokens(&self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        lex(file, text).into_lexemes()
    }

    fn unclosed(&self, text: &str) -> Unclosed {
        Unclosed { blocks: lex(FileId::default(), text).brace_balance(), token: false }
    }

    fn parse(&self, file: FileId, text: &str, goal: Goal) -> Parsed<Tree> {
        parse(lex(file, text), goal).map(Tree::Typed)
    }
}
