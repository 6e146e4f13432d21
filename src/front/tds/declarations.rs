//! The grammar of TDS: variables and functions.

use quadrille_vm::{Span, TokenClass, Type};

use super::edition::Presence;
use super::parser::Parser;
use super::{Mode, Tok};
use crate::front::kit::{Kind, Parse, quote};
use crate::front::syntax::*;
use crate::text::Diagnostic;

impl Parser<'_> {
    /// type = INT | BOOL | "float"
    fn ty(&mut self) -> Parse<Type> {
        let ty = match self.kind() {
            Tok::Int => Type::Int,
            Tok::Bool => Type::Bool,
            Tok::Float => Type::Float,
            _ => return self.fail(self.not_a_type()),
        };
        self.bump();
        Ok(ty)
    }

    /// The error for a next token that stands where a type should.
    pub(super) fn not_a_type(&self) -> Diagnostic {
        let error = self.unexpected("a type");
        let Mode { int, bool, .. } = self.state.mode;
        match self.slice(self.span()) {
            "void" => error.help("only a function's result can be `void`"),
            "var" => error.help(format!("a variable is declared with its type: `{int} x;`")),
            "boolean" | "Boolean" | "bool" | "Bool" => error.help(format!("write `{bool}`")),
            "integer" | "Integer" | "int" | "Int" => error.help(format!("write `{int}`")),
            _ => error,
        }
    }

    /// Whether a declaration starts here, given that no function does.
    pub(super) fn at_variable(&self) -> bool {
        self.at_type() || self.at_var()
    }

    /// Whether the name `var` stands before a type, where it means nothing.
    fn at_var(&self) -> bool {
        self.edition().var_prefix && self.at("var") && self.peek(1).kind.class() == TokenClass::Type
    }

    pub(super) fn at_function_or_extern(&self) -> bool {
        self.at_function() || self.kind() == Tok::Extern
    }

    /// variable = [ "var" ] type declarator { "," declarator } ";"
    ///
    /// Gives at least one variable.
    pub(super) fn variables(&mut self) -> Parse<Vec<Variable>> {
        let mut start = self.span();
        if self.at_var() {
            self.bump();
        }
        if self.kind() == Tok::Void {
            // The word could still open a function, so the mistake shows only after the name.
            let error = Diagnostic::error(self.bump(), "a variable cannot be `void`");
            self.name()?;
            return self.fail(error.help("only a function's result can be `void`"));
        }
        let ty = self.ty()?;
        let mut variables = Vec::with_capacity(1);
        loop {
            let (variable, has_more) = self.declarator(ty, start)?;
            variables.push(variable);
            if !has_more {
                return Ok(variables);
            }
            self.bump();
            start = self.span();
        }
    }

    /// declarator = name [ "=" expr ]; tells whether another follows
    fn declarator(&mut self, ty: Type, start: Span) -> Parse<(Variable, bool)> {
        let name = self.name()?;
        let (value, has_more) = if self.kind() == Tok::Assign {
            let sign = self.bump();
            if self.edition().initialisers == Presence::Refused {
                let error = Diagnostic::error(sign, "this edition of TDS has no initialisers");
                self.report(error.help("assign the value in a statement, after the declarations"));
            }
            // The variable is declared even if its initialiser is broken.
            let rest = self.attempt(|p| Ok((p.expr()?, p.end_declarator()?)));
            let (value, has_more) = rest.unwrap_or((Expr::broken(name.span), false));
            (Some(value), has_more)
        } else {
            let has_more = self.end_declarator()?;
            if self.edition().initialisers == Presence::Required {
                let message = format!("{} needs an initialiser in this edition", quote(&name.text));
                self.report(Diagnostic::error(name.span, message).help("add `=` and a value"));
            }
            (None, has_more)
        };
        Ok((Variable { value, ..Variable::scalar(ty, name, self.since(start)) }, has_more))
    }

    /// Takes the `;` of a declaration, or tells that a `,` is next.
    fn end_declarator(&mut self) -> Parse<bool> {
        if self.kind() != Tok::Comma {
            return self.semicolon().map(|()| false);
        }
        if !self.edition().name_lists {
            return self.fail(self.unexpected("`;`").help("declare each variable on its own"));
        }
        Ok(true)
    }

    /// function = header block
    /// extern   = "extern" header ";" | header "extern" ";"
    ///
    /// Gives none if the header is broken; the body is still read, for its own syntax errors.
    pub(super) fn function(&mut self) -> Parse<Option<Function>> {
        let start = self.span();
        if self.kind() == Tok::Extern {
            return self.extern_first().map(Some);
        }
        let header = self.head(|p| {
            let header = p.header()?;
            if p.kind() == Tok::Semicolon {
                return p.fail(p.no_body());
            }
            Ok(header)
        })?;
        if self.kind() == Tok::Extern {
            if !self.edition().extern_last {
                self.report(misplaced_extern(self.span(), "before the function's type"));
            }
            self.bump();
            self.semicolon()?;
            return Ok(header.map(|header| Function { span: self.since(start), ..header }));
        }
        let body = Some(self.body()?);
        Ok(header.map(|header| Function { body, ..header }))
    }

    /// "extern" header ";"
    fn extern_first(&mut self) -> Parse<Function> {
        let start = self.bump();
        let header = self.header()?;
        if !self.edition().extern_first {
            self.report(misplaced_extern(start, "after the parameters, before the `;`"));
        }
        if self.kind() == Tok::LeftBrace {
            let help = "an extern has no body: remove the body, or `extern`";
            return self.fail(self.unexpected("`;`").help(help));
        }
        self.semicolon()?;
        Ok(Function { span: self.since(start), ..header })
    }

    /// header = ( type | "void" ) name "(" [ param { "," param } ] ")"
    fn header(&mut self) -> Parse<Function> {
        let start = self.span();
        let result = if self.eat("void") { None } else { Some(self.ty()?) };
        let (name, parameters) = (self.name()?, self.list(false, Self::parameter)?);
        Ok(Function { result, name, parameters, body: None, span: self.since(start) })
    }

    /// The error for a header that a `;` follows.
    fn no_body(&self) -> Diagnostic {
        let wanted = if self.edition().extern_last { "`{` or `extern`" } else { "`{`" };
        let help = "a function has a body or is `extern`; there are no forward declarations";
        self.unexpected(wanted).help(help)
    }

    /// param = type name
    fn parameter(&mut self) -> Parse<Variable> {
        let start = self.span();
        Ok(Variable::scalar(self.ty()?, self.name()?, self.since(start)))
    }
}

fn misplaced_extern(span: Span, place: &str) -> Diagnostic {
    Diagnostic::error(span, "in this edition of TDS, `extern` does not go here")
        .help(format!("write it {place}"))
}

/// The error for a variable that stands after the first `what` of its program or block.
pub(super) fn too_late(variable: &Variable, what: &str, first: Span) -> Diagnostic {
    let message = format!("{} is declared after a {what}", quote(&variable.name.text));
    Diagnostic::error(variable.span, message)
        .also(first, format!("the first {what}"))
        .help(format!("variables come first: move the declaration above the first {what}"))
}
