//! The memory map.
//!
//! Invariant: partitions never overlap, and every address fits an int, since a pointer cell holds one.

use std::ops::Range;

use super::{Addr, Counts, Partition};

/// No partition grows past this, which keeps the widest map within an int.
const WIDEST_PARTITION: u32 = 150_000_000;

/// Gives each partition its range of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryMap {
    first: Counts,
    size: Counts,
    strict: bool,
}

/// A program needs more cells than a partition can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the {partition} partition is full: it has room for {room} cells")]
pub struct MapFull {
    /// The partition.
    pub partition: Partition,
    /// The most cells that it can have.
    pub room: u32,
}

/// FerLu's map, which widens when a program outgrows it.
impl Default for MemoryMap {
    fn default() -> MemoryMap {
        let mut map =
            MemoryMap { first: Counts::default(), size: Counts::default(), strict: false };
        Partition::all().for_each(|partition| map.size[partition] = partition.classic_size());
        map.pack();
        map
    }
}

impl MemoryMap {
    /// FerLu's map, strict.
    pub fn classic() -> MemoryMap {
        MemoryMap { strict: true, ..MemoryMap::default() }
    }

    /// Whether outgrowing a partition is an error. It is when the user named the map.
    pub fn is_strict(&self) -> bool {
        self.strict
    }

    /// The numbers that `partition` covers.
    pub fn range(&self, partition: Partition) -> Range<u32> {
        self.first[partition]..self.first[partition] + self.size[partition]
    }

    /// The number that stands for `addr` in listings, files and pointer cells.
    pub fn number(&self, addr: Addr) -> u32 {
        self.first[addr.partition].saturating_add(addr.index)
    }

    /// The address that `number` stands for, if any.
    pub fn address(&self, number: u32) -> Option<Addr> {
        let partition = Partition::all().find(|&p| self.range(p).contains(&number))?;
        Some(partition.at(number - self.first[partition]))
    }

    /// Makes sure that `partition` has at least `cells` cells. If it must widen, it does so to a
    /// round number, and the partitions after it move up.
    pub fn make_room(&mut self, partition: Partition, cells: u32) -> Result<(), MapFull> {
        if cells <= self.size[partition] {
            return Ok(());
        }
        let room = if self.strict { self.size[partition] } else { WIDEST_PARTITION };
        let round = (3..9).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u32.pow(power)));
        let wider = round.map(|size| size.min(room)).find(|&size| size >= cells);
        self.size[partition] = wider.ok_or(MapFull { partition, room })?;
        self.pack();
        Ok(())
    }

    fn pack(&mut self) {
        let mut next = 0;
        for partition in Partition::all() {
            self.first[partition] = next;
            next += self.size[partition];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Kind, Segment, Type};

    fn variables(segment: Segment, ty: Type) -> Partition {
        Partition::new(segment, Kind::Variable, ty)
    }

    #[test]
    fn the_default_map_is_ferlus() {
        let map = MemoryMap::default();
        assert_eq!(map.range(variables(Segment::Local, Type::Int)), 15000..17000);
        assert_eq!(map.range(variables(Segment::Attribute, Type::Char)), 43000..45000);
        assert_eq!(map.address(33002), Some(variables(Segment::Constant, Type::Float).at(2)));
    }

    #[test]
    fn only_an_unnamed_map_widens() {
        let ints = variables(Segment::Global, Type::Int);
        let mut map = MemoryMap::default();
        assert_eq!(map.make_room(ints, 40_001), Ok(()));
        assert_eq!(map.range(variables(Segment::Global, Type::Float)), 50_000..52_000);
        assert_eq!(
            MemoryMap::classic().make_room(ints, 2001),
            Err(MapFull { partition: ints, room: 2000 })
        );
    }
}
