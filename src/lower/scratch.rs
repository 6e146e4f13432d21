//! An expression that the debugger wants worked out in the middle of a run.

use quadrille_vm::{Chunk, Function, FunctionId, Program, Quad};

use super::{Addresses, Generator};
use crate::text::Diagnostic;
use crate::tree::{Symbols, Unit};

/// Adds a function that works out the value of `unit` and stops. Its frame begins with the cells
/// of `viewpoint`'s, so the variables there keep their addresses.
pub fn lower_for_scratch_frame(
    unit: &Unit,
    viewpoint: FunctionId,
    symbols: &Symbols,
    addresses: &mut Addresses,
    program: &mut Program,
) -> Result<Chunk, Vec<Diagnostic>> {
    let model = program.function(viewpoint);
    let mut row = Function::new("the expression", unit.start);
    (row.cells, row.is_method, row.variables) =
        (model.cells, model.is_method, model.variables.clone());
    row.entry = program.next_quad();
    let function = program.add_function(row);

    let mut generator = Generator::new(unit, symbols, addresses, program);
    generator.out.function = function;
    generator.block(&unit.body);
    let value = unit.value.as_ref().map(|value| generator.value(value));
    generator.out.emit(Quad::End, unit.end);
    generator.out.finish().map(|()| Chunk::new(function, value))
}
