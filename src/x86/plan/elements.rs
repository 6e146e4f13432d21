//! After `+ i &v t`, the operand `(t)` is `v[i]`, which x86-64 reaches in one addressing mode. If
//! nothing else needs `t`, the addition is then unused; or, where `i` changes too soon, a copy.

use std::collections::HashMap;

use quadrille_vm::{Addr, BinaryOp, Operand, Quad};

use super::{Code, Step};

/// A pointer that is known to hold the address of `array`, plus `index`, which is not negative.
#[derive(Clone, Copy)]
pub struct Element {
    pub pointer: Addr,
    pub array: Addr,
    pub index: Addr,
}

pub(super) fn find(code: &Code, steps: &mut [Step]) {
    if !code.planner.program.pointers_stay_in_arrays {
        return;
    }
    for (number, block) in code.cfg.blocks.iter().enumerate() {
        // The line that last wrote each cell, and the sums that are in the pointers now.
        let mut written: HashMap<Addr, usize> = HashMap::new();
        let mut sums: HashMap<Addr, Sum> = HashMap::new();
        for line in block.lines.clone() {
            let quad = code.quad(line);
            for operand in quad.reads().chain(quad.writes().filter(|to| to.via().is_some())) {
                match operand {
                    Operand::Pointer { cell, target } => {
                        let Some(sum) = sums.get_mut(&cell) else { continue };
                        let Element { array, index, .. } = sum.element;
                        let is_intact = code.owns(index)
                            && written.get(&index).is_none_or(|&changed| changed < sum.line);
                        if array.partition == target {
                            sum.uses.push((line, is_intact));
                        } else {
                            sum.escape();
                        }
                    }
                    Operand::Cell(cell) => sums.get_mut(&cell).into_iter().for_each(Sum::escape),
                    _ => {}
                }
            }
            let Some(pointer) = code.defines(line) else { continue };
            written.insert(pointer, line);
            sums.remove(&pointer).into_iter().for_each(|sum| sum.settle(steps));
            if let Some((array, index)) = array_and_index(quad).filter(|_| code.owns(pointer)) {
                let element = Element { pointer, array, index };
                sums.insert(pointer, Sum { line, element, uses: Vec::new(), escapes: false });
            }
        }
        if !sums.is_empty() {
            let live = code.liveness.live_out(number);
            live.for_each(|cell| sums.get_mut(&cell).into_iter().for_each(Sum::escape));
            sums.into_values().for_each(|sum| sum.settle(steps));
        }
    }
}

/// A `+ i &v t`, and what its block does with `t`.
struct Sum {
    line: usize,
    element: Element,
    /// The lines that follow the pointer, each with whether `i` is still what it was.
    uses: Vec<(usize, bool)>,
    /// Whether anything else reads it.
    escapes: bool,
}

impl Sum {
    fn escape(&mut self) {
        self.escapes = true;
    }

    fn settle(mut self, steps: &mut [Step]) {
        if !self.escapes && self.uses.iter().any(|&(_, is_intact)| !is_intact) {
            steps[self.line].keeps_index = true;
            self.element.index = self.element.pointer;
        } else {
            self.uses.retain(|&(_, is_intact)| is_intact);
        }
        self.uses.iter().for_each(|&(line, _)| steps[line].elements.push(self.element));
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
