//! Moving through time: back, by the timeline, and by playing.

use std::time::Duration;

use super::*;

#[test]
fn a_step_back_restores_the_picture() {
    open(factorial(), (200, 60), |screen| {
        screen.go_two_calls_deep().shows("step 15").press(Key::Left).shows("step 14");
        assert_eq!(screen.reversed(), "n - 1");
        screen
            .press(FINISH_BACK)
            .shows("depth 1")
            .press(CONTINUE_BACK)
            .shows("step 0")
            .lacks("Local");
    });
}

#[test]
fn output_and_typed_input_rewind() {
    open(factorial(), (80, 24), |screen| {
        screen.press(CONTINUE).enter("5").shows("\n « 5 ").shows("\n 120 ");
        screen.repeat(2, STEP_BACK).shows("« 5").lacks("\n 120 ");
        screen.press(GO_TO_START).lacks("Output").press(GO_TO_END).shows("« 5").shows("\n 120 ");
    });
}

#[test]
fn output_that_was_dropped_comes_back() {
    open(noisy(), (80, 24), |screen| {
        screen.command("stepi 200000").shows("the end of it");
        screen.command("goto 1").lacks("the end of it").shows("enough words");
    });
}

#[test]
fn a_click_on_the_timeline_goes_to_its_step() {
    open(factorial(), (114, 40), |screen| {
        let last = screen.press(CONTINUE).enter("9").step();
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
        screen.press(CONTINUE).shows("· error").press(STEP_BACK).lacks("· error").shows("▶4");
    });
}

#[test]
fn keys_wait_for_a_replay_while_the_picture_stays() {
    open(arrays(), (80, 24), |screen| {
        screen.press(CONTINUE).command("break *5").shows("v[i] = 7");
        for key in [CONTINUE_BACK, STEP_QUAD, STEP_QUAD] {
            screen.app.handle(Event::Key(key));
        }
        screen.shows("Replaying").shows("v[i] = 7");
        screen.app.resize(100, 30);
        assert_eq!(screen.shows("Replaying").buffer().area.width, 100);
        screen.settle();
        assert_eq!(screen.lacks("Replaying").step(), 2);
        assert_eq!(screen.buffer()[(99, 1)].symbol(), "╮");
    });
}

#[test]
fn the_run_goes_to_the_cursor_in_either_direction() {
    open(factorial(), (80, 24), |screen| {
        screen
            .press(FIRST_ROW)
            .repeat(4, ROW_DOWN)
            .press(RUN_TO_CURSOR)
            .enter("3")
            .shows("▶ 5")
            .shows("depth 1");
        screen
            .press(CONTINUE)
            .press(FIRST_ROW)
            .repeat(4, ROW_DOWN)
            .press(BACK_TO_CURSOR)
            .shows("▶ 5")
            .shows("depth 2");
    });
}

#[test]
fn playing_has_a_speed_and_stops_at_a_breakpoint() {
    open(arrays(), (80, 24), |screen| {
        screen
            .press(ROW_DOWN)
            .press(BREAKPOINT)
            .press(PLAY)
            .press(FASTER)
            .shows("8 quads a second");
        assert_eq!(screen.app.interval(), Some(Duration::from_millis(125)));
        for _ in 0..9 {
            screen.app.tick();
            screen.settle();
        }
        assert_eq!((screen.step(), screen.app.interval()), (3, None));
        screen.press(PLAY_BACK).app.tick();
        screen.settle();
        assert_eq!(screen.step(), 2);
    });
}

#[test]
fn the_key_of_each_command_does_what_typing_it_does() {
    for command in quadrille_vm::COMMANDS {
        let Some(letter) = command.key else { continue };
        let [pressed, typed] = [true, false].map(|by_key| {
            let mut reached = None;
            open(factorial(), (80, 24), |screen| {
                screen.go_two_calls_deep().press(CALLER);
                if by_key {
                    screen.press(Key::Char(letter));
                } else {
                    screen.command(command.name);
                }
                reached = Some((screen.step(), screen.app.view().selected_frame()));
            });
            reached
        });
        assert_eq!(pressed, typed, "{}", command.name);
    }
}

#[test]
fn keys_that_need_a_call_say_when_there_is_none() {
    open(factorial(), (80, 24), |screen| {
        screen.press(FINISH).shows("outside all calls");
        screen.press(CALLER).shows("outermost").press(CALLEE).shows("innermost");
    });
}
