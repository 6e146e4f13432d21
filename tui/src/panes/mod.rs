//! The panes. Each is a list that gives its rows one at a time; `draw` frames, clips and scrolls
//! them all alike. A new pane needs a [`PaneId`], a [`Pane`] and a place in `layout`.

mod assembly;
mod cells;
mod help;
mod memory;
mod output;
mod quads;
mod source;
mod stacks;

use quadrille_vm::{FrameId, QuadId, Segment};

pub use output::OutputLines;

use crate::folds::Fold;
use crate::links::Cursor;
use crate::scroll::{List, Position};
use crate::state::View;
use crate::text::Text;
use crate::theme;

/// Names a pane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PaneId {
    Source,
    Quads,
    Assembly,
    Global,
    Local,
    Constant,
    Stacks,
    Output,
    Help,
}

impl PaneId {
    pub const COUNT: usize = PaneId::Help as usize + 1;

    /// Those that share the screen, in the order that Tab visits them.
    pub const TILED: [PaneId; 8] = {
        use PaneId::*;
        [Source, Quads, Assembly, Global, Local, Constant, Stacks, Output]
    };

    /// Those that one cursor runs through.
    pub const CODE: [PaneId; 3] = [PaneId::Source, PaneId::Quads, PaneId::Assembly];

    pub fn title(self) -> &'static str {
        match self {
            PaneId::Source => "Source",
            PaneId::Quads => "Quads",
            PaneId::Assembly => "x86-64",
            PaneId::Global => "Global",
            PaneId::Local => "Local",
            PaneId::Constant => "Constant",
            PaneId::Stacks => "Stacks",
            PaneId::Output => "Output",
            PaneId::Help => "Help",
        }
    }

    /// The segment that it shows, if it is a memory pane.
    pub fn segment(self) -> Option<Segment> {
        match self {
            PaneId::Global => Some(Segment::Global),
            PaneId::Local => Some(Segment::Local),
            PaneId::Constant => Some(Segment::Constant),
            _ => None,
        }
    }

    /// The pane, as things stand.
    pub fn open<'a>(self, view: View<'a>) -> Box<dyn Pane + 'a> {
        let area = view.state.areas.inside(self);
        let fixed = |segment| memory::Fixed(cells::Cells::new(view, segment, FrameId::TOP));
        match self {
            PaneId::Source => Box::new(source::Source::new(view)),
            PaneId::Quads => Box::new(quads::Quads(view)),
            PaneId::Assembly => Box::new(assembly::Assembly(view)),
            PaneId::Global => Box::new(fixed(Segment::Global)),
            PaneId::Local => Box::new(memory::Frames(view)),
            PaneId::Constant => Box::new(fixed(Segment::Constant)),
            PaneId::Stacks => Box::new(stacks::Stacks::new(view, area.height)),
            PaneId::Output => Box::new(output::Output::new(view, area.width)),
            PaneId::Help => Box::new(help::Help::new(area.width.into())),
        }
    }
}

pub trait Pane: List {
    /// The row `at`. It may stop after `width` columns, or be longer.
    fn row(&self, at: Position, width: usize) -> Row;

    /// The rows to scroll to after a step. If they do not all fit, the later ones win.
    fn wanted(&self) -> Vec<Position>;

    /// What follows the title while `_top` is the first row that shows.
    fn subtitle(&self, _top: Position) -> String {
        String::new()
    }

    /// The code that a row stands for.
    fn cursor_at(&self, _at: Position) -> Option<Cursor> {
        None
    }

    /// How to fold or unfold what a row belongs to, and where the heading of that is.
    fn fold_at(&self, _at: Position) -> Option<(Fold, Position)> {
        None
    }
}

/// One line of a pane. Only the body scrolls sideways, and it is what gets cut for lack of room.
#[derive(Default)]
pub struct Row {
    pub gutter: Text,
    pub body: Text,
    pub right: Text,
}

impl Row {
    /// What stands in for the rows of an empty pane.
    fn note(text: &str) -> Row {
        Row { body: Text::new(format!(" {text}"), theme::FAINT), ..Row::default() }
    }
}

/// The two columns of signs before a row of code.
fn code_gutter(has_breakpoint: bool, is_next: bool, is_pointed: bool) -> Text {
    let signs = Text::new(if has_breakpoint { theme::BREAKPOINT_SIGN } else { " " }, theme::ERROR);
    match (is_next, is_pointed) {
        (true, _) => signs.with(theme::NEXT_SIGN, theme::NEXT),
        (_, true) => signs.with(theme::CURSOR_SIGN, theme::ACCENT),
        _ => signs.with(" ", theme::PLAIN),
    }
}

/// The signs before a row that belongs to `quad`. Only its first row shows a breakpoint.
fn quad_gutter(view: View<'_>, quad: QuadId, is_first: bool) -> Text {
    code_gutter(
        is_first && view.debugger.breakpoints().contains(&quad),
        quad == view.pc(),
        view.state.cursor.is_some_and(|cursor| cursor.covers(view.program(), quad)),
    )
}
