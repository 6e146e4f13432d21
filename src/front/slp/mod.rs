//! SimpLanPlus: blocks, recursion and `var` parameters, in the 2021/22 edition.

mod check;
mod editions;
mod frames;
mod lexer;
mod parser;
mod statements;

pub use check::check;
pub use lexer::{KEYWORDS, Tok, lex};
pub use parser::parse;
