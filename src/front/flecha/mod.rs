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

pub(super) use json::write as json;
pub(super) use lexer::{KEYWORDS, Tok, ends_in_string, lex};
pub use names::{ConstructorId, GlobalId, LocalId, Mark, Names};
pub(super) use outline::outline;
pub(super) use parser::parse;
