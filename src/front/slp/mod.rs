//! SimpLanPlus: blocks, recursion and `var` parameters, in the 2021/22 edition.

mod check;
mod editions;
mod frames;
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

pub struct SimpLanPlus;

impl Grammar for SimpLanPlus {
    fn opens(&self, text: &str) -> bool {
        first_word::<Tok>(text) == Some("{")
    }

    fn keywords(&self) -> &'static [&'static str] {
        KEYWORDS
    }

    fn continuation(&self) -> &'static str {
        "else"
    }

    fn tokens(&self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        lex(file, text).into_lexemes()
    }

    fn unclosed(&self, text: &str) -> Unclosed {
        let lexed = lex(FileId::default(), text);
        Unclosed { blocks: lexed.brace_balance(), token: lexed.ends_in_comment() }
    }

    fn parse(&self, file: FileId, text: &str, goal: Goal) -> Parsed<Tree> {
        parse(lex(file, text), goal).map(Tree::Typed)
    }
}
