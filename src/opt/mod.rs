//! The optimiser: quads to quads.
#![allow(dead_code, unused_imports)]

mod analysis;
mod body;
mod pass;

pub use analysis::{Aliases, Cfg, Liveness};
pub use body::{Body, Line, defines, uses};
pub use pass::Pass;
