//! Programs as text: the courses' object files, and our own listings.

pub mod cmm;
pub mod listing;
