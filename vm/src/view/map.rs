//! The memory map: each partition's addresses, and how full it is.

use std::ops::Range;

use crate::{Counts, Partition, Program, Type};

/// A partition of the map.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MapRow {
    /// Which it is.
    pub partition: Partition,
    /// Its addresses. There is at least one.
    pub range: Range<u32>,
    /// How many of them the program uses; for a local partition, in its largest frame.
    pub used: u32,
}

impl MapRow {
    /// Its last address.
    pub fn last(&self) -> u32 {
        self.range.end - 1
    }

    /// How many addresses it has.
    pub fn size(&self) -> u32 {
        self.range.end - self.range.start
    }

    /// How much of a bar that is `length` long stands for its use. Any use at all shows.
    pub fn filled(&self, length: usize) -> usize {
        (u64::from(self.used.min(self.size())) * length as u64).div_ceil(self.size().into())
            as usize
    }
}

/// A row for each partition of the map of `program` that is worth showing, in order of address.
pub fn map_rows(program: &Program) -> Vec<MapRow> {
    rows(program, &program.usage())
}

pub(super) fn rows(program: &Program, usage: &Counts) -> Vec<MapRow> {
    let has_strings = Partition::all().any(|p| p.ty() == Type::String && usage[p] > 0);
    let row = |partition| MapRow {
        partition,
        range: program.map.range(partition),
        used: usage[partition],
    };
    let mut rows: Vec<_> = Partition::all().map(row).collect();
    rows.retain(|row| !row.range.is_empty() && (has_strings || row.partition.ty() != Type::String));
    rows.sort_by_key(|row| row.range.start);
    rows
}
