//! The debugger: moves a machine to any step, forwards or backwards, and explains what it finds.
//!
//! Going back is a snapshot plus a replay (`timeline`). Finding the last moment at which something
//! held is a replay that watches for it (`search`); every backward motion and `why` are built on that.
//!
//! It is driven by typed calls, which fail with a `DebugError`. The text commands (`commands`) are
//! one client of those, and the screen and handouts are others.
//!
//! Invariant: whatever the way there, the state at step N is that of a fresh run of N steps, with
//! the user's edits made at their steps. Long work runs in slices, so it can always be interrupted.

mod breakpoints;
mod commands;
mod compile;
mod control;
mod display;
mod error;
mod evaluate;
mod explain;
mod finish;
mod forward;
mod inlining;
mod location;
mod lookup;
mod motion;
mod notation;
mod object_code;
mod output;
mod reload;
mod report;
mod search;
mod set;
mod stops;
mod timeline;
mod unwritten;
mod watch_expression;
mod watched;
mod watchpoints;
mod why;

pub use breakpoints::{BreakOptions, Breakpoint};
pub use commands::{COMMANDS, Command, Reply};
pub use compile::{Chunk, Evaluator, Viewpoint};
pub use error::DebugError;
pub use evaluate::Evaluation;
pub use explain::Explanation;
pub use location::CodeLocation;
pub use motion::{Direction, Motion, Pause};
pub use output::Output;
pub use set::Assigned;
pub use why::{Cause, WhyForm};

use std::rc::Rc;

use crate::view::{BackEnd, FrameNames, Index, NativeStack, Scene, SlotRow};
use crate::{Change, Counts, FrameId, Input, Machine, QuadId};
use compile::Compiled;
use motion::Task;
use stops::Stops;
use timeline::Timeline;

/// A machine under control.
pub struct Debugger {
    machine: Machine,
    input: Input,
    output: Output,
    timeline: Timeline,
    stops: Stops,
    /// What [`Debugger::advance`] is working on.
    task: Option<Task>,
    max_steps: u64,
    /// The depth at which a forward motion is still to pause.
    too_deep: Option<usize>,
    fuel_spent: u64,
    evaluator: Option<Box<dyn Evaluator>>,
    back_end: Option<Box<dyn BackEnd>>,
    /// The expressions whose chunks are loaded. They are dropped before anyone else sees the program.
    compiled: Vec<Rc<Compiled>>,
    /// How many quads expressions have run that no slice has paid for yet.
    expression_steps: u64,
    /// The depth of the call that expressions are evaluated in.
    selected: usize,
    /// A step, and how many of the inlined calls around its quad the user has gone into.
    entered: Option<(u64, u8)>,
    /// The expressions to show at each stop, and the lines that they last gave.
    display_texts: Vec<String>,
    displayed: Vec<String>,
    changes: Vec<Change>,
    /// The call that the last motion was to leave, if that was a `finish`.
    finishing: Option<finish::Finishing>,
    answer: why::Answer,
    index: Index,
}

impl Debugger {
    /// Takes control of `machine`, which has not run yet, and will read `input`.
    pub fn new(machine: Machine, input: Input) -> Debugger {
        Debugger {
            timeline: Timeline::new(&machine),
            machine,
            input,
            output: Output::default(),
            stops: Stops::default(),
            task: None,
            max_steps: u64::MAX,
            too_deep: None,
            fuel_spent: 0,
            evaluator: None,
            back_end: None,
            compiled: Vec::new(),
            expression_steps: 0,
            selected: 0,
            entered: None,
            display_texts: Vec::new(),
            displayed: Vec::new(),
            changes: Vec::new(),
            finishing: None,
            answer: why::Answer::default(),
            index: Index::default(),
        }
    }

    /// Lets expressions be written in the program's language. Without an evaluator, an expression
    /// is a cell or a literal, or two of these and an operator.
    pub fn set_evaluator(&mut self, evaluator: Box<dyn Evaluator>) {
        self.evaluator = Some(evaluator);
    }

    /// Tells it how the program's executable lays out its calls.
    #[doc(hidden)]
    pub fn set_back_end(&mut self, back_end: Box<dyn BackEnd>) {
        self.back_end = Some(back_end);
    }

    /// The selected call as the executable lays it out, or one line on why there is nothing to show.
    #[doc(hidden)]
    pub fn native_frame(&self) -> Result<Vec<SlotRow>, String> {
        let back_end = self.back_end.as_deref().ok_or("this program has no executable")?;
        NativeStack { scene: self.scene(), back_end }.rows(self.selected_depth())
    }

    /// Never goes past step `most`.
    pub fn set_max_steps(&mut self, most: u64) {
        self.max_steps = most;
    }

    /// Makes every text name a frame as `backtrace` does: `#0` is the innermost call.
    #[doc(hidden)]
    pub fn number_frames_as_calls(&mut self) {
        self.machine.frame_names = FrameNames::Calls;
        self.refresh_displays();
    }

    /// Makes every text name a frame by its entry on the offset stack, as it does at first.
    #[doc(hidden)]
    pub fn number_frames_as_entries(&mut self) {
        self.machine.frame_names = FrameNames::Entries;
        self.refresh_displays();
    }

    /// The machine, to look at.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The present moment, for a view to lay out.
    #[doc(hidden)]
    pub fn scene(&self) -> Scene<'_> {
        self.machine.scene().with_index(&self.index)
    }

    /// What the program has printed by now.
    pub fn output(&self) -> &Output {
        &self.output
    }

    /// All the input that the program has been given. It has read [`Machine::bytes_read`] of it.
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// Adds to the program's input.
    pub fn give_input(&mut self, bytes: &[u8]) {
        self.input.push(bytes);
    }

    /// Tells the program that no more input will come.
    pub fn close_input(&mut self) {
        self.input.close();
    }

    /// The furthest step that the run has reached.
    pub fn furthest_step(&self) -> u64 {
        self.timeline.furthest
    }

    /// The step at which the run ends or fails, once it has been there.
    pub fn last_step(&self) -> Option<u64> {
        self.timeline.last
    }

    /// The depth of the selected call. Every move selects the innermost.
    pub fn selected_depth(&self) -> usize {
        self.selected.min(self.machine.depth())
    }

    /// The cells that the last motion wrote, with their old values. What it ran at full speed, such
    /// as a call that it stepped over, is left out.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// The entry of the offset stack for `frame`, as the textbook has it: for each local partition,
    /// how many cells the frames below it take.
    pub fn offsets(&self, frame: FrameId) -> Counts {
        self.index.offsets(&self.machine, frame)
    }

    fn now(&self) -> u64 {
        self.machine.steps()
    }

    fn selected_frame(&self) -> FrameId {
        self.machine.context(self.selected_depth())
    }

    fn selected_quad(&self) -> QuadId {
        self.machine.pc_at(self.selected_depth())
    }
}
