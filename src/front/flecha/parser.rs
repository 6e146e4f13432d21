//! Flecha's grammar, from a program down to `inner`, and its recovery from errors.
//!
//! After an error the parser goes on at the next `;` or `def`. A `def` with an error is left out of
//! the tree.

use quadrille_vm::Span;

use super::habits::HABITS;
use super::lexer::{KEYWORDS, Tok};
use super::tree::{Arm, Binder, Binding, Branch, Def, Expr, ExprKind, Named, Unit};
use crate::front::Goal;
use crate::front::kit::{self, Failed, Lexed, Parse, Parsed, push_exact};

pub(super) type Parser<'s> = kit::Parser<'s, Tok>;

/// program = { def }
///
/// entry = { def } | expr
pub(in crate::front) fn parse(lexed: Lexed<'_, Tok>, goal: Goal) -> Parsed<Unit> {
    let (mut p, mut unit) = (Parser::new(lexed, KEYWORDS, ()), Unit::default());
    if goal == Goal::Expression || (goal == Goal::Entry && !p.at_end() && !p.at("def")) {
        let value = |p: &mut Parser| {
            let value = p.expr()?;
            if p.at_end() { Ok(value) } else { p.overrun("the end of the expression") }
        };
        unit.value = p.attempt_until(&[], value);
    }
    while !p.at_end() {
        unit.defs.extend(p.recover(Parser::def, |p, _| p.skip_def()));
    }
    p.explain_habits(&HABITS);
    p.finish(unit)
}

impl Parser<'_> {
    /// Whether the definition is over. A `def` that is misused as a name does not end it.
    fn at_boundary(&self) -> bool {
        self.at_end()
            || (self.at("def") && (self.at_line_start() || self.peek(1).kind == Tok::Lower))
    }

    /// Skips the rest of the definition.
    fn skip_def(&mut self) {
        while !self.at_boundary() {
            self.bump();
        }
    }

    /// def = "def" LOWER params "=" expr
    fn def(&mut self) -> Parse<Def> {
        if !self.at("def") {
            let help = "a program is a list of definitions, as in `def main = unsafePrintInt 1`";
            return self.fail(self.unexpected("`def`").help(help));
        }
        let start = self.bump();
        let name = self.variable()?;
        let parameters = self.parameters("=")?;
        let body = self.expr()?;
        if !self.at_end() && !self.at("def") {
            return self.overrun("an operator, `;` or `def`");
        }
        let span = self.since(start);
        Ok(Def { value: lambda(name.span, parameters, body), name, span })
    }

    /// expr = outer { ";" outer }
    pub(super) fn expr(&mut self) -> Parse<Expr> {
        let (start, mut bindings, mut failed) = (self.span(), Vec::new(), false);
        loop {
            let step = self.outer();
            if step.is_err() {
                failed = true;
                self.skip_within_parentheses(true);
            }
            if !self.at(";") {
                let body = if failed { return Err(Failed) } else { step? };
                return Ok(self.bound(start, bindings, body));
            }
            let binder = Binder { text: "_".to_owned(), span: self.bump(), id: Default::default() };
            bindings.extend(step.map(|value| Binding { binder, value, is_sequence: true }));
        }
    }

    /// group = "(" expr ")"
    pub(super) fn parentheses(&mut self) -> Parse<Expr> {
        let opening = self.bump();
        let mut inside = self.expr();
        if inside.is_ok() && !self.at(")") {
            let error = self.explained("`)`").also(opening, "to close this `(`");
            inside = self.fail(error);
            self.skip_within_parentheses(false);
        }
        self.eat(")");
        Ok(Expr { span: self.since(opening), ..inside? })
    }

    /// Skips to the `)` that closes the present parentheses, or to a `;` directly inside them.
    fn skip_within_parentheses(&mut self, stops_at_semicolon: bool) {
        let mut open = 0;
        while !self.at_boundary() {
            match self.kind() {
                Tok::RightParen if open == 0 => return,
                Tok::Semicolon if open == 0 && stops_at_semicolon => return,
                Tok::RightParen => open -= 1,
                Tok::LeftParen => open += 1,
                _ => {}
            }
            self.bump();
        }
    }

    /// outer = if | case | let | lambda | inner
    fn outer(&mut self) -> Parse<Expr> {
        match self.kind() {
            Tok::If => self.conditional(),
            Tok::Case => self.case(),
            Tok::Let => self.lets(),
            Tok::Lambda => self.lambdas(),
            _ => self.inner(),
        }
    }

    /// The body of a run of `let`s or of lambdas. A run of the other kind nests in it.
    fn body(&mut self) -> Parse<Expr> {
        if self.at("let") || self.at("\\") { self.nested(Self::outer) } else { self.outer() }
    }

    /// if = "if" inner "then" inner { "elif" inner "then" inner } "else" inner
    fn conditional(&mut self) -> Parse<Expr> {
        let (start, mut arms) = (self.bump(), Vec::new());
        while arms.is_empty() || self.eat("elif") {
            let condition = self.inner()?;
            self.word("then")?;
            push_exact(&mut arms, Arm { condition, body: self.inner()? });
        }
        if !self.eat("else") {
            let error = self.explained("`elif` or `else`");
            return self.fail(error.also(start, "every `if` has an `else`"));
        }
        if self.at("if") {
            let help = "write `elif` in place of `else if`";
            return self.fail(self.unexpected("an expression").help(help));
        }
        let otherwise = Box::new(self.inner()?);
        Ok(Expr { kind: ExprKind::If { arms, otherwise }, span: self.since(start) })
    }

    /// case = "case" inner { "|" UPPER params "->" inner }
    fn case(&mut self) -> Parse<Expr> {
        let start = self.bump();
        let (subject, mut branches) = (Box::new(self.inner()?), Vec::new());
        while self.eat("|") {
            if self.kind() != Tok::Upper {
                let help = "a pattern is a constructor and its variables, as in `Cons x xs`";
                return self.fail(self.unexpected("a constructor").help(help));
            }
            let (constructor, fields) = (self.named(), self.parameters("->")?);
            push_exact(&mut branches, Branch { constructor, fields, body: self.inner()? });
        }
        Ok(Expr { kind: ExprKind::Case { subject, branches }, span: self.since(start) })
    }

    /// let = "let" LOWER params "=" inner "in" outer
    fn lets(&mut self) -> Parse<Expr> {
        let (start, mut bindings) = (self.span(), Vec::new());
        while self.eat("let") {
            let binder: Binder = self.variable()?;
            let value = lambda(binder.span, self.parameters("=")?, self.inner()?);
            self.word("in")?;
            push_exact(&mut bindings, Binding { binder, value, is_sequence: false });
        }
        let body = self.body()?;
        Ok(self.bound(start, bindings, body))
    }

    /// lambda = "\" params "->" outer
    fn lambdas(&mut self) -> Parse<Expr> {
        let (start, mut parameters) = (self.span(), Vec::new());
        while self.eat("\\") {
            parameters.extend(self.parameters("->")?);
        }
        Ok(lambda(start, parameters, self.body()?))
    }

    /// params = { LOWER }, and then the symbol `end`
    fn parameters(&mut self, end: &str) -> Parse<Vec<Binder>> {
        let mut parameters = Vec::new();
        while self.kind() == Tok::Lower {
            push_exact(&mut parameters, self.named());
        }
        if self.eat(end) {
            return Ok(parameters);
        }
        let mut error = self.unexpected(&format!("a variable or `{end}`"));
        if self.at_atom() {
            error = error.help("only variables can stand here; take a value apart with a `case`");
        }
        self.fail(error)
    }

    fn variable<Id: Default>(&mut self) -> Parse<Named<Id>> {
        if self.kind() == Tok::Upper {
            let help = "only a constructor starts with a capital letter";
            return self.fail(self.unexpected("a name").help(help));
        }
        let name = self.name()?;
        Ok(Named { text: name.text, span: name.span, id: Id::default() })
    }

    /// Takes the next token, which is a name.
    pub(super) fn named<Id: Default>(&mut self) -> Named<Id> {
        let span = self.bump();
        Named { text: self.slice(span).to_owned(), span, id: Id::default() }
    }

    fn word(&mut self, word: &str) -> Parse<()> {
        if self.eat(word) { Ok(()) } else { self.overrun(&format!("`{word}`")) }
    }

    /// Gives up the rule, since an expression is followed by something that is not `wanted`.
    fn overrun<T>(&mut self, wanted: &str) -> Parse<T> {
        self.fail(self.explained(wanted))
    }

    fn bound(&self, start: Span, bindings: Vec<Binding>, body: Expr) -> Expr {
        if bindings.is_empty() {
            return body;
        }
        Expr { kind: ExprKind::Let { bindings, body: Box::new(body) }, span: self.since(start) }
    }
}

/// `body` as a function of `parameters`, if there are any.
fn lambda(start: Span, parameters: Vec<Binder>, body: Expr) -> Expr {
    if parameters.is_empty() {
        return body;
    }
    Expr { span: start.to(body.span), kind: ExprKind::Lambda { parameters, body: Box::new(body) } }
}
