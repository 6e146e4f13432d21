//! What is folded in the memory panes, and the outlines that follow from it.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use quadrille_vm::{FrameId, FunctionId, Machine, Program, Segment};

use crate::outline::{Group, Outline, Subject};

/// So many outlines are kept. There is one for each function and height that has been seen.
const MOST_OUTLINES: usize = 500;

/// What the user has folded or unfolded.
#[derive(Default)]
pub struct Folds {
    /// The groups that the user has toggled, in every frame of a function.
    groups: HashMap<(Segment, FunctionId), HashSet<Group>>,
    /// Whether a frame is open, for those that the user chose for.
    frames: BTreeMap<FrameId, bool>,
    outlines: RefCell<HashMap<Subject, Rc<Outline>>>,
}

impl Folds {
    pub fn outline(&self, program: &Program, subject: Subject) -> Rc<Outline> {
        let mut outlines = self.outlines.borrow_mut();
        if outlines.len() > MOST_OUTLINES {
            outlines.clear();
        }
        let build = || {
            let toggled = self.groups.get(&(subject.segment, subject.function));
            Rc::new(Outline::new(program, subject, toggled.unwrap_or(&HashSet::new())))
        };
        outlines.entry(subject).or_insert_with(build).clone()
    }

    /// Whether the user opened or folded `frame`.
    pub fn choice(&self, frame: FrameId) -> Option<bool> {
        self.frames.get(&frame).copied()
    }

    /// Forgets the frames that are gone, whose numbers later calls will take.
    pub fn forget_returned(&mut self, machine: &Machine) {
        self.frames.retain(|frame, _| (frame.0 as usize) < machine.frame_count());
    }

    /// Carries out what a pane offered.
    pub fn apply(&mut self, fold: Fold) {
        match fold {
            Fold::Frame { frame, open } => _ = self.frames.insert(frame, open),
            Fold::Group { segment, function, group } => {
                let toggled = self.groups.entry((segment, function)).or_default();
                if !toggled.remove(&group) {
                    toggled.insert(group);
                }
                self.outlines.get_mut().clear();
            }
        }
    }
}

/// A way to fold or unfold something.
#[derive(Clone, Copy)]
pub enum Fold {
    Frame { frame: FrameId, open: bool },
    Group { segment: Segment, function: FunctionId, group: Group },
}
