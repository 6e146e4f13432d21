//! Mamarracho, the register machine that Flecha compiles to.
//!
//! [`Code`] is a program in memory. The Flecha generator builds one, and so does the reader.

mod code;
pub mod generate;
mod instruction;

pub use code::{Code, Item, Name, Routine, Tags};
pub use instruction::{Instruction, Label, Operand, Register};
