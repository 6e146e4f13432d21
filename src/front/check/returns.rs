//! Checking each `return`, and that a function with a result reaches one.

use quadrille_vm::{Span, Value};

use super::expressions::Operand;
use super::{Checker, SemanticError};
use crate::front::kit::quote;
use crate::front::syntax::{self, Name, StmtKind as Written};
use crate::text::{Diagnostic, Severity};
use crate::tree::StmtKind;

impl Checker<'_> {
    /// The `return` at `span`.
    pub(super) fn leave(
        &mut self,
        value: Option<&syntax::Expr>,
        span: Span,
        mut emit: impl FnMut(StmtKind),
    ) -> Option<()> {
        self.has_return = true;
        let value = value.map(|value| {
            if self.rules.returns_void_call {
                self.value_or_void(value)
            } else {
                self.operand(value)
            }
        });
        let Some(function) = self.function else {
            if self.rules.top_returns {
                return self.leave_program(value.flatten(), emit);
            }
            return self.fail(self.error(span, SemanticError::ReturnOutsideFunction));
        };
        let row = &self.names.symbols[function];
        match (value, row.result) {
            (Some(None), _) => {}
            (None, None) => emit(StmtKind::Return(None)),
            (Some(Some(Operand::Value(value))), Some(ty)) if self.fits(Some(value.ty), ty) => {
                emit(StmtKind::Return(Some(value)));
            }
            (Some(Some(Operand::Void(call))), None) if self.rules.returns_void_call => {
                emit(StmtKind::Call(call));
                emit(StmtKind::Return(None));
            }
            (value, result) => {
                let value = value.flatten();
                let (wanted, found) =
                    (self.spell(result), self.spell(value.as_ref().and_then(Operand::ty)));
                let mut error = self
                    .error(span, SemanticError::Returned { function: &row.name, wanted, found })
                    .label(format!("this returns {found}"))
                    .also(row.span, format!("declared {wanted} here"));
                if let (Some(Operand::Void(_)), None) = (value, result) {
                    error = error.help("make the call first, then return with no value");
                }
                return self.fail(error);
            }
        }
        Some(())
    }

    /// A `return` outside functions. Its value is dropped, but all such values have one type.
    fn leave_program(
        &mut self,
        value: Option<Operand>,
        mut emit: impl FnMut(StmtKind),
    ) -> Option<()> {
        match value {
            Some(Operand::Value(value)) => {
                let (ty, first) = *self.top_result.get_or_insert((value.ty, value.span));
                if ty != value.ty {
                    let (wanted, found) = (self.spell(Some(ty)), self.spell(Some(value.ty)));
                    let top = self.rules.top_name;
                    let message = format!("the {top} returns {wanted} above, but this is {found}");
                    let error =
                        Diagnostic::error(value.span, message).label(self.this_is(Some(value.ty)));
                    return self.fail(error.also(first, self.this_is(Some(ty))));
                }
                emit(StmtKind::Return(Some(value)));
            }
            Some(Operand::Void(call)) => {
                emit(StmtKind::Call(call));
                emit(StmtKind::Return(None));
            }
            None => emit(StmtKind::Return(None)),
        }
        Some(())
    }

    /// Checks that the function `name`, whose `body` has just been read, gives its result.
    pub(super) fn require_result(&mut self, name: &Name, body: &syntax::Block) {
        if !self.has_return {
            let error = self.error(name.span, SemanticError::NoReturn { function: &name.text });
            self.report(error.also(body.end, "it ends here without a result"));
        } else if let Some(severity) = self.rules.open_end.filter(|_| self.can_finish(body)) {
            let message = format!("{} can reach its end without a result", quote(&name.text));
            let label = match severity {
                Severity::Error => "it can get here",
                Severity::Warning | Severity::Note => "getting here is a run-time error",
            };
            let mut diagnostic = Diagnostic::error(name.span, message)
                .also(body.end, label)
                .help("return a value on every path");
            diagnostic.severity = severity;
            self.report(diagnostic);
        }
    }

    /// Whether running `block` can reach its end.
    fn can_finish(&self, block: &syntax::Block) -> bool {
        block.statements.iter().all(|statement| match &statement.kind {
            Written::Return(_) | Written::Broken => false,
            Written::Block(block) => self.can_finish(block),
            Written::If { arms, otherwise: Some(otherwise) } => {
                arms.iter().any(|arm| self.can_finish(&arm.then)) || self.can_finish(otherwise)
            }
            Written::While { condition, .. } => !self.always_holds(condition),
            Written::DoWhile { body, condition } => {
                self.can_finish(body) && !self.always_holds(condition)
            }
            _ => true,
        })
    }

    /// Whether `condition` is a constant that holds. One with a syntax error may have been.
    fn always_holds(&self, condition: &syntax::Expr) -> bool {
        match &condition.ungrouped().kind {
            syntax::ExprKind::Literal(Value::Bool(true)) | syntax::ExprKind::Broken => true,
            syntax::ExprKind::Literal(Value::Int(n)) => self.rules.int_conditions && *n != 0,
            syntax::ExprKind::Place(place) => self.constant(place) == Some(Value::Bool(true)),
            _ => false,
        }
    }
}
