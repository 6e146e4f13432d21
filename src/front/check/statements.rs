//! Checking statements and blocks.

use quadrille_vm::{BinaryOp, Format, Span, Type, Value};

use super::expressions::Operand;
use super::{Checker, Meaning, SemanticError, Space};
use crate::front::syntax::{self, Name, Output, StmtKind as Written};
use crate::tree::*;

impl Checker<'_> {
    /// The block that runs first, in a language where that is not a function.
    pub fn main_block(&mut self, block: &syntax::Block) {
        let body = self.scoped(block.end, |checker| checker.statements(block));
        self.unit.body.extend(body);
    }

    /// A statement of an entry, outside all functions.
    pub fn loose_statement(&mut self, statement: &syntax::Stmt) {
        let mut body = std::mem::take(&mut self.unit.body);
        self.statement(statement, &mut body);
        self.unit.body = body;
    }

    /// The expression whose value the REPL or the debugger shows. A void call just runs.
    pub fn shown_value(&mut self, expr: &syntax::Expr) {
        self.unknown.clear();
        match self.value_or_void(expr) {
            Some(Operand::Value(value)) => self.unit.value = Some(value),
            Some(Operand::Void(call)) => {
                self.unit.body.push(Stmt { kind: StmtKind::Call(call), span: expr.span });
            }
            None => {}
        }
    }

    /// Runs `check` in a new scope that lasts until `end`.
    pub(super) fn scoped<T>(&mut self, end: Span, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer_end = self.scope_end.replace(end);
        self.names.scopes.open();
        let result = check(self);
        self.names.scopes.close();
        self.scope_end = outer_end;
        result
    }

    /// The statements of `block`, in a scope of their own if the language gives them one.
    pub(super) fn block(&mut self, block: &syntax::Block) -> Vec<Stmt> {
        if self.rules.blocks_are_scopes {
            return self.scoped(block.end, |checker| checker.statements(block));
        }
        self.statements(block)
    }

    /// The statements of `block`, in the present scope.
    pub(super) fn statements(&mut self, block: &syntax::Block) -> Vec<Stmt> {
        let mut out = Vec::with_capacity(block.statements.len());
        for statement in &block.statements {
            self.statement(statement, &mut out);
        }
        out
    }

    /// Adds what `statement` becomes to `out`. Every part is checked before any `?`, so that one
    /// error hides no other.
    fn statement(&mut self, statement: &syntax::Stmt, out: &mut Vec<Stmt>) -> Option<()> {
        self.unknown.clear();
        let span = statement.span;
        let mut emit = |kind| out.push(Stmt { kind, span });
        match &statement.kind {
            Written::Variable(variable) => self.local(variable, out)?,
            Written::Assign { place, value } => {
                let (target, value) = (self.place(place), self.operand(value));
                let (target, ty) = target?;
                self.note_write(target.variable);
                let name = place.attribute.as_ref().unwrap_or(&place.name);
                emit(self.assignment(name, target, ty, value?)?);
            }
            Written::Expr(expr) => emit(match self.value_or_void(expr)? {
                Operand::Void(call) | Operand::Value(Expr { kind: ExprKind::Call(call), .. }) => {
                    StmtKind::Call(call)
                }
                Operand::Value(value) => StmtKind::Discard(value),
            }),
            Written::If { arms, otherwise } => emit(self.branches(arms, otherwise.as_ref())?),
            Written::While { condition, body } => {
                let (condition, end, body) =
                    (self.condition(condition), body.end, self.block(body));
                emit(StmtKind::While { condition: condition?, body, end });
            }
            Written::DoWhile { body, condition } => {
                let (body, condition) = (self.block(body), self.condition(condition));
                emit(StmtKind::DoWhile { body, condition: condition? });
            }
            Written::For { counter, from, limit, body } => {
                let what = "a loop's bound";
                let from = self.int(from, what);
                let counter = self.counter(counter, span);
                let (limit, end, body) = (self.int(limit, what), body.end, self.block(body));
                emit(StmtKind::For { counter, from: from?, limit: limit?, body, end });
            }
            Written::Return(value) => self.leave(value.as_ref(), span, emit)?,
            Written::Read(places) => {
                let places = places.iter().filter_map(|place| self.place(place));
                places.for_each(|(place, _)| emit(StmtKind::Read(place)));
            }
            Written::Write(items) => {
                items.iter().filter_map(|item| self.output(item)).for_each(emit)
            }
            Written::Block(block) => out.extend(self.block(block)),
            Written::Empty => {}
            // It may have been one.
            Written::Broken => self.has_return = true,
        }
        Some(())
    }

    /// Stores `value` in `place`, which is called `name` and has type `ty`.
    pub(super) fn assignment(
        &mut self,
        name: &Name,
        place: Place,
        ty: Type,
        value: Operand,
    ) -> Option<StmtKind> {
        match value {
            Operand::Value(value) if self.fits(Some(value.ty), ty) => {
                Some(StmtKind::Assign { place, value })
            }
            _ => {
                let (wanted, found) = (self.spell(Some(ty)), self.spell(value.ty()));
                let mut sides = [(place.span, Some(ty)), (value.span(), value.ty())];
                if self.rules.error_policy.assigned_value {
                    sides.reverse();
                }
                let [(blamed, its_type), (other, other_type)] = sides;
                let error = self
                    .error(blamed, SemanticError::Assigned { name: &name.text, wanted, found })
                    .label(self.this_is(its_type));
                self.fail(error.also(other, self.this_is(other_type)))
            }
        }
    }

    pub(super) fn condition(&mut self, condition: &syntax::Expr) -> Option<Expr> {
        self.unknown.clear();
        match self.operand(condition)? {
            Operand::Value(value) if value.ty == Type::Bool => Some(value),
            Operand::Value(value) if value.ty == Type::Int && self.rules.int_conditions => {
                let (span, ty) = (value.span, Type::Bool);
                let right = Expr::new(ExprKind::Literal(Value::Int(0)), Type::Int, span);
                let not_zero = Link { op: BinaryOp::Ne, span, short_circuit: false, right, ty };
                Some(Expr::new(ExprKind::Chain(Box::new(value), vec![not_zero]), ty, span))
            }
            other => {
                let (wanted, found) = (self.spell(Some(Type::Bool)), self.spell(other.ty()));
                let error = self.error(condition.span, SemanticError::Condition { wanted, found });
                self.fail(error.label(self.this_is(other.ty())))
            }
        }
    }

    /// The new counter of the loop at `head`. It hides any other meaning for the rest of the scope.
    fn counter(&mut self, name: &Name, head: Span) -> VarId {
        let scope = self.scope_end.map(|end| head.to(end));
        let id = self.add_variable(name, VarType::Scalar(Type::Int), self.home(), scope);
        self.names.scopes.bind(Space::Values, &name.text, name.span, Meaning::Variable(id));
        id
    }

    fn output(&mut self, item: &Output) -> Option<StmtKind> {
        Some(match item {
            Output::Text(text, _) => StmtKind::WriteText { text: text.clone(), line: true },
            Output::Value(value) => {
                let value = self.value(value)?;
                let format =
                    if value.ty == Type::Bool { self.rules.bool_format } else { Format::Line };
                StmtKind::Write { value, format }
            }
        })
    }
}
