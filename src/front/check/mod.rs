//! The checking that the imperative languages share: from the syntax tree to the typed tree.
//!
//! A language hands in its [`Rules`] and walks its own declarations. Invariant: a check gives
//! `None` only after an error has been reported, here or by the parser, and whatever is built on
//! a `None` reports nothing more. The tree of a text with errors has holes, and is thrown away.

mod cube;
mod declarations;
mod effects;
mod expressions;
mod lookup;
mod names;
mod places;
mod returns;
mod rules;
mod scopes;
mod statements;

use std::collections::{HashMap, HashSet};

pub use cube::{Cube, operators};
pub use names::{FrontMark, Names};
use quadrille_vm::{Span, Type};
pub use rules::{ErrorPolicy, Rules, SemanticError};
pub use scopes::{Meaning, Space};

use super::Checked;
use super::kit::{Problems, Recovery};
use super::syntax::{Name, Program};
use crate::text::Diagnostic;
use crate::tree::{ClassId, FuncId, Unit};

/// Checks one text.
pub struct Checker<'a> {
    pub names: &'a mut Names,
    /// What has been checked so far.
    pub unit: Unit,
    /// See [`Checked::compound`].
    pub compound: Option<String>,
    pub recovery: Recovery,
    /// Classes with an unknown ancestor, which may have any member.
    pub orphans: HashSet<ClassId>,
    /// How many attributes the text's subclasses, methods and objects have, all told.
    attribute_copies: usize,
    /// The text's globals, wherever they stand, in a language whose functions cannot see them.
    pub unseen: HashMap<&'a str, Span>,
    rules: Rules,
    text: &'a str,
    problems: Problems,
    /// The first binding that this text may not declare again; an entry may redeclare any global.
    first_binding: usize,
    /// The first row of the variables that this text declares.
    first_variable: usize,
    is_whole: bool,
    /// The function whose body this is.
    function: Option<FuncId>,
    /// Whether that body has shown a `return`.
    has_return: bool,
    /// The end of the innermost scope; none among the globals.
    scope_end: Option<Span>,
    /// The unknown names of the present statement, each of which is reported once.
    unknown: HashSet<String>,
    /// Where each variable is declared that a function named but cannot see. It is not called unused.
    missed: HashSet<u32>,
    walk: effects::Walk,
    /// The argument at hand, if it is passed by reference.
    lent: Option<Span>,
    /// The first value that is returned outside functions, whose type the others must have.
    top_result: Option<(Type, Span)>,
}

impl<'a> Checker<'a> {
    pub fn new(
        names: &'a mut Names,
        rules: Rules,
        text: &'a str,
        program: &Program,
        recovery: Recovery,
    ) -> Self {
        let unit = Unit {
            name: program.name.as_ref().map(|name| name.text.clone()).unwrap_or_default(),
            top_name: rules.top_name,
            dialect: rules.dialect.clone(),
            order: rules.order,
            declarations: Vec::new(),
            body: Vec::new(),
            value: None,
            start: program.start,
            end: program.end,
        };
        Checker {
            first_binding: names.scopes.len(),
            first_variable: names.symbols.variables.len(),
            function: names.viewpoint,
            names,
            unit,
            recovery,
            compound: None,
            orphans: HashSet::new(),
            attribute_copies: 0,
            unseen: HashMap::new(),
            rules,
            text,
            problems: Problems::default(),
            is_whole: program.is_whole,
            has_return: false,
            scope_end: None,
            unknown: HashSet::new(),
            missed: HashSet::new(),
            walk: effects::Walk::default(),
            lent: None,
            top_result: None,
        }
    }

    /// The outcome, given what the lexer and the parser `found`.
    pub fn finish(mut self, mut found: Problems) -> Checked {
        if self.rules.tracks_effects {
            self.warn_of_unused();
        }
        if !self.recovery.abandoned {
            found.merge(self.problems);
        }
        Checked {
            unit: (found.error_count() == 0).then_some(self.unit),
            compound: self.compound,
            diagnostics: found.finish(),
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.problems.report(diagnostic);
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.report(error);
        None
    }

    /// An error in the language's own words.
    fn error(&self, span: Span, error: SemanticError<'_>) -> Diagnostic {
        Diagnostic::error(span, (self.rules.wording)(error))
    }

    /// The language's word for a type, or for having none.
    fn spell(&self, ty: Option<Type>) -> &str {
        ty.map_or("void", |ty| self.rules.dialect.type_name(ty))
    }

    /// The label for a value of the wrong type.
    fn this_is(&self, ty: Option<Type>) -> String {
        format!("this is {}", self.spell(ty))
    }

    /// Whether a value of type `found` may be assigned, passed or returned as a `wanted`.
    fn fits(&self, found: Option<Type>, wanted: Type) -> bool {
        found.is_some_and(|found| self.rules.fits(found, wanted))
    }

    /// An error about `part` of the declaration of `declared`. It belongs on that name's line.
    fn in_declaration(&self, declared: &Name, part: Span, message: String) -> Diagnostic {
        let (first, last) = (part.min(declared.span), part.max(declared.span));
        if self.problems.is_full() || self.text[first.to(last).range()].contains('\n') {
            return Diagnostic::error(declared.span, message).also(part, "because of this");
        }
        Diagnostic::error(part, message)
    }
}
