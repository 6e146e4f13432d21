//! Checking expressions: operators against the semantic cube.

use quadrille_vm::{BinaryOp, Span, Type};

use super::{Checker, SemanticError};
use crate::front::kit::quote;
use crate::front::syntax::{self, ExprKind as Written};
use crate::text::Diagnostic;
use crate::tree::*;

/// A checked expression, which may turn out to have no value.
pub enum Operand {
    Value(Expr),
    /// A call of a function with no result.
    Void(Call),
}

impl Operand {
    /// Its type; none for void.
    pub fn ty(&self) -> Option<Type> {
        match self {
            Operand::Value(value) => Some(value.ty),
            Operand::Void(_) => None,
        }
    }

    pub fn span(&self) -> Span {
        match self {
            Operand::Value(value) => value.span,
            Operand::Void(call) => call.span,
        }
    }
}

/// What a sign takes.
pub const NUMBERS: &[Type] = &[Type::Int, Type::Float];
/// What `!` takes.
pub const TRUTHS: &[Type] = &[Type::Bool];

impl Checker<'_> {
    /// An expression that may be a void call.
    pub(super) fn value_or_void(&mut self, expr: &syntax::Expr) -> Option<Operand> {
        let (kind, ty) = match &expr.kind {
            Written::Literal(value) => (ExprKind::Literal(*value), value.ty()),
            Written::Text(text) => (ExprKind::Text(text.clone()), Type::String),
            Written::Place(place) => match self.constant(place) {
                Some(value) => (ExprKind::Literal(value), value.ty()),
                None => {
                    let (place, ty) = self.place(place)?;
                    self.note_read(place.variable, place.span);
                    (ExprKind::Place(place), ty)
                }
            },
            Written::Call(call) => {
                let call = self.call(call)?;
                match self.names.symbols[call.function].result {
                    Some(ty) => (ExprKind::Call(call), ty),
                    None => return Some(Operand::Void(call)),
                }
            }
            Written::Group(inner) => match self.value_or_void(inner)? {
                Operand::Value(value) => {
                    let parentheses = value.parentheses + 1;
                    return Some(Operand::Value(Expr { span: expr.span, parentheses, ..value }));
                }
                void => return Some(void),
            },
            Written::Plus(operand) => self.prefix(expr.span, operand, |same| same.kind, NUMBERS)?,
            Written::Negate(operand) => {
                self.prefix(expr.span, operand, ExprKind::Negate, NUMBERS)?
            }
            Written::Not(operand) => self.prefix(expr.span, operand, ExprKind::Not, TRUTHS)?,
            Written::Chain(first, links) => self.chain(first, links)?,
            Written::Broken => return None,
        };
        Some(Operand::Value(Expr::new(kind, ty, expr.span)))
    }

    /// An expression that must have a value.
    pub(super) fn value(&mut self, expr: &syntax::Expr) -> Option<Expr> {
        match self.value_or_void(expr)? {
            Operand::Value(value) => Some(value),
            Operand::Void(call) => {
                let row = &self.names.symbols[call.function];
                let message = format!("{} is void, so its call has no value", quote(&row.name));
                self.fail(Diagnostic::error(call.span, message).also(row.span, "declared here"))
            }
        }
    }

    /// An expression whose type the caller goes on to judge; void only if the language has that type.
    pub(super) fn operand(&mut self, expr: &syntax::Expr) -> Option<Operand> {
        if self.rules.void_is_a_type {
            return self.value_or_void(expr);
        }
        self.value(expr).map(Operand::Value)
    }

    /// An expression that must be an int, since it is `what`.
    pub(super) fn int(&mut self, expr: &syntax::Expr, what: &str) -> Option<Expr> {
        let value = self.value(expr)?;
        if value.ty == Type::Int {
            return Some(value);
        }
        let (wanted, found) = (self.spell(Some(Type::Int)), self.spell(Some(value.ty)));
        self.fail(Diagnostic::error(
            expr.span,
            format!("{what} must be {wanted}, but this is {found}"),
        ))
    }

    /// The one-character operator that opens `span`, which `takes` some types and gives the same.
    fn prefix(
        &mut self,
        span: Span,
        operand: &syntax::Expr,
        build: fn(Box<Expr>) -> ExprKind,
        takes: &[Type],
    ) -> Option<(ExprKind, Type)> {
        match self.operand(operand)? {
            Operand::Value(value @ Expr { ty, .. }) if takes.contains(&ty) => {
                Some((build(Box::new(value)), ty))
            }
            other => {
                let sign = self.text[span.range()].chars().next().map_or(0, char::len_utf8);
                let span = Span { end: span.start + sign as u32, ..span };
                let (wanted, found) = (self.spell(Some(takes[0])), self.spell(other.ty()));
                let error = self.error(
                    span,
                    SemanticError::Operand { op: &self.text[span.range()], wanted, found },
                );
                self.fail(error.also(operand.span, self.this_is(other.ty())))
            }
        }
    }

    fn chain(&mut self, first: &syntax::Expr, links: &[syntax::Link]) -> Option<(ExprKind, Type)> {
        let mut left_span = first.span;
        let first = self.operand(first);
        // The type of the chain so far; none once it is in error.
        let mut left = first.as_ref().map(Operand::ty);
        let mut checked = Vec::with_capacity(links.len());
        for link in links {
            let right = self.operand(&link.right);
            let types = left.zip(right.as_ref().map(Operand::ty));
            let ty = types.and_then(|(left, right)| self.cube(left, left_span, link, right));
            if let (Some(ty), Some(Operand::Value(right))) = (ty, right) {
                let is_logical = matches!(link.op, BinaryOp::And | BinaryOp::Or);
                let short_circuit = is_logical && self.rules.short_circuit;
                checked.push(Link { op: link.op, span: link.span, short_circuit, right, ty });
            }
            left = ty.map(Some);
            left_span = left_span.to(link.right.span);
        }
        let Operand::Value(first) = first? else { return None };
        Some((ExprKind::Chain(Box::new(first), checked), left??))
    }

    /// The type that `link` gives for operands of these types.
    fn cube(
        &mut self,
        left: Option<Type>,
        left_span: Span,
        link: &syntax::Link,
        right: Option<Type>,
    ) -> Option<Type> {
        if let Some(ty) = left.zip(right).and_then(|(left, right)| link.op.result(left, right)) {
            return Some(ty);
        }
        let wanted = match link.op {
            BinaryOp::And | BinaryOp::Or => Type::Bool,
            BinaryOp::Rem => Type::Int,
            _ if [left, right].contains(&Some(Type::Float)) => Type::Float,
            BinaryOp::Eq | BinaryOp::Ne => left.unwrap_or(Type::Int),
            _ => Type::Int,
        };
        let mistake = SemanticError::Operands {
            op: &self.text[link.span.range()],
            wanted: self.spell(Some(wanted)),
            found: [self.spell(left), self.spell(right)],
        };
        let error = self.error(link.span, mistake).also(left_span, self.spell(left));
        self.fail(error.also(link.right.span, self.spell(right)))
    }
}
