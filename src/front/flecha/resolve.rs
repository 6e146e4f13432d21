//! Says what each name of a tree means, and reports those that mean nothing.

use std::collections::HashMap;

use quadrille_vm::{FileId, Span};

use super::habits::HABITS;
use super::tree::{Binder, Branch, Expr, ExprKind, Meaning, Named, Print, Unit};
use super::{LocalId, Names, lex, parse};
use crate::front::Goal;
use crate::front::kit::{Parsed, Problems, Recovery, did_you_mean, quote};
use crate::text::Diagnostic;

/// A tree whose names are all resolved, or the errors in source order.
type Resolved = Result<Unit, Vec<Diagnostic>>;

impl Names {
    /// Checks a whole program. A text with an error adds no names.
    pub fn program(&mut self, file: FileId, text: &str) -> Resolved {
        self.check(file, text, Goal::Program, &[])
    }

    /// Checks a REPL entry: definitions, or one expression.
    pub fn entry(&mut self, file: FileId, text: &str) -> Resolved {
        self.check(file, text, Goal::Entry, &[])
    }

    /// Checks one expression, which may use the `visible` locals. Later ones hide earlier ones.
    pub fn expression(&mut self, file: FileId, text: &str, visible: &[LocalId]) -> Resolved {
        self.check(file, text, Goal::Expression, visible)
    }

    fn check(&mut self, file: FileId, text: &str, goal: Goal, visible: &[LocalId]) -> Resolved {
        let Parsed { program: mut unit, problems, recovery, .. } = parse(lex(file, text), goal);
        if recovery.abandoned {
            return Err(problems.finish());
        }
        let mark = self.mark();
        let mut resolver = Resolver {
            names: self,
            visible: HashMap::new(),
            stack: Vec::new(),
            problems: Problems::default(),
            recovery,
        };
        visible.iter().for_each(|&local| resolver.show(local));
        resolver.unit(&mut unit);
        let mut found = problems;
        found.merge(resolver.problems);
        if found.error_count() == 0 {
            return Ok(unit);
        }
        self.rewind(mark);
        Err(found.finish())
    }
}

struct Resolver<'a> {
    names: &'a mut Names,
    /// The locals in scope that have each name, innermost last.
    visible: HashMap<String, Vec<LocalId>>,
    /// All the locals in scope, innermost last.
    stack: Vec<LocalId>,
    problems: Problems,
    recovery: Recovery,
}

impl Resolver<'_> {
    fn unit(&mut self, unit: &mut Unit) {
        // A definition sees those after it too.
        for def in &mut unit.defs {
            def.name.id = self.names.define(&def.name.text);
        }
        for value in unit.defs.iter_mut().map(|def| &mut def.value).chain(&mut unit.value) {
            self.expr(value);
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        let outside = self.stack.len();
        match &mut expr.kind {
            ExprKind::Variable(variable) => self.variable(variable),
            ExprKind::Constructor(constructor) => {
                constructor.id = self.names.constructor(&constructor.text);
                if constructor.id.is_reserved() {
                    let message = format!("`{}` cannot be used as a value", constructor.text);
                    self.reserved(constructor.span, message);
                }
            }
            ExprKind::Number(_) | ExprKind::Char(_) | ExprKind::String(_) => {}
            ExprKind::Lambda { parameters, body } => {
                parameters.iter_mut().for_each(|parameter| self.bind(parameter, expr.span));
                self.expr(body);
            }
            ExprKind::Apply { function, arguments } => {
                self.expr(function);
                arguments.iter_mut().for_each(|argument| self.expr(argument));
            }
            ExprKind::Let { bindings, body } => {
                for binding in bindings {
                    self.expr(&mut binding.value);
                    let scope = Span { start: binding.value.span.end, ..body.span };
                    self.bind(&mut binding.binder, scope);
                }
                self.expr(body);
            }
            ExprKind::If { arms, otherwise } => {
                for arm in arms {
                    self.expr(&mut arm.condition);
                    self.expr(&mut arm.body);
                }
                self.expr(otherwise);
            }
            ExprKind::Case { subject, branches } => {
                self.expr(subject);
                branches.iter_mut().for_each(|branch| self.branch(branch));
            }
            ExprKind::Unary { operand, .. } => self.expr(operand),
            ExprKind::Operations { first, steps } => {
                self.expr(first);
                steps.iter_mut().for_each(|step| self.expr(&mut step.operand));
            }
        }
        self.leave(outside);
    }

    fn branch(&mut self, Branch { constructor, fields, body }: &mut Branch) {
        constructor.id = self.names.constructor(&constructor.text);
        if constructor.id.is_reserved() && !fields.is_empty() {
            let message = format!("the pattern `{}` takes no variables", constructor.text);
            self.reserved(constructor.span, message);
        }
        let outside = self.stack.len();
        // Of two fields with one name, the leftmost counts.
        fields.iter_mut().rev().for_each(|field| self.bind(field, body.span));
        self.expr(body);
        self.leave(outside);
    }

    fn reserved(&mut self, span: Span, message: String) {
        let help = "`Int`, `Char` and `Closure` are only patterns, which tell a value's kind";
        self.problems.report(Diagnostic::error(span, message).help(help));
    }

    fn variable(&mut self, variable: &mut Named<Meaning>) {
        let name = variable.text.as_str();
        if let Some(&local) = self.visible.get(name).and_then(|locals| locals.last()) {
            self.names.locals[local.0 as usize].is_used = true;
            variable.id = Meaning::Local(local);
        } else if let Some(global) = self.names.global(name) {
            variable.id = Meaning::Global(global);
        } else if let Some(print) = Print::ALL.into_iter().find(|print| print.name() == name) {
            variable.id = Meaning::Print(print);
        } else if !self.recovery.mentions(name) && !self.problems.is_full() {
            let mut error =
                Diagnostic::error(variable.span, format!("{} is not defined", quote(name)));
            let habit = HABITS.for_unknown_name(name);
            // The `do` after a `while` is the same mistake.
            if habit.is_some() && name == "do" && self.problems.error_count() > 0 {
                return;
            }
            error.help = habit.or_else(|| self.advice(name));
            self.problems.report(error);
        }
    }

    /// Why `name` may be unbound.
    fn advice(&self, name: &str) -> Option<String> {
        let locals = self.stack.iter().rev().map(|&local| self.names.local(local).name.as_str());
        did_you_mean(name, locals.chain(self.names.words())).or_else(|| {
            let help = "the variable of a `let` or a lambda reaches only to the next `;`, \
                        unless parentheses hold the sequence";
            self.visible.contains_key(name).then(|| help.to_owned())
        })
    }

    fn bind(&mut self, binder: &mut Binder, scope: Span) {
        binder.id = self.names.add_local(&binder.text, scope);
        self.show(binder.id);
    }

    fn show(&mut self, local: LocalId) {
        self.visible.entry(self.names.local(local).name.clone()).or_default().push(local);
        self.stack.push(local);
    }

    /// Ends the scope of all but the first `outside` locals.
    fn leave(&mut self, outside: usize) {
        for local in self.stack.drain(outside..) {
            self.visible.get_mut(&self.names.local(local).name).and_then(Vec::pop);
        }
    }
}
