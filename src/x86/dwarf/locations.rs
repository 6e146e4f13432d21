//! Where a variable's value is: an expression for gdb's stack machine, for each stretch of addresses.

use std::collections::HashMap;
use std::ops::Range;

use quadrille_vm::{Addr, FunctionId, Program, QuadId, Role, Segment, Shape, Type, Variable};

use super::code::{Code, Halves, Moments, before, halves, whole};
use super::types::{DataType, parts_of_object};
use super::writer::{Op, expression};
use super::{Unit, dynamic};
use crate::x86::layout::{Argument, Frame, offset_in_partition};
use crate::x86::optimised::{FunctionPlan, Stay};
use crate::x86::registers::Register;
use crate::x86::symbols::Symbols;

/// The frame's base is where the arguments on the stack start: `16(%rbp)`, once there is a frame.
const BASE: i64 = 16;

const ALWAYS: Moments = 0..u64::MAX;

/// Finds the variables of one function, or of the main program.
pub struct Locator<'a> {
    program: &'a Program,
    symbols: &'a Symbols,
    code: &'a Code,
    frame: &'a Frame,
    plan: &'a FunctionPlan,
    /// Under `-O`, the cells that are not simply in their slots.
    stays: HashMap<Addr, Vec<Stay>>,
    /// Where the parameters are until the prologue has moved them.
    arrivals: HashMap<Addr, Place>,
    /// Where a register that is live in all of the function holds: not once it starts to leave.
    until_exits: Vec<Halves>,
    all_code: Halves,
}

#[derive(Clone)]
enum Place {
    Register(Register),
    /// In memory, at the address that these compute.
    Memory(Vec<Op>),
}

impl<'a> Locator<'a> {
    pub fn new<'b: 'a>(unit: &Unit<'b>, code: &'a Code) -> Self {
        let (program, index) = (unit.program, code.function.index());
        let (frame, plan) = (&unit.layouts.frames[index], &unit.layouts.plans[index]);
        let mut arrivals = HashMap::new();
        for route in &frame.arguments {
            if let Argument::Parameter(cell) = route.argument
                && !unit.with_entries.contains(&code.function)
            {
                let on_stack = Place::Memory(vec![Op::InFrame(route.offset)]);
                arrivals.insert(cell, route.register.map_or(on_stack, Place::Register));
            }
        }
        let leaves = |&quad: &QuadId| {
            !program.quad(quad).falls_through() && program.quad(quad).target().is_none()
        };
        let (mut until_exits, mut start) = (Vec::new(), 0);
        for exit in code.quads.iter().map(|&(_, quad)| quad).filter(leaves) {
            until_exits.extend(halves(&code.quads, &(start..before(exit) + 1)));
            start = before(exit.next());
        }
        until_exits.extend(halves(&code.quads, &(start..ALWAYS.end)));
        let (stays, all_code) = (plan.stays(program), whole(0..unit.last_piece));
        let symbols = unit.symbols;
        Locator { program, symbols, code, frame, plan, stays, arrivals, until_exits, all_code }
    }

    pub fn function(&self) -> FunctionId {
        self.code.function
    }

    /// The one location of a global that is always in its slot. gdb needs no frame to read it.
    pub fn fixed(&self, variable: &Variable) -> Option<String> {
        // gdb 13 fails on a fixed location that has branches, as that of a dynamic value does.
        if !self.is_everywhere(variable) || DataType::of_variable(variable) == DataType::Dynamic {
            return None;
        }
        self.in_slots(variable)
    }

    /// Each stretch of addresses in which `variable` has a location, with that location.
    pub fn list(&self, variable: &Variable) -> Vec<(Halves, String)> {
        let mut list = Vec::new();
        let cell = variable.shape.extent().map(|(first, _)| first);
        if let Some(place) = cell.and_then(|cell| self.arrivals.get(&cell))
            && variable.role == Role::Parameter
        {
            let start = self.code.pieces.start;
            list.push((whole(start..start + 1), at(variable, place.clone())));
        }
        if let Some((cell, stays)) = cell.and_then(|cell| self.stays.get_key_value(&cell)) {
            for stay in stays {
                let place = stay.register.map(Place::Register);
                let Some(place) = place.or_else(|| self.slot(*cell).map(Place::Memory)) else {
                    continue;
                };
                let end = before(stay.last) + 1 + u64::from(stay.outlasts_last);
                let location = at(variable, place);
                let moments = up_to_date(variable, before(stay.first)..end);
                let found = moments.iter().filter_map(|it| halves(&self.code.quads, it));
                list.extend(found.map(|halves| (halves, location.clone())));
            }
        } else if let Some(location) = self.in_slots(variable) {
            list.extend(self.in_slots_at(variable).into_iter().map(|it| (it, location.clone())));
        }
        list
    }

    fn is_everywhere(&self, variable: &Variable) -> bool {
        let is_moved = variable.shape.extent().is_some_and(|it| self.stays.contains_key(&it.0));
        let is_global = self.function() == FunctionId::TOP && variable.scope.is_none();
        is_global && variable.held.is_none() && !is_moved
    }

    /// The addresses at which the slots of `variable` hold its value.
    fn in_slots_at(&self, variable: &Variable) -> Vec<Halves> {
        if self.is_everywhere(variable) {
            return vec![self.all_code.clone()];
        }
        if let Some((first, _)) = variable.shape.extent()
            && first.segment() == Segment::Attribute
            && self.plan.receiver(first.ty()).is_some()
        {
            return self.until_exits.clone();
        }
        let moments = up_to_date(variable, ALWAYS);
        let in_run = |run| moments.iter().filter_map(move |moments| halves(run, moments));
        self.code.runs.iter().flat_map(in_run).collect()
    }

    /// The location of a variable that does not move, unless `-O` has left out its slots.
    fn in_slots(&self, variable: &Variable) -> Option<String> {
        let address = |cell| if self.plan.has_slot(cell) { self.slot(cell) } else { None };
        let Shape::Object { fields, .. } = &variable.shape else {
            return Some(at(variable, Place::Memory(address(variable.shape.extent()?.0)?)));
        };
        let mut ops = Vec::new();
        for (first, bytes) in parts_of_object(fields) {
            ops.extend(address(first)?);
            ops.push(Op::Piece(bytes));
        }
        Some(expression(&ops))
    }

    /// What computes the address of `cell`.
    fn slot(&self, cell: Addr) -> Option<Vec<Op>> {
        let offset = offset_in_partition(cell);
        match cell.segment() {
            Segment::Global => {
                let start = self.symbols.partition(cell.partition);
                Some(vec![Op::Address(format!("{start}+{offset}"))])
            }
            Segment::Local => Some(vec![Op::InFrame(self.frame.slot(cell) - BASE)]),
            // Object code may call a method with no receiver, or one that is too small.
            Segment::Attribute if self.program.pointers_stay_in_arrays => {
                if let Some(register) = self.plan.receiver(cell.ty()) {
                    return Some(vec![Op::FromRegister(register, offset)]);
                }
                let receiver = self.frame.argument_slot(Argument::Receiver(cell.ty()))?;
                Some(vec![Op::InFrame(receiver - BASE), Op::Load, Op::Push(offset), Op::Add])
            }
            Segment::Attribute | Segment::Constant => None,
        }
    }
}

/// The location of `variable`, when its cells are at `place`.
fn at(variable: &Variable, place: Place) -> String {
    let is_dynamic = matches!(variable.shape, Shape::Scalar(cell) if cell.ty() == Type::Dynamic);
    expression(&match (place, is_dynamic) {
        (Place::Register(register), false) => vec![Op::InRegister(register)],
        (Place::Memory(address), false) => address,
        (Place::Register(it), true) => dynamic::shown(variable, vec![Op::FromRegister(it, 0)]),
        (Place::Memory(address), true) => {
            dynamic::shown(variable, [address, vec![Op::Load]].concat())
        }
    })
}

/// Those of `moments` at which `variable` is bound, and has lost no assignment to the optimiser.
fn up_to_date(variable: &Variable, mut moments: Moments) -> Vec<Moments> {
    let of_quads = |quads: &Range<QuadId>| before(quads.start)..before(quads.end);
    let both = |a: &Moments, b: Moments| a.start.max(b.start)..a.end.min(b.end);
    if let Some(lifetime) = &variable.lifetime {
        moments = both(&moments, of_quads(lifetime));
    }
    let Some(held) = &variable.held else { return vec![moments] };
    let first = held.partition_point(|quads| before(quads.end) <= moments.start);
    let overlapping = held[first..].iter().map(of_quads).take_while(|it| it.start < moments.end);
    overlapping.map(|held| both(&moments, held)).collect()
}
