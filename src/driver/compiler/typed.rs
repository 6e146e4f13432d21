//! The languages with types: their shared checker, and the lowering of its tree to quads.

use quadrille_vm::view::translation::{Recorder, Translation};
use quadrille_vm::{Chunk, Evaluator, Program, SourceFile, Span, Viewpoint};

use super::{Compiler, Outcome, Unwatched, first_error};
use crate::driver::{on_deep_stack, translate};
use crate::front::{FrontMark, Frontend, Goal};
use crate::lower::{Addresses, lower_for_scratch_frame};
use crate::text::Diagnostic;

#[derive(Clone, Debug)]
pub struct Typed {
    frontend: Frontend,
    addresses: Addresses,
    /// The moment before each entry.
    entries: Vec<FrontMark>,
}

impl Typed {
    pub fn new(frontend: Frontend) -> Typed {
        Typed { frontend, addresses: Addresses::default(), entries: Vec::new() }
    }

    fn add(
        &mut self,
        file: &SourceFile,
        goal: Goal,
        program: &mut Program,
        recorder: Option<&mut Recorder>,
    ) -> Outcome {
        on_deep_stack(|| {
            translate(file, goal, &mut self.frontend, &mut self.addresses, program, recorder)
        })
    }

    fn add_expression(
        &mut self,
        text: &str,
        viewpoint: Viewpoint,
        program: &mut Program,
    ) -> Result<Chunk, Vec<Diagnostic>> {
        let (at, function) = (viewpoint.span, self.addresses.symbol_of(viewpoint.function));
        let checked = self.frontend.expression(
            program.add_file(SourceFile::new("expression", text)),
            text,
            function,
            at,
        );
        let (unit, _) = checked.into_result()?;
        lower_for_scratch_frame(
            &unit,
            viewpoint.function,
            self.frontend.symbols(),
            &mut self.addresses,
            program,
        )
    }
}

impl Compiler for Typed {
    /// These quads are always the textbook's, and the optimiser works on them afterwards.
    fn add_program(&mut self, file: &SourceFile, program: &mut Program, _: bool) -> Outcome {
        self.add(file, Goal::Program, program, None)
    }

    fn add_entry(&mut self, file: &SourceFile, goal: Goal, program: &mut Program) -> Outcome {
        self.entries.push(self.frontend.mark());
        self.add(file, goal, program, None)
    }

    fn watch(
        &self,
        file: &SourceFile,
        goal: Goal,
        mut program: Program,
    ) -> Result<Translation, Unwatched> {
        let mut recorder = Recorder::new(&program);
        self.clone()
            .add(file, goal, &mut program, Some(&mut recorder))
            .map_err(Unwatched::Errors)?;
        Ok(recorder.finish(program))
    }

    fn forget_entry(&mut self) {
        if let Some(mark) = self.entries.pop() {
            self.frontend.rewind(mark);
            self.addresses.rewind(self.frontend.symbols());
        }
    }

    fn means(&self, name: &str, span: Span) -> bool {
        self.frontend.means(name, span)
    }

    fn words(&self) -> Vec<&str> {
        self.frontend.words()
    }

    fn other_declarations(&self) -> Vec<String> {
        let classes = self.frontend.symbols().classes.iter();
        classes.map(|class| format!("{} : class", class.name)).collect()
    }

    fn class_count(&self) -> usize {
        self.frontend.symbols().classes.len()
    }

    fn boxed_clone(&self) -> Box<dyn Compiler> {
        Box::new(self.clone())
    }
}

impl Evaluator for Typed {
    fn compile(
        &mut self,
        text: &str,
        viewpoint: Viewpoint,
        program: &mut Program,
    ) -> Result<Chunk, String> {
        on_deep_stack(|| self.add_expression(text, viewpoint, program)).map_err(first_error)
    }
}
