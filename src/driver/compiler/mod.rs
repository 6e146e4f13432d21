//! A front end and its generator together, with all that they remember of a program. A compiler
//! takes a file, and after that the REPL's entries or the debugger's expressions.

mod flecha;
mod typed;

use std::fmt::Debug;

use quadrille_tui::ObjectCode;
use quadrille_vm::view::translation::Translation;
use quadrille_vm::{Evaluator, Operand, Program, SourceFile, Span};

use self::flecha::Mamarracho;
use crate::front::{Frontend, Goal, Language};
use crate::text::Diagnostic;

/// What a text added to its program, besides quads.
pub(crate) struct Added {
    /// What will hold its value, if it ends in a bare expression.
    pub value: Option<Operand>,
    /// The name that it ends in instead, if that is a whole array's or object's.
    pub compound: Option<String>,
    pub warnings: Vec<Diagnostic>,
}

/// What a text added, or its errors.
pub(super) type Outcome = Result<Added, Vec<Diagnostic>>;

/// Why a text's translation cannot be shown.
pub(crate) enum Unwatched {
    /// Its generator works in another way, as this line says.
    NoStacks(&'static str),
    Errors(Vec<Diagnostic>),
}

/// All that the driver, the REPL and the debugger ask of a source language's compiler.
pub(crate) trait Compiler: Evaluator + Debug + Send + Sync {
    /// Adds a whole program to an empty `program`. With `optimise`, the generator may leave its
    /// course's scheme.
    fn add_program(&mut self, file: &SourceFile, program: &mut Program, optimise: bool) -> Outcome;

    /// Adds a REPL entry to `program`. The `goal` of a loaded file may be a whole program.
    fn add_entry(&mut self, file: &SourceFile, goal: Goal, program: &mut Program) -> Outcome;

    /// How `file` would be added to `program`, action by action. The compiler stays as it is.
    fn watch(
        &self,
        file: &SourceFile,
        goal: Goal,
        program: Program,
    ) -> Result<Translation, Unwatched>;

    /// Forgets what the latest entry that is not yet forgotten declared, even if it was rejected.
    fn forget_entry(&mut self);

    /// Whether the global `name` still means what was declared at `span`.
    fn means(&self, name: &str, span: Span) -> bool;

    /// The keywords, and every name that is declared or built in.
    fn words(&self) -> Vec<&str>;

    /// A line for each thing declared that has neither a cell nor code, such as a class.
    fn other_declarations(&self) -> Vec<String>;

    /// How many classes have been declared.
    fn class_count(&self) -> usize {
        0
    }

    /// The Mamarracho that the latest text became on its way to quads, if it went that way.
    fn mamarracho(&self) -> Option<&Mamarracho> {
        None
    }

    /// What stands between all its texts and their quads, for the debugger's screen.
    fn object_code(&self) -> Option<ObjectCode> {
        None
    }

    fn boxed_clone(&self) -> Box<dyn Compiler>;
}

impl Clone for Box<dyn Compiler> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

/// A compiler for `language` that has seen no text.
pub(crate) fn compiler(language: &'static dyn Language) -> Box<dyn Compiler> {
    match Frontend::new(language) {
        Some(frontend) => Box::new(typed::Typed::new(frontend)),
        None => Box::new(flecha::Flecha::default()),
    }
}

/// The first error, as a line for the debugger.
pub(super) fn first_error(diagnostics: Vec<Diagnostic>) -> String {
    let first = diagnostics.into_iter().find(Diagnostic::is_error);
    let parts = first.into_iter().flat_map(|error| [Some(error.message), error.help]);
    parts.flatten().collect::<Vec<_>>().join("; ")
}
