//! What every recursive-descent front end needs, whatever its tokens.
//!
//! Invariants: a mistake is reported once, where it is found; every loop over tokens advances; and
//! all recursion passes through [`Parser::nested`], so no text can overflow the stack.

mod combinators;
mod cursor;
mod habits;
mod lookalikes;
mod problems;
mod recovery;
mod suggest;
mod tokens;

pub use combinators::{Level, push_exact};
pub use cursor::{Failed, Parse, Parsed, Parser};
pub use habits::{Habit, Habits};
pub use problems::Problems;
pub use recovery::Recovery;
pub use suggest::{did_you_mean, quote};
pub use tokens::{Kind, Lexed, Token, colours, first_word, opener};

/// How deep blocks, parentheses, calls, indices and prefix operators may nest in a function's body.
/// A browser's stack is small, and cannot be made larger.
pub const NESTING_LIMIT: usize = if cfg!(target_family = "wasm") { 200 } else { 1000 };
