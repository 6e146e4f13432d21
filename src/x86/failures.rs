//! Run-time errors. A check is a comparison and a jump; what it jumps to lies after the function,
//! out of the reader's way, and calls `quadrille_fail(site, message, a, b, c)`.
//!
//! A *site* is an address in the code, which a table turns into `FILE:LINE`. Return addresses are
//! sites too, which is how a function blames its caller. The words are those of [`Trap`].

use quadrille_vm::{
    BinaryOp, Bytes, FunctionId, LoadError, Operand, Partition, Segment, Span, TextId, Trap, Type,
    excerpt, printable,
};

use super::assembly::{Stage, emit};
use super::generator::{Generator, unsupported};
use super::layout::{Argument, REACH, fits, out_of_reach, size_on_machine};
use super::moves::Move;
use super::operands::AsmOperand;
use super::registers::Register::{Ax, Cx, Dx, R, Si};

const WILD_POINTER: &str =
    "the pointer holds %d, which is not the address of a cell that it can reach";

/// Why a run stops, and where the values for its message are at that moment.
pub enum Failure {
    /// An index is outside its array.
    Bounds { index: AsmOperand, low: AsmOperand, high: AsmOperand },
    /// The dividend is in `%eax`.
    ZeroDivisor(BinaryOp),
    /// The pointer, less the first address of this partition, is in `%esi`.
    Pointer(Partition),
    /// A `LOAD` or a `STORE` is outside its memory. The offset is in `%esi`.
    Offset,
    /// No argument was given for a reference.
    NoReferent,
    /// A `JUMP` leads nowhere in this function. The index is in `%eax`.
    Location,
    /// The receiver has no such cell.
    Attribute,
    /// A function that owes a result has reached its end.
    NoResult,
    /// There is no room for the function's frame.
    Memory,
    /// A message as `quadrille_fail` takes it, with a value for each of its holes.
    Text(String, Vec<(AsmOperand, Type)>),
}

/// A failure that a check jumps to, still to be written.
pub struct FailureStub {
    label: String,
    span: Span,
    stage: Stage,
    failure: Failure,
}

impl Generator<'_> {
    /// `VER`
    pub fn check_bounds(&mut self, index: Operand, low: Operand, high: Operand) {
        let index = AsmOperand::Register(self.in_register(index, Ax));
        let (low, high) = (self.source(low, Cx), self.source(high, Dx));
        let failure =
            Failure::Bounds { index: index.clone(), low: low.clone(), high: high.clone() };
        let label = self.stub(failure);

        emit!(self, "cmpl {low}, {index}");
        emit!(self, "jl {label}");
        emit!(self, "cmpl {high}, {index}");
        emit!(self, "jg {label}");
    }

    /// `CHECK`
    pub fn check_limit(&mut self, value: Operand, limit: Operand, message: TextId) {
        let value = self.in_register(value, Ax);
        let limit = self.source(limit, Cx);
        let message = literally(self.program.text(message)).replacen("{}", "%d", 1);
        let label =
            self.stub(Failure::Text(message, vec![(AsmOperand::Register(value), Type::Int)]));
        emit!(self, "testl {value}, {value}");
        emit!(self, "js {label}");
        emit!(self, "cmpl {limit}, {value}");
        emit!(self, "jg {label}");
    }

    /// `FAIL`
    pub fn fail_with_text(&mut self, message: TextId, values: [Option<Operand>; 2]) {
        let mut message = literally(self.program.text(message));
        let mut places = Vec::new();
        for (value, spare) in values.into_iter().flatten().zip([Ax, Cx]) {
            let hole = match value.ty() {
                Type::Int => "%d",
                Type::Float => "%f",
                Type::Char => "%c",
                Type::Bool => "%b",
                Type::Dynamic => "%v",
                _ => unsupported(format_args!("`FAIL` with {}", value.ty())),
            };
            message = message.replacen("{}", hole, 1);
            let ty = if value.ty() == Type::Dynamic { Type::Dynamic } else { Type::Int };
            places.push((self.source(value, spare), ty));
        }
        self.fail(Failure::Text(message, places));
    }

    /// Fails if the conditional `jump` is taken.
    pub fn fail_if(&mut self, jump: &str, failure: Failure) {
        let label = self.stub(failure);
        emit!(self, "{jump} {label}");
    }

    /// Fails here.
    pub fn fail(&mut self, failure: Failure) {
        let blames_caller = matches!(failure, Failure::Memory) && self.function != FunctionId::TOP;
        let (message, values) = self.describe(failure);
        let moves = values.into_iter().zip([Dx, Cx, R(8)]).rev();
        self.parallel_move(moves.map(|((from, ty), to)| Move { from, ty, to }).collect());
        emit!(self, "leaq {}(%rip), %rsi", self.data.text(&message));
        self.out.remark(excerpt(&message, 60));
        if blames_caller {
            self.pass_callers_site();
        } else {
            self.pass_site();
        }
        emit!(self, "call quadrille_fail");
    }

    /// Writes the failures that the function's checks jump to.
    pub fn write_stubs(&mut self) {
        for FailureStub { label, span, stage, failure } in std::mem::take(&mut self.stubs) {
            self.out.begin(stage);
            self.out.unattributed("");
            self.out.label(label);
            self.mark_source(span, false);
            self.fail(failure);
        }
    }

    /// Puts in `%rdi` the site to blame. A stand-in has no lines of its own, so that is its caller.
    pub fn pass_site(&mut self) {
        if self.program.function(self.function).is_extern && self.function != FunctionId::TOP {
            return self.pass_callers_site();
        }
        let site = self.new_site();
        emit!(self, "leaq {site}(%rip), %rdi");
        self.out.label(site);
    }

    /// Makes the return address of the call just written a site, so that the callee can blame it.
    pub fn mark_return_address(&mut self) {
        let site = self.new_site();
        self.out.unattributed(format!("{site}:"));
    }

    /// A label for a site on the current line. It must come straight after an instruction, so that
    /// no two sites have one address.
    fn new_site(&mut self) -> String {
        let label = self.new_label("site");
        self.data.sites.push((label.clone(), self.span, self.function));
        label
    }

    fn pass_callers_site(&mut self) {
        emit!(self, "movq 8(%rbp), %rdi");
        self.out.remark("blame the caller's line");
    }

    fn stub(&mut self, failure: Failure) -> String {
        let label = self.new_label(match failure {
            Failure::Bounds { .. } => "out_of_bounds",
            Failure::ZeroDivisor(_) => "zero_divisor",
            Failure::Pointer(_) => "bad_pointer",
            Failure::Offset => "bad_offset",
            Failure::NoReferent => "no_referent",
            Failure::Location => "bad_jump",
            Failure::Attribute => "no_attribute",
            Failure::Memory => "out_of_memory",
            Failure::NoResult | Failure::Text(..) => "failure",
        });
        let (span, stage) = (self.span, self.out.beside());
        self.stubs.push(FailureStub { label: label.clone(), span, stage, failure });
        label
    }

    /// The message for a full stack or heap, with holes for the last frame and the number of calls.
    pub fn out_of_memory(&self) -> String {
        let limit = Bytes(self.options.max_memory);
        format!("%rout of memory: the run has reached its limit of {limit}, %d calls deep")
    }

    /// The message for globals or a frame that the memory limit allows, and the instructions do not.
    fn too_large_for_x86(&self) -> Option<String> {
        if size_on_machine(self.program, self.function) > self.options.max_memory {
            return None;
        }
        let (segment, size) = out_of_reach(self.program, self.function)?;
        let name = excerpt(&self.program.function(self.function).name, 60);
        let what = match segment {
            Segment::Global => "the globals need".to_owned(),
            _ => format!("a frame of `{}` needs", literally(&name)),
        };
        let (size, limit) = (Bytes(size), Bytes(REACH));
        Some(format!(
            "out of memory: {what} {size}, and in an executable the limit is {limit}, \
             since an offset has 32 bits"
        ))
    }

    /// The message, and the place and the type of each of its values.
    fn describe(&mut self, failure: Failure) -> (String, Vec<(AsmOperand, Type)>) {
        let function = self.program.function(self.function);
        let plain = |trap: Trap| (literally(&trap.to_string()), vec![]);
        let (message, ints) = match failure {
            Failure::Bounds { index, low, high } => (
                "index %d is out of bounds: it must be from %d to %d".to_owned(),
                vec![index, low, high],
            ),
            Failure::ZeroDivisor(op) => {
                let sign = literally(op.symbol());
                (format!("division by zero: %d {sign} 0"), vec![AsmOperand::Register(Ax)])
            }
            Failure::Pointer(target) => {
                if target.segment() == Segment::Attribute {
                    let has_receiver = self.new_label("receiver");
                    emit!(self, "movl {}, %eax", self.receiver(Argument::CellCount(target.ty())));
                    emit!(self, "testl %eax, %eax");
                    emit!(self, "jnz {has_receiver}");
                    self.fail(Failure::Attribute);
                    self.out.label(has_receiver);
                }
                emit!(self, "addl ${}, %esi", self.program.map.range(target).start);
                (WILD_POINTER.to_owned(), vec![AsmOperand::Register(Si)])
            }
            Failure::Offset => (WILD_POINTER.to_owned(), vec![AsmOperand::Register(Si)]),
            Failure::NoReferent => plain(Trap::NoReferent),
            Failure::Location => (
                "there is no location %d to go to in this function".to_owned(),
                vec![AsmOperand::Register(Ax)],
            ),
            Failure::Attribute => plain(Trap::NoReceiver),
            Failure::NoResult => plain(Trap::NoResult { function: function.name.clone() }),
            Failure::Memory if let Some(message) = self.too_large_for_x86() => (message, vec![]),
            Failure::Memory if !fits(self.program, FunctionId::TOP, self.options.max_memory) => {
                let needed = size_on_machine(self.program, FunctionId::TOP);
                let error = LoadError::OutOfMemory { needed, limit: self.options.max_memory };
                (error.to_string(), vec![])
            }
            Failure::Memory => {
                emit!(self, "movq (%rbp), %rdi");
                emit!(self, "call quadrille_depth");
                // A dynamic value is moved with all its 64 bits, as an address must be.
                let frame = (AsmOperand::in_frame(0), Type::Dynamic);
                return (self.out_of_memory(), vec![frame, (AsmOperand::Register(Ax), Type::Int)]);
            }
            Failure::Text(message, values) => return (message, values),
        };
        (message, ints.into_iter().map(|place| (place, Type::Int)).collect())
    }
}

/// `text` as a part of a message that has no holes.
fn literally(text: &str) -> String {
    printable(text).replace('%', "%%")
}
