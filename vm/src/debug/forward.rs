//! The only way that the machine moves: forwards, in hops. A hop runs at full speed up to the next
//! place where something might have to be noticed.

use super::motion::{Goal, Moment, Progress};
use super::watched::Watched;
use super::{Debugger, Motion, Pause};
use crate::{Change, QuadId, Stop};

/// How far a slice of work got.
pub(super) enum Slice<T> {
    Done(T),
    Unfinished,
}

impl<T> Slice<T> {
    pub fn map<U>(self, f: impl FnOnce(T) -> U) -> Slice<U> {
        match self {
            Slice::Done(result) => Slice::Done(f(result)),
            Slice::Unfinished => Slice::Unfinished,
        }
    }
}

/// What a slice has cost so far, in quads run at full speed.
pub(super) struct Fuel {
    pub spent: u64,
}

impl Fuel {
    const SLICE: u64 = 200_000;
    /// What stopping to look costs.
    const HOP: u64 = 50;
    /// What a step into or out of the undo log costs.
    pub const LOGGED: u64 = 30;

    pub fn slice() -> Fuel {
        Fuel { spent: 0 }
    }

    pub fn left(&self) -> u64 {
        Fuel::SLICE.saturating_sub(self.spent)
    }

    pub fn is_left(&self) -> bool {
        self.left() > 0
    }

    pub fn spend(&mut self, quads: u64) {
        self.spent += quads + Fuel::HOP;
    }
}

/// What a hop ended in.
pub(super) struct Hop {
    /// Why the run cannot go on, if it cannot.
    pub halt: Option<Pause>,
    /// What it wrote, if it was one quad. A quad that writes a watched cell always is.
    pub write: Option<Change>,
}

impl Debugger {
    /// Makes the machine stop at `quad`, at whatever may write `cells`, and at the user's own stops.
    pub(super) fn aim(&mut self, quad: Option<QuadId>, cells: Option<Watched>) {
        // A barrier must not be put on an expression's quad, which would not outlast it.
        self.drop_expressions();
        self.stops.aim(&mut self.machine, quad, cells);
    }

    /// Runs at least one quad towards `goal`, and not past step `limit`.
    pub(super) fn hop(&mut self, goal: Goal, limit: u64, fuel: &mut Fuel) -> Hop {
        let (now, depth) = (self.now(), self.machine.depth());
        if now >= self.max_steps && !self.machine.has_ended() {
            return Hop { halt: Some(Pause::StepLimit), write: None };
        }
        let old = |cell| Change { cell, old: self.machine.value(cell) };
        let targets: Vec<_> = self.machine.next_writes().map(old).collect();
        let mut quads = limit.min(self.max_steps).saturating_sub(now).min(fuel.left()).max(1);
        match goal.motion {
            Motion::Until(quad) => self.stops.aim_at(&mut self.machine, Some(quad)),
            Motion::Quad | Motion::Continue => {}
            _ if depth > goal.depth => {
                let return_point = self.machine.pc_at(goal.depth).next();
                self.stops.aim_at(&mut self.machine, Some(return_point));
            }
            _ => quads = 1,
        }
        if targets.iter().any(|change| self.stops.is_watched(change.cell)) {
            quads = 1;
            self.before_watched_write(&targets);
        }

        let stop = self.timeline.run(&mut self.machine, quads, &self.input, &mut self.output, fuel);
        let ran = self.now() - now;
        let halt = match stop {
            Stop::Ended => Some(Pause::Ended),
            Stop::Trapped(trap) => Some(Pause::Trapped(trap)),
            Stop::NeedsInput => Some(Pause::NeedsInput),
            _ => None,
        };
        if matches!(halt, Some(Pause::Ended | Pause::Trapped(_))) {
            self.timeline.last = Some(self.now());
        }
        // Of a word's bytes, one that is watched and has changed stands for all.
        let write = targets.into_iter().filter(|_| ran == 1).min_by_key(|&Change { cell, old }| {
            (!self.stops.is_watched(cell), self.machine.value(cell).bits() == old.bits())
        });
        Hop { halt, write }
    }
}

/// A forward motion.
pub(super) struct Walk {
    progress: Progress,
    /// The step at which a count of quads ends.
    limit: u64,
}

/// Few enough quads to be stepped one at a time, so that all their writes are seen.
const SHORT: u64 = 256;

impl Walk {
    pub fn new(progress: Progress, now: u64) -> Walk {
        let counts_quads = progress.goal.motion == Motion::Quad;
        let limit = if counts_quads { now.saturating_add(progress.count) } else { u64::MAX };
        Walk { progress, limit }
    }

    pub fn advance(&mut self, debugger: &mut Debugger, fuel: &mut Fuel) -> Slice<Pause> {
        while fuel.is_left() {
            let (now, live) = (debugger.now(), debugger.stops.live_local_watch(&debugger.machine));
            let limit = if self.limit - now <= SHORT { now + 1 } else { self.limit - 1 };
            let too_deep = debugger.too_deep.filter(|&depth| debugger.machine.depth() < depth);
            debugger.machine.set_depth_barrier(too_deep);
            let hop = debugger.hop(self.progress.goal, limit, fuel);
            debugger.machine.set_depth_barrier(None);
            debugger.note_change(hop.write);
            if let Some(halt) = hop.halt {
                return Slice::Done(halt);
            }
            let hits = [
                hop.write.and_then(|write| debugger.watch_hit(write)),
                debugger.breakpoint_hit(fuel),
            ];
            if let Some(pause) = hits.into_iter().flatten().find(|hit| debugger.stops.counts(hit)) {
                return Slice::Done(pause);
            }
            if too_deep == Some(debugger.machine.depth()) {
                debugger.too_deep = None;
                return Slice::Done(Pause::TooDeep);
            }
            if live.is_some() && live != debugger.stops.live_local_watch(&debugger.machine) {
                return Slice::Done(Pause::LeftScope(live.unwrap_or_default()));
            }
            let (program, at) = (debugger.machine.program(), Moment::of(debugger));
            let mut level = self.progress.pass(program, at, program.origins(at.quad));
            if debugger.stops.is_destination(at.quad) {
                level = Some(debugger.origin_among(at.quad, debugger.stops.destinations()).level);
            }
            debugger.entered = level.map(|level| (at.step, level));
            if level.is_some() || at.step == self.limit {
                return Slice::Done(Pause::Arrived);
            }
        }
        Slice::Unfinished
    }
}

impl Debugger {
    /// Keeps the first old value of each cell that a motion writes, while the cell lasts.
    fn note_change(&mut self, write: Option<Change>) {
        self.changes.retain(|change| self.machine.exists(change.cell));
        let new = write.filter(|write| self.changes.iter().all(|change| change.cell != write.cell));
        if self.changes.len() as u64 == SHORT {
            self.changes.remove(0);
        }
        self.changes.extend(new);
    }
}

/// Going to a step by number: back to a checkpoint if need be, and then forwards.
pub(super) struct Seek {
    step: u64,
    /// The step to come by. A quad between that and `step` is run on its own.
    via: u64,
}

impl Seek {
    /// It runs the last quad on its own, so that the screen can show what that wrote.
    pub fn to(step: u64) -> Seek {
        Seek { step, via: step.saturating_sub(1) }
    }

    /// For a moment that nobody will see. If `step` has a checkpoint, it replays nothing.
    pub fn straight_to(step: u64) -> Seek {
        Seek { step, via: step }
    }

    /// Ends with a reason if the run does not get that far.
    pub fn advance(&mut self, debugger: &mut Debugger, fuel: &mut Fuel) -> Slice<Option<Pause>> {
        let Debugger { timeline, machine, output, .. } = debugger;
        if machine.steps() > self.step || machine.steps() < timeline.restorable(self.via) {
            fuel.spend(timeline.restore(self.via, machine, output));
        }
        timeline.log_around(self.step);
        debugger.stops.lift(&mut debugger.machine);
        let mut halt = None;
        while debugger.now() < self.step && halt.is_none() && fuel.is_left() {
            let limit = if debugger.now() < self.via { self.via } else { self.step };
            let hop = debugger.hop(Goal::CONTINUE, limit, fuel);
            debugger.changes =
                hop.write.into_iter().filter(|write| debugger.machine.exists(write.cell)).collect();
            halt = hop.halt;
        }
        debugger.stops.lower(&mut debugger.machine);
        if halt.is_some() || debugger.now() == self.step {
            Slice::Done(halt)
        } else {
            Slice::Unfinished
        }
    }
}
