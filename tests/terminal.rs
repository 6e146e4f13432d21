//! The debugger's screen, on the real binary in a pseudo-terminal.
#![cfg(unix)]

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use support::keys::*;
use support::terminal::Terminal;

const FIB: &str = "samples/ferlu/fib.ferlu";

#[test]
fn stepping_into_a_recursive_call_shows_two_frames() {
    let mut terminal = Terminal::open(&["debug", FIB], 80, 24);
    terminal.expect("step 0");
    terminal.repeat(6, STEP).press(STEP_QUAD);
    for text in ["fib, depth 2", "#1 fib(n = 5)", "#0 fib(n = 4)"] {
        terminal.expect(text);
    }
    terminal.press(QUIT);
    assert_eq!(terminal.finish(), 0);
    assert!(!terminal.parser.screen().alternate_screen());
}

#[test]
fn arrows_function_keys_and_the_timeline_move_both_ways() {
    let mut terminal = Terminal::open(&["debug", FIB], 80, 24);
    terminal.expect("step 0");
    terminal.repeat(2, RIGHT).press(LEFT);
    terminal.expect("step 1\n");
    terminal.repeat(2, F7);
    terminal.expect("fib, depth 1");
    terminal.repeat(6, F6);
    terminal.expect("ended");
    terminal.click(3, 23);
    terminal.expect("step 0");
}

#[test]
fn commands_displays_and_why() {
    let mut terminal = Terminal::open(&["debug", FIB], 80, 24);
    terminal.expect("step 0");
    terminal.command("break fib if n == 2").press(CONTINUE).command("print fib(n + 4)");
    terminal.expect("fib(n + 4) = 8");
    terminal.command("display n * 10").press(CALLER);
    terminal.expect("Displays");
    terminal.expect("n * 10 = 30");
    terminal.command("why n");
    terminal.expect("━ Why");
    terminal.command("quit");
    assert_eq!(terminal.finish(), 0);
}

#[test]
fn playing_runs_to_the_end_by_itself() {
    let mut terminal = Terminal::open(&["debug", FIB], 80, 24);
    terminal.expect("step 0");
    terminal.press(CONTINUE).repeat(2, STEP_BACK).repeat(4, FASTER).press(PLAY);
    terminal.expect("ended");
    terminal.press(PLAY_BACK);
    terminal.expect("fib, depth 1");
}

/// Opens `principal() { BODY }`, in a file that lasts as long as its folder.
fn program(body: &str) -> (tempfile::TempDir, Terminal) {
    let folder = tempfile::tempdir().unwrap();
    let path = write_program(folder.path(), body);
    let mut terminal = Terminal::open(&["debug", path.to_str().unwrap()], 80, 24);
    terminal.expect("step 0");
    (folder, terminal)
}

fn write_program(folder: &Path, body: &str) -> PathBuf {
    let path = folder.join("p.ferlu");
    let text = format!("programa p;\nvariables int : x;\nprincipal() {{\n{body}\n}}\n");
    fs::write(&path, text).unwrap();
    path
}

#[test]
fn input_is_echoed_and_an_error_is_a_stop() {
    let (_folder, mut terminal) = program("lee(x);\nescribe(1 / x);");
    terminal.press(CONTINUE);
    terminal.expect("Input for x");
    terminal.enter("0");
    terminal.expect("· error");
    terminal.expect("« 0");
    terminal.command("set x = 1").press(CONTINUE);
    terminal.expect("ended");
}

#[test]
fn reloading_follows_the_file() {
    let (folder, mut terminal) = program("x = 1;\nescribe(x);");
    terminal.command("break 5").press(CONTINUE);
    terminal.expect("breakpoint 1");
    write_program(folder.path(), "x = ;\nescribe(x);");
    terminal.press(RELOAD);
    terminal.expect("the old run stays");
    terminal.expect("p.ferlu:4:5");
    write_program(folder.path(), "x = 41;\nx = x + 1;\nescribe(x);");
    terminal.expect("p.ferlu has changed");
    terminal.press(RELOAD).press(CONTINUE).command("print x");
    terminal.expect("breakpoint 1");
    terminal.expect("●▶6 escribe");
    terminal.until("no word of a change", |screen| !screen.contents().contains("has changed"));
    terminal.expect("\n x = 42");
}

#[test]
fn endless_printing_can_be_paused_resized_and_rewound() {
    let (_folder, mut terminal) = program("mientras (x < 1) hacer { escribe(\"\x1b[2Jagain\"); }");
    terminal.press(CONTINUE);
    terminal.expect("the end of it");
    terminal.press(CTRL_C);
    terminal.expect("paused");
    terminal.resize(200, 60);
    terminal.until("the wide layout", |screen| screen.contents().contains("a addresses"));
    terminal.press(GO_TO_START);
    terminal.until("step 0, with no output", |screen| {
        screen.contents().contains("step 0") && !screen.contents().contains("Output")
    });
}

#[test]
fn translate_opens_the_second_screen() {
    let mut terminal = Terminal::open(&["translate", FIB], 80, 24);
    terminal.expect("translating · action 0");
    terminal.repeat(2, RIGHT).press(LEFT);
    terminal.expect("action 1\n");
    terminal.press(QUIT);
    assert_eq!(terminal.finish(), 0);
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let mut terminal = Terminal::open(&["debug", FIB], 132, 36);
    terminal.expect("step 0");
    // The hints are drawn last, so once they are back the picture is whole.
    terminal
        .press(CONTINUE)
        .press(GO_TO_START)
        .command("break 12")
        .repeat(2, CONTINUE)
        .press(STEP_QUAD)
        .press(COMMAND_LINE);
    terminal.until("the hints of the : line alone", |screen| {
        screen.contents().trim_end().ends_with("Esc cancel")
    });
    terminal.press(CTRL_C);
    terminal.expect("? help");
    let picture = support::picture::svg(terminal.parser.screen());
    let path = Path::new(support::ROOT).join("docs/screen.svg");
    if std::env::var_os("UPDATE_PICTURE").is_some() {
        fs::write(&path, &picture).unwrap();
    }
    assert!(
        fs::read_to_string(path).unwrap() == picture,
        "the screen has changed: run `UPDATE_PICTURE=1 cargo test --test terminal picture`"
    );
}
