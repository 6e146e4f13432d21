//! Instructions become quads of the main program. The registers are global ints, and the memory is
//! a global array of chars.
//!
//! Invariant: each instruction starts one statement, and no temporary outlives its instruction.

use quadrille_vm::BinaryOp::{self, *};
use quadrille_vm::{
    Addr, ByteStack, Format, FunctionId, Kind, Location, MemoryMap, Operand, Program, Quad, Shape,
    Span, Type, Value, Variable, Width,
};
use rustc_hash::FxHashMap;

use super::parser::Code;
use crate::codegen::stack_code::{Instruction, Opcode, Register, size};
use crate::front::quote;
use crate::lower::{Emitter, Label};
use crate::text::Diagnostic;

/// How many bytes the machine has.
const MEMORY: i32 = 10_000;

/// The first code address. It is far from anything that a register holds by accident, such as 0 or
/// an address in memory.
const CODE: i32 = 1_000_000;

pub fn lower(code: &Code) -> Result<Program, Vec<Diagnostic>> {
    let mut program = Program::new(MemoryMap::default());
    program.function_mut(FunctionId::TOP).name = "main".to_owned();
    let mut lowering = Lowering::new(Emitter::new(&mut program), code);
    lowering.code(code);
    lowering.out.finish()?;
    Ok(program)
}

struct Lowering<'a> {
    out: Emitter<'a>,
    /// The instruction being lowered.
    span: Span,
    registers: [Addr; Register::NAMES.len()],
    memory: Addr,
    /// The least value that `$sp` has had.
    lowest: Addr,
    ints: [Operand; 2],
    bools: [Operand; 2],
    labels: FxHashMap<&'a str, Label>,
    /// How many `jal`s there are, each with a code address to come back to.
    calls: i32,
}

impl<'a> Lowering<'a> {
    fn new(mut out: Emitter<'a>, code: &Code<'a>) -> Lowering<'a> {
        let span = Span::default();
        let mut declare = |name: &str, ty, cells| {
            let first = out.take(FunctionId::TOP, Kind::Variable, ty, cells, span);
            let shape = match cells {
                1 => Shape::Scalar(first),
                _ => Shape::Array { first, sizes: vec![cells] },
            };
            out.program.add_global(Variable::new(name, shape, span));
            first
        };
        let registers = Register::NAMES.map(|name| declare(name, Type::Int, 1));
        let lowest = declare("lowest", Type::Int, 1);
        let memory = declare("memory", Type::Char, MEMORY as u32);
        let pointers = vec![registers[Register::SP.0], registers[Register::FP.0]];
        out.program.byte_stack = Some(ByteStack { memory, size: MEMORY as u32, pointers, lowest });

        let ints = [(); 2].map(|()| out.temporary(Type::Int, span));
        let bools = [(); 2].map(|()| out.temporary(Type::Bool, span));
        let labels = code.labels.iter().map(|&(name, _)| (name, out.label())).collect();
        let calls = code.instructions.iter().filter(|i| i.opcode == Opcode::Jal).count() as i32;
        Lowering { out, span, registers, memory, lowest, ints, bools, labels, calls }
    }

    /// The registers' first values, each instruction, and an error for a run that gets past them.
    fn code(&mut self, code: &Code) {
        self.span = code.instructions.first().map_or(self.span, |first| first.span);
        let top = self.int(MEMORY - 1);
        for register in [Register::SP, Register::FP, Register::RA] {
            self.copy(top, self.register(register));
        }
        self.copy(top, self.lowest.into());

        let mut labels = code.labels.iter().peekable();
        for index in 0..=code.instructions.len() {
            while let Some((name, _)) = labels.next_if(|label| label.1 == index) {
                self.out.bind(self.labels[name]);
            }
            if let Some(instruction) = code.instructions.get(index) {
                self.instruction(instruction);
            }
        }

        // With an address for the end, there is one for `jr` to check against even with no `jal`.
        self.mark_location();
        let message = match code.instructions.last() {
            Some(last) => format!(
                "the run went past the last instruction, {}, without a `halt`",
                quote(&last.to_string())
            ),
            None => "there is no instruction to run, not even a `halt`".to_owned(),
        };
        let message = self.out.program.add_text(message);
        self.emit(Quad::Fail { message, values: [None, None] });
    }

    fn instruction(&mut self, instruction: &Instruction) {
        self.span = instruction.span;
        self.out.start_statement();
        let [d, a, b, sp, ra] =
            [instruction.d, instruction.a, instruction.b, Register::SP, Register::RA]
                .map(|register| self.register(register));
        match instruction.opcode {
            Opcode::Li => {
                let n = self.int(instruction.n);
                self.copy(n, d);
            }
            Opcode::Mov => self.copy(a, d),
            Opcode::Load(width) => {
                let offset = self.address(b, instruction.n, width, instruction);
                self.emit(Quad::Load { width, memory: self.memory, offset, to: d });
            }
            Opcode::Store(width) => {
                let offset = self.address(b, instruction.n, width, instruction);
                self.store(width, a, offset);
            }
            Opcode::Push(width) => {
                let offset = self.address(sp, 1 - size(width), width, instruction);
                self.store(width, a, offset);
                self.immediate(Sub, sp, size(width), sp);
            }
            Opcode::Top(width) | Opcode::Pop(width) => {
                let offset = self.address(sp, 1, width, instruction);
                self.emit(Quad::Load { width, memory: self.memory, offset, to: d });
                if instruction.opcode == Opcode::Pop(width) {
                    self.immediate(Add, sp, size(width), sp);
                }
            }
            Opcode::Binary(op @ (And | Or)) => {
                let [left, right] = self.bools;
                self.immediate(Ne, a, 0, left);
                self.immediate(Ne, b, 0, right);
                self.binary(op, left, right, left);
                self.copy(left, d);
            }
            Opcode::Binary(op) if op.is_comparison() => {
                self.binary(op, a, b, self.bools[0]);
                self.copy(self.bools[0], d);
            }
            Opcode::Binary(op) => self.binary(op, a, b, d),
            Opcode::Immediate(op) => self.immediate(op, a, instruction.n, d),
            Opcode::Not => {
                self.immediate(Eq, a, 0, self.bools[0]);
                self.copy(self.bools[0], d);
            }
            Opcode::Neg => {
                let zero = self.int(0);
                self.binary(Sub, zero, a, d);
            }
            Opcode::Print(Width::Word) => self.emit(Quad::Write { value: a, format: Format::Line }),
            Opcode::Print(Width::Byte) => {
                self.immediate(Ne, a, 0, self.bools[0]);
                self.emit(Quad::Write { value: self.bools[0], format: Format::Truth });
            }
            Opcode::Beq => {
                self.binary(Eq, a, b, self.bools[0]);
                self.out.goto_if(self.bools[0], true, self.labels[instruction.label], self.span);
            }
            Opcode::Jal => {
                let back = self.int(self.next_code_address());
                self.copy(back, ra);
                self.out.goto(self.labels[instruction.label], self.span);
                self.mark_location();
            }
            Opcode::Jr => {
                let index = self.ints[0];
                self.immediate(Sub, a, CODE, index);
                let register = instruction.a.name();
                let message = format!(
                    "`{instruction}` has nowhere to go: {register} holds no code address from a `jal`"
                );
                self.check(index, self.calls, message);
                self.emit(Quad::Jump { index });
            }
            Opcode::Halt => self.emit(Quad::End),
        }
        if instruction.writes(Register::SP) || matches!(instruction.opcode, Opcode::Push(_)) {
            self.follow_sp(instruction);
        }
    }

    /// `base + n`, checked to be the start of an item that lies within the memory.
    fn address(&mut self, base: Operand, n: i32, width: Width, by: &Instruction) -> Operand {
        let mut address = base;
        if n != 0 {
            address = self.ints[0];
            self.immediate(Add, base, n, address);
        }
        let item = if width == Width::Word { "word" } else { "byte" };
        let message = format!("out of memory: `{by}` reaches for the {item} at address {{}}");
        self.check(address, MEMORY - size(width), message);
        address
    }

    /// A byte holds the truth of `value`, not its low bits.
    fn store(&mut self, width: Width, mut value: Operand, offset: Operand) {
        if width == Width::Byte {
            self.immediate(Ne, value, 0, self.bools[0]);
            value = self.ints[1];
            self.copy(self.bools[0], value);
        }
        self.emit(Quad::Store { width, value, memory: self.memory, offset });
    }

    /// Keeps the low mark of `$sp`. Only at a new low can the stack have run out.
    fn follow_sp(&mut self, by: &Instruction) {
        let (sp, done) = (self.register(Register::SP), self.out.label());
        self.binary(Lt, sp, self.lowest.into(), self.bools[0]);
        self.out.goto_if(self.bools[0], false, done, self.span);
        self.immediate(Sub, sp, 1, self.ints[0]);
        let message = format!("out of memory: `{by}` takes $sp to 0 or below");
        self.check(self.ints[0], MEMORY - 1, message);
        self.copy(sp, self.lowest.into());
        self.out.bind(done);
    }

    fn next_code_address(&self) -> i32 {
        CODE + self.out.program.locations().len() as i32
    }

    /// Gives the next quad the next code address.
    fn mark_location(&mut self) {
        let (quad, number) = (self.out.program.next_quad(), self.next_code_address() as u32);
        self.out.program.add_location(Location { quad, number });
    }

    fn check(&mut self, value: Operand, limit: i32, message: String) {
        let (limit, message) = (self.int(limit), self.out.program.add_text(message));
        self.emit(Quad::Check { value, limit, message });
    }

    fn immediate(&mut self, op: BinaryOp, a: Operand, n: i32, to: Operand) {
        let b = self.int(n);
        self.binary(op, a, b, to);
    }

    fn binary(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) {
        self.emit(Quad::Binary { op, a, b, to });
    }

    fn copy(&mut self, from: Operand, to: Operand) {
        self.emit(Quad::Copy { from, to });
    }

    fn emit(&mut self, quad: Quad) {
        self.out.emit(quad, self.span);
    }

    fn int(&mut self, n: i32) -> Operand {
        self.out.constant(Value::Int(n), self.span)
    }

    fn register(&self, register: Register) -> Operand {
        self.registers[register.0].into()
    }
}
