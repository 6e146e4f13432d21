//! What the screen remembers besides the debugger: focus, scrolling, folds, and why the run paused.

use std::rc::Rc;

use quadrille_vm::view::translation::Translation;
use quadrille_vm::view::{HeapView, Scene};
use quadrille_vm::{
    Cause, Counts, Debugger, Direction, FrameId, Machine, Pause, Program, QuadId, Span, Value,
    WhyForm,
};
use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::folds::Folds;
use crate::layout::{Areas, Choice};
use crate::links::{Cursor, Links};
use crate::marks::Marks;
use crate::panes::{OutputLines, PaneId};
use crate::prompt::{History, Prompt};
use crate::scroll::Scroll;
use crate::translating::Translating;
use crate::{Listings, theme};

/// The speeds of playing, in quads a second.
pub const SPEEDS: [u32; 7] = [1, 2, 4, 8, 16, 32, 64];

/// How the quads pane writes operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operands {
    Names,
    Addresses,
    Both,
}

impl Operands {
    pub fn next(self) -> Operands {
        match self {
            Operands::Names => Operands::Addresses,
            Operands::Addresses => Operands::Both,
            Operands::Both => Operands::Names,
        }
    }
}

/// Where the last motion stands.
pub enum RunState {
    NotYet,
    Going,
    Paused(Pause),
}

pub struct State {
    pub color: bool,
    pub links: Links,
    /// How many cells of each partition the program uses.
    pub usage: Counts,

    pub screen: Rect,
    pub areas: Areas,
    pub focus: PaneId,
    pub zoomed: bool,
    pub help: bool,
    /// The pane that the user called up, and the one that had the focus before it.
    pub panel: Option<PaneId>,
    pub focus_before: PaneId,
    /// Whether the mouse has hold of the timeline.
    pub scrubbing: bool,
    pub operands: Operands,
    pub choice: Choice,
    /// Whether the file has changed since it was loaded.
    pub is_stale: bool,
    pub folds: Folds,
    scrolls: [Scroll; PaneId::COUNT],
    /// Where the user moved to in the code since the last step.
    pub cursor: Option<Cursor>,

    pub run: RunState,
    pub marks: Marks,
    pub heap: HeapView,
    pub output: OutputLines,
    /// Why the last motion ended, in words.
    pub reason: Vec<String>,
    /// The next quad in a sentence, and then the details.
    pub explanation: Vec<String>,
    pub playing: Option<Direction>,
    /// An index into [`SPEEDS`].
    pub speed: usize,

    pub prompt: Option<Prompt>,
    pub history: History,
    /// A short answer to the last key.
    pub notice: Vec<(String, Style)>,
    /// The last command that had a long answer, and that answer.
    pub question: String,
    pub answer: Vec<String>,
    /// The last answer to `why`, with a row for each statement and with one for each quad.
    pub causes: (Vec<Cause>, Vec<Cause>),
    /// Which of those shows.
    pub why_form: WhyForm,
    /// How the program's quads were made, once the user has asked.
    pub translation: Option<Rc<Translation>>,
    /// While that shows in place of the run.
    pub translating: Option<Translating>,
}

/// The next quad in a sentence, and then its details, a line each.
pub fn explanation(debugger: &Debugger) -> Vec<String> {
    let explanation = debugger.explain();
    [explanation.sentence].into_iter().chain(explanation.details).collect()
}

impl State {
    pub fn new(debugger: &Debugger, listings: &Listings, color: bool) -> State {
        let program = debugger.machine().program();
        let mut output = OutputLines::default();
        output.update(debugger);
        State {
            color,
            links: Links::new(program, listings),
            usage: program.usage(),
            screen: Rect::ZERO,
            areas: Areas::default(),
            focus: PaneId::Source,
            zoomed: false,
            help: false,
            panel: None,
            focus_before: PaneId::Source,
            scrubbing: false,
            operands: Operands::Names,
            choice: Choice::default(),
            is_stale: false,
            folds: Folds::default(),
            scrolls: Default::default(),
            cursor: None,
            run: RunState::NotYet,
            marks: Marks::of(debugger),
            heap: debugger.scene().heap(),
            output,
            reason: Vec::new(),
            explanation: explanation(debugger),
            playing: None,
            speed: 2,
            prompt: None,
            history: History::default(),
            notice: Vec::new(),
            question: String::new(),
            answer: Vec::new(),
            causes: Default::default(),
            why_form: WhyForm::Statements,
            translation: None,
            translating: None,
        }
    }

    /// Starts over with another program, but keeps the user's settings.
    pub fn renew(&mut self, debugger: &Debugger, listings: &Listings) {
        let State { screen, operands, speed, .. } = *self;
        let choice = std::mem::take(&mut self.choice);
        let history = std::mem::take(&mut self.history);
        let fresh = State::new(debugger, listings, self.color);
        *self = State { screen, operands, choice, speed, history, ..fresh };
    }

    pub fn notify(&mut self, text: impl Into<String>) {
        self.notice = vec![(text.into(), theme::PLAIN)];
    }

    /// The speed of playing, in words.
    pub fn pace(&self) -> String {
        let (speed, unit) =
            (SPEEDS[self.speed], if self.translating.is_some() { "action" } else { "quad" });
        format!("{speed} {unit}{} a second", if speed == 1 { "" } else { "s" })
    }

    /// The pane that gets the keys.
    pub fn active(&self) -> PaneId {
        if self.help { PaneId::Help } else { self.focus }
    }

    pub fn scroll(&self, pane: PaneId) -> Scroll {
        self.scrolls[pane as usize]
    }

    pub fn scroll_mut(&mut self, pane: PaneId) -> &mut Scroll {
        &mut self.scrolls[pane as usize]
    }

    /// Lets every pane follow the next quad again, or the call that the selected frame waits on.
    pub fn forget_selection(&mut self, debugger: &Debugger) {
        let (machine, depth) = (debugger.machine(), debugger.selected_depth());
        let is_waiting = depth < machine.depth() && self.translating.is_none();
        self.cursor = is_waiting.then(|| Cursor::Quad(machine.pc_at(depth)));
        for id in PaneId::TILED {
            self.scroll_mut(id).selected = None;
        }
    }
}

/// All that a picture is made from.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub debugger: &'a Debugger,
    pub listings: &'a Listings,
    pub state: &'a State,
}

impl<'a> View<'a> {
    pub fn machine(self) -> &'a Machine {
        self.debugger.machine()
    }

    pub fn scene(self) -> Scene<'a> {
        self.debugger.scene()
    }

    pub fn program(self) -> &'a Program {
        self.machine().program()
    }

    pub fn pc(self) -> QuadId {
        self.machine().pc()
    }

    /// The text of the next quad; in a translation, the token at hand.
    pub fn text_at_hand(self) -> Span {
        self.state
            .translating
            .as_ref()
            .map_or(self.debugger.origin().span, |it| it.at_hand().span())
    }

    /// What the user points at, or else the next quad, or the line of the token at hand.
    pub fn cursor(self) -> Cursor {
        self.state.cursor.unwrap_or_else(|| {
            match self.state.translating.as_ref().map(Translating::at_hand) {
                Some(step) => Cursor::Line((step.span().file, step.line())),
                None => Cursor::Quad(self.pc()),
            }
        })
    }

    /// The frame in which commands look for names.
    pub fn selected_frame(self) -> FrameId {
        self.machine().context(self.debugger.selected_depth())
    }

    /// What `frame` is called everywhere on the screen: `#N`, which `:frame N` selects, or `new`
    /// until it is called.
    pub fn frame_label(self, frame: FrameId) -> String {
        let depth = self.machine().frame(frame).depth;
        depth.map_or("new".to_owned(), |depth| format!("#{}", self.machine().depth() - depth))
    }

    pub fn literal(self, value: Value) -> String {
        self.machine().show_value(value)
    }
}
