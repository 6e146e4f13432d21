//! Expressions. Each gives the operand that holds its value; a constant or a scalar is its own
//! operand, and makes no quad.

use quadrille_vm::{BinaryOp, Kind, Operand, Quad, Segment, Span, Type, Value};

use super::Generator;
use super::emitter::Label;
use crate::tree::{Expr, ExprKind, Link};

impl Generator<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Operand {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Literal(value) => self.out.constant(*value, span),
            ExprKind::Text(text) => self.out.string(text, span),
            ExprKind::Place(place) => self.place(place),
            ExprKind::Negate(operand) => {
                let (operand, zero) = (self.expr(operand), self.out.constant(Value::Int(0), span));
                self.operation(BinaryOp::Sub, zero, operand, expr.ty, span)
            }
            ExprKind::Not(operand) => {
                let (a, to) = (self.expr(operand), self.out.temporary(Type::Bool, span));
                self.out.emit(Quad::Not { a, to }, span);
                to
            }
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Call(call) => {
                let cell = self.call(call).expect("a call that is a value has a result");
                self.copy(cell.into(), expr.ty, span)
            }
        }
    }

    fn chain(&mut self, first: &Expr, links: &[Link]) -> Operand {
        let mut left = self.expr(first);
        for link in links {
            let span = first.span.to(link.right.span);
            left = if link.short_circuit {
                self.short_circuit(left, link, span)
            } else {
                if link.right.calls
                    && self.order.reads_in_turn
                    && self.a_call_can_change(left, first)
                {
                    left = self.copy(left, left.ty(), first.span);
                }
                let right = self.expr(&link.right);
                self.operation(link.op, left, right, link.ty, span)
            };
        }
        left
    }

    /// `operand` is the value so far of the chain that opens with `first`.
    fn a_call_can_change(&self, operand: Operand, first: &Expr) -> bool {
        let is_address_taken =
            matches!(&first.kind, ExprKind::Place(p) if self.symbols[p.variable].is_address_taken);
        match operand {
            Operand::Cell(addr) => {
                addr.partition.kind() == Kind::Variable
                    && (addr.segment() == Segment::Global || is_address_taken)
            }
            _ => true,
        }
    }

    /// ```text
    /// a && b     = a,t   GotoF t,X   <b>   = b,t   X:
    /// ```
    fn short_circuit(&mut self, left: Operand, link: &Link, span: Span) -> Operand {
        let (to, done) = (self.copy(left, Type::Bool, span), self.out.label());
        self.out.goto_if(to, link.op == BinaryOp::Or, done, span);
        let from = self.expr(&link.right);
        self.out.emit(Quad::Copy { from, to }, span);
        self.out.bind(done);
        to
    }

    /// Goes to `label` if `condition` is `when`. Here `!`, and `&&` and `||` with short circuit,
    /// need no value: they only choose where to jump.
    pub(super) fn jump_if(&mut self, condition: &Expr, when: bool, label: Label) {
        match &condition.kind {
            ExprKind::Not(operand) => self.jump_if(operand, !when, label),
            ExprKind::Chain(first, links) => self.jump_on_chain(first, links, when, label),
            _ => {
                let value = self.expr(condition);
                self.out.goto_if(value, when, label, condition.span);
            }
        }
    }

    fn jump_on_chain(&mut self, first: &Expr, links: &[Link], when: bool, label: Label) {
        let Some((last, before)) = links.split_last() else {
            return self.jump_if(first, when, label);
        };
        if !last.short_circuit {
            let value = self.chain(first, links);
            return self.out.goto_if(value, when, label, first.span.to(last.right.span));
        }
        // Any one operand of `||` that is true, or of `&&` that is false, decides the whole run.
        let decisive = last.op == BinaryOp::Or;
        let run = before.iter().rposition(|link| link.op != last.op).map_or(0, |other| other + 1);
        let past = self.out.label();
        let decided = if decisive == when { label } else { past };
        self.jump_on_chain(first, &before[..run], decisive, decided);
        before[run..].iter().for_each(|link| self.jump_if(&link.right, decisive, decided));
        self.jump_if(&last.right, when, label);
        self.out.bind(past);
    }

    /// `op a,b,t`
    pub(super) fn operation(
        &mut self,
        op: BinaryOp,
        a: Operand,
        b: Operand,
        ty: Type,
        span: Span,
    ) -> Operand {
        let to = self.out.temporary(ty, span);
        self.out.emit(Quad::Binary { op, a, b, to }, span);
        to
    }

    /// Stores `from` in a new temporary of type `ty`.
    pub(super) fn copy(&mut self, from: Operand, ty: Type, span: Span) -> Operand {
        let to = self.out.temporary(ty, span);
        self.out.emit(store(from, to), span);
        to
    }
}

/// `= from,to`, or `TRUNC from,to` for a float that goes into an int
pub(super) fn store(from: Operand, to: Operand) -> Quad {
    if truncates(from.ty(), to.ty()) {
        Quad::Trunc { a: from, to }
    } else {
        Quad::Copy { from, to }
    }
}

/// Whether this is the one conversion that `=` and `RETURN` do not make by themselves.
pub(super) fn truncates(from: Type, to: Type) -> bool {
    (from, to) == (Type::Float, Type::Int)
}
