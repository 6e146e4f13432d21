//! Programs as text: the courses' object files, and our own listings.

pub mod asm;
mod assembly;
pub mod cmm;
pub mod listing;
pub mod mam;
pub mod map;
pub mod quad;
