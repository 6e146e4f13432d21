//! The quad machine of quadrille: quads, the memory map, the machine and its debugger.
//!
//! This crate knows no source language and no terminal. It takes a [`Program`], and its input and
//! output as parameters.

mod debug;
mod machine;
mod memory;
mod program;
mod source;
#[doc(hidden)]
pub mod view;

pub use debug::*;
pub use machine::*;
pub use memory::*;
pub use program::*;
pub use source::{FileId, SourceFile, Span, TokenClass, excerpt, printable, unescape};
