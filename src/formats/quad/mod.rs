//! Quads as a language: what `emit quads` prints, or a student writes, read back as a program.
//!
//! `lexer` and `parser` turn each line into the `syntax` of a declaration or a quad. Then `reader`
//! goes through the steps: `header` and `declare` give out the cells, `labels` finds where jumps
//! lead, and `translate` makes the quads. Their types are left to the machine's verifier.

mod calls;
mod declare;
mod header;
mod labels;
mod lexer;
mod operands;
mod operators;
mod parser;
mod pointers;
mod reader;
mod scope;
mod syntax;
mod translate;
pub mod written;

use quadrille_vm::{FileId, MemoryMap, Program, SourceFile};

pub use lexer::{opens_with_declaration, opens_with_quad, tokens};

pub(super) use scope::temporary;

use crate::text::Diagnostic;

/// Goes up when a listing would mean something else to an older reader.
pub(super) const FORMAT_VERSION: u32 = 1;

/// Loads a listing, and gives its warnings. The file is the program's source, and each quad is a
/// statement. Its addresses are those of `map`, unless it has a map of its own.
pub fn read(
    file: &SourceFile,
    map: MemoryMap,
) -> Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>> {
    let listing = parser::parse(FileId(0), file.text())?;
    reader::Reader::new(file, map).program(listing)
}

#[cfg(test)]
mod tests;
