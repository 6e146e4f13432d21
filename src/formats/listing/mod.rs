//! A program laid out for people: its quads, its symbols and its memory map.

mod declarations;
mod names;
mod quads;
mod summary;

pub use quads::quads;
pub use summary::{map, symbols};

#[cfg(test)]
mod tests;
