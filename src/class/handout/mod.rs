//! A handout: the memory at one moment, on a sheet of paper.
//!
//! `moment` takes the run there. `take` reads the machine into the tables of `sheet`, with the help
//! of `cells` and `heap`; `blanks` makes an exercise of those; and a file for each format writes
//! them.
//!
//! Invariant: a format sees only the sheet, so what `blanks` takes off it is in no file. A sheet's
//! size is bounded, whatever the size of the memory.

mod arrows;
mod blanks;
mod cells;
mod heap;
mod html;
mod markdown;
mod moment;
mod sheet;
mod svg;
mod take;
mod text;

pub use moment::{Moment, Unreached};
pub use sheet::Handout;
