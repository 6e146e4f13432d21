//! Lowering: the typed tree becomes quads, in one pass and in text order.
//!
//! These are the textbook's quads. Nothing is folded or dropped, and no cell is used twice, so for
//! FerLu they are the course's own, address for address.
//!
//! The generator works as the course teaches, with a stack of operands, one of operators and one of
//! jumps. Each `did` ends a semantic action, which `quadrille translate` shows as a step.

mod actions;
mod calls;
mod emitter;
mod expressions;
mod scratch;
mod statements;
mod storage;

use quadrille_vm::view::translation::{Action, Recorder, Stacks};
use quadrille_vm::{FunctionId, Operand, Program, Quad, Value};
pub use scratch::lower_for_scratch_frame;
pub use storage::Addresses;

use crate::text::Diagnostic;
use crate::tree::{Declaration, Order, Symbols, Unit};
pub(crate) use emitter::{Emitter, Label};

/// The state of one unit's lowering.
struct Generator<'a> {
    symbols: &'a Symbols,
    addresses: &'a mut Addresses,
    order: Order,
    out: Emitter<'a>,
    stacks: Stacks,
    /// How many exits have been made.
    exits: u32,
    /// Whoever watches the actions.
    recorder: Option<&'a mut Recorder>,
}

/// Adds the quads of `unit` to `program`, which holds those of the units before it. Gives the
/// operand that holds the unit's value, if it has one. It can only fail by outgrowing the map.
pub fn lower(
    unit: &Unit,
    symbols: &Symbols,
    addresses: &mut Addresses,
    program: &mut Program,
    recorder: Option<&mut Recorder>,
) -> Result<Option<Operand>, Vec<Diagnostic>> {
    if program.quads().is_empty() {
        program.name = unit.name.clone();
        program.pointers_stay_in_arrays = true;
        let top = program.function_mut(FunctionId::TOP);
        (top.name, top.span) = (unit.top_name.to_owned(), unit.start);
    }
    program.dialect = unit.dialect.clone();
    let mut generator = Generator { recorder, ..Generator::new(unit, symbols, addresses, program) };
    let value = generator.unit(unit);
    generator.out.finish().map(|()| value)
}

impl<'a> Generator<'a> {
    fn new(
        unit: &Unit,
        symbols: &'a Symbols,
        addresses: &'a mut Addresses,
        program: &'a mut Program,
    ) -> Generator<'a> {
        let (order, out) = (unit.order, Emitter::new(program));
        Generator {
            symbols,
            addresses,
            order,
            out,
            stacks: Stacks::default(),
            exits: 0,
            recorder: None,
        }
    }
    /// `GOTO M`, each function, `M:` the body, `END`
    fn unit(&mut self, unit: &Unit) -> Option<Operand> {
        self.out.constant(Value::Int(0), unit.start);
        self.out.constant(Value::Int(1), unit.start);
        self.lay_out_classes();

        let main = self.exit();
        self.start_statement();
        self.goto(main, unit.start);
        self.did(Action::Start, unit.start);
        for declaration in &unit.declarations {
            self.start_declaration();
            match declaration {
                Declaration::Global(variable) => self.declare(*variable),
                Declaration::Function(function) => self.function(function),
            }
        }
        self.start_declaration();
        self.fill(main);
        let first = unit
            .body
            .first()
            .map(|first| first.span)
            .or(unit.value.as_ref().map(|value| value.span));
        self.did(Action::Main, first.unwrap_or(unit.end));
        self.block(&unit.body);
        self.start_statement();
        let value = unit.value.as_ref().map(|value| self.value(value));
        self.start_statement();
        self.out.emit(Quad::End, unit.end);
        self.did(Action::End, unit.end);
        value
    }
}
