//! The debugger's screen, on the real binary in a pseudo-terminal.
#![cfg(unix)]

mod support;

use support::terminal::Terminal;

#[test]
fn stepping_into_a_recursive_call_shows_two_frames() {
    let mut terminal = Terminal::open(&["debug", "samples/ferlu/fib.ferlu"], 80, 24);
    terminal.expect("step 0");
    terminal.press("ssssssi");
    for text in ["fib, depth 2", "0 fib(n = 5)", "1 fib(n = 4)"] {
        terminal.expect(text);
    }
    terminal.press("q");
    assert_eq!(terminal.finish(), 0);
    assert!(!terminal.parser.screen().alternate_screen());
}
