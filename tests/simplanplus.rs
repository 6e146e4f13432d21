//! SimpLanPlus at the command line: the REPL, the debugger's expressions and the error log.

mod support;

use std::fs;

use support::{quadrille, quadrille_in};

/// What a session prints, and how many errors hold `words`.
fn session(entries: &str, words: &str) -> (String, usize) {
    let got = quadrille(&["--message-format", "short"], format!(":lang slp\n{entries}\n"));
    (got.stdout, got.stderr.matches(words).count())
}

#[test]
fn variables_last_between_entries_but_functions_cannot_see_them() {
    let entries = "int x = 1;\nvoid inc(var int a) { a = a + 1; }\ninc(x)\n\
        { int x = 9; print x; }\nint get() { return x; }\nif (x > 5) print 0;\nelse print true;\nx";
    assert_eq!(session(entries, "undeclared"), ("9\ntrue\n2 : int\n".to_owned(), 1));
    assert_eq!(session("int x = 1;", "unused").1, 0);
}

#[test]
fn an_entry_that_does_not_stand_leaves_the_effects_alone() {
    for entry in ["x = 1; print y;", "x = 1; print 1 / 0;", "x = 1\n:undo", "x"] {
        let (printed, errors) = session(&format!("int x;\n{entry}\nx\nx = 2\nx"), "uninitialised");
        assert!(printed.ends_with("2 : int\n") && !printed.contains("1 : int"), "{printed}");
        assert_eq!(errors, if entry == "x" { 2 } else { 1 }, "{entry}");
    }
}

#[test]
fn a_function_with_other_var_parameters_replaces_nothing() {
    let entries =
        "void f(int a) { print a; }\nvoid g() { f(1); }\nvoid f(var int a) { a = a; }\ng()";
    assert_eq!(session(entries, "error"), ("1\n".to_owned(), 0));
}

#[test]
fn the_debugger_reads_any_variable() {
    let folder = tempfile::tempdir().unwrap();
    let text = "{ void down(var int n) {\nint unset;\nn = n - 1;\nif (n > 0) down(n); }\n\
        int left = 9; down(left); }";
    fs::write(folder.path().join("down.txt"), text).unwrap();
    let commands = "break 3 if n == 4\ncontinue\nprint n * 100 + left + unset * 0\n";
    let got = quadrille_in(folder.path(), &["debug", "down.txt"], commands);
    assert!(got.stdout.contains("404") && !got.stderr.contains("error"), "{got:?}");
}

#[test]
fn the_log_holds_the_errors_and_is_never_stale() {
    let folder = tempfile::tempdir().unwrap();
    let check = |text: &[u8], log: &str| {
        fs::write(folder.path().join("a.slp"), text).unwrap();
        let got = quadrille_in(folder.path(), &["check", "--log", log, "a.slp"], "");
        (got.status, fs::read_to_string(folder.path().join(log)).unwrap())
    };
    let log = "Errors:\n\t[ERROR] Error at pos 2:0. undeclared variable `y`\n\
        \t[ERROR] Error at pos 2:21. `x` is uninitialised\n";
    let text = "{ int unused; int x;\ny = 1; /* é */ print x; }";
    assert_eq!(check(text.as_bytes(), "log"), (Some(1), log.to_owned()));
    assert_eq!(check(b"{ int unused; }", "log"), (Some(0), String::new()));
    assert_eq!(check(b"{ }", "a.slp"), (Some(2), "{ }".to_owned()));
}
