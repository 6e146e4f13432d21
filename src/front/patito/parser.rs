//! Patito's grammar: programs and entries. Keywords are given in English.

use quadrille_vm::Span;

use super::habits::habits;
use super::keywords::Keywords;
use super::lexer::Tok;
use crate::front::Goal;
use crate::front::kit::{self, Lexed, Parse, Parsed, did_you_mean};
use crate::front::syntax::*;
use crate::text::Diagnostic;

pub(super) type Parser<'s> = kit::Parser<'s, Tok, Context>;

/// What is known of the whole text before it is parsed.
pub(super) struct Context {
    pub row: Keywords,
    /// Whether it opens more blocks than it closes.
    pub lacks_brace: bool,
    has_main: bool,
}

/// The syntax tree of `lexed`.
pub fn parse(lexed: Lexed<'_, Tok>, row: Keywords, goal: Goal) -> Parsed {
    let has_main = lexed.tokens.iter().any(|token| token.kind == Tok::Main);
    let context = Context { row, lacks_brace: lexed.brace_balance() > 0, has_main };
    let mut parser = Parser::new(lexed, row.reserved(), context);
    let (start, is_whole) = (parser.span(), row != Keywords::Either);
    let name = if is_whole { parser.attempt(Parser::heading) } else { None };
    let start = parser.since(start);
    let items = match goal {
        Goal::Expression => parser.lone_expression(Parser::expr),
        _ if is_whole => parser.program(),
        _ => parser.entry(),
    };
    let end = parser.previous();
    parser.explain_habits(habits(row));
    parser.finish(Program { name, is_whole, items, start, end })
}

impl Parser<'_> {
    /// heading = "program" ID ";"
    fn heading(&mut self) -> Parse<Name> {
        if self.at_vars() || self.kind() == Tok::Main {
            self.syntax_error(self.missing(Tok::Program));
            return Ok(Name { text: String::new(), span: self.span() });
        }
        self.keyword(Tok::Program)?;
        let name = self.name()?;
        self.terminator()?;
        Ok(name)
    }

    /// program = heading { vars } { function } main
    fn program(&mut self) -> Vec<Item> {
        let (mut items, mut first_function) = (Vec::new(), None);
        self.repeat(Self::at_main, |p| {
            if p.at_vars() {
                if let Some(function) = first_function {
                    let error = Diagnostic::error(p.span(), "globals cannot follow a function");
                    p.syntax_error(error.also(function, "declare them above this"));
                }
                items.extend(p.variables().into_iter().map(Item::Variable));
            } else if p.at_function_head() {
                first_function.get_or_insert(p.span());
                items.extend(p.function()?.map(Item::Function));
            } else if p.at_type_first() {
                return p.type_first();
            } else {
                let (var, main) = (p.state.row.word(Tok::Var), p.state.row.word(Tok::Main));
                return p.expected(&format!("`{var}`, a function or `{main}`"));
            }
            Ok(())
        });
        items.push(Item::Main(self.main()));
        items
    }

    /// Whether `main` starts here, or in a text without that word, whether it should.
    fn at_main(&self) -> bool {
        if self.state.has_main {
            return self.kind() == Tok::Main || (self.at_type() && self.peek(1).kind == Tok::Main);
        }
        !(self.at_vars() || self.at_function_head() || self.at_type_first())
    }

    /// main = "main" [ "(" ")" ] ( "{" { vars } { statement } "}" | { statement } )
    ///        "end" [ ";" | "." ]
    fn main(&mut self) -> Block {
        self.main_keyword();
        if self.kind() == Tok::LeftParen {
            self.parenthesised(&["{"], |p| p.enclosed("(", ")", |_| Ok(())));
        }
        let opening = (self.kind() == Tok::LeftBrace).then(|| self.bump());
        let mut statements = if opening.is_some() { self.locals() } else { Vec::new() };
        self.statements(&mut statements, |p| p.at_program_end() || p.at_block_end());
        match opening {
            Some(opening) => drop(self.close_brace(opening)),
            None if self.kind() == Tok::RightBrace => {
                let help = format!("write `{{` after `{}`", self.state.row.word(Tok::Main));
                self.syntax_error(self.unexpected("a statement").help(help));
                self.bump();
            }
            None => {}
        }
        let block = Block { statements, end: self.previous(), is_braced: opening.is_some() };
        if self.take(Tok::End) {
            let _ = self.take(Tok::Semicolon) || self.take(Tok::Dot);
        } else {
            self.syntax_error(self.missing(Tok::End));
        }
        self.expect_end();
        block
    }

    /// Takes `main`, or whatever was written for it.
    fn main_keyword(&mut self) {
        if self.at_type() && self.peek(1).kind == Tok::Main {
            self.syntax_error(self.missing(Tok::Main).help("it is no function, so it has no type"));
            self.bump();
        }
        if !self.take(Tok::Main) {
            self.syntax_error(self.missing(Tok::Main));
            let opens_block =
                self.peek(1).kind == Tok::LeftBrace || self.peek(3).kind == Tok::LeftBrace;
            if self.kind() == Tok::Name && opens_block {
                self.bump();
            }
        }
    }

    /// Whether the program's last word comes next, even a misspelt one.
    fn at_program_end(&self) -> bool {
        match (self.kind(), self.peek(1).kind) {
            (Tok::End, next) => next != Tok::Assign,
            pair => pair == (Tok::Name, Tok::EndOfText),
        }
    }

    /// entry = { vars | decl | function | statement | expr ";" }
    fn entry(&mut self) -> Vec<Item> {
        self.is_entry = true;
        let mut items = Vec::new();
        let item = |p: &mut Self| {
            if p.at_vars() {
                items.extend(p.variables().into_iter().map(Item::Variable));
            } else if p.at_function_head() {
                items.extend(p.function()?.map(Item::Function));
            } else if (p.at("main") || p.at("inicio")) && p.peek(1).kind == Tok::LeftBrace {
                let error = Diagnostic::error(p.span(), "only a whole program has a main block");
                return p
                    .fail(error.help("type its statements alone, or start with `program NAME;`"));
            } else {
                let statement = p.loose_statement()?;
                items.push(p.loose(statement));
            }
            Ok(())
        };
        self.repeat(|_| false, item);
        items
    }

    /// Takes the next token if it is a `kind`.
    pub(super) fn take(&mut self, kind: Tok) -> bool {
        let found = self.kind() == kind;
        if found {
            self.bump();
        }
        found
    }

    /// Takes the keyword `kind`, however its row spells it.
    pub(super) fn keyword(&mut self, kind: Tok) -> Parse<Span> {
        if self.kind() == kind { Ok(self.bump()) } else { self.fail(self.missing(kind)) }
    }

    /// The error for finding the next token where the keyword `kind` should be.
    pub(super) fn missing(&self, kind: Tok) -> Diagnostic {
        let (word, found) = (self.state.row.word(kind), self.slice(self.span()));
        let mut error = self.unexpected(&format!("`{word}`"));
        error.help = match self.state.row.translate(found) {
            Some(_) => Some(self.one_row()),
            None => did_you_mean(found, [word].into_iter()),
        };
        error
    }

    /// The help for a keyword of the wrong row.
    pub(super) fn one_row(&self) -> String {
        let tongue = if self.state.row == Keywords::Spanish { "Spanish" } else { "English" };
        let first = self.state.row.word(Tok::Program);
        format!("a program that starts with `{first}` has its keywords in {tongue}")
    }

    /// The `;` that ends a statement or a declaration. One that is missing before a keyword or a
    /// `]` is reported and taken as written.
    pub(super) fn terminator(&mut self) -> Parse<()> {
        if !kit::Kind::is_landmark(self.kind()) && self.kind() != Tok::RightBracket {
            return self.semicolon();
        }
        self.syntax_error(self.unexpected("`;`").also(self.previous(), "add `;` after this"));
        Ok(())
    }
}
