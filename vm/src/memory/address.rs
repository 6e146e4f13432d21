//! Addresses. An address is a partition and an index; only the memory map makes it a number.

use std::fmt;
use std::ops::{Index, IndexMut};

use super::Type;

/// Where a cell lives, and for how long.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Segment {
    /// Made once, before the run.
    Global,
    /// Made for each call, in its frame.
    Local,
    /// Read-only.
    Constant,
    /// A window on the cells of the object that a method was called on.
    Attribute,
}

impl Segment {
    /// All of them, in the classic map's order.
    pub const ALL: [Segment; 4] =
        [Segment::Global, Segment::Local, Segment::Constant, Segment::Attribute];

    /// The name in listings and maps.
    pub fn name(self) -> &'static str {
        match self {
            Segment::Global => "global",
            Segment::Local => "local",
            Segment::Constant => "constant",
            Segment::Attribute => "attribute",
        }
    }
}

/// Whether the programmer or the compiler asked for a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// Declared in the program; constants count as such.
    Variable,
    /// Holds a step of an expression.
    Temporary,
}

/// Every partition, with its size in the classic map, which gives them addresses in this order.
/// The first eighteen are FerLu's, and the last six are [optional](Partition::is_optional).
const TABLE: [(Segment, Kind, Type, u32); Partition::COUNT] = {
    use {Kind::*, Segment::*, Type::*};
    [
        (Global, Variable, Int, 2000),
        (Global, Variable, Float, 2000),
        (Global, Variable, Char, 2000),
        (Global, Temporary, Int, 3000),
        (Global, Temporary, Float, 3000),
        (Global, Temporary, Bool, 3000),
        (Local, Variable, Int, 2000),
        (Local, Variable, Float, 2000),
        (Local, Variable, Char, 2000),
        (Local, Temporary, Int, 3000),
        (Local, Temporary, Float, 3000),
        (Local, Temporary, Bool, 3000),
        (Constant, Variable, Int, 3000),
        (Constant, Variable, Float, 3000),
        (Constant, Variable, Char, 3000),
        (Attribute, Variable, Int, 2000),
        (Attribute, Variable, Float, 2000),
        (Attribute, Variable, Char, 2000),
        (Global, Variable, Bool, 2000),
        (Local, Variable, Bool, 2000),
        (Constant, Variable, Bool, 1000),
        (Local, Variable, Reference, 1000),
        (Global, Variable, Dynamic, 3000),
        (Local, Variable, Dynamic, 3000),
        (Constant, Variable, Dynamic, 3000),
        (Global, Variable, String, 2000),
        (Local, Variable, String, 2000),
        (Constant, Variable, String, 3000),
        (Global, Temporary, Char, 3000),
        (Local, Temporary, Char, 3000),
        (Global, Temporary, String, 3000),
        (Local, Temporary, String, 3000),
        (Global, Temporary, Int, 3000),
        (Local, Temporary, Int, 3000),
    ]
};

/// One range of the address space: a segment, by a kind, by a type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Partition(u8);

impl Partition {
    pub(crate) const COUNT: usize = 34;
    const FIRST_OPTIONAL: usize = Partition::COUNT - 6;
    const FIRST_OF_POINTERS: usize = Partition::COUNT - 2;

    /// Every partition, in the classic map's order.
    pub fn all() -> impl Iterator<Item = Partition> {
        (0..Partition::COUNT as u8).map(Partition)
    }

    /// The partitions of one segment, in the classic map's order.
    pub fn of(segment: Segment) -> impl Iterator<Item = Partition> {
        Partition::all().filter(move |partition| partition.segment() == segment)
    }

    /// The partition with these three marks, if there is one.
    pub fn find(segment: Segment, kind: Kind, ty: Type) -> Option<Partition> {
        Partition::of(segment).find(|it| it.kind() == kind && it.ty() == ty && !it.is_optional())
    }

    /// Where such a cell goes. A type with no partition for temporaries (char, string) keeps them
    /// among its variables.
    ///
    /// # Panics
    /// If the segment holds no cells of the type at all, like bool attributes.
    pub fn new(segment: Segment, kind: Kind, ty: Type) -> Partition {
        Partition::find(segment, kind, ty)
            .or_else(|| Partition::find(segment, Kind::Variable, ty))
            .unwrap_or_else(|| panic!("the {} segment has no {ty} cells", segment.name()))
    }

    /// Its segment.
    #[inline]
    pub fn segment(self) -> Segment {
        TABLE[self.index()].0
    }

    /// Whether it holds variables or temporaries.
    #[inline]
    pub fn kind(self) -> Kind {
        TABLE[self.index()].1
    }

    /// The type of its cells.
    #[inline]
    pub fn ty(self) -> Type {
        TABLE[self.index()].2
    }

    /// Whether the generator uses it only under a map that names it. Such are the partitions for
    /// char and string temporaries, and for pointers.
    #[doc(hidden)]
    pub fn is_optional(self) -> bool {
        self.index() >= Partition::FIRST_OPTIONAL
    }

    /// Whether it is for the int temporaries that hold an element's address.
    #[doc(hidden)]
    pub fn holds_pointers(self) -> bool {
        self.index() >= Partition::FIRST_OF_POINTERS
    }

    /// For the main program's temporaries, the functions' of the same sort; and the other way round.
    #[doc(hidden)]
    pub fn twin(self) -> Option<Partition> {
        let sort = |it: Partition| (it.kind(), it.ty(), it.holds_pointers());
        let twin = Partition::all().find(|&other| other != self && sort(other) == sort(self));
        twin.filter(|_| self.kind() == Kind::Temporary)
    }

    /// What stands before the number of one of its temporaries: `t`, `tf`, `tb`, `tc`, `ts` or `tp`.
    #[doc(hidden)]
    pub fn stem(self) -> &'static str {
        match self.ty() {
            Type::Float => "tf",
            Type::Bool => "tb",
            Type::Char => "tc",
            Type::String => "ts",
            _ if self.holds_pointers() => "tp",
            _ => "t",
        }
    }

    /// Its name within its segment: `int`, `temp int`, `pointer`.
    pub fn label(self) -> String {
        match self.kind() {
            Kind::Temporary if self.holds_pointers() => "pointer".to_owned(),
            Kind::Variable => self.ty().to_string(),
            Kind::Temporary => format!("temp {}", self.ty()),
        }
    }

    /// The address of its cell number `index`.
    #[inline]
    pub fn at(self, index: u32) -> Addr {
        Addr { partition: self, index }
    }

    pub(crate) fn classic_size(self) -> u32 {
        TABLE[self.index()].3
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// `global int`, `local temp bool`.
impl fmt::Display for Partition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{} {}", self.segment().name(), self.label()))
    }
}

impl fmt::Debug for Partition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A virtual address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Addr {
    /// The partition that holds the cell.
    pub partition: Partition,
    /// The cell's number within it, from 0.
    pub index: u32,
}

impl Addr {
    /// The cell's type.
    #[inline]
    pub fn ty(self) -> Type {
        self.partition.ty()
    }

    /// The cell's segment.
    #[inline]
    pub fn segment(self) -> Segment {
        self.partition.segment()
    }

    /// The address `cells` further on.
    pub fn plus(self, cells: u32) -> Addr {
        self.partition.at(self.index + cells)
    }
}

/// A number for each partition, most often how many of its cells are in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counts([u32; Partition::COUNT]);

impl Default for Counts {
    fn default() -> Counts {
        Counts([0; Partition::COUNT])
    }
}

impl Counts {
    /// The sum over one segment.
    pub fn total(&self, segment: Segment) -> u64 {
        Partition::of(segment).map(|partition| u64::from(self[partition])).sum()
    }

    /// Counts `cells` more in `partition`, and gives the address of the first of them.
    pub fn take(&mut self, partition: Partition, cells: u32) -> Addr {
        let first = partition.at(self[partition]);
        self[partition] = first.index.saturating_add(cells);
        first
    }

    /// Raises the count of `partition` to `cells`, unless it is higher already.
    pub fn cover(&mut self, partition: Partition, cells: u32) {
        self[partition] = self[partition].max(cells);
    }
}

impl Index<Partition> for Counts {
    type Output = u32;

    fn index(&self, partition: Partition) -> &u32 {
        &self.0[partition.index()]
    }
}

impl IndexMut<Partition> for Counts {
    fn index_mut(&mut self, partition: Partition) -> &mut u32 {
        &mut self.0[partition.index()]
    }
}
