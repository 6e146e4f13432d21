//! Addressing modes. After `+ i &v t`, the operand `(t)` is `v[i]`, which is one operand in x86-64.
//! If nothing else needs `t`, the addition is then unused; or, where `i` changes too soon, a copy.

use std::collections::{BTreeMap, HashMap};

use quadrille_vm::{Addr, BinaryOp, Operand, Quad};

use super::{Analysis, QuadPlan};

/// A pointer that is known to hold the address of `array`, plus `index`, which is not negative.
#[derive(Clone, Copy)]
pub struct ArrayElement {
    pub pointer: Addr,
    pub array: Addr,
    pub index: Addr,
}

pub(super) fn find(analysis: &Analysis, plans: &mut [QuadPlan]) {
    if !analysis.planner.program.pointers_stay_in_arrays {
        return;
    }
    for (number, block) in analysis.cfg.blocks.iter().enumerate() {
        // The line that last wrote each cell, and the sums that are in the pointers now.
        let mut written: HashMap<Addr, usize> = HashMap::new();
        // The sums are kept in order, since the order of settling them decides ties between registers.
        let mut sums: BTreeMap<Addr, AddressSum> = BTreeMap::new();
        for line in block.lines.clone() {
            let quad = analysis.quad(line);
            for operand in quad.reads().chain(quad.writes().filter(|to| to.via().is_some())) {
                match operand {
                    Operand::Pointer { cell, target } => {
                        let Some(sum) = sums.get_mut(&cell) else { continue };
                        let ArrayElement { array, index, .. } = sum.element;
                        let is_intact = analysis.owns(index)
                            && written.get(&index).is_none_or(|&changed| changed < sum.line);
                        if array.partition == target {
                            sum.uses.push((line, is_intact));
                        } else {
                            sum.escapes = true;
                        }
                    }
                    Operand::Cell(cell) => mark_escape(&mut sums, cell),
                    _ => {}
                }
            }
            let Some(pointer) = analysis.defines(line) else { continue };
            written.insert(pointer, line);
            if let Some(sum) = sums.remove(&pointer) {
                sum.settle(plans);
            }
            if let Some((array, index)) = array_and_index(quad).filter(|_| analysis.owns(pointer)) {
                let element = ArrayElement { pointer, array, index };
                sums.insert(
                    pointer,
                    AddressSum { line, element, uses: Vec::new(), escapes: false },
                );
            }
        }
        if !sums.is_empty() {
            for cell in analysis.liveness.live_out(number) {
                mark_escape(&mut sums, cell);
            }
            for sum in sums.into_values() {
                sum.settle(plans);
            }
        }
    }
}

/// A `+ i &v t`, and what its block does with `t`.
struct AddressSum {
    line: usize,
    element: ArrayElement,
    /// The lines that follow the pointer, each with whether `i` is still what it was.
    uses: Vec<(usize, bool)>,
    /// Whether anything else reads it.
    escapes: bool,
}

/// Notes that `cell` is read as a number, and not only followed as a pointer.
fn mark_escape(sums: &mut BTreeMap<Addr, AddressSum>, cell: Addr) {
    if let Some(sum) = sums.get_mut(&cell) {
        sum.escapes = true;
    }
}

impl AddressSum {
    /// Tells the quads that follow the pointer which array and index it stands for.
    fn settle(mut self, plans: &mut [QuadPlan]) {
        if !self.escapes && self.uses.iter().any(|&(_, is_intact)| !is_intact) {
            plans[self.line].keeps_index = true;
            self.element.index = self.element.pointer;
        } else {
            self.uses.retain(|&(_, is_intact)| is_intact);
        }
        for (line, _) in self.uses {
            plans[line].elements.push(self.element);
        }
    }
}

/// The operands of `+ i &v t`.
pub(super) fn array_and_index(quad: Quad) -> Option<(Addr, Addr)> {
    match quad {
        Quad::Binary {
            op: BinaryOp::Add,
            a: Operand::Cell(index),
            b: Operand::Base(array),
            ..
        } => Some((array, index)),
        _ => None,
    }
}
