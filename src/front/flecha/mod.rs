//! Flecha, the functional language of Parseo y Generación de Código. It has no types, so it has a
//! tree of its own and does not pass through the shared checker.
//!
//! [`Names::program`] is the way in: it gives a [`tree::Unit`] with its names resolved.

mod habits;
mod json;
mod lexer;
mod names;
mod operators;
mod outline;
mod parser;
mod resolve;
pub mod tree;

use quadrille_vm::FileId;

use super::kit::{Parsed, first_word};
use super::language::{Language, Tree, TypedLanguage};
use super::{Goal, Lexeme};
use crate::text::Diagnostic;
use lexer::{KEYWORDS, Tok, ends_in_string, lex};
pub use names::{ConstructorId, GlobalId, Local, LocalId, Mark, Names};
use parser::parse;

#[derive(Debug)]
pub(super) struct Flecha;

impl Language for Flecha {
    fn opens(&self, text: &str) -> bool {
        first_word::<Tok>(text) == Some("def")
    }

    fn keywords(&self) -> &'static [&'static str] {
        KEYWORDS
    }

    fn continuations(&self) -> &'static [&'static str] {
        &["|"]
    }

    fn tokens(&self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>) {
        lex(file, text).into_lexemes()
    }

    fn is_unclosed(&self, text: &str) -> bool {
        let lexed = lex(FileId::default(), text);
        lexed.balance("(", ")") > 0 || ends_in_string(&lexed)
    }

    fn parse(&self, file: FileId, text: &str, goal: Goal) -> Parsed<Box<dyn Tree>> {
        parse(lex(file, text), goal).boxed()
    }

    fn typed(&'static self) -> Option<&'static dyn TypedLanguage> {
        None
    }
}

impl Tree for tree::Unit {
    fn outline(&self, text: &str) -> super::Outline {
        outline::outline(self, text)
    }

    fn json(&self, _: &str) -> String {
        json::write(self)
    }

    fn awaits_more(&self) -> bool {
        self.awaits_branch()
    }
}
