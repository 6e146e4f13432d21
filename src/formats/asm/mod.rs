//! SimpLanPlus's stack code: a machine with a few registers and 10,000 bytes of stack.
//!
//! `lexer` and `parser` turn a file into instructions, and `lower` turns those into quads.

mod dialects;
mod lexer;
mod lower;
mod parser;

use quadrille_vm::{FileId, Program, SourceFile};

pub use lexer::tokens;

use crate::text::Diagnostic;

/// Whether `text` is stack code. Another machine's counts, so that [`read`] can say what it is.
pub fn recognise(text: &str) -> bool {
    lexer::opens_with_instruction(text) || dialects::is_other_stack_code(text)
}

/// Loads stack code. The file is the program's source, and each instruction is a statement.
pub fn read(file: SourceFile) -> Result<Program, Vec<Diagnostic>> {
    let code = parser::parse(FileId(0), file.text()).map_err(|errors| {
        dialects::refusal(FileId(0), file.text()).map_or(errors, |refusal| vec![refusal])
    })?;
    let mut program = lower::lower(&code)?;
    program.add_file(file);
    program.verify().map_err(|error| vec![error.into()])?;
    Ok(program)
}

#[cfg(test)]
mod tests;
