//! Material for a class.

mod samples;

pub use samples::{SAMPLES, Sample};
