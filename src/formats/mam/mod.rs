//! Mamarracho, the register machine that Flecha compiles to.
//!
//! [`Code`] is a program in memory. The Flecha generator builds one, and so do `lexer` and `parser`
//! from a file. `lower` turns it into quads, and `plain` and `write` into text.

mod code;
pub mod generate;
mod instruction;
mod lexer;
mod lower;
mod opcode;
mod parser;
mod plain;
mod write;

use quadrille_vm::{FileId, MemoryMap, Program, SourceFile};

pub use code::{Code, Item, Name, Routine};
pub use instruction::{Instruction, Label, Operand, Register};
pub use lexer::{recognise, tokens};
pub use lower::{Links, Lowered, lower, lower_aside};
pub use quadrille_vm::Tags;
pub use write::{listing, write};

use crate::text::Diagnostic;

/// Loads a `.mam` file. The file is the program's source, and each instruction is a statement.
pub fn read(file: SourceFile, map: MemoryMap) -> Result<Program, Vec<Diagnostic>> {
    let code = parser::parse(FileId(0), file.text())?;
    let mut program = Program::new(map);
    program.add_file(file);
    program.numbers_cells = true;
    lower(&code, &mut Links::default(), &mut program)?;
    program.verify().map_err(|error| vec![error.into()])?;
    Ok(program)
}

#[cfg(test)]
mod tests;
