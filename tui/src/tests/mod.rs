//! Presses keys, and looks at the screen.

mod asking;
mod object;
mod programs;
mod travel;

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use insta::assert_snapshot;
use quadrille_vm::{Debugger, Input, Kind, Limits, Machine, Partition, Program, Segment, Type};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use crate::app::{App, Request};
use crate::keys::{self, Key};
use crate::{Listings, Options, draw};
use programs::{arrays, factorial, noisy};

struct Screen<'a>(App<'a>);

fn open(
    (program, listings): (Program, Listings),
    size: (u16, u16),
    test: impl FnOnce(&mut Screen<'_>),
) {
    open_with((program, listings), size, Options::default(), test);
}

fn open_with(
    (program, listings): (Program, Listings),
    (width, height): (u16, u16),
    options: Options<'_>,
    test: impl FnOnce(&mut Screen<'_>),
) {
    let machine = Machine::new(program, Limits::default()).unwrap();
    let mut debugger = Debugger::new(machine, Input::default());
    let mut app = App::new(&mut debugger, &listings, &options);
    app.resize(Rect::new(0, 0, width, height));
    test(&mut Screen(app));
}

fn event(key: Key) -> Event {
    Event::Key(match key {
        Key::Plain(code) => code.into(),
        Key::Ctrl(c) => KeyEvent::new(KeyCode::Char(c), KeyModifiers::CONTROL),
    })
}

impl Screen<'_> {
    /// Presses each key, and lets each motion end.
    fn press(&mut self, keys: &str) -> &mut Self {
        for c in keys.chars() {
            self.0.handle(event(match c {
                '\n' => Key::Plain(KeyCode::Enter),
                '\t' => Key::Plain(KeyCode::Tab),
                '\x1b' => Key::Plain(KeyCode::Esc),
                '\x04' => Key::Ctrl('d'),
                '←' => Key::Plain(KeyCode::Left),
                '↑' => Key::Plain(KeyCode::Up),
                _ => Key::Plain(KeyCode::Char(c)),
            }));
            self.settle();
        }
        self
    }

    fn settle(&mut self) {
        while self.0.is_busy() {
            self.0.advance();
        }
    }

    fn click(&mut self, column: u16, row: u16) {
        let kind = MouseEventKind::Down(MouseButton::Left);
        self.0.handle(Event::Mouse(MouseEvent {
            kind,
            column,
            row,
            modifiers: KeyModifiers::NONE,
        }));
        self.settle();
    }

    fn buffer(&self) -> Buffer {
        let size = self.0.view().state.screen;
        let mut terminal = Terminal::new(TestBackend::new(size.width, size.height)).unwrap();
        terminal.draw(|frame| draw::screen(frame, self.0.view())).unwrap().buffer.clone()
    }

    fn text(&self) -> String {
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
    fn shows(&mut self, wanted: &str) -> &mut Self {
        let text = self.text();
        assert!(text.contains(wanted), "no `{wanted}` in\n{text}");
        self
    }

    #[track_caller]
    fn lacks(&mut self, unwanted: &str) -> &mut Self {
        let text = self.text();
        assert!(!text.contains(unwanted), "`{unwanted}` in\n{text}");
        self
    }

    fn step(&self) -> u64 {
        self.0.view().machine().steps()
    }

    fn reversed(&self) -> String {
        let cells = self.buffer().content.into_iter();
        let cells = cells.filter(|cell| cell.modifier.contains(Modifier::REVERSED));
        cells.map(|cell| cell.symbol().to_owned()).collect()
    }
}

/// Into the second call of `fact`, up to the argument of the third.
const TWO_CALLS_DEEP: &str = "ss4\nssssii";

#[test]
fn a_recursion_on_a_small_screen() {
    open(factorial(), (80, 24), |screen| assert_snapshot!(screen.press(TWO_CALLS_DEEP).text()));
}

#[test]
fn a_recursion_on_a_large_screen() {
    open(factorial(), (200, 60), |screen| {
        assert_snapshot!(screen.press(TWO_CALLS_DEEP).press("aa").text())
    });
}

#[test]
fn arrays_objects_and_pointers() {
    open(arrays(), (130, 34), |screen| assert_snapshot!(screen.press("ssssssii").text()));
}

#[test]
fn a_pointer_shows_its_target_in_a_folded_array() {
    open(arrays(), (200, 60), |screen| {
        screen.press("sssii").shows("→ 2 ↦ v[1]").shows(" w      2 ▸ v[1]");
    });
}

#[test]
fn many_temporaries_fold_to_the_one_in_use() {
    let (mut program, listings) = arrays();
    program.cover_globals(Partition::new(Segment::Global, Kind::Temporary, Type::Int), 50);
    open((program, listings), (200, 60), |screen| {
        screen.shows("▸ t0..t49: 0 0").press("i").shows(" w2004000 ▸ t0 ").shows("0 i ");
    });
}

#[test]
fn a_notice_in_place_of_an_error_leaves_no_gap() {
    open(arrays(), (80, 24), |screen| {
        screen.press("c\n").shows("Tab goes to their pane.\n\n 0 ━");
    });
}

#[test]
fn a_run_time_error() {
    open(arrays(), (80, 24), |screen| assert_snapshot!(screen.press("c").text()));
}

#[test]
fn the_help() {
    open(factorial(), (80, 130), |screen| {
        assert_snapshot!(screen.press("?").text());
        assert_eq!(screen.0.handle(event(Key::Plain(KeyCode::Char('q')))), None);
        assert_eq!(screen.0.handle(event(Key::Plain(KeyCode::Char('q')))), Some(Request::Quit));
    });
}

#[test]
fn control_characters_are_shown_and_a_far_span_is_scrolled_to() {
    open(noisy(), (80, 24), |screen| {
        assert_snapshot!(screen.press("ii").text());
        assert_eq!(screen.reversed(), "print(s)");
    });
}

#[test]
fn the_exact_span_is_marked_without_colour() {
    open_with(factorial(), (80, 24), Options { color: false, ..Options::default() }, |screen| {
        assert_eq!(screen.press(TWO_CALLS_DEEP).reversed(), "n - 1");
        assert!(
            screen
                .buffer()
                .content
                .iter()
                .all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset))
        );
    });
}

#[test]
fn input_is_asked_for_and_the_motion_goes_on() {
    open(factorial(), (80, 24), |screen| {
        screen.press("c").shows("Input for x (int):").press("\x1b").shows("waits for input");
        screen.press("c5\n").shows(" 120").shows("ended");
    });
    open(factorial(), (80, 24), |screen| _ = screen.press("c\x04").shows("the input has ended"));
}

#[test]
fn one_cursor_runs_through_the_code() {
    open(factorial(), (200, 60), |screen| {
        screen
            .press("gjjj")
            .shows("› 4 ")
            .shows("› 1 <=")
            .shows("› 3 RETURN")
            .shows("›   # 2: GotoF");
        screen.press("\tG").shows("›11 }.").shows("›   # 16: END");
    });
}

#[test]
fn a_breakpoint_on_a_line_without_code_goes_to_the_next() {
    open(factorial(), (80, 24), |screen| {
        screen.press("gbc3\n").shows("breakpoint 1 · fact, depth 1").shows("●▶ 4");
        screen.press("c").shows("depth 2").press("bf").shows("depth 1").press("c").shows("ended");
    });
}

#[test]
fn a_click_in_the_margin_sets_a_breakpoint() {
    open(factorial(), (200, 60), |screen| {
        screen.click(1, 6);
        screen.shows("●› 5").press("c3\n").shows("●▶ 5");
    });
}

#[test]
fn a_million_cells_unfold() {
    open(arrays(), (80, 24), |screen| {
        screen.press("s\t\t\tzgjj\n").shows("▾ v[1000000]").press("G").shows("v[999999]");
        screen.press("kkkkkkkk\n").shows("▸ v[0]");
    });
}

#[test]
fn a_hundred_thousand_frames_scroll() {
    open(factorial(), (200, 60), |screen| {
        screen.press("gjjj\tjjbc100000\n").shows("depth 100000").shows("99999 fact(n = 1)");
        screen.press("\t\t\tg").shows("▾ 0 fact(n = 100000)").press("\n").shows("▸ 0 fact");
    });
}

#[test]
fn a_program_that_prints_for_ever_can_be_paused() {
    open(noisy(), (80, 24), |screen| {
        screen.0.handle(event(Key::Plain(KeyCode::Char('c'))));
        while screen.0.view().debugger.output().dropped() == 0 {
            screen.0.advance();
        }
        screen.shows("running").0.handle(event(Key::Ctrl('c')));
        screen.settle();
        screen.shows("paused").shows("second row");
    });
}

#[test]
fn any_keys_work_at_any_size() {
    let sizes = [(0, 0), (2, 2), (24, 8), (40, 12), (64, 20), (120, 20)];
    for (program, (width, height)) in
        [factorial, arrays, noisy].into_iter().flat_map(|p| sizes.map(|s| (p, s)))
    {
        open(program(), (80, 24), |screen| {
            screen.press("iiii2\nii").0.resize(Rect::new(0, 0, width, height));
            let mut random = fastrand::Rng::with_seed(width.into());
            let keys: Vec<_> = keys::bindings().map(|binding| binding.keys[0]).collect();
            for _ in 0..300 {
                screen.0.handle(event(keys[random.usize(..keys.len())]));
                // Two of these programs never end.
                screen.0.handle(event(Key::Ctrl('c')));
                screen.settle();
                assert_eq!(screen.buffer().area.width, width);
            }
        });
    }
}
