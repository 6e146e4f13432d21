//! The memory map outside the program: a teacher's TOML file, and a picture.

mod picture;
mod toml;

pub use picture::svg;

pub use self::toml::{read, write};
