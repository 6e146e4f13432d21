//! What is folded in the memory panes, and the outlines that follow from it.

use std::collections::{BTreeMap, HashMap};

use quadrille_vm::{FrameId, FunctionId, Machine, Program, Segment};

use crate::outline::{Group, Outline};

/// A pane with fewer lines than this saves them: it has no headings for partitions, and folds the
/// frames that wait.
const TALL: u16 = 12;

pub struct Folds {
    /// One for the globals, one for the constants, and one for each function's frames.
    outlines: HashMap<(Segment, FunctionId), Outline>,
    tall: Vec<Segment>,
    /// Whether a frame is open, for those that the user chose for.
    frames: BTreeMap<FrameId, bool>,
}

impl Folds {
    pub fn new(program: &Program) -> Folds {
        let fixed = [Segment::Global, Segment::Constant].map(|segment| (segment, FunctionId::TOP));
        let locals = program.functions().map(|(function, _)| (Segment::Local, function));
        let outlines = locals.chain(fixed).map(|(segment, function)| {
            let mut outline = Outline::default();
            outline.build(program, function, segment, false);
            ((segment, function), outline)
        });
        Folds { outlines: outlines.collect(), tall: Vec::new(), frames: BTreeMap::new() }
    }

    /// Suits the outlines of `segment` to a pane of `height` lines.
    pub fn fit(&mut self, program: &Program, segment: Segment, height: u16) {
        let tall = height >= TALL;
        if tall != self.is_tall(segment) {
            self.tall.retain(|&other| other != segment);
            if tall {
                self.tall.push(segment);
            }
            for (&(_, function), outline) in
                self.outlines.iter_mut().filter(|(key, _)| key.0 == segment)
            {
                outline.build(program, function, segment, tall);
            }
        }
    }

    pub fn is_tall(&self, segment: Segment) -> bool {
        self.tall.contains(&segment)
    }

    pub fn outline(&self, segment: Segment, function: FunctionId) -> &Outline {
        &self.outlines[&(segment, function)]
    }

    /// Folds or unfolds a group in every frame of `function`.
    fn toggle(&mut self, program: &Program, segment: Segment, function: FunctionId, group: Group) {
        let tall = self.is_tall(segment);
        if let Some(outline) = self.outlines.get_mut(&(segment, function)) {
            outline.toggle(group);
            outline.build(program, function, segment, tall);
        }
    }

    /// Whether the user opened or folded `frame`.
    pub fn choice(&self, frame: FrameId) -> Option<bool> {
        self.frames.get(&frame).copied()
    }

    /// Forgets the frames that are gone, whose numbers later calls will take.
    pub fn forget_returned(&mut self, machine: &Machine) {
        self.frames.retain(|frame, _| (frame.0 as usize) < machine.frame_count());
    }

    /// Folds or unfolds a frame or a group.
    pub fn apply(&mut self, program: &Program, fold: Fold) {
        match fold {
            Fold::Frame { frame, open } => _ = self.frames.insert(frame, open),
            Fold::Group { segment, function, group } => {
                self.toggle(program, segment, function, group)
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
