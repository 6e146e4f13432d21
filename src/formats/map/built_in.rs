//! The maps that the Patito courses draw most often.

use quadrille_vm::MemoryMap;

use super::toml::partitions;

/// How many addresses each partition has.
const BLOCK: u32 = 1000;

/// A segment: its table in a map file, its first address, and the keys of its blocks, in order.
type Blocks = (&'static str, u32, &'static [&'static str]);

const PATITO: [Blocks; 4] = [
    ("global", 1000, &["int", "float"]),
    ("local", 3000, &["int", "float"]),
    ("temp", 5000, &["int", "float", "bool"]),
    ("constant", 8000, &["int", "float", "string"]),
];

const LITTLEDUCK: [Blocks; 4] = [
    ("global", 1000, &["int", "float", "string"]),
    ("local", 7000, &["int", "float", "string"]),
    ("temp", 12000, &["int", "float", "bool"]),
    ("constant", 17000, &["int", "float", "string"]),
];

/// The map called `name`, if there is one.
pub fn built_in(name: &str) -> Option<MemoryMap> {
    let segments = match name {
        "patito" => PATITO,
        "littleduck" => LITTLEDUCK,
        _ => return None,
    };
    let mut ranges = Vec::new();
    for (table, start, keys) in segments {
        for (key, first) in keys.iter().zip((start..).step_by(BLOCK as usize)) {
            ranges.extend(partitions(table, key).map(|it| (it, first..first + BLOCK)));
        }
    }
    Some(MemoryMap::with_ranges(&ranges).expect("the blocks lie apart"))
}
