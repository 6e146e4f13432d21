//! Flecha's `inner` expressions: operators by precedence climbing, applications and atoms.

use super::lexer::{Tok, unescape};
use super::parser::Parser;
use super::tree::{Binary, Expr, ExprKind, Step, Unary};
use crate::front::kit::{Parse, push_exact};
use crate::text::Diagnostic;

/// The levels of the prefix operators, among those of [`binary`].
const NOT: u8 = 3;
const MINUS: u8 = 8;

/// The operator that `token` is, and its level: 1 is the loosest.
fn binary(token: Tok) -> Option<(Binary, u8)> {
    Some(match token {
        Tok::Or => (Binary::Or, 1),
        Tok::And => (Binary::And, 2),
        Tok::Equal => (Binary::Eq, 4),
        Tok::NotEqual => (Binary::Ne, 4),
        Tok::GreaterEqual => (Binary::Ge, 4),
        Tok::LessEqual => (Binary::Le, 4),
        Tok::Greater => (Binary::Gt, 4),
        Tok::Less => (Binary::Lt, 4),
        Tok::Plus => (Binary::Add, 5),
        Tok::Minus => (Binary::Sub, 5),
        Tok::Star => (Binary::Mul, 6),
        Tok::Slash => (Binary::Div, 7),
        Tok::Percent => (Binary::Mod, 7),
        _ => return None,
    })
}

impl Parser<'_> {
    /// inner = inner binary-op inner | prefix-op inner | application
    pub(super) fn inner(&mut self) -> Parse<Expr> {
        self.tighter_than(0)
    }

    /// An `inner` whose binary operators are all above the level `floor`.
    fn tighter_than(&mut self, floor: u8) -> Parse<Expr> {
        let mut left = match self.kind() {
            Tok::Not => self.unary(Unary::Not, NOT),
            Tok::Minus => self.unary(Unary::Minus, MINUS),
            _ => self.application(),
        }?;
        while let Some((_, level)) = binary(self.kind()).filter(|&(_, level)| level > floor) {
            let mut steps = Vec::new();
            while let Some((operator, _)) = binary(self.kind()).filter(|next| next.1 == level) {
                push_exact(
                    &mut steps,
                    Step { operator, span: self.bump(), operand: self.tighter_than(level)? },
                );
            }
            let span = self.since(left.span);
            left = Expr { kind: ExprKind::Operations { first: Box::new(left), steps }, span };
        }
        Ok(left)
    }

    fn unary(&mut self, operator: Unary, level: u8) -> Parse<Expr> {
        let start = self.bump();
        let operand = |p: &mut Self| p.tighter_than(level);
        // `-(` is one level of nesting, which the parenthesis counts. A `!` may take more than that.
        let is_counted = operator == Unary::Minus && self.at("(");
        let operand = Box::new(if is_counted { operand(self) } else { self.nested(operand) }?);
        Ok(Expr { kind: ExprKind::Unary { operator, operand }, span: self.since(start) })
    }

    /// application = atom { atom }
    fn application(&mut self) -> Parse<Expr> {
        let (function, mut arguments) = (self.atom()?, Vec::new());
        while self.at_atom() {
            push_exact(&mut arguments, self.atom()?);
        }
        if arguments.is_empty() {
            return Ok(function);
        }
        let span = self.since(function.span);
        Ok(Expr { kind: ExprKind::Apply { function: Box::new(function), arguments }, span })
    }

    /// A token that the lexer refused counts, so that its expression is given up in silence.
    pub(super) fn at_atom(&self) -> bool {
        use Tok::*;
        matches!(self.kind(), Lower | Upper | Number | Char | String | LeftParen | Error)
    }

    /// atom = LOWER | UPPER | NUMBER | CHAR | STRING | group
    fn atom(&mut self) -> Parse<Expr> {
        let span = self.span();
        // The lexer has reported the literals that have no value.
        let kind = match self.kind() {
            Tok::LeftParen => return self.nested(Self::parentheses),
            Tok::Lower => ExprKind::Variable(self.named()),
            Tok::Upper => ExprKind::Constructor(self.named()),
            Tok::Number => ExprKind::Number(self.literal().parse().unwrap_or_default()),
            Tok::Char => ExprKind::Char(self.bytes().pop().unwrap_or_default()),
            Tok::String => ExprKind::String(self.bytes()),
            _ => return self.fail(self.explained("an expression")),
        };
        Ok(Expr { kind, span })
    }

    fn literal(&mut self) -> &str {
        let span = self.bump();
        self.slice(span)
    }

    fn bytes(&mut self) -> Vec<u8> {
        unescape(self.literal()).unwrap_or_default()
    }

    /// The error for not finding `wanted` in an expression, with the likely reason.
    pub(super) fn explained(&self, wanted: &str) -> Diagnostic {
        let error = self.unexpected(wanted);
        let help = match self.kind() {
            Tok::If | Tok::Case | Tok::Let | Tok::Lambda => {
                "an `if`, a `case`, a `let` or a lambda needs parentheses here"
            }
            Tok::Define => "a definition starts with `def`, and a comparison is written `==`",
            Tok::Semicolon if wanted.starts_with('`') => {
                "`;` binds loosest of all, so a sequence needs parentheses here"
            }
            Tok::Pipe => "a `;` or a `)` ends a `case`, and \"or\" is written `||`",
            Tok::Arrow => "a branch starts with `|`, and a lambda with `\\`",
            _ if self.slice(self.previous()) == ";" => {
                "`;` goes between expressions, and ends none"
            }
            _ => return error,
        };
        error.help(help)
    }
}
