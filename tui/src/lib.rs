//! The terminal screen of the debugger.
//!
//! An event becomes an action through the table in `keys`. `app` carries it out on the debugger and
//! on the screen's own `state`, and then `draw` paints the `panes`.
//!
//! Invariant: drawing only reads, and costs what is visible. A pane never builds its whole list; it
//! is asked for one row at a time.

mod app;
mod draw;
mod folds;
mod keys;
mod layout;
mod links;
mod marks;
mod outline;
mod panes;
mod prompt;
mod scroll;
mod state;
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod theme;
mod timeline;

pub use terminal::abandon;

use std::io;
use std::ops::Range;

use quadrille_vm::{Debugger, QuadId, Span, TokenClass, Trap};
use ratatui::backend::TestBackend;
use ratatui::layout::Rect;
use ratatui::{CompletedFrame, Terminal};
pub use theme::token_color;

/// What the compiler knows of a program beyond its quads.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Listings {
    /// The tokens of the source files, in order, for highlighting.
    pub tokens: Vec<(Span, TokenClass)>,
    /// The lines of x86-64, each with the quad that it belongs to.
    pub assembly: Vec<(Option<QuadId>, String)>,
    /// The code that the quads were made from, if the language has a machine of its own.
    pub object: Option<ObjectCode>,
}

/// A listing that stands between the source and the quads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ObjectCode {
    /// What its pane is called.
    pub title: &'static str,
    /// Its lines.
    pub lines: Vec<ObjectLine>,
    /// Gives the tokens of a line, in order, for highlighting.
    pub tokens: fn(&str) -> Vec<(Span, TokenClass)>,
}

impl ObjectCode {
    /// A listing with no lines yet.
    pub fn new(title: &'static str, tokens: fn(&str) -> Vec<(Span, TokenClass)>) -> ObjectCode {
        ObjectCode { title, lines: Vec::new(), tokens }
    }

    /// Adds a line, whose work `quads` do.
    pub fn push(&mut self, text: String, quads: Range<QuadId>) {
        self.lines.push(ObjectLine { text, quads });
    }
}

/// A line of [`ObjectCode`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ObjectLine {
    /// What it says.
    pub text: String,
    /// The quads that do its work, which its neighbours may share.
    pub quads: Range<QuadId>,
}

/// Compiles the program afresh, or says in plain text why it cannot.
pub type Reload<'a> = dyn Fn() -> Result<(Debugger, Listings), String> + 'a;

/// Saves the debugger's present moment as a handout, with the run-time error that it is at, if any.
/// Says where it went, or why it cannot.
pub type SaveHandout<'a> = dyn Fn(&Debugger, Option<&Trap>) -> Result<String, String> + 'a;

/// The user's wishes for the screen.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Whether to use colour, as it does by default. Every mark has a sign too.
    pub color: bool,
    /// How to get the debugger that takes the present one's place when the user asks to reload.
    pub reload: Option<&'a Reload<'a>>,
    /// What to call when the user asks for a handout.
    pub save_handout: Option<&'a SaveHandout<'a>>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Options { color: true, reload: None, save_handout: None }
    }
}

/// Takes over the terminal and shows `debugger` until the user leaves. The terminal is restored on
/// every way out. Signals are for the caller to handle, with [`abandon`].
pub fn run(debugger: &mut Debugger, listings: &Listings, options: &Options<'_>) -> io::Result<()> {
    terminal::run(&mut app::App::new(debugger, listings, options))
}

/// The screen that [`run`] would open with in a terminal of this size, as plain text.
pub fn picture(debugger: &mut Debugger, listings: &Listings, width: u16, height: u16) -> String {
    let mut app = app::App::new(debugger, listings, &Options::default());
    app.resize(Rect::new(0, 0, width, height));
    let Ok(mut terminal) = Terminal::new(TestBackend::new(width, height));
    let Ok(CompletedFrame { buffer, .. }) = terminal.draw(|frame| draw::screen(frame, app.view()));
    let rows = buffer.content.chunks(width.max(1).into());
    rows.flat_map(|row| row.iter().map(|cell| cell.symbol()).chain(["\n"])).collect()
}
