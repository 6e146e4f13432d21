//! Watchpoints as the user sets and deletes them.

use super::breakpoints::Subject;
use super::watched::Watched;
use super::{BreakOptions, Breakpoint, DebugError, Debugger};
use crate::{Cell, FrameId, Segment, printable};

impl Debugger {
    /// Whether a watchpoint follows `cell`.
    pub fn is_watched(&self, cell: Cell) -> bool {
        self.watchers(cell).next().is_some()
    }

    /// Sets a watchpoint on `cell`, and gives its number.
    pub fn watch(&mut self, cell: Cell) -> u32 {
        let name = self.machine.name(cell);
        let description = self.name_in_call(&name, cell.frame);
        self.watch_runs(&name, &description, &[(cell, 1)], BreakOptions::default()).number
    }

    /// Deletes the watchpoints that follow `cell`.
    pub fn unwatch(&mut self, cell: Cell) {
        let numbers: Vec<_> = self.watchers(cell).map(|watch| watch.number).collect();
        self.stops.delete(&mut self.machine, |watch| numbers.contains(&watch.number));
    }

    /// Sets a watchpoint on the cell, the array or the object that `name` means in the selected call.
    /// If it is some other expression, the watchpoint is on its value.
    #[doc(hidden)]
    pub fn add_watchpoint(
        &mut self,
        name: &str,
        options: BreakOptions,
    ) -> Result<&Breakpoint, DebugError> {
        let runs = match self.find_cells(name) {
            // An expression that has no value yet may get one.
            Err(DebugError::NotACell(_) | DebugError::Trapped(_) | DebugError::Absent { .. }) => {
                return self.watch_expression(name, options);
            }
            found => found?,
        };
        let first = runs.first().filter(|(first, _)| first.addr.segment() != Segment::Constant);
        let &(first, _) = first.ok_or_else(|| DebugError::NeverChanges(name.to_owned()))?;
        if let Some(condition) = &options.condition {
            self.check_condition(condition, &[])?;
        }
        let description = self.describe_watched(name, first)?;
        Ok(self.watch_runs(name, &description, &runs, options))
    }

    /// Sets `watchpoint` of `old`, which was on `name`, again in this new run.
    pub(super) fn adopt_watchpoint(
        &mut self,
        old: &Debugger,
        watchpoint: &Breakpoint,
        name: &str,
    ) -> Result<&Breakpoint, DebugError> {
        let (first, options) = (watchpoint.cells[0].first, watchpoint.options.clone());
        if first.frame != FrameId::TOP {
            return Err(DebugError::CallIsGone(name.to_owned()));
        }
        // Several blocks may declare the name, and at step 0 none of them is in scope. So the
        // variable is found by its rank among its namesakes.
        let declared = old.machine.program().globals().owner(first.addr).map(|it| it.variable);
        let runs = declared.filter(|variable| variable.scope.is_some()).and_then(|variable| {
            let [mut before, mut now] = [old, &*self].map(|debugger| {
                debugger.machine.program().globals().iter().filter(|it| it.name == name)
            });
            let namesake = now.nth(before.position(|it| it.span == variable.span)?)?;
            Some(self.scene().frame(FrameId::TOP).variable(namesake).runs())
        });
        match runs.filter(|runs| !runs.is_empty()) {
            Some(runs) => Ok(self.watch_runs(name, name, &runs, options)),
            None => self.add_watchpoint(name, options),
        }
    }

    /// The watchpoints that follow `cell` at present.
    pub(super) fn watchers(&self, cell: Cell) -> impl Iterator<Item = &Breakpoint> {
        let follows = move |cells: &Watched| cells.holds(cell) && cells.is_live(&self.machine);
        let on_cells =
            self.stops.list.iter().filter(|it| matches!(it.subject, Subject::Variable(_)));
        on_cells.filter(move |watch| watch.cells.iter().any(follows))
    }

    fn watch_runs(
        &mut self,
        name: &str,
        description: &str,
        runs: &[(Cell, u32)],
        options: BreakOptions,
    ) -> &Breakpoint {
        let cells = runs.iter().map(|&(first, len)| Watched::new(&self.machine, first, len));
        let (subject, description) =
            (Subject::Variable(name.to_owned()), printable(&format!("on {description}")));
        // A local may be written through a reference, from a call in which its name means nothing.
        let is_own_local = |&(first, _): &(Cell, u32)| {
            first.frame != FrameId::TOP && first.frame == self.selected_frame()
        };
        let watchpoint = Breakpoint {
            cells: cells.collect(),
            condition_depth: runs.iter().any(is_own_local).then_some(self.selected_depth()),
            ..Breakpoint::new(subject, description, options)
        };
        self.stops.add(&mut self.machine, watchpoint)
    }

    /// `n of twice(n = 5)`. A reference or an attribute is the selected call's name for a cell that
    /// lies elsewhere, and then both names are given.
    fn describe_watched(&self, name: &str, first: Cell) -> Result<String, DebugError> {
        let (selected, variable) =
            (self.selected_frame(), self.look_up(self.selected_depth(), name)?);
        let declared = variable.and_then(|it| Some(it.variable.parts().first()?.shape.extent()?.0));
        let is_alias = declared.is_some_and(|addr| addr != first.addr);
        if !is_alias && [selected, FrameId::TOP].contains(&first.frame) {
            return Ok(self.name_in_call(name, first.frame));
        }
        let named = self.name_in_call(&self.machine.name(first), first.frame);
        Ok(format!("{}, which names {named}", self.name_in_call(name, selected)))
    }

    pub(super) fn name_in_call(&self, name: &str, frame: FrameId) -> String {
        if frame == FrameId::TOP {
            return name.to_owned();
        }
        format!("{name} of {}", self.machine.describe_call(frame))
    }
}
