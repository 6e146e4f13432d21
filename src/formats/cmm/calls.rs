//! Works out what the directory leaves unsaid about each function: its parameters, its result cell,
//! and how many attributes it names.
//!
//! FerLu finds some faults only when it gets to them. Each such quad becomes a failure here, so
//! that the file loads, and runs as far as it would have.

use std::collections::{BTreeSet, HashSet};

use quadrille_vm::{
    Addr, Counts, Field, FunctionId, Kind, Operand, Partition, Program, Quad, QuadId, Role,
    Segment, Shape, Variable,
};

/// A frame that `ERA` has opened and no `GOSUB` has entered yet.
struct OpenCall {
    callee: FunctionId,
    filled: Counts,
}

/// Completes the directory of `program`, and the cell of each `PARAMETER`.
pub(super) fn infer(program: &mut Program) {
    let mut open: Vec<OpenCall> = Vec::new();
    let mut parameters = BTreeSet::new();
    let mut caller = FunctionId::TOP;
    for id in program.quad_ids() {
        if program.origin(id).function != caller {
            caller = program.origin(id).function;
            open.clear();
        }
        let quad = program.quad(id);
        match (quad, open.last_mut()) {
            (Quad::Era { function }, _) => {
                open.push(OpenCall { callee: function, filled: Counts::default() });
            }
            (Quad::This { .. } | Quad::Parameter { .. } | Quad::Gosub { .. }, None) => {
                fail(program, id, format!("`{}` has no `ERA` before it", quad.operator().1));
            }
            (Quad::This { bases }, Some(call)) => {
                // A method that hands its receiver on needs all that the other method does.
                for base in bases.into_iter().flatten() {
                    let cells = program.cell_count(call.callee, base.partition);
                    cover_attribute(program, caller, base.plus(cells.saturating_sub(1)));
                }
            }
            // An argument fills the next variable cell of its type.
            (Quad::Parameter { value, number, .. }, Some(call)) => {
                let cell =
                    call.filled.take(Partition::new(Segment::Local, Kind::Variable, value.ty()), 1);
                *program.quad_mut(id) = Quad::Parameter { value, number, cell };
                parameters.insert((call.callee, number, cell));
            }
            (Quad::Gosub { .. }, Some(_)) => drop(open.pop()),
            (Quad::Return { cell, .. }, _) => note_result(program, caller, cell),
            _ => {}
        }
        note_attributes(program, caller, id);
    }
    // A cell outside the frame is left out, for the verifier to refuse at its `PARAMETER`.
    let mut listed = HashSet::new();
    for (callee, _, cell) in parameters {
        if cell.index < program.cell_count(callee, cell.partition) && listed.insert((callee, cell))
        {
            program.function_mut(callee).parameters.push(cell);
        }
    }
}

/// Makes quad `id` a run-time error.
pub(super) fn fail(program: &mut Program, id: QuadId, message: String) {
    *program.quad_mut(id) = Quad::Fail { message: program.add_text(message), values: [None; 2] };
}

fn note_result(program: &mut Program, id: FunctionId, cell: Addr) {
    let exists =
        cell.segment() == Segment::Global && cell.index < program.cell_count(id, cell.partition);
    if exists && id != FunctionId::TOP && program.function(id).result.is_none() {
        let function = program.function_mut(id);
        function.result = Some(cell);
        let mut variable = Variable::new(&function.name, Shape::Scalar(cell), function.span);
        variable.role = Role::Result;
        program.add_global(variable);
    }
}

fn note_attributes(program: &mut Program, function: FunctionId, id: QuadId) {
    for field in program.fields(program.quad(id)) {
        let named = match field {
            Field::Operand(Operand::Cell(addr) | Operand::Base(addr)) => [addr; 2],
            Field::Operand(Operand::Pointer { cell, target }) => [cell, target.at(0)],
            _ => continue,
        };
        for addr in named.into_iter().filter(|addr| addr.segment() == Segment::Attribute) {
            if !program.function(function).is_method {
                let message = "an attribute is used outside a method, where there is no receiver";
                return fail(program, id, message.to_owned());
            }
            cover_attribute(program, function, addr);
        }
    }
}

fn cover_attribute(program: &mut Program, function: FunctionId, addr: Addr) {
    if addr.segment() == Segment::Attribute && program.function(function).is_method {
        let room = program.map.range(addr.partition).len() as u32;
        program.function_mut(function).cells.cover(addr.partition, room.min(addr.index + 1));
    }
}
