//! Applications: of a constructor, of a print primitive, of a known function, and of any value.

use quadrille_vm::{BinaryOp, Span};

use super::Generator;
use super::expressions::Destination;
use super::frame::Restart;
use super::lambdas::{as_print, may_call, may_contain};
use super::values::{ROUTINE_SLOT, Value};
use crate::codegen::mamarracho::{Instruction, Operand, Register};
use crate::front::flecha::ConstructorId;
use crate::front::flecha::tree::{Expr, ExprKind, Meaning};

impl<'a> Generator<'a> {
    /// `f a b`. With `tail`, the last call also returns, and then there is no value.
    pub(super) fn apply(
        &mut self,
        function: &'a Expr,
        arguments: &'a [Expr],
        hint: Option<Register>,
        tail: bool,
    ) -> Option<Value> {
        let taken = self.frame.scratch;
        let span_with = |count: usize| function.span.to(arguments[count - 1].span);
        if let ExprKind::Constructor(constructor) = &function.kind {
            let fields = self.operands(arguments);
            let span = span_with(arguments.len());
            return Some(Value::Held(self.cell(constructor.id, &fields, hint, span)));
        }

        let (mut callee, used) = if let Some(print) = as_print(function) {
            let value = self.value(&arguments[0], None);
            self.print(print, value, span_with(1));
            (value, 1)
        } else if let Some(known) = self.known_function(function) {
            let arity = self.lambdas.arity(known);
            if arguments.len() < arity {
                return Some(self.apply_partly(known, arguments, hint, span_with(arguments.len())));
            }
            let tail = tail && arguments.len() == arity;
            self.call_known(known, &arguments[..arity], tail, span_with(arity));
            if tail {
                return None;
            }
            self.frame.scratch = taken;
            (Value::Held(self.res), arity)
        } else {
            (self.value(function, None), 0)
        };

        for (index, argument) in arguments.iter().enumerate().skip(used) {
            let (is_last, span) = (index + 1 == arguments.len(), span_with(index + 1));
            callee = self.preserve(callee, std::slice::from_ref(argument), span);
            let callee_register = self.in_register(callee, span);
            self.deliver(argument, Destination::Register(self.arg));
            self.call_value(callee_register, is_last, tail && is_last, span);
            self.frame.scratch = taken;
            if tail && is_last {
                return None;
            }
            callee = Value::Held(self.res);
        }
        Some(callee)
    }

    /// Applies `callee` to `@arg`: a closure is called, and a structure grows by one field.
    fn call_value(&mut self, callee: Register, is_statement: bool, tail: bool, span: Span) {
        let [call, grow, end] = ["call", "grow", "end"].map(|stem| self.code.fresh_label(stem));
        let destination = if tail { Destination::Return } else { Destination::Nowhere };
        let (tag, closure) = (self.tag_of(callee, span), self.tag(ConstructorId::CLOSURE, 0));
        self.comment_constructor(ConstructorId::CLOSURE);
        self.jump_if(BinaryOp::Eq, tag, closure, call, span);
        self.jump_if(BinaryOp::Lt, closure, tag, grow, span);
        self.fail("{} is not a function, so it cannot take an argument", Some(callee), span);

        self.emit_label(grow, span);
        self.emit(Instruction::Grow { to: self.res, cell: callee, value: self.arg.into() }, span);
        self.send(Value::Held(self.res), destination, span);
        self.leave(end, destination, span);

        self.emit_label(call, span);
        self.frame.scratch -= 1;
        let routine = self.scratch();
        self.copy(self.fun, callee.into(), span);
        self.emit(Instruction::Load { to: routine, cell: callee, slot: ROUTINE_SLOT }, span);
        if is_statement {
            self.code.start_statement();
        }
        self.emit(Instruction::Call { callee: routine.into(), tail }, span);
        self.join(end, destination, span);
    }

    /// Evaluates `list` in order, to be stored in a cell.
    fn operands(&mut self, list: &'a [Expr]) -> Vec<Operand> {
        let mut operands = Vec::new();
        for (index, expr) in list.iter().enumerate() {
            let value = self.value(expr, None);
            let value = self.preserve(value, &list[index + 1..], expr.span);
            operands.push(self.boxed(value, None, expr.span));
        }
        operands
    }

    /// The first lambda of the function that `expr` always stands for, once that is defined.
    fn known_function(&mut self, expr: &Expr) -> Option<usize> {
        let ExprKind::Variable(variable) = &expr.kind else { return None };
        let Meaning::Global(global) = variable.id else { return None };
        let lambda = self.lambdas.of(self.globals.fixed(global)?)?;
        self.check_defined(global, expr.span);
        Some(lambda)
    }

    /// Builds the closure that a known function gives for too few arguments.
    fn apply_partly(
        &mut self,
        function: usize,
        arguments: &'a [Expr],
        hint: Option<Register>,
        span: Span,
    ) -> Value {
        let given = self.operands(arguments);
        let lambda = &self.lambdas[function + given.len()];
        let captures = lambda.captures.iter();
        let captures = captures.filter_map(|&local| self.lambdas.position(function, local));
        let mut contents = vec![lambda.label.into()];
        contents.extend(captures.map(|position| given[position]));
        Value::Held(self.cell(ConstructorId::CLOSURE, &contents, hint, span))
    }

    /// Calls a known function with all its arguments. Taking them one at a time would have no
    /// effect until the last, so the order of effects is the same.
    fn call_known(&mut self, function: usize, arguments: &'a [Expr], tail: bool, span: Span) {
        if let Some(restart) = self.frame.restart.filter(|r| tail && r.function == function) {
            return self.self_tail_call(restart, arguments, span);
        }
        let mut waiting = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            let to = self.argument_register(position, arguments.len());
            let later = &arguments[position + 1..];
            if may_call(later) {
                let value = self.value(argument, None);
                waiting.push((self.preserve(value, later, argument.span), to));
            } else {
                self.deliver(argument, Destination::Register(to));
            }
        }
        for (value, to) in waiting {
            self.put(value, to, span);
        }
        let callee = self.direct_entry(function).into();
        self.code.start_statement();
        self.emit(Instruction::Call { callee, tail }, span);
    }

    /// A function's tail call of itself: new values for its parameters, and a jump.
    fn self_tail_call(&mut self, restart: Restart, arguments: &'a [Expr], span: Span) {
        let mut waiting = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            let parameter = self.lambdas[restart.function + position].parameter.id;
            let is_parameter = |expr: &Expr| match &expr.kind {
                ExprKind::Variable(variable) => variable.id == Meaning::Local(parameter),
                _ => false,
            };
            let destination = match self.frame.variables.get(&parameter).copied() {
                Some(Value::Variable(to)) if !is_parameter(argument) => {
                    if may_contain(&arguments[position + 1..], is_parameter) {
                        let scratch = self.scratch();
                        waiting.push((scratch, to));
                        Destination::Register(scratch)
                    } else {
                        Destination::Register(to)
                    }
                }
                // It is unused, or stays as it is.
                _ => Destination::Nowhere,
            };
            self.deliver(argument, destination);
        }
        for (scratch, to) in waiting {
            self.copy(to, scratch.into(), span);
        }
        self.emit(Instruction::Jump(restart.label), span);
    }
}
