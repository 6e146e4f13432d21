//! FerLu's grammar: statements and expressions.

use quadrille_vm::{BinaryOp, Span, Value};

use super::lexer::Tok;
use super::parser::Parser;
use crate::front::kit::{Level, Parse};
use crate::front::syntax::*;

/// Loosest first.
pub const LEVELS: &[Level<Tok>] = &[
    Level { operators: &[(Tok::Or, BinaryOp::Or)], chains: true },
    Level { operators: &[(Tok::And, BinaryOp::And)], chains: true },
    Level {
        operators: &[
            (Tok::Less, BinaryOp::Lt),
            (Tok::Greater, BinaryOp::Gt),
            (Tok::LessEqual, BinaryOp::Le),
            (Tok::GreaterEqual, BinaryOp::Ge),
            (Tok::Equal, BinaryOp::Eq),
            (Tok::NotEqual, BinaryOp::Ne),
        ],
        chains: false,
    },
    Level { operators: &[(Tok::Plus, BinaryOp::Add), (Tok::Minus, BinaryOp::Sub)], chains: true },
    Level { operators: &[(Tok::Star, BinaryOp::Mul), (Tok::Slash, BinaryOp::Div)], chains: true },
];

impl Parser<'_> {
    /// block = "{" { statement } "}"
    pub(super) fn body(&mut self) -> Parse<Block> {
        self.braced(
            |p| p.at_function_keyword() || matches!(p.kind(), Tok::Principal | Tok::Clase),
            Self::statement,
        )
    }

    /// A block within a body.
    fn block(&mut self) -> Parse<Block> {
        self.nested(Self::body)
    }

    /// loose = statement | expr ";"
    pub(super) fn loose_statement(&mut self) -> Parse<Stmt> {
        use Tok::*;
        if matches!(self.kind(), Si | Mientras | Desde | Lee | Escribe | Regresa) {
            return self.statement();
        }
        let start = self.span();
        let expr = self.expr()?;
        let kind = match expr.kind {
            ExprKind::Place(place) if self.at("=") => self.assignment(*place)?,
            _ => StmtKind::Expr(expr),
        };
        self.semicolon()?;
        Ok(Stmt { kind, span: self.since(start) })
    }

    /// statement = if | while | for | place "=" expr ";" | call ";"
    ///           | "lee" "(" place { "," place } ")" ";"
    ///           | "escribe" "(" output { "," output } ")" ";"
    ///           | "regresa" "(" expr ")" ";"
    fn statement(&mut self) -> Parse<Stmt> {
        let start = self.span();
        let kind = match self.kind() {
            Tok::Si => return self.if_statement(),
            Tok::Mientras => return self.while_statement(),
            Tok::Desde => return self.for_statement(),
            Tok::Lee => StmtKind::Read(self.after_keyword(|p| p.commas(Self::place))?),
            Tok::Escribe => StmtKind::Write(self.after_keyword(|p| p.commas(Self::output))?),
            Tok::Regresa => StmtKind::Return(Some(self.after_keyword(Self::expr)?)),
            _ if self.at("variables") || (self.kind() != Tok::Name && self.at_decl()) => {
                let help = "declare variables in a `variables` section, above the function's `{` \
                            or above `principal`";
                return self.fail(self.unexpected("a statement").help(help));
            }
            Tok::Name if self.at_call() => StmtKind::Expr(self.call()?),
            Tok::Name => self.place().and_then(|place| self.assignment(place))?,
            _ => return self.expected("a statement"),
        };
        self.semicolon()?;
        Ok(Stmt { kind, span: self.since(start) })
    }

    /// assignment = place "=" expr
    fn assignment(&mut self, place: Place) -> Parse<StmtKind> {
        self.expect("=")?;
        Ok(StmtKind::Assign { place, value: self.expr()? })
    }

    /// keyword "(" inside ")"
    fn after_keyword<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        self.bump();
        self.enclosed("(", ")", inside)
    }

    /// keyword "(" expr ")" word; gives the condition, and the span up to its ")"
    fn condition(&mut self, word: &str) -> Parse<(Expr, Span)> {
        let start = self.span();
        let head = self.head(|p| {
            let head = (p.after_keyword(Self::expr)?, p.since(start));
            p.word_before_block(word)?;
            Ok(head)
        })?;
        Ok(head.unwrap_or((Expr::broken(start), start)))
    }

    /// if = "si" "(" expr ")" "entonces" block [ "sino" block ]
    fn if_statement(&mut self) -> Parse<Stmt> {
        let (condition, span) = self.condition("entonces")?;
        let then = self.block()?;
        let otherwise = if self.eat("sino") { Some(self.block()?) } else { None };
        let arms = vec![Arm { head: span, condition, then }];
        Ok(Stmt { kind: StmtKind::If { arms, otherwise }, span })
    }

    /// while = "mientras" "(" expr ")" "hacer" block
    fn while_statement(&mut self) -> Parse<Stmt> {
        let (condition, span) = self.condition("hacer")?;
        Ok(Stmt { kind: StmtKind::While { condition, body: self.block()? }, span })
    }

    /// for = "desde" ID "=" expr "hasta" expr "hacer" block
    fn for_statement(&mut self) -> Parse<Stmt> {
        let start = self.bump();
        let head = self.head(|p| {
            let counter = p.name()?;
            p.expect("=")?;
            let from = p.expr()?;
            p.expect("hasta")?;
            let limit = p.expr()?;
            p.word_before_block("hacer")?;
            Ok((counter, from, limit))
        })?;
        let body = self.block()?;
        Ok(match head {
            Some((counter, from, limit)) => Stmt {
                span: start.to(limit.span),
                kind: StmtKind::For { counter, from, limit, body },
            },
            None => Stmt { kind: StmtKind::Block(body), span: start },
        })
    }

    /// output = STRING | expr
    fn output(&mut self) -> Parse<Output> {
        if self.kind() != Tok::String {
            return self.expr().map(Output::Value);
        }
        let span = self.bump();
        Ok(Output::Text(self.slice(span).trim_matches('"').to_owned(), span))
    }

    /// expr = factor { operator factor }, by the precedence of [`LEVELS`]
    pub(super) fn expr(&mut self) -> Parse<Expr> {
        self.binary(LEVELS, Self::factor)
    }

    /// factor = "-" factor | "(" expr ")" | INT | FLOAT | CHAR | call | place
    fn factor(&mut self) -> Parse<Expr> {
        let text = self.slice(self.span());
        // The lexer has reported any bad constant, so its value does not matter.
        let value = match self.kind() {
            Tok::IntLiteral => Value::Int(text.parse().unwrap_or_default()),
            Tok::FloatLiteral => Value::Float(text.parse().unwrap_or_default()),
            Tok::CharLiteral => Value::Char(text.as_bytes().get(1).copied().unwrap_or_default()),
            Tok::Minus => return self.prefix(ExprKind::Negate, Self::factor),
            Tok::LeftParen => return self.group(Self::expr),
            Tok::Name if self.at_call() => return self.call(),
            Tok::Name => {
                let place = self.place()?;
                return Ok(Expr { span: place.span, kind: ExprKind::Place(Box::new(place)) });
            }
            Tok::String => {
                let help = "a string can only be printed, as in `escribe(\"text\");`";
                return self.fail(self.unexpected("an expression").help(help));
            }
            _ => return self.expected("an expression"),
        };
        Ok(Expr { kind: ExprKind::Literal(value), span: self.bump() })
    }

    /// place = ID [ "." ID ] [ "[" expr [ "," expr ] "]" ]
    fn place(&mut self) -> Parse<Place> {
        let name = self.name()?;
        let attribute = if self.eat(".") { Some(self.name()?) } else { None };
        if attribute.is_some() && self.at("(") {
            let help = "a method is called with `->`, as in `o->m()`";
            return self.fail(self.unexpected("an operator or `;`").help(help));
        }
        let indices = self.subscripts(|p| p.nested(Self::expr))?;
        Ok(Place { span: self.since(name.span), name, attribute, indices })
    }

    /// subscripts = [ "[" element [ "," element ] "]" ]
    pub(super) fn subscripts<T>(&mut self, element: fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        if !self.at("[") {
            return Ok(Vec::new());
        }
        self.enclosed("[", "]", |p| {
            let first = element(p)?;
            Ok(if p.eat(",") { vec![first, element(p)?] } else { vec![first] })
        })
    }

    fn at_call(&self) -> bool {
        matches!(self.peek(1).kind, Tok::LeftParen | Tok::Arrow)
    }

    /// call = ID [ "->" ID ] "(" [ expr { "," expr } [ "," ] ] ")"
    fn call(&mut self) -> Parse<Expr> {
        let start = self.span();
        let first = self.name()?;
        let (object, name) =
            if self.eat("->") { (Some(first), self.name()?) } else { (None, first) };
        let arguments = self.nested(|p| p.list(true, Self::expr))?;
        let span = self.since(start);
        Ok(Expr { kind: ExprKind::Call(Box::new(Call { object, name, arguments, span })), span })
    }
}
