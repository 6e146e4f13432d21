//! FerLu: arrays, matrices and classes, with Spanish keywords.

mod check;
mod classes;
mod lexer;
mod parser;
mod statements;

pub use check::check;
pub use lexer::{KEYWORDS, Tok, lex};
pub use parser::parse;
