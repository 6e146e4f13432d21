//! Closures, and the routines that they run.
//!
//! A routine starts by copying what its closure captured, and its argument, to registers of its own.

use quadrille_vm::{Role, Span};

use super::Generator;
use super::expressions::Destination;
use super::frame::{Frame, Restart};
use super::values::{Constant, FIRST_CAPTURE, Value};
use crate::codegen::mamarracho::{Instruction, Label, Register, Routine};
use crate::front::flecha::tree::{Binder, Print};
use crate::front::flecha::{ConstructorId, LocalId};

impl Generator<'_> {
    /// Makes a closure of `lambda` from the variables as they are now.
    pub(super) fn closure(&mut self, lambda: usize, hint: Option<Register>, span: Span) -> Value {
        let label = self.lambdas[lambda].label;
        if self.lambdas[lambda].captures.is_empty() {
            return Value::Held(self.constant(Constant::Closure(label), hint, span));
        }
        let mut contents = vec![label.into()];
        for local in self.captures(lambda) {
            contents.push(self.boxed(self.frame.variables[&local], None, span));
        }
        Value::Held(self.cell(ConstructorId::CLOSURE, &contents, hint, span))
    }

    /// Writes every routine.
    pub(super) fn routines(&mut self) {
        for lambda in 0..self.lambdas.count() {
            self.routine(lambda);
        }
        for (print, span) in std::mem::take(&mut self.lambdas.prints) {
            self.print_routine(print, span);
        }
    }

    /// Where a known function takes all its arguments at once.
    pub(super) fn direct_entry(&mut self, function: usize) -> Label {
        self.code.label(&format!("direct_{}", self.lambdas[function].name))
    }

    /// Where the argument at `position` of so many travels: `@arg1`, `@arg2`... and last `@arg`.
    pub(super) fn argument_register(&mut self, position: usize, count: usize) -> Register {
        if position + 1 == count {
            return self.arg;
        }
        self.code.register(&format!("@arg{}", position + 1))
    }

    fn routine(&mut self, index: usize) {
        let lambda = &self.lambdas[index];
        let (label, name, span, body) = (lambda.label, lambda.name, lambda.span, lambda.body);
        self.begin(label, self.globals.done_before_calls(lambda.def), span);
        match body {
            Some(body) => {
                if self.is_known(index) {
                    self.known_prologue(index);
                } else {
                    self.prologue(index);
                }
                self.statement(body, Destination::Return);
            }
            None => {
                self.prologue(index);
                let closure = self.closure(index + 1, Some(self.res), span);
                self.send(closure, Destination::Return, span);
            }
        }
        let captures = self.captures(index).into_iter();
        let captures = captures.map(|local| self.source.names.local(local).name.clone()).collect();
        let names = std::mem::take(&mut self.frame.names);
        // The routine with the body goes by the function's name, and those before it by what they take.
        let name = match body {
            Some(_) => name.to_owned(),
            None => format!("{name}.{}", self.lambdas[index].parameter.text),
        };
        self.code.routines.push(Routine { label, name, span, captures, names, result: self.res });
    }

    fn print_routine(&mut self, print: Print, span: Span) {
        let (name, value) = (print.name().to_owned(), Value::Held(self.arg));
        let label = self.code.label(&name);
        self.begin(label, 0, span);
        self.print(print, value, span);
        self.send(value, Destination::Return, span);
        let (captures, names) = (Vec::new(), Vec::new());
        self.code.routines.push(Routine { label, name, span, captures, names, result: self.res });
    }

    fn begin(&mut self, label: Label, defs_done: usize, span: Span) {
        self.frame = Frame::default();
        (self.frame.is_routine, self.frame.defs_done) = (true, defs_done);
        self.quote(span);
        self.emit_label(label, span);
    }

    fn prologue(&mut self, index: usize) {
        let lambda = &self.lambdas[index];
        let (first, parameter, span) = (lambda.first, lambda.parameter, lambda.span);
        for (slot, local) in (FIRST_CAPTURE..).zip(self.captures(index)) {
            let position = self.lambdas.position(first, local);
            let to = self.declare(local, position.map_or(Role::Declared, |_| Role::Parameter));
            self.emit(Instruction::Load { to, cell: self.fun, slot }, span);
            self.bind(local);
        }
        self.receive(parameter, self.arg);
    }

    /// Binds `parameter` to the argument in `from`.
    fn receive(&mut self, parameter: &Binder, from: Register) {
        if !self.keeps(parameter.id) {
            return self.declare_dropped(parameter.id, Role::Parameter);
        }
        let to = self.declare(parameter.id, Role::Parameter);
        self.copy(to, from.into(), parameter.span);
        self.bind(parameter.id);
    }

    /// A closure of a known function holds its earlier arguments. The routine spreads them as a
    /// direct call would, and runs on into the direct entry.
    fn known_prologue(&mut self, index: usize) {
        let (function, span) = (self.lambdas[index].first, self.lambdas[index].span);
        let arity = index - function + 1;
        for (slot, local) in (FIRST_CAPTURE..).zip(self.captures(index)) {
            if let Some(position) = self.lambdas.position(function, local) {
                let to = self.argument_register(position, arity);
                self.emit(Instruction::Load { to, cell: self.fun, slot }, span);
            }
        }
        let entry = self.direct_entry(function);
        self.emit_label(entry, span);
        for position in 0..arity {
            let from = self.argument_register(position, arity);
            self.receive(self.lambdas[function + position].parameter, from);
        }
        let label = self.code.fresh_label("again");
        self.emit_label(label, span);
        self.frame.restart = Some(Restart { function, label });
    }

    /// Whether the lambda is part of a function that is its global's only value.
    fn is_known(&self, index: usize) -> bool {
        let lambda = &self.lambdas[index];
        let def = self.source.unit.defs.get(lambda.def);
        let fixed = def.and_then(|def| self.globals.fixed(def.name.id));
        fixed.and_then(|expr| self.lambdas.of(expr)) == Some(lambda.first)
    }

    fn captures(&self, lambda: usize) -> Vec<LocalId> {
        self.lambdas[lambda].captures.iter().copied().collect()
    }
}
