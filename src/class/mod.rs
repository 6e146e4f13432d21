//! Material for a class.

mod exercise;
mod samples;

pub use exercise::Exercise;
pub use samples::{SAMPLES, Sample};

use crate::text::markup;
