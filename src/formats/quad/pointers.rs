//! Where a pointer leads, when its quad does not say: into the array whose base went into it.

use quadrille_vm::{Addr, BinaryOp, Operand, Partition, Quad, QuadId, Segment, Span, Value};

use super::reader::Reader;
use crate::text::Diagnostic;

/// The array that an int was made from, should it be used as a pointer.
#[derive(Clone, Copy)]
pub struct Aim {
    base: Addr,
    /// The `+` that has the base as a plain constant in field b, as FerLu writes it.
    as_constant: Option<QuadId>,
}

impl Reader<'_> {
    /// The partition that a pointer in `cell` leads into.
    pub fn aim(&mut self, cell: Addr, span: Span) -> Option<Partition> {
        let Some(&Aim { base, as_constant }) = self.aims.get(&cell) else {
            let error = Diagnostic::error(span, "no quad above says where this pointer leads");
            let help = "make it with `+ i &v t0`, or say so here, as in `(t0 in global int)`";
            // A line with a mistake may have said so.
            return if self.problems.error_count() == 0 {
                self.fail(error.help(help))
            } else {
                None
            };
        };
        if let Some(Quad::Binary { b, .. }) = as_constant.map(|id| self.program.quad_mut(id)) {
            *b = Operand::Base(base);
            self.cover(base, 1);
        }
        Some(base.partition)
    }

    /// Notes where the result of the quad `id` would lead as a pointer.
    pub fn follow_pointers(&mut self, id: QuadId) {
        let quad = self.program.quad(id);
        let Some(Operand::Cell(to)) = quad.writes() else { return };
        let aim = |operand| match operand {
            Operand::Base(base) => Some(Aim { base, as_constant: None }),
            Operand::Cell(cell) => self.aims.get(&cell).copied(),
            _ => None,
        };
        let aim = match quad {
            Quad::Binary { op: BinaryOp::Add, a, b, .. } => {
                let constant = self.base_in(b).map(|base| Aim { base, as_constant: Some(id) });
                let based = [b, a].into_iter().find(|operand| matches!(operand, Operand::Base(_)));
                based.and_then(aim).or(constant).or(aim(b)).or(aim(a))
            }
            Quad::Binary { op: BinaryOp::Sub, a, .. } | Quad::Copy { from: a, .. } => aim(a),
            _ => None,
        };
        match aim {
            Some(aim) => self.aims.insert(to, aim),
            None => self.aims.remove(&to),
        };
    }

    /// Among bare addresses, an int constant may be the address of an array.
    fn base_in(&self, operand: Operand) -> Option<Addr> {
        let Operand::Cell(cell) = operand else { return None };
        let Value::Int(number) = self.program.constant(cell)? else { return None };
        let base = self.cell_at(number.try_into().ok()?)?;
        let is_reached = [Segment::Global, self.function.segment()].contains(&base.segment());
        (self.bare_addresses && is_reached).then_some(base)
    }
}
