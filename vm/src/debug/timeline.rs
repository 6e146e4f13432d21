//! What it takes to rebuild any step: snapshots, and a log of the user's edits. The input is kept
//! whole, so it needs no log.
//!
//! A large state gets few snapshots or none, and a replay may then take as long as the run did. So
//! the steps around the last one that was sought also go into an undo log, and the next move, which
//! is most often a small one, needs no replay.
//!
//! Invariant: the first checkpoint is step 0, and is never dropped.

use std::ops::Range;

use super::Output;
use super::forward::Fuel;
use crate::machine::{Snapshot, UndoLog};
use crate::{Cell, Input, Machine, Stop, Value};

/// How many bytes of snapshots are kept, and how many snapshots. Past either, every other one goes.
const BUDGET: usize =
    (if cfg!(target_family = "wasm") { 128 << 20 } else { 256 << 20 }) - UndoLog::BUDGET;
const MOST: usize = 1024;

/// A snapshot waits for this many steps for each of its bytes, so that copying stays a small part
/// of the time of a run.
const STEPS_PER_BYTE: u64 = 5;

/// The most steps between two measurements of a state that was too large to copy. It may have shrunk.
const LONGEST_WAIT: u64 = 1 << 20;

pub(super) struct Timeline {
    checkpoints: Vec<Checkpoint>,
    /// The steps from one checkpoint to the next.
    spacing: u64,
    /// The step at which the next checkpoint is considered.
    due: u64,
    undo: UndoLog,
    /// The steps that go into `undo`, besides those that are run one at a time anyway.
    logged: Range<u64>,
    /// In order of step.
    edits: Vec<Edit>,
    pub furthest: u64,
    pub last: Option<u64>,
}

struct Checkpoint {
    snapshot: Snapshot,
    output: Output,
    size: usize,
}

impl Checkpoint {
    fn of(machine: &Machine, output: &Output) -> Checkpoint {
        Checkpoint {
            snapshot: machine.snapshot(),
            output: output.remember(),
            size: machine.state_size(),
        }
    }

    fn step(&self) -> u64 {
        self.snapshot.step()
    }
}

/// A `set`, made when `step` quads had run.
#[derive(Clone, Copy)]
pub(super) struct Edit {
    pub step: u64,
    pub cell: Cell,
    pub value: Value,
}

impl Timeline {
    pub fn new(machine: &Machine) -> Timeline {
        let (checkpoints, spacing) = (vec![Checkpoint::of(machine, &Output::default())], 1 << 14);
        Timeline {
            checkpoints,
            spacing,
            due: spacing,
            undo: UndoLog::default(),
            logged: 0..0,
            edits: Vec::new(),
            furthest: 0,
            last: None,
        }
    }

    /// Runs at most `quads` quads, and not past a step at which there is something to do.
    pub fn run(
        &mut self,
        machine: &mut Machine,
        quads: u64,
        input: &Input,
        output: &mut Output,
        fuel: &mut Fuel,
    ) -> Stop {
        let now = machine.steps();
        let quads = quads.min(self.next_event(now) - now);
        let stop;
        if quads == 1 || self.logged.contains(&now) {
            stop =
                self.undo.run(machine, quads.min(fuel.left() / Fuel::LOGGED).max(1), input, output);
            fuel.spend((machine.steps() - now) * Fuel::LOGGED);
        } else {
            self.undo.clear();
            stop = machine.run(quads, input, output);
            fuel.spend(machine.steps() - now);
        }
        if machine.steps() > now {
            self.arrive(machine, output);
        }
        stop
    }

    /// The first step after `now` that has an edit or a checkpoint, or where logging starts or ends.
    fn next_event(&self, now: u64) -> u64 {
        let edit = self.edits.get(self.edits.partition_point(|edit| edit.step <= now));
        let ends = [self.logged.start, self.logged.end].into_iter().filter(|&end| end > now);
        ends.chain(edit.map(|edit| edit.step)).fold(self.due, u64::min).max(now + 1)
    }

    /// Makes the edits of the machine's present step, and takes a checkpoint if one is due.
    fn arrive(&mut self, machine: &mut Machine, output: &Output) {
        let now = machine.steps();
        self.furthest = self.furthest.max(now);
        let first = self.edits.partition_point(|edit| edit.step < now);
        for edit in self.edits[first..].iter().take_while(|edit| edit.step == now) {
            machine.set_value(edit.cell, edit.value);
            self.undo.clear();
        }
        if now < self.due {
            return;
        }
        let (size, since) =
            (machine.state_size(), now - self.checkpoints[self.checkpoints.len() - 1].step());
        let wait = size as u64 * STEPS_PER_BYTE;
        if size <= BUDGET / 4 && since >= wait {
            while self.checkpoints.len() == MOST
                || self.checkpoints[1..].iter().map(|kept| kept.size).sum::<usize>() + size > BUDGET
            {
                self.checkpoints =
                    std::mem::take(&mut self.checkpoints).into_iter().step_by(2).collect();
                self.spacing = 2 * self.spacing.max(since);
            }
            self.checkpoints.push(Checkpoint::of(machine, output));
        }
        let left = if since < wait { wait - since } else { wait };
        self.due = now + self.spacing.max(left.min(LONGEST_WAIT));
    }

    /// How many steps on each side of `step` are worth logging: so many that they add little to
    /// the replay that they may save.
    pub fn reach(&self, step: u64) -> u64 {
        ((step - self.restorable(step)) / (20 * Fuel::LOGGED)).clamp(1 << 10, 1 << 16)
    }

    /// Makes the steps around `step` go into the undo log when they are run.
    pub fn log_around(&mut self, step: u64) {
        let reach = self.reach(step);
        self.logged = step.saturating_sub(reach)..step.saturating_add(reach);
    }

    fn before(&self, step: u64) -> &Checkpoint {
        &self.checkpoints[self.checkpoints.partition_point(|kept| kept.step() <= step) - 1]
    }

    /// The latest snapshot up to `step`.
    pub fn snapshot_before(&self, step: u64) -> &Snapshot {
        &self.before(step).snapshot
    }

    /// The latest step, up to `step`, that has a checkpoint.
    pub fn restorable(&self, step: u64) -> u64 {
        self.before(step).step()
    }

    /// Puts the machine at `step` if the undo log leads there, and else at the checkpoint before
    /// it. Gives what that cost, in quads.
    pub fn restore(&mut self, step: u64, machine: &mut Machine, output: &mut Output) -> u64 {
        if let Some(written) = self.undo.bytes_written_at(step)
            && output.take_back(machine.bytes_written() - written)
        {
            let steps = machine.steps() - step;
            self.undo.undo_to(step, machine);
            return steps * Fuel::LOGGED;
        }
        let checkpoint = self.before(step);
        machine.restore(&checkpoint.snapshot);
        output.go_to(&checkpoint.output);
        self.undo.clear();
        self.arrive(machine, output);
        machine.state_size() as u64 / 8
    }

    /// Logs an edit at the present step. What came after that step no longer holds.
    pub fn edit(&mut self, edit: Edit) {
        self.edits.retain(|earlier| earlier.step <= edit.step);
        self.edits.push(edit);
        self.cut(edit.step + 1);
    }

    /// Forgets the user's edits, and says whether there were any.
    pub fn forget_edits(&mut self) -> bool {
        let Some(first) = std::mem::take(&mut self.edits).first().copied() else { return false };
        self.cut(first.step);
        true
    }

    /// The last edit of `cell` among `steps`.
    pub fn last_edit(&self, cell: Cell, steps: std::ops::RangeInclusive<u64>) -> Option<Edit> {
        self.edits.iter().rfind(|edit| edit.cell == cell && steps.contains(&edit.step)).copied()
    }

    /// Forgets all that is known of `step` and after, except step 0.
    fn cut(&mut self, step: u64) {
        self.checkpoints.retain(|kept| kept.step() < step.max(1));
        self.due = self.checkpoints[self.checkpoints.len() - 1].step() + self.spacing;
        (self.furthest, self.last) = (step.saturating_sub(1), None);
        self.undo.clear();
    }
}
