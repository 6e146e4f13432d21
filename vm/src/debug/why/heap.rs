//! `why` on the heap: the search for the quad that last wrote a slot.
//!
//! A collection moves cells, so an address names a cell only between two collections. When the
//! search goes back past one, it finds out which address the cell had before.

use crate::debug::Debugger;
use crate::debug::forward::{Fuel, Seek, Slice};
use crate::debug::motion::Goal;
use crate::debug::search::Windows;
use crate::{Machine, Quad, Value};

/// One slot of the heap cell at `address`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Slot {
    pub address: usize,
    pub index: usize,
}

/// A search backwards for the `SET` that filled a slot, or else the quad that made its cell.
pub(super) struct SlotSearch {
    /// The slot, by the address that its cell has where the search has got to.
    slot: Slot,
    windows: Windows,
    /// The step of the window's last collection.
    collection: Option<u64>,
    /// The step of the last write since that collection.
    write: Option<u64>,
}

impl SlotSearch {
    /// A search of the steps before `step`, at which the cell has the address in `slot`.
    pub fn new(slot: Slot, step: u64) -> SlotSearch {
        SlotSearch { slot, windows: Windows::over(0..step), collection: None, write: None }
    }

    /// Ends with the step of the write; none if the cell is older than the run.
    pub fn advance(&mut self, debugger: &mut Debugger, fuel: &mut Fuel) -> Slice<Option<u64>> {
        loop {
            let replayed = self.windows.replay(debugger, fuel, |debugger, _, fuel| {
                let (step, collections) = (debugger.now(), debugger.machine.collections());
                let quad = debugger.machine.next_quad();
                let stores = next_store(&debugger.machine) == Some(self.slot);
                let hop = debugger.hop(Goal::CONTINUE, step + 1, fuel);

                if debugger.machine.collections() != collections {
                    (self.collection, self.write) = (Some(step), None);
                }
                let allocates = matches!(quad, Some(Quad::Alloc { .. } | Quad::Grow { .. }));
                let result = hop.write.map(|write| debugger.machine.value(write.cell));
                let made = result.and_then(|value| heap_address(&debugger.machine, value));
                if stores || (allocates && made == Some(self.slot.address)) {
                    self.write = Some(step);
                }
                hop.halt
            });
            let Slice::Done(()) = replayed else { return Slice::Unfinished };

            if self.write.is_some() {
                return Slice::Done(self.write);
            }
            if let Some(step) = self.collection {
                // The window is done with, so the next slice must not replay it.
                self.windows = Windows::over(step..step);
                let Slice::Done(_) = Seek::to(step).advance(debugger, fuel) else {
                    return Slice::Unfinished;
                };
                let Some(address) = debugger.machine.address_before_collection(self.slot.address)
                else {
                    return Slice::Done(None);
                };
                *self = SlotSearch::new(Slot { address, ..self.slot }, step);
            } else if !self.windows.go_back(debugger, None) {
                return Slice::Done(None);
            }
        }
    }
}

/// The slot that the next quad stores to, if it is a `SET`.
fn next_store(machine: &Machine) -> Option<Slot> {
    let Quad::Set { slot, .. } = machine.next_quad()? else { return None };
    let (address, _) = machine.next_heap_access()?;
    Some(Slot { address, index: slot as usize })
}

/// The address of the heap cell that `value` points at, if it is a pointer.
pub(super) fn heap_address(machine: &Machine, value: Value) -> Option<usize> {
    let Value::Dynamic(value) = value else { return None };
    Some(machine.heap_cell(value)?.address)
}
