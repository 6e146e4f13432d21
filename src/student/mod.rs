//! Checking a student's compiler against ours.

pub mod compare;
mod ending;
pub mod generator;
mod ours;
mod printed;
mod verdict;

pub use ending::{Exit, Theirs};
pub use ours::{Ours, Patience};
pub use printed::OutputRules;
pub use verdict::{Judge, Judgement, Verdict};
