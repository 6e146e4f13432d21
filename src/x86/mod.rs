//! The back end: quads to x86-64 in AT&T syntax, for Linux and the System V convention.
//!
//! The scheme is the textbook's. Every cell has a slot in memory, and each quad loads its operands,
//! computes and stores, so no register holds a value from one quad to the next. Read it in this
//! order:
//!
//! | file | answers |
//! | --- | --- |
//! | `generator` | what a function is made of, and which method translates each quad |
//! | `layout`, `registers` | where cells lie in `.bss` and in a frame, and how arguments travel |
//! | `arithmetic`, `comparisons` | `x = y`, `a + b`, `a < b` and `GotoF` |
//! | `calls`, `frames` | a call, from the caller's side and from the callee's |
//! | `operands`, `indirect`, `moves` | what a load or a store is, for each kind of operand |
//! | `io`, `bytes`, `locations`, `failures` | the other quads, and run-time errors |
//! | `dynamic` | the quads on dynamic values: the heap, indirect calls and tail calls |
//! | `assembly`, `symbols`, `data` | the file's text: lines, names, and all that is not code |
//! | `link`, `externs`, `runtime` | how it becomes an executable |
//! | `debug_info` | what the debugger's `info frame` is told of a frame |
//! | `dwarf` | what gdb is told of functions and variables |
//! | `optimised` | all that `-O` adds |
//!
//! `-O` comes in at one place, where [`generator::Generator::run`] hands each function to
//! `optimised`. That reuses the loads and stores, so it is consulted in four more files: `operands`
//! and `indirect` ask whether a value is in a register, `moves` lets it convert an int to a float,
//! and `data` asks whether a register points at the globals.

mod arithmetic;
mod assembly;
mod bytes;
mod calls;
mod comparisons;
mod data;
mod debug_info;
mod dwarf;
mod dynamic;
mod externs;
mod failures;
mod frames;
mod generator;
mod indirect;
mod io;
mod layout;
mod link;
mod locations;
mod moves;
mod operands;
mod optimised;
mod registers;
mod runtime;
mod symbols;
#[cfg(all(test, target_arch = "x86_64", target_os = "linux"))]
mod tests;

use std::io::Write;

use assembly::AsmLine;
pub use assembly::Assembly;
pub use debug_info::DebugInfo;
pub use dwarf::add as add_dwarf;
pub use link::{Executable, LinkError, link};
use quadrille_vm::{Program, Quad, VerifyError};
pub use runtime::runtime;

/// What is fixed in an executable when it is built.
#[derive(Clone, Debug)]
pub struct Options {
    /// How many bytes its globals, its stack and its heap may take together.
    pub max_memory: u64,
    /// Whether to allocate registers and pick better instructions than the textbook's.
    pub optimise: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { max_memory: 1 << 30, optimise: false }
    }
}

impl Options {
    /// These options, without `optimise` if `program` must keep the textbook's scheme.
    fn for_program(&self, program: &Program) -> Options {
        // A plan rests on the flow graph, which has no edges for a `JUMP`.
        let has_jumps = program.quads().iter().any(|quad| matches!(quad, Quad::Jump { .. }));
        // The collector looks for its roots in memory, and not in registers.
        let is_plain = has_jumps || !program.locations().is_empty() || dynamic::has_heap(program);
        Options { optimise: self.optimise && !is_plain, ..*self }
    }

    /// Whether `-O` may count on every pointer, reference and receiver to lead somewhere.
    fn trusts(&self, program: &Program) -> bool {
        self.optimise && program.pointers_stay_in_arrays
    }
}

/// Verifies `program`, and translates it. This works on any platform.
pub fn assemble(program: &Program, options: &Options) -> Result<Assembly, VerifyError> {
    let open_calls = program.verify()?;
    Ok(generator::Generator::new(program, open_calls, &options.for_program(program)).run())
}

/// As [`assemble`], but it writes each line to `out` and keeps none.
pub fn write(program: &Program, options: &Options, out: &mut dyn Write) -> std::io::Result<()> {
    let (open_calls, options) =
        (program.verify().map_err(std::io::Error::other)?, options.for_program(program));
    let mut written = Ok(());
    let mut sink = |line: AsmLine| {
        if written.is_ok() {
            written = writeln!(out, "{}", line.text);
        }
    };
    let mut generator = generator::Generator::new(program, open_calls, &options);
    generator.out.sink = Some(&mut sink);
    let last = generator.run();
    written?;
    write!(out, "{last}")
}
