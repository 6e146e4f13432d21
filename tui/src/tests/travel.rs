//! Moving through time: back, by the timeline, and by playing.

use std::time::Duration;

use super::*;

#[test]
fn a_step_back_restores_the_picture() {
    open(factorial(), (200, 60), |screen| {
        screen.press(TWO_CALLS_DEEP).shows("step 15").press("←").shows("step 14");
        assert_eq!(screen.reversed(), "n - 1");
        screen.press("F").shows("depth 1").press("C").shows("step 0").shows("no frames");
    });
}

#[test]
fn output_and_typed_input_rewind() {
    open(factorial(), (80, 24), |screen| {
        screen.press("c5\n").shows("│ « 5 ").shows("│ 120 ");
        screen.press("SS").shows("« 5").lacks("│ 120 ");
        screen.press("<").shows("nothing yet").press(">").shows("« 5").shows("│ 120 ");
    });
}

#[test]
fn output_that_was_dropped_comes_back() {
    open(noisy(), (80, 24), |screen| {
        screen.press(":stepi 200000\n").shows("the end of it");
        screen.press(":goto 1\n").lacks("the end of it").shows("second row");
    });
}

#[test]
fn a_click_on_the_timeline_goes_to_its_step() {
    open(factorial(), (114, 40), |screen| {
        let last = screen.press("c9\n").step();
        screen.click(53, 38);
        assert!(screen.step().abs_diff(last / 2) <= 1);
        screen.click(0, 38);
        screen.shows("step 0").shows(" 0 ●─").click(113, 38);
        assert_eq!(screen.step(), last);
    });
}

#[test]
fn one_steps_back_from_an_error() {
    open(arrays(), (80, 24), |screen| {
        screen.press("c").shows("· error").press("S").lacks("· error").shows("▶4");
    });
}

#[test]
fn keys_wait_for_a_replay_while_the_picture_stays() {
    open(arrays(), (80, 24), |screen| {
        let picture = screen.press("c:break *5\n").buffer();
        "Cii".chars().for_each(|c| _ = screen.0.handle(event(Key::Plain(KeyCode::Char(c)))));
        assert!(screen.0.is_replaying());
        let mut terminal = Terminal::new(TestBackend::new(80, 24)).unwrap();
        terminal.draw(|frame| draw::replay(frame, &picture, screen.0.view())).unwrap();
        let shown = terminal.backend().to_string();
        assert!(shown.contains("Replaying") && shown.contains("v[i] = 7"), "{shown}");
        screen.settle();
        assert_eq!(screen.step(), 2);
    });
}

#[test]
fn the_run_goes_to_the_cursor_in_either_direction() {
    open(factorial(), (80, 24), |screen| {
        screen.press("gjjjjt3\n").shows("▶ 5").shows("depth 1");
        screen.press("cgjjjjT").shows("▶ 5").shows("depth 2");
    });
}

#[test]
fn playing_has_a_speed_and_stops_at_a_breakpoint() {
    open(arrays(), (80, 24), |screen| {
        screen.press("jbp+").shows("8 quads a second");
        assert_eq!(screen.0.interval(), Some(Duration::from_millis(125)));
        for _ in 0..9 {
            screen.0.tick();
            screen.settle();
        }
        assert_eq!((screen.step(), screen.0.interval()), (3, None));
        screen.press("P").0.tick();
        screen.settle();
        assert_eq!(screen.step(), 2);
    });
}
