//! What each language's folder tells the rest of quadrille about its text.

use quadrille_vm::FileId;

use super::kit::Parsed;
use super::{Goal, Lexeme, Outline, flecha, syntax};
use crate::text::Diagnostic;

/// A language's lexer and parser, in terms that every language shares.
pub(super) trait Grammar {
    /// Whether `text` opens as a program of this language does.
    fn opens(&self, text: &str) -> bool;

    /// Its reserved words.
    fn keywords(&self) -> &'static [&'static str];

    /// The word that can add to a statement that looks finished.
    fn continuation(&self) -> &'static str;

    /// The tokens of `text`, comments included, and its lexical errors.
    fn tokens(&self, file: FileId, text: &str) -> (Vec<Lexeme>, Vec<Diagnostic>);

    fn unclosed(&self, text: &str) -> Unclosed;

    fn parse(&self, file: FileId, text: &str, goal: Goal) -> Parsed<Tree>;
}

/// What a text leaves open at its end.
pub(super) struct Unclosed {
    /// How many more blocks it opens than it closes.
    pub blocks: isize,
    /// Whether it ends inside a comment or a string that may go on in the next line.
    pub token: bool,
}

/// What a parser builds.
pub(super) enum Tree {
    /// For the shared checker.
    Typed(syntax::Program),
    Flecha(flecha::tree::Unit),
}

impl Tree {
    pub fn outline(&self, text: &str) -> Outline {
        match self {
            Tree::Typed(program) => Outline::new(program, text),
            Tree::Flecha(unit) => flecha::outline(unit, text),
        }
    }
}
