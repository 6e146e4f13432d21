//! A front end that remembers what has been declared.

use quadrille_vm::{FileId, Span};

use super::check::{Names, Space};
use super::language::TypedLanguage;
use super::stages::{SyntaxTree, Tokens};
use super::{Checked, FrontMark, Goal, Language};
use crate::tree::{FuncId, Home, Symbols};

/// Checks texts of one language, each of which sees the globals of those before it. A text with an
/// error declares nothing.
#[derive(Clone, Debug)]
pub struct Frontend {
    language: &'static dyn TypedLanguage,
    names: Names,
}

impl Frontend {
    /// A front end with nothing declared; none for a language without types.
    pub fn new(language: &'static dyn Language) -> Option<Self> {
        Some(Frontend { language: language.typed()?, names: Names::default() })
    }

    /// Everything declared so far.
    pub fn symbols(&self) -> &Symbols {
        &self.names.symbols
    }

    /// Splits `text` into tokens, in the spelling that the texts before it have settled.
    pub fn lex<'s>(&self, file: FileId, text: &'s str, goal: Goal) -> Tokens<'s> {
        let spelling = self.names.spelling();
        spelling.as_deref().unwrap_or(self.language).lex(&self.names, file, text, goal)
    }

    /// Resolves the names of `tree`, and checks its types.
    pub fn check(&mut self, tree: SyntaxTree<'_>) -> Checked {
        let mark = self.mark();
        let checked = tree.check(&mut self.names);
        if checked.unit.is_none() {
            self.rewind(mark);
        }
        checked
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
        let checked = self.check(self.lex(file, text, Goal::Expression).parse());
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
        let spelling = self.names.spelling();
        let language = spelling.as_deref().unwrap_or(self.language);
        declared
            .chain(language.keywords().iter().copied())
            .chain(language.built_in_names())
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
}
