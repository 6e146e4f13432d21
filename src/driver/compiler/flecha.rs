//! Flecha, which becomes Mamarracho and then quads.

use std::sync::Arc;

use quadrille_tui::ObjectCode;
use quadrille_vm::view::translation::Translation;
use quadrille_vm::{Chunk, Evaluator, FileId, Program, Shape, SourceFile, Span, Viewpoint};

use super::{Added, Compiler, Outcome, Unwatched, first_error};
use crate::codegen::flecha::{self as codegen, Source};
use crate::codegen::mamarracho::Code;
use crate::driver::on_deep_stack;
use crate::formats::mam::{self, Links, Lowered};
use crate::front::Goal;
use crate::front::flecha::{ConstructorId, Mark, Names};
use crate::text::Diagnostic;

#[derive(Clone, Debug, Default)]
pub struct Flecha {
    names: Names,
    links: Links,
    /// The program, or each entry.
    texts: Vec<Text>,
}

#[derive(Clone, Debug)]
struct Text {
    before: Mark,
    /// None if it was rejected.
    compiled: Option<Arc<Mamarracho>>,
}

/// The code of one text, with the source above it and the quads below it.
#[derive(Debug)]
pub(crate) struct Mamarracho {
    file: SourceFile,
    code: Code,
    lowered: Lowered,
    is_optimised: bool,
}

impl Mamarracho {
    /// As a `.mam` file. The code must not be optimised.
    pub fn text(&self) -> String {
        mam::write(&self.code, &self.file)
    }
}

impl Flecha {
    /// Adds `file`, whose code `translate` makes.
    fn add(
        &mut self,
        file: &SourceFile,
        program: &mut Program,
        is_optimised: bool,
        translate: impl FnOnce(&mut Names, FileId) -> Result<Code, Vec<Diagnostic>> + Send,
    ) -> Outcome {
        let mut text = Text { before: self.names.mark(), compiled: None };
        let code = on_deep_stack(|| translate(&mut self.names, program.add_file(file.clone())));
        let outcome = code.and_then(|mut code| {
            code.items.shrink_to_fit();
            let lowered = mam::lower(&code, &mut self.links, program)?;
            let (file, value) = (file.clone(), lowered.value);
            text.compiled = Some(Arc::new(Mamarracho { file, code, lowered, is_optimised }));
            Ok(Added { value, compound: None, warnings: Vec::new() })
        });
        self.texts.push(text);
        outcome
    }

    fn add_expression(
        &mut self,
        text: &str,
        viewpoint: Viewpoint,
        program: &mut Program,
    ) -> Result<Chunk, Vec<Diagnostic>> {
        let mut locals = Vec::new();
        for variable in program.variables(viewpoint.function).iter() {
            if let (Some(scope), &Shape::Scalar(cell)) = (variable.scope, &variable.shape)
                && variable.lifetime.as_ref().is_some_and(|quads| quads.contains(&viewpoint.quad))
            {
                locals.push((self.names.add_local(&variable.name, scope), cell));
            }
        }
        let visible: Vec<_> = locals.iter().map(|&(local, _)| local).collect();

        let file = &SourceFile::new("expression", text);
        let unit = &self.names.expression(program.add_file(file.clone()), text, &visible)?;
        let stride = program.tags.as_ref().expect("Flecha's programs have a tag table").stride;
        let code = codegen::expression(Source { unit, names: &self.names, file }, stride, &locals);
        mam::lower_for_scratch_frame(
            &code.map_err(|error| vec![error])?,
            viewpoint.function,
            &mut self.links,
            program,
        )
    }
}

impl Compiler for Flecha {
    fn add_program(&mut self, file: &SourceFile, program: &mut Program, optimise: bool) -> Outcome {
        self.add(file, program, optimise, |names, id| {
            let unit = &names.program(id, file.text())?;
            codegen::program(Source { unit, names, file }, optimise).map_err(|error| vec![error])
        })
    }

    fn add_entry(&mut self, file: &SourceFile, _: Goal, program: &mut Program) -> Outcome {
        self.add(file, program, false, |names, id| {
            let unit = &names.entry(id, file.text())?;
            codegen::entry(Source { unit, names, file }).map_err(|error| vec![error])
        })
    }

    fn watch(&self, _: &SourceFile, _: Goal, _: Program) -> Result<Translation, Unwatched> {
        Err(Unwatched::NoStacks(
            "Flecha becomes Mamarracho, in registers, so it has no stacks of operands, operators and jumps; see `emit mam`",
        ))
    }

    fn forget_entry(&mut self) {
        if let Some(text) = self.texts.pop() {
            self.names.rewind(text.before);
        }
    }

    /// A name is one global, however many `def`s it has.
    fn means(&self, name: &str, _: Span) -> bool {
        self.names.global(name).is_some()
    }

    fn words(&self) -> Vec<&str> {
        self.names.words().collect()
    }

    fn other_declarations(&self) -> Vec<String> {
        let own =
            self.names.constructors().iter().zip(0..).skip(ConstructorId::CONS.0 as usize + 1);
        own.map(|(name, number)| format!("{name} : constructor {number}")).collect()
    }

    fn mamarracho(&self) -> Option<&Mamarracho> {
        self.texts.last()?.compiled.as_deref()
    }

    fn object_code(&self) -> Option<ObjectCode> {
        let chunks = self.texts.iter().filter_map(|text| text.compiled.as_deref());
        chunks.map(|it| mam::listing(&it.code, &it.lowered, it.is_optimised)).reduce(
            |mut all, next| {
                all.lines.extend(next.lines);
                all
            },
        )
    }

    fn boxed_clone(&self) -> Box<dyn Compiler> {
        Box::new(self.clone())
    }
}

impl Evaluator for Flecha {
    fn compile(
        &mut self,
        text: &str,
        viewpoint: Viewpoint,
        program: &mut Program,
    ) -> Result<Chunk, String> {
        let before = self.names.mark();
        let chunk = on_deep_stack(|| self.add_expression(text, viewpoint, program));
        // Its constructors keep their numbers, since several expressions may be loaded at once.
        self.names.rewind(Mark { locals: before.locals, ..self.names.mark() });
        chunk.map_err(first_error)
    }
}
