//! A front end and the generator together, with all that they remember of a program. It compiles a
//! file, and after that the REPL's entries or the debugger's expressions.

use quadrille_vm::{Chunk, Evaluator, Operand, Program, SourceFile, Viewpoint};

use super::on_deep_stack;
use crate::front::{Checked, FrontMark, Frontend, Language};
use crate::lower::{Addresses, lower, lower_aside};
use crate::text::Diagnostic;

#[derive(Clone, Debug)]
pub(crate) struct Compiler {
    pub language: Language,
    pub frontend: Frontend,
    addresses: Addresses,
}

/// What a text added to its program, besides quads.
pub(crate) struct Added {
    /// What will hold its value, if it ends in a bare expression.
    pub value: Option<Operand>,
    pub warnings: Vec<Diagnostic>,
}

impl Compiler {
    pub fn new(language: Language) -> Compiler {
        Compiler { language, frontend: Frontend::new(language), addresses: Addresses::default() }
    }

    /// Adds a whole program to an empty `program`.
    pub fn add_program(
        &mut self,
        file: &SourceFile,
        program: &mut Program,
    ) -> Result<Added, Vec<Diagnostic>> {
        on_deep_stack(|| {
            let checked = self.frontend.program(program.add_file(file.clone()), file.text());
            self.lower(checked, program)
        })
    }

    /// Adds a REPL entry to `program`.
    pub fn add_entry(
        &mut self,
        file: &SourceFile,
        program: &mut Program,
    ) -> Result<Added, Vec<Diagnostic>> {
        on_deep_stack(|| {
            let checked = self.frontend.entry(program.add_file(file.clone()), file.text());
            self.lower(checked, program)
        })
    }

    fn lower(&mut self, checked: Checked, program: &mut Program) -> Result<Added, Vec<Diagnostic>> {
        let Some(unit) = checked.unit else { return Err(checked.diagnostics) };
        let value = lower(&unit, self.frontend.symbols(), &mut self.addresses, program)?;
        Ok(Added { value, warnings: checked.diagnostics })
    }

    /// Forgets all that was declared since `mark`.
    pub fn rewind(&mut self, mark: FrontMark) {
        self.frontend.rewind(mark);
        self.addresses.rewind(self.frontend.symbols());
    }

    fn add_expression(
        &mut self,
        text: &str,
        viewpoint: Viewpoint,
        program: &mut Program,
    ) -> Result<Chunk, Vec<Diagnostic>> {
        let (at, function) =
            (program.origin(viewpoint.quad).span, self.addresses.symbol_of(viewpoint.function));
        let checked = self.frontend.expression(
            program.add_file(SourceFile::new("expression", text)),
            text,
            function,
            at,
        );
        let unit = checked.unit.ok_or(checked.diagnostics)?;
        lower_aside(
            &unit,
            viewpoint.function,
            self.frontend.symbols(),
            &mut self.addresses,
            program,
        )
    }
}

impl Evaluator for Compiler {
    fn compile(
        &mut self,
        text: &str,
        viewpoint: Viewpoint,
        program: &mut Program,
    ) -> Result<Chunk, String> {
        on_deep_stack(|| self.add_expression(text, viewpoint, program)).map_err(|diagnostics| {
            let errors = diagnostics.into_iter().filter(Diagnostic::is_error).take(1);
            errors
                .flat_map(|error| [Some(error.message), error.help])
                .flatten()
                .collect::<Vec<_>>()
                .join("; ")
        })
    }
}
