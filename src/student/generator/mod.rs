//! Random programs that are well typed and that end, of two sorts.
//!
//! - [`Language::generate`] makes large ones that use all of a language, to trip our own optimiser
//!   and back end. They overflow, and some fail.
//! - [`Programs`] makes small, *fair* ones for a student's compiler. They use only what some given
//!   files use, spelt the same way, and mean the same however a team has ruled on what its course
//!   leaves open. Some have one mistake planted in them.
//!
//! | part | job |
//! | --- | --- |
//! | `tree` | a program, in no language's spelling |
//! | `features` | the constructs that a program may use |
//! | `make` | makes a tree out of those |
//! | `printer`, `languages` | spell a tree |
//! | `examples`, `census` | find the spellings and the constructs of a text |
//! | `referee` | runs a program, and stops at what teams rule on differently |
//! | `programs` | strings those together |
//! | `shrink` | makes a failing program smaller |
//!
//! `make` aims at fair programs and `shrink` edits blindly, so neither is trusted: each text is
//! given to the census and the referee before anyone else sees it.

mod census;
mod examples;
mod features;
mod languages;
mod make;
mod printer;
mod programs;
mod referee;
mod shrink;
#[cfg(test)]
mod tests;
mod tree;

pub use languages::{LANGUAGES, Language};
pub use programs::Programs;

use crate::Lang;

/// A program's text, and what it is given to read.
#[derive(Clone)]
pub struct Case {
    /// The language, or the strict edition, to compile it as.
    pub lang: Lang,
    /// That of the files which it is modelled on, without the dot.
    pub extension: String,
    /// Its text.
    pub source: String,
    /// Its standard input.
    pub input: String,
    /// What is wrong with it on purpose, such as "an undeclared variable".
    pub mistake: Option<&'static str>,
    tree: tree::Program,
    /// Which of the editions of its [`Programs`] it is in.
    edition: usize,
    /// Its mistake, and what our compiler says of it.
    error: Option<(make::Mistake, String)>,
}

impl Case {
    fn kind(&self) -> Option<make::Mistake> {
        self.error.as_ref().map(|&(kind, _)| kind)
    }
}
