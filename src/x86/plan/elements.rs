//! After `+ i &v t`, the operand `(t)` is `v[i]`, which x86-64 reaches in one addressing mode. If
//! nothing else needs `t`, the addition is then unused.

use std::collections::HashMap;

use quadrille_vm::{Addr, BinaryOp, Operand, Quad, Segment};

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
    for block in &code.cfg.blocks {
        // The line that last wrote each cell.
        let mut written: HashMap<Addr, usize> = HashMap::new();
        for line in block.lines.clone() {
            let quad = code.quad(line);
            for operand in quad.reads().chain(quad.writes()) {
                if let Operand::Pointer { cell: pointer, target } = operand
                    && let Some(&sum) = written.get(&pointer)
                    && let Some((array, index)) = array_and_index(code.quad(sum))
                    && array.partition == target
                    && target.segment() != Segment::Attribute
                    && code.owns(index)
                    && written.get(&index).is_none_or(|&changed| changed < sum)
                {
                    steps[line].elements.push(Element { pointer, array, index });
                }
            }
            written.extend(code.defines(line).map(|cell| (cell, line)));
        }
    }
}

/// The operands of `+ i &v t`.
pub(super) fn array_and_index(quad: Quad) -> Option<(Addr, Addr)> {
    let Quad::Binary { op: BinaryOp::Add, a, b, .. } = quad else { return None };
    match (a, b) {
        (Operand::Cell(index), Operand::Base(array))
        | (Operand::Base(array), Operand::Cell(index)) => Some((array, index)),
        _ => None,
    }
}
