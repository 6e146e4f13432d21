//! The panes. Each is a list that gives its rows one at a time; `draw` frames, clips and scrolls
//! them all alike. A new pane needs a [`PaneId`], a [`Pane`] and a place in `layout`.

mod assembly;
mod bytes;
mod cells;
mod frames;
mod heap;
mod help;
mod lines;
mod map;
mod memory;
mod native_frame;
mod object;
mod output;
mod quads;
mod source;
mod stacks;
mod translation;

pub use frames::local_needs;
pub use memory::global_needs;
use quadrille_vm::{Cell, QuadId, Segment, WhyForm};

pub use output::OutputLines;

use crate::folds::Fold;
use crate::links::Cursor;
use crate::scroll::{List, Position};
use crate::state::View;
use crate::text::Text;
use crate::theme;
use crate::translating::Translating;

/// Names a pane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PaneId {
    Source,
    Object,
    Quads,
    Assembly,
    Global,
    Local,
    Constant,
    Stacks,
    Output,
    Displays,
    ByteStack,
    Heap,
    Frame,
    Cube,
    Tables,
    // The panels, which show one at a time, when asked for.
    Explain,
    Why,
    Map,
    Answer,
    Help,
}

impl PaneId {
    pub const COUNT: usize = PaneId::Help as usize + 1;

    /// Those that follow the run or the translation.
    pub const TILED: [PaneId; 14] = {
        use PaneId::*;
        [
            Source, Quads, Assembly, Output, Global, Local, Stacks, Constant, Heap, Frame,
            ByteStack, Object, Cube, Tables,
        ]
    };

    /// The digit that hides and shows it, if one does.
    pub fn key(self) -> Option<char> {
        let pane = match self {
            PaneId::Object => PaneId::Assembly,
            PaneId::ByteStack => PaneId::Local,
            other => other,
        };
        PaneId::TILED
            .into_iter()
            .zip("1234567890".chars())
            .find(|&(id, _)| id == pane)
            .map(|(_, key)| key)
    }

    /// Those that one cursor runs through.
    pub const CODE: [PaneId; 4] = [PaneId::Source, PaneId::Quads, PaneId::Assembly, PaneId::Object];

    pub fn title(self, view: View<'_>) -> &'static str {
        match self {
            PaneId::Source => "Source",
            PaneId::Object => view.listings.object.as_ref().map_or("", |code| code.title),
            PaneId::Quads => "Quads",
            PaneId::Assembly => "x86-64",
            PaneId::Global => "Global",
            PaneId::Local => "Local",
            PaneId::Constant => "Constant",
            PaneId::Stacks => "Stacks",
            PaneId::Output => "Output",
            PaneId::Displays => "Displays",
            PaneId::ByteStack => "Stack",
            PaneId::Heap => "Heap",
            PaneId::Frame => "x86-64 frame",
            PaneId::Cube => "Semantic cube",
            PaneId::Tables => "Tables",
            PaneId::Explain => "Explain",
            PaneId::Why => "Why",
            PaneId::Map => "Map",
            PaneId::Answer => "Answer",
            PaneId::Help => "Help",
        }
    }

    /// Whether the arrows select a row in it. Otherwise they scroll.
    pub fn has_selection(self) -> bool {
        !matches!(self, PaneId::Explain | PaneId::Map | PaneId::Answer | PaneId::Help)
    }

    /// Whether its rows are cells.
    pub fn has_cells(self) -> bool {
        matches!(self, PaneId::Global | PaneId::Local | PaneId::Constant | PaneId::Frame)
    }

    /// The pane, as things stand.
    pub fn open<'a>(self, view: View<'a>) -> Box<dyn Pane + 'a> {
        self.open_at(view, view.state.areas.inside(self).width)
    }

    /// The pane as it would be in `width` columns.
    pub fn open_at<'a>(self, view: View<'a>, width: u16) -> Box<dyn Pane + 'a> {
        if let Some(step) = view.state.translating.as_ref().map(Translating::step) {
            match self {
                PaneId::Quads => return Box::new(translation::QuadsSoFar(view, step)),
                PaneId::Stacks => return Box::new(translation::Stacks(view, step)),
                PaneId::Cube => return Box::new(translation::Cube(step)),
                PaneId::Tables => return Box::new(translation::Tables::new(step)),
                _ => {}
            }
        }
        let height = usize::from(view.state.areas.inside(self).height);
        let fixed = |segment| memory::Fixed::new(view, segment, height);
        // A panel is as wide as the screen, and is asked for its rows before it has an area.
        let full = usize::from(view.state.screen.width).saturating_sub(2);
        let lines = |lines, subtitle, width| Box::new(lines::Paragraphs { lines, subtitle, width });
        match self {
            PaneId::Source => Box::new(source::Source::new(view)),
            PaneId::Object => Box::new(object::Object(view)),
            PaneId::Quads => Box::new(quads::Quads(view)),
            PaneId::Assembly => Box::new(assembly::Assembly(view)),
            PaneId::Global => Box::new(fixed(Segment::Global)),
            PaneId::Local => Box::new(frames::Frames::new(view, height)),
            PaneId::Frame => Box::new(native_frame::NativeFrame::new(view, width.into())),
            PaneId::Constant => Box::new(fixed(Segment::Constant)),
            PaneId::Stacks => Box::new(stacks::Stacks::new(view)),
            PaneId::ByteStack => Box::new(bytes::ByteStack::new(view)),
            PaneId::Heap => Box::new(heap::Heap(view)),
            PaneId::Output => Box::new(output::Output::new(view, width)),
            PaneId::Displays => lines(view.debugger.displays(), "", width.into()),
            PaneId::Explain => lines(&view.state.explanation, "the next quad", full),
            PaneId::Answer => lines(&view.state.answer, &view.state.question, full),
            PaneId::Why => {
                let ((by_statement, by_quad), now) = (&view.state.causes, view.machine().steps());
                let causes =
                    if view.state.why_form == WhyForm::Quads { by_quad } else { by_statement };
                Box::new(lines::Why { causes, now, width: full })
            }
            PaneId::Cube | PaneId::Tables => lines(&[], "", full),
            PaneId::Map => Box::new(map::Map::new(view)),
            PaneId::Help => Box::new(help::Help::new(width.into())),
        }
    }
}

pub trait Pane: List {
    /// The row `at`. It may stop after `width` columns, or be longer.
    fn row(&self, at: Position, width: usize) -> PaneRow;

    /// The rows to scroll to after a step. If they do not all fit, the later ones win.
    fn wanted(&self) -> Vec<Position> {
        Vec::new()
    }

    /// What a search sees of a row.
    fn text(&self, at: Position) -> String {
        let PaneRow { gutter, body, right } = self.row(at, 120);
        [gutter, body, right].iter().flat_map(|text| &text.0).map(|span| &*span.content).collect()
    }

    /// What follows the title while `_top` is the first row that shows.
    fn subtitle(&self, _top: Position) -> String {
        String::new()
    }

    /// The code that a row stands for.
    fn cursor_at(&self, _at: Position) -> Option<Cursor> {
        None
    }

    /// The cell that a row stands for.
    fn cell_at(&self, _at: Position) -> Option<Cell> {
        None
    }

    /// The step that a row stands for.
    fn step_at(&self, _at: Position) -> Option<u64> {
        None
    }

    /// How to fold or unfold what a row belongs to, and where the heading of that is.
    fn fold_at(&self, _at: Position) -> Option<(Fold, Position)> {
        None
    }
}

/// One line of a pane. Only the body scrolls sideways, and it is what gets cut for lack of room.
#[derive(Default)]
pub struct PaneRow {
    pub gutter: Text,
    pub body: Text,
    pub right: Text,
}

impl PaneRow {
    /// What stands in for the rows of an empty pane.
    fn note(text: &str) -> PaneRow {
        PaneRow { body: Text::new(format!(" {text}"), theme::FAINT), ..PaneRow::default() }
    }
}

/// The two columns of signs before a row of code. `has_quad` tells whose breakpoints it shows.
fn code_gutter(
    view: View<'_>,
    has_quad: impl Fn(QuadId) -> bool,
    is_next: bool,
    is_pointed: bool,
) -> Text {
    let breakpoints = view.debugger.breakpoints().iter();
    let here = breakpoints.filter(|it| it.quads().iter().any(|&quad| has_quad(quad)));
    let signs = match here.map(|it| it.is_enabled()).max() {
        Some(true) => Text::new(theme::BREAKPOINT_SIGN, theme::ERROR),
        Some(false) => Text::new(theme::DISABLED_SIGN, theme::FAINT),
        None => Text::new(" ", theme::ERROR),
    };
    match (is_next, is_pointed) {
        (true, _) => signs.with(theme::NEXT_SIGN, theme::NEXT),
        (_, true) => signs.with(theme::CURSOR_SIGN, theme::ACCENT),
        _ => signs.with(" ", theme::PLAIN),
    }
}

/// The signs before a row that belongs to `quad`. Only its first row shows a breakpoint.
fn quad_gutter(view: View<'_>, quad: QuadId, is_first: bool) -> Text {
    code_gutter(
        view,
        |other| is_first && other == quad,
        quad == view.pc(),
        view.state.cursor.is_some_and(|cursor| cursor.covers(view.program(), quad)),
    )
}
