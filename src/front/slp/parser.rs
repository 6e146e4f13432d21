//! The grammar of SimpLanPlus: programs and declarations.

use quadrille_vm::{Span, Type};

use super::habits::HABITS;
use super::{KEYWORDS, Tok, editions};
use crate::front::Goal;
use crate::front::kit::{self, Failed, Kind, Lexed, Parse, Parsed, Problems, quote};
use crate::front::syntax::*;
use crate::text::Diagnostic;

pub(super) type Parser<'s> = kit::Parser<'s, Tok>;

/// The syntax tree of `lexed`. The main block's declarations and statements are the program's items.
pub fn parse(lexed: Lexed<'_, Tok>, goal: Goal) -> Parsed {
    let code = editions::Code::new(&lexed);
    let mut parser = Parser::new(lexed, KEYWORDS, ());
    let start = parser.span();
    let is_whole = goal == Goal::Program || (goal == Goal::Entry && parser.is_program());
    let items = match goal {
        Goal::Expression => parser.lone_expression(Parser::expr),
        _ if is_whole => parser.program(),
        _ => parser.entry(),
    };
    let end = parser.previous();
    parser.explain_habits(&HABITS);
    let mut parsed = parser.finish(Program { name: None, is_whole, items, start, end });
    if parsed.problems.error_count() > 0
        && let Some(refusal) = editions::refusal(&code, goal == Goal::Program)
    {
        parsed.problems = Problems::default();
        parsed.problems.report(refusal);
    }
    parsed
}

/// How far a block has got, since its declarations come first.
#[derive(Default)]
pub(super) struct Progress {
    first_statement: Option<Span>,
    /// Whether the last thing was skipped. A block that follows is most likely the rest of it.
    skipped: bool,
}

impl Parser<'_> {
    /// Whether an entry is a whole program: a block that declares a function, as no other may.
    fn is_program(&self) -> bool {
        let mut depth = 0;
        for ahead in 0.. {
            match self.peek(ahead).kind {
                Tok::LeftBrace => depth += 1,
                Tok::RightBrace => depth -= 1,
                Tok::End => break,
                Tok::Int | Tok::Bool | Tok::Void
                    if depth == 1 && self.peek(ahead + 2).kind == Tok::LeftParen =>
                {
                    return true;
                }
                _ => {}
            }
            if depth <= 0 {
                break;
            }
        }
        false
    }

    /// program = "{" { function | variable } { statement } "}"
    fn program(&mut self) -> Vec<Item> {
        let opening = self.at("{").then(|| self.bump());
        if opening.is_none() {
            self.syntax_error(self.unexpected("`{`").help("a program has the form `{ ... }`"));
        }
        let (mut items, mut progress) = (Vec::new(), Progress::default());
        let item = |p: &mut Self| {
            if p.at_function() {
                let function = p.function()?;
                p.require_early(&function.name, &progress);
                items.push(Item::Function(function));
                return Ok(());
            }
            items.push(match p.member(&mut progress)? {
                Stmt { kind: StmtKind::Variable(variable), .. } => Item::Variable(variable),
                statement => Item::Statement(statement),
            });
            Ok(())
        };
        self.repeat(|p| p.at("}"), item);
        match opening {
            Some(opening) => self.close_brace(opening),
            None => self.eat("}"),
        };
        self.expect_end();
        items
    }

    /// entry = { function | variable | statement | exp ";" }
    fn entry(&mut self) -> Vec<Item> {
        self.is_entry = true;
        let mut items = Vec::new();
        let item = |p: &mut Self| {
            items.push(if p.at_function() {
                Item::Function(p.function()?)
            } else if p.at_type() {
                Item::Variable(p.variable()?)
            } else {
                p.statement(true).map(|statement| p.loose(statement))?
            });
            Ok(())
        };
        self.repeat(|_| false, item);
        items
    }

    /// member = variable | statement
    pub(super) fn member(&mut self, progress: &mut Progress) -> Parse<Stmt> {
        // It stays set if this member fails.
        let skipped = std::mem::replace(&mut progress.skipped, true);
        let member = if self.at_type() {
            let variable = self.variable()?;
            self.require_early(&variable.name, progress);
            Stmt { span: variable.span, kind: StmtKind::Variable(variable) }
        } else {
            let statement = self.statement(false)?;
            if !(skipped && matches!(statement.kind, StmtKind::Block(_))) {
                progress.first_statement.get_or_insert(statement.span);
            }
            statement
        };
        progress.skipped = false;
        Ok(member)
    }

    /// Reports the declaration of `name` if a statement stands before it.
    fn require_early(&mut self, name: &Name, progress: &Progress) {
        if let Some(first) = progress.first_statement {
            let message = format!("{} is declared after a statement", quote(&name.text));
            let error = Diagnostic::error(name.span, message).also(first, "the first statement");
            self.report(error.help("declarations come first: move it up, or open a new block"));
        }
    }

    /// type = "int" | "bool"
    fn ty(&mut self) -> Parse<Type> {
        let ty = match self.kind() {
            Tok::Int => Type::Int,
            Tok::Bool => Type::Bool,
            _ => {
                return self.fail(self.unexpected("a type").help("the types are `int` and `bool`"));
            }
        };
        self.bump();
        Ok(ty)
    }

    /// variable = type ID [ "=" exp ] ";"
    pub(super) fn variable(&mut self) -> Parse<Variable> {
        let start = self.span();
        if self.at("void") {
            let error = Diagnostic::error(self.bump(), "a variable cannot be `void`");
            self.name()?;
            return self.fail(error.help("only a function's result can be `void`"));
        }
        let (ty, name) = (self.ty()?, self.name()?);
        let value = if self.eat("=") { Some(self.expr()?) } else { None };
        if self.at(",") {
            return self.fail(self.unexpected("`;`").help("declare each variable on its own"));
        }
        self.terminator()?;
        Ok(Variable { value, ..Variable::scalar(ty, name, self.since(start)) })
    }

    /// function = ( type | "void" ) ID "(" [ parameter { "," parameter } ] ")" block
    pub(super) fn function(&mut self) -> Parse<Function> {
        let start = self.span();
        let result = if self.eat("void") { None } else { Some(self.ty()?) };
        // A reserved word in its place leaves the rest of the header in no doubt.
        let name =
            self.name().unwrap_or_else(|Failed| Name { text: String::new(), span: self.bump() });
        let parameters = self.parenthesised(&["{", "}"], |p| p.list(false, Self::parameter));
        let span = self.since(start);
        if self.at(";") {
            let help = "a function comes with its body; there are no forward declarations";
            return self.fail(self.unexpected("`{`").help(help));
        }
        let body = Some(self.body()?);
        Ok(Function { result, name, parameters: parameters.unwrap_or_default(), body, span })
    }

    /// parameter = [ "var" ] type ID
    fn parameter(&mut self) -> Parse<Variable> {
        let (start, by_reference) = (self.span(), self.eat("var"));
        let ty = self.ty()?;
        if !by_reference && self.kind() == Tok::Var && self.peek(1).kind == Tok::Name {
            let help =
                format!("write `var {} {}`", self.slice(start), self.slice(self.peek(1).span));
            let error = Diagnostic::error(self.bump(), "`var` goes before the type");
            self.report(error.help(help));
        }
        let variable = Variable::scalar(ty, self.name()?, self.since(start));
        Ok(Variable { by_reference, ..variable })
    }

    /// The `;` that ends a statement. Where something else plainly begins, a missing one is
    /// reported at the place where it belongs, and taken as written.
    pub(super) fn terminator(&mut self) -> Parse<()> {
        let begins = self.kind().is_landmark() || self.at("}") || self.at_line_start();
        if self.at(";") || self.at_end() || self.at("{") || !(begins || self.at("else")) {
            return self.semicolon();
        }
        let before = self.previous();
        let last = self.source(before).chars().next_back().map_or(0, char::len_utf8);
        let mut error = self.unexpected("`;`").label("add `;` after this");
        error.primary.span = Span { start: before.end - last as u32, ..before };
        self.syntax_error(error);
        Ok(())
    }
}
