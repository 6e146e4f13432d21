//! Where everything goes, for a terminal of a given size.

use quadrille_vm::{Counts, Segment};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Position, Rect};

use crate::panes::PaneId;
use crate::state::State;

/// From this width on, the three code panes stand side by side.
const WIDE: u16 = 120;

/// The parts of the screen.
#[derive(Clone, Debug, Default)]
pub struct Areas {
    pub title: Rect,
    /// The panes that show, borders included.
    pub panes: Vec<(PaneId, Rect)>,
    pub status: Rect,
    pub hints: Rect,
}

impl Areas {
    /// A small screen shows only the active pane, and one too small for anything shows none.
    pub fn new(state: &State, status_lines: u16) -> Areas {
        let screen = state.screen;
        if screen.width < 24 || screen.height < 8 {
            return Areas::default();
        }
        let heights = [Length(1), Fill(1), Length(status_lines), Length(1)];
        let [title, body, status, hints] = Layout::vertical(heights).areas(screen);
        let panes = if state.help || state.zoomed || screen.width < 64 || screen.height < 20 {
            vec![(state.active(), body)]
        } else {
            let areas = if screen.width >= WIDE { wide(body) } else { narrow(body, &state.usage) };
            PaneId::TILED.into_iter().zip(areas).collect()
        };
        Areas { title, panes, status, hints }
    }

    /// The area within a pane's border; empty if the pane does not show.
    pub fn inside(&self, pane: PaneId) -> Rect {
        let found = self.panes.iter().find(|(id, _)| *id == pane);
        found.map(|(_, area)| area.inner(Margin::new(1, 1))).unwrap_or_default()
    }

    pub fn pane_at(&self, point: Position) -> Option<PaneId> {
        self.panes.iter().find(|(_, area)| area.contains(point)).map(|&(id, _)| id)
    }
}

/// ```text
/// Source       Quads      x86-64
/// Global  Local  Constant  Stacks
///                          Output
/// ```
fn wide(body: Rect) -> [Rect; 8] {
    let [code, memory] = rows(body, [1, 1]);
    let [source, quads, assembly] = columns(code, [40, 31, 29]);
    let [global, local, constant, rest] = columns(memory, [24, 31, 16, 29]);
    let stack_lines = (rest.height / 2).min(11);
    let [stacks, output] = Layout::vertical([Length(stack_lines), Fill(1)]).areas(rest);
    [source, quads, assembly, global, local, constant, stacks, output]
}

/// ```text
/// Source            Quads
/// Global    Local   x86-64
/// Constant  Stacks  Output
/// ```
///
/// If the program keeps more in a frame than in its globals, Stacks moves under Constant.
fn narrow(body: Rect, usage: &Counts) -> [Rect; 8] {
    let [code, rest] = rows(body, [9, 12]);
    let [source, quads] = columns(code, [50, 30]);
    let [left, middle, right] = columns(rest, [22, 28, 30]);
    let ([global, constant], [local, stacks]) = if usage.total(Segment::Local)
        > usage.total(Segment::Global)
    {
        let heights = [Fill(1), Length((left.height / 4).max(3)), Length((left.height / 3).max(4))];
        let [global, constant, stacks] = Layout::vertical(heights).areas(left);
        ([global, constant], [middle, stacks])
    } else {
        (rows(left, [2, 1]), rows(middle, [2, 1]))
    };
    let [assembly, output] = rows(right, [7, 5]);
    [source, quads, assembly, global, local, constant, stacks, output]
}

fn rows<const N: usize>(area: Rect, shares: [u16; N]) -> [Rect; N] {
    Layout::vertical(shares.map(Fill)).areas(area)
}

fn columns<const N: usize>(area: Rect, shares: [u16; N]) -> [Rect; N] {
    Layout::horizontal(shares.map(Fill)).areas(area)
}
