//! What lasts from one text to the next: the symbols, and the global names for them.

use std::sync::Arc;

use quadrille_vm::{Span, Type};

use super::effects::Effects;
use super::scopes::{Binding, Meaning, Scopes, Space};
use crate::front::language::TypedLanguage;
use crate::tree::{ClassId, FuncId, Home, Symbols, VarId, VarType};

/// A moment in the life of a [`crate::front::Frontend`], to which it can be taken back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrontMark {
    variables: usize,
    functions: usize,
    classes: usize,
    bindings: usize,
    effects: usize,
    spellings: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Names {
    pub symbols: Symbols,
    pub scopes: Scopes,
    pub effects: Effects,
    /// The function in which a debugger's expression is taken to stand.
    pub(super) viewpoint: Option<FuncId>,
    /// The language as each text that settled its spelling left it. The last one reads the next text.
    spellings: Vec<Arc<dyn TypedLanguage>>,
}

impl Names {
    pub fn mark(&self) -> FrontMark {
        FrontMark {
            variables: self.symbols.variables.len(),
            functions: self.symbols.functions.len(),
            classes: self.symbols.classes.len(),
            bindings: self.scopes.len(),
            effects: self.effects.changes(),
            spellings: self.spellings.len(),
        }
    }

    pub fn rewind(&mut self, mark: FrontMark) {
        self.symbols.variables.truncate(mark.variables);
        self.symbols.functions.truncate(mark.functions);
        self.symbols.classes.truncate(mark.classes);
        self.scopes.truncate(mark.bindings);
        self.effects.rewind(mark.variables, mark.effects);
        self.spellings.truncate(mark.spellings);
    }

    /// Has later texts read by `language`, which remembers how this one was spelt.
    pub fn continue_in(&mut self, language: impl TypedLanguage + 'static) {
        self.spellings.push(Arc::new(language));
    }

    /// What the latest [`Names::continue_in`] asked for.
    pub fn spelling(&self) -> Option<Arc<dyn TypedLanguage>> {
        self.spellings.last().cloned()
    }

    /// Opens a scope with the variables that are visible `at` a place in `function`.
    pub fn enter_viewpoint(&mut self, function: Option<FuncId>, at: Span) {
        self.viewpoint = function;
        self.scopes.open();
        let home = function.map_or(Home::Global, Home::Local);
        // Rows are in text order, so an inner variable is bound after the one that it hides.
        for (index, row) in self.symbols.variables.iter().enumerate() {
            if row.home == home && row.scope.map_or(function.is_some(), |scope| scope.contains(at))
            {
                self.scopes.bind(
                    Space::Values,
                    &row.name,
                    row.span,
                    Meaning::Variable(VarId(index)),
                );
            }
        }
    }

    pub fn leave_viewpoint(&mut self) {
        self.viewpoint = None;
        self.scopes.close();
    }

    /// `class`, then its ancestors.
    pub fn lineage(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self.symbols[class].parent)
    }

    /// The attribute or method `name` of `class`, its own or inherited.
    pub fn member(
        &self,
        class: ClassId,
        space: fn(ClassId) -> Space,
        name: &str,
    ) -> Option<Binding> {
        self.lineage(class).find_map(|class| self.scopes.get(space(class), name))
    }

    pub fn parameter_types(&self, function: FuncId) -> impl Iterator<Item = Type> {
        self.symbols[function].parameters.iter().filter_map(|&id| match self.symbols[id].ty {
            VarType::Scalar(ty) => Some(ty),
            _ => None,
        })
    }

    /// Whether every use of the one would check as a use of the other.
    pub fn are_alike(&self, a: Meaning, b: Meaning) -> bool {
        match (a, b) {
            (Meaning::Variable(a), Meaning::Variable(b)) => {
                self.symbols[a].ty == self.symbols[b].ty
            }
            (Meaning::Function(a), Meaning::Function(b)) => {
                let parameters = |function: FuncId| {
                    let rows =
                        self.symbols[function].parameters.iter().map(|&id| &self.symbols[id]);
                    rows.map(|row| (&row.ty, row.by_reference))
                };
                self.symbols[a].result == self.symbols[b].result && parameters(a).eq(parameters(b))
            }
            _ => false,
        }
    }
}
