//! Arithmetic, comparisons and printing. Operands are all evaluated before any is checked.

use quadrille_vm::{BinaryOp, Span};

use super::Generator;
use super::expressions::Destination;
use super::values::Value;
use crate::codegen::mamarracho::{Instruction, Label, Operand, Register};
use crate::front::flecha::tree::{Binary, Expr, Print, Step};

impl<'a> Generator<'a> {
    /// `-a`
    pub(super) fn negate(&mut self, a: &'a Expr, hint: Option<Register>, span: Span) -> Value {
        let taken = self.frame.scratch;
        let value = self.value(a, None);
        let number = self.number(value, a.span);
        self.frame.scratch = taken;
        match number {
            Operand::Int(n) => Value::Number(n.wrapping_neg().into()),
            _ => self.arithmetic(BinaryOp::Sub, Operand::Int(0), number, hint, span),
        }
    }

    /// `a + b - c`, or the start of `a < b < c`.
    pub(super) fn operations(
        &mut self,
        first: &'a Expr,
        steps: &'a [Step],
        hint: Option<Register>,
    ) -> Value {
        let taken = self.frame.scratch;
        let (mut left, mut span) = (self.value(first, None), first.span);
        for (index, step) in steps.iter().enumerate() {
            let (a, b) = self.numbers(left, span, &step.operand);
            self.frame.scratch = taken;
            span = span.to(step.operand.span);
            let op = instruction_for(step.operator);
            left = if let Some(opposite) = opposite(op) {
                let to = self.scratch();
                self.boolean(Destination::Register(to), span, |this, if_false| {
                    this.jump_if(opposite, a, b, if_false, span);
                });
                Value::Held(to)
            } else {
                self.arithmetic(op, a, b, hint.filter(|_| index + 1 == steps.len()), span)
            };
        }
        left
    }

    /// Goes to `target` if the comparison `first steps` comes out as `outcome`.
    pub(super) fn compare(
        &mut self,
        first: &'a Expr,
        steps: &'a [Step],
        outcome: bool,
        target: Label,
    ) {
        let Some((last, before)) = steps.split_last() else { return };
        let left = self.operations(first, before, None);
        let span = before.last().map_or(first.span, |step| first.span.to(step.operand.span));
        let (a, b) = self.numbers(left, span, &last.operand);
        let op = instruction_for(last.operator);
        let op = opposite(op).filter(|_| !outcome).unwrap_or(op);
        self.jump_if(op, a, b, target, span.to(last.operand.span));
    }

    /// Prints `value`, which is also the primitive's result.
    pub(super) fn print(&mut self, print: Print, value: Value, span: Span) {
        let number = self.number(value, span);
        let instruction = match print {
            Print::Int => Instruction::Print(number),
            Print::Char => Instruction::PrintChar(number),
        };
        self.emit(instruction, span);
    }

    pub(super) fn jump_if(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Label, span: Span) {
        self.emit(Instruction::JumpIf { op, a, b, target: to }, span);
    }

    /// Evaluates `right`, and then takes the numbers out of both operands.
    fn numbers(&mut self, left: Value, left_span: Span, right: &'a Expr) -> (Operand, Operand) {
        let left = self.preserve(left, std::slice::from_ref(right), left_span);
        let value = self.value(right, None);
        (self.number(left, left_span), self.number(value, right.span))
    }

    fn arithmetic(
        &mut self,
        op: BinaryOp,
        a: Operand,
        b: Operand,
        hint: Option<Register>,
        span: Span,
    ) -> Value {
        // In plain code the hint is for the cell that the number will go into.
        let to = hint.filter(|_| self.optimise).unwrap_or_else(|| self.scratch());
        self.emit(Instruction::Arithmetic { op, to, a, b }, span);
        Value::Number(to.into())
    }
}

fn instruction_for(operator: Binary) -> BinaryOp {
    match operator {
        Binary::Eq => BinaryOp::Eq,
        Binary::Ne => BinaryOp::Ne,
        Binary::Ge => BinaryOp::Ge,
        Binary::Le => BinaryOp::Le,
        Binary::Gt => BinaryOp::Gt,
        Binary::Lt => BinaryOp::Lt,
        Binary::Add => BinaryOp::Add,
        Binary::Sub => BinaryOp::Sub,
        Binary::Mul => BinaryOp::Mul,
        Binary::Div => BinaryOp::Div,
        Binary::Mod => BinaryOp::Rem,
        Binary::And | Binary::Or => unreachable!("`&&` and `||` are jumps"),
    }
}

/// The comparison that holds when `op` does not; none if `op` is not a comparison.
fn opposite(op: BinaryOp) -> Option<BinaryOp> {
    Some(match op {
        BinaryOp::Eq => BinaryOp::Ne,
        BinaryOp::Ne => BinaryOp::Eq,
        BinaryOp::Lt => BinaryOp::Ge,
        BinaryOp::Ge => BinaryOp::Lt,
        BinaryOp::Gt => BinaryOp::Le,
        BinaryOp::Le => BinaryOp::Gt,
        _ => return None,
    })
}
