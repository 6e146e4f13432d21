//! A front end that remembers what has been declared.

use quadrille_vm::{FileId, Span};

use super::check::{Names, Space};
use super::tds::{Edition, Mode, Style};
use super::{Checked, FrontMark, Goal, Language, ferlu, slp, tds};
use crate::tree::{FuncId, Home, Symbols};

/// Checks texts of one language, each of which sees the globals of those before it. A text with an
/// error declares nothing.
#[derive(Clone, Debug)]
pub struct Frontend {
    language: Language,
    typed: Typed,
    names: Names,
    /// The style of the last TDS program, in which the debugger's expressions answer.
    style: Style,
}

/// The languages that share a syntax tree and a checker.
#[derive(Clone, Copy, Debug)]
enum Typed {
    FerLu,
    Tds(Edition),
    SimpLanPlus,
}

impl Frontend {
    /// A front end with nothing declared; none for a language without types.
    pub fn new(language: Language) -> Option<Self> {
        let typed = match language {
            Language::FerLu => Typed::FerLu,
            Language::Tds => Typed::Tds(Edition::Any),
            Language::Tds22 => Typed::Tds(Edition::Tds22),
            Language::Tds24 => Typed::Tds(Edition::Tds24),
            Language::SimpLanPlus => Typed::SimpLanPlus,
            Language::Flecha => return None,
        };
        Some(Frontend { language, typed, names: Names::default(), style: Style::default() })
    }

    /// Everything declared so far.
    pub fn symbols(&self) -> &Symbols {
        &self.names.symbols
    }

    /// Checks a whole program.
    pub fn program(&mut self, file: FileId, text: &str) -> Checked {
        self.check(file, text, Goal::Program)
    }

    /// Checks a REPL entry: declarations and statements in any order, then maybe an expression to
    /// show; or a whole program. It may declare again a name that an earlier text declared.
    pub fn entry(&mut self, file: FileId, text: &str) -> Checked {
        self.check(file, text, Goal::Entry)
    }

    /// Checks one expression, with the names that are visible `at` a place in `function`, or
    /// outside all functions. The unit has only a value, or a void call as its body.
    pub fn expression(
        &mut self,
        file: FileId,
        text: &str,
        function: Option<FuncId>,
        at: Span,
    ) -> Checked {
        self.names.enter_viewpoint(function, at);
        let checked = self.check(file, text, Goal::Expression);
        self.names.leave_viewpoint();
        checked
    }

    /// Whether the global `name` still means what was declared at `span`.
    pub fn means(&self, name: &str, span: Span) -> bool {
        let mut bindings = [Space::Values, Space::Functions]
            .into_iter()
            .filter_map(|space| self.names.scopes.get(space, name));
        bindings.any(|binding| binding.span == span)
    }

    /// The keywords, and every name that is declared or built in.
    pub fn words(&self) -> Vec<&str> {
        let Symbols { variables, functions, classes } = self.symbols();
        let variables = variables
            .iter()
            .filter(|row| !matches!(row.home, Home::Local(_)))
            .map(|row| row.name.as_str());
        let declared = variables
            .chain(functions.iter().map(|row| row.name.as_str()))
            .chain(classes.iter().map(|row| row.name.as_str()));
        let built_in =
            matches!(self.typed, Typed::Tds(_)).then(tds::built_in_names).into_iter().flatten();
        declared
            .chain(self.language.keywords().iter().copied())
            .chain(built_in.map(|name| -> &str { name }))
            .collect()
    }

    /// The present moment, for [`Frontend::rewind`].
    pub fn mark(&self) -> FrontMark {
        self.names.mark()
    }

    /// Undoes all that was declared since `mark`, at a cost in step with that alone.
    pub fn rewind(&mut self, mark: FrontMark) {
        self.names.rewind(mark);
    }

    fn check(&mut self, file: FileId, text: &str, goal: Goal) -> Checked {
        let mark = self.mark();
        let checked = match self.typed {
            Typed::FerLu => {
                ferlu::check(&mut self.names, text, ferlu::parse(ferlu::lex(file, text), goal))
            }
            Typed::SimpLanPlus => {
                slp::check(&mut self.names, text, slp::parse(slp::lex(file, text), goal), goal)
            }
            Typed::Tds(edition) => {
                let lexed = tds::lex(file, text, edition);
                let usual = if goal == Goal::Expression { self.style } else { Style::Course };
                let mode = Mode::of(edition, &lexed, usual);
                let parsed = tds::parse(lexed, mode, goal);
                if parsed.program.is_whole {
                    self.style = mode.style;
                }
                tds::check(&mut self.names, text, parsed, mode, goal)
            }
        };
        if checked.unit.is_none() {
            self.rewind(mark);
        }
        checked
    }
}
