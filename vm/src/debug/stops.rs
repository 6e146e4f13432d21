//! Breakpoints and watchpoints. Both become barriers: quads at which the machine comes out of its
//! tuned loop, so that the debugger can look. Everything else runs at full speed.

use std::collections::BTreeSet;
use std::fmt;

use super::forward::Fuel;
use super::watched::Watched;
use super::{Debugger, Pause};
use crate::{Cell, Change, FrameId, Machine, QuadId};

/// A breakpoint or a watchpoint. They share their numbers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Breakpoint {
    /// From 1.
    pub number: u32,
    /// How the user named the place or the variable, which still means something after a reload.
    pub(super) spec: String,
    /// The same, spelt out.
    pub(super) place: String,
    pub(super) quads: Vec<QuadId>,
    pub(super) cells: Vec<Watched>,
    pub(super) condition: Option<String>,
    /// How many more hits to let pass.
    pub(super) ignore: u64,
    pub(super) temporary: bool,
    hits: u64,
}

impl Breakpoint {
    /// The quads that it stops before; none for a watchpoint.
    pub fn quads(&self) -> &[QuadId] {
        &self.quads
    }

    /// How often the run has come to it, the hits that were let pass included.
    pub fn hits(&self) -> u64 {
        self.hits
    }

    pub(super) fn kind(&self) -> &'static str {
        if self.cells.is_empty() { "breakpoint" } else { "watchpoint" }
    }
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.kind(), self.number, self.place)?;
        self.condition
            .iter()
            .try_for_each(|condition| write!(f, " if {}", crate::printable(condition)))?;
        let notes = [
            self.temporary.then(|| "temporary".to_owned()),
            (self.hits > 0).then(|| format!("hits: {}", self.hits)),
            (self.ignore > 0).then(|| format!("ignoring the next {}", self.ignore)),
        ];
        notes.iter().flatten().try_for_each(|note| write!(f, "; {note}"))
    }
}

#[derive(Default)]
pub(super) struct Stops {
    pub list: Vec<Breakpoint>,
    last_number: u32,
    /// What the work in progress wants to stop at besides.
    quad: Option<QuadId>,
    cells: Option<Watched>,
    /// The barriers for `list` and `cells`.
    barriers: BTreeSet<QuadId>,
}

impl Stops {
    pub fn add(
        &mut self,
        machine: &mut Machine,
        spec: String,
        place: String,
        quads: Vec<QuadId>,
        cells: Vec<Watched>,
    ) -> &mut Breakpoint {
        self.last_number += 1;
        let number = self.last_number;
        self.list.push(Breakpoint {
            number,
            spec,
            place,
            quads,
            cells,
            condition: None,
            ignore: 0,
            temporary: false,
            hits: 0,
        });
        self.rebuild(machine);
        self.list.last_mut().expect("one was just added")
    }

    pub fn delete(&mut self, machine: &mut Machine, doomed: impl Fn(&Breakpoint) -> bool) {
        self.list.retain(|breakpoint| !doomed(breakpoint));
        self.rebuild(machine);
    }

    pub fn get(&mut self, number: u32) -> Option<&mut Breakpoint> {
        self.list.iter_mut().find(|breakpoint| breakpoint.number == number)
    }

    pub fn aim(&mut self, machine: &mut Machine, quad: Option<QuadId>, cells: Option<Watched>) {
        self.aim_at(machine, quad);
        if std::mem::replace(&mut self.cells, cells) != cells {
            self.rebuild(machine);
        }
    }

    pub fn aim_at(&mut self, machine: &mut Machine, quad: Option<QuadId>) {
        if let Some(old) = std::mem::replace(&mut self.quad, quad).filter(|&old| Some(old) != quad)
        {
            machine.set_barrier(old, self.barriers.contains(&old));
        }
        quad.into_iter().for_each(|quad| machine.set_barrier(quad, true));
    }

    /// Takes every barrier away, for a replay that nothing is to stop.
    pub fn lift(&self, machine: &mut Machine) {
        self.barriers.iter().chain(&self.quad).for_each(|&quad| machine.set_barrier(quad, false));
    }

    /// Puts them back.
    pub fn lower(&self, machine: &mut Machine) {
        self.barriers.iter().chain(&self.quad).for_each(|&quad| machine.set_barrier(quad, true));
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
            .collect();
        self.lower(machine);
    }

    /// Whether a write to `cell` must be looked at.
    pub fn minds(&self, cell: Cell) -> bool {
        self.list
            .iter()
            .flat_map(|breakpoint| &breakpoint.cells)
            .chain(&self.cells)
            .any(|cells| cells.holds(cell))
    }

    /// The watchpoint on the innermost call that has one.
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
        let stops = breakpoint.ignore == 0;
        breakpoint.ignore = breakpoint.ignore.saturating_sub(1);
        stops
    }

    /// Deletes the breakpoint that caused `pause`, if it was to stop only once.
    pub fn spend(&mut self, machine: &mut Machine, pause: &Pause) {
        if let Pause::Breakpoint(number) = *pause {
            self.delete(machine, |breakpoint| breakpoint.number == number && breakpoint.temporary);
        }
    }
}

impl Debugger {
    /// The breakpoints and watchpoints, by number.
    pub fn breakpoints(&self) -> &[Breakpoint] {
        &self.stops.list
    }

    /// Whether a breakpoint stops before `quad`.
    pub fn has_breakpoint(&self, quad: QuadId) -> bool {
        self.stops.list.iter().any(|breakpoint| breakpoint.quads.contains(&quad))
    }

    /// Whether a watchpoint follows `cell`.
    pub fn is_watched(&self, cell: Cell) -> bool {
        self.watchers(cell).next().is_some()
    }

    /// Sets a breakpoint before `quad`, or deletes those that are there.
    pub fn toggle_breakpoint(&mut self, quad: QuadId) {
        if self.has_breakpoint(quad) {
            return self
                .stops
                .delete(&mut self.machine, |breakpoint| breakpoint.quads.contains(&quad));
        }
        let line =
            self.machine.program().line(self.machine.program().origin(quad).span).to_string();
        let by_line = self.find_place(&line).is_ok_and(|quads| quads.contains(&quad));
        let place = format!("at {}", self.describe_quad(quad));
        self.stops.add(
            &mut self.machine,
            if by_line { line } else { format!("*{quad}") },
            place,
            vec![quad],
            Vec::new(),
        );
    }

    /// Sets a watchpoint on `cell`, and gives its number.
    pub fn watch(&mut self, cell: Cell) -> u32 {
        let name = self.machine.name(cell);
        self.watch_cells(name, &[(cell, 1)]).number
    }

    /// Deletes the watchpoints that follow `cell`.
    pub fn unwatch(&mut self, cell: Cell) {
        let numbers: Vec<_> = self.watchers(cell).map(|watch| watch.number).collect();
        self.stops.delete(&mut self.machine, |watch| numbers.contains(&watch.number));
    }

    pub(super) fn watch_cells(&mut self, name: String, runs: &[(Cell, u32)]) -> &mut Breakpoint {
        let cells =
            runs.iter().map(|&(first, len)| Watched::new(&self.machine, first, len)).collect();
        let call =
            runs.first().map(|(first, _)| first.frame).filter(|&frame| frame != FrameId::TOP);
        let place = format!(
            "on {}{}",
            crate::printable(&name),
            call.map(|frame| format!(" of {}", self.machine.describe_call(frame)))
                .unwrap_or_default()
        );
        self.stops.add(&mut self.machine, name, place, Vec::new(), cells)
    }

    fn watchers(&self, cell: Cell) -> impl Iterator<Item = &Breakpoint> {
        let follows = move |cells: &Watched| cells.holds(cell) && cells.is_live(&self.machine);
        self.stops.list.iter().filter(move |watch| watch.cells.iter().any(follows))
    }

    /// The stop for a write that has just been made, if it changed a watched cell.
    pub(super) fn watch_hit(&mut self, Change { cell, old }: Change) -> Option<Pause> {
        let new = self.machine.value(cell);
        let watchers = self.watchers(cell).filter(|_| old.bits() != new.bits());
        let candidates = watchers.map(|watch| (watch.number, watch.condition.clone())).collect();
        self.first_that_holds(candidates, |number| Pause::Watchpoint { number, cell, old, new })
    }

    /// The stop for a breakpoint on the next quad.
    pub(super) fn breakpoint_hit(&mut self, fuel: &mut Fuel) -> Option<Pause> {
        let here = self
            .stops
            .list
            .iter()
            .filter(|breakpoint| breakpoint.quads.contains(&self.machine.pc()));
        let candidates =
            here.map(|breakpoint| (breakpoint.number, breakpoint.condition.clone())).collect();
        let pause = self.first_that_holds(candidates, Pause::Breakpoint);
        fuel.spend(std::mem::take(&mut self.steps_aside));
        pause
    }

    fn first_that_holds(
        &mut self,
        candidates: Vec<(u32, Option<String>)>,
        pause: impl Fn(u32) -> Pause,
    ) -> Option<Pause> {
        candidates.into_iter().find_map(|(number, condition)| {
            match condition
                .map_or(Ok(true), |condition| self.holds_in(self.machine.depth(), &condition))
            {
                Ok(holds) => holds.then(|| pause(number)),
                Err(reason) => Some(Pause::BadCondition(number, reason)),
            }
        })
    }
}
