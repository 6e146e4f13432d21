//! Dynamic values: 64 bits, of which the lowest say what the rest mean. So the collector can tell
//! every pointer from every number.

use std::fmt;

/// An integer, a pointer to a heap cell, or a place in the code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dynamic(pub(crate) u64);

/// What a [`Dynamic`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// Bits `0`: an integer of 63 bits. So a zeroed cell holds 0.
    Int(i64),
    /// Bits `001`: the heap cell at this address.
    Pointer(usize),
    /// Bits `011`: the program's location with this index.
    Location(usize),
    /// Bits `101`: an integer that needs all 64 bits, and is kept at this address of the heap.
    BigInt(usize),
}

impl Dynamic {
    pub(crate) const POINTER: u64 = 0b001;
    pub(crate) const LOCATION: u64 = 0b011;
    pub(crate) const BIG_INT: u64 = 0b101;

    /// The integer `n`, if it fits without the heap.
    #[inline(always)]
    pub fn int(n: i64) -> Option<Dynamic> {
        n.checked_mul(2).map(|bits| Dynamic(bits as u64))
    }

    /// The location with this index.
    pub fn location(index: u32) -> Dynamic {
        Dynamic::tagged(index as usize, Dynamic::LOCATION)
    }

    #[inline(always)]
    pub(crate) fn tagged(number: usize, tag: u64) -> Dynamic {
        Dynamic((number as u64) << 3 | tag)
    }

    /// What it holds.
    #[inline(always)]
    pub fn content(self) -> Content {
        let number = (self.0 >> 3) as usize;
        match self.0 & 0b111 {
            Dynamic::POINTER => Content::Pointer(number),
            Dynamic::BIG_INT => Content::BigInt(number),
            tag if tag & 1 == 0 => Content::Int(self.0 as i64 >> 1),
            _ => Content::Location(number),
        }
    }

    /// The heap address that it keeps alive, if any.
    #[inline(always)]
    pub fn address(self) -> Option<usize> {
        (self.0 & 0b11 == 0b01).then_some((self.0 >> 3) as usize)
    }
}

/// `5`, `loc2`, `→14`. Only a machine can say more.
impl fmt::Display for Dynamic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self.content() {
            Content::Int(n) => n.to_string(),
            Content::Location(index) => format!("loc{index}"),
            Content::Pointer(address) | Content::BigInt(address) => format!("→{address}"),
        })
    }
}
