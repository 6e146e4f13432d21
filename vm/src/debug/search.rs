//! Looking into the past. The machine only runs forwards, so a search replays a window of steps and
//! notes what it passes; if that is nothing, it tries the window before, which is larger.

use std::ops::Range;

use super::forward::{Fuel, Seek, Slice};
use super::motion::{Goal, Moment, Progress};
use super::{Debugger, Motion, Pause};
use crate::QuadId;

/// The windows of one search, from the latest back.
pub(super) struct Windows {
    /// Nothing before this step is of interest.
    floor: u64,
    window: Range<u64>,
    width: u64,
    /// The way to the window's start, until that is reached.
    seek: Option<Seek>,
}

impl Windows {
    /// A search of `steps`. It begins with an empty window at their end.
    pub fn over(steps: Range<u64>) -> Windows {
        Windows { floor: steps.start, window: steps.end..steps.end, width: 32, seek: None }
    }

    /// Replays the present window. `look` is given the step at which the window ends, and must make
    /// one hop towards it.
    pub fn replay(
        &mut self,
        debugger: &mut Debugger,
        fuel: &mut Fuel,
        mut look: impl FnMut(&mut Debugger, u64, &mut Fuel) -> Option<Pause>,
    ) -> Slice<()> {
        if let Some(seek) = &mut self.seek {
            let Slice::Done(_) = seek.advance(debugger, fuel) else { return Slice::Unfinished };
            self.seek = None;
        }
        while !self.window.is_empty() && debugger.now() < self.window.end {
            if !fuel.is_left() {
                return Slice::Unfinished;
            }
            if look(debugger, self.window.end, fuel).is_some() {
                break;
            }
        }
        Slice::Done(())
    }

    /// Moves to the window before, leaving out the steps from `skip` on. Says whether there is one.
    pub fn go_back(&mut self, debugger: &Debugger, skip: Option<u64>) -> bool {
        let end = skip.map_or(self.window.start, |skip| skip.min(self.window.start));
        if end <= self.floor {
            return false;
        }
        // Beyond the undo log, getting to a window costs a replay from its checkpoint. So none
        // starts before its own, and a few windows cover all the steps from there.
        let checkpoint = debugger.timeline.restorable(end - 1);
        self.width = self.width.saturating_mul(2);
        if self.width > debugger.timeline.reach(end - 1) / 2 {
            self.width = self.width.max((end - checkpoint) / 16);
        }
        let start = end.saturating_sub(self.width).max(self.floor).max(checkpoint);
        (self.window, self.seek) = (start..end, Some(Seek::straight_to(start)));
        true
    }

    /// Leaves the steps before `start` to the next window, which is no wider than what is left.
    fn narrow(&mut self, start: u64) {
        self.window.start = start;
        self.width = (self.window.end - start).div_ceil(2);
    }
}

/// A backward motion.
pub(super) struct Rewind {
    progress: Progress,
    windows: Windows,
    /// How it ends if nothing is found.
    otherwise: Pause,
    /// The places in the present window where it may end, in order.
    found: Vec<Found>,
    /// If the window starts in a call that the motion goes over: the step after that call's `GOSUB`.
    call_start: Option<u64>,
    /// Whether barriers stand at all the places where it may end, so that it need not step.
    has_barriers: bool,
}

struct Found {
    at: Moment,
    pause: Pause,
}

/// A window that holds more places than this gives up its earlier half.
const MOST_FOUND: usize = 1 << 20;

/// The widest window in which the start of a statement is looked for a quad at a time. The last one
/// may be far back, since the returns from a deep recursion need start none.
const WIDEST_STEPPED: u64 = 1 << 12;

impl Rewind {
    pub fn new(progress: Progress, now: u64) -> Rewind {
        let floor =
            now.checked_sub(progress.count).filter(|_| progress.goal.motion == Motion::Quad);
        let windows = Windows::over(floor.unwrap_or(0)..now);
        let otherwise = if floor.is_some() { Pause::Arrived } else { Pause::Start };
        Rewind {
            progress,
            windows,
            otherwise,
            found: Vec::new(),
            call_start: None,
            has_barriers: false,
        }
    }

    /// How far back it has looked in vain.
    pub fn reached(&self) -> u64 {
        self.windows.window.end
    }

    /// Ends with the step to go to, and the reason.
    pub fn advance(&mut self, debugger: &mut Debugger, fuel: &mut Fuel) -> Slice<(u64, Pause)> {
        let unhindered = debugger.stops.enabled().next().is_none();
        if unhindered && matches!(self.progress.goal.motion, Motion::Quad | Motion::Continue) {
            return Slice::Done((self.windows.floor, self.otherwise.clone()));
        }
        loop {
            let (goal, start) = (self.progress.goal, self.windows.window.start);
            let replayed = self.windows.replay(debugger, fuel, |debugger, end, fuel| {
                let (program, at) = (debugger.machine.program(), Moment::of(debugger));
                if at.step == start && unhindered && at.depth > goal.depth {
                    self.call_start = Some(debugger.machine.entered_at(goal.depth + 1) + 1);
                }
                // A later motion of the row may end at another level, so every inlined quad is kept.
                let origin = program.origin(at.quad);
                let may_end = origin.level > 0 || goal.is_met(program, at.depth, at.quad, origin);
                let met = may_end.then_some(Pause::Arrived);
                let breakpoint = debugger.breakpoint_hit(fuel);
                let towards = if self.has_barriers { Goal::CONTINUE } else { goal };
                let hop = debugger.hop(towards, end, fuel);
                let watchpoint = hop.write.and_then(|write| debugger.watch_hit(write));
                let pauses = [met, breakpoint, watchpoint].into_iter().flatten();
                self.found.extend(pauses.map(|pause| Found { at, pause }));
                hop.halt
            });
            if self.found.len() > MOST_FOUND {
                let start = self.found[MOST_FOUND / 2].at.step;
                self.found.retain(|found| found.at.step >= start);
                self.windows.narrow(start);
                self.call_start = None;
            }
            let Slice::Done(()) = replayed else { return Slice::Unfinished };
            if let Some(stop) = self.pick(debugger) {
                return Slice::Done(stop);
            }
            if !self.windows.go_back(debugger, self.call_start.take()) {
                return Slice::Done((self.windows.floor, self.otherwise.clone()));
            }
            if goal.motion == Motion::Statement && self.windows.width > WIDEST_STEPPED {
                self.raise_barriers(debugger);
            }
        }
    }

    /// Makes the machine stop at each start of a statement, and at each inlined quad.
    fn raise_barriers(&mut self, debugger: &mut Debugger) {
        let program = debugger.machine.program();
        let may_end =
            |&quad: &QuadId| program.origins(quad).any(|it| it.starts_statement || it.level > 0);
        let quads = program.quad_ids().filter(may_end).collect();
        debugger.stops.set_destinations(&mut debugger.machine, quads);
        self.has_barriers = true;
    }

    /// Goes through what the window held, latest first, for the place that ends the motion.
    fn pick(&mut self, debugger: &mut Debugger) -> Option<(u64, Pause)> {
        while let Some(Found { at, pause }) = self.found.pop() {
            let ends = match pause {
                Pause::Arrived => {
                    let program = debugger.machine.program();
                    let level = self.progress.pass(program, at, program.origins(at.quad).rev());
                    debugger.entered = level.map(|level| (at.step, level));
                    level.is_some()
                }
                _ => debugger.stops.counts(&pause),
            };
            if ends {
                return Some((at.step, pause));
            }
        }
        None
    }
}
