//! Patito's grammar: variables and functions.

use quadrille_vm::{Span, TokenClass, Type};

use super::lexer::Tok;
use super::parser::Parser;
use crate::front::kit::{Kind, Parse, did_you_mean, quote};
use crate::front::syntax::*;
use crate::text::Diagnostic;

impl Parser<'_> {
    /// Whether declarations start here, with their `var` or without it.
    pub(super) fn at_vars(&self) -> bool {
        self.kind() == Tok::Var || self.at_decl()
    }

    /// Whether a `decl` starts here, even one that lacks a `,` or its `:`, or declares a keyword.
    fn at_decl(&self) -> bool {
        use Tok::*;
        let is_list = |ahead| matches!(self.peek(ahead).kind, Comma | Colon);
        let ends_in_type = self.type_at(1).is_some() && self.peek(2).kind == Semicolon;
        if self.kind() != Name {
            return self.kind() != Var && self.kind().class() == TokenClass::Keyword && is_list(1);
        }
        // `x := 1` is an assignment gone wrong.
        (is_list(1) && self.peek(2).kind != Assign)
            || ends_in_type
            || (self.peek(1).kind == Name && is_list(2))
    }

    /// { vars }, where vars = "var" [ ":" ] ( decl { decl } | "{" decl { decl } "}" )
    pub(super) fn variables(&mut self) -> Vec<Variable> {
        let mut variables = Vec::new();
        while self.at_vars() {
            let is_misspelt = self.peek(1).kind == Tok::Name
                && did_you_mean(self.slice(self.span()), ["var", "vars"].into_iter()).is_some();
            if self.take(Tok::Var) {
                self.take(Tok::Colon);
            } else if is_misspelt {
                self.syntax_error(self.missing(Tok::Var));
                self.bump();
            } else if !self.is_entry {
                let help = format!("write `{}` before the names", self.state.row.word(Tok::Var));
                self.syntax_error(self.missing(Tok::Var).help(help));
            }
            let opening = (self.kind() == Tok::LeftBrace).then(|| self.bump());
            if self.at_decl() || !self.starts_something_else() {
                variables.extend(self.attempt(Self::decl).into_iter().flatten());
            } else {
                self.syntax_error(self.unexpected("a declaration such as `x : int;`"));
            }
            self.repeat(|p| !p.at_decl(), |p| p.decl().map(|more| variables.extend(more)));
            if let Some(opening) = opening {
                self.close_brace(opening);
            }
        }
        variables
    }

    /// Whether what follows a `var` is no attempt at a declaration, so that its list is empty.
    fn starts_something_else(&self) -> bool {
        matches!(self.kind(), Tok::Main | Tok::RightBrace | Tok::RightBracket)
            || self.at_function_head()
    }

    /// { vars }, as the first statements of a body
    pub(super) fn locals(&mut self) -> Vec<Stmt> {
        let declare = |local: Variable| Stmt { span: local.span, kind: StmtKind::Variable(local) };
        self.variables().into_iter().map(declare).collect()
    }

    /// decl = ID { "," ID } ":" type ";"
    fn decl(&mut self) -> Parse<Vec<Variable>> {
        if self.at_type_first() {
            return self.type_first();
        }
        let names = self.commas(Self::name)?;
        let ty = self.annotation()?;
        if self.kind() == Tok::Assign {
            let help = "a declaration gives no value; assign one in a statement";
            return self.fail(self.unexpected("`;`").help(help));
        }
        self.terminator()?;
        Ok(names.into_iter().map(|name| Variable::scalar(ty, name.clone(), name.span)).collect())
    }

    /// ":" type
    fn annotation(&mut self) -> Parse<Type> {
        if !self.take(Tok::Colon) {
            let error = self.unexpected("`:`");
            if self.type_at(0).is_none() {
                return self.fail(error);
            }
            self.syntax_error(error.help("a `:` stands between a name and its type"));
        }
        let Some(ty) = self.type_at(0) else { return self.fail(self.not_a_type()) };
        self.bump();
        Ok(ty)
    }

    /// type = "int" | "float" | "string" | "bool", so many tokens `ahead`
    fn type_at(&self, ahead: usize) -> Option<Type> {
        let token = self.peek(ahead);
        match (token.kind, self.slice(token.span)) {
            (Tok::Int, _) => Some(Type::Int),
            (Tok::Float, _) => Some(Type::Float),
            (Tok::Name, "string") => Some(Type::String),
            (Tok::Name, "bool") => Some(Type::Bool),
            _ => None,
        }
    }

    fn not_a_type(&self) -> Diagnostic {
        let (row, found) = (self.state.row, self.slice(self.span()));
        let (int, float) = (row.word(Tok::Int), row.word(Tok::Float));
        let help = row.translate(found).map(|_| self.one_row());
        let help = help.or_else(|| did_you_mean(found, [int, float, "string", "bool"].into_iter()));
        let all = || format!("the types are `{int}`, `{float}`, `string` and `bool`");
        self.unexpected("a type").help(help.unwrap_or_else(all))
    }

    /// Whether this is the mistake `int x` or `int : x`.
    pub(super) fn at_type_first(&self) -> bool {
        let is_named = match self.peek(1).kind {
            Tok::Name => {
                !matches!(self.peek(2).kind, Tok::LeftParen | Tok::EndOfText) || self.is_entry
            }
            Tok::Colon => self.kind() != Tok::Name && self.type_at(2).is_none(),
            _ => false,
        };
        self.type_at(0).is_some() && is_named
    }

    /// Reports a declaration whose type comes first.
    pub(super) fn type_first<T>(&mut self) -> Parse<T> {
        let name = self.peek(if self.peek(1).kind == Tok::Colon { 2 } else { 1 }).span;
        let (var, ty) = (self.state.row.word(Tok::Var), self.slice(self.span()));
        let right = quote(&format!("{} : {ty}", self.slice(name)));
        let error = Diagnostic::error(self.span(), "a type comes after its name");
        self.fail(error.help(format!("write {right}, in a parameter list or after `{var}`")))
    }

    /// Whether a function starts here, even one whose result is no type that it may have.
    pub(super) fn at_function_head(&self) -> bool {
        let is_named = self.peek(1).kind == Tok::Name && self.peek(2).kind == Tok::LeftParen;
        match self.kind() {
            Tok::Void => true,
            Tok::Int | Tok::Float => self.peek(2).kind == Tok::LeftParen,
            Tok::Name => is_named && !self.source(self.span().to(self.peek(1).span)).contains('\n'),
            _ => false,
        }
    }

    /// function = header body [ ";" ]
    ///
    /// Gives none if the header is broken; the body is still read, for its own syntax errors.
    pub(super) fn function(&mut self) -> Parse<Option<Function>> {
        let mut header = self.parenthesised(&["[", "{", "var", "vars"], Self::header);
        if self.kind() == Tok::Colon && self.peek(1).kind.class() == TokenClass::Type {
            self.bump();
            let help = "the type of a result stands before the function's name";
            self.syntax_error(self.unexpected("the function's body").help(help));
            self.bump();
            if let Some(header) = header.take() {
                self.leave_out(&header.name);
            }
        }
        let opens_body = matches!(self.peek(1).kind, Tok::LeftBracket | Tok::LeftBrace | Tok::Var);
        if self.kind() == Tok::Semicolon && opens_body {
            self.syntax_error(self.unexpected("the function's body").help("remove this `;`"));
            self.bump();
        }
        let body = self.body().inspect_err(|_| {
            if let Some(header) = &header {
                self.leave_out(&header.name);
            }
        })?;
        self.take(Tok::Semicolon);
        Ok(header.map(|header| Function { body: Some(body), ..header }))
    }

    /// header = ( "void" | "int" | "float" ) ID "(" [ parameter { "," parameter } ] ")"
    fn header(&mut self) -> Parse<Function> {
        if !self.at_type() {
            let [void, int, float] =
                [Tok::Void, Tok::Int, Tok::Float].map(|t| self.state.row.word(t));
            return self.expected(&format!("`{void}`, `{int}` or `{float}`"));
        }
        let (result, start) = (self.type_at(0), self.bump());
        let name = self.name()?;
        let parameters = self.list(false, Self::parameter)?;
        Ok(Function { result, name, parameters, body: None, span: self.since(start) })
    }

    /// parameter = ID ":" type
    fn parameter(&mut self) -> Parse<Variable> {
        if self.at_type_first() {
            return self.type_first();
        }
        let name = self.name()?;
        let (start, ty) = (name.span, self.annotation()?);
        Ok(Variable::scalar(ty, name, self.since(start)))
    }

    /// body = "[" { vars } block "]" | "[" { vars } "]" block | [ ":" ] { vars } block
    ///      | "{" { vars } block "}" | "{" { vars } { statement } "}"
    fn body(&mut self) -> Parse<Block> {
        let (kind, opening) = (self.kind(), self.span());
        if matches!(kind, Tok::LeftBracket | Tok::LeftBrace | Tok::Colon) {
            self.bump();
        }
        let mut statements = self.locals();
        let end = match kind {
            Tok::LeftBrace => self.rest_in_braces(opening, &mut statements)?,
            Tok::LeftBracket if !self.take(Tok::RightBracket) => {
                self.rest_in_brackets(opening, &mut statements)?
            }
            _ => self.statements_of_body(&mut statements)?,
        };
        Ok(Block { statements, end, is_braced: true })
    }

    /// block "}" | { statement } "}"; gives the last `}`
    fn rest_in_braces(&mut self, opening: Span, statements: &mut Vec<Stmt>) -> Parse<Span> {
        if self.kind() == Tok::LeftBrace {
            self.statements_of_body(statements)?;
        } else {
            self.statements(statements, Self::at_block_end);
        }
        if !self.close_brace(opening) {
            statements.push(Stmt { kind: StmtKind::Broken, span: self.previous() });
        }
        Ok(self.previous())
    }

    /// block "]"; gives the block's `}`
    fn rest_in_brackets(&mut self, opening: Span, statements: &mut Vec<Stmt>) -> Parse<Span> {
        let end = if self.kind() == Tok::LeftBrace {
            self.statements_of_body(statements)?
        } else {
            self.syntax_error(
                self.unexpected("`{`").help("a function's statements stand in braces"),
            );
            self.statements(statements, |p| p.kind() == Tok::RightBracket || p.at_block_end());
            self.take(Tok::RightBrace);
            self.previous()
        };
        self.close_bracket(opening);
        Ok(end)
    }

    /// block, whose statements join the body's variables; gives its `}`
    fn statements_of_body(&mut self, statements: &mut Vec<Stmt>) -> Parse<Span> {
        let block = self.outer_block(Self::at_block_end)?;
        statements.extend(block.statements);
        Ok(block.end)
    }
}
