//! Looking around: scrolling, selecting and folding, by key or by mouse.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position as Point;

use super::App;
use crate::draw;
use crate::layout::Areas;
use crate::panes::{Pane, PaneId};
use crate::scroll::{Position, Scroll};

impl App<'_> {
    pub(super) fn height(&self, id: PaneId) -> usize {
        self.state.areas.inside(id).height.into()
    }

    pub(super) fn ask<T>(&self, id: PaneId, question: impl FnOnce(&dyn Pane) -> T) -> T {
        question(&*id.open(self.view()))
    }

    /// Changes the scrolling of a pane, given the pane and its height.
    fn scroll(&mut self, id: PaneId, change: impl FnOnce(&mut Scroll, &dyn Pane, usize)) {
        let mut scroll = self.state.scroll(id);
        self.ask(id, |pane| change(&mut scroll, pane, self.height(id)));
        *self.state.scroll_mut(id) = scroll;
    }

    /// Lays out the screen, and scrolls `panes`, and any that has just appeared, to what matters.
    pub(super) fn follow(&mut self, panes: &[PaneId]) {
        let status_lines = draw::status(self.view(), self.state.screen.width.into()).len() as u16;
        let areas = Areas::new(&self.state, status_lines);
        let before = std::mem::replace(&mut self.state.areas, areas);
        for (id, _) in self.state.areas.panes.clone() {
            if let Some(segment) = id.segment() {
                let height = self.state.areas.inside(id).height;
                self.state.folds.fit(self.debugger.machine().program(), segment, height);
            }
            if panes.contains(&id) || before.inside(id).is_empty() {
                self.scroll(id, |scroll, pane, height| {
                    let wanted = scroll.selected.map_or_else(|| pane.wanted(), |at| vec![at]);
                    let margin = if PaneId::CODE.contains(&id) { height / 3 } else { height / 12 };
                    scroll.shift(pane, height, 0);
                    wanted.into_iter().for_each(|at| scroll.reveal(pane, height, at, margin));
                });
            }
        }
    }

    /// The selected row of the active pane; failing that, the one that it follows.
    fn position(&self) -> Position {
        let scroll = self.state.scroll(self.state.active());
        let followed = || self.ask(self.state.active(), |pane| pane.wanted().pop());
        let at = scroll.selected.or_else(followed).unwrap_or(scroll.top);
        self.ask(self.state.active(), |pane| pane.moved(at, 0))
    }

    pub(super) fn move_by(&mut self, rows: isize) {
        match self.state.active() {
            PaneId::Help => {
                self.scroll(PaneId::Help, |s, pane, height| s.shift(pane, height, rows))
            }
            id => self.select(self.ask(id, |pane| pane.moved(self.position(), rows))),
        }
    }

    /// Selects a row of the active pane. In a code pane, the other two follow.
    pub(super) fn select(&mut self, at: Position) {
        let id = self.state.active();
        self.scroll(id, |scroll, pane, height| {
            scroll.selected = (id != PaneId::Help).then_some(at);
            scroll.reveal(pane, height, at, 0);
        });
        if let Some(cursor) = self.ask(id, |pane| pane.cursor_at(at)) {
            self.state.cursor = Some(cursor);
            let others: Vec<_> = PaneId::CODE.into_iter().filter(|&other| other != id).collect();
            others.iter().for_each(|&other| self.state.scroll_mut(other).selected = None);
            self.follow(&others);
        }
    }

    pub(super) fn fold(&mut self) {
        match self.ask(self.state.active(), |pane| pane.fold_at(self.position())) {
            Some((fold, heading)) => {
                self.state.folds.apply(self.debugger.machine().program(), fold);
                self.select(heading);
            }
            None => {
                self.state.notice =
                    Some("Only frames, arrays and objects fold. Tab goes to their pane.")
            }
        }
    }

    pub(super) fn mouse(&mut self, mouse: MouseEvent) {
        let point = Point::new(mouse.column, mouse.row);
        let Some(id) = self.state.areas.pane_at(point) else { return };
        match mouse.kind {
            MouseEventKind::ScrollUp => {
                self.scroll(id, |s, pane, height| s.shift(pane, height, -3))
            }
            MouseEventKind::ScrollDown => {
                self.scroll(id, |s, pane, height| s.shift(pane, height, 3))
            }
            MouseEventKind::Down(MouseButton::Left) if id != PaneId::Help => self.click(id, point),
            _ => {}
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
        let Some(at) = self.ask(id, |pane| scroll.visible(pane, row + 1).get(row).copied()) else {
            return;
        };
        self.select(at);
        let in_margin = |pane: &dyn Pane| {
            pane.cursor_at(at).is_some()
                && column < pane.row(at, inside.width.into()).gutter.width()
        };
        if self.ask(id, in_margin) {
            self.toggle_breakpoint();
        } else if self.ask(id, |pane| pane.fold_at(at)).is_some_and(|(_, heading)| heading == at) {
            self.fold();
        }
    }
}
