//! What every recursive-descent front end needs, whatever its tokens.
//!
//! Invariants: a mistake is reported once, where it is found; every loop over tokens advances; and
//! all recursion passes through [`Parser::nested`], so no text can overflow the stack.

mod cursor;
mod habits;
mod lookalikes;
mod phrases;
mod problems;
mod recovery;
mod suggest;
mod tokens;

pub use cursor::{Failed, Parse, Parsed, Parser};
pub use habits::{Habit, Habits};
pub use phrases::{Level, push_snugly};
pub use problems::Problems;
pub use recovery::Doubts;
pub use suggest::{did_you_mean, quote};
pub use tokens::{Kind, Lexed, Token, colours, first_word, opener};

/// How deep blocks, parentheses, calls, indices and prefix operators may nest in a function's body.
pub const NESTING_LIMIT: usize = 1000;
