//! The grammar of TDS: programs and entries.

use quadrille_vm::Span;

use super::declarations::too_late;
use super::edition::{Edition, Form};
use super::habits::habits;
use super::{Mode, Tok, begin, opening, warm_up};
use crate::front::Goal;
use crate::front::kit::{self, Lexed, Parse, Parsed, Problems};
use crate::front::syntax::*;
use crate::text::Diagnostic;

pub(super) type Parser<'s> = kit::Parser<'s, Tok, State<'s>>;

/// What the rules of the grammar share.
pub(super) struct State<'s> {
    /// The text as it was typed, with its `begin` and `end`.
    pub text: &'s str,
    pub mode: Mode,
    /// The errors that are none if `main` turns out to be all that the program declares.
    pub unless_main_alone: Problems,
}

/// The syntax tree of `lexed`.
pub fn parse(mut lexed: Lexed<'_, Tok>, mode: Mode, goal: Goal) -> Parsed {
    let text = lexed.text;
    if mode.edition.form != Form::Begin {
        return parse_braced(lexed, text, mode, goal);
    }
    let braced = begin::words_to_braces(&mut lexed);
    let mut parsed = parse_braced(Lexed { text: &braced, ..lexed }, text, mode, goal);
    parsed.program.end = begin::whole_word(parsed.program.end, text);
    parsed.problems = begin::reword(parsed.problems, text);
    parsed
}

fn parse_braced<'s>(lexed: Lexed<'s, Tok>, text: &'s str, mode: Mode, goal: Goal) -> Parsed {
    let edition = mode.edition;
    let state = State { text, mode, unless_main_alone: Problems::default() };
    let mut parser = Parser::new(lexed, edition.keywords, state);
    let start = parser.span();
    let items = match goal {
        Goal::Expression => parser.lone_expression(Parser::expr),
        _ if mode.is_whole => parser.program(),
        _ => parser.entry(),
    };
    let late = std::mem::take(&mut parser.state.unless_main_alone);
    let is_excused = warm_up::is_main_alone(&items) && !opening::is_body_of_main(text);
    let (is_whole, end) = (mode.is_whole && edition.form != Form::Classes, parser.previous());
    parser.explain_habits(habits(edition));
    let mut parsed = parser.finish(Program { name: None, is_whole, items, start, end });
    if !is_excused {
        parsed.problems.merge(late);
    }

    parsed
}

impl Parser<'_> {
    pub(super) fn edition(&self) -> &'static Edition {
        self.state.mode.edition
    }

    /// program = wrapped | bare | the body of a `main`
    fn program(&mut self) -> Vec<Item> {
        match self.edition().form {
            Form::Wrapped | Form::Begin => self.wrapped_program(),
            Form::Bare if self.edition().warm_up && opening::is_body_of_main(self.state.text) => {
                vec![Item::Function(self.body_of_main())]
            }
            Form::Bare => self.bare_program(),
            // The lexer has refused it.
            Form::Classes => Vec::new(),
        }
    }

    /// wrapped = PROGRAM "{" { variable } { function } "}"
    fn wrapped_program(&mut self) -> Vec<Item> {
        let opening = self.opening();
        let items = self.declarations(|p| p.at("}"));
        if let Some(opening) = opening {
            self.close_brace(opening);
        } else {
            self.eat("}");
        }
        self.expect_end();
        items
    }

    /// bare = { variable | extern } { function | extern }
    fn bare_program(&mut self) -> Vec<Item> {
        if self.at("program") || self.at("Program") {
            let help = "this edition has no `program { ... }` around its declarations";
            self.syntax_error(self.unexpected("a type").help(help));
        }
        self.declarations(|_| false)
    }

    /// The variables and then the functions of a program, until `is_done`.
    fn declarations(&mut self, is_done: fn(&Self) -> bool) -> Vec<Item> {
        let mut items = Vec::new();
        let mut first_function = None;
        let declaration = |p: &mut Self| -> Parse<()> {
            if p.at_function_or_extern() {
                let name = p.peek(1).span;
                let function = p.function()?;
                // In a bare file, an extern may stand among the variables.
                let has_body = function.as_ref().is_some_and(|function| function.body.is_some());
                if has_body || p.edition().form != Form::Bare {
                    first_function.get_or_insert(name);
                }
                items.extend(function.map(Item::Function));
                return Ok(());
            }
            let variables = p.variables()?;
            if let Some(function) = first_function {
                p.report(too_late(&variables[0], "function", function));
            }
            items.extend(variables.into_iter().map(Item::Variable));
            Ok(())
        };
        self.repeat(is_done, declaration);
        items
    }

    /// PROGRAM "{"; gives the brace, if it is there
    fn opening(&mut self) -> Option<Span> {
        let word = self.edition().opening.unwrap_or("program");
        if self.kind() == Tok::Program {
            if self.edition().opening.is_some() && !self.at(word) {
                let warning =
                    Diagnostic::warning(self.span(), "TDS24 spells `Program` in lower case");
                self.report(warning.help(format!("write `{word}`")));
            }
            self.bump();
        } else {
            let mut help = format!("a TDS program has the form `{word} {{ ... }}`");
            if self.edition().opening.is_none() {
                help += ", or starts with a type, `void` or `extern`";
            }
            self.syntax_error(self.unexpected(&format!("`{word}`")).help(help));
            if self.at_type() || self.at_end() {
                return None;
            }
            // If a header comes before the first brace, there is no telling what form was meant.
            self.attempt_until(&["{", "(", ";"], |_| Err::<(), _>(kit::Failed));
            if self.kind() != Tok::LeftBrace {
                self.attempt_until(&[], |_| Err::<(), _>(kit::Failed));
                return None;
            }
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

    /// entry = { function | extern | variable | statement | expr ";" }
    fn entry(&mut self) -> Vec<Item> {
        self.is_entry = true;
        let mut items = Vec::new();
        let item = |p: &mut Self| {
            if p.at_function_or_extern() {
                items.extend(p.function()?.map(Item::Function));
            } else if p.at_variable() {
                items.extend(p.variables()?.into_iter().map(Item::Variable));
            } else {
                let statement = p.statement(true)?;
                items.push(p.loose(statement));
            }
            Ok(())
        };
        self.repeat(|_| false, item);
        items
    }
}
