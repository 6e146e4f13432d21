//! Source text, and what we say about it.

pub mod colour;
mod decode;
mod diagnostic;
pub mod lookalikes;
pub mod markup;
mod report;
mod snippets;

pub use decode::{MAX_SOURCE_BYTES, TextError, decode};
pub use diagnostic::{Diagnostic, Label, Severity};
pub use lookalikes::find_lookalike;
pub use report::{MessageFormat, Reporter};
