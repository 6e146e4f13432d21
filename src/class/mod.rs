//! Material for a class.

mod exercise;
mod handout;
mod samples;
pub mod trace;

pub use exercise::Exercise;
pub use handout::{Handout, Moment, Unreached};
pub use samples::SAMPLES;

pub use crate::front::Sample;

use crate::text::markup;
