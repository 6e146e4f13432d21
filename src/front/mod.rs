//! The front ends: from a language's text to the typed tree.
//!
//! Each language is a lexer, a parser on the shared `kit`, and a few rules for the shared checker.
//! Text goes through tokens, the `syntax` tree and `check` to a [`Unit`]. Parsing and checking
//! recurse as deep as the text nests, up to a limit, so call them on a large stack.

mod check;
mod ferlu;
pub(crate) mod flecha;
mod frontend;

mod kit;
mod language;
mod outline;
mod patito;
pub(crate) mod slp;
mod stages;
pub(crate) mod syntax;
mod table;
mod tds;
#[cfg(test)]
mod tests;

pub use check::FrontMark;
pub use frontend::Frontend;
pub use kit::NESTING_LIMIT;
pub(crate) use kit::{Kind, Lexed, Problems, Token, colours, did_you_mean, quote};
pub(crate) use language::Language;
pub use outline::Outline;
use quadrille_vm::Span;
pub use quadrille_vm::TokenClass;
pub(crate) use table::TABLE;
pub use table::{Lang, Sample};

use crate::text::Diagnostic;
use crate::tree::Unit;

/// A token, in terms that every language shares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// Its text.
    pub span: Span,
    /// Its kind, as its language's lexer names it.
    pub name: String,
    /// What sort of thing it is.
    pub class: TokenClass,
}

/// The outcome of checking a text.
#[derive(Debug)]
pub struct Checked {
    /// The typed tree; none if there is an error.
    pub unit: Option<Unit>,
    /// The array or object that an entry ends by naming: `v`, `o.v`. No quad can hold it.
    pub compound: Option<String>,
    /// The errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
}

impl Checked {
    /// The typed tree and the warnings, or else all the diagnostics.
    pub fn into_result(self) -> Result<(Unit, Vec<Diagnostic>), Vec<Diagnostic>> {
        match self.unit {
            Some(unit) => Ok((unit, self.diagnostics)),
            None => Err(self.diagnostics),
        }
    }
}

/// What a text is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Program,
    /// Declarations and statements in any order, then maybe an expression to show; or a whole
    /// program. It may declare again a name that an earlier text declared.
    Entry,
    /// One expression, for the debugger.
    Expression,
}
