//! Turns events into changes: to the debugger, and to the state of the screen.

mod ask;
mod look;
mod run;

use std::borrow::Cow;
use std::collections::VecDeque;

pub use ask::RELOAD;
use crossterm::event::{Event, KeyEventKind, MouseEventKind};
use quadrille_vm::Debugger;
use ratatui::layout::Rect;

use crate::keys::{self, Action};
use crate::panes::PaneId;
use crate::prompt::Purpose;
use crate::scroll::Position;
use crate::state::{Run, State, View};
use crate::{Listings, Options, Reload, SaveHandout};

/// How many events may wait for a replay to end. A key held down must not run on for long.
const MOST_WAITING: usize = 64;

/// What only the event loop can do.
#[derive(Debug, PartialEq, Eq)]
pub enum Request {
    Quit,
    Redraw,
}

/// A debugger on a screen.
///
/// Invariant: during a replay the machine is at some passing moment that `state` knows nothing of,
/// so no pane is opened. Events wait, and the last picture stays.
pub struct App<'a> {
    debugger: &'a mut Debugger,
    listings: Cow<'a, Listings>,
    reload: Option<&'a Reload<'a>>,
    save_handout: Option<&'a SaveHandout<'a>>,
    state: State,
    waiting: VecDeque<Event>,
}

impl<'a> App<'a> {
    pub fn new(
        debugger: &'a mut Debugger,
        listings: &'a Listings,
        options: &Options<'a>,
    ) -> App<'a> {
        let mut state = State::new(debugger, listings, options.color);
        if debugger.is_busy() {
            state.run = Run::Going;
        }
        let (listings, &Options { reload, save_handout, .. }) = (Cow::Borrowed(listings), options);
        App { debugger, listings, reload, save_handout, state, waiting: VecDeque::new() }
    }

    pub fn view(&self) -> View<'_> {
        View { debugger: self.debugger, listings: &self.listings, state: &self.state }
    }

    fn is_running(&self) -> bool {
        matches!(self.state.run, Run::Going)
    }

    pub fn is_replaying(&self) -> bool {
        self.debugger.is_replaying()
    }

    /// Whether [`App::advance`] has work to do.
    pub fn is_busy(&self) -> bool {
        self.is_running() || !self.waiting.is_empty()
    }

    pub fn resize(&mut self, screen: Rect) {
        if screen != self.state.screen && !self.is_replaying() {
            self.state.screen = screen;
            self.follow(&PaneId::TILED);
        }
    }

    /// Takes an event that had to wait, or runs one slice of the motion under way.
    pub fn advance(&mut self) -> Option<Request> {
        if !self.is_replaying()
            && let Some(event) = self.waiting.pop_front()
        {
            return self.take(event);
        }
        if self.is_running() {
            self.slice();
        }
        None
    }

    pub fn handle(&mut self, event: Event) -> Option<Request> {
        let action = match event {
            Event::Key(key) if key.kind == KeyEventKind::Release => return None,
            Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved => return None,
            Event::Key(key) => keys::action(key.into()),
            _ => None,
        };
        if !self.is_replaying() && self.waiting.is_empty() {
            return self.take(event);
        }
        match action {
            Some(Action::Pause) => {
                self.waiting.clear();
                self.pause();
            }
            Some(Action::Quit) if self.waiting.is_empty() && self.state.prompt.is_none() => {
                return Some(Request::Quit);
            }
            _ => {
                // Of a drag, only where it has got to matters.
                self.waiting.pop_back_if(|last| is_drag(last) && is_drag(&event));
                self.waiting.extend((self.waiting.len() < MOST_WAITING).then_some(event));
            }
        }
        None
    }

    fn take(&mut self, event: Event) -> Option<Request> {
        let mut request = None;
        match event {
            Event::Key(key) if self.state.prompt.is_some() => request = self.type_key(key.into()),
            Event::Key(key) => request = self.act(keys::action(key.into())?),
            Event::Paste(text) => self.paste(&text),
            Event::Mouse(mouse) => self.mouse(mouse),
            _ => {}
        }
        // The status may have changed its height, and the focus may have moved to a hidden pane.
        self.follow(&[]);
        request
    }

    fn act(&mut self, action: Action) -> Option<Request> {
        self.state.notice.clear();
        let active = self.state.active();
        match action {
            Action::Command(name) => return self.execute(name),
            Action::RunToCursor(direction) => self.run_to_cursor(direction),
            Action::Leap(by) => self.leap(by),
            Action::Play(direction) => self.toggle_play(direction),
            Action::Speed(by) => self.change_speed(by),
            Action::Pause => self.pause(),
            Action::Breakpoint => self.toggle_breakpoint(),
            Action::Watch => self.toggle_watch(),
            Action::Why => self.ask_why(),
            Action::Reload => self.reload(),
            Action::Handout => self.save_handout(),
            Action::Type => self.open_prompt(Purpose::Command, ""),
            Action::Find => self.open_prompt(Purpose::Find, ""),
            Action::FindAgain(by) => self.find(by),
            Action::Panel(id) if self.state.panel == Some(id) => self.close_panel(),
            Action::Panel(id) => self.open_panel(id),
            Action::Move(rows) => self.move_by(rows),
            Action::Page(pages) => self.move_by(pages * self.height(active) as isize),
            Action::First => self.select(Position::default()),
            Action::Last => self.select(self.ask(active, |pane| pane.last())),
            Action::Pan(columns) => {
                let scroll = self.state.scroll_mut(active);
                scroll.left = scroll.left.saturating_add_signed(columns);
            }
            Action::Focus(by) => self.move_focus(by),
            Action::Open => self.open_row(),
            Action::Zoom => {
                (self.state.zoomed, self.state.help) = (!self.state.zoomed, false);
                self.follow(&PaneId::TILED);
            }
            Action::Notation => self.state.operands = self.state.operands.next(),
            Action::SwapCode => self.swap_code(),
            Action::Help => self.show_help(!self.state.help),
            Action::Home | Action::Quit if self.state.help => self.show_help(false),
            Action::Home | Action::Quit if self.state.panel.is_some() => self.close_panel(),
            Action::Home => {
                self.state.zoomed = false;
                self.state.forget_selection(self.debugger);
                self.follow(&PaneId::TILED);
            }
            Action::Redraw => return Some(Request::Redraw),
            Action::Quit => return Some(Request::Quit),
        }
        None
    }

    fn show_help(&mut self, help: bool) {
        self.state.help = help;
        self.follow(&PaneId::TILED);
    }
}

fn is_drag(event: &Event) -> bool {
    matches!(event, Event::Mouse(mouse) if matches!(mouse.kind, MouseEventKind::Drag(_)))
}
