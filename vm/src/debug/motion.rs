//! What the debugger can be told to do, and the loop that does a slice of it at a time.

use super::Debugger;
use super::forward::{Fuel, Seek, Slice, Walk};
use super::search::Rewind;
use super::why::Inquiry;
use crate::{Cell, Machine, QuadId, Trap, Value};

/// How far to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// One quad.
    Quad,
    /// To the nearest start of a statement, into calls but not into externs.
    Statement,
    /// To the nearest start of a statement, over calls.
    Over,
    /// Out of the selected call: to just after it, or back to its `GOSUB`.
    Out,
    /// To this quad.
    Until(QuadId),
    /// Until something stops it.
    Continue,
}

/// Which way to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// On.
    Forward,
    /// Back through the steps that were run.
    Backward,
}

/// Why a motion ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pause {
    /// It went as far as it was told to.
    Arrived,
    /// It reached the breakpoint with this number.
    Breakpoint(u32),
    /// It reached a breakpoint whose condition could not be worked out, for this reason.
    BadCondition(u32, String),
    /// A watched cell changed. Forwards that was the last quad's doing; backwards it is the next's.
    Watchpoint {
        /// The watchpoint's number.
        number: u32,
        /// The cell.
        cell: Cell,
        /// Its value before that quad.
        old: Value,
        /// Its value after that quad.
        new: Value,
    },
    /// The call that held this watchpoint's cell has returned.
    LeftScope(u32),
    /// The program has ended.
    Ended,
    /// There is nothing before step 0.
    Start,
    /// The program wants input. The motion goes on at the next [`Debugger::advance`].
    NeedsInput,
    /// The next quad cannot run.
    Trapped(Trap),
    /// It reached the step that it may not go past.
    StepLimit,
    /// The user stopped it.
    Interrupted,
    /// [`Debugger::why`] has its answer.
    Answered,
}

/// A motion, fixed to where it began.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub motion: Motion,
    /// It cannot end in a call deeper than this, so such calls are run at full speed.
    pub depth: usize,
}

impl Goal {
    pub const CONTINUE: Goal = Goal { motion: Motion::Continue, depth: usize::MAX };

    pub fn new(motion: Motion, depth: usize) -> Goal {
        let depth = match motion {
            Motion::Over => depth,
            Motion::Out => depth.saturating_sub(1),
            _ => usize::MAX,
        };
        Goal { motion, depth }
    }

    pub fn is_met(self, machine: &Machine) -> bool {
        let origin = machine.program().origin(machine.pc());
        machine.depth() <= self.depth
            && match self.motion {
                Motion::Out => true,
                Motion::Statement | Motion::Over => {
                    origin.starts_statement
                        && !machine.program().function(origin.function).is_extern
                }
                Motion::Until(quad) => machine.pc() == quad,
                // A count of quads is a step to stop at, which needs no test on the way.
                Motion::Quad | Motion::Continue => false,
            }
    }
}

/// Work that may take many slices.
pub(super) enum Task {
    Walk(Walk),
    Rewind(Rewind),
    /// Goes to a step, and then ends as given.
    Seek(Seek, Pause),
    Why(Box<Inquiry>),
}

impl Debugger {
    /// Begins `count` motions in a row, which [`Debugger::advance`] carries out.
    pub fn start(&mut self, motion: Motion, direction: Direction, count: u64) {
        let outside = self.selected_depth() == 0;
        let motion = if motion == Motion::Out && outside { Motion::Continue } else { motion };
        let goal = Goal::new(motion, self.selected_depth());
        self.begin(match direction {
            _ if count == 0 => Task::Seek(Seek::to(self.now()), Pause::Arrived),
            Direction::Forward => Task::Walk(Walk::new(goal, count, self.now())),
            Direction::Backward => Task::Rewind(Rewind::new(goal, count, self.now())),
        });
    }

    /// Begins to go to the moment when `step` quads have run, past any breakpoints.
    pub fn goto(&mut self, step: u64) {
        self.begin(Task::Seek(Seek::to(step), Pause::Arrived));
    }

    pub(super) fn begin(&mut self, task: Task) {
        self.task = Some(task);
        self.changes.clear();
        self.stops.set_destinations(&mut self.machine, Vec::new());
    }

    /// Asks the work in progress to stop, which it does at a later [`Debugger::advance`].
    pub fn interrupt(&mut self) {
        // A search is at some passing moment, which would mean nothing to the user.
        let step = match self.task.take() {
            None => return,
            Some(Task::Rewind(rewind)) => rewind.reached(),
            Some(Task::Why(inquiry)) => inquiry.origin,
            Some(_) => self.now(),
        };
        self.task = Some(Task::Seek(Seek::to(step), Pause::Interrupted));
    }

    /// Whether there is work for [`Debugger::advance`].
    pub fn is_busy(&self) -> bool {
        self.task.is_some()
    }

    /// Whether the machine is at some passing moment of a search, not worth showing.
    pub fn is_replaying(&self) -> bool {
        match &self.task {
            None | Some(Task::Walk(_)) => false,
            Some(Task::Seek(..)) => self.now() < self.furthest_step(),
            Some(_) => true,
        }
    }

    /// Does some milliseconds of the work in progress, and says why it ended if it did.
    pub fn advance(&mut self) -> Option<Pause> {
        let Some(mut task) = self.task.take() else { return Some(Pause::Arrived) };
        let slice = self.work(&mut task, &mut Fuel::slice());
        match &slice {
            Slice::Unfinished => self.task = Some(task),
            Slice::Done(pause) => {
                self.settle(pause);
                self.task = Some(task).filter(|_| *pause == Pause::NeedsInput);
            }
        }
        self.drop_expressions();
        if let Slice::Done(pause) = slice { Some(pause) } else { None }
    }

    fn work(&mut self, task: &mut Task, fuel: &mut Fuel) -> Slice<Pause> {
        let (step, pause) = match task {
            Task::Walk(walk) => return walk.advance(self, fuel),
            Task::Seek(seek, pause) => {
                return seek.advance(self, fuel).map(|early| {
                    early.filter(|_| *pause == Pause::Arrived).unwrap_or(pause.clone())
                });
            }
            Task::Rewind(rewind) => match rewind.advance(self, fuel) {
                Slice::Done(found) => found,
                Slice::Unfinished => return Slice::Unfinished,
            },
            Task::Why(inquiry) => match inquiry.advance(self, fuel) {
                Slice::Done(()) => (inquiry.origin, Pause::Answered),
                Slice::Unfinished => return Slice::Unfinished,
            },
        };
        *task = Task::Seek(Seek::to(step), pause);
        self.work(task, fuel)
    }

    fn settle(&mut self, pause: &Pause) {
        self.aim(None, None);
        self.stops.spend(&mut self.machine, pause);
        if *pause != Pause::Answered {
            self.selected = self.machine.depth();
        }
        self.refresh_displays();
    }
}
