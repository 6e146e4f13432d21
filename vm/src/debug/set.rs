//! Changing a variable. The change belongs to its step: the timeline makes it again on every replay.

use super::lookup::value_of;
use super::timeline::Edit;
use super::{DebugError, Debugger};
use crate::{Cell, Change, FrameId, Segment, Type, Value, covers};

/// What [`Debugger::assign`] did.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assigned {
    /// The cell that has the new value.
    pub cell: Cell,
    /// If the change was made in the past: the step that the old future had reached.
    pub forgotten_until: Option<u64>,
    /// The other variables that change with it, since optimised code reads them from its cell.
    pub copies: Vec<String>,
}

impl Debugger {
    /// Gives the cell that `name` means in the selected call the value of `expression`.
    #[doc(hidden)]
    pub fn assign(&mut self, name: &str, expression: &str) -> Result<Assigned, DebugError> {
        let cell = self.find_cell(name)?;
        let scalar = self.scalar_in(self.selected_depth(), expression);
        self.drop_expressions();
        let value = scalar?.value.as_literal_of(cell.addr.ty());
        self.check_assignment(name, cell, value)?;

        let copies = self.copies_of(name, cell)?;

        let (step, furthest) = (self.now(), self.furthest_step());
        self.changes = vec![Change { cell, old: self.machine.value(cell) }];
        self.machine.set_value(cell, value);
        self.timeline.edit(Edit { step, cell, value });
        self.start_new_future();
        self.refresh_displays();
        Ok(Assigned { cell, forgotten_until: (furthest > step).then_some(furthest), copies })
    }

    /// The variables that optimised code is going to read from `cell`. Fails if some use of `cell`
    /// itself is not going to read it.
    fn copies_of(&self, name: &str, cell: Cell) -> Result<Vec<String>, DebugError> {
        let (machine, program) = (&self.machine, self.machine.program());
        let mut copies = Vec::new();
        // Nothing is assumed of a global across a call, so no waiting call counts but its owner.
        for frame in [cell.frame, machine.current_frame()] {
            let (function, Some(pc)) = (machine.function_of(frame), machine.frame(frame).pc) else {
                continue;
            };
            if frame != cell.frame && cell.addr.segment() != Segment::Global {
                continue;
            }
            let assumptions = program.function(function).assumptions.iter();
            for assumption in assumptions.filter(|it| it.cell == cell.addr && covers(&it.quads, pc))
            {
                let copy =
                    assumption.copy.ok_or_else(|| DebugError::AlreadyUsed(name.to_owned()))?;
                copies.push(program.name_of(function, copy));
            }
        }

        // An inlined function may read its parameters from the cells of the arguments.
        if let Some(depth) = machine.frame(cell.frame).depth
            && self.origin_at(depth).inlined.is_some()
            && let Some(owner) = program.owner(machine.function_of(cell.frame), cell.addr)
            && (cell.frame != FrameId::TOP || owner.variable.scope.is_some())
        {
            return Err(DebugError::AlreadyUsed(name.to_owned()));
        }
        copies.sort();
        copies.dedup();
        Ok(copies)
    }

    /// Refuses a change that the program would not see, or could not have made itself.
    fn check_assignment(&self, name: &str, cell: Cell, value: Value) -> Result<(), DebugError> {
        value_of(self.scene().cell(cell), name)?;
        if !self.machine.lasts(value) {
            return Err(DebugError::NotOnHeap(name.to_owned()));
        }
        if cell.addr.segment() == Segment::Constant {
            return Err(DebugError::ReadOnly(name.to_owned()));
        }
        let program = self.machine.program();
        let wanted = program.variables(self.machine.function_of(cell.frame)).referent(cell.addr);
        let wanted = (cell.addr.ty(), wanted);
        let found = (value.ty(), self.machine.named_by(value).map(|named| named.addr.ty()));
        if wanted == found || (wanted.0, found.0) == (Type::Float, Type::Int) {
            return Ok(());
        }
        // A reference's type includes that of the variable which it names.
        let spell = |types: (Type, Option<Type>)| match types {
            (_, Some(named)) => format!("a reference to {}", program.dialect.type_name(named)),
            (ty, None) => program.dialect.type_name(ty).to_owned(),
        };
        let name = name.to_owned();
        Err(DebugError::TypesDiffer { name, wanted: spell(wanted), found: spell(found) })
    }
}
