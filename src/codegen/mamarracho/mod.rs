//! Mamarracho, the register machine that Flecha compiles to: its instructions, and programs of them.

mod code;
mod instruction;

pub use code::{Code, Item, Name, Routine};
pub use instruction::{Instruction, Label, Operand, Register};
