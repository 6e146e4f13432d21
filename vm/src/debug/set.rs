//! Changing a variable. The change belongs to its step: the timeline makes it again on every replay.

use super::lookup::value_of;
use super::timeline::Edit;
use super::{DebugError, Debugger};
use crate::{Cell, Change, Segment, Type, Value};

/// What [`Debugger::assign`] did.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assigned {
    /// The cell that has the new value.
    pub cell: Cell,
    /// If the change was made in the past: the step that the old future had reached.
    pub forgotten_until: Option<u64>,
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

        let (step, furthest) = (self.now(), self.furthest_step());
        self.changes = vec![Change { cell, old: self.machine.value(cell) }];
        self.machine.set_value(cell, value);
        self.timeline.edit(Edit { step, cell, value });
        self.start_new_future();
        self.refresh_displays();
        Ok(Assigned { cell, forgotten_until: (furthest > step).then_some(furthest) })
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
