//! Which items run in which frame. Mamarracho does not say where a routine ends, and quads must.
//!
//! The end of the code counts as one more item.

use rustc_hash::FxHashMap;

use crate::codegen::mamarracho::{Code, Instruction, Label, Operand};

pub struct Regions {
    /// For each item, whether the main program can get to it.
    pub is_main: Vec<bool>,
    /// The items that a call can get to, in order. Those that jumps and falling through join are one
    /// region, which is listed under its first item.
    pub called: FxHashMap<usize, Vec<usize>>,
    /// The labels that can be called, with their items, in the order of the text.
    pub entries: Vec<(Label, usize)>,
}

impl Regions {
    pub fn new(code: &Code) -> Regions {
        let mut declared = vec![None; code.labels.names.len()];
        let mut is_entry = vec![false; declared.len()];
        code.routines.iter().for_each(|routine| is_entry[routine.label.0] = true);
        let mut entries = Vec::new();
        for (index, item) in code.items.iter().enumerate() {
            if let Instruction::Label(label) = item.instruction {
                declared[label.0] = Some(index);
                entries.push((label, index));
            }
            for operand in item.instruction.clone().operands_mut() {
                if let Operand::Label(label) = operand {
                    is_entry[label.0] = true;
                }
            }
        }
        entries.retain(|(label, _)| is_entry[label.0]);

        let flow = Flow { code, declared };
        let called = flow.joined(&flow.reached(entries.iter().map(|&(_, item)| item).collect()));
        Regions { is_main: flow.reached(vec![0]), called, entries }
    }
}

/// The ways from item to item that keep the frame.
struct Flow<'a> {
    code: &'a Code,
    /// For each label, its item.
    declared: Vec<Option<usize>>,
}

impl Flow<'_> {
    fn successors(&self, index: usize) -> impl Iterator<Item = usize> {
        let instruction = self.code.items.get(index).map(|item| &item.instruction);
        let next = instruction.is_some_and(Instruction::falls_through).then_some(index + 1);
        let target = instruction.and_then(Instruction::target);
        next.into_iter().chain(target.and_then(|label| self.declared[label.0]))
    }

    /// For each item, whether there is a way to it from one of `starts`.
    fn reached(&self, mut starts: Vec<usize>) -> Vec<bool> {
        let mut reached = vec![false; self.code.items.len() + 1];
        while let Some(item) = starts.pop() {
            if !std::mem::replace(&mut reached[item], true) {
                starts.extend(self.successors(item));
            }
        }
        reached
    }

    /// The items that were `reached`, in regions. This is union-find, in which each item points to
    /// an earlier one of its region.
    fn joined(&self, reached: &[bool]) -> FxHashMap<usize, Vec<usize>> {
        let items = || (0..reached.len()).filter(|&item| reached[item]);
        let mut earlier: Vec<usize> = (0..reached.len()).collect();
        for item in items() {
            for next in self.successors(item) {
                let (a, b) = (first(&mut earlier, item), first(&mut earlier, next));
                earlier[a.max(b)] = a.min(b);
            }
        }
        let mut regions = FxHashMap::<_, Vec<_>>::default();
        for item in items() {
            regions.entry(first(&mut earlier, item)).or_default().push(item);
        }
        regions
    }
}

fn first(earlier: &mut [usize], mut item: usize) -> usize {
    while earlier[item] != item {
        earlier[item] = earlier[earlier[item]];
        item = earlier[item];
    }
    item
}
