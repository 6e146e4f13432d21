//! Where everything goes, for a terminal of a given size.
//!
//! The arrangement is the same at every size: code on the left, memory on the right. A column is a
//! stack of bands, and a band is one pane or a few side by side. `choice` says which panes the user
//! wants, `needs` how many rows each could fill, and `share` deals the rows out.
//!
//! Invariant: a larger window never gives a pane fewer rows.

mod choice;
mod needs;
mod share;

pub use choice::{Choice, Job};
pub use needs::{MOST_ROWS, Needs};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};

use crate::draw;
use crate::panes::PaneId::{self, *};
use crate::scroll::Scroll;
use crate::state::View;

type Column = &'static [&'static [PaneId]];

const CODE: Column = &[&[Source], &[Object, Quads, Assembly], &[Output]];
const MEMORY: Column =
    &[&[Displays], &[Frame], &[Global], &[Local], &[Heap], &[ByteStack], &[Stacks], &[Constant]];

const TRANSLATING: [Column; 2] = [&[&[Source], &[Stacks], &[Cube]], &[&[Quads], &[Tables]]];

/// A narrower window shows one column at a time.
const TWO_COLUMNS: u16 = 64;
/// From this height on, the timeline has a line to itself.
const TALL: u16 = 30;

type Tiles = Vec<(PaneId, Rect)>;

/// The parts of the screen.
#[derive(Clone, Debug, Default)]
pub struct Areas {
    pub title: Rect,
    /// The panes that show, each with its title above it and its rule on the right.
    pub panes: Tiles,
    /// The panes that Tab visits, which a zoom hides but for one.
    pub order: Vec<PaneId>,
    pub status: Rect,
    pub timeline: Rect,
    pub hints: Rect,
}

impl Areas {
    /// A screen that is too small for anything shows no pane.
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
            _ => Layout::vertical([Length(1); 2]).areas(foot),
        };
        let columns = match state.translating {
            Some(_) => TRANSLATING.map(|column| column.iter().map(|band| band.to_vec()).collect()),
            None => [CODE, MEMORY].map(|column| bands(view, column)),
        };
        let order: Vec<_> =
            columns.iter().flatten().flatten().copied().chain(state.panel).collect();
        let mut panes = with_panel(view, columns, body);
        // Tab can go to a pane that has no room, which then shows alone.
        let has_room = panes.iter().any(|&(id, area)| id == state.focus && area.height > 1);
        if state.zoomed || state.help || !has_room {
            panes = vec![(state.active(), body)];
        }
        Areas { title, panes, order, status, timeline, hints }
    }

    /// The area of a pane's rows; empty if the pane does not show.
    pub fn inside(&self, pane: PaneId) -> Rect {
        let Some(&(_, area)) = self.panes.iter().find(|(id, _)| *id == pane) else {
            return Rect::ZERO;
        };
        Rect::new(area.x, area.y + 1, area.width.saturating_sub(1), area.height.saturating_sub(1))
    }

    pub fn pane_at(&self, point: Position) -> Option<PaneId> {
        self.panes.iter().find(|(_, area)| area.contains(point)).map(|&(id, _)| id)
    }
}

/// The bands of `column`, with only the panes that are wanted and have something to show.
fn bands(view: View<'_>, column: Column) -> Vec<Vec<PaneId>> {
    let shows =
        |id: &PaneId| view.state.choice.shows(*id, view.listings) && !needs::is_empty(view, *id);
    let bands = column.iter().map(|band| band.iter().copied().filter(shows).collect::<Vec<_>>());
    bands.filter(|band| !band.is_empty()).collect()
}

/// The panel goes at the bottom, and the columns share what is left.
fn with_panel(view: View<'_>, columns: [Vec<Vec<PaneId>>; 2], body: Rect) -> Tiles {
    let Some(panel) = view.state.panel else { return side_by_side(view, columns, body) };
    let needed = Scroll::default().visible(&*panel.open(view), body.height.into()).len() as u16 + 1;
    let height = match panel {
        Map => needed.min(body.height),
        // An explanation's length changes with every step; a fixed height keeps the panes still.
        Explain => (body.height / 5).max(8).min(body.height / 2),
        _ => needed.min(body.height * 3 / 5),
    };
    let [above, below] = Layout::vertical([Fill(1), Length(height)]).areas(body);
    let mut panes = side_by_side(view, columns, above);
    panes.push((panel, below));
    panes
}

fn side_by_side(view: View<'_>, [code, memory]: [Vec<Vec<PaneId>>; 2], area: Rect) -> Tiles {
    let is_narrow = area.width < TWO_COLUMNS;
    let is_in_memory = memory.iter().flatten().any(|&id| id == view.state.focus);
    if code.is_empty() || (is_narrow && is_in_memory) {
        return stacked(view, &memory, area);
    }
    // An empty column keeps its place if it may yet fill, so that the code does not move.
    let may_fill = MEMORY
        .concat()
        .into_iter()
        .any(|id| id != Displays && view.state.choice.shows(id, view.listings));
    if is_narrow || (memory.is_empty() && !may_fill) {
        return stacked(view, &code, area);
    }
    let widths =
        if view.state.translating.is_some() { [11, 9] } else { view.state.choice.job.widths() };
    let [left, right] = split(area, &widths)[..] else { return Vec::new() };
    [stacked(view, &code, left), stacked(view, &memory, right)].concat()
}

fn stacked(view: View<'_>, bands: &[Vec<PaneId>], area: Rect) -> Tiles {
    let needs_of = |band: &Vec<PaneId>| {
        band.iter()
            .map(|&id| Needs::of(view, id, area.width))
            .max_by_key(|needs| needs.all)
            .unwrap_or_default()
    };
    let heights = share::heights(&bands.iter().map(needs_of).collect::<Vec<_>>(), area.height);
    let (mut tiles, mut y) = (Vec::new(), area.y);
    for (band, height) in bands.iter().zip(heights).filter(|&(_, height)| height > 0) {
        let shares: Vec<_> =
            band.iter().map(|&id| view.state.choice.job.share_of_band(id)).collect();
        tiles.extend(band.iter().copied().zip(split(Rect { y, height, ..area }, &shares)));
        y += height;
    }
    tiles
}

/// `area` in columns as wide as their `shares`.
fn split(area: Rect, shares: &[u16]) -> Vec<Rect> {
    Layout::horizontal(shares.iter().copied().map(Fill)).split(area).to_vec()
}
