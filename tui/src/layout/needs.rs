//! How many rows each pane could fill at this moment, and how much they matter.

use quadrille_vm::{FrameId, Segment};

use super::Job;
use crate::panes::{self, PaneId};
use crate::scroll::Scroll;
use crate::state::View;
use crate::translating::Translating;

/// No pane counts its rows further than this, which is taller than a screen.
pub const MOST_ROWS: usize = 300;

/// The rows of a pane, in three helpings. Every pane gets one helping before any gets the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Needs {
    pub least: usize,
    pub wanted: usize,
    pub all: usize,
    /// Within a helping, how many rows it gets for each that a pane of weight 1 does.
    pub weight: usize,
}

impl Needs {
    /// Those of pane `id`, if it is `width` wide.
    pub fn of(view: View<'_>, id: PaneId, width: u16) -> Needs {
        if let Some(translating) = &view.state.translating {
            return Needs::in_translation(translating, id);
        }
        let job = view.state.choice.job;
        let counted = |least: usize, wanted: usize, weight| {
            let all = Scroll::default()
                .visible(&*id.open_at(view, width.saturating_sub(1)), MOST_ROWS)
                .len();
            Needs { least: least.min(all), wanted: wanted.min(all), all, weight }
        };
        let reads_source = matches!(job, Job::Overview | Job::Bug);
        match id {
            PaneId::Global => panes::global_needs(view),
            PaneId::Local => panes::local_needs(view),
            PaneId::Source => counted(3, MOST_ROWS, if reads_source { 6 } else { 3 }),
            PaneId::Quads | PaneId::Assembly | PaneId::Object => {
                counted(3, MOST_ROWS, if reads_source { 3 } else { 6 })
            }
            PaneId::Output => counted(2, 8, if job == Job::Bug { 2 } else { 1 }),
            PaneId::Frame => counted(12, MOST_ROWS, 6),
            PaneId::Displays => counted(6, 12, 3),
            PaneId::ByteStack => counted(6, 20, 3),
            PaneId::Heap => counted(2, 8, 2),
            PaneId::Stacks => counted(2, if job == Job::Quads { MOST_ROWS } else { 2 }, 2),
            _ => counted(0, if job == Job::Quads { 4 } else { 0 }, 1),
        }
    }

    /// These go by the finished translation, so that the panes keep still while they fill.
    fn in_translation(translating: &Translating, id: PaneId) -> Needs {
        let end = translating.translation.step(translating.last());
        let (least, all, weight) = match id {
            PaneId::Stacks => (4, 4, 6),
            PaneId::Cube => (1, 1, 1),
            PaneId::Source => (3, MOST_ROWS, 3),
            PaneId::Quads => (3, end.next_quad().index(), 4),
            _ => (3, end.entries().len() + 3, 3),
        };
        Needs { least: least.min(all), wanted: all, all, weight }
    }
}

/// Whether pane `id` has nothing to show at this moment.
pub fn is_empty(view: View<'_>, id: PaneId) -> bool {
    let (scene, state) = (view.scene(), view.state);
    match id {
        PaneId::Output => state.output.is_empty(view.debugger),
        PaneId::Displays => view.debugger.displays().is_empty(),
        PaneId::Global => panes::global_needs(view).all == 0,
        PaneId::Constant => {
            scene.frame(FrameId::TOP).partitions(Segment::Constant).next().is_none()
        }
        PaneId::Local | PaneId::Stacks => scene.frames().len() == 0,
        PaneId::Heap => state.heap.cells.is_empty(),
        PaneId::ByteStack => view.program().byte_stack.is_none(),
        _ => false,
    }
}
