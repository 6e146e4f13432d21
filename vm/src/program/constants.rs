//! The constant segment.

use std::collections::HashMap;

use crate::{Addr, Counts, Kind, Partition, Segment, Type, Value};

/// Each constant has one cell, shared by the whole program, in the order they were first met.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Constants {
    cells: [Vec<u64>; Partition::COUNT],
    addresses: HashMap<(Type, u64), Addr>,
}

impl Default for Constants {
    fn default() -> Constants {
        Constants { cells: [const { Vec::new() }; Partition::COUNT], addresses: HashMap::new() }
    }
}

impl Constants {
    pub fn find(&self, value: Value) -> Option<Addr> {
        self.addresses.get(&(value.ty(), value.bits())).copied()
    }

    pub fn push(&mut self, value: Value) -> Addr {
        let partition = Partition::new(Segment::Constant, Kind::Variable, value.ty());
        let cells = &mut self.cells[partition.index()];
        let addr = partition.at(cells.len() as u32);
        cells.push(value.bits());
        self.addresses.entry((value.ty(), value.bits())).or_insert(addr);
        addr
    }

    #[inline]
    pub fn get(&self, addr: Addr) -> Option<Value> {
        let bits = self.cells[addr.partition.index()].get(addr.index as usize)?;
        Some(Value::from_bits(addr.ty(), *bits))
    }

    pub fn count(&self, partition: Partition) -> u32 {
        self.cells[partition.index()].len() as u32
    }

    pub fn truncate(&mut self, counts: &Counts) {
        for partition in Partition::of(Segment::Constant) {
            let kept = counts[partition];
            for bits in self.cells[partition.index()].drain(kept as usize..) {
                let key = (partition.ty(), bits);
                if self.addresses.get(&key).is_some_and(|addr| addr.index >= kept) {
                    self.addresses.remove(&key);
                }
            }
        }
    }
}
