//! The REPL in a pseudo-terminal.
#![cfg(unix)]

mod support;

use support::terminal::Terminal;
use vt100::{Color, Screen};

const UP: &str = "\x1b[A";
const RIGHT: &str = "\x1b[C";

fn open() -> Terminal {
    let mut terminal = Terminal::open(&[], 100, 100);
    wait_for(&mut terminal, "tds>");
    terminal
}

fn text(screen: &Screen) -> String {
    screen.contents().lines().map(str::trim_end).collect::<Vec<_>>().join("\n").trim_end().into()
}

/// Waits until the screen ends in `end`.
fn wait_for(terminal: &mut Terminal, end: &str) -> String {
    terminal.until(end, |screen| text(screen).ends_with(end))
}

fn enter(terminal: &mut Terminal, keys: &str, end: &str) -> String {
    terminal.press(keys);
    wait_for(terminal, end)
}

/// The cell at `column` of the cursor's line.
fn cell(screen: &Screen, column: u16) -> &vt100::Cell {
    screen.cell(screen.cursor_position().0, column).unwrap()
}

#[test]
fn the_first_screen_has_three_lines_and_ctrl_d_leaves() {
    let mut terminal = open();
    assert_eq!(text(terminal.parser.screen()).lines().count(), 4);
    enter(&mut terminal, "y\r", "\ntds>");
    terminal.expect("Undeclared");
    wait_for(&mut terminal, "\ntds>");
    terminal.press("\x04");
    assert_eq!(terminal.finish(), 0);
}

#[test]
fn tokens_are_coloured_and_the_matching_bracket_is_marked() {
    let mut terminal = open();
    terminal.press("while ((1) /* ( */ )");
    terminal.until("colours", |screen| {
        cell(screen, 5).fgcolor() == Color::Idx(133)
            && cell(screen, 11).underline()
            && cell(screen, 13).fgcolor() == Color::Idx(28)
            && cell(screen, 24).contents() == ")"
    });
}

#[test]
fn tab_completes_keywords_names_commands_and_paths() {
    let mut terminal = open();
    enter(&mut terminal, "integ\t answer = 42;\r", "→ 42\ntds>");
    enter(&mut terminal, "ans\t\r", "42 : integer\ntds>");
    enter(&mut terminal, ":loa\t samples/tds/gc\t", "tds> :load samples/tds/gcd.tds");
}

#[test]
fn history_hints_and_recalls_whole_entries() {
    let mut terminal = open();
    enter(&mut terminal, "1000 + 234\r", "1234 : integer\ntds>");
    enter(&mut terminal, "10", "tds> 1000 + 234");
    enter(&mut terminal, &format!("{RIGHT}5\r"), "3345 : integer\ntds>");
    enter(&mut terminal, "2 *\r", " ...");
    enter(&mut terminal, "4\r", "8 : integer\ntds>");
    enter(&mut terminal, &format!("{UP}0\r"), "80 : integer\ntds>");
}

#[test]
fn ctrl_c_drops_a_line_or_stops_an_entry_and_keeps_the_state() {
    const STOPPED: &str = "shows where it was\ntds>";
    let mut terminal = open();
    enter(&mut terminal, "integer x = 7;\r", "→ 7\ntds>");
    enter(&mut terminal, "void f() {\r", " ...");
    enter(&mut terminal, "\x03", " ...\ntds>");
    enter(&mut terminal, "x = 8; print_int(99); while (true) { }\r", "\n99");
    enter(&mut terminal, "\x03", STOPPED);
    enter(&mut terminal, "x = 9; x = get_int();\r", "input>");
    enter(&mut terminal, "\x03", STOPPED);
    enter(&mut terminal, "x\r", "7 : integer\ntds>");
}

#[test]
fn a_programs_question_stays_while_its_answer_is_edited() {
    let mut terminal = open();
    enter(&mut terminal, ":lang ferlu\r", "ferlu>");
    enter(&mut terminal, "int : n; lee(n);\r", "\nLectura:");
    enter(&mut terminal, "2\x014", "\nLectura: 42");
    assert!(enter(&mut terminal, "\r", "→ 42\nferlu>").contains("\nLectura: 42"));
}

#[test]
fn a_paste_keeps_its_else_and_may_hold_commands() {
    let mut terminal = open();
    let paste = |text| format!("\x1b[200~{text}\x1b[201~\r");
    enter(&mut terminal, ":show none\r", "nothing\ntds>");
    let entry = "if (false) then { print_int(1); }\nelse { print_int(2); }\n";
    enter(&mut terminal, &paste(entry.to_owned()), "\n2\ntds>");
    enter(&mut terminal, &paste(format!("{entry}:type 1 < 2\n")), "\n2\n1 < 2 : bool\ntds>");
}

#[test]
fn save_asks_before_it_overwrites() {
    let (mut terminal, file) = (open(), tempfile::NamedTempFile::new().unwrap());
    for (answer, is_written) in [("\r", false), ("y\r", true)] {
        enter(&mut terminal, &format!(":save {}\r", file.path().display()), "[y/N]");
        enter(&mut terminal, answer, "\ntds>");
        assert_eq!(!std::fs::read(file.path()).unwrap().is_empty(), is_written);
    }
}

#[test]
fn debug_opens_the_screen_and_comes_back() {
    let mut terminal = open();
    enter(&mut terminal, "integer x = 7;\r", "→ 7\ntds>");
    for command in [":debug x = x * 6", ":debug"] {
        terminal.press(&format!("{command}\r"));
        terminal.until("the debugger", |screen| {
            screen.alternate_screen() && screen.contents().contains("Quads")
        });
        enter(&mut terminal, "q", &format!("{command}\ntds>"));
    }
    enter(&mut terminal, "print_int(x); while (true) { }\r", "\n7");
    enter(&mut terminal, "\x03", "where it was\ntds>");
}

#[test]
fn undo_passes_over_entries_that_only_look() {
    let mut terminal = open();
    enter(&mut terminal, "integer x = 1; integer f() { return x; }\r", "→ 1\ntds>");
    enter(&mut terminal, "x = 2\r", "→ 2\ntds>");
    enter(&mut terminal, "print_int(f()); x + 40\r", "42 : integer\ntds>");
    enter(&mut terminal, ":ast\r", "40\ntds>");
    enter(&mut terminal, ":undo\r", "took back entry 2: x = 2\ntds>");
    enter(&mut terminal, "x\r", "1 : integer\ntds>");
    enter(&mut terminal, ":redo\r", "brought back entry 2: x = 2\ntds>");
    enter(&mut terminal, ":reset\r", "the earlier work\ntds>");
    enter(&mut terminal, "6 * 7\r", "42 : integer\ntds>");
    enter(&mut terminal, ":undo\r", "took back :reset\ntds>");
    enter(&mut terminal, "x\r", "2 : integer\ntds>");
}

#[test]
fn an_entry_that_declares_or_reads_takes_an_undo() {
    let mut terminal = open();
    for (keys, end, entry) in [
        ("void print(integer n) extern;\r", "at quad 1\ntds>", "extern;\ntds>"),
        ("get_int()\r", "input>", ""),
        ("3\r", "3 : integer\ntds>", "get_int()\ntds>"),
        (":lang ferlu\r", "ferlu>", ""),
        ("Clase A; { atributos int : n; }; 1\r", "1 : int\nferlu>", "}; 1\nferlu>"),
    ] {
        enter(&mut terminal, keys, end);
        if !entry.is_empty() {
            enter(&mut terminal, ":undo\r", entry);
        }
    }
}

#[test]
fn the_echo_never_shows_the_body_of_an_extern() {
    let mut terminal = open();
    enter(&mut terminal, ":show all\r", "x86\ntds>");
    let screen = enter(&mut terminal, "print_int(5); 77\r", "77 : integer\ntds>");
    assert!(screen.contains("GOSUB print_int") && screen.contains("call "), "{screen}");
    for part in ["new ", "write", "ENDFUNC", "quadrille_put", "leave\n"] {
        assert!(!screen.contains(part), "{part} in {screen}");
    }
}

#[test]
fn the_echo_of_flecha_is_names_and_values_until_more_is_asked_for() {
    let mut terminal = open();
    enter(&mut terminal, ":lang flecha\r", "flecha>");
    enter(&mut terminal, "def l = Cons 1 Nil\r", "Nil\n  new  l = Cons 1 Nil\nflecha>");
    enter(&mut terminal, "def l = 3\r", "3\n  now  l = 3\nflecha>");
    enter(&mut terminal, "l + 1\r", "l + 1\n4\nflecha>");
    enter(&mut terminal, ":show quads\r", "shows quads\nflecha>");
    assert!(enter(&mut terminal, "l + 2\r", "\n5\nflecha>").contains("UNBOX"));
}

#[test]
fn why_goes_by_statements_unless_asked() {
    let mut terminal = open();
    enter(&mut terminal, ":show none\r", "nothing\ntds>");
    enter(&mut terminal, "integer x = 6; x = x * 7; x\r", "42 : integer\ntds>");
    terminal.press(":why x\r");
    assert!(!wait_for(&mut terminal, "gives x = 6\ntds>").contains("t0"));
    terminal.press(":why --quads x\r");
    terminal.expect("x gets t0 = 42");
}
