//! `case`, `if`, `&&`, `||` and `!`. A condition is a jump: it builds no `True` or `False` to test.

use quadrille_vm::{BinaryOp, Role, Span};
use rustc_hash::FxHashSet;

use super::Generator;
use super::expressions::{Destination, is_boolean};
use super::values::{Constant, Value};
use crate::codegen::mamarracho::{Instruction, Label, Register};
use crate::front::flecha::ConstructorId;
use crate::front::flecha::tree::{Binary, Binder, Branch, Expr, ExprKind, Step, Unary};

impl<'a> Generator<'a> {
    /// `case e | C x y -> a | ...`: a test of the tag for each branch, and then the branches.
    pub(super) fn case(
        &mut self,
        subject: &'a Expr,
        branches: &'a [Branch],
        destination: Destination,
        span: Span,
    ) {
        let body_for = |constructor| {
            let fits = |b: &&Branch| b.constructor.id == constructor && b.fields.is_empty();
            branches.iter().find(fits).map(|branch| &branch.body)
        };
        if is_boolean(subject)
            && let Some(then) = body_for(ConstructorId::TRUE)
            && let Some(otherwise) = body_for(ConstructorId::FALSE)
        {
            return self.conditional([(subject, then)].into_iter(), otherwise, destination, span);
        }

        let taken = self.frame.scratch;
        let value = self.value(subject, None);
        let cell = self.in_register(value, subject.span);
        let tag = self.tag_of(cell, span);
        let labels: Vec<_> = branches.iter().map(|_| self.code.fresh_label("branch")).collect();
        for (branch, &label) in branches.iter().zip(&labels) {
            let wanted = self.tag(branch.constructor.id, branch.fields.len());
            self.code.widest_pattern = self.code.widest_pattern.max(branch.fields.len() as u32);
            self.comment_constructor(branch.constructor.id);
            self.jump_if(BinaryOp::Eq, tag, wanted, label, span);
        }
        self.fail("no branch matches {}", Some(cell), span);
        self.frame.scratch = taken;

        let end = self.code.fresh_label("end");
        for (index, (branch, label)) in branches.iter().zip(labels).enumerate() {
            self.emit_label(label, branch.constructor.span);
            self.load_fields(cell, &branch.fields);
            self.skippable(|this| this.statement(&branch.body, destination));
            for field in &branch.fields {
                self.unbind(field.id);
            }
            if index + 1 < branches.len() {
                self.leave(end, destination, branch.body.span);
            }
        }
        // With no branches nothing gets here, but a routine still ends with its `return`.
        if branches.is_empty() {
            self.send(Value::Held(cell), destination, span);
        }
        self.join(end, destination, span);
    }

    /// Binds the variables of a pattern to the fields of `cell`.
    fn load_fields(&mut self, cell: Register, fields: &[Binder]) {
        let mut seen = FxHashSet::default();
        for (slot, field) in (1..).zip(fields) {
            // Of two fields with one name the leftmost counts, so the other is never in scope.
            let counts = seen.insert(&field.text);
            if self.keeps(field.id) {
                let to = self.declare(field.id, Role::Declared);
                self.emit(Instruction::Load { to, cell, slot }, field.span);
                if counts {
                    self.bind(field.id);
                }
            } else if counts {
                self.declare_dropped(field.id, Role::Declared);
            }
        }
    }

    /// `if c then a elif d then b else e`, whose `arms` are each a condition and a body.
    pub(super) fn conditional(
        &mut self,
        arms: impl Iterator<Item = (&'a Expr, &'a Expr)>,
        otherwise: &'a Expr,
        destination: Destination,
        span: Span,
    ) {
        let end = self.code.fresh_label("end");
        self.skippable(|this| {
            for (index, (condition, body)) in arms.enumerate() {
                if index > 0 {
                    this.code.start_statement();
                    this.quote(condition.span);
                }
                let next = this.code.fresh_label("else");
                this.jump_when(condition, false, next, "a condition");
                this.skippable(|this| this.statement(body, destination));
                this.leave(end, destination, body.span);
                this.emit_label(next, span);
            }
            this.statement(otherwise, destination);
        });
        self.join(end, destination, span);
    }

    /// `a && b && c` or `a || b || c`, for its value. The last operand is not checked.
    pub(super) fn short_circuit(
        &mut self,
        first: &'a Expr,
        steps: &'a [Step],
        destination: Destination,
        span: Span,
    ) {
        let (decided, end) = (self.code.fresh_label("decided"), self.code.fresh_label("end"));
        let (decisive, role) = decisive(steps);
        self.skippable(|this| {
            let mut left = first;
            for step in steps {
                this.jump_when(left, decisive, decided, role);
                left = &step.operand;
            }
            this.deliver(left, destination);
        });
        self.leave(end, destination, span);
        self.emit_label(decided, span);
        self.truth(decisive, destination, span);
        self.join(end, destination, span);
    }

    /// `True` or `False`, as `test` falls through or goes to the label that it is given.
    pub(super) fn boolean(
        &mut self,
        destination: Destination,
        span: Span,
        test: impl FnOnce(&mut Self, Label),
    ) {
        let (if_false, end) = (self.code.fresh_label("false"), self.code.fresh_label("end"));
        test(self, if_false);
        self.truth(true, destination, span);
        self.leave(end, destination, span);
        self.emit_label(if_false, span);
        self.truth(false, destination, span);
        self.join(end, destination, span);
    }

    /// Goes to `target` if `expr` comes out as `outcome`, and falls through on the other boolean.
    /// Any other value is an error, whose message calls `expr` by its `role`.
    pub(super) fn jump_when(&mut self, expr: &'a Expr, outcome: bool, target: Label, role: &str) {
        let (taken, span) = (self.frame.scratch, expr.span);
        match &expr.kind {
            ExprKind::Unary { operator: Unary::Not, operand } => {
                self.jump_when(operand, !outcome, target, "the operand of `!`");
            }
            ExprKind::Operations { first, steps } if is_boolean(expr) => {
                self.compare(first, steps, outcome, target);
            }
            ExprKind::Operations { first, steps }
                if matches!(steps[0].operator, Binary::And | Binary::Or) =>
            {
                let (decisive, left_role) = decisive(steps);
                let past = self.code.fresh_label("decided");
                let decided = if decisive == outcome { target } else { past };
                self.jump_when(first, decisive, decided, left_role);
                self.skippable(|this| {
                    let Some((last, middle)) = steps.split_last() else { return };
                    for step in middle {
                        this.jump_when(&step.operand, decisive, decided, left_role);
                    }
                    this.jump_when(&last.operand, outcome, target, role);
                });
                if decided == past {
                    self.emit_label(past, span);
                }
            }
            _ => {
                let value = self.value(expr, None);
                let cell = self.in_register(value, span);
                let (tag, other) = (self.tag_of(cell, span), self.code.fresh_label("other"));
                for (truth, label) in [(outcome, target), (!outcome, other)] {
                    let constructor = constructor_of(truth);
                    self.comment_constructor(constructor);
                    self.jump_if(BinaryOp::Eq, tag, self.tag(constructor, 0), label, span);
                }
                let message = format!("{role} must be `True` or `False`, and this is {{}}");
                self.fail(message, Some(cell), span);
                self.emit_label(other, span);
            }
        }
        self.frame.scratch = taken;
    }

    fn truth(&mut self, truth: bool, destination: Destination, span: Span) {
        if let Some(to) = self.register_of(destination) {
            let cell = self.constant(Constant::Constructor(constructor_of(truth)), Some(to), span);
            self.send(Value::Held(cell), destination, span);
        }
    }

    /// Ends one of several paths, unless it has returned.
    pub(super) fn leave(&mut self, end: Label, destination: Destination, span: Span) {
        if destination != Destination::Return {
            self.emit(Instruction::Jump(end), span);
        }
    }

    /// Where those paths meet.
    pub(super) fn join(&mut self, end: Label, destination: Destination, span: Span) {
        if destination != Destination::Return {
            self.emit_label(end, span);
        }
    }
}

fn constructor_of(truth: bool) -> ConstructorId {
    if truth { ConstructorId::TRUE } else { ConstructorId::FALSE }
}

/// The boolean that settles a run of `&&` or of `||`, and what errors call its operands.
fn decisive(steps: &[Step]) -> (bool, &'static str) {
    match steps[0].operator {
        Binary::Or => (true, "the left side of `||`"),
        _ => (false, "the left side of `&&`"),
    }
}
