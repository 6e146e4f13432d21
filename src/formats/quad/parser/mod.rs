//! From tokens to syntax. A line is one declaration or one quad, so a mistake spoils only its line.

mod cursor;
mod declarations;

use quadrille_vm::{FileId, Span};

use super::lexer::Tok;
use super::operators::Operator;
use super::scope::numbered;
use super::syntax::{Cell, Field, Listing, QuadSyntax, Section};
use crate::front::{Lexed, did_you_mean, quote};
use crate::text::Diagnostic;
use cursor::Parser;

/// listing = { line "\n" }
///
/// It fails only where the rest cannot be understood; other mistakes go with the listing.
pub fn parse(file: FileId, text: &str) -> Result<Listing<'_>, Vec<Diagnostic>> {
    let Lexed { mut tokens, problems, .. } = Lexed::<Tok>::new(file, text);
    tokens.retain(|token| token.kind != Tok::Comment);
    let mut listing =
        Listing { problems, sections: vec![Section::default()], ..Listing::default() };
    for tokens in tokens.split(|token| token.kind == Tok::LineEnd).filter(|line| !line.is_empty()) {
        let mut parser = Parser::new(text, tokens, &mut listing);
        if parser.at(".quads") {
            parser.version().map_err(|error| vec![*error])?;
        } else if parser.line().is_none() {
            listing.poisoned.extend(tokens.iter().map(|token| &text[token.span.range()]));
        }
        if listing.problems.is_full() {
            return Err(listing.problems.finish());
        }
    }
    Ok(listing)
}

impl<'s> Parser<'_, 's> {
    /// line = declaration | { ( NAME | NUMBER ) ":" } [ quad ]
    fn line(&mut self) -> Option<()> {
        if self.kind() == Tok::Directive {
            return self.declaration().and_then(|()| self.end());
        }
        while matches!(self.kind(), Tok::Name | Tok::Number) && self.peek(1).text == ":" {
            let (label, _colon) = (self.bump(), self.bump());
            let section = self.section();
            section.labels.push((label, section.lines.len()));
        }
        if self.at_end() {
            return Some(());
        }
        let span = self.rest();
        let Some(quad) = self.quad(span) else {
            self.section().lines.push(QuadSyntax {
                operator: None,
                fields: Vec::new(),
                span,
                is_added: false,
            });
            return None;
        };
        self.section().lines.push(quad);
        Some(())
    }

    /// quad = fields | "(" fields ")" | "[" fields "]"
    /// fields = OPERATOR { field | "_" | "-" | "," }
    fn quad(&mut self, span: Span) -> Option<QuadSyntax<'s>> {
        let closing = [("(", ")"), ("[", "]")].into_iter().find(|(open, _)| self.at(open));
        if closing.is_some() {
            self.bump();
        }
        let operator = self.operator()?;
        let mut fields = Vec::new();
        while !self.at_end() && !closing.is_some_and(|(_, close)| self.at(close)) {
            if !(self.eat("_") || self.eat("-") || self.eat(",")) {
                let start = self.peek(0).span;
                fields.push((self.field()?, start.to(self.previous())));
            }
        }
        if let Some((_, close)) = closing {
            self.expect(close)?;
            self.end()?;
        }
        let (name, wanted) = (operator.name(), operator.fields());
        if !matches!(name, "write" | "put" | "FAIL" | "CHECK") {
            self.listing.header.has_strings |=
                fields.iter().any(|(field, _)| matches!(field, Field::Text(_)));
        }
        let error = match fields.get(*wanted.end()) {
            Some(&(_, extra)) => {
                Diagnostic::error(extra, format!("one field too many for `{name}`"))
            }
            None if fields.len() < *wanted.start() => {
                Diagnostic::error(span, format!("`{name}` is missing a field"))
            }
            None => {
                return Some(QuadSyntax {
                    operator: Some(operator),
                    fields,
                    span,
                    is_added: false,
                });
            }
        };
        self.fail(error.help(format!("it is written `{}`", operator.form())))
    }

    fn operator(&mut self) -> Option<Operator> {
        if self.at_end() || self.kind() == Tok::Error {
            return self.expected("an operator");
        }
        let (kind, word) = (self.kind(), self.bump());
        Operator::named(word.text).or_else(|| {
            let otherwise = match kind {
                Tok::Name if self.at_end() => "a label needs a `:` after it",
                Tok::Number => "a quad's number needs a `:` after it",
                _ => "the operator comes first and the result last, as in `+ a b t0`",
            };
            let help = did_you_mean(word.text, Operator::all().map(Operator::name));
            let message = format!("unknown operator {}", quote(word.text));
            self.fail(Diagnostic::error(word.span, message).help(help.unwrap_or(otherwise.into())))
        })
    }

    /// field = STRING | "&" cell | "*" cell | "(" cell [ "in" partition ] ")" | NAME ADDRESS | cell
    fn field(&mut self) -> Option<Field<'s>> {
        let is_joined = self.peek(0).span.end == self.peek(1).span.start;
        Some(if matches!(self.kind(), Tok::Text | Tok::OpenText) {
            Field::Text(self.string()?)
        } else if self.eat("&") {
            Field::Address(self.cell()?)
        } else if self.eat("*") {
            Field::Through(self.cell()?)
        } else if self.eat("(") {
            let cell = self.cell()?;
            let target = if self.eat("in") { Some(self.partition()?) } else { None };
            self.expect(")")?;
            Field::Pointer(cell, target)
        } else if self.kind() == Tok::Name && is_joined && self.kind_at(1) == Tok::Address {
            Field::Parameter(self.bump(), self.bump())
        } else {
            Field::Cell(self.cell()?)
        })
    }

    /// cell = ADDRESS | NUMBER | CHAR | NAME [ "[" NUMBER { "," NUMBER } "]" ]
    fn cell(&mut self) -> Option<Cell<'s>> {
        let kinds = [Tok::Name, Tok::Address, Tok::Number, Tok::Char];
        let word = self.word(&kinds, "a name, an address or a constant")?;
        let stems = ["t", "tf", "tb"];
        let number =
            stems.iter().find_map(|stem| numbered(word.text.trim_start_matches(':'), stem));
        let lowest = &mut self.listing.header.lowest_temp;
        *lowest = number.into_iter().chain(*lowest).min();
        let mut subscripts = Vec::new();
        if self.eat("[") {
            loop {
                if self.kind() == Tok::Name {
                    let error =
                        Diagnostic::error(self.peek(0).span, "only a number can stand here");
                    return self.fail(error.help("reach `v[i]` by `+ i &v t0`, and then `(t0)`"));
                }
                subscripts.push(self.count()?);
                if !self.eat(",") {
                    break;
                }
            }
            self.expect("]")?;
        }
        Some(Cell { word, subscripts })
    }
}
