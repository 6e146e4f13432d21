//! A handout: the memory at one moment, on a sheet of paper or a slide.
//!
//! `moment` takes the run there. `take` reads the machine into the tables of `sheet`, with a file for
//! each kind of table; `blanks` makes an exercise of those; and a file for each format writes them.
//! A picture is arranged by `layout` and `arrows`, and drawn by `svg`.
//!
//! Invariant: a format sees only the sheet, so what `blanks` takes off it is in no file. A sheet's
//! size is bounded, whatever the size of the memory.

mod arrows;
mod blanks;
mod block;
mod cells;
mod heap;
mod html;
mod layout;
mod listings;
mod markdown;
mod matrix;
mod moment;
mod options;
mod sheet;
mod stacks;
mod svg;
mod take;
mod text;

pub use moment::{Moment, Unreached};
pub use options::{HandoutOptions, Part};
pub use sheet::Handout;
