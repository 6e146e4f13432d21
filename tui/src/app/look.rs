//! Looking around: scrolling, selecting and folding, by key or by mouse.

use ratatui::layout::Position as Point;

use super::App;
use crate::event::Mouse;
use crate::layout::Areas;
use crate::panes::{Pane, PaneId};
use crate::prompt::PromptKind;
use crate::scroll::{Position, Scroll};
use crate::timeline::Timeline;

/// How many rows one key looks through for a match. An array may have millions.
const MOST_SEARCHED: usize = 200_000;

impl App<'_> {
    pub(super) fn height(&self, id: PaneId) -> usize {
        self.state.areas.inside(id).height.into()
    }

    /// Opens a pane for as long as it takes to answer `question`.
    pub(super) fn with_pane<T>(&self, id: PaneId, question: impl FnOnce(&dyn Pane) -> T) -> T {
        question(&*id.open(self.view()))
    }

    /// Changes the scrolling of a pane, given the pane and its height.
    fn scroll(&mut self, id: PaneId, change: impl FnOnce(&mut Scroll, &dyn Pane, usize)) {
        let mut scroll = self.state.scroll(id);
        self.with_pane(id, |pane| change(&mut scroll, pane, self.height(id)));
        *self.state.scroll_mut(id) = scroll;
    }

    /// Lays out the screen, and scrolls `panes`, and any whose size has changed, to what matters.
    pub(super) fn follow(&mut self, panes: &[PaneId]) {
        if self.is_replaying() {
            return;
        }
        let areas = Areas::new(self.view());
        if let Some(&first) = areas.order.first()
            && !areas.order.contains(&self.state.focus)
        {
            self.state.focus = first;
            return self.follow(panes);
        }
        let before = std::mem::replace(&mut self.state.areas, areas);
        for (id, _) in self.state.areas.panes.clone() {
            let is_resized = before.inside(id).as_size() != self.state.areas.inside(id).as_size();
            if panes.contains(&id) || is_resized {
                self.scroll(id, |scroll, pane, height| {
                    let wanted = scroll.selected.map_or_else(|| pane.wanted(), |at| vec![at]);
                    let margin = if PaneId::CODE.contains(&id) { height / 3 } else { height / 12 };
                    scroll.shift(pane, height, 0);
                    for at in wanted {
                        scroll.reveal(pane, height, at, margin);
                    }
                });
            }
        }
    }

    /// The selected row of the active pane; failing that, the one that it follows.
    pub(super) fn position(&self) -> Position {
        let scroll = self.state.scroll(self.state.active());
        let followed = || self.with_pane(self.state.active(), |pane| pane.wanted().pop());
        let at = scroll.selected.or_else(followed).unwrap_or(scroll.top);
        self.with_pane(self.state.active(), |pane| pane.moved(at, 0))
    }

    pub(super) fn move_by(&mut self, rows: isize) {
        match self.state.active() {
            id if !id.has_selection() => {
                self.scroll(id, |s, pane, height| s.shift(pane, height, rows))
            }
            id => self.select(self.with_pane(id, |pane| pane.moved(self.position(), rows))),
        }
    }

    /// Selects a row of the active pane. In a code pane, the others follow.
    pub(super) fn select(&mut self, at: Position) {
        let id = self.state.active();
        self.scroll(id, |scroll, pane, height| {
            scroll.selected = id.has_selection().then_some(at);
            scroll.reveal(pane, height, at, 0);
        });
        if let Some(cursor) = self.with_pane(id, |pane| pane.cursor_at(at)) {
            self.state.cursor = Some(cursor);
            let others: Vec<_> = PaneId::CODE.into_iter().filter(|&other| other != id).collect();
            for &other in &others {
                self.state.scroll_mut(other).selected = None;
            }
            self.follow(&others);
        }
    }

    /// Selects the next row that has the text last asked for, looking `by` rows at a time.
    pub(super) fn find(&mut self, by: isize) {
        let Some(wanted) = self.state.history.before(PromptKind::Find, 0).map(str::to_lowercase)
        else {
            return self.state.notify("Nothing to find again. / asks what to find.");
        };
        let (id, start) = (self.state.active(), self.position());
        let (at, notice) = self.with_pane(id, |pane| {
            let mut at = start;
            for _ in 0..MOST_SEARCHED {
                at = match pane.moved(at, by) {
                    next if next != at => next,
                    _ if by > 0 => Position::default(),
                    _ => pane.last(),
                };
                if pane.text(at).to_lowercase().contains(&wanted) {
                    return (Some(at), None);
                } else if at == start {
                    return (None, Some(format!("{} has no `{wanted}`.", id.title(self.view()))));
                }
            }
            (Some(at), Some(format!("No `{wanted}` up to here. Finding again goes on.")))
        });
        if let Some(at) = at {
            self.select(at);
            self.state.scroll_mut(id).selected = Some(at);
        }
        if let Some(notice) = notice {
            self.state.notify(notice);
        }
    }

    pub(super) fn move_focus(&mut self, by: isize) {
        let order = &self.state.areas.order;
        if let Some(index) = order.iter().position(|&id| id == self.state.focus) {
            let index = (index as isize + by).rem_euclid(order.len() as isize);
            (self.state.focus, self.state.help) = (order[index as usize], false);
        }
    }

    /// Shows the x86-64 instead of the object code, or the other way round.
    pub(super) fn swap_code(&mut self) {
        if self.view().listings.object.is_none() {
            return self.state.notify("This program has no other code to show.");
        }
        self.state.choice.prefers_assembly ^= true;
        self.state.focus = match self.state.focus {
            PaneId::Object => PaneId::Assembly,
            PaneId::Assembly => PaneId::Object,
            other => other,
        };
        self.follow(&PaneId::TILED);
    }

    pub(super) fn change_layout(&mut self, by: isize) {
        self.state.choice.cycle(by);
        (self.state.zoomed, self.state.help) = (false, false);
        self.state.notify(format!(
            "This layout is to {}. v goes to the next, and a digit hides or shows a pane.",
            self.state.choice.job.words().1
        ));
        self.rearrange();
    }

    pub(super) fn toggle_pane(&mut self, id: PaneId) {
        self.state.choice.toggle(id);
        let (title, key) = (id.title(self.view()), id.key().unwrap_or_default());
        if Areas::new(self.view()).order.is_empty() {
            self.state.choice.toggle(id);
            return self.state.notify("This is the last pane, so it stays.");
        }
        self.rearrange();
        if !self.state.choice.is_on(id) {
            self.state.notify(format!("{title} is hidden. {key} brings it back."));
        } else if !self.state.areas.order.iter().any(|shown| shown.key() == Some(key)) {
            self.state.notify(format!("{title} will show when it has something in it."));
        }
    }

    /// The rows of the memory panes may have changed, so nothing in them stays selected.
    fn rearrange(&mut self) {
        self.state.forget_selection(&self.debugger);
        self.follow(&PaneId::TILED);
        self.save_settings();
    }

    pub(super) fn open_panel(&mut self, id: PaneId) {
        if self.state.panel != Some(self.state.focus) {
            self.state.focus_before = self.state.focus;
        }
        (self.state.panel, self.state.focus, self.state.help) = (Some(id), id, false);
        let selected = id.has_selection().then(Position::default);
        *self.state.scroll_mut(id) = Scroll { selected, ..Scroll::default() };
        self.follow(&PaneId::TILED);
    }

    pub(super) fn close_panel(&mut self) {
        if self.state.panel.take() == Some(self.state.focus) {
            self.state.focus = self.state.focus_before;
        }
        self.follow(&PaneId::TILED);
    }

    /// Goes to the step of the selected row, or folds or unfolds it.
    pub(super) fn open_row(&mut self) {
        let (id, at) = (self.state.active(), self.position());
        match self.with_pane(id, |pane| (pane.step_at(at), pane.fold_at(at))) {
            (Some(step), _) => self.goto(step),
            (_, Some((fold, heading))) => {
                self.state.folds.apply(fold);
                self.select(heading);
                self.follow(&[id]);
            }
            _ if id == PaneId::Why => self.state.notify("This row has no step of its own."),
            _ => self.state.notify("Only frames, arrays and objects fold. Tab goes to their pane."),
        }
    }

    pub(super) fn mouse(&mut self, action: Mouse, point: Point) {
        let bar = self.state.areas.timeline;
        if action == Mouse::Press {
            self.state.notice.clear();
            self.state.scrubbing = bar.contains(point);
        }
        if matches!(action, Mouse::Press | Mouse::Drag) && self.state.scrubbing {
            self.state.prompt = None;
            return self.goto(Timeline::new(self.view(), bar.width).step_at(point.x));
        }
        let Some(id) = self.state.areas.pane_at(point) else { return };
        match action {
            Mouse::WheelUp => self.scroll(id, |s, pane, height| s.shift(pane, height, -3)),
            Mouse::WheelDown => self.scroll(id, |s, pane, height| s.shift(pane, height, 3)),
            Mouse::Press if id != PaneId::Help => self.click(id, point),
            Mouse::Press | Mouse::Drag => {}
        }
    }

    fn click(&mut self, id: PaneId, point: Point) {
        self.state.focus = id;
        let inside = self.state.areas.inside(id);
        if !inside.contains(point) {
            return;
        }
        let (column, row) = (usize::from(point.x - inside.x), usize::from(point.y - inside.y));
        let scroll = self.state.scroll(id);
        let Some(at) = self.with_pane(id, |pane| scroll.visible(pane, row + 1).get(row).copied())
        else {
            return;
        };
        self.select(at);
        let in_margin = |pane: &dyn Pane| {
            pane.cursor_at(at).is_some()
                && column < pane.row(at, inside.width.into()).gutter.width()
        };
        let opens = |pane: &dyn Pane| {
            pane.step_at(at).is_some() || pane.fold_at(at).is_some_and(|(_, heading)| heading == at)
        };
        if self.with_pane(id, in_margin) {
            self.toggle_breakpoint();
        } else if self.with_pane(id, opens) {
            self.open_row();
        }
    }
}
