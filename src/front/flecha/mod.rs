//! Flecha, the functional language of Parseo y Generación de Código. It has no types, so it has a
//! tree of its own and does not pass through the shared checker.
//!
//! `Names::program`, `Names::entry` and `Names::expression` give a [`tree::Unit`] with its names
//! resolved. A debugger's expression is given the `LocalId`s that it may use.

mod names;
pub mod tree;

pub use names::{ConstructorId, GlobalId, Local, LocalId, Mark, Names};
