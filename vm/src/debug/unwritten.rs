//! Which cells no quad has written yet. A cell starts as zero, so only a zero is in doubt. A copy of
//! the run is replayed with a sentinel in each such cell: those that still hold it were not written.

use std::collections::BTreeMap;
use std::io;

use super::Debugger;
use crate::{Cell, Machine, Stop, Value};

/// The longest replay that the answer is worth.
const MOST_STEPS: u64 = 200_000_000;

impl Debugger {
    /// Those of `temporaries` that nothing has written since their frame was made. Where a replay
    /// cannot tell, a cell counts as written.
    #[doc(hidden)]
    pub fn unwritten(&self, temporaries: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
        let (machine, now) = (&self.machine, self.machine.steps());
        let (mut unwritten, mut by_birth) = (Vec::new(), BTreeMap::<u64, Vec<Cell>>::new());
        for cell in temporaries.into_iter().filter(|&cell| machine.value(cell).bits() == 0) {
            match machine.frame(cell.frame).depth {
                None => unwritten.push(cell),
                Some(0) => by_birth.entry(0).or_default().push(cell),
                Some(depth) => {
                    by_birth.entry(machine.entered_at(depth) + 1).or_default().push(cell)
                }
            }
        }
        by_birth.retain(|&birth, _| now.saturating_sub(birth) <= MOST_STEPS);
        let Some(&first) = by_birth.keys().next() else { return unwritten };
        let mut copy = machine.clone();
        copy.restore(self.timeline.snapshot_before(first));
        for (&birth, cells) in &by_birth {
            self.replay(&mut copy, birth);
            for &cell in cells {
                copy.set_value(cell, Value::from_bits(cell.addr.ty(), 1));
            }
        }
        self.replay(&mut copy, now);
        // The copy goes astray if a quad reads a sentinel, or if the user has set a cell.
        if (copy.steps(), copy.pc(), copy.depth()) == (now, machine.pc(), machine.depth()) {
            let cells = by_birth.into_values().flatten();
            unwritten.extend(cells.filter(|&cell| copy.value(cell).bits() == 1));
        }
        unwritten
    }

    fn replay(&self, copy: &mut Machine, to: u64) {
        while copy.run(to.saturating_sub(copy.steps()), &self.input, &mut io::sink())
            == Stop::Barrier
        {}
    }
}
