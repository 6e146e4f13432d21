//! Value ranges: the least and the most that an int cell can hold at each line.

use quadrille_vm::{Addr, BinaryOp, FunctionId, Kind, Operand, Program, Quad, Type, Value};

use super::dataflow::{Analysis, solve};
use super::{Aliases, Cfg, Reach};
use crate::opt::{Body, Line, defines};

/// How many cells' ranges are remembered at once. Past that, old temporaries go first.
const MOST: usize = 32;

/// The least and the most, wide enough to show that an operation would wrap.
type Range = (i64, i64);

const ANY: Range = (i32::MIN as i64, i32::MAX as i64);

/// The `VER` lines that cannot fail, each with the range of its index.
pub fn safe_checks(body: &Body, program: &Program, aliases: &Aliases) -> Vec<(usize, Range)> {
    let mut safe = Vec::new();
    visit_ranges(body, program, aliases, |at, range_of| {
        if let Quad::Ver { index, low, high } = body.lines[at].quad {
            let [index, low, high] = [index, low, high].map(range_of);
            if low.1 <= index.0 && index.1 <= high.0 {
                safe.push((at, index));
            }
        }
    });
    safe
}

/// Shows `visit` each line that can be reached, with a way to ask for an operand's range there.
pub fn visit_ranges(
    body: &Body,
    program: &Program,
    aliases: &Aliases,
    mut visit: impl FnMut(usize, &dyn Fn(Operand) -> Range),
) {
    let cfg = Cfg::of(body);
    let mut ranges = Ranges { program, aliases, function: body.function };
    for (known, block) in solve(&mut ranges, body, &cfg).into_iter().zip(&cfg.blocks) {
        let Some(mut known) = known else { continue };
        for at in block.lines.clone() {
            visit(at, &|operand| ranges.of(&known, operand));
            ranges.cross(&mut known, &body.lines[at]);
        }
    }
}

/// A cell that is not listed can hold anything.
type Known = Vec<(Addr, Range)>;

struct Ranges<'a> {
    program: &'a Program,
    aliases: &'a Aliases,
    function: FunctionId,
}

impl Ranges<'_> {
    fn of(&self, known: &Known, operand: Operand) -> Range {
        let Operand::Cell(cell) = operand else { return ANY };
        match self.program.constant(cell) {
            Some(Value::Int(n)) => (n.into(), n.into()),
            _ => lookup(known, cell),
        }
    }

    fn set(&self, known: &mut Known, cell: Addr, range: Range) {
        known.retain(|(other, _)| *other != cell);
        let reach = self.aliases.reach(self.function, cell);
        let fits = ANY.0 <= range.0 && range.1 <= ANY.1 && range != ANY;
        if fits && cell.ty() == Type::Int && matches!(reach, Reach::Private | Reach::Shared) {
            if known.len() == MOST {
                let is_temporary = |(cell, _): &(Addr, _)| cell.partition.kind() == Kind::Temporary;
                known.remove(known[..MOST * 2 / 3].iter().position(is_temporary).unwrap_or(0));
            }
            known.push((cell, range));
        }
    }

    /// Moves from before `line` to after it.
    fn cross(&self, known: &mut Known, line: &Line) {
        let range = match line.quad {
            Quad::Binary { op, a, b, .. } => apply(op, self.of(known, a), self.of(known, b)),
            Quad::Copy { from, .. } => self.of(known, from),
            Quad::Ver { index, low, high } => {
                return self.narrow(known, index, (self.of(known, low).0, self.of(known, high).1));
            }
            Quad::Gosub { .. } => {
                return known.retain(|&(cell, _)| self.aliases.is_private(self.function, cell));
            }
            _ => ANY,
        };
        if let Some(cell) = defines(line.quad) {
            self.set(known, cell, range);
        }
    }

    /// Notes that `operand` is also within `range`.
    fn narrow(&self, known: &mut Known, operand: Operand, range: Range) {
        let (low, high) = self.of(known, operand);
        let (low, high) = (low.max(range.0), high.min(range.1));
        if let (Operand::Cell(cell), true) = (operand, low <= high) {
            self.set(known, cell, (low, high));
        }
    }

    /// Notes that `a + gap <= b`.
    fn order(&self, known: &mut Known, a: Operand, gap: i64, b: Operand) {
        self.narrow(known, a, (ANY.0, self.of(known, b).1 - gap));
        self.narrow(known, b, (self.of(known, a).0 + gap, ANY.1));
    }
}

fn lookup(known: &Known, cell: Addr) -> Range {
    known.iter().rfind(|(other, _)| *other == cell).map_or(ANY, |&(_, range)| range)
}

fn apply(op: BinaryOp, a: Range, b: Range) -> Range {
    let corners = |op: fn(i64, i64) -> i64| {
        let all = [op(a.0, b.0), op(a.0, b.1), op(a.1, b.0), op(a.1, b.1)];
        all.into_iter().fold((i64::MAX, i64::MIN), |(low, high), n| (low.min(n), high.max(n)))
    };
    match op {
        BinaryOp::Add => corners(|a, b| a + b),
        BinaryOp::Sub => corners(|a, b| a - b),
        BinaryOp::Mul => corners(|a, b| a * b),
        BinaryOp::Div if b.0 > 0 => corners(|a, b| a / b),
        BinaryOp::Rem if b.0 > 0 => (a.0.clamp(1 - b.1, 0), a.1.clamp(0, b.1 - 1)),
        _ => ANY,
    }
}

impl Analysis for Ranges<'_> {
    type Fact = Known;

    fn transfer(&mut self, known: &mut Known, _: usize, block: &[Line]) {
        block.iter().for_each(|line| self.cross(known, line));
    }

    /// `< i n t` and `GotoF t`: on the way that falls through, `i` is less than `n`.
    fn leave(&mut self, known: &mut Known, block: &[Line], jumps: bool) {
        let [.., compare, branch] = block else { return };
        if let Quad::Binary { op, a, b, to: to @ Operand::Cell(_) } = compare.quad
            && let Quad::Branch { when, condition, .. } = branch.quad
            && (condition, a.ty(), b.ty()) == (to, Type::Int, Type::Int)
        {
            match (op, when == jumps) {
                (BinaryOp::Lt, true) | (BinaryOp::Ge, false) => self.order(known, a, 1, b),
                (BinaryOp::Le, true) | (BinaryOp::Gt, false) => self.order(known, a, 0, b),
                (BinaryOp::Gt, true) | (BinaryOp::Le, false) => self.order(known, b, 1, a),
                (BinaryOp::Ge, true) | (BinaryOp::Lt, false) => self.order(known, b, 0, a),
                _ => {}
            }
        }
    }

    /// A bound that moves around a loop might move on every turn, so it is given up at once. A
    /// falling one stops at 0 first, as an index that counts down does, and a rising one where 1 can
    /// still be added.
    fn meet(&self, known: &mut Known, other: &Known, looping: bool) -> bool {
        let mut changed = false;
        known.retain_mut(|(cell, range)| {
            let (low, high) = lookup(other, *cell);
            let (lower, higher) = match looping {
                true => (if low >= 0 { 0 } else { ANY.0 }, high.max(ANY.1 - 1)),
                false => (low, high),
            };
            let both = (
                if low < range.0 { lower } else { range.0 },
                if high > range.1 { higher } else { range.1 },
            );
            changed |= std::mem::replace(range, both) != both;
            both != ANY
        });
        changed
    }
}
