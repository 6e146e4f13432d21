//! A condition with `&` or `|` becomes a jump for each side, so no bool has to be kept. Both sides
//! are still worked out as far as they can fail: only the last comparisons wait for their turn.
//!
//! ```text
//! < a b t0   < c d t1   & t0 t1 t2   GotoF t2 L    becomes    < a b t0   GotoF t0 L   < c d t1   GotoF t1 L
//! ```

use quadrille_vm::{Addr, BinaryOp, Operand, Program, Quad, QuadId};
use rustc_hash::FxHashMap;

use super::is_free;
use crate::opt::body::is_temporary;
use crate::opt::edit::{Edits, retarget};
use crate::opt::{Aliases, Body, Line, defines, uses};

/// The most quads of one condition that are looked at.
const LONGEST: usize = 32;

pub fn split(body: &Body, program: &Program, _: &Aliases) -> Edits {
    let mut edits = Edits::new(body);
    // In object code, reading an operand can fail.
    if !program.pointers_stay_in_arrays || !body.lines.iter().any(|line| is_logical(line.quad)) {
        return edits;
    }
    let mut is_target = vec![false; body.lines.len()];
    let (mut reads, mut writes) = (FxHashMap::<Addr, u32>::default(), FxHashMap::default());
    for line in &body.lines {
        if let Some(target) = line.target() {
            is_target[target] = true;
        }
        uses(line.quad).for_each(|cell| *reads.entry(cell).or_default() += 1);
        if let Some(cell) = defines(line.quad) {
            *writes.entry(cell).or_insert(0u32) += 1;
        }
    }
    let is_fresh = |cell: &Addr| writes[cell] == 1 && is_temporary(program, body.function, *cell);
    for (at, line) in body.lines.iter().enumerate().skip(1) {
        let Quad::Branch { when, condition, target } = line.quad else { continue };
        if !is_logical(body.lines[at - 1].quad) {
            continue;
        }
        // Up to where these lines start, nothing changes that an earlier one of them has read.
        let mut movable = FxHashMap::default();
        for from in (0..at).rev().take(LONGEST).take_while(|from| !is_target[from + 1]) {
            let quad = body.lines[from].quad;
            match (quad, defines(quad).filter(is_fresh)) {
                (Quad::Ver { .. }, _) => {}
                (
                    Quad::Binary { .. } | Quad::Not { .. } | Quad::Trunc { .. } | Quad::Copy { .. },
                    Some(cell),
                ) => {
                    if reads.get(&cell) == Some(&1) {
                        movable.insert(cell, from);
                    }
                }
                _ => break,
            }
        }
        let mut splitter = Splitter { body, at, movable, edits: &mut edits, lines: Vec::new() };
        if splitter.source(condition) == Some(at - 1) {
            splitter.jump(condition, when, target);
            let lines = splitter.lines;
            edits.replace(at, lines, "each side of the condition jumps for itself");
        }
    }
    edits
}

fn is_logical(quad: Quad) -> bool {
    matches!(quad, Quad::Binary { op: BinaryOp::And | BinaryOp::Or, .. })
}

/// Writes the lines that replace the branch at `at`.
struct Splitter<'a> {
    body: &'a Body,
    at: usize,
    /// The line that computes each temporary with one reader.
    movable: FxHashMap<Addr, usize>,
    edits: &'a mut Edits,
    lines: Vec<Line>,
}

impl Splitter<'_> {
    fn source(&self, operand: Operand) -> Option<usize> {
        let Operand::Cell(cell) = operand else { return None };
        self.movable.get(&cell).copied()
    }

    /// Jumps to `target` if `condition` is `when`, and else falls through.
    fn jump(&mut self, condition: Operand, when: bool, target: QuadId) {
        let source = self.source(condition).map(|from| (from, self.body.lines[from].quad));
        let Some((from, Quad::Binary { op, a, b, .. })) = source.filter(|s| is_logical(s.1)) else {
            self.fetch(condition);
            return self.push(self.body.lines[self.at].with(Quad::Branch {
                when,
                condition,
                target,
            }));
        };
        self.edits.remove(from, "jumps do its work");
        // The value of the left side that settles the whole.
        let settling = op == BinaryOp::Or;
        // It stands for the end of these lines, until that is known.
        let past = QuadId(u32::MAX - from as u32);
        self.jump(a, settling, if settling == when { target } else { past });
        self.jump(b, when, target);
        let end = self.edits.anchor(self.at, self.lines.len());
        for line in self.lines.iter_mut().filter(|line| line.quad.target() == Some(past)) {
            line.quad = retarget(line.quad, end);
        }
    }

    /// Brings down the comparison or the `+ i &v t` behind `operand`, which is free only next to
    /// its reader.
    fn fetch(&mut self, operand: Operand) {
        let Some(from) = self.source(operand.via().map_or(operand, Operand::Cell)) else { return };
        let line = self.body.lines[from];
        if is_free(line.quad) {
            line.quad.reads().for_each(|operand| self.fetch(operand));
            self.edits.remove(from, "it moves down to its jump");
            self.push(line);
        }
    }

    fn push(&mut self, line: Line) {
        self.lines.push(Line { origin: line.origin.within_statement(), ..line });
    }
}
