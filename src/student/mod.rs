//! Checking a student's compiler against ours.

pub mod compare;
pub mod generator;
