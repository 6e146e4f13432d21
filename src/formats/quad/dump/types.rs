//! Finds the type of each cell that nothing declares: the widest that any quad stores in it.

use quadrille_vm::{BinaryOp, Kind, Type};
use rustc_hash::FxHashSet;

use super::scopes::Cell;
use super::spelling::Op;
use super::step::{Mode, Operand, Step, Term, block};
use super::{Dump, Fallible, refuse, some_of};
use crate::front::quote;

/// The type that can hold both. If there is none it is the first, and the verifier will object.
fn widest(a: Option<Type>, b: Type) -> Type {
    match (a, b) {
        (None | Some(Type::Bool), _) | (Some(Type::Int), Type::Float) => b,
        (Some(a), _) => a,
    }
}

impl Dump<'_> {
    /// The cell that has the type of `operand`: for a pointer, its array.
    pub(super) fn typed_cell(&self, operand: &Operand) -> Option<usize> {
        match operand.aimed_by {
            Some(sum) => self.steps[sum].reads.iter().find(|it| it.mode == Mode::Base)?.cell,
            None => operand.cell.filter(|_| operand.mode != Mode::Base),
        }
    }

    /// The cell that `step` stores in.
    fn destination(&self, step: &Step) -> Option<usize> {
        match step.op {
            Op::Parameter => self.routines[step.callee].parameters[step.argument].1,
            _ => self.typed_cell(step.write.as_ref()?),
        }
    }

    pub(super) fn find_types(&mut self, cells: &mut [Cell]) -> Fallible {
        let mut readers = vec![Vec::new(); cells.len()];
        let mut types: Vec<_> =
            cells.iter().map(|cell| Some(cell.declared.unwrap_or(Type::Int))).collect();
        // A temporary's partition may not be its type: some teams keep bools among the ints.
        let is_open = |cell: &Cell| {
            cell.declared.is_none()
                || cell.kind == Kind::Temporary && cell.declared != Some(Type::Float)
        };
        for (at, step) in self.steps.iter().enumerate() {
            step.reads
                .iter()
                .filter_map(|it| self.typed_cell(it))
                .for_each(|cell| readers[cell].push(at));
            if let Some(cell) = self.destination(step).filter(|&cell| is_open(&cells[cell])) {
                types[cell] = None;
            }
        }
        let mut work: Vec<_> = (0..self.steps.len()).rev().collect();
        while let Some(at) = work.pop() {
            let step = &self.steps[at];
            let type_of = |operand: &Operand| match &operand.term {
                Term::Value(value) => Some(value.ty()),
                Term::Text(_) | Term::Loose(_) => Some(Type::String),
                _ => self.typed_cell(operand).map_or(Some(Type::Int), |cell| types[cell]),
            };
            let stored = match step.op {
                Op::Binary(op)
                    if op.is_comparison() || matches!(op, BinaryOp::And | BinaryOp::Or) =>
                {
                    Some(Type::Bool)
                }
                Op::Binary(_) if step.reads.iter().any(|it| type_of(it) == Some(Type::Float)) => {
                    Some(Type::Float)
                }
                Op::Binary(_) | Op::Trunc | Op::Read => Some(Type::Int),
                Op::Not => Some(Type::Bool),
                _ => step.reads.first().and_then(type_of),
            };
            let cell = self.destination(step).filter(|&cell| is_open(&cells[cell]));
            if let Some((cell, stored)) = cell.zip(stored)
                && types[cell] != Some(widest(types[cell], stored))
            {
                types[cell] = Some(widest(types[cell], stored));
                work.extend(&readers[cell]);
            }
        }
        for (cell, ty) in cells.iter_mut().zip(types) {
            cell.ty = ty.or(cell.declared).unwrap_or(Type::Int);
            if cell.declared == Some(Type::Int) && cell.ty == Type::Float {
                let message =
                    format!("{} is an int temporary, and is given a float", quote(&cell.word));
                self.warn(cell.span, message, "it is read as a float; look at your semantic cube");
            }
            cell.addr = cell.addr.filter(|addr| addr.ty() == cell.ty);
        }
        self.check_divisions(cells)?;
        let guessed =
            || cells.iter().filter(|cell| cell.declared.is_none() && cell.kind == Kind::Variable);
        if let Some(first) = guessed().next() {
            let floats: Vec<_> = guessed()
                .filter(|cell| cell.ty == Type::Float)
                .map(|it| it.word.as_str())
                .collect();
            let floats = if floats.is_empty() {
                "none is a float".to_owned()
            } else {
                format!("the floats are {}", some_of(floats))
            };
            self.note(
                first.span,
                format!("each variable has the type of what is stored in it, so {floats}"),
            );
        }
        Ok(())
    }

    /// Only a division shows whether a float variable was given whole numbers. With addresses, the
    /// block of its result must be one that surely holds ints.
    fn check_divisions(&mut self, cells: &[Cell]) -> Fallible {
        let results =
            self.steps.iter().filter_map(|step| Some((step, &cells[step.written()?.cell?])));
        let guessed = results.filter(|(step, cell)| {
            step.computes() && cell.declared.is_none() && cell.ty == Type::Int
        });
        let (divisions, others): (Vec<_>, Vec<_>) =
            guessed.partition(|(step, _)| step.op == Op::Binary(BinaryOp::Div));
        let ints: FxHashSet<_> = others.iter().map(|(_, cell)| block(&cell.word)).collect();
        let is_unsure = |cell: &Cell| {
            !self.constants.is_empty() && (ints.len() != 1 || !ints.contains(&block(&cell.word)))
        };
        if let Some((step, _)) = divisions.iter().find(|(_, cell)| is_unsure(cell)) {
            return refuse(
                step.span,
                "nothing says whether this division gives an int or a float",
                "give the types of your addresses with `--map`",
            );
        }
        if let Some((step, _)) = divisions.first() {
            self.note(step.span, "an int divided by an int is an int; a line such as `.var float x` makes `x` a float");
        }
        Ok(())
    }
}
