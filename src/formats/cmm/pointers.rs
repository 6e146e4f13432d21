//! Works out where each pointer leads, and which int constants are really the bases of arrays.
//!
//! FerLu reaches `v[i]` by `+ i, #base, t` and then `(t)`. So a pointer leads into the partition of
//! the constant that was last added into its cell. The machine checks that as it runs: a wrong guess
//! about a hand-written file is a run-time error, never a wrong cell.

use std::collections::HashMap;

use quadrille_vm::{
    Addr, BinaryOp, FunctionId, Kind, Operand, Partition, Program, Quad, QuadId, Segment, Type,
    Value,
};

/// The constant that an int was made from, should it turn out to be a pointer.
#[derive(Clone, Copy)]
struct Source {
    /// The quad that reads the constant.
    quad: QuadId,
    /// Which of that quad's operands it is.
    operand: usize,
    number: i32,
    /// The most that was added to it, if a `VER` says.
    reach: Option<i32>,
}

/// What the quads so far tell about the cells of one function.
#[derive(Default)]
struct Facts {
    function: FunctionId,
    sources: HashMap<Addr, Source>,
    highest: HashMap<Operand, i32>,
}

/// Completes every pointer of `program`. A quad whose pointer can lead to no cell becomes a failure.
pub(super) fn infer(program: &mut Program) {
    let mut facts = Facts::default();
    for id in program.quad_ids() {
        let function = program.origin(id).function;
        if function != facts.function {
            facts = Facts { function, ..Facts::default() };
        }
        match facts.aim_pointers(program, program.quad(id)) {
            Ok(quad) => {
                *program.quad_mut(id) = quad;
                facts.learn(program, id);
            }
            Err(number) => {
                let message = format!("a pointer made from address {number} leads to no cell");
                super::calls::fail(program, id, message);
            }
        }
    }
}

impl Facts {
    /// `quad` with the targets of its pointers, or else a base that is no variable's address.
    fn aim_pointers(&self, program: &mut Program, mut quad: Quad) -> Result<Quad, i32> {
        let likely = match quad {
            Quad::Copy { to: Operand::Cell(to), .. } | Quad::Return { cell: to, .. } => to.ty(),
            Quad::Branch { .. } => Type::Bool,
            _ => Type::Int,
        };
        quad.reads_mut().try_for_each(|operand| self.aim(program, operand, likely))?;
        match &mut quad {
            Quad::Copy { from, to } => self.aim(program, to, from.ty())?,
            Quad::Binary { op, a, b, to } => {
                self.aim(program, to, op.result(a.ty(), b.ty()).unwrap_or(likely))?
            }
            Quad::Read { to } => self.aim(program, to, likely)?,
            _ => {}
        }
        Ok(quad)
    }

    /// A pointer of unknown source leads among the globals of the `likely` type.
    fn aim(&self, program: &mut Program, operand: &mut Operand, likely: Type) -> Result<(), i32> {
        let Operand::Pointer { cell, target } = operand else { return Ok(()) };
        let Some(source) = self.sources.get(cell) else {
            let kind = if likely == Type::Bool { Kind::Temporary } else { Kind::Variable };
            *target = Partition::new(Segment::Global, kind, likely);
            return Ok(());
        };
        let base = u32::try_from(source.number).ok().and_then(|number| program.map.address(number));
        let base = base.filter(|base| base.segment() != Segment::Constant).ok_or(source.number)?;
        *target = base.partition;
        if base.segment() == Segment::Attribute && program.function(self.function).is_method {
            let room = program.map.range(base.partition).len() as u32;
            let end = source.reach.map_or(room, |reach| base.index + reach.max(0) as u32 + 1);
            program.function_mut(self.function).cells.cover(base.partition, end.min(room));
        }
        if base.index < program.cell_count(self.function, base.partition)
            && let Some(constant) = program.quad_mut(source.quad).reads_mut().nth(source.operand)
        {
            *constant = Operand::Base(base);
        }
        Ok(())
    }

    /// Notes what quad `id` tells about the cell that it checks or writes.
    fn learn(&mut self, program: &Program, id: QuadId) {
        let constant = |operand| match operand {
            Operand::Cell(addr) => match program.constant(addr)? {
                Value::Int(number) => Some(number),
                _ => None,
            },
            _ => None,
        };
        let highest = |operand| self.highest.get(&operand).copied().or_else(|| constant(operand));
        let base = |operand: usize, value, reach| {
            Some(Source { quad: id, operand, number: constant(value)?, reach })
        };
        let inherited = |operand| match operand {
            Operand::Cell(addr) => {
                self.sources.get(&addr).map(|&source| Source { reach: None, ..source })
            }
            _ => None,
        };
        let quad = program.quad(id);
        let (source, most) = match quad {
            Quad::Ver { index, high, .. } => {
                self.highest.extend(constant(high).map(|high| (index, high)));
                return;
            }
            Quad::Binary { op: BinaryOp::Add, a, b, .. } => (
                base(1, b, highest(a))
                    .or_else(|| base(0, a, highest(b)))
                    .or_else(|| inherited(a))
                    .or_else(|| inherited(b)),
                highest(a).zip(highest(b)).map(|(a, b)| a.saturating_add(b)),
            ),
            Quad::Binary { op: BinaryOp::Mul, a, b, .. } => {
                (None, highest(a).zip(constant(b)).map(|(a, b)| a.saturating_mul(b)))
            }
            Quad::Binary { op: BinaryOp::Sub, a, .. } => (inherited(a), None),
            Quad::Copy { from, .. } => (base(0, from, Some(0)).or_else(|| inherited(from)), None),
            _ => (None, None),
        };
        if let Some(to @ Operand::Cell(addr)) = quad.writes() {
            self.sources.remove(&addr);
            self.sources.extend(source.map(|source| (addr, source)));
            self.highest.remove(&to);
            self.highest.extend(most.map(|most| (to, most)));
        }
    }
}
