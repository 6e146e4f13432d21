//! Material for a class.

mod answers;
mod exercise;
mod handout;
mod page;
mod samples;
mod sheets;
mod table;
pub mod trace;
mod translation;
mod words;

pub use exercise::{Exercise, NoSuchBlank};
pub use handout::{Handout, HandoutOptions, Moment, Part, Unreached};
pub use samples::SAMPLES;
#[doc(hidden)]
pub use sheets::{Sheets, Topic};
#[doc(hidden)]
pub use translation::{Steps, parse_lines};
pub use words::Locale;

pub use crate::front::Sample;

use crate::text::markup;
