//! Turns events into changes: to the debugger, and to the state of the screen.

mod ask;
mod look;
mod run;
mod translate;

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::DerefMut;

pub use ask::RELOAD;
use quadrille_vm::{Debugger, Motion, QuadId};
use ratatui::layout::Rect;

use crate::draw::{self, Picture};
use crate::event::{Event, Mouse};
use crate::keys::{self, Action};
use crate::panes::PaneId;
use crate::prompt::PromptKind;
use crate::scroll::Position;
use crate::state::{RunState, State, View};
use crate::{Listings, Options, settings};

/// How many events may wait for a replay to end. A key held down must not run on for long.
const MOST_WAITING: usize = 64;

/// A run pauses once at this depth, which is far more often a mistake than meant.
const DEEP_RECURSION: usize = 100_000;

/// Has `debugger` speak and pause as suits a screen.
fn prepare(debugger: &mut Debugger) {
    debugger.number_frames_as_calls();
    debugger.pause_at_depth(DEEP_RECURSION);
}

/// What only the shell can do.
#[doc(hidden)]
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    Quit,
    /// Send the whole picture again, and not only what has changed.
    Redraw,
}

/// Where the user is, on either of the two screens.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// After so many quads have run.
    Run(u64),
    /// At this action of the translation, counted from 0.
    Translation(u64),
}

/// A debugger on a screen. It has no clock, file or thread, so any shell can drive it:
///
/// - [`App::resize`] and [`App::handle`] tell it what happened;
/// - [`App::advance`] does a short slice of work, for as long as [`App::is_busy`];
/// - [`App::tick`] plays a quad, every [`App::interval`];
/// - [`App::draw`] gives the picture.
///
/// Invariant: during a replay the machine is at some passing moment that `state` knows nothing of,
/// so no pane is opened. Events and a new size wait, and the last picture stays.
#[doc(hidden)]
pub struct App<'a> {
    debugger: Box<dyn DerefMut<Target = Debugger> + 'a>,
    listings: Cow<'a, Listings>,
    options: Options<'a>,
    state: State,
    waiting: VecDeque<Event>,
    /// The size that the shell last gave.
    size: Rect,
    picture: Picture,
}

impl<'a> App<'a> {
    /// A shell that runs its own loop lends the debugger. One that is called back, as a web page
    /// is, hands it over in a `Box`.
    pub fn new(
        mut debugger: impl DerefMut<Target = Debugger> + 'a,
        listings: Cow<'a, Listings>,
        options: &Options<'a>,
    ) -> App<'a> {
        prepare(&mut debugger);
        let mut state = State::new(&debugger, &listings, options.color);
        (state.choice, state.history) = settings::read(options.settings);
        if debugger.is_busy() {
            state.run = RunState::Going;
        }
        let mut app = App {
            debugger: Box::new(debugger),
            listings,
            options: options.clone(),
            state,
            waiting: VecDeque::new(),
            size: Rect::ZERO,
            picture: Picture::default(),
        };
        if options.opens_translating {
            app.show_making_of(QuadId(0));
        }
        app
    }

    /// Takes `settings` in place of [`Options::settings`], which must live as long as the screen.
    pub fn set_settings(&mut self, settings: &str) {
        (self.state.choice, self.state.history) = settings::read(settings);
    }

    pub fn debugger(&self) -> &Debugger {
        &self.debugger
    }

    pub fn step(&self) -> Step {
        match &self.state.translating {
            Some(translating) => Step::Translation(translating.at as u64),
            None => Step::Run(self.debugger.machine().steps()),
        }
    }

    pub(crate) fn view(&self) -> View<'_> {
        View { debugger: &self.debugger, listings: &self.listings, state: &self.state }
    }

    fn is_running(&self) -> bool {
        matches!(self.state.run, RunState::Going)
    }

    pub(crate) fn is_replaying(&self) -> bool {
        self.debugger.is_replaying()
    }

    /// Whether [`App::advance`] has work to do.
    pub fn is_busy(&self) -> bool {
        self.is_running() || !self.waiting.is_empty()
    }

    /// Sets the size of the screen, in columns and rows.
    pub fn resize(&mut self, width: u16, height: u16) {
        self.size = Rect::new(0, 0, width, height);
        self.fit_to_size();
    }

    fn fit_to_size(&mut self) {
        if self.size != self.state.screen && !self.is_replaying() {
            self.state.screen = self.size;
            self.follow(&PaneId::TILED);
        }
    }

    /// The screen as it is now, at the size last given.
    pub fn draw(&mut self) -> &Picture {
        self.fit_to_size();
        self.state.is_stale = self.options.is_stale.is_some_and(|is_stale| is_stale());
        let mut picture = std::mem::take(&mut self.picture);
        if self.is_replaying() {
            draw::replay(&mut picture, self.size, self.view());
        } else {
            draw::screen(&mut picture, self.view());
        }
        self.picture = picture;
        &self.picture
    }

    /// Takes an event that had to wait, or runs one slice of the motion under way.
    pub fn advance(&mut self) -> Option<Request> {
        if !self.is_replaying()
            && let Some(event) = self.waiting.pop_front()
        {
            return self.dispatch(event);
        }
        if self.is_running() {
            self.slice();
        }
        None
    }

    /// Acts on `event`, or queues it behind a replay. Pausing and quitting do not wait.
    pub fn handle(&mut self, event: Event) -> Option<Request> {
        if !self.is_replaying() && self.waiting.is_empty() {
            return self.dispatch(event);
        }
        let action = if let Event::Key(key) = event { keys::action(key) } else { None };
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
                if self.waiting.len() < MOST_WAITING {
                    self.waiting.push_back(event);
                }
            }
        }
        None
    }

    fn dispatch(&mut self, event: Event) -> Option<Request> {
        let mut request = None;
        match event {
            Event::Key(key) if self.state.prompt.is_some() => request = self.type_key(key),
            Event::Key(key) => request = self.act(keys::action(key)?),
            Event::Paste(text) => self.paste(&text),
            Event::Mouse { action, column, row } => self.mouse(action, (column, row).into()),
        }
        // The status may have changed its height, and the focus may have moved to a hidden pane.
        self.follow(&[]);
        request
    }

    fn act(&mut self, action: Action) -> Option<Request> {
        self.state.notice.clear();
        if self.act_on_translation(action) {
            return None;
        }
        let active = self.state.active();
        match action {
            Action::Arrow(direction) => self.start(Motion::Quad, direction),
            Action::Translate => self.show_making_of(self.pointed_quad()),
            Action::Predict => {
                self.state.notify("It is the translation that can be predicted. M goes there.")
            }
            Action::Go(motion, direction) => self.start(motion, direction),
            Action::SelectCaller => self.select_caller(),
            Action::SelectCallee => self.select_callee(),
            Action::RunToCursor(direction) => self.run_to_cursor(direction),
            Action::Leap(by) => self.leap(by),
            Action::Play(direction) => self.toggle_play(direction),
            Action::Speed(by) => self.change_speed(by),
            Action::Pause => self.pause(),
            Action::Breakpoint => self.toggle_breakpoint(),
            Action::Watch => self.toggle_watch(),
            Action::Why => self.ask_why(),
            Action::WhyForm => self.change_why_form(),
            Action::Reload => self.reload(),
            Action::Handout => self.save_handout(),
            Action::OpenCommandLine => self.open_prompt(PromptKind::Command, ""),
            Action::Find => self.open_prompt(PromptKind::Find, ""),
            Action::FindAgain(by) => self.find(by),
            Action::Panel(id) if self.state.panel == Some(id) => self.close_panel(),
            Action::Panel(id) => self.open_panel(id),
            Action::Move(rows) => self.move_by(rows),
            Action::Page(pages) => self.move_by(pages * self.height(active) as isize),
            Action::First => self.select(Position::default()),
            Action::Last => self.select(self.with_pane(active, |pane| pane.last())),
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
            Action::Layout(by) => self.change_layout(by),
            Action::Toggle(id) => self.toggle_pane(id),
            Action::Notation => self.state.operands = self.state.operands.next(),
            Action::SwapCode => self.swap_code(),
            Action::Help => self.show_help(!self.state.help),
            Action::Dismiss | Action::Quit if self.state.help => self.show_help(false),
            Action::Dismiss | Action::Quit if self.state.panel.is_some() => self.close_panel(),
            Action::Dismiss => {
                self.state.zoomed = false;
                self.state.forget_selection(&self.debugger);
                self.follow(&PaneId::TILED);
            }
            Action::Redraw => return Some(Request::Redraw),
            Action::Quit => return Some(Request::Quit),
        }
        None
    }

    fn save_settings(&self) {
        if let Some(save) = self.options.save_settings {
            save(&settings::write(&self.state.choice, &self.state.history));
        }
    }

    fn show_help(&mut self, help: bool) {
        self.state.help = help;
        self.follow(&PaneId::TILED);
    }
}

fn is_drag(event: &Event) -> bool {
    matches!(event, Event::Mouse { action: Mouse::Drag, .. })
}
