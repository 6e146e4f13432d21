//! The grammar of TDS: statements and expressions.

use quadrille_vm::{BinaryOp, Span, Value};

use super::declarations::too_late;
use super::edition::{Presence, Style};
use super::parser::Parser;
use super::{Tok, begin};
use crate::front::kit::{Level, Parse, push_exact};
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
        let (mut statements, mut first_statement) = (Vec::new(), None);
        // One declaration may give several statements, so they are gathered here.
        let mut block = self.braced(Self::at_function_or_extern, |p| {
            for item in p.block_item(&mut first_statement)? {
                push_exact(&mut statements, item);
            }
            Ok(Stmt { kind: StmtKind::Empty, span: p.previous() })
        })?;
        statements.extend(block.statements.pop_if(|last| matches!(last.kind, StmtKind::Broken)));
        Ok(Block { statements, end: begin::whole_word(block.end, self.state.text), ..block })
    }

    /// A statement, or the variables of one declaration, which may not follow `first_statement`.
    pub(super) fn block_item(&mut self, first_statement: &mut Option<Span>) -> Parse<Vec<Stmt>> {
        if self.at_function_or_extern() {
            return Ok(vec![self.nested(Self::inner_function)?]);
        }
        if !self.at_variable() {
            let statement = self.statement(self.state.mode.style == Style::Report)?;
            first_statement.get_or_insert(statement.span);
            return Ok(vec![statement]);
        }
        let variables = self.variables()?;
        if let Some(first) = *first_statement {
            let error = too_late(&variables[0], "statement", first);
            if self.edition().warm_up && variables.iter().all(|variable| variable.value.is_some()) {
                self.state.unless_main_alone.report(error);
            } else {
                self.report(error);
            }
        }
        let declare =
            |variable: Variable| Stmt { span: variable.span, kind: StmtKind::Variable(variable) };
        Ok(variables.into_iter().map(declare).collect())
    }

    /// A block within a body.
    fn block(&mut self) -> Parse<Block> {
        self.nested(Self::body)
    }

    /// A function in a block, which is read only so as to get past it.
    fn inner_function(&mut self) -> Parse<Stmt> {
        let span = self.peek(1).span;
        let error = Diagnostic::error(span, "a function cannot be declared inside a block");
        self.report(error.help("move it out, above the function that calls it"));
        if let Some(function) = self.function()? {
            self.leave_out(&function.name);
        }
        Ok(Stmt { kind: StmtKind::Empty, span })
    }

    /// statement = if | while | block | name "=" expr ";" | call ";" | "return" [ expr ] ";" | ";"
    ///           | expr ";", if `any_expression`
    pub(super) fn statement(&mut self, any_expression: bool) -> Parse<Stmt> {
        let start = self.span();
        let kind = match (self.kind(), self.peek(1).kind) {
            (Tok::If, _) => return self.if_statement(),
            (Tok::While, _) => return self.while_statement(),
            (Tok::LeftBrace, _) => {
                return Ok(Stmt { kind: StmtKind::Block(self.block()?), span: start });
            }
            (Tok::Semicolon, _) => StmtKind::Empty,
            (Tok::Return, Tok::RightBrace) => {
                self.bump();
                let help = "end the `return` with `;`, after its value if it has one";
                return self.fail(self.unexpected("`;`").help(help));
            }
            (Tok::Return, next) => {
                self.bump();
                let is_bare = matches!(next, Tok::Semicolon | Tok::EndOfText);
                StmtKind::Return(if is_bare { None } else { Some(self.expr()?) })
            }
            (Tok::Name, Tok::Assign) => {
                let place = Place::bare(self.name()?);
                self.bump();
                StmtKind::Assign { place, value: self.expr()? }
            }
            (Tok::Name, Tok::Name) if self.at_unknown_type() => {
                return self.fail(self.not_a_type());
            }
            (Tok::Name | Tok::Number | Tok::FloatNumber | Tok::True | Tok::False, _)
            | (Tok::LeftParen | Tok::Minus | Tok::Not, _) => {
                return self.expression_statement(any_expression);
            }
            _ => return self.expected("a statement"),
        };
        self.semicolon()?;
        Ok(Stmt { kind, span: self.since(start) })
    }

    /// Whether two names on one line look like a declaration: `boolean b = ...`.
    fn at_unknown_type(&self) -> bool {
        let is_one_line = !self.slice(self.span().to(self.peek(1).span)).contains('\n');
        is_one_line && (self.peek(2).kind == Tok::Assign || self.not_a_type().help.is_some())
    }

    /// call ";" | expr ";"
    fn expression_statement(&mut self, any_expression: bool) -> Parse<Stmt> {
        let expr = self.expr()?;
        self.semicolon()?;
        let span = self.since(expr.span);
        if any_expression || matches!(expr.kind, ExprKind::Call(_)) {
            return Ok(Stmt { kind: StmtKind::Expr(expr), span });
        }
        let error = Diagnostic::error(expr.span, "only a call or an assignment can be a statement");
        self.report(error.label("this value is not used"));
        Ok(Stmt { kind: StmtKind::Broken, span })
    }

    /// if = "if" "(" expr ")" [ "then" ] block [ "else" block ]
    fn if_statement(&mut self) -> Parse<Stmt> {
        let start = self.bump();
        let head = self.head(|p| {
            let head = (p.enclosed("(", ")", Self::expr)?, p.since(start));
            if p.edition().then == Presence::Required || p.kind() == Tok::Then {
                p.word_before_block("then")?;
            } else if p.at("then") {
                p.syntax_error(
                    p.unexpected("`{`").help("this edition of TDS has no `then`: remove it"),
                );
                p.bump();
            }
            Ok(head)
        })?;
        let (condition, span) = head.unwrap_or((Expr::broken(start), start));
        let then = self.block()?;
        let otherwise = if self.eat("else") { Some(self.else_block()?) } else { None };
        let arms = vec![Arm { head: span, condition, then }];
        Ok(Stmt { kind: StmtKind::If { arms, otherwise }, span })
    }

    fn else_block(&mut self) -> Parse<Block> {
        if !self.at("if") {
            return self.block();
        }
        self.syntax_error(
            self.unexpected("`{`").help("there is no `else if`: write `else { if ... }`"),
        );
        Ok(Block {
            statements: vec![self.nested(Self::if_statement)?],
            end: self.previous(),
            is_braced: true,
        })
    }

    /// while = "while" expr block
    fn while_statement(&mut self) -> Parse<Stmt> {
        let start = self.bump();
        let condition = self.head(Self::expr)?.unwrap_or(Expr::broken(start));
        let span = self.since(start);
        Ok(Stmt { kind: StmtKind::While { condition, body: self.block()? }, span })
    }

    /// expr = operand { operator operand }, by the precedence of [`LEVELS`]
    pub(super) fn expr(&mut self) -> Parse<Expr> {
        self.binary(LEVELS, Self::operand)
    }

    /// operand = name | call | number | TRUE | FALSE | "(" expr ")" | "-" operand | "!" operand
    fn operand(&mut self) -> Parse<Expr> {
        let value = match self.kind() {
            // The lexer lets 2147483648 through only after a minus. Wrapped, it is its own negation.
            Tok::Number => Value::Int(self.slice(self.span()).parse().unwrap_or(i32::MIN)),
            Tok::FloatNumber => Value::Float(self.slice(self.span()).parse().unwrap_or_default()),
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
