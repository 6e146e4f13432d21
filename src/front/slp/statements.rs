//! The grammar of SimpLanPlus: statements and expressions.

use quadrille_vm::{BinaryOp, Value};

use super::Tok;
use super::parser::{Parser, Progress};
use crate::front::kit::{Failed, Level, Parse};
use crate::front::syntax::*;
use crate::text::Diagnostic;

const fn level(operators: &'static [(Tok, BinaryOp)]) -> Level<Tok> {
    Level { operators, chains: true }
}

/// Loosest first.
pub const LEVELS: &[Level<Tok>] = &[
    level(&[(Tok::Or, BinaryOp::Or)]),
    level(&[(Tok::And, BinaryOp::And)]),
    level(&[(Tok::Equal, BinaryOp::Eq), (Tok::NotEqual, BinaryOp::Ne)]),
    level(&[
        (Tok::Less, BinaryOp::Lt),
        (Tok::Greater, BinaryOp::Gt),
        (Tok::LessEqual, BinaryOp::Le),
        (Tok::GreaterEqual, BinaryOp::Ge),
    ]),
    level(&[(Tok::Plus, BinaryOp::Add), (Tok::Minus, BinaryOp::Sub)]),
    level(&[
        (Tok::Star, BinaryOp::Mul),
        (Tok::Slash, BinaryOp::Div),
        (Tok::Percent, BinaryOp::Rem),
    ]),
];

impl Parser<'_> {
    /// block = "{" { variable } { statement } "}"
    pub(super) fn body(&mut self) -> Parse<Block> {
        let mut progress = Progress::default();
        self.braced(Self::at_function, |p| {
            if p.at_function() { p.nested(Self::inner_function) } else { p.member(&mut progress) }
        })
    }

    /// A function in an inner block, which is read only so as to get past it.
    fn inner_function(&mut self) -> Parse<Stmt> {
        let span = self.peek(1).span;
        let error = Diagnostic::error(span, "a function can be declared only in the main block");
        self.report(error.help("move it there, above the code that calls it"));
        self.function()?;
        Ok(Stmt { kind: StmtKind::Broken, span })
    }

    /// statement = ID "=" exp ";" | call ";" | "print" exp ";" | "return" [ exp ] ";" | if | block
    ///           | exp ";", if `any_expression`
    pub(super) fn statement(&mut self, any_expression: bool) -> Parse<Stmt> {
        let start = self.span();
        let kind = match (self.kind(), self.peek(1).kind) {
            (Tok::If, _) => return self.if_statement(),
            (Tok::LeftBrace, _) => {
                return Ok(Stmt { kind: StmtKind::Block(self.nested(Self::body)?), span: start });
            }
            (Tok::Print, _) => {
                self.bump();
                StmtKind::Write(vec![Output::Value(self.expr()?)])
            }
            (Tok::Return, next) => {
                self.bump();
                let is_bare = matches!(next, Tok::Semicolon | Tok::RightBrace | Tok::End);
                StmtKind::Return(if is_bare { None } else { Some(self.expr()?) })
            }
            (Tok::Name, Tok::Assign) => {
                let place = Place::bare(self.name()?);
                self.bump();
                StmtKind::Assign { place, value: self.expr()? }
            }
            (Tok::Name | Tok::Number | Tok::True | Tok::False, _)
            | (Tok::LeftParen | Tok::Minus | Tok::Not, _)
                if any_expression =>
            {
                StmtKind::Expr(self.expr()?)
            }
            (Tok::Name, Tok::LeftParen) => StmtKind::Expr(self.name_or_call(Self::expr)?),
            (Tok::Name, _) => {
                self.bump();
                return self.expected("`=` or `(`");
            }
            (Tok::Semicolon, _) => {
                let help = "there is no empty statement: delete this `;`";
                return self.fail(self.unexpected("a statement").help(help));
            }
            _ => return self.expected("a statement"),
        };
        self.terminator()?;
        Ok(Stmt { kind, span: self.since(start) })
    }

    /// if = arm { "else" arm } [ "else" statement ]
    fn if_statement(&mut self) -> Parse<Stmt> {
        let (mut arms, mut otherwise) = (vec![self.arm()?], None);
        while otherwise.is_none() && self.eat("else") {
            if self.at("if") {
                arms.push(self.arm()?);
            } else {
                otherwise = Some(self.branch()?);
            }
        }
        Ok(Stmt { span: arms[0].head, kind: StmtKind::If { arms, otherwise } })
    }

    /// arm = "if" "(" exp ")" statement
    fn arm(&mut self) -> Parse<Arm> {
        let start = self.bump();
        let stops = ["{", "}", ";", "if", "print", "return"];
        let condition = self.parenthesised(&stops, |p| p.enclosed("(", ")", Self::expr));
        let head = self.since(start);
        Ok(Arm { head, condition: condition.unwrap_or(Expr::broken(head)), then: self.branch()? })
    }

    /// The statement after `if (c)` or `else`.
    fn branch(&mut self) -> Parse<Block> {
        self.nested(|p| {
            if p.at("{") {
                return p.body();
            }
            let statement = p.attempt(|p| {
                if !p.at_type() {
                    return p.statement(false);
                }
                let help = "a declaration stands at the top of a block: put braces round it";
                p.syntax_error(p.unexpected("a statement").help(help));
                let span = if p.at_function() { p.function()?.span } else { p.variable()?.span };
                Ok(Stmt { kind: StmtKind::Broken, span })
            });
            if statement.is_none() && p.at_end() {
                return Err(Failed);
            }
            Ok(Block {
                statements: statement.into_iter().collect(),
                end: p.previous(),
                is_braced: false,
            })
        })
    }

    /// exp = operand { operator operand }, by the precedence of [`LEVELS`]
    pub(super) fn expr(&mut self) -> Parse<Expr> {
        self.binary(LEVELS, Self::operand)
    }

    /// operand = NUMBER | "true" | "false" | ID | call | "(" exp ")" | ( "-" | "!" ) operand
    fn operand(&mut self) -> Parse<Expr> {
        let value = match self.kind() {
            // The lexer has reported one that is too large.
            Tok::Number => Value::Int(self.slice(self.span()).parse().unwrap_or_default()),
            Tok::True => Value::Bool(true),
            Tok::False => Value::Bool(false),
            Tok::Minus => return self.prefix(ExprKind::Negate, Self::operand),
            Tok::Not => return self.prefix(ExprKind::Not, Self::operand),
            Tok::LeftParen => return self.group(Self::expr),
            Tok::Name => return self.name_or_call(Self::expr),
            _ => return self.expected("an expression"),
        };
        Ok(Expr { kind: ExprKind::Literal(value), span: self.bump() })
    }
}
