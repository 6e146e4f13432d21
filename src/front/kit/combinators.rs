//! Pieces of grammar that the languages have in common.

use quadrille_vm::{BinaryOp, Span, TokenClass};

use super::{Kind, Parse, Parser, did_you_mean};
use crate::front::syntax::{Block, Call, Expr, ExprKind, Item, Link, Place, Stmt, StmtKind};
use crate::text::Diagnostic;

/// The binary operators of one precedence.
pub struct Level<K: 'static> {
    pub operators: &'static [(K, BinaryOp)],
    /// Whether one may follow another, grouping to the left.
    pub chains: bool,
}

/// `list.push(item)`, but a short list gets no spare room. Most in a tree hold one or two items,
/// and a `Vec` would start with room for four.
pub fn push_exact<T>(list: &mut Vec<T>, item: T) {
    if list.len() < 4 {
        list.reserve_exact(1);
    }
    list.push(item);
}

impl<K: Kind, S> Parser<'_, K, S> {
    /// level = tighter { operator tighter }, for each of `levels`, loosest first
    pub fn binary(
        &mut self,
        levels: &[Level<K>],
        operand: fn(&mut Self) -> Parse<Expr>,
    ) -> Parse<Expr> {
        let Some((level, tighter)) = levels.split_first() else { return operand(self) };
        let first = self.binary(tighter, operand)?;
        let mut links = Vec::new();
        while let Some(&(_, op)) = level.operators.iter().find(|(kind, _)| *kind == self.kind()) {
            if !level.chains && !links.is_empty() {
                let error = Diagnostic::error(self.span(), "comparisons cannot be chained");
                return self.fail(error.help("compare two values at a time, and join the results"));
            }
            let span = self.bump();
            push_exact(&mut links, Link { op, span, right: self.binary(tighter, operand)? });
        }
        if links.is_empty() {
            return Ok(first);
        }
        Ok(Expr { span: self.since(first.span), kind: ExprKind::Chain(Box::new(first), links) })
    }

    /// prefix = operator operand
    pub fn prefix(
        &mut self,
        build: fn(Box<Expr>) -> ExprKind,
        operand: fn(&mut Self) -> Parse<Expr>,
    ) -> Parse<Expr> {
        let start = self.bump();
        // `-(` is one level of nesting, which the parenthesis counts.
        let operand = if self.at("(") { operand(self) } else { self.nested(operand) }?;
        Ok(Expr { kind: build(Box::new(operand)), span: self.since(start) })
    }

    /// group = "(" expr ")"
    pub fn group(&mut self, expr: fn(&mut Self) -> Parse<Expr>) -> Parse<Expr> {
        let start = self.span();
        let inner = self.nested(|p| p.enclosed("(", ")", expr))?;
        Ok(Expr { kind: ExprKind::Group(Box::new(inner)), span: self.since(start) })
    }

    /// name | name "(" [ expr { "," expr } ] ")"
    pub fn name_or_call(&mut self, expr: fn(&mut Self) -> Parse<Expr>) -> Parse<Expr> {
        let name = self.name()?;
        if !self.at("(") {
            return Ok(Expr {
                span: name.span,
                kind: ExprKind::Place(Box::new(Place::bare(name))),
            });
        }
        let arguments = self.nested(|p| p.list(false, expr))?;
        let span = self.since(name.span);
        let call = Call { object: None, name, arguments, span };
        Ok(Expr { kind: ExprKind::Call(Box::new(call)), span })
    }

    pub fn at_type(&self) -> bool {
        self.kind().class() == TokenClass::Type
    }

    /// Whether a function starts here, as C writes one: type name "("
    pub fn at_function(&self) -> bool {
        let is_named = self.slice(self.peek(1).span) != "=" && self.slice(self.peek(2).span) == "(";
        // In an entry, `void f` can only go on as a function.
        self.at_type() && (is_named || (self.at("void") && self.peek(2).kind == K::END))
    }

    /// enclosed = open inside close
    pub fn enclosed<T>(
        &mut self,
        open: &str,
        close: &str,
        inside: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<T> {
        let opening = self.expect(open)?;
        let value = inside(self)?;
        if !self.eat(close) {
            let error = self.unexpected(&format!("`{close}`"));
            return self.fail(error.also(opening, format!("to close this `{open}`")));
        }
        Ok(value)
    }

    /// commas = element { "," element }
    pub fn commas<T>(&mut self, element: fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let mut elements = vec![element(self)?];
        while self.eat(",") {
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    /// list = "(" [ element { "," element } ] ")", with a last "," if `trailing_comma`
    pub fn list<T>(
        &mut self,
        trailing_comma: bool,
        element: fn(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        self.enclosed("(", ")", |p| {
            let mut elements = Vec::new();
            let mut more = !p.at(")");
            while more {
                push_exact(&mut elements, element(p)?);
                more = p.eat(",") && !(trailing_comma && p.at(")"));
            }
            Ok(elements)
        })
    }

    /// The `;` that ends a statement. One that is missing where a line or a block ends is
    /// reported and taken as written.
    pub fn semicolon(&mut self) -> Parse<()> {
        if self.eat(";") || (self.is_entry && self.at_end()) {
            return Ok(());
        }
        let error = self.unexpected("`;`");
        if self.at("{") || !(self.at_line_start() || self.at("}")) {
            return self.fail(error);
        }
        self.syntax_error(error.also(self.previous(), "add `;` after this"));
        Ok(())
    }

    /// A keyword that stands before a block, such as `then`.
    pub fn word_before_block(&mut self, word: &str) -> Parse<()> {
        if self.eat(word) {
            return Ok(());
        }
        let help = did_you_mean(self.slice(self.span()), [word].into_iter())
            .unwrap_or_else(|| format!("write `{word}` before the block"));
        let error = self.unexpected(&format!("`{word}`")).help(help);
        if !self.at("{") {
            return self.fail(error);
        }
        self.syntax_error(error);
        Ok(())
    }

    /// block = "{" { statement } "}"
    ///
    /// `is_outside` tells a token that belongs after the block, in case its `}` is missing.
    pub fn braced(
        &mut self,
        is_outside: fn(&Self) -> bool,
        mut statement: impl FnMut(&mut Self) -> Parse<Stmt>,
    ) -> Parse<Block> {
        let opening = self.open_brace()?;
        let mut statements = Vec::new();
        let failed = self.repeat(
            |p| p.at("}") || (p.brace_balance > 0 && is_outside(p)),
            |p| statement(p).map(|statement| push_exact(&mut statements, statement)),
        );
        if !self.close_brace(opening) || failed {
            statements.push(Stmt { kind: StmtKind::Broken, span: self.previous() });
        }
        Ok(Block { statements, end: self.previous(), is_braced: true })
    }

    /// Takes a `{`. One that is missing is taken as written, if the text has a `}` to spare.
    pub fn open_brace(&mut self) -> Parse<Span> {
        if self.at("{") || self.brace_balance >= 0 {
            return self.expect("{");
        }
        self.syntax_error(self.unexpected("`{`"));
        self.brace_balance += 1;
        Ok(self.span())
    }

    /// Takes the `}` that matches `opening`, and tells whether it was there.
    pub fn close_brace(&mut self, opening: Span) -> bool {
        if self.eat("}") {
            return true;
        }
        if !self.lost_brace {
            self.syntax_error(self.unexpected("`}`").also(opening, "to close this `{`"));
        }
        self.lost_brace = true;
        false
    }

    /// An entry's statement as an item: an expression that comes last is the entry's value.
    pub fn loose(&self, statement: Stmt) -> Item {
        match statement.kind {
            StmtKind::Expr(expr) if self.at_end() => Item::Value(expr),
            _ => Item::Statement(statement),
        }
    }

    /// The whole text as one expression, with an optional `;`.
    pub fn lone_expression(&mut self, expr: fn(&mut Self) -> Parse<Expr>) -> Vec<Item> {
        let value = expr(self).and_then(|value| {
            self.eat(";");
            if self.at_end() { Ok(value) } else { self.expected("the end of the expression") }
        });
        value.into_iter().map(Item::Value).collect()
    }
}
