//! The grammar of TDS: programs and declarations.

use quadrille_vm::{Span, Type};

use super::{Edition, Mode, Style, Tok};
use crate::front::Goal;
use crate::front::kit::{self, Lexed, Parse, Parsed, quote};
use crate::front::syntax::*;
use crate::text::Diagnostic;

pub(super) type Parser<'s> = kit::Parser<'s, Tok, Mode>;

/// The syntax tree of `lexed`.
pub fn parse(lexed: Lexed<'_, Tok>, mode: Mode, goal: Goal) -> Parsed {
    let mut parser = Parser::new(lexed, mode.edition.keywords(), mode);
    let start = parser.span();
    let is_whole = goal == Goal::Program || (goal == Goal::Entry && parser.kind() == Tok::Program);
    let items = match goal {
        Goal::Expression => parser.lone_expression(Parser::expr),
        _ if is_whole => parser.program(),
        _ => parser.entry(),
    };
    let end = parser.previous();
    parser.finish(Program { name: None, is_whole, items, start, end })
}

impl Parser<'_> {
    /// program = PROGRAM "{" { variable } { function } "}"
    fn program(&mut self) -> Vec<Item> {
        let opening = self.opening();
        let mut items = Vec::new();
        let mut first_function = None;
        let declaration = |p: &mut Self| {
            if p.at_function() {
                first_function.get_or_insert(p.peek(1).span);
                return p.function().map(|function| items.extend(function.map(Item::Function)));
            }
            let variable = p.variable()?;
            if let Some(function) = first_function {
                p.report(too_late(&variable, "function", function));
            }
            items.push(Item::Variable(variable));
            Ok(())
        };
        self.repeat(|p| p.at("}"), declaration);
        if let Some(opening) = opening {
            self.close_brace(opening);
        } else {
            self.eat("}");
        }
        self.expect_end();
        items
    }

    /// PROGRAM "{"; gives the brace, if it is there
    fn opening(&mut self) -> Option<Span> {
        let word = if self.state.edition == Edition::Tds22 { "Program" } else { "program" };
        if self.state.edition == Edition::Tds24 && self.at("Program") {
            let warning = Diagnostic::warning(self.span(), "TDS24 spells `Program` in lower case");
            self.report(warning.help("write `program`"));
        }
        if self.kind() == Tok::Program {
            self.bump();
        } else {
            let help = format!("a TDS program has the form `{word} {{ ... }}`");
            self.complain(self.unexpected(&format!("`{word}`")).help(help));
            if self.at_type() || self.at_end() {
                return None;
            }
            self.attempt_until(&["{"], |_| Err::<(), _>(kit::Failed));
        }
        if let Ok(brace) = self.open_brace() {
            return Some(brace);
        }
        // A name for the program is the likeliest thing to stand in the way.
        if self.peek(1).kind != Tok::LeftBrace {
            return None;
        }
        self.bump();
        Some(self.bump())
    }

    /// entry = { function | variable | statement | expr ";" }
    fn entry(&mut self) -> Vec<Item> {
        self.is_entry = true;
        let mut items = Vec::new();
        let item = |p: &mut Self| {
            if p.at_function() {
                p.function().map(|function| items.extend(function.map(Item::Function)))
            } else if p.at_type() {
                p.variable().map(|variable| items.push(Item::Variable(variable)))
            } else {
                p.statement(true).map(|statement| items.push(p.loose(statement)))
            }
        };
        self.repeat(|_| false, item);
        items
    }

    /// type = INT | BOOL
    fn ty(&mut self) -> Parse<Type> {
        let ty = match self.kind() {
            Tok::Int => Type::Int,
            Tok::Bool => Type::Bool,
            _ => return self.fail(self.not_a_type()),
        };
        self.bump();
        Ok(ty)
    }

    /// The error for a next token that stands where a type should.
    pub(super) fn not_a_type(&self) -> Diagnostic {
        let error = self.unexpected("a type");
        let (int, bool) = match self.state.style {
            Style::Report => ("Int", "Bool"),
            Style::Course => ("integer", "bool"),
        };
        match self.slice(self.span()) {
            "void" => error.help("only a function's result can be `void`"),
            "boolean" | "Boolean" | "bool" | "Bool" => error.help(format!("write `{bool}`")),
            "integer" | "Integer" | "int" | "Int" => error.help(format!("write `{int}`")),
            _ => error,
        }
    }

    /// variable = type name [ "=" expr ] ";"
    pub(super) fn variable(&mut self) -> Parse<Variable> {
        let start = self.span();
        if self.at("void") {
            // The word could still open a function, so the mistake shows only after the name.
            let error = Diagnostic::error(self.bump(), "a variable cannot be `void`");
            self.name()?;
            return self.fail(error.help("only a function's result can be `void`"));
        }
        let (ty, name) = (self.ty()?, self.name()?);
        let mut value = None;
        if self.eat("=") {
            let initialiser = self.attempt(|p| p.expr().and_then(|v| p.end_variable().map(|()| v)));
            value = Some(initialiser.unwrap_or(Expr::broken(name.span)));
        } else {
            self.end_variable()?;
            if self.state.edition != Edition::Any {
                let message = format!("{} needs an initialiser in this edition", quote(&name.text));
                self.report(Diagnostic::error(name.span, message).help("add `=` and a value"));
            }
        }
        Ok(Variable { value, ..Variable::scalar(ty, name, self.since(start)) })
    }

    fn end_variable(&mut self) -> Parse<()> {
        if self.at(",") {
            return self.fail(self.unexpected("`;`").help("declare each variable on its own"));
        }
        self.semicolon()
    }

    /// function = ( type | "void" ) name "(" [ param { "," param } ] ")" ( block | "extern" ";" )
    ///
    /// Gives none if the header is broken; the body is still read, for its own syntax errors.
    pub(super) fn function(&mut self) -> Parse<Option<Function>> {
        let start = self.span();
        let header = self.head(|p| {
            let result = if p.eat("void") { None } else { Some(p.ty()?) };
            let (name, parameters) = (p.name()?, p.list(false, Self::parameter)?);
            if p.at(";") {
                let help =
                    "a function has a body or is `extern`; there are no forward declarations";
                return p.fail(p.unexpected("`{` or `extern`").help(help));
            }
            Ok(Function { result, name, parameters, body: None, span: p.since(start) })
        })?;
        if self.eat("extern") {
            self.semicolon()?;
            return Ok(header.map(|header| Function { span: self.since(start), ..header }));
        }
        let body = Some(self.body()?);
        Ok(header.map(|header| Function { body, ..header }))
    }

    /// param = type name
    fn parameter(&mut self) -> Parse<Variable> {
        let start = self.span();
        Ok(Variable::scalar(self.ty()?, self.name()?, self.since(start)))
    }
}

/// The error for a variable that stands after the first `what` of its program or block.
pub(super) fn too_late(variable: &Variable, what: &str, first: Span) -> Diagnostic {
    let message = format!("{} is declared after a {what}", quote(&variable.name.text));
    Diagnostic::error(variable.span, message)
        .also(first, format!("the first {what}"))
        .help(format!("variables come first: move the declaration above the first {what}"))
}
