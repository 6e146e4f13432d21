//! Source text, and what we say about it.

mod diagnostic;

pub use diagnostic::{Diagnostic, Label, Severity};
