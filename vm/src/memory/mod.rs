//! What a cell holds, how it is addressed, and the map that numbers the addresses.

mod address;
mod dynamic;
mod map;
mod value;

pub use address::{Addr, Counts, Kind, Partition, Segment};
pub use dynamic::{Content, Dynamic};
pub use map::{MapFull, MemoryMap, Overlap};
pub use value::{StringId, Type, Value};
