//! `.mam` files: the text of Mamarracho, the register machine that Flecha compiles to.
//!
//! `lexer` and `parser` read a file into the same `Code` that the Flecha compiler builds. `lower`
//! turns that into quads, and `plain` and `write` into text.

mod lexer;
mod lower;
mod opcode;
mod parser;
mod plain;
mod write;

use quadrille_vm::{FileId, MemoryMap, Program, SourceFile};

pub use lexer::{recognise, tokens};
pub use lower::{Links, Lowered, lower, lower_for_scratch_frame};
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
