//! A table with an entry for each of some cells.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use quadrille_vm::Addr;

/// Temporaries are numbered in the order of the text, and passes go in that order. So this table
/// keeps neighbours together, and a long function does not miss the processor's cache at each quad.
pub type CellMap<T> = HashMap<Addr, T, BuildHasherDefault<AddrHasher>>;

#[derive(Default)]
pub struct AddrHasher(u64);

impl Hasher for AddrHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    fn write_u32(&mut self, part: u32) {
        self.0 = self.0 << 32 | u64::from(part);
    }

    /// The low bits pick the place, and the high ones tell apart the entries that are there.
    fn finish(&self) -> u64 {
        let (run, within) = (self.0 >> 3, self.0 & 7);
        let scattered = run.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32);
        (scattered & !7 | within) ^ within << 57
    }
}
