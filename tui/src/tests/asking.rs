//! The `:` line, the panels, finding and reloading.

use super::*;

#[test]
fn why_on_a_cell_gives_rows_that_jump() {
    open(factorial(), (80, 24), |screen| {
        let end = screen.press("c3\n").step();
        assert_snapshot!(screen.press("\t\t\tgjy").text());
        screen.press("j\n").shows("┃▶ ");
        assert!(screen.step() < end);
        screen.press("\x1b").lacks("Why").shows("┏ Global");
    });
}

#[test]
fn why_away_from_a_cell_asks_for_a_name() {
    open(factorial(), (80, 24), |screen| _ = screen.press("c3\nyx").shows(":why x"));
}

#[test]
fn a_key_watches_the_selected_cell() {
    open(arrays(), (80, 24), |screen| {
        screen.press("\t\t\tgw").shows("●i").press("c").shows("watchpoint");
        assert_eq!(screen.step(), 4);
        screen.press("gw").lacks("●i");
    });
}

#[test]
fn commands_complete_and_are_remembered() {
    open(factorial(), (80, 24), |screen| {
        screen.press(":rev\t").shows(":reverse-\n").shows("reverse-continue");
        screen.press("\x1b:brea\tfa\t").shows(":break fact\n").press("\nc2\n").shows("depth 1");
        screen.press(":↑").shows(":break fact\n").press("←←←←x").shows(":break xfact\n");
        screen.press("\x1b:nonsense\n").shows("nonsense");
    });
}

#[test]
fn a_long_answer_gets_a_pane() {
    open(factorial(), (80, 24), |screen| {
        screen.press(TWO_CALLS_DEEP).press(":backtrace\n").shows("┏ Answer backtrace").shows("#2");
        screen.press("q").lacks("Answer");
    });
}

#[test]
fn the_code_and_the_frames_follow_the_selected_frame() {
    open(factorial(), (200, 60), |screen| {
        screen.press(TWO_CALLS_DEEP).press("u").shows("◁ selected").shows("› 7 GOSUB");
        screen.press("u").shows("›14 GOSUB").press("dd").lacks("›");
    });
}

#[test]
fn a_view_that_grows_leaves_no_blank_lines() {
    open(factorial(), (80, 24), |screen| {
        screen.press("?G").0.resize(Rect::new(0, 0, 200, 80));
        screen.shows("run one quad");
    });
}

#[test]
fn the_map() {
    open(arrays(), (80, 30), |screen| assert_snapshot!(screen.press("im").text()));
}

#[test]
fn the_full_explanation() {
    open(factorial(), (80, 24), |screen| {
        assert_snapshot!(screen.press("e").press(TWO_CALLS_DEEP).text())
    });
}

#[test]
fn find_wraps_round_and_says_when_it_fails() {
    open(factorial(), (80, 24), |screen| {
        screen.press("/FACT\n").shows("›10 ").press(".").shows("› 3 ").press(",").shows("›10 ");
        screen.press("/zebra\n").shows("Source has no `zebra`.");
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
            screen.press("gbc3\nr").shows("a `;` is missing").shows("depth 1");
            screen.press("r").shows("step 0").press("c").shows("●▶ 4").shows("fact(n = 2)");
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
        screen.press("H").shows("Not saved: the disk is full");
        screen.press("iH").shows("Saved 1.html");
    });
}
