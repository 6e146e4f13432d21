//! What the screen remembers besides the debugger: focus, scrolling, folds, and why the run paused.

use quadrille_vm::{Counts, Debugger, Machine, Pause, Program, QuadId, Value};
use ratatui::layout::Rect;

use crate::folds::Folds;
use crate::layout::Areas;
use crate::links::{Cursor, Links};
use crate::marks::Marks;
use crate::panes::{OutputLines, PaneId};
use crate::scroll::Scroll;
use crate::{Listings, Options};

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
pub enum Run {
    NotYet,
    Going,
    Interrupted,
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
    pub operands: Operands,
    pub folds: Folds,
    scrolls: [Scroll; PaneId::COUNT],
    /// Where the user moved to in the code since the last step.
    pub cursor: Option<Cursor>,

    pub run: Run,
    pub marks: Marks,
    pub output: OutputLines,
    /// The line of input so far, while the program asks for one.
    pub typed: Option<String>,
    /// Why the last key did nothing.
    pub notice: Option<&'static str>,
}

impl State {
    pub fn new(debugger: &Debugger, listings: &Listings, options: &Options) -> State {
        let program = debugger.machine().program();
        let mut output = OutputLines::default();
        output.update(debugger.output());
        State {
            color: options.color,
            links: Links::new(program, listings),
            usage: program.usage(),
            screen: Rect::ZERO,
            areas: Areas::default(),
            focus: PaneId::Source,
            zoomed: false,
            help: false,
            operands: Operands::Names,
            folds: Folds::new(program),
            scrolls: Default::default(),
            cursor: None,
            run: Run::NotYet,
            marks: Marks::of(debugger),
            output,
            typed: None,
            notice: None,
        }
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

    /// Lets every pane follow the next quad again.
    pub fn forget_selection(&mut self) {
        self.cursor = None;
        self.scrolls.iter_mut().for_each(|scroll| scroll.selected = None);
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

    pub fn program(self) -> &'a Program {
        self.machine().program()
    }

    pub fn pc(self) -> QuadId {
        self.machine().pc()
    }

    /// What the user points at, or else the next quad.
    pub fn cursor(self) -> Cursor {
        self.state.cursor.unwrap_or(Cursor::Quad(self.pc()))
    }

    pub fn breakpoints(self) -> impl Iterator<Item = QuadId> + use<'a> {
        self.debugger.breakpoints().iter().copied()
    }

    pub fn literal(self, value: Value) -> String {
        self.program().dialect.literal(value)
    }
}
