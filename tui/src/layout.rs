//! Where everything goes, for a terminal of a given size.

use quadrille_vm::{Counts, Partition, Segment, Type};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Position, Rect};

use crate::draw;
use crate::panes::PaneId;
use crate::scroll::Scroll;
use crate::state::View;

/// From this width on, the three code panes stand side by side.
const WIDE: u16 = 120;
/// From this height on, the timeline has a line to itself.
const TALL: u16 = 30;
/// The least height for code with memory under it, and for code alone.
const CODE_AND_MEMORY: u16 = 16;
const CODE_ALONE: u16 = 7;

type Tiles = Vec<(PaneId, Rect)>;

/// The parts of the screen.
#[derive(Clone, Debug, Default)]
pub struct Areas {
    pub title: Rect,
    /// The panes that show, borders included.
    pub panes: Tiles,
    /// The panes that Tab visits, which a zoom hides but for one.
    pub order: Vec<PaneId>,
    pub status: Rect,
    pub timeline: Rect,
    pub hints: Rect,
}

impl Areas {
    /// A small screen shows only the active pane, and one too small for anything shows none.
    pub fn new(view: View<'_>) -> Areas {
        let (state, screen) = (view.state, view.state.screen);
        if screen.width < 24 || screen.height < 8 {
            return Areas::default();
        }
        let status_lines = draw::status(view).len() as u16;
        let foot_lines = if screen.height >= TALL { 2 } else { 1 };
        let heights = [Length(1), Fill(1), Length(status_lines), Length(foot_lines)];
        let [title, body, status, foot] = Layout::vertical(heights).areas(screen);
        let [timeline, hints] = match foot_lines {
            1 => Layout::horizontal([Length((foot.width / 3).max(18)), Fill(1)]).areas(foot),
            _ => rows(foot, [1, 1]),
        };
        let alone = state.zoomed || screen.width < 64 || screen.height < 20;
        let mut panes = if alone { tiles(view, body) } else { with_panel(view, body) };
        if view.listings.object.is_some() && !state.prefers_assembly {
            panes.iter_mut().for_each(|(id, _)| *id = with_object_code(*id));
        }
        let mut order: Vec<_> = panes.iter().map(|&(id, _)| id).collect();
        order.extend(state.panel.filter(|_| alone));
        if alone || state.help {
            panes = vec![(state.active(), body)];
        }
        Areas { title, panes, order, status, timeline, hints }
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

/// Object code comes between the source and the quads, and pushes the x86-64 out.
fn with_object_code(usual: PaneId) -> PaneId {
    match usual {
        PaneId::Quads => PaneId::Object,
        PaneId::Assembly => PaneId::Quads,
        other => other,
    }
}

/// The panel goes at the bottom. If room is short, memory gives way to it, and then the code.
fn with_panel(view: View<'_>, body: Rect) -> Tiles {
    let Some(panel) = view.state.panel else { return tiles(view, body) };
    let needed = Scroll::default().visible(&*panel.open(view), body.height.into()).len() as u16 + 2;
    let height = match panel {
        PaneId::Map if needed + CODE_ALONE > body.height => return vec![(panel, body)],
        PaneId::Map => needed,
        // An explanation's length changes with every step; a fixed height keeps the panes still.
        PaneId::Explain => (body.height / 5).max(9).min(body.height / 2),
        _ => needed.min(body.height * 3 / 5),
    };
    let [above, below] = Layout::vertical([Fill(1), Length(height)]).areas(body);
    let mut panes =
        if above.height >= CODE_AND_MEMORY { tiles(view, above) } else { code_alone(above) };
    panes.push((panel, below));
    panes
}

fn code_alone(area: Rect) -> Tiles {
    match area.width {
        WIDE.. => PaneId::CODE.into_iter().zip(columns(area, [40, 31, 29])).collect(),
        _ => PaneId::CODE.into_iter().zip(columns(area, [50, 30])).collect(),
    }
}

/// The usual panes. One that not every run has takes its room from one of them.
fn tiles(view: View<'_>, body: Rect) -> Tiles {
    let is_wide = body.width >= WIDE;
    let areas = if is_wide { wide(body) } else { narrow(body, &view.state.usage) };
    let mut panes: Tiles = PaneId::TILED.into_iter().zip(areas).collect();
    if view.program().byte_stack.is_some() {
        panes = with_byte_stack(body, is_wide);
    }
    if Partition::all().any(|p| p.ty() == Type::Dynamic && view.state.usage[p] > 0) {
        panes = with_heap(body, is_wide);
    }
    if let displays @ 1.. = view.debugger.displays().len() {
        let host = if is_wide { PaneId::Output } else { PaneId::Assembly };
        carve(&mut panes, host, PaneId::Displays, displays.min(99) as u16 + 2);
    }
    panes
}

/// Gives `guest` up to `height` lines from the bottom of `host`, or all of it if it is that small.
fn carve(panes: &mut Tiles, host: PaneId, guest: PaneId, height: u16) {
    let Some(index) = panes.iter().position(|&(id, _)| id == host) else { return };
    let area = panes[index].1;
    if area.height < height.min(6) + 3 {
        panes[index].0 = guest;
    } else {
        let heights = [Fill(1), Length(height.min(area.height - 3))];
        let [kept, given] = Layout::vertical(heights).areas(area);
        panes.splice(index..=index, [(host, kept), (guest, given)]);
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
    let [code, rest] = rows(body, [8, 12]);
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

/// Object code with a stack of its own has no frames, and its globals are its registers.
///
/// ```text
/// Source  Quads   Stack
/// Global  x86-64
///         Output
/// ```
fn with_byte_stack(body: Rect, is_wide: bool) -> Tiles {
    use PaneId::*;
    let [left, middle, stack] = columns(body, if is_wide { [32, 36, 32] } else { [27, 28, 25] });
    let ([source, global], [quads, assembly, output]) =
        (rows(left, [1, 1]), rows(middle, [5, 3, 2]));
    let panes = [Source, Quads, Assembly, Global, ByteStack, Output];
    panes.into_iter().zip([source, quads, assembly, global, stack, output]).collect()
}

/// The heap takes the place of the constants, which the quads spell out.
///
/// ```text
/// Source        Quads              Source      Quads      x86-64
/// Local   Heap  x86-64             Global  Local  Heap    Stacks
/// Global        Output                                    Output
/// ```
fn with_heap(body: Rect, is_wide: bool) -> Tiles {
    use PaneId::*;
    if is_wide {
        let [code, memory] = rows(body, [1, 1]);
        let [source, quads, assembly] = columns(code, [36, 34, 30]);
        let [global, local, heap, rest] = columns(memory, [22, 28, 32, 18]);
        let [stacks, output] = rows(rest, [1, 1]);
        let panes = [Source, Quads, Assembly, Global, Local, Heap, Stacks, Output];
        return panes
            .into_iter()
            .zip([source, quads, assembly, global, local, heap, stacks, output])
            .collect();
    }
    let [code, rest] = rows(body, [8, 12]);
    let ([source, quads], [left, heap, right]) =
        (columns(code, [48, 32]), columns(rest, [27, 26, 27]));
    let ([local, global], [assembly, output]) = (rows(left, [2, 1]), rows(right, [2, 1]));
    let panes = [Source, Quads, Assembly, Global, Local, Heap, Output];
    panes.into_iter().zip([source, quads, assembly, global, local, heap, output]).collect()
}

fn rows<const N: usize>(area: Rect, shares: [u16; N]) -> [Rect; N] {
    Layout::vertical(shares.map(Fill)).areas(area)
}

fn columns<const N: usize>(area: Rect, shares: [u16; N]) -> [Rect; N] {
    Layout::horizontal(shares.map(Fill)).areas(area)
}
