//! TDS: integers, bools and functions, in the report's style or the course's.

mod builtins;
mod check;
mod lexer;
mod mode;
mod parser;
mod statements;

pub use builtins::built_in_names;
pub use check::check;
pub use lexer::{Tok, lex};
pub use mode::{Edition, Mode, Style};
pub use parser::parse;
