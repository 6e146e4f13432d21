//! Programs built quad by quad, and run as executables. Quad number n is on line n + 1.

use std::fs::{self, File};
use std::process::Command;

use quadrille_vm::*;

use crate::x86::{Options, add_dwarf, assemble, link};

const LINES: usize = 20_000;

pub struct Builder {
    pub program: Program,
    pub options: Options,
    /// The user's C file.
    pub c: &'static str,
    function: FunctionId,
}

/// What an executable did.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub output: String,
    pub errors: String,
    pub status: Option<i32>,
}

impl Builder {
    /// Starts with a jump to the main program, which [`Builder::main`] fills in.
    pub fn new(file: &str) -> Builder {
        let mut program = Program::new(MemoryMap::default());
        program.add_file(SourceFile::new(file, "\n".repeat(LINES)));
        let mut builder =
            Builder { program, options: Options::default(), c: "", function: FunctionId::TOP };
        builder.push(Quad::Goto { target: QuadId(1) });
        builder
    }

    fn here(&self) -> Span {
        let at = self.program.next_quad().index();
        Span::new(FileId(0), at..at)
    }

    pub fn push(&mut self, quad: Quad) -> QuadId {
        let origin = Origin::new(self.here(), self.function, true);
        self.program.push(quad, origin)
    }

    /// Starts a function, and gives its parameters' cells.
    pub fn function(&mut self, name: &str, parameters: &[Type]) -> (FunctionId, Vec<Addr>) {
        let mut function = Function::new(name, self.here());
        function.entry = self.program.next_quad();
        self.function = self.program.add_function(function);
        let cells: Vec<Addr> = parameters.iter().map(|&ty| self.cells(ty, 1)).collect();
        self.program.function_mut(self.function).parameters = cells.clone();
        (self.function, cells)
    }

    /// Gives the current function a result cell.
    pub fn result(&mut self, ty: Type) -> Addr {
        let cell = self.take(Segment::Global, ty, 1);
        self.program.function_mut(self.function).result = Some(cell);
        cell
    }

    pub fn main(&mut self) {
        self.function = FunctionId::TOP;
        *self.program.quad_mut(QuadId(0)) = Quad::Goto { target: self.program.next_quad() };
    }

    /// New cells of the current function or of the main program.
    pub fn cells(&mut self, ty: Type, count: u32) -> Addr {
        let top = self.function == FunctionId::TOP;
        self.take(if top { Segment::Global } else { Segment::Local }, ty, count)
    }

    pub fn take(&mut self, segment: Segment, ty: Type, count: u32) -> Addr {
        let partition = Partition::new(segment, Kind::Variable, ty);
        let first = partition.at(self.program.cell_count(self.function, partition));
        let end = first.index + count;
        match segment {
            Segment::Global => self.program.cover_globals(partition, end),
            _ => self.program.function_mut(self.function).cells.cover(partition, end),
        }
        self.program.map.make_room(partition, end).unwrap();
        first
    }

    pub fn constant(&mut self, value: Value) -> Operand {
        self.program.intern(value).into()
    }

    pub fn binary(&mut self, op: BinaryOp, a: Operand, b: Operand) -> Addr {
        let to = self.cells(op.result(a.ty(), b.ty()).unwrap(), 1);
        self.push(Quad::Binary { op, a, b, to: to.into() });
        to
    }

    /// The cell `index` places after `base`.
    pub fn element(&mut self, base: Addr, index: i32) -> Operand {
        let index = self.constant(Value::Int(index));
        let cell = self.binary(BinaryOp::Add, index, Operand::Base(base));
        Operand::Pointer { cell, target: base.partition }
    }

    pub fn write(&mut self, value: impl Into<Operand>) {
        self.push(Quad::Write { value: value.into(), format: Format::Line });
    }

    pub fn pass(&mut self, function: FunctionId, number: usize, value: Operand) {
        let cell = self.program.function(function).parameters[number];
        self.push(Quad::Parameter { value, number: number as u32, cell });
    }

    pub fn call(&mut self, function: FunctionId, arguments: &[Value]) {
        self.push(Quad::Era { function });
        for (number, &argument) in arguments.iter().enumerate() {
            let value = self.constant(argument);
            self.pass(function, number, value);
        }
        self.push(Quad::Gosub { function });
    }

    /// Ends the main program, builds it, and runs it once for each input. `-O` must change nothing.
    pub fn run_each<const N: usize>(mut self, inputs: [&str; N]) -> [Run; N] {
        self.push(Quad::End);
        let [plain, optimised] = [false, true].map(|optimise| self.build_and_run(optimise, inputs));
        assert_eq!(plain, optimised);
        plain
    }

    pub fn build_and_run<const N: usize>(&self, optimise: bool, inputs: [&str; N]) -> [Run; N] {
        let options = Options { optimise, ..self.options };
        let mut assembly = assemble(&self.program, &options).unwrap();
        add_dwarf(&mut assembly, &self.program, &options, "");
        assert!(!assembly.lines.iter().any(|line| line.text.contains(char::is_control)));
        let folder = tempfile::tempdir().unwrap();
        let [c, input] = ["mine.c", "input"].map(|n| folder.path().join(n));
        fs::write(&c, self.c).unwrap();
        let executable = link(&assembly, &[c], folder.path(), Command::output).unwrap().path;
        inputs.map(|text| {
            fs::write(&input, text).unwrap();
            let done =
                Command::new(&executable).stdin(File::open(&input).unwrap()).output().unwrap();
            Run {
                output: String::from_utf8(done.stdout).unwrap(),
                errors: String::from_utf8(done.stderr).unwrap(),
                status: done.status.code(),
            }
        })
    }

    /// Like [`Builder::run_each`], and the machine must print the same and fail in the same words.
    pub fn agrees<const N: usize>(self, inputs: [&str; N]) -> [Run; N] {
        let mut program = self.program.clone();
        program.push(Quad::End, Origin::new(self.here(), FunctionId::TOP, true));
        let runs = self.run_each(inputs);
        for (input, run) in inputs.into_iter().zip(&runs) {
            let mut machine = Machine::new(program.clone(), Limits::default()).unwrap();
            let mut output = Vec::new();
            let stop = machine.run(100_000, &Input::whole(input), &mut output);
            let (output, line) = (String::from_utf8(output).unwrap(), machine.pc().index() + 1);
            match stop {
                Stop::Trapped(trap) => run.fails(&output, &format!(":{line}: error: {trap}\n")),
                _ => run.prints(&output),
            }
        }
        runs
    }

    pub fn run(self) -> Run {
        let [run] = self.run_each([""]);
        run
    }
}

impl Run {
    #[track_caller]
    pub fn prints(&self, output: &str) {
        assert_eq!((&*self.output, &*self.errors, self.status), (output, "", Some(0)));
    }

    #[track_caller]
    pub fn fails(&self, output: &str, message: &str) {
        assert_eq!((&*self.output, self.status), (output, Some(3)), "{self:?}");
        assert!(self.errors.contains(message), "{self:?}");
    }
}
