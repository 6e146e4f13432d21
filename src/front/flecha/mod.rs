//! Flecha, the functional language of Parseo y Generación de Código. It has no types, so it has a
//! tree of its own and does not pass through the shared checker.
//!
//! [`Names::program`] is the way in: it gives a [`tree::Unit`] with its names resolved.

mod json;
mod lexer;
mod names;
mod operators;
mod outline;
mod parser;
mod resolve;
pub mod tree;

use quadrille_vm::FileId;

use super::grammar::{Grammar, Tree, Unclosed};
use super::kit::{Parsed, first_word};
use super::{Goal, Lexeme};
use crate::text::Diagnostic;
pub(super) use json::write as json;
use lexer::{KEYWORDS, Tok, ends_in_string, lex};
pub use names::{ConstructorId, GlobalId, LocalId, Mark, Names};
pub(super) use outline::outline;
use parser::parse;

pub(super) struct Flecha;

impl Grammar for Flecha {
    fn opens(&self, text: &str) -> bool {
        first_word::<Tok>(text) == Some("def")
    }

    fn keywords(&self) -> &'static [&'static str] {
        KEYWORDS
    }

    fn continuation(&self) -> &'static str {
        "|"
    }

    fn tokens(&self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        lex(file, text).into_lexemes()
    }

    fn unclosed(&self, text: &str) -> Unclosed {
        let lexed = lex(FileId::default(), text);
        Unclosed { blocks: lexed.balance("(", ")"), token: ends_in_string(&lexed) }
    }

    fn parse(&self, file: FileId, text: &str, goal: Goal) -> Parsed<Tree> {
        parse(lex(file, text), goal).map(Tree::Flecha)
    }
}
