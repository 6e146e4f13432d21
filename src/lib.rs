//! A workbench for compiler courses.

pub mod front;
pub mod object;
pub mod text;
pub mod tree;
pub mod x86;
