//! The `:` line, the panels, finding and reloading.

use super::*;

#[test]
fn why_on_a_cell_gives_rows_that_jump() {
    open(factorial(), (80, 24), |screen| {
        let end = screen.press(CONTINUE).enter("3").step();
        assert_snapshot!(
            screen.repeat(4, NEXT_PANE).press(FIRST_ROW).press(ROW_DOWN).press(WHY).text()
        );
        screen.press(ROW_DOWN).press(Key::Enter).shows("\n▶ ");
        assert!(screen.step() < end);
        screen.press(Key::Esc).lacks("Why").shows("━ Global");
    });
}

#[test]
fn why_away_from_a_cell_asks_for_a_name() {
    open(factorial(), (80, 24), |screen| {
        _ = screen.press(CONTINUE).enter("3").press(WHY).type_text("x").shows(":why x")
    });
}

#[test]
fn a_key_watches_the_selected_cell() {
    open(arrays(), (80, 24), |screen| {
        screen
            .repeat(3, NEXT_PANE)
            .press(FIRST_ROW)
            .press(WATCH)
            .shows("●i")
            .press(CONTINUE)
            .shows("watchpoint");
        assert_eq!(screen.step(), 4);
        screen.press(FIRST_ROW).press(WATCH).lacks("●i");
    });
}

#[test]
fn commands_complete_and_are_remembered() {
    open(factorial(), (80, 24), |screen| {
        screen
            .press(COMMAND_LINE)
            .type_text("rev")
            .press(Key::Tab)
            .shows(":reverse-\n")
            .shows("reverse-continue");
        screen
            .press(Key::Esc)
            .press(COMMAND_LINE)
            .type_text("brea")
            .press(Key::Tab)
            .type_text("fa")
            .press(Key::Tab)
            .shows(":break fact\n")
            .press(Key::Enter)
            .press(CONTINUE)
            .enter("2")
            .shows("depth 1");
        screen
            .press(COMMAND_LINE)
            .press(Key::Up)
            .shows(":break fact\n")
            .repeat(4, Key::Left)
            .type_text("x")
            .shows(":break xfact\n");
        screen.press(Key::Esc).command("nonsense").shows("nonsense");
    });
}

#[test]
fn a_long_answer_gets_a_pane() {
    open(factorial(), (80, 24), |screen| {
        screen.go_two_calls_deep().command("backtrace").shows("━ Answer backtrace").shows("#2");
        screen.press(QUIT).lacks("Answer");
    });
}

#[test]
fn the_code_and_the_frames_follow_the_selected_frame() {
    open(factorial(), (200, 60), |screen| {
        screen.go_two_calls_deep().press(CALLER).shows("◁ selected").shows("› 7 GOSUB");
        screen.press(CALLER).shows("›14 GOSUB").repeat(2, CALLEE).lacks("›");
    });
}

#[test]
fn a_view_that_grows_leaves_no_blank_lines() {
    open(factorial(), (80, 24), |screen| {
        screen.press(HELP).press(LAST_ROW).app.resize(200, 80);
        screen.shows("run one quad");
    });
}

#[test]
fn the_map() {
    open(arrays(), (80, 30), |screen| assert_snapshot!(screen.press(STEP_QUAD).press(MAP).text()));
}

#[test]
fn the_full_explanation() {
    open(factorial(), (80, 24), |screen| {
        assert_snapshot!(screen.press(EXPLAIN).go_two_calls_deep().text())
    });
}

#[test]
fn find_wraps_round_and_says_when_it_fails() {
    open(factorial(), (80, 24), |screen| {
        screen
            .press(FIND)
            .enter("FACT")
            .shows("›10 ")
            .press(FIND_NEXT)
            .shows("› 3 ")
            .press(FIND_PREVIOUS)
            .shows("›10 ");
        screen.press(FIND).enter("zebra").shows("Source has no `zebra`.");
    });
}

#[test]
fn a_reload_keeps_breakpoints_and_a_failed_one_keeps_the_run() {
    let broken = std::cell::Cell::new(true);
    let reload = || {
        let (program, listings) = factorial();
        let machine = Machine::new(program, Limits::default()).unwrap();
        let loaded = (Debugger::new(machine, Input::whole("2")), listings);
        if broken.replace(false) { Err("a `;` is missing".to_owned()) } else { Ok(loaded) }
    };
    open_with(
        factorial(),
        (80, 24),
        Options { reload: Some(&reload), ..Options::default() },
        |screen| {
            screen
                .press(FIRST_ROW)
                .press(BREAKPOINT)
                .press(CONTINUE)
                .enter("3")
                .press(RELOAD)
                .shows("a `;` is missing")
                .shows("depth 1");
            screen.press(RELOAD).shows("step 0").press(CONTINUE).shows("●▶ 4").shows("fact(n = 2)");
        },
    );
}

#[test]
fn a_handout_is_of_the_present_step_and_a_failure_to_save_shows() {
    let save =
        |debugger: &Debugger, _: Option<&quadrille_vm::Trap>| match debugger.machine().steps() {
            0 => Err("the disk is full".to_owned()),
            step => Ok(format!("{step}.html")),
        };
    let options = Options { save_handout: Some(&save), ..Options::default() };
    open_with(factorial(), (80, 24), options, |screen| {
        screen.press(HANDOUT).shows("Not saved: the disk is full");
        screen.press(STEP_QUAD).press(HANDOUT).shows("Saved 1.html");
    });
}
