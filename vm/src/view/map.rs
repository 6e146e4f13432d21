//! The memory map: each partition's addresses, and how full it is.

use std::ops::Range;

use crate::{Counts, MemoryMap, Partition, Program, Segment, Type};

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
    /// Whether it stands for the main program's temporaries and the functions' at once.
    pub is_shared: bool,
}

impl MapRow {
    /// The row of `partition`, with no cell in use.
    pub fn new(map: &MemoryMap, partition: Partition) -> MapRow {
        let (range, is_shared) = (map.range(partition), map.is_shared(partition));
        MapRow { partition, range, used: 0, is_shared }
    }

    /// The name of its segment as the map draws that: `global`, or `temp` if it is shared.
    pub fn segment(&self) -> &'static str {
        if self.is_shared { "temp" } else { self.partition.segment().name() }
    }

    /// Its name within [`MapRow::segment`].
    pub fn label(&self) -> String {
        let label = self.partition.label();
        if self.is_shared { label.replace("temp ", "") } else { label }
    }

    /// Its whole name: `global int`, `temp pointer`.
    pub fn name(&self) -> String {
        format!("{} {}", self.segment(), self.label())
    }

    /// Whether the cells of `partition` have its addresses.
    pub fn holds(&self, partition: Partition) -> bool {
        partition == self.partition || self.is_shared && partition.twin() == Some(self.partition)
    }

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

/// A row for each partition that the map of `program` names, or that it uses, in order of address.
pub fn map_rows(program: &Program) -> Vec<MapRow> {
    rows(program, &program.usage())
}

pub(super) fn rows(program: &Program, usage: &Counts) -> Vec<MapRow> {
    let map = &program.map;
    // FerLu's map shows its partitions for strings together.
    let is_string = |it: Partition| it.ty() == Type::String && !it.is_optional();
    let has_strings = Partition::all().any(|it| is_string(it) && usage[it] > 0);
    let mut rows = Vec::new();
    for partition in Partition::all() {
        let row = MapRow::new(map, partition);
        let twin = partition.twin().filter(|_| row.is_shared);
        let used = usage[partition].max(twin.map_or(0, |twin| usage[twin]));
        let is_wanted = used > 0
            || map.draws(partition)
            || has_strings && is_string(partition) && !map.leaves_out(partition);
        let is_repeat = row.is_shared && partition.segment() == Segment::Local;
        if is_wanted && !is_repeat && !row.range.is_empty() {
            rows.push(MapRow { used, ..row });
        }
    }
    rows.sort_by_key(|row| row.range.start);
    rows
}
