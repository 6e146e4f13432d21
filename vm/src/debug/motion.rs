//! What the debugger can be told to do, and the loop that does a slice of it at a time.

use super::Debugger;
use super::forward::{Fuel, Seek, Slice, Walk};
use super::search::Rewind;
use super::why::Inquiry;
use crate::{Cell, Origin, Program, QuadId, Trap, Value};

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
    /// The value of a watched expression changed.
    #[doc(hidden)]
    ValueChanged {
        /// The watchpoint's number.
        number: u32,
        /// The step at which the quad that changes it is next.
        step: u64,
        /// The expression.
        expression: String,
        /// Its value before that quad, spelt out.
        old: String,
        /// Its value after that quad.
        new: String,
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
    /// The calls have got so deep that it looks like endless recursion.
    #[doc(hidden)]
    TooDeep,
}

/// A motion, fixed to where it began.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub motion: Motion,
    /// It cannot end in a call deeper than this, so such calls are run at full speed.
    pub depth: usize,
    /// In a call of just that depth, it cannot end inside more inlined calls than this.
    level: u8,
    /// The inlined call that it is to get out of.
    leaves: Option<u32>,
}

impl Goal {
    pub const CONTINUE: Goal =
        Goal { motion: Motion::Continue, depth: usize::MAX, level: u8::MAX, leaves: None };

    /// `motion`, from the place `from` in the call at `depth`.
    pub fn new(motion: Motion, depth: usize, from: Origin) -> Goal {
        let goal = Goal { motion, ..Goal::CONTINUE };
        match motion {
            Motion::Over => Goal { depth, level: from.level, ..goal },
            Motion::Out if from.level > 0 => {
                Goal { depth, level: from.level - 1, leaves: from.call, ..goal }
            }
            Motion::Out => Goal { depth: depth.saturating_sub(1), ..goal },
            _ => goal,
        }
    }

    /// Whether it may end at `place`, one of those of the next quad, in the call at `depth`.
    pub fn is_met(self, program: &Program, depth: usize, quad: QuadId, place: Origin) -> bool {
        if (depth, place.level) > (self.depth, self.level) {
            return false;
        }
        let origin = program.origin(quad);
        match self.motion {
            Motion::Out if depth == self.depth && self.leaves.is_some() => {
                let is_inside = program.origins(quad).any(|place| place.call == self.leaves);
                let level = origin.arrival_level();
                place.level == level.min(self.level) && (!is_inside || level <= self.level)
            }
            Motion::Out => place.level == origin.arrival_level(),
            Motion::Statement | Motion::Over => {
                place.starts_statement && !program.function(place.author()).is_extern
            }
            Motion::Until(until) => quad == until && place.level == origin.arrival_level(),
            // A count of quads is a step to stop at, which needs no test on the way.
            Motion::Quad | Motion::Continue => false,
        }
    }
}

/// A step of the run, with the quad that is next and the depth of its call.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub step: u64,
    pub depth: usize,
    pub quad: QuadId,
}

impl Moment {
    pub fn of(debugger: &Debugger) -> Moment {
        Moment {
            step: debugger.now(),
            depth: debugger.machine.depth(),
            quad: debugger.machine.pc(),
        }
    }
}

/// Motions in a row.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// That of the present one.
    pub goal: Goal,
    /// How many are still to end.
    pub count: u64,
}

impl Progress {
    /// Passes `places`, which belong to the quad of `at`. Gives the level of the one at which the
    /// last motion ends, if it does.
    pub fn pass(
        &mut self,
        program: &Program,
        at: Moment,
        places: impl Iterator<Item = Origin>,
    ) -> Option<u8> {
        for place in places {
            if self.goal.is_met(program, at.depth, at.quad, place) {
                self.goal = Goal::new(self.goal.motion, at.depth, place);
                self.count -= 1;
                if self.count == 0 {
                    return Some(place.level);
                }
            }
        }
        None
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
        let (depth, level) = (self.selected_depth(), self.origin().level);
        let (from, finishing) =
            (self.origin_at(depth), self.call_left_by(motion, direction, count));
        let outside = depth == 0 && from.level == 0;
        let motion = if motion == Motion::Out && outside { Motion::Continue } else { motion };
        let mut progress = Progress { goal: Goal::new(motion, depth, from), count };

        // Going into or out of an inlined call that starts at this very quad runs nothing.
        let (program, moment) = (self.machine.program(), Moment::of(self));
        let places = || program.origins(moment.quad);
        let entered = if count == 0 {
            Some(level)
        } else if direction == Direction::Forward {
            progress.pass(program, moment, places().filter(|place| place.level > level))
        } else {
            progress.pass(program, moment, places().rev().filter(|place| place.level < level))
        };
        self.entered = entered.map(|level| (moment.step, level));

        self.begin(match (progress.count, direction) {
            (0, _) => Task::Seek(Seek::to(self.now()), Pause::Arrived),
            (_, Direction::Forward) => Task::Walk(Walk::new(progress, self.now())),
            (_, Direction::Backward) => Task::Rewind(Rewind::new(progress, self.now())),
        });
        self.finishing = finishing;
    }

    /// Makes a forward motion pause the first time that it gets `depth` calls deep.
    #[doc(hidden)]
    pub fn pause_at_depth(&mut self, depth: usize) {
        self.too_deep = Some(depth);
    }

    /// All the work so far, replays included, in quads run at full speed.
    #[doc(hidden)]
    pub fn fuel_spent(&self) -> u64 {
        self.fuel_spent
    }

    /// Begins to go to the moment when `step` quads have run, past any breakpoints.
    pub fn goto(&mut self, step: u64) {
        self.begin(Task::Seek(Seek::to(step), Pause::Arrived));
    }

    pub(super) fn begin(&mut self, task: Task) {
        self.task = Some(task);
        self.changes.clear();
        self.finishing = None;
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
        let mut fuel = Fuel::slice();
        let slice = self.work(&mut task, &mut fuel);
        self.fuel_spent += fuel.spent;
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
                Slice::Done(found) => {
                    self.stops.set_destinations(&mut self.machine, Vec::new());
                    found
                }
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
        match *pause {
            Pause::Breakpoint(number) | Pause::BadCondition(number, _) => {
                self.enter_breakpoint(number)
            }
            // An error belongs to the quad's own text.
            Pause::Trapped(_) => self.entered = Some((self.now(), u8::MAX)),
            _ => {}
        }
        self.stops.spend(&mut self.machine, pause);
        if *pause != Pause::Answered {
            self.selected = self.machine.depth();
        }
        self.refresh_displays();
    }
}
