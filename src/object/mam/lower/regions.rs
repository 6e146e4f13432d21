//! Which items run in the same frame. Mamarracho does not say where a routine ends, and quads must.
//!
//! Invariant: items that a jump or a fall-through joins are in one region. The end of the code
//! counts as one more item.

use crate::object::mam::{Code, Instruction, Label, Operand};

/// A region goes by its first item, so the main program's is 0.
pub const MAIN: usize = 0;

pub struct Regions {
    /// For each item, its region.
    pub of: Vec<usize>,
    /// The labels that can be called, with their items, in the order of the text.
    pub entries: Vec<(Label, usize)>,
}

impl Regions {
    pub fn new(code: &Code) -> Regions {
        let mut declared = vec![None; code.labels.names.len()];
        let mut is_entry = vec![false; declared.len()];
        code.routines.iter().for_each(|routine| is_entry[routine.label.0] = true);
        for (index, item) in code.items.iter().enumerate() {
            if let Instruction::Label(label) = item.instruction {
                declared[label.0] = Some(index);
            }
            for operand in item.instruction.clone().operands_mut() {
                if let Operand::Label(label) = operand {
                    is_entry[label.0] = true;
                }
            }
        }

        // Union-find, in which each item points to an earlier one of its region.
        let mut of: Vec<usize> = (0..=code.items.len()).collect();
        for (index, item) in code.items.iter().enumerate() {
            let next = item.instruction.falls_through().then_some(index + 1);
            let target = item.instruction.target().and_then(|label| declared[label.0]);
            for other in next.into_iter().chain(target) {
                let (a, b) = (first(&mut of, index), first(&mut of, other));
                of[a.max(b)] = a.min(b);
            }
        }
        (0..of.len()).for_each(|index| of[index] = of[of[index]]);

        let entries =
            code.items.iter().zip(0..).filter_map(|(item, index)| match item.instruction {
                Instruction::Label(label) if is_entry[label.0] => Some((label, index)),
                _ => None,
            });
        Regions { of, entries: entries.collect() }
    }

    /// For each region, its items in order.
    pub fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.of.len()];
        self.of.iter().enumerate().for_each(|(item, &region)| members[region].push(item));
        members
    }
}

fn first(of: &mut [usize], mut item: usize) -> usize {
    while of[item] != item {
        of[item] = of[of[item]];
        item = of[item];
    }
    item
}
