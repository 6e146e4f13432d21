//! The code of an expression, by its kind.
//!
//! Invariant: the register that an expression's value goes to is written only after everything else
//! has been read, so the expression may use its old value.

use quadrille_vm::{Role, Span};

use super::Generator;
use super::lambdas::may_call;
use super::values::{Constant, Value};
use crate::codegen::mamarracho::{Instruction, Register};
use crate::front::flecha::tree::{Binary, Binding, Expr, ExprKind, Meaning, Unary};

/// What becomes of a value.
#[derive(Clone, Copy, PartialEq)]
pub enum Destination {
    /// It is left in this register.
    Register(Register),
    /// The routine returns it, so a call here is a tail call.
    Return,
    /// Nothing: only the effects matter.
    Nowhere,
}

impl<'a> Generator<'a> {
    /// As [`Self::deliver`], at a place where `step` stops.
    pub(super) fn statement(&mut self, expr: &'a Expr, destination: Destination) {
        self.code.start_statement();
        self.quote(expr.span);
        self.deliver(expr, destination);
    }

    /// Evaluates `expr` for `destination`: the handout's C(e, r).
    pub(super) fn deliver(&mut self, expr: &'a Expr, destination: Destination) {
        let (taken, span) = (self.frame.scratch, expr.span);
        match &expr.kind {
            ExprKind::Let { bindings, body } => {
                for binding in bindings {
                    self.binding(binding);
                }
                self.statement(body, destination);
                for binding in bindings {
                    self.unbind(binding.binder.id);
                }
            }
            ExprKind::If { arms, otherwise } => {
                let arms = arms.iter().map(|arm| (&arm.condition, &arm.body));
                self.conditional(arms, otherwise, destination, span);
            }
            ExprKind::Case { subject, branches } => self.case(subject, branches, destination, span),
            ExprKind::Operations { first, steps }
                if matches!(steps[0].operator, Binary::And | Binary::Or) =>
            {
                self.short_circuit(first, steps, destination, span);
            }
            ExprKind::Unary { .. } | ExprKind::Operations { .. } if is_boolean(expr) => {
                self.boolean(destination, span, |this, if_false| {
                    this.jump_when(expr, false, if_false, "a condition");
                });
            }
            ExprKind::Apply { function, arguments } if destination == Destination::Return => {
                if let Some(value) = self.apply(function, arguments, Some(self.res), true) {
                    self.send(value, destination, span);
                }
            }
            _ => {
                let value = self.value(expr, self.register_of(destination));
                self.send(value, destination, span);
            }
        }
        self.frame.scratch = taken;
    }

    /// Evaluates `expr` and says where its value is. That is `hint`, if it needs a new register.
    pub(super) fn value(&mut self, expr: &'a Expr, hint: Option<Register>) -> Value {
        let span = expr.span;
        let constant = |this: &mut Self, constant| Value::Held(this.constant(constant, hint, span));
        match &expr.kind {
            &ExprKind::Number(n) => Value::Number(n.into()),
            &ExprKind::Char(code) => Value::Char(code),
            ExprKind::String(text) => constant(self, Constant::String(text)),
            ExprKind::Constructor(name) => constant(self, Constant::Constructor(name.id)),
            ExprKind::Variable(variable) => match variable.id {
                Meaning::Local(local) => self.frame.variables[&local],
                Meaning::Global(global) => self.global(global, span),
                Meaning::Print(print) => {
                    let routine = self.code.label(print.name());
                    constant(self, Constant::Closure(routine))
                }
                Meaning::Unbound => unreachable!("the checks refuse an unbound variable"),
            },
            ExprKind::Lambda { .. } => {
                let lambda = self.lambdas.of(expr).expect("the first pass finds every lambda");
                self.closure(lambda, hint, span)
            }
            ExprKind::Apply { function, arguments } => {
                self.apply(function, arguments, hint, false).expect("only tail calls give no value")
            }
            ExprKind::Unary { operator: Unary::Minus, operand } => self.negate(operand, hint, span),
            ExprKind::Operations { first, steps } if is_arithmetic(steps[0].operator) => {
                self.operations(first, steps, hint)
            }
            // The rest have several paths, which must agree on a register.
            _ => {
                let to = hint.unwrap_or_else(|| self.scratch());
                self.deliver(expr, Destination::Register(to));
                Value::Held(to)
            }
        }
    }

    /// Gets `value` out of `@res`, if evaluating `later` may overwrite it.
    pub(super) fn preserve(&mut self, value: Value, later: &[Expr], span: Span) -> Value {
        if value != Value::Held(self.res) || !may_call(later) {
            return value;
        }
        let to = self.scratch();
        self.put(value, to, span);
        Value::Held(to)
    }

    /// Hands `value` to `destination`.
    pub(super) fn send(&mut self, value: Value, destination: Destination, span: Span) {
        if let Some(to) = self.register_of(destination) {
            self.put(value, to, span);
        }
        if destination == Destination::Return {
            self.emit(Instruction::Return, span);
        }
    }

    pub(super) fn register_of(&self, destination: Destination) -> Option<Register> {
        match destination {
            Destination::Register(register) => Some(register),
            Destination::Return => Some(self.res),
            Destination::Nowhere => None,
        }
    }

    /// `let x = a`, or `a;`
    fn binding(&mut self, binding: &'a Binding) {
        let (local, span) = (binding.binder.id, binding.value.span);
        let is_used = self.source.names.local(local).is_used;
        if !is_used && (binding.is_sequence || self.optimise) {
            self.statement(&binding.value, Destination::Nowhere);
            return self.declare_dropped(local, Role::Declared);
        }
        self.code.start_statement();
        self.quote(if binding.is_sequence { span } else { binding.binder.span.to(span) });
        let (taken, register) = (self.frame.scratch, self.declare(local, Role::Declared));
        let value = self.value(&binding.value, Some(register));
        self.put(value, register, span);
        self.bind(local);
        if self.optimise && matches!(value, Value::Number(_)) {
            self.frame.variables.insert(local, Value::Number(register.into()));
        }
        self.frame.scratch = taken;
    }
}

fn is_arithmetic(operator: Binary) -> bool {
    matches!(operator, Binary::Add | Binary::Sub | Binary::Mul | Binary::Div | Binary::Mod)
}

/// Whether `expr` is a comparison or a `!`, which can only give `True` or `False`.
pub fn is_boolean(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Unary { operator, .. } => *operator == Unary::Not,
        ExprKind::Operations { steps, .. } => {
            let operator = steps[0].operator;
            !is_arithmetic(operator) && !matches!(operator, Binary::And | Binary::Or)
        }
        _ => false,
    }
}
