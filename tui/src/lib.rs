//! The screen of the debugger.
//!
//! An event becomes an action through the table in `keys`. `app` carries it out on the debugger and
//! on the screen's own `state`, and then `draw` paints the `panes`.
//!
//! Only `terminal` knows of a terminal or a clock. It is one shell around `App`, which takes events
//! and gives pictures, and builds for a browser too.
//!
//! Invariant: drawing only reads, and costs what is visible. A pane never builds its whole list; it
//! is asked for one row at a time.

mod app;
mod draw;
mod event;
mod folds;
mod keys;
mod layout;
mod links;
mod marks;
mod outline;
mod panes;
mod prompt;
mod scroll;
mod settings;
mod state;
#[cfg(all(feature = "terminal", not(target_family = "wasm")))]
mod terminal;
#[cfg(test)]
mod tests;
mod text;
mod theme;
mod timeline;
mod translating;

use std::borrow::Cow;
use std::ops::Range;

pub use app::{App, Request, Step};
pub use draw::Picture;
pub use event::{Event, Key, Mouse};
#[doc(hidden)]
pub use prompt::{History, Prompt, PromptKind};
use quadrille_vm::view::translation::Translation;
use quadrille_vm::{Debugger, Program, QuadId, Span, TokenClass, Trap};
#[cfg(all(feature = "terminal", not(target_family = "wasm")))]
pub use terminal::{abandon, ctrl_c_pressed, enable_escapes, run};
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

/// Compiles the source of a program again to watch its quads being made, or says why it cannot.
#[doc(hidden)]
pub type Translate<'a> = dyn Fn(&Program) -> Result<Translation, String> + 'a;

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
    /// What `save_settings` was last given: the layout, and the commands that were typed.
    #[doc(hidden)]
    pub settings: &'a str,
    /// What to call when those change.
    #[doc(hidden)]
    pub save_settings: Option<&'a dyn Fn(&str)>,
    /// Whether the file has changed since it was last loaded. It is asked for every picture.
    #[doc(hidden)]
    pub is_stale: Option<&'a dyn Fn() -> bool>,
    /// What to call when the user asks how a quad was made.
    #[doc(hidden)]
    pub translate: Option<&'a Translate<'a>>,
    /// Whether to open at the start of the translation, and not of the run.
    #[doc(hidden)]
    pub opens_translating: bool,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Options {
            color: true,
            reload: None,
            save_handout: None,
            settings: "",
            save_settings: None,
            is_stale: None,
            translate: None,
            opens_translating: false,
        }
    }
}

/// The screen that `run` would open with in a terminal of this size, as plain text.
pub fn picture(debugger: &mut Debugger, listings: &Listings, width: u16, height: u16) -> String {
    let mut app = App::new(debugger, Cow::Borrowed(listings), &Options::default());
    app.resize(width, height);
    let rows = app.draw().buffer.content.chunks(width.max(1).into());
    rows.flat_map(|row| row.iter().map(|cell| cell.symbol()).chain(["\n"])).collect()
}
