//! FerLu's grammar: programs and declarations.

use quadrille_vm::{Span, Type};

use super::habits::HABITS;
use super::lexer::{KEYWORDS, Tok};
use crate::front::Goal;
use crate::front::kit::{self, Lexed, Parse, Parsed};
use crate::front::syntax::*;
use crate::text::Diagnostic;

pub(super) type Parser<'s> = kit::Parser<'s, Tok>;

/// The syntax tree of `lexed`.
pub fn parse(lexed: Lexed<'_, Tok>, goal: Goal) -> Parsed {
    let mut parser = Parser::new(lexed, KEYWORDS, ());
    let start = parser.span();
    let opens =
        parser.at("programa") || (parser.at("Programa") && parser.peek(1).kind == Tok::Name);
    let is_whole = goal == Goal::Program || (goal == Goal::Entry && opens);
    let name = if is_whole { parser.attempt(Parser::heading) } else { None };
    let start = parser.since(start);
    let items = match goal {
        Goal::Expression => parser.lone_expression(Parser::expr),
        _ if is_whole => parser.program(),
        _ => parser.entry(),
    };
    let end = parser.previous();
    parser.explain_habits(&HABITS);
    parser.finish(Program { name, is_whole, items, start, end })
}

impl Parser<'_> {
    /// heading = ( "programa" | "Programa" ) ID ";"
    fn heading(&mut self) -> Parse<Name> {
        if !self.eat("Programa") {
            self.expect("programa")?;
        }
        let name = self.name()?;
        self.semicolon()?;
        Ok(name)
    }

    /// program = heading { class | variables | function } "principal" "(" ")" block
    fn program(&mut self) -> Vec<Item> {
        let mut items = Vec::new();
        self.repeat(|p| p.at("principal"), |p| p.declaration(&mut items));
        let header = |p: &mut Self| {
            p.expect("principal")?;
            p.enclosed("(", ")", |_| Ok(()))
        };
        self.attempt_until(&["{"], header);
        items.extend(self.attempt(Self::body).map(Item::Main));
        self.expect_end();
        items
    }

    /// entry = { class | variables | function | decl | statement | expr ";" }
    fn entry(&mut self) -> Vec<Item> {
        self.is_entry = true;
        let mut items = Vec::new();
        let item = |p: &mut Self| match p.kind() {
            Tok::Clase | Tok::Variables | Tok::Funcion => p.declaration(&mut items),
            _ if p.at_result_first() => p.declaration(&mut items),
            _ if p.at_decl() => {
                p.decl().map(|all| items.extend(all.into_iter().map(Item::Variable)))
            }
            _ => p.loose_statement().map(|statement| items.push(p.loose(statement))),
        };
        self.repeat(|_| false, item);
        items
    }

    /// declaration = class | variables | function
    fn declaration(&mut self, items: &mut Vec<Item>) -> Parse<()> {
        match self.kind() {
            Tok::Clase => items.extend(self.class()?.map(Item::Class)),
            Tok::Variables => items.extend(self.section().into_iter().map(Item::Variable)),
            _ if self.at_function_keyword() => items.extend(self.function()?.map(Item::Function)),
            _ => return self.expected("`variables`, `funcion`, `Clase` or `principal`"),
        }
        Ok(())
    }

    /// variables = "variables" decl { decl }, and likewise after "atributos"
    fn section(&mut self) -> Vec<Variable> {
        self.bump();
        let mut variables = Vec::new();
        if !self.section_goes_on() {
            self.syntax_error(self.unexpected("a declaration such as `int : x;`"));
        }
        self.repeat(|p| !p.section_goes_on(), |p| p.decl().map(|more| variables.extend(more)));
        variables
    }

    /// Whether a declaration comes next, even a broken one. A name that starts a statement does
    /// not: this is an entry, or a `{` is missing.
    fn section_goes_on(&self) -> bool {
        use Tok::*;
        let is_statement = self.is_entry
            || matches!(self.peek(1).kind, Assign | LeftParen | LeftBracket | Dot | Arrow);
        self.at_decl() || self.at(":") || (self.kind() == Name && !is_statement)
    }

    pub(super) fn at_decl(&self) -> bool {
        match self.kind() {
            Tok::Name => self.peek(1).kind == Tok::Colon,
            kind => simple_type(kind).is_some() && !self.at_result_first(),
        }
    }

    /// decl = ( simple | ID ) ":" item { "," item } ";"
    /// item = ID [ "[" INT [ "," INT ] "]" ]
    fn decl(&mut self) -> Parse<Vec<Variable>> {
        let ty = match self.kind() {
            Tok::Name => TypeName::Class(self.name()?),
            _ => TypeName::Simple(self.simple()?),
        };
        self.colon(matches!(ty, TypeName::Simple(_)))?;
        let items = self.commas(|p| {
            let name = p.name()?;
            let sizes = p.subscripts(Self::size)?;
            Ok((p.since(name.span), name, sizes))
        })?;
        if self.at("=") {
            let help = "a declaration gives no value; assign one in a statement";
            return self.fail(self.unexpected("`;`").help(help));
        }
        self.semicolon()?;
        let variable = |(span, name, sizes)| Variable {
            ty: ty.clone(),
            name,
            sizes,
            value: None,
            by_reference: false,
            span,
        };
        Ok(items.into_iter().map(variable).collect())
    }

    fn size(&mut self) -> Parse<(i32, Span)> {
        if self.kind() != Tok::IntLiteral {
            return self.expected("an int constant");
        }
        let span = self.bump();
        // The lexer has reported a number that is out of range.
        Ok((self.slice(span).parse().unwrap_or(1), span))
    }

    /// The ":" after a type. After one that `is_surely_a_type`, a name can do without it.
    fn colon(&mut self, is_surely_a_type: bool) -> Parse<()> {
        if self.kind() != Tok::Name || !is_surely_a_type {
            return self.expect(":").map(drop);
        }
        let right = format!("{} : {}", self.slice(self.previous()), self.slice(self.span()));
        self.syntax_error(self.unexpected("`:`").help(format!("write {}", kit::quote(&right))));
        Ok(())
    }

    /// simple = "int" | "float" | "char"
    fn simple(&mut self) -> Parse<Type> {
        let Some(ty) = simple_type(self.kind()) else {
            return self.expected("`int`, `float` or `char`");
        };
        self.bump();
        Ok(ty)
    }

    /// class = ( "Clase" | "clase" ) ID [ "hereda" ID ] ";"
    ///         "{" [ "atributos" decl { decl } ] [ "metodos" function { function } ] "}" ";"
    fn class(&mut self) -> Parse<Option<Class>> {
        let header = self.attempt_until(&["{", "principal"], |p| {
            p.bump();
            let name = p.name()?;
            let parent = if p.eat("hereda") { Some(p.name()?) } else { None };
            p.header_semicolon()?;
            Ok((name, parent))
        });
        if header.is_none() && !self.at("{") {
            return Ok(None);
        }
        let opening = self.open_brace()?;
        let attributes = if self.at("atributos") { self.section() } else { Vec::new() };
        let has_methods = self.eat("metodos");
        if has_methods && !self.at_function_keyword() {
            self.syntax_error(self.unexpected("`funcion`"));
        } else if !has_methods && self.at_function_keyword() {
            self.syntax_error(self.unexpected("`metodos`"));
        }
        let mut methods = Vec::new();
        self.repeat(
            |p| matches!(p.kind(), Tok::RightBrace | Tok::Principal | Tok::Clase | Tok::Variables),
            |p| {
                if !p.at_function_keyword() {
                    return p.expected("a method or `}`");
                }
                p.function().map(|method| methods.extend(method))
            },
        );
        if self.close_brace(opening) {
            self.attempt(Self::semicolon);
        }
        Ok(header.map(|(name, parent)| Class { name, parent, attributes, methods }))
    }

    pub(super) fn at_function_keyword(&self) -> bool {
        self.at("funcion") || self.at_result_first()
    }

    /// Whether this is the mistake `int funcion f(` or `int f(`.
    fn at_result_first(&self) -> bool {
        let next = (self.peek(1).kind, self.peek(2).kind);
        (self.at("void") || simple_type(self.kind()).is_some())
            && matches!(next, (Tok::Funcion, _) | (Tok::Name, Tok::LeftParen))
    }

    /// function = header [ variables ] block
    ///
    /// Gives none if the header is broken; the body is still read, for its own syntax errors.
    fn function(&mut self) -> Parse<Option<Function>> {
        let header = self.attempt_until(&["variables", "{", "principal"], Self::header);
        if header.is_none() && self.at("principal") {
            return Ok(None);
        }
        let locals = if self.at("variables") { self.section() } else { Vec::new() };
        let mut body = self.body()?;
        let declare = |local: Variable| Stmt { span: local.span, kind: StmtKind::Variable(local) };
        body.statements.splice(..0, locals.into_iter().map(declare));
        Ok(header.map(|header| Function { body: Some(body), ..header }))
    }

    /// header = "funcion" ( simple | "void" ) ID "(" [ param { "," param } [ "," ] ] ")" ";"
    fn header(&mut self) -> Parse<Function> {
        let start = self.span();
        let starts_with_type = !self.eat("funcion");
        let result = match self.kind() {
            Tok::Void => None,
            kind if simple_type(kind).is_some() => simple_type(kind),
            _ => return self.expected("`int`, `float`, `char` or `void`"),
        };
        let ty = self.bump();
        if starts_with_type {
            let error = Diagnostic::error(self.span(), "a function starts with `funcion`");
            self.eat("funcion");
            let right = format!("funcion {} {}", self.slice(ty), self.slice(self.span()));
            self.report(error.help(format!("write {}", kit::quote(&right))));
        }
        let name = self.name()?;
        let parameters = self.list(true, Self::parameter)?;
        let span = self.since(start);
        self.header_semicolon()?;
        Ok(Function { result, name, parameters, body: None, span })
    }

    /// The ";" that ends the header of a function or a class, which is easily forgotten.
    fn header_semicolon(&mut self) -> Parse<()> {
        if !self.at("{") && !self.at("variables") {
            return self.semicolon();
        }
        self.syntax_error(self.unexpected("`;`").also(self.previous(), "add `;` after this"));
        Ok(())
    }

    /// param = simple ":" ID
    fn parameter(&mut self) -> Parse<Variable> {
        let start = self.span();
        let ty = self.simple()?;
        self.colon(true)?;
        Ok(Variable::scalar(ty, self.name()?, self.since(start)))
    }
}

fn simple_type(kind: Tok) -> Option<Type> {
    match kind {
        Tok::Int => Some(Type::Int),
        Tok::Float => Some(Type::Float),
        Tok::Char => Some(Type::Char),
        _ => None,
    }
}
