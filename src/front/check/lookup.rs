//! From a use of a name to its row among the symbols.

use quadrille_vm::Value;

use super::scopes::Binding;
use super::{Checker, Meaning, SemanticError, Space};
use crate::front::kit::{did_you_mean, quote};
use crate::front::syntax::{Name, Place};
use crate::text::Diagnostic;
use crate::tree::{ClassId, FuncId, VarId, VarType};

/// How many of the newest names are weighed as what an unknown one may have meant.
const MOST_CANDIDATES: usize = 1000;

impl Checker<'_> {
    pub(super) fn function_space(&self) -> Space {
        if self.rules.functions_apart { Space::Functions } else { Space::Values }
    }

    /// The class whose method this is.
    fn receiver(&self) -> Option<ClassId> {
        self.names.symbols[self.function?].class
    }

    /// What `name` means in `space`: a local, else one of the receiver's `members`, else a global.
    fn resolve(&self, name: &Name, space: Space, members: fn(ClassId) -> Space) -> Option<Binding> {
        let plain = self.names.scopes.get(space, &name.text);
        plain
            .filter(|binding| binding.depth > 0)
            .or_else(|| self.names.member(self.receiver()?, members, &name.text))
            .or(plain.filter(|&binding| !self.is_out_of_sight(binding)))
    }

    /// Whether `binding` is of a variable outside the function at hand, which cannot see it.
    fn is_out_of_sight(&self, binding: Binding) -> bool {
        let is_global = binding.depth == 0 && matches!(binding.meaning, Meaning::Variable(_));
        is_global && self.function.is_some() && !self.rules.functions_see_globals
    }

    pub(super) fn resolve_variable(&self, name: &Name) -> Option<Binding> {
        self.resolve(name, Space::Values, Space::Attributes)
    }

    fn resolve_function(&self, name: &Name) -> Option<Binding> {
        self.resolve(name, self.function_space(), Space::Methods)
    }

    /// The value of `place`, if it is one of the language's constants and no variable hides that.
    pub(super) fn constant(&self, place: &Place) -> Option<Value> {
        let &(_, value) = self.rules.constants.iter().find(|(name, _)| *name == place.name.text)?;
        self.resolve_variable(&place.name).is_none().then_some(value)
    }

    pub(super) fn variable_named(&mut self, name: &Name) -> Option<VarId> {
        let Some(binding) = self.resolve_variable(name).or_else(|| self.resolve_function(name))
        else {
            let error = self.error(name.span, SemanticError::UnknownVariable { name: &name.text });
            let above = self.names.scopes.get(Space::Values, &name.text).map(|global| global.span);
            let anywhere = self.function.and(self.unseen.get(name.text.as_str()).copied());
            if let Some(global) = above.or(anywhere) {
                self.missed.insert(global.start);
                let label =
                    format!("a function cannot see the {}'s variables", self.rules.top_name);
                let error = error.label(label).also(global, "declared here");
                return self.fail(error.help("pass it to the function, as a `var` parameter"));
            }
            let spaces = self.with_members(Some(Space::Values), self.receiver(), Space::Attributes);
            return self.unknown_name(error, name, self.receiver(), &spaces);
        };
        match binding.meaning {
            Meaning::Variable(id) => Some(id),
            Meaning::Unknown => None,
            _ => {
                let error =
                    self.error(name.span, SemanticError::FunctionAsVariable { name: &name.text });
                self.fail(error.also(binding.span, "declared here"))
            }
        }
    }

    pub(super) fn function_named(&mut self, name: &Name) -> Option<FuncId> {
        let Some(binding) = self.resolve_function(name).or_else(|| self.resolve_variable(name))
        else {
            let mut error =
                self.error(name.span, SemanticError::UnknownFunction { name: &name.text });
            error.help = (self.rules.hint)(&name.text, &self.rules.dialect);
            let spaces =
                self.with_members(Some(self.function_space()), self.receiver(), Space::Methods);
            return self.unknown_name(error, name, self.receiver(), &spaces);
        };
        match binding.meaning {
            Meaning::Function(id) => Some(id),
            Meaning::Unknown => None,
            _ => {
                let error = self.error(name.span, SemanticError::NotAFunction { name: &name.text });
                self.fail(error.also(binding.span, "declared here"))
            }
        }
    }

    /// The class `name`, which the declaration of `declared` refers to.
    pub fn class_named(&mut self, name: &Name, declared: &Name) -> Option<ClassId> {
        match self.names.scopes.get(Space::Classes, &name.text).map(|binding| binding.meaning) {
            Some(Meaning::Class(id)) => Some(id),
            Some(_) => None,
            None => {
                let message = format!("unknown class {}", quote(&name.text));
                let error = self.in_declaration(declared, name.span, message);
                self.unknown.clear();
                self.unknown_name(error, name, None, &[Space::Classes])
            }
        }
    }

    /// The object `object`, and what `name` means among its `members`, each of which is a `noun`.
    pub(super) fn member_named(
        &mut self,
        object: &Name,
        name: &Name,
        members: fn(ClassId) -> Space,
        noun: &str,
    ) -> Option<(VarId, Meaning)> {
        let id = self.variable_named(object)?;
        let row = &self.names.symbols[id];
        let VarType::Object(class) = row.ty else {
            let (object_name, name) = (quote(&object.text), quote(&name.text));
            let message = format!("{object_name} is not an object, so it has no {noun} {name}");
            return self
                .fail(Diagnostic::error(object.span, message).also(row.span, "declared here"));
        };
        if let Some(binding) = self.names.member(class, members, &name.text) {
            return Some((id, binding.meaning));
        }
        let row = &self.names.symbols[class];
        let message = format!("class {} has no {noun} {}", quote(&row.name), quote(&name.text));
        let error = Diagnostic::error(name.span, message).also(row.span, "the class");
        self.unknown_name(error, name, Some(class), &self.with_members(None, Some(class), members))
    }

    /// `space`, and the spaces that hold the `members` of `class`.
    fn with_members(
        &self,
        space: Option<Space>,
        class: Option<ClassId>,
        members: fn(ClassId) -> Space,
    ) -> Vec<Space> {
        let lineage = class.into_iter().flat_map(|class| self.names.lineage(class));
        lineage.map(members).chain(space).collect()
    }

    /// Reports `error` about a name that is in none of `spaces`, unless an earlier error explains it.
    fn unknown_name<T>(
        &mut self,
        mut error: Diagnostic,
        name: &Name,
        class: Option<ClassId>,
        spaces: &[Space],
    ) -> Option<T> {
        let is_explained = self.recovery.may_declare(name)
            || class.is_some_and(|class| self.orphans.contains(&class));
        let is_news =
            self.unknown.insert(name.text.clone()) || self.rules.error_policy.every_unknown_name;
        if is_explained || self.problems.is_full() || !is_news {
            return None;
        }
        let recent = self.names.scopes.recent().take(MOST_CANDIDATES);
        let candidates = recent.filter(|(space, _)| spaces.contains(space)).map(|(_, name)| name);
        let candidates = candidates.chain(self.rules.keywords.iter().copied());
        let habit = || self.rules.habits.for_unknown_name(&name.text);
        error.help = error.help.or_else(habit).or_else(|| did_you_mean(&name.text, candidates));
        self.fail(error.label("not declared above this point"))
    }
}
