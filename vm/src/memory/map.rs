//! The memory map.
//!
//! Invariant: partitions never overlap, and every address fits an int, since a pointer cell holds one.

use std::ops::Range;

use super::{Addr, Counts, Partition, Type};

/// The first number that is no address.
const END: u32 = 1 << 31;

/// No partition grows past this, which keeps the widest map within an int.
const WIDEST_PARTITION: u32 = 150_000_000;

/// Gives each partition its range of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryMap {
    first: Counts,
    size: Counts,
    strict: bool,
    /// For each partition, the line of the user's file that names it; 0 if there is none.
    lines: Counts,
    /// What the views call the first quad.
    #[doc(hidden)]
    pub first_quad: u32,
}

/// A program needs more cells than a partition can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MapFull {
    /// The partition.
    pub partition: Partition,
    /// The most cells that it can have.
    pub room: u32,
    /// The line of the user's map that names it; 0 if there is none.
    pub(crate) line: u32,
}

impl std::error::Error for MapFull {}

/// Why some ranges make no map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overlap {
    /// The second of these partitions has addresses of the first.
    Between(Partition, Partition),
    /// The partition is empty, or lies past what an int can hold.
    PastTheEnd(Partition),
}

impl std::error::Error for Overlap {}

/// FerLu's map, which widens when a program outgrows it.
impl Default for MemoryMap {
    fn default() -> MemoryMap {
        let none = Counts::default();
        let mut map =
            MemoryMap { first: none, size: none, strict: false, lines: none, first_quad: 0 };
        for partition in Partition::all() {
            map.size[partition] = partition.classic_size();
        }
        map.pack();
        map
    }
}

impl MemoryMap {
    /// FerLu's map, strict.
    pub fn classic() -> MemoryMap {
        MemoryMap { strict: true, ..MemoryMap::default() }
    }

    /// A strict map with these ranges. The other partitions follow the highest of them.
    /// Those for strings, which few programs have, make do with the room that is left.
    pub fn with_ranges(ranges: &[(Partition, Range<u32>)]) -> Result<MemoryMap, Overlap> {
        let mut map = MemoryMap::classic();
        for (index, (partition, range)) in ranges.iter().enumerate() {
            let overlaps =
                |(_, other): &&(_, Range<u32>)| other.start < range.end && range.start < other.end;
            if let Some((other, _)) = ranges[..index].iter().find(overlaps) {
                return Err(Overlap::Between(*other, *partition));
            }
            (map.first[*partition], map.size[*partition]) = (range.start, range.len() as u32);
        }
        let mut next = ranges.iter().map(|(_, range)| range.end).max().unwrap_or(0);
        for partition in Partition::all() {
            if ranges.iter().all(|(named, _)| *named != partition) {
                map.first[partition] = next;
                if partition.ty() == Type::String {
                    map.first[partition] = next.min(END);
                    map.size[partition] = map.size[partition].min(END.saturating_sub(next));
                    next = next.saturating_add(map.size[partition]);
                    continue;
                }
                next = next.saturating_add(map.size[partition]);
            }
            if map.size[partition] == 0
                || map.first[partition].saturating_add(map.size[partition]) > END
            {
                return Err(Overlap::PastTheEnd(partition));
            }
        }
        Ok(map)
    }

    /// The partitions that a file must name to describe this map: all, but for those of strings
    /// that lie where [`MemoryMap::with_ranges`] would put them.
    #[doc(hidden)]
    pub fn written_partitions(&self) -> Vec<Partition> {
        let others: Vec<_> = Partition::all().filter(|p| p.ty() != Type::String).collect();
        let ranges: Vec<_> = others.iter().map(|&p| (p, self.range(p))).collect();
        match MemoryMap::with_ranges(&ranges) {
            Ok(map) if (map.first, map.size) == (self.first, self.size) => others,
            _ => Partition::all().filter(|&p| self.size[p] > 0).collect(),
        }
    }

    /// Notes which line of the user's file names `partition`, to point there when it is full.
    pub fn set_line(&mut self, partition: Partition, line: u32) {
        self.lines[partition] = line;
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
        self.size[partition] =
            wider.ok_or(MapFull { partition, room, line: self.lines[partition] })?;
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
            Err(MapFull { partition: ints, room: 2000, line: 0 })
        );
    }
}
