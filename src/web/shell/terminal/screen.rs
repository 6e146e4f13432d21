//! The debugger's screen: its event loop in slices, and its pictures as escape codes.

use std::borrow::Cow;
use std::collections::VecDeque;

use quadrille::vm::Debugger;
use quadrille_tui::{App, Event, Listings, Options, Picture, Request};
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

use super::desk::Desk;
use super::{Progress, Wake};

/// The alternate screen, reports of the mouse's buttons and drags, and no wrapping of long rows.
const ENTER: &str = "\x1b[?1049h\x1b[?1002h\x1b[?1006h\x1b[?7l";
pub const LEAVE: &str = "\x1b[0m\x1b[?7h\x1b[?1006l\x1b[?1002l\x1b[?1049l\x1b[?25h";

pub struct Screen {
    pub app: App<'static>,
    /// Whether it shows a whole program, and not an entry of the prompt.
    pub is_program: bool,
    /// What the terminal shows now.
    drawn: Buffer,
    /// When it last played a step.
    ticked: f64,
}

impl Screen {
    pub fn open(
        debugger: Debugger,
        listings: Listings,
        options: &Options<'static>,
        desk: &mut Desk,
    ) -> Screen {
        let mut app = App::new(Box::new(debugger), Cow::Owned(listings), options);
        app.set_settings(&desk.shared.settings.borrow());
        app.resize(desk.size.0, desk.size.1);
        desk.console.say(ENTER);
        Screen { app, is_program: options.reload.is_some(), drawn: Buffer::default(), ticked: 0.0 }
    }

    /// Takes `events`, works for a slice, and draws. It is done when the user leaves.
    pub fn work(&mut self, events: &mut VecDeque<Event>, desk: &mut Desk) -> Progress {
        self.app.resize(desk.size.0, desk.size.1);
        let now = (desk.clock)();
        if self.until_tick(now) == Some(0.0) {
            self.ticked = now;
            self.app.tick();
        }
        loop {
            let request = events.pop_front().and_then(|event| self.app.handle(event));
            match request.or_else(|| self.app.advance()) {
                Some(Request::Quit) => return Progress::Done,
                Some(_) => self.drawn = Buffer::default(),
                None => {}
            }
            let is_busy = self.app.is_busy() || !events.is_empty();
            if !is_busy || desk.slice_is_over() {
                desk.console.send(&changes(&mut self.drawn, self.app.draw()));
                return Progress::Waits(if is_busy { Some(0.0) } else { self.until_tick(now) });
            }
        }
    }

    fn until_tick(&self, now: f64) -> Wake {
        let interval = self.app.interval()?.as_secs_f64() * 1000.0;
        Some((self.ticked + interval - now).max(0.0).ceil())
    }
}

/// What turns the terminal from `drawn` into `picture`.
fn changes(drawn: &mut Buffer, picture: &Picture) -> String {
    let mut ansi = "\x1b[?25l".to_owned();
    if drawn.area != picture.buffer.area {
        *drawn = Buffer::empty(picture.buffer.area);
        ansi += "\x1b[0m\x1b[2J";
    }
    let (mut cursor, mut style) = (None, None);
    for (column, row, cell) in drawn.diff(&picture.buffer) {
        if cursor != Some((column, row)) {
            ansi += &go_to(column, row);
        }
        if style != Some((cell.fg, cell.modifier)) {
            style = Some((cell.fg, cell.modifier));
            ansi += &style_of(cell);
        }
        ansi += cell.symbol();
        // Terminals differ on the width of rarer characters.
        cursor = cell.symbol().chars().all(|c| c < '\u{2600}').then_some((column + 1, row));
    }
    drawn.clone_from(&picture.buffer);
    if let Some((column, row)) = picture.caret {
        ansi += &(go_to(column, row) + "\x1b[?25h");
    }
    ansi
}

fn go_to(column: u16, row: u16) -> String {
    format!("\x1b[{};{}H", row + 1, column + 1)
}

/// The theme keeps the terminal's background, and takes its colours from the 256.
fn style_of(cell: &Cell) -> String {
    const CODES: [(Modifier, &str); 6] = [
        (Modifier::BOLD, ";1"),
        (Modifier::DIM, ";2"),
        (Modifier::ITALIC, ";3"),
        (Modifier::UNDERLINED, ";4"),
        (Modifier::REVERSED, ";7"),
        (Modifier::CROSSED_OUT, ";9"),
    ];
    let modifiers = CODES.iter().filter(|(modifier, _)| cell.modifier.contains(*modifier));
    let mut codes: String = modifiers.map(|(_, code)| *code).collect();
    if let Color::Indexed(color) = cell.fg {
        codes += &format!(";38;5;{color}");
    }
    format!("\x1b[0{codes}m")
}
