//! Checking a student's compiler against ours.

pub mod generator;
