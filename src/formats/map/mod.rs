//! The memory map outside the program: a teacher's TOML file, the maps that are built in, the
//! warning for a partition that one leaves out, and a picture.

mod built_in;
mod left_out;
mod picture;
mod toml;

pub use built_in::built_in;
pub use left_out::left_out;
pub use picture::svg;

pub use self::toml::{HIGHEST_FIRST, read, temp_partitions, write};
