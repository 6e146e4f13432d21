//! SimpLanPlus's stack code: a machine with a few registers and 10,000 bytes of stack.
//!
//! `lexer` and `parser` turn a file into instructions, and `lower` turns those into quads. The
//! other way, `write` compiles a source program to stack code, without passing through quads.

mod frames;
mod instruction;
mod lexer;
mod lower;
mod parser;
mod write;

use quadrille_vm::{FileId, Program, SourceFile};

pub use lexer::{recognise, tokens};
pub(crate) use write::write;

use crate::text::Diagnostic;

/// Loads stack code. The file is the program's source, and each instruction is a statement.
pub fn read(file: SourceFile) -> Result<Program, Vec<Diagnostic>> {
    let mut program = lower::lower(&parser::parse(FileId(0), file.text())?)?;
    program.add_file(file);
    program.verify().map_err(|error| vec![error.into()])?;
    Ok(program)
}

#[cfg(test)]
mod tests;
