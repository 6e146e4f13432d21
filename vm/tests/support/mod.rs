//! Hand-made programs, built through the public API.
#![allow(dead_code, reason = "each test file uses a part")]

use quadrille_vm::*;

pub const MAIN: FunctionId = FunctionId::TOP;

pub fn cell(segment: Segment, ty: Type) -> Addr {
    Partition::new(segment, Kind::Variable, ty).at(0)
}

/// The first global of a type.
pub fn global(ty: Type) -> Addr {
    cell(Segment::Global, ty)
}

/// The first local of a type.
pub fn local(ty: Type) -> Addr {
    cell(Segment::Local, ty)
}

pub fn copy(from: impl Into<Operand>, to: impl Into<Operand>) -> Quad {
    Quad::Copy { from: from.into(), to: to.into() }
}

pub fn goto(target: u32) -> Quad {
    Quad::Goto { target: QuadId(target) }
}

pub fn era(function: FunctionId) -> Quad {
    Quad::Era { function }
}

pub fn gosub(function: FunctionId) -> Quad {
    Quad::Gosub { function }
}

pub fn pass(value: impl Into<Operand>, cell: Addr) -> Quad {
    Quad::Parameter { value: value.into(), number: 0, cell }
}

pub fn write(value: impl Into<Operand>) -> Quad {
    Quad::Write { value: value.into(), format: Format::Line }
}

/// Shorthands for adding to a program.
pub trait Build {
    /// Adds a source file, and one global of each type.
    fn begin(&mut self);
    /// Adds quads to `function`.
    fn emit(&mut self, function: FunctionId, quads: &[Quad]);
    /// Adds a function, with one local of each type and `body` as its quads.
    fn define(&mut self, name: &str, body: &[Quad]) -> FunctionId;
    /// Makes the local reference of `function` its parameter, which names a cell of type `ty`.
    fn take_reference(&mut self, function: FunctionId, ty: Type);
}

const TYPES: [Type; 6] =
    [Type::Int, Type::Float, Type::Char, Type::Bool, Type::Dynamic, Type::String];

impl Build for Program {
    fn begin(&mut self) {
        self.add_file(SourceFile::new("by hand", ""));
        for ty in TYPES {
            self.cover_globals(global(ty).partition, 1);
        }
    }

    fn emit(&mut self, function: FunctionId, quads: &[Quad]) {
        for &quad in quads {
            self.push(quad, Origin::new(Span::default(), function, true));
        }
    }

    fn define(&mut self, name: &str, body: &[Quad]) -> FunctionId {
        let mut function = Function::new(name, Span::default());
        function.entry = self.next_quad();
        for ty in TYPES.into_iter().chain([Type::Reference]) {
            function.cells.cover(local(ty).partition, 1);
        }
        let id = self.add_function(function);
        self.emit(id, body);
        id
    }

    fn take_reference(&mut self, function: FunctionId, ty: Type) {
        let (cell, row) = (local(Type::Reference), self.function_mut(function));
        row.parameters = vec![cell];
        row.variables.push(Variable::new("p", Shape::Reference(cell, ty), Span::default()));
    }
}

/// A program whose main part is `quads`, from quad 0.
pub fn program(quads: &[Quad]) -> Program {
    let mut program = Program::new(MemoryMap::default());
    program.begin();
    program.emit(MAIN, quads);
    program
}
