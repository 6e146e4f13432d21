//! The memory map.
//!
//! Invariant: every address fits an int, since a pointer cell holds one. Partitions never overlap,
//! except that the main program's temporaries and the functions' may share a whole range.

use std::ops::Range;

use super::{Addr, Counts, Kind, Partition, Segment, Type};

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
    /// A bit for each partition that was given its range by name. FerLu's map has none.
    named: u64,
    /// For each partition, the line of the user's file that names it; 0 if there is none.
    lines: Counts,
    /// What the views call the first quad.
    #[doc(hidden)]
    pub first_quad: u32,
    /// The number in the name of each partition's first temporary.
    #[doc(hidden)]
    pub first_temp: u32,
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
        let mut map = MemoryMap {
            first: Counts::default(),
            size: Counts::default(),
            strict: false,
            named: 0,
            lines: Counts::default(),
            first_quad: 0,
            first_temp: 0,
        };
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
    /// Those for strings and the optional ones, which few programs use, make do with the room that
    /// is left. The main program's temporaries may have the very range of the functions'.
    pub fn with_ranges(ranges: &[(Partition, Range<u32>)]) -> Result<MemoryMap, Overlap> {
        let mut map = MemoryMap::classic();
        for (index, (partition, range)) in ranges.iter().enumerate() {
            let overlaps = |(other, theirs): &&(Partition, Range<u32>)| {
                let is_shared = theirs == range && partition.twin() == Some(*other);
                theirs.start < range.end && range.start < theirs.end && !is_shared
            };
            if let Some((other, _)) = ranges[..index].iter().find(overlaps) {
                return Err(Overlap::Between(*other, *partition));
            }
            (map.first[*partition], map.size[*partition]) = (range.start, range.len() as u32);
            map.named |= 1 << partition.index();
        }
        let has_one_temp_segment = ranges
            .iter()
            .any(|&(it, _)| map.is_shared(it) && it.twin().is_some_and(|it| map.names(it)));
        let mut next = ranges.iter().map(|(_, range)| range.end).max().unwrap_or(0);
        for partition in Partition::all() {
            if !map.names(partition) {
                let placed_twin = partition.twin().filter(|&it| it < partition && !map.names(it));
                if let Some(twin) = placed_twin.filter(|_| has_one_temp_segment) {
                    (map.first[partition], map.size[partition]) = (map.first[twin], map.size[twin]);
                    continue;
                }
                map.first[partition] = next.min(END);
                next = next.saturating_add(map.size[partition]);
                if is_rare(partition) {
                    map.size[partition] = next.min(END) - map.first[partition];
                    continue;
                }
            }
            if map.size[partition] == 0
                || map.first[partition].saturating_add(map.size[partition]) > END
            {
                return Err(Overlap::PastTheEnd(partition));
            }
        }
        Ok(map)
    }

    /// Whether `partition` was given its range by name.
    #[doc(hidden)]
    pub fn names(&self, partition: Partition) -> bool {
        self.named >> partition.index() & 1 == 1
    }

    /// Whether the map names its partitions, and `partition` is not among them.
    #[doc(hidden)]
    pub fn leaves_out(&self, partition: Partition) -> bool {
        self.named != 0 && !self.names(partition)
    }

    /// Whether `partition` is part of the map's picture even while no program uses it.
    #[doc(hidden)]
    pub fn draws(&self, partition: Partition) -> bool {
        if self.named == 0 { !is_rare(partition) } else { self.names(partition) }
    }

    /// Whether `partition` has one range with its [twin](Partition::twin).
    #[doc(hidden)]
    pub fn is_shared(&self, partition: Partition) -> bool {
        let range = self.range(partition);
        !range.is_empty() && partition.twin().is_some_and(|twin| self.range(twin) == range)
    }

    /// Whether it only moves the partitions of FerLu's map: it shares no range, and names none for
    /// strings and no optional one.
    #[doc(hidden)]
    pub fn is_laid_out_like_ferlus(&self) -> bool {
        Partition::all().all(|it| !(self.is_shared(it) || is_rare(it) && self.names(it)))
    }

    /// Where the generator puts such a cell: as [`Partition::new`] says, unless the map names a
    /// partition for temporaries of this type.
    #[doc(hidden)]
    pub fn partition(&self, segment: Segment, kind: Kind, ty: Type) -> Partition {
        let suits = |it: &Partition| (it.kind(), it.ty()) == (kind, ty) && !it.holds_pointers();
        let own = self.named_optional(segment).find(suits);
        own.unwrap_or_else(|| Partition::new(segment, kind, ty))
    }

    /// Where the generator puts a temporary that holds an element's address.
    #[doc(hidden)]
    pub fn pointers(&self, segment: Segment) -> Partition {
        let own = self.named_optional(segment).find(|it| it.holds_pointers());
        own.unwrap_or_else(|| Partition::new(segment, Kind::Temporary, Type::Int))
    }

    fn named_optional(&self, segment: Segment) -> impl Iterator<Item = Partition> {
        // The generator asks at every temporary, and most maps name nothing.
        let candidates = Partition::all().take(if self.named == 0 { 0 } else { Partition::COUNT });
        candidates.filter(move |&it| it.is_optional() && it.segment() == segment && self.names(it))
    }

    /// Whether a text that is only printed takes a cell, as it does where the map names a partition
    /// for string constants.
    #[doc(hidden)]
    pub fn gives_texts_cells(&self) -> bool {
        self.names(Partition::new(Segment::Constant, Kind::Variable, Type::String))
    }

    /// The same map, with every address higher by `addresses`, and its quads and temporaries
    /// numbered from `numbers` later. None if an address would not fit an int.
    #[doc(hidden)]
    pub fn moved(mut self, addresses: u32, numbers: u32) -> Option<MemoryMap> {
        for partition in
            Partition::all().filter(|&it| !self.range(it).is_empty()).collect::<Vec<_>>()
        {
            self.range(partition).end.checked_add(addresses).filter(|&end| end <= END)?;
            self.first[partition] += addresses;
        }
        self.first_quad = self.first_quad.checked_add(numbers)?;
        self.first_temp = self.first_temp.checked_add(numbers)?;
        Some(MemoryMap { strict: true, ..self })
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

    /// The address that `number` stands for, if any. In a range that is shared, it is the main
    /// program's.
    pub fn address(&self, number: u32) -> Option<Addr> {
        let partition = Partition::all().find(|&p| self.range(p).contains(&number))?;
        Some(partition.at(number - self.first[partition]))
    }

    /// What the number of `addr` means to code whose own cells are in `segment`.
    #[doc(hidden)]
    pub fn seen_from(&self, segment: Segment, addr: Addr) -> Addr {
        match addr.partition.twin() {
            Some(twin) if twin.segment() == segment && self.is_shared(twin) => twin.at(addr.index),
            _ => addr,
        }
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

/// Whether few programs use `partition`, so that FerLu's map is drawn without it.
fn is_rare(partition: Partition) -> bool {
    partition.ty() == Type::String || partition.is_optional()
}

#[cfg(test)]
mod tests {
    use super::*;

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
