//! FerLu's object file: the function directory, the constants and the quads, parted by `%%` lines.
//!
//! The file says less than a [`Program`](quadrille_vm::Program) knows. `read` takes in what it
//! says; `pointers` and `calls` work out the rest.

mod calls;
mod line;
mod pointers;
mod read;
mod write;

use quadrille_vm::{Kind, Partition, Segment, Type};

pub use read::read;
pub use write::write;

/// What the quads call the main program.
const MAIN: &str = "principal";

/// Whether `text` has the jump that opens the quads of every such file.
pub fn recognise(text: &str) -> bool {
    text.lines().any(|line| line.split(',').map(str::trim).take(2).eq(["16", MAIN]))
}

/// The partitions whose cells a line of the directory counts, in its order.
fn counted(segment: Segment) -> [Partition; 6] {
    use {Kind::*, Type::*};
    [
        (Variable, Int),
        (Variable, Float),
        (Variable, Char),
        (Temporary, Int),
        (Temporary, Float),
        (Temporary, Bool),
    ]
    .map(|(kind, ty)| Partition::new(segment, kind, ty))
}

#[cfg(test)]
mod tests;
