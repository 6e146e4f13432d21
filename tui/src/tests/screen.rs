//! A shell for tests: it presses keys, and reads the picture.

use std::borrow::Cow;

use quadrille_vm::{Debugger, Input, Limits, Machine, Program};
use ratatui::buffer::Buffer;
use ratatui::style::Modifier;
use unicode_width::UnicodeWidthStr;

use super::bindings::*;
use crate::{App, Event, Key, Listings, Mouse, Options};

pub struct Screen<'a> {
    pub app: App<'a>,
}

pub fn open(program: (Program, Listings), size: (u16, u16), test: impl FnOnce(&mut Screen<'_>)) {
    open_with(program, size, Options::default(), test);
}

pub fn open_with(
    (program, listings): (Program, Listings),
    (width, height): (u16, u16),
    options: Options<'_>,
    test: impl FnOnce(&mut Screen<'_>),
) {
    let machine = Machine::new(program, Limits::default()).unwrap();
    let debugger = Box::new(Debugger::new(machine, Input::default()));
    let mut app = App::new(debugger, Cow::Owned(listings), &options);
    app.resize(width, height);
    test(&mut Screen { app });
}

impl Screen<'_> {
    /// Presses a key, and lets the motion that it starts end.
    pub fn press(&mut self, key: Key) -> &mut Self {
        self.app.handle(Event::Key(key));
        self.settle();
        self
    }

    pub fn repeat(&mut self, times: usize, key: Key) -> &mut Self {
        for _ in 0..times {
            self.press(key);
        }
        self
    }

    /// Types at the prompt that is open.
    pub fn type_text(&mut self, text: &str) -> &mut Self {
        for c in text.chars() {
            self.press(Key::Char(c));
        }
        self
    }

    /// Types a line at the prompt that is open, and sends it.
    pub fn enter(&mut self, line: &str) -> &mut Self {
        self.type_text(line).press(Key::Enter)
    }

    pub fn command(&mut self, line: &str) -> &mut Self {
        self.press(COMMAND_LINE).enter(line)
    }

    /// In `factorial`: into the second call of `fact`, up to the argument of the third.
    pub fn go_two_calls_deep(&mut self) -> &mut Self {
        self.repeat(2, STEP).enter("4").repeat(4, STEP).repeat(2, STEP_QUAD)
    }

    /// Lets the motion under way end.
    pub fn settle(&mut self) {
        while self.app.is_busy() {
            self.app.advance();
        }
    }

    pub fn click(&mut self, column: u16, row: u16) {
        self.app.handle(Event::Mouse { action: Mouse::Press, column, row });
        self.settle();
    }

    pub fn buffer(&mut self) -> Buffer {
        self.app.draw().buffer.clone()
    }

    pub fn text(&mut self) -> String {
        let (buffer, mut text) = (self.buffer(), String::new());
        for row in buffer.area.rows() {
            let mut line = String::new();
            for at in row.positions() {
                // A wide character covers the cell after it.
                if line.width() <= at.x.into() {
                    line.push_str(buffer[at].symbol());
                }
            }
            text = text + line.trim_end() + "\n";
        }
        text
    }

    #[track_caller]
    pub fn shows(&mut self, wanted: &str) -> &mut Self {
        let text = self.text();
        assert!(text.contains(wanted), "no `{wanted}` in\n{text}");
        self
    }

    #[track_caller]
    pub fn lacks(&mut self, unwanted: &str) -> &mut Self {
        let text = self.text();
        assert!(!text.contains(unwanted), "`{unwanted}` in\n{text}");
        self
    }

    pub fn step(&self) -> u64 {
        self.app.view().machine().steps()
    }

    /// The text that is drawn in reverse video.
    pub fn reversed(&mut self) -> String {
        let cells = self.buffer().content.into_iter();
        let cells = cells.filter(|cell| cell.modifier.contains(Modifier::REVERSED));
        cells.map(|cell| cell.symbol().to_owned()).collect()
    }
}
