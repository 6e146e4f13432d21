//! Where a run must stop. Breakpoints and watchpoints become barriers: quads at which the machine
//! comes out of its tuned loop, so that the debugger can look. Everything else runs at full speed.

use std::collections::BTreeSet;

use super::forward::Fuel;
use super::watch_expression::Reading;
use super::watched::Watched;
use super::{Breakpoint, Debugger, Pause};
use crate::view::Absence;
use crate::{Cell, Change, Machine, QuadId};

#[derive(Default)]
pub(super) struct Stops {
    pub list: Vec<Breakpoint>,
    last_number: u32,
    /// A quad and some cells at which the work in progress needs to look, besides those of `list`.
    quad: Option<QuadId>,
    cells: Option<Watched>,
    /// The quads of the place that `until` is running to.
    destinations: Vec<QuadId>,
    /// The barriers for `list`, `cells` and `destinations`.
    barriers: BTreeSet<QuadId>,
    /// Why the watched variable that was last written had no value before that, if it had none.
    pub absent_before_write: Option<Absence>,
    /// The values, before that write, of the watched expressions that it may change.
    pub readings: Vec<Reading>,
}

impl Stops {
    /// Adds `breakpoint` under the next number.
    pub fn add(&mut self, machine: &mut Machine, breakpoint: Breakpoint) -> &Breakpoint {
        self.last_number += 1;
        self.list.push(Breakpoint { number: self.last_number, ..breakpoint });
        self.rebuild(machine);
        &self.list[self.list.len() - 1]
    }

    pub fn delete(&mut self, machine: &mut Machine, doomed: impl Fn(&Breakpoint) -> bool) {
        self.list.retain(|breakpoint| !doomed(breakpoint));
        self.rebuild(machine);
    }

    /// Those of `list` that can stop the run.
    pub fn enabled(&self) -> impl Iterator<Item = &Breakpoint> {
        self.list.iter().filter(|breakpoint| breakpoint.enabled)
    }

    pub fn get(&mut self, number: u32) -> Option<&mut Breakpoint> {
        self.list.iter_mut().find(|breakpoint| breakpoint.number == number)
    }

    pub fn set_destinations(&mut self, machine: &mut Machine, quads: Vec<QuadId>) {
        if self.destinations != quads {
            self.destinations = quads;
            self.rebuild(machine);
        }
    }

    pub fn is_destination(&self, quad: QuadId) -> bool {
        self.destinations.contains(&quad)
    }

    pub fn destinations(&self) -> &[QuadId] {
        &self.destinations
    }

    /// Makes the machine stop before `quad`, and before whatever may write `cells`.
    pub fn aim(&mut self, machine: &mut Machine, quad: Option<QuadId>, cells: Option<Watched>) {
        self.aim_at(machine, quad);
        if std::mem::replace(&mut self.cells, cells) != cells {
            self.rebuild(machine);
        }
    }

    /// Makes the machine stop before `quad`, in place of the quad that it was last aimed at.
    pub fn aim_at(&mut self, machine: &mut Machine, quad: Option<QuadId>) {
        if let Some(old) = std::mem::replace(&mut self.quad, quad).filter(|&old| Some(old) != quad)
        {
            machine.set_barrier(old, self.barriers.contains(&old));
        }
        if let Some(quad) = quad {
            machine.set_barrier(quad, true);
        }
    }

    /// Takes every barrier away, for a replay that nothing is to stop.
    pub fn lift(&self, machine: &mut Machine) {
        for &quad in self.barriers.iter().chain(&self.quad) {
            machine.set_barrier(quad, false);
        }
    }

    /// Puts back the barriers that [`Stops::lift`] took away.
    pub fn lower(&self, machine: &mut Machine) {
        for &quad in self.barriers.iter().chain(&self.quad) {
            machine.set_barrier(quad, true);
        }
    }

    /// Works out the barriers again.
    pub fn rebuild(&mut self, machine: &mut Machine) {
        self.lift(machine);
        let watched = || self.enabled().flat_map(|breakpoint| &breakpoint.cells);
        let writers = watched().chain(&self.cells).flat_map(|cells| cells.writers(machine));
        let returns = watched().filter_map(|cells| Some(cells.call?.return_point));
        self.barriers = self
            .enabled()
            .flat_map(|breakpoint| breakpoint.quads.iter().copied())
            .chain(writers)
            .chain(returns)
            .chain(self.destinations.iter().copied())
            .collect();
        self.lower(machine);
    }

    /// Whether a write to `cell` must be looked at.
    pub fn is_watched(&self, cell: Cell) -> bool {
        self.enabled()
            .flat_map(|breakpoint| &breakpoint.cells)
            .chain(&self.cells)
            .any(|cells| cells.holds(cell))
    }

    /// The number of the watchpoint on a local of the innermost call that has such a watchpoint.
    pub fn live_local_watch(&self, machine: &Machine) -> Option<u32> {
        let live = self.enabled().filter_map(|watch| {
            Some((
                watch.cells.first().filter(|cells| cells.is_live(machine))?.call?.depth,
                watch.number,
            ))
        });
        live.max().map(|(_, number)| number)
    }

    /// Counts a hit, and says whether it stops the run.
    pub fn counts(&mut self, pause: &Pause) -> bool {
        let (Pause::Breakpoint(number)
        | Pause::Watchpoint { number, .. }
        | Pause::ValueChanged { number, .. }) = *pause
        else {
            return true;
        };
        let Some(breakpoint) = self.get(number) else { return true };
        breakpoint.hits += 1;
        let stops = breakpoint.options.ignore == 0;
        breakpoint.options.ignore = breakpoint.options.ignore.saturating_sub(1);
        stops
    }

    /// Deletes the breakpoint that caused `pause`, if it was to stop only once.
    pub fn spend(&mut self, machine: &mut Machine, pause: &Pause) {
        if let Pause::Breakpoint(number) = *pause {
            self.delete(machine, |breakpoint| {
                breakpoint.number == number && breakpoint.options.temporary
            });
        }
    }
}

impl Debugger {
    /// The stop for a write that has just been made, if it changed a watched cell or expression.
    pub(super) fn watch_hit(&mut self, Change { cell, old }: Change) -> Option<Pause> {
        let new = self.machine.value(cell);
        if old.bits() == new.bits() {
            return None;
        }
        let watchers = self.watchers(cell).filter(|watch| watch.enabled).map(|watch| watch.number);
        let mut hits: Vec<_> =
            watchers.map(|number| (number, Pause::Watchpoint { number, cell, old, new })).collect();
        hits.extend(self.changed_expressions());
        self.first_that_holds(hits)
    }

    /// The stop for a breakpoint on the next quad.
    pub(super) fn breakpoint_hit(&mut self, fuel: &mut Fuel) -> Option<Pause> {
        let here = self.stops.enabled().filter(|it| it.quads.contains(&self.machine.pc()));
        let hits = here.map(|it| (it.number, Pause::Breakpoint(it.number))).collect();
        let pause = self.first_that_holds(hits);
        fuel.spend(std::mem::take(&mut self.expression_steps));
        pause
    }

    /// The stop for the first of these breakpoints whose condition is true, missing or faulty.
    fn first_that_holds(&mut self, hits: Vec<(u32, Pause)>) -> Option<Pause> {
        for (number, pause) in hits {
            self.enter_breakpoint(number);
            let breakpoint = self.breakpoint(number).ok()?;
            let Some(condition) = breakpoint.options.condition.clone() else { return Some(pause) };
            let depth = breakpoint.condition_depth.unwrap_or(self.machine.depth());
            match self.scalar_in(depth, &condition) {
                Ok(scalar) if scalar.is_true => return Some(pause),
                Ok(_) => {}
                Err(error) => return Some(Pause::BadCondition(number, error.to_string())),
            }
        }
        None
    }
}
