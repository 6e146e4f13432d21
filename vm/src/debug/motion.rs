//! Moving forwards. A motion runs in slices, so that whoever drives it can read keys in between.

use super::{Debugger, OffsetIndex};
use crate::{Change, QuadId, Stop, Trap};

/// How far to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// One quad.
    Quad,
    /// To the next statement, into calls but not into externs.
    Statement,
    /// To the next statement, over calls.
    Over,
    /// Until the present call has returned.
    Out,
    /// Until something stops it.
    Continue,
}

/// Why a motion ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pause {
    /// It went as far as it was told to.
    Arrived,
    /// It reached a breakpoint.
    Breakpoint,
    /// The program has ended.
    Ended,
    /// The program wants input. The motion goes on at the next [`Debugger::advance`].
    NeedsInput,
    /// The next quad cannot run.
    Trapped(Trap),
}

#[derive(Clone, Copy)]
pub(super) struct Goal {
    motion: Motion,
    /// Calls deeper than this are run at full speed.
    depth: usize,
}

/// The fuel of one slice, and what a quad that is stepped on its own costs of it.
const SLICE: u64 = 200_000;
const STEP_COST: u64 = 20;

impl Debugger {
    /// Begins a motion, which [`Debugger::advance`] carries out.
    pub fn start(&mut self, motion: Motion) {
        let depth = match motion {
            Motion::Over => self.machine.depth(),
            Motion::Out => self.machine.depth().saturating_sub(1),
            _ => usize::MAX,
        };
        self.goal = Some(Goal { motion, depth });
        self.changes.clear();
    }

    /// Gives up the motion in progress.
    pub fn interrupt(&mut self) {
        self.goal = None;
    }

    /// Runs a slice of the motion in progress, and says why it ended if it did.
    pub fn advance(&mut self) -> Option<Pause> {
        let Some(goal) = self.goal else { return Some(Pause::Arrived) };
        self.offsets = OffsetIndex::default();
        let mut fuel = SLICE;
        while fuel > STEP_COST {
            let before = self.machine.steps();
            let stop = if goal.motion == Motion::Continue {
                self.machine.run(fuel, &self.input, &mut self.output)
            } else if self.machine.depth() > goal.depth {
                self.run_to(self.machine.pc_at(goal.depth).next(), fuel)
            } else {
                self.step()
            };
            fuel = fuel.saturating_sub(self.machine.steps() - before + STEP_COST);
            let pause = match stop {
                Stop::NeedsInput => return Some(Pause::NeedsInput),
                Stop::Ended => Pause::Ended,
                Stop::Trapped(trap) => Pause::Trapped(trap),
                _ if self.breakpoints.contains(&self.machine.pc()) => Pause::Breakpoint,
                _ if self.has_arrived(goal) => Pause::Arrived,
                _ => continue,
            };
            self.goal = None;
            return Some(pause);
        }
        None
    }

    fn has_arrived(&self, goal: Goal) -> bool {
        let program = self.machine.program();
        let origin = program.origin(self.machine.pc());
        self.machine.depth() <= goal.depth
            && match goal.motion {
                Motion::Quad | Motion::Out => true,
                Motion::Statement | Motion::Over => {
                    origin.starts_statement && !program.function(origin.function).is_extern
                }
                Motion::Continue => false,
            }
    }

    fn run_to(&mut self, quad: QuadId, fuel: u64) -> Stop {
        self.machine.set_barrier(quad, true);
        let stop = self.machine.run(fuel, &self.input, &mut self.output);
        self.machine.set_barrier(quad, self.breakpoints.contains(&quad));
        stop
    }

    fn step(&mut self) -> Stop {
        let change =
            self.machine.next_write().map(|cell| Change { cell, old: self.machine.value(cell) });
        let before = self.machine.steps();
        let stop = self.machine.run(1, &self.input, &mut self.output);
        self.changes.extend(change.filter(|_| self.machine.steps() > before));
        stop
    }
}
