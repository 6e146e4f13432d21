//! The panes of the second screen, but for the source, which is the debugger's.

mod quads;
mod stacks;
mod tables;

pub use quads::QuadsSoFar;
pub use stacks::{Cube, Stacks};
pub use tables::Tables;
