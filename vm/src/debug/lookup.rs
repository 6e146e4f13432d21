//! The variables of the selected call: which there are, and which one a name means.

use super::{DebugError, Debugger};
use crate::view::{Absence, CellView, FrameView, VariableView};
use crate::{Cell, FrameId, Role, Value};

impl Debugger {
    /// The frame of the selected call.
    #[doc(hidden)]
    pub fn selected_call(&self) -> FrameView<'_> {
        self.scene().call(self.selected_depth())
    }

    /// The selected call's variables that are in scope, its parameters among them. Outside
    /// functions, they are those of the blocks around.
    #[doc(hidden)]
    pub fn locals(&self) -> impl Iterator<Item = VariableView<'_>> {
        let frame = self.selected_call();
        let own = frame.visible().filter(|variable| variable.role != Role::Scratch);
        own.filter(move |variable| frame.id != FrameId::TOP || variable.scope.is_some())
            .map(move |variable| frame.variable(variable))
    }

    /// The globals that the selected call can name.
    #[doc(hidden)]
    pub fn globals(&self) -> impl Iterator<Item = VariableView<'_>> {
        let frame = self.selected_call();
        frame
            .visible_globals()
            .filter(|variable| !matches!(variable.role, Role::Result | Role::Scratch))
            .map(move |variable| frame.variable(variable))
    }

    /// The variable's cell that `text` names in the selected call. It may have no value.
    #[doc(hidden)]
    pub fn find_cell(&mut self, text: &str) -> Result<Cell, DebugError> {
        let depth = self.selected_depth();
        if let Some(cell) = self.look_up(depth, text)?.and_then(|variable| variable.cell()) {
            return Ok(cell.cell);
        }
        let evaluated = self.evaluate_in(depth, text);
        self.drop_expressions();
        let cell = evaluated?.and_then(|evaluated| evaluated.cell);
        cell.ok_or_else(|| DebugError::NotACell(text.to_owned()))
    }

    /// The variable's cell that `text` names in the selected call.
    pub fn cell_named(&mut self, text: &str) -> Result<Cell, String> {
        Ok(self.find_cell(text)?)
    }

    /// The cells that `text` names in the selected call, as runs of a first cell and a length: one
    /// run for a cell or an array, and one for each attribute of an object.
    pub(super) fn find_cells(&mut self, text: &str) -> Result<Vec<(Cell, u32)>, DebugError> {
        match self.look_up(self.selected_depth(), text)? {
            Some(variable) if variable.is_compound() => Ok(variable.runs()),
            _ => Ok(vec![(self.find_cell(text)?, 1)]),
        }
    }

    /// What `text` means in the call at `depth`, if it is a name and needs no compiler. A variable
    /// of that function which is not in scope is found too, as a last resort, so that the answer
    /// can say why it has no value.
    pub(super) fn look_up(
        &self,
        depth: usize,
        text: &str,
    ) -> Result<Option<VariableView<'_>>, DebugError> {
        let (frame, program) = (self.scene().call(depth), self.machine.program());
        // Inlined code runs in its caller's frame, but means its own variables and the globals.
        if let Some(inlined) = self.origin_at(depth).inlined {
            if program.variables(inlined).iter().any(|variable| variable.name == text) {
                let absence = Absence::OptimisedOut;
                return Err(DebugError::Absent { name: text.to_owned(), absence });
            }
            let mut globals = frame.visible_globals().filter(|global| global.role != Role::Result);
            if let Some(global) = globals.find(|it| it.name == text && it.scope.is_none()) {
                return Ok(Some(frame.variable(global)));
            }
        }
        if let Some(variable) = frame.look_up(text) {
            return Ok(Some(variable));
        }
        if let Some(target) = self.look_through(depth, text)? {
            return Ok(Some(target));
        }
        if let Some(address) = text.strip_prefix('@').and_then(|digits| digits.parse().ok()) {
            return Err(DebugError::NoSuchAddress(address));
        }
        // Of several, the next to come into scope is the one worth watching.
        let own = program.variables(frame.function_id()).iter();
        let namesakes = own.filter(|it| it.name == text).map(|it| frame.variable(it));
        Ok(namesakes.min_by_key(|variable| {
            variable.first_cell().map(CellView::value) != Some(Err(Absence::NotDefinedYet))
        }))
    }
}

/// The value of `cell`, which the user called `name`.
pub(super) fn value_of(cell: CellView, name: &str) -> Result<Value, DebugError> {
    cell.value().map_err(|absence| DebugError::Absent { name: name.to_owned(), absence })
}
