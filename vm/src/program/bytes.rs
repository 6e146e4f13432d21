//! Byte memory, for object code that manages a stack of its own. It is a global char array.

use crate::Addr;

/// How much a `LOAD` or a `STORE` moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    /// One byte. Loading extends its sign.
    Byte = 1,
    /// Four, the most significant first.
    Word = 4,
}

impl Width {
    /// Its size in bytes, and so in cells.
    #[inline(always)]
    pub fn bytes(self) -> u32 {
        self as u32
    }

    /// The int that `bytes` spell, in the order of their addresses.
    #[inline(always)]
    pub fn join(bytes: impl IntoIterator<Item = u8>) -> i32 {
        let mut bytes = bytes.into_iter();
        let first = bytes.next().map_or(0, |byte| i32::from(byte as i8));
        bytes.fold(first, |int, byte| int << 8 | i32::from(byte))
    }

    /// The bytes that a store of `int` writes.
    #[inline(always)]
    pub fn split(self, int: i32) -> impl Iterator<Item = u8> {
        (0..self.bytes()).rev().map(move |byte| (int >> (8 * byte)) as u8)
    }
}

/// A stack that a program keeps in byte memory. It grows downwards from the last byte. The machine
/// takes no notice of this: it only tells the views where to look.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ByteStack {
    /// The cell of byte 0.
    pub memory: Addr,
    /// How many bytes there are.
    pub size: u32,
    /// The global ints that point into it. The first is the stack pointer, at the first free byte.
    pub pointers: Vec<Addr>,
    /// The global int in which the program keeps the least value that the stack pointer has had.
    pub lowest: Addr,
}
