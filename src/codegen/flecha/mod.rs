//! The compiler from Flecha's tree to Mamarracho.
//!
//! The code is `jump(start)`, a routine for each lambda, and then each `def` in order. The global `x`
//! lives in `@G_x`. A call passes the closure in `@fun` and the argument in `@arg`, and finds the
//! result in `@res`. Every value is a cell whose slot 0 is its tag.
//!
//! When it optimises, the same generator leaves integers out of cells, builds constants once, and
//! gives a known function all its arguments in one call. Output and failures stay the same.

mod calls;
mod choices;
mod expressions;
mod frame;
mod globals;
mod lambdas;
mod operators;
mod routines;
mod values;

use quadrille_vm::{Addr, SourceFile, Span, Tags, excerpt};

use self::expressions::Destination;
use self::frame::Frame;
use self::globals::Globals;
use self::lambdas::Lambdas;
use self::values::{Constants, Value};
use crate::codegen::mamarracho::{Code, Instruction, Label, Register};
use crate::front::flecha::tree::Unit;
use crate::front::flecha::{LocalId, Names};
use crate::text::Diagnostic;

/// What one more field adds to a tag, unless the program has too many constructors for it.
const USUAL_STRIDE: u32 = 1000;

/// The stride of a session, which cannot know how many constructors are to come.
const SESSION_STRIDE: u32 = 100_000;

/// The most characters of source that a comment quotes.
const LONGEST_QUOTE: usize = 60;

/// A tree that has passed the checks, with its names and its text.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// The tree.
    pub unit: &'a Unit,
    /// What its names stand for.
    pub names: &'a Names,
    /// The text that it was read from.
    pub file: &'a SourceFile,
}

/// Compiles a whole program.
pub fn program(source: Source, optimise: bool) -> Result<Code, Diagnostic> {
    let mut stride = USUAL_STRIDE;
    while (stride as usize) < source.names.constructors().len() {
        stride *= 10;
    }
    Ok(Generator::new(source, stride, Globals::of(source.unit, optimise), optimise)?.unit())
}

/// Compiles one more entry of a session. All that lasts between entries is in [`Source::names`].
pub fn entry(source: Source) -> Result<Code, Diagnostic> {
    Ok(Generator::new(source, SESSION_STRIDE, Globals::of(source.unit, false), false)?.unit())
}

/// Compiles a debugger's expression for a program with this `stride`, optimised or not. `locals` are
/// the cells of the variables that it may use: a routine keeps what it captured among its own.
pub fn expression(
    source: Source,
    stride: u32,
    locals: &[(LocalId, Addr)],
) -> Result<Code, Diagnostic> {
    let mut generator = Generator::new(source, stride, Globals::unknown(), false)?;
    for &(local, cell) in locals {
        let register = generator.code.existing_register(cell);
        generator.frame.variables.insert(local, Value::Variable(register));
    }
    Ok(generator.unit())
}

struct Generator<'a> {
    source: Source<'a>,
    optimise: bool,
    stride: u32,
    lambdas: Lambdas<'a>,
    globals: Globals<'a>,
    constants: Constants<'a>,
    frame: Frame,
    code: Code,
    fun: Register,
    arg: Register,
    res: Register,
}

impl<'a> Generator<'a> {
    fn new(
        source: Source<'a>,
        stride: u32,
        globals: Globals<'a>,
        optimise: bool,
    ) -> Result<Self, Diagnostic> {
        let Source { unit, names, file } = source;
        let mut code = Code::default();
        let last = unit.value.as_ref().map(|value| value.span);
        let last = last.or(unit.defs.last().map(|def| def.span)).unwrap_or_default();
        let end = file.text().trim_end().len();
        code.end = Span::new(last.file, end..end);
        if names.constructors().len() > stride as usize {
            let message = format!("the tag table is full: it has room for {stride} constructors");
            return Err(Diagnostic::error(last, message));
        }
        code.tags = Some(Tags { stride, names: names.constructors().to_vec() });
        Ok(Generator {
            source,
            optimise,
            stride,
            lambdas: Lambdas::find(unit, &mut code)?,
            globals,
            constants: Constants::default(),
            frame: Frame::default(),
            fun: code.register("@fun"),
            arg: code.register("@arg"),
            res: code.register("@res"),
            code,
        })
    }

    fn unit(mut self) -> Code {
        let unit = self.source.unit;
        let first = unit.defs.first().map_or(self.code.end, |def| def.name.span);
        let start = self.code.fresh_label("start");
        self.emit(Instruction::Jump(start), first);

        let main = std::mem::take(&mut self.frame);
        self.routines();
        self.frame = main;

        self.emit_label(start, first);
        self.build_constants();
        for (index, def) in unit.defs.iter().enumerate() {
            self.definition(index, def);
        }
        if let Some(value) = &unit.value {
            self.frame.defs_done = unit.defs.len();
            let register = self.code.register("$VALUE");
            self.statement(value, Destination::Register(register));
            self.code.value = Some(register);
        }
        self.code.names.append(&mut self.frame.names);
        self.code
    }

    fn emit(&mut self, instruction: Instruction, span: Span) {
        self.code.push(instruction, span);
    }

    fn emit_label(&mut self, label: Label, span: Span) {
        self.emit(Instruction::Label(label), span);
    }

    /// Stops the run with `message`, in which `{}` stands for `value`.
    fn fail(&mut self, message: impl Into<String>, value: Option<Register>, span: Span) {
        self.emit(Instruction::Fail { message: message.into(), value }, span);
    }

    /// Gives the next item the start of the text at `span` as its comment.
    fn quote(&mut self, span: Span) {
        let text = self.source.file.text().get(span.range()).unwrap_or_default();
        let start = &text[..text.floor_char_boundary(4 * LONGEST_QUOTE)];
        let line = start.split_whitespace().collect::<Vec<_>>().join(" ");
        self.code.comment(excerpt(&line, LONGEST_QUOTE));
    }
}
