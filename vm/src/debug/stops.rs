//! Where a run must stop. Breakpoints and watchpoints become barriers: quads at which the machine
//! comes out of its tuned loop, so that the debugger can look. Everything else runs at full speed.

use std::collections::BTreeSet;

use super::forward::Fuel;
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

    fn rebuild(&mut self, machine: &mut Machine) {
        self.lift(machine);
        let watched = || self.list.iter().flat_map(|breakpoint| &breakpoint.cells);
        let writers = watched().chain(&self.cells).flat_map(|cells| cells.writers(machine));
        let returns = watched().filter_map(|cells| Some(cells.call?.return_point));
        self.barriers = self
            .list
            .iter()
            .flat_map(|breakpoint| breakpoint.quads.iter().copied())
            .chain(writers)
            .chain(returns)
            .chain(self.destinations.iter().copied())
            .collect();
        self.lower(machine);
    }

    /// Whether a write to `cell` must be looked at.
    pub fn is_watched(&self, cell: Cell) -> bool {
        self.list
            .iter()
            .flat_map(|breakpoint| &breakpoint.cells)
            .chain(&self.cells)
            .any(|cells| cells.holds(cell))
    }

    /// The number of the watchpoint on a local of the innermost call that has such a watchpoint.
    pub fn live_local_watch(&self, machine: &Machine) -> Option<u32> {
        let live = self.list.iter().filter_map(|watch| {
            Some((
                watch.cells.first().filter(|cells| cells.is_live(machine))?.call?.depth,
                watch.number,
            ))
        });
        live.max().map(|(_, number)| number)
    }

    /// Counts a hit, and says whether it stops the run.
    pub fn counts(&mut self, pause: &Pause) -> bool {
        let (Pause::Breakpoint(number) | Pause::Watchpoint { number, .. }) = *pause else {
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

/// A breakpoint that has been hit, and whose condition is still to be worked out.
struct Candidate {
    number: u32,
    condition: Option<String>,
    /// The call in which to work it out.
    depth: usize,
}

impl Debugger {
    /// The stop for a write that has just been made, if it changed a watched cell.
    pub(super) fn watch_hit(&mut self, Change { cell, old }: Change) -> Option<Pause> {
        let new = self.machine.value(cell);
        if old.bits() == new.bits() {
            return None;
        }
        let candidates = self.watchers(cell).map(|watch| self.candidate(watch)).collect();
        self.first_that_holds(candidates, |number| Pause::Watchpoint { number, cell, old, new })
    }

    /// The stop for a breakpoint on the next quad.
    pub(super) fn breakpoint_hit(&mut self, fuel: &mut Fuel) -> Option<Pause> {
        let here = self
            .stops
            .list
            .iter()
            .filter(|breakpoint| breakpoint.quads.contains(&self.machine.pc()));
        let candidates = here.map(|breakpoint| self.candidate(breakpoint)).collect();
        let pause = self.first_that_holds(candidates, Pause::Breakpoint);
        fuel.spend(std::mem::take(&mut self.expression_steps));
        pause
    }

    fn candidate(&self, breakpoint: &Breakpoint) -> Candidate {
        Candidate {
            number: breakpoint.number,
            condition: breakpoint.options.condition.clone(),
            depth: breakpoint.condition_depth.unwrap_or(self.machine.depth()),
        }
    }

    /// The stop for the first of these breakpoints whose condition is true, missing or faulty.
    fn first_that_holds(
        &mut self,
        candidates: Vec<Candidate>,
        pause: impl Fn(u32) -> Pause,
    ) -> Option<Pause> {
        for Candidate { number, condition, depth } in candidates {
            self.enter_breakpoint(number);
            let Some(condition) = condition else { return Some(pause(number)) };
            match self.scalar_in(depth, &condition) {
                Ok(scalar) if scalar.is_true => return Some(pause(number)),
                Ok(_) => {}
                Err(error) => return Some(Pause::BadCondition(number, error.to_string())),
            }
        }
        None
    }
}
