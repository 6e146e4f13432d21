//! A workbench for compiler courses: programs become quadruples, which run on one machine or
//! become x86-64.
//!
//! ```
//! use quadrille::vm::{Input, Limits, Machine, SourceFile, Stop};
//! use quadrille::{Lang, Options, compile};
//!
//! let source = "program { void print(integer n) extern; void main() { print(6 * 7); } }";
//! let compiled = compile(SourceFile::new("answer.tds", source), Lang::Tds, &Options::default())?;
//! let mut machine = Machine::new(compiled.program, Limits::default())?;
//! let mut output = Vec::new();
//! assert_eq!(machine.run(1000, &Input::whole(""), &mut output), Stop::Ended);
//! assert_eq!(output, b"42\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// In the order of the data. Each module uses only those above it.
mod text;

mod tree;

mod front;

mod lower;

mod codegen;

mod formats;

mod opt;

mod x86;

mod driver;

pub mod class;

pub mod repl;

#[doc(hidden)]
pub mod student;

pub use driver::*;
#[doc(hidden)]
pub use front::NESTING_LIMIT;
pub use opt::Pass;
pub use quadrille_vm as vm;
pub use text::{
    Diagnostic, Label, MAX_SOURCE_BYTES, MessageFormat, Reporter, Severity, TextError, decode,
    find_lookalike,
};
pub use x86::{Executable, LinkError};
