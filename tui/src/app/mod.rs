//! Turns events into changes: to the debugger, and to the state of the screen.

mod look;
mod run;

use crossterm::event::{Event, KeyEventKind};
use quadrille_vm::Debugger;
use ratatui::layout::Rect;

use crate::keys::{self, Action};
use crate::panes::PaneId;
use crate::scroll::Position;
use crate::state::{Run, State, View};
use crate::{Listings, Options};

/// What only the event loop can do.
#[derive(Debug, PartialEq, Eq)]
pub enum Request {
    Quit,
    Redraw,
}

/// A debugger on a screen.
pub struct App<'a> {
    debugger: &'a mut Debugger,
    listings: &'a Listings,
    state: State,
}

impl<'a> App<'a> {
    pub fn new(debugger: &'a mut Debugger, listings: &'a Listings, options: &Options) -> App<'a> {
        let state = State::new(debugger, listings, options);
        App { debugger, listings, state }
    }

    pub fn view(&self) -> View<'_> {
        View { debugger: self.debugger, listings: self.listings, state: &self.state }
    }

    pub fn is_running(&self) -> bool {
        matches!(self.state.run, Run::Going)
    }

    pub fn resize(&mut self, screen: Rect) {
        if screen != self.state.screen {
            self.state.screen = screen;
            self.follow(&PaneId::TILED);
        }
    }

    /// Runs one slice of the motion under way, if there is one.
    pub fn advance(&mut self) {
        if self.is_running() {
            let pause = self.debugger.advance();
            self.moved(pause.map_or(Run::Going, Run::Paused));
        }
    }

    pub fn handle(&mut self, event: Event) -> Option<Request> {
        match event {
            Event::Key(key) if key.kind == KeyEventKind::Release => {}
            Event::Key(key) if self.state.typed.is_some() => self.type_key(key.into()),
            Event::Key(key) => return self.act(keys::action(key.into())?),
            Event::Paste(text) => self.paste(&text),
            Event::Mouse(mouse) => self.mouse(mouse),
            _ => {}
        }
        None
    }

    fn act(&mut self, action: Action) -> Option<Request> {
        self.state.notice = None;
        let active = self.state.active();
        match action {
            Action::Run(motion) => self.start(motion),
            Action::Pause if self.is_running() => {
                self.debugger.interrupt();
                self.moved(Run::Interrupted);
            }
            Action::Pause => self.state.notice = Some("Nothing is running. q leaves."),
            Action::Breakpoint => self.toggle_breakpoint(),
            Action::Move(rows) => self.move_by(rows),
            Action::Page(pages) => self.move_by(pages * self.height(active) as isize),
            Action::First => self.select(Position::default()),
            Action::Last => self.select(self.ask(active, |pane| pane.last())),
            Action::Pan(columns) => {
                let scroll = self.state.scroll_mut(active);
                scroll.left = scroll.left.saturating_add_signed(columns);
            }
            Action::Focus(by) => {
                let count = PaneId::TILED.len() as isize;
                let index = (self.state.focus as isize + by).rem_euclid(count);
                (self.state.focus, self.state.help) = (PaneId::TILED[index as usize], false);
            }
            Action::Fold => self.fold(),
            Action::Zoom => {
                (self.state.zoomed, self.state.help) = (!self.state.zoomed, false);
                self.follow(&PaneId::TILED);
            }
            Action::Notation => self.state.operands = self.state.operands.next(),
            Action::Help => self.show_help(!self.state.help),
            Action::Home | Action::Quit if self.state.help => self.show_help(false),
            Action::Home => {
                self.state.zoomed = false;
                self.state.forget_selection();
                self.follow(&PaneId::TILED);
            }
            Action::Redraw => return Some(Request::Redraw),
            Action::Quit => return Some(Request::Quit),
        }
        // The status may have changed its height, and the focus may have moved to a hidden pane.
        self.follow(&[]);
        None
    }

    fn show_help(&mut self, help: bool) {
        self.state.help = help;
        self.follow(&PaneId::TILED);
    }
}
