//! What it takes to rebuild any step: snapshots, and a log of the user's edits. The input is kept
//! whole, so it needs no log.
//!
//! Invariant: the first checkpoint is step 0, and is never dropped.

use super::Output;
use crate::machine::Snapshot;
use crate::{Cell, Machine, Value};

/// How many bytes of snapshots are kept, and how many snapshots. Past either, every other one goes.
const BUDGET: usize = 256 << 20;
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
    /// An extra checkpoint, a little before the last step that was sought. The next seek is often
    /// near that one.
    nearby: Option<Checkpoint>,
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
            nearby: None,
            edits: Vec::new(),
            furthest: 0,
            last: None,
        }
    }

    /// The first step after `now` at which [`Timeline::arrive`] must be called.
    pub fn next_event(&self, now: u64) -> u64 {
        let edit = self.edits.get(self.edits.partition_point(|edit| edit.step <= now));
        edit.map_or(u64::MAX, |edit| edit.step).min(self.due).max(now + 1)
    }

    /// Makes the edits of the machine's present step, and takes a checkpoint if one is due.
    pub fn arrive(&mut self, machine: &mut Machine, output: &Output) {
        let now = machine.steps();
        self.furthest = self.furthest.max(now);
        let first = self.edits.partition_point(|edit| edit.step < now);
        for edit in self.edits[first..].iter().take_while(|edit| edit.step == now) {
            machine.set_value(edit.cell, edit.value);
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

    /// Keeps the present state at hand, in place of the last that was kept so.
    pub fn keep_nearby(&mut self, machine: &Machine, output: &Output) {
        self.nearby = (machine.state_size() <= BUDGET / 8).then(|| Checkpoint::of(machine, output));
    }

    fn before(&self, step: u64) -> &Checkpoint {
        let regular =
            &self.checkpoints[self.checkpoints.partition_point(|kept| kept.step() <= step) - 1];
        self.nearby
            .as_ref()
            .filter(|nearby| (regular.step()..=step).contains(&nearby.step()))
            .unwrap_or(regular)
    }

    /// The latest step, up to `step`, that can be restored at once.
    pub fn restorable(&self, step: u64) -> u64 {
        self.before(step).step()
    }

    /// Puts the machine at [`Timeline::restorable`] of `step`.
    pub fn restore(&mut self, step: u64, machine: &mut Machine, output: &mut Output) {
        let checkpoint = self.before(step);
        machine.restore(&checkpoint.snapshot);
        output.go_to(&checkpoint.output);
        self.arrive(machine, output);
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
        (self.nearby, self.furthest, self.last) = (None, step.saturating_sub(1), None);
    }
}
