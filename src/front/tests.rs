//! The front ends, tested from text to diagnostics.
