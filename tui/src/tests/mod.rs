//! Presses keys, and looks at the screen.

mod asking;
mod bindings;
mod object;
mod programs;
mod screen;
mod travel;

use insta::assert_snapshot;
use quadrille_vm::{Debugger, Input, Kind, Limits, Machine, Partition, Segment, Type};
use ratatui::style::Color;

use crate::{Event, Key, Options, Request, keys};
use bindings::*;
use programs::{arrays, factorial, noisy};
use screen::{open, open_with};

#[test]
fn a_recursion_on_a_small_screen() {
    open(factorial(), (80, 24), |screen| assert_snapshot!(screen.go_two_calls_deep().text()));
}

#[test]
fn a_recursion_on_a_large_screen() {
    open(factorial(), (200, 60), |screen| {
        assert_snapshot!(screen.go_two_calls_deep().repeat(2, NOTATION).text())
    });
}

#[test]
fn arrays_objects_and_pointers() {
    open(arrays(), (130, 34), |screen| {
        assert_snapshot!(screen.repeat(6, STEP).repeat(2, STEP_QUAD).text())
    });
}

#[test]
fn a_pointer_shows_its_target_in_a_folded_array() {
    open(arrays(), (200, 60), |screen| {
        screen
            .repeat(3, STEP)
            .repeat(2, STEP_QUAD)
            .shows("→ 2 ↦ v[1]")
            .shows(" w      1 ▸ v[1000000] 7 0");
    });
}

#[test]
fn many_temporaries_fold_to_the_one_in_use() {
    let (mut program, listings) = arrays();
    program.cover_globals(Partition::new(Segment::Global, Kind::Temporary, Type::Int), 50);
    open((program, listings), (200, 10), |screen| {
        screen.shows("temporaries").press(STEP_QUAD).shows(" w2004000 ").shows("0 i ");
    });
}

#[test]
fn a_notice_in_place_of_an_error_leaves_no_gap() {
    open(arrays(), (80, 24), |screen| {
        screen.press(CONTINUE).press(Key::Enter).shows("Tab goes to their pane.\n\n 0 ━");
    });
}

#[test]
fn a_run_time_error() {
    open(arrays(), (80, 24), |screen| assert_snapshot!(screen.press(CONTINUE).text()));
}

#[test]
fn the_help() {
    open(factorial(), (80, 130), |screen| {
        assert_snapshot!(screen.press(HELP).text());
        assert_eq!(screen.app.handle(Event::Key(QUIT)), None);
        assert_eq!(screen.app.handle(Event::Key(QUIT)), Some(Request::Quit));
    });
}

#[test]
fn control_characters_are_shown_and_a_far_span_is_scrolled_to() {
    open(noisy(), (80, 24), |screen| {
        assert_snapshot!(screen.repeat(2, STEP_QUAD).text());
        assert_eq!(screen.reversed(), "print(s)");
    });
}

#[test]
fn the_exact_span_is_marked_without_colour() {
    open_with(factorial(), (80, 24), Options { color: false, ..Options::default() }, |screen| {
        assert_eq!(screen.go_two_calls_deep().reversed(), "n - 1");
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
        screen.press(CONTINUE).shows("Input for x (int):").press(Key::Esc).shows("waits for input");
        screen.press(CONTINUE).enter("5").shows(" 120").shows("ended");
    });
    open(factorial(), (80, 24), |screen| {
        _ = screen.press(CONTINUE).press(END_OF_INPUT).shows("the input has ended")
    });
}

#[test]
fn one_cursor_runs_through_the_code() {
    open(factorial(), (200, 60), |screen| {
        screen
            .press(FIRST_ROW)
            .repeat(3, ROW_DOWN)
            .shows("› 4 ")
            .shows("› 1 <=")
            .shows("› 3 RETURN")
            .shows("›   # 2: GotoF");
        screen.press(NEXT_PANE).press(LAST_ROW).shows("›11 }.").shows("›   # 16: END");
    });
}

#[test]
fn a_breakpoint_on_a_line_without_code_goes_to_the_next() {
    open(factorial(), (80, 24), |screen| {
        screen
            .press(FIRST_ROW)
            .press(BREAKPOINT)
            .press(CONTINUE)
            .enter("3")
            .shows("breakpoint 1 · fact, depth 1")
            .shows("●▶ 4");
        screen
            .press(CONTINUE)
            .shows("depth 2")
            .press(BREAKPOINT)
            .press(FINISH)
            .shows("depth 1")
            .press(CONTINUE)
            .shows("ended");
    });
}

#[test]
fn a_click_in_the_margin_sets_a_breakpoint() {
    open(factorial(), (200, 60), |screen| {
        screen.click(1, 6);
        screen.shows("●› 5").press(CONTINUE).enter("3").shows("●▶ 5");
    });
}

#[test]
fn a_million_cells_unfold() {
    open(arrays(), (80, 24), |screen| {
        screen
            .press(STEP)
            .repeat(3, NEXT_PANE)
            .press(ZOOM)
            .press(FIRST_ROW)
            .press(ROW_DOWN)
            .press(Key::Enter)
            .shows("▾ v[1000000]")
            .press(LAST_ROW)
            .shows("v[999999]");
        screen.repeat(8, ROW_UP).press(Key::Enter).shows("▸ v[1000000] 7 0");
    });
}

#[test]
fn a_hundred_thousand_frames_scroll() {
    open(factorial(), (200, 60), |screen| {
        screen
            .press(FIRST_ROW)
            .repeat(3, ROW_DOWN)
            .press(NEXT_PANE)
            .repeat(2, ROW_DOWN)
            .press(BREAKPOINT)
            .press(CONTINUE)
            .enter("100000")
            .shows("depth 100000")
            .shows("▾ #0 fact(n = 1)");
        screen
            .repeat(4, NEXT_PANE)
            .press(FIRST_ROW)
            .shows("▸ #99999 fact(n = 100000)")
            .press(Key::Enter)
            .shows("▾ #99999 fact");
    });
}

#[test]
fn a_program_that_prints_for_ever_can_be_paused() {
    open(noisy(), (80, 24), |screen| {
        screen.app.handle(Event::Key(CONTINUE));
        while screen.app.view().debugger.output().dropped() == 0 {
            screen.app.advance();
        }
        screen.shows("running").app.handle(Event::Key(PAUSE));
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
            screen.repeat(4, STEP_QUAD).enter("2").repeat(2, STEP_QUAD).app.resize(width, height);
            let mut random = fastrand::Rng::with_seed(width.into());
            let keys: Vec<_> = keys::bindings().map(|binding| binding.keys[0]).collect();
            for _ in 0..300 {
                screen.app.handle(Event::Key(keys[random.usize(..keys.len())]));
                // Two of these programs never end.
                screen.app.handle(Event::Key(PAUSE));
                screen.settle();
                assert_eq!(screen.buffer().area.width, width);
            }
        });
    }
}

#[test]
fn a_shell_gets_the_caret_and_can_paste() {
    open(factorial(), (80, 24), |screen| {
        assert_eq!(screen.app.draw().caret, None);
        screen.press(COMMAND_LINE).app.handle(Event::Paste("break\nfact".to_owned()));
        assert_eq!(screen.shows(":break fact").app.draw().caret, Some((12, 21)));
    });
}
