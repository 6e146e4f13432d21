//! The quads on dynamic values, whose bits are as on the machine.
//!
//! A quad takes its operands in `%rdi` and `%rsi`, and leaves its result in `%rax`. Its fast path
//! is a few instructions. Any other case takes a [`SlowPath`] to the run-time, which finds those
//! registers to be its arguments. No register holds a value from one quad to the next, so the
//! collector finds every root in the globals and in the frames.

mod calls;
mod cells;
mod integers;
mod tables;

use quadrille_vm::{Kind, Partition, Program, Segment, Span, Type};

use super::assembly::{Stage, emit};
use super::generator::Generator;

pub use calls::Entries;

/// The low three bits of a value that is no small integer.
const POINTER: i64 = 1;
const LOCATION: i64 = 3;

/// Whether `program` has dynamic values.
pub fn has_heap(program: &Program) -> bool {
    let mut operands = program.quads().iter().flat_map(|quad| quad.reads().chain(quad.writes()));
    operands.any(|operand| operand.ty() == Type::Dynamic)
}

/// The partition of `segment` that holds dynamic values.
pub fn dynamic_cells(segment: Segment) -> Partition {
    Partition::new(segment, Kind::Variable, Type::Dynamic)
}

/// A call of the run-time for a quad's rare cases. It is written after the function.
pub struct SlowPath {
    label: String,
    span: Span,
    stage: Stage,
    /// The instruction that passes what is not in its register already.
    argument: Option<String>,
    routine: &'static str,
    /// Where the quad goes on; none if the routine only fails.
    back: Option<String>,
}

impl Generator<'_> {
    /// Gives the label of a new slow path through `quadrille_ROUTINE`.
    fn slow_path(
        &mut self,
        routine: &'static str,
        argument: Option<String>,
        back: Option<&str>,
    ) -> String {
        let (label, back) = (self.new_label(routine), back.map(str::to_owned));
        self.slow_paths.push(SlowPath {
            label: label.clone(),
            span: self.span,
            stage: self.out.beside(),
            argument,
            routine,
            back,
        });
        label
    }

    pub(super) fn write_slow_paths(&mut self) {
        for SlowPath { label, span, stage, argument, routine, back } in
            std::mem::take(&mut self.slow_paths)
        {
            self.out.begin(stage);
            self.out.unattributed("");
            self.out.label(label);
            self.mark_source(span, false);
            if let Some(text) = argument {
                self.out.instruction(&text);
            }
            self.call_runtime(routine);
            match back {
                Some(back) => emit!(self, "jmp {back}"),
                None => emit!(self, "ud2"),
            }
        }
    }

    /// The routine blames its return address, so that is a site.
    fn call_runtime(&mut self, routine: &str) {
        emit!(self, "call quadrille_{routine}");
        self.mark_return_address();
    }

    /// Goes to `otherwise` unless the value in `%rdi` is of this kind.
    fn require_kind(&mut self, kind: i64, otherwise: &str) {
        emit!(self, "leal -{kind}(%rdi), %ecx");
        emit!(self, "testb $7, %cl");
        self.out.remark(if kind == POINTER { "a pointer?" } else { "a location?" });
        emit!(self, "jnz {otherwise}");
    }
}
