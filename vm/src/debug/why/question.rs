//! The questions of `why`, and the further ones that each write raises.
//!
//! A pointer is explained by what its cell holds. That is stored after the `ALLOC`, so a question
//! about a pointer remembers when it was seen, and hands that on from copy to copy. At the `ALLOC`,
//! the next questions are about the slots as they were then.

use super::heap::{Slot, heap_address};
use crate::debug::watched::Watched;
use crate::view::{Absence, Author};
use crate::{Cell, FrameId, HeapCell, Machine, Operand, Quad, Role, Segment, Value};

/// "Where did this get the value that it had at this step?"
#[derive(Clone)]
pub(super) struct Question {
    pub subject: Subject,
    pub step: u64,
    /// `x = 5`
    pub fact: String,
    /// The same in the source's terms. A function's result is spelt as a call, `fib(…) = 5`, and a
    /// register or a slot of compiled code is only its value.
    pub fact_in_source: String,
    /// Whether the source has no name for the subject.
    pub is_compilers: bool,
    /// If the value is a pointer: the moment of its cell that is being explained.
    pub pointee: Option<Pointee>,
}

/// What holds the value.
#[derive(Clone)]
pub(super) enum Subject {
    Cell {
        cell: Cell,
        watched: Watched,
        /// The step from which the writes are its own, and not those of an earlier call's cell.
        since: u64,
    },
    Slot {
        slot: Slot,
        /// The pointer that led to it, which is asked about if the cell is older than the run.
        pointer: Option<Box<Question>>,
    },
}

/// A heap cell, by the address that it has at `step`.
#[derive(Clone, Copy)]
pub(super) struct Pointee {
    address: usize,
    pub step: u64,
}

impl Question {
    /// About what `cell` holds now.
    pub fn about_cell(machine: &Machine, cell: Cell) -> Question {
        let frame = machine.frame(cell.frame);
        // A parameter is written before its call is entered, and that write is always found.
        let is_parameter =
            machine.program().function(frame.function).parameters.contains(&cell.addr);
        let since = match frame.depth {
            Some(_) if cell.frame == FrameId::TOP || is_parameter => 0,
            Some(depth) => machine.entered_at(depth),
            None if is_parameter && machine.value(cell).bits() != 0 => 0,
            None => machine.steps(),
        };
        // Optimised code may read a cell whose bits are no longer its variable's value.
        let name = match machine.scene().cell(cell).value() {
            Err(Absence::OptimisedOut) => format!("the cell of {}", machine.name(cell)),
            _ => machine.name(cell),
        };
        let subject = Subject::Cell { cell, watched: Watched::new(machine, cell, 1), since };
        let is_compilers = machine.scene().cell(cell).author() == Author::Compiler;
        let mut question =
            Question::new(machine, subject, &name, machine.value(cell), is_compilers);
        let owner = machine.program().owner(frame.function, cell.addr);
        if owner.is_some_and(|owner| owner.variable.role == Role::Result) {
            question.fact_in_source = format!("{name}(\u{2026}) = {}", machine.show_cell(cell));
        }
        question
    }

    /// About what `slot` holds now, if there is such a slot.
    fn about_slot(machine: &Machine, slot: Slot, pointer: Option<Question>) -> Option<Question> {
        let cell = HeapCell { address: slot.address, is_live: true }.pointer();
        let value = Value::Dynamic(machine.slots(cell).nth(slot.index)?);
        let name = format!("slot {} of {}", slot.index, machine.show_slot(cell));
        let subject = Subject::Slot { slot, pointer: pointer.map(Box::new) };
        Some(Question::new(machine, subject, &name, value, true))
    }

    fn new(
        machine: &Machine,
        subject: Subject,
        name: &str,
        value: Value,
        is_compilers: bool,
    ) -> Question {
        let step = machine.steps();
        let pointee = heap_address(machine, value).map(|address| Pointee { address, step });
        let value = machine.show_value(value);
        let fact = format!("{name} = {value}");
        // Only a compiler writes a table of tags. Without one, the registers are the user's own.
        let is_nameless = is_compilers && machine.program().tags.is_some();
        let fact_in_source = if is_nameless { value } else { fact.clone() };
        Question { subject, step, fact, fact_in_source, is_compilers, pointee }
    }

    /// The questions that are raised by the next quad, which is the write that answers this one.
    pub fn sources(&self, machine: &Machine) -> Vec<Question> {
        let operand = |operand: Operand| {
            let cell = machine.locate(machine.current_frame(), operand).ok()?;
            (cell.addr.segment() != Segment::Constant).then(|| Question::about_cell(machine, cell))
        };
        let slot = |pointer: Operand, index: usize| {
            let pointer = operand(pointer)?;
            let slot = Slot { address: pointer.pointee?.address, index };
            Question::about_slot(machine, slot, Some(pointer))
        };
        let moved = |source: Option<Question>| {
            Vec::from_iter(source.map(|source| Question { pointee: self.pointee, ..source }))
        };
        match (machine.next_quad(), &self.subject) {
            (Some(Quad::Copy { from: value, .. } | Quad::Set { value, .. }), _) => {
                moved(operand(value))
            }
            (Some(Quad::Get { cell, slot: index, .. }), _) => moved(slot(cell, index as usize)),
            (Some(Quad::Tag { value, .. }), _) => {
                Vec::from_iter(slot(value, 0).or_else(|| operand(value)))
            }
            (Some(Quad::Unbox { value, .. }), _) => {
                Vec::from_iter(slot(value, 1).or_else(|| operand(value)))
            }
            // The slots that the old cell has are copies, and the one after them is `value`.
            (Some(Quad::Grow { cell, value, .. }), Subject::Slot { slot: new, .. }) => {
                moved(slot(cell, new.index).or_else(|| operand(value)))
            }
            _ => {
                let mut cells = machine.next_sources();
                cells.retain(|cell| cell.addr.segment() != Segment::Constant);
                cells.dedup();
                cells.into_iter().map(|cell| Question::about_cell(machine, cell)).collect()
            }
        }
    }
}

impl Pointee {
    /// A question for each slot, with the machine at [`Pointee::step`]. A tag is left out if there is
    /// more to the cell.
    pub fn slots(self, machine: &Machine) -> impl Iterator<Item = Question> {
        let address = self.address;
        let count = machine.slots(HeapCell { address, is_live: true }.pointer()).len();
        let first = usize::from(machine.program().tags.is_some() && count > 1);
        (first..count)
            .filter_map(move |index| Question::about_slot(machine, Slot { address, index }, None))
    }
}
