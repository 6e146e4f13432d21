//! Expressions. Each leaves the operand that holds its value on the operand stack; a constant or a
//! scalar is its own operand, and makes no quad.

use quadrille_vm::view::translation::{Action, Bracket, Operator};
use quadrille_vm::{BinaryOp, Kind, Operand, Quad, Segment, Span, Type, Value};

use super::Generator;
use super::actions::Exit;
use crate::tree::{Expr, ExprKind, Link};

impl Generator<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) {
        self.in_parentheses(expr.parentheses, expr.span, &mut |this, token| {
            this.bare_expr(expr, token)
        });
    }

    /// The operand that holds the value of `expr`, popped again.
    pub(super) fn value(&mut self, expr: &Expr) -> Operand {
        self.expr(expr);
        self.pop_operand()
    }

    /// Does what is `inside` the `count` pairs of parentheses at `span`, and tells it where that is.
    fn in_parentheses(&mut self, count: u32, span: Span, inside: &mut dyn FnMut(&mut Self, Span)) {
        match count {
            0 => inside(self, span),
            _ => self.bracketed(Bracket::Parenthesis, span, |this| {
                this.in_parentheses(count - 1, this.inside(span), inside)
            }),
        }
    }

    /// `expr` without its parentheses, which is the text at `bare`.
    fn bare_expr(&mut self, expr: &Expr, bare: Span) {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Literal(value) => {
                let constant = self.out.constant(*value, span);
                self.push_operand(constant, bare);
            }
            ExprKind::Text(text) => {
                let constant = self.out.string(text, span);
                self.push_operand(constant, bare);
            }
            ExprKind::Place(place) => self.place(place),
            ExprKind::Negate(operand) => {
                let sign = self.token(span, ['-']);
                // 0 - 0.0 is 0.0, but -0.0 - 0.0 is -0.0.
                let keeps_sign = self.order.negates_zero && expr.ty == Type::Float;
                let zero = if keeps_sign { Value::Float(-0.0) } else { Value::Int(0) };
                let zero = self.out.constant(zero, span);
                self.push_operand(zero, sign);
                self.push_operator(Operator::Binary(BinaryOp::Sub), sign);
                self.expr(operand);
                self.reduce(expr.ty, span, sign);
            }
            ExprKind::Not(operand) => {
                let sign = self.token(span, ['!']);
                self.push_operator(Operator::Not, sign);
                self.expr(operand);
                self.reduce(Type::Bool, span, sign);
            }
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Call(call) => {
                let cell = self.call(call).expect("a call that is a value has a result");
                let result = self.copy(cell.into(), expr.ty, span);
                self.stacks.operands.push(result);
                self.did(Action::Result, call.span);
            }
        }
    }

    /// The operators of a chain group to the left, so each is reduced before the next is pushed. A
    /// tighter one is in a right operand, and is reduced while this one waits under it.
    fn chain(&mut self, first: &Expr, links: &[Link]) {
        self.expr(first);
        for link in links {
            let span = first.span.to(link.right.span);
            if link.short_circuit {
                self.short_circuit(link, span);
                continue;
            }
            if link.right.calls && self.order.reads_in_turn {
                self.save_from_call(first);
            }
            self.push_operator(Operator::Binary(link.op), link.span);
            self.expr(&link.right);
            self.reduce(link.ty, span, link.span);
        }
    }

    /// Pops the operator at `token` and its operands, and emits their quad for the text at `span`.
    /// Its result, of type `ty`, goes to a new temporary, which is pushed.
    pub(super) fn reduce(&mut self, ty: Type, span: Span, token: Span) {
        let right = self.pop_operand();
        match self.stacks.operators.pop() {
            Operator::Binary(op) => {
                let left = self.pop_operand();
                let to = self.operation(op, left, right, ty, span);
                self.stacks.operands.push(to);
            }
            Operator::Not => {
                let to = self.out.temporary(ty, span);
                self.out.emit(Quad::Not { a: right, to }, span);
                self.stacks.operands.push(to);
            }
            Operator::Assign => {
                let to = self.pop_operand();
                self.out.emit(store(right, to), span);
            }
            _ => unreachable!("a false bottom is popped by its own bracket"),
        }
        self.did(Action::Reduce, token);
    }

    /// Copies the top operand, the value so far of the chain that opens with `first`, if a call
    /// could change it.
    fn save_from_call(&mut self, first: &Expr) {
        let is_address_taken =
            matches!(&first.kind, ExprKind::Place(p) if self.symbols[p.variable].is_address_taken);
        let can_change = match self.stacks.operands.items().last() {
            Some(Operand::Cell(addr)) => {
                addr.partition.kind() == Kind::Variable
                    && (addr.segment() == Segment::Global || is_address_taken)
            }
            _ => true,
        };
        if can_change {
            let left = self.pop_operand();
            let saved = self.copy(left, left.ty(), first.span);
            self.stacks.operands.push(saved);
            self.did(Action::Save, first.span);
        }
    }

    /// ```text
    /// a && b     = a,t   GotoF t,X   <b>   = b,t   X:
    /// ```
    fn short_circuit(&mut self, link: &Link, span: Span) {
        let (left, done) = (self.pop_operand(), self.exit());
        let to = self.copy(left, Type::Bool, span);
        self.goto_if(to, link.op == BinaryOp::Or, done, span);
        self.stacks.operands.push(to);
        self.stacks.operators.push(Operator::Binary(link.op));
        self.did(Action::ShortCircuit, link.span);
        let from = self.value(&link.right);
        self.stacks.operators.pop();
        self.out.emit(Quad::Copy { from, to }, span);
        self.fill(done);
        self.did(Action::EndShortCircuit, link.span);
    }

    /// Goes to `exit` if `condition` is `when`. Here `!`, and `&&` and `||` with short circuit,
    /// need no value: they only choose where to jump.
    pub(super) fn jump_if(&mut self, condition: &Expr, when: bool, exit: Exit) {
        let Expr { parentheses, span, .. } = *condition;
        match &condition.kind {
            ExprKind::Not(operand) => self.in_parentheses(parentheses, span, &mut |this, bare| {
                this.did(Action::Invert, this.token(bare, ['!']));
                this.jump_if(operand, !when, exit);
            }),
            ExprKind::Chain(first, links) => {
                self.in_parentheses(parentheses, span, &mut |this, _| {
                    this.jump_on_chain(first, links, when, exit);
                })
            }
            _ => {
                self.expr(condition);
                self.branch(when, exit, condition.span);
            }
        }
    }

    fn jump_on_chain(&mut self, first: &Expr, links: &[Link], when: bool, exit: Exit) {
        let Some((last, before)) = links.split_last() else {
            return self.jump_if(first, when, exit);
        };
        if !last.short_circuit {
            self.chain(first, links);
            return self.branch(when, exit, first.span.to(last.right.span));
        }
        // Any one operand of `||` that is true, or of `&&` that is false, decides the whole run.
        let decisive = last.op == BinaryOp::Or;
        let run = before.iter().rposition(|link| link.op != last.op).map_or(0, |other| other + 1);
        let past = self.exit();
        let decided = if decisive == when { exit } else { past };
        self.jump_on_chain(first, &before[..run], decisive, decided);
        for link in &before[run..] {
            self.did(Action::ShortCircuit, link.span);
            self.jump_if(&link.right, decisive, decided);
        }
        self.did(Action::ShortCircuit, last.span);
        self.jump_if(&last.right, when, exit);
        self.arrive(past, last.span);
    }

    /// Pops the condition at `span`, and goes to `exit` if it is `when`.
    pub(super) fn branch(&mut self, when: bool, exit: Exit, span: Span) {
        let condition = self.pop_operand();
        self.goto_if(condition, when, exit, span);
        self.did(Action::Branch, span);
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
