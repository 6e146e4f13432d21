//! Flecha at the command line: the REPL and the debugger's expressions.

mod support;

use std::fs;

use support::{quadrille, quadrille_in};

/// What a session prints, and how many errors hold `words`.
fn session(entries: &str, words: &str) -> (String, usize) {
    let got = quadrille(&["--message-format", "short"], format!(":lang flecha\n{entries}\n"));
    (got.stdout, got.stderr.matches(words).count())
}

/// What the debugger answers to `commands` about `program`.
fn transcript(program: &str, options: &[&str], commands: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.fl"), program).unwrap();
    let got = quadrille_in(folder.path(), &[&["debug", "a.fl"], options].concat(), commands);
    got.stdout + &got.stderr
}

#[test]
fn earlier_functions_see_a_redefinition_until_it_is_undone() {
    let entries = "def k = 1\ndef get _ = k\ndef k = k + 1\nget 0\n:undo\n:undo\nget 0";
    assert_eq!(session(entries, "error"), ("2\n1\n".to_owned(), 0));
}

#[test]
fn an_entry_that_fails_defines_nothing() {
    let entries = "def n = 5\ndef n = Box 1 def m = 1 / 0\nn\nm\nOther n\ncase \"a\" | Nil -> 0";
    assert_eq!(session(entries, "`m` is not defined"), ("5\nOther 5\n".to_owned(), 1));
    assert_eq!(session(entries, "no branch matches `Cons`").1, 1);
}

#[test]
fn an_entry_takes_the_branches_that_follow_it() {
    let entries = "def size l = case l\n | Nil -> 0\n | Cons _ r -> 1 +\n size r\nsize \"a\nb\"";
    assert_eq!(session(entries, "error"), ("3\n".to_owned(), 0));
}

#[test]
fn the_views_show_only_what_the_user_defined() {
    let (vars, _) = session("def add x y = Sum x y\nlet add = 1 in add\n:vars", "error");
    let names: Vec<_> = vars.lines().skip(1).filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(names, ["add", "Sum"]);
    assert!(session("def f x = x\n:mam", "error").0.contains("mov_label("));
}

#[test]
fn a_saved_session_comes_back() {
    let entries =
        ":lang flecha\ndef f l = case l\n | P a -> a\n:save s\n:reset\n:load s\nf (P 7)\n";
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(quadrille_in(folder.path(), &[], entries).stdout, "7\n");
}

#[test]
fn expressions_see_parameters_captures_and_locals() {
    let program = "def scale k x =\n let y = x + 1 in\n  k * y\n\
        def main = let n = 10 in\n (scale n 1; scale n 2)";
    let commands = "break 5\ncontinue\nprint n + 1\ndelete\nbreak scale if x == 2\ncontinue\n\
        print y + 0\nbreak 3\ncontinue\nprint Box (k + y) ((\\ z -> z + x) 40)\nprint scale 2 k\n";
    for options in [&[][..], &["-O"]] {
        let said = transcript(program, options, commands);
        for words in ["= 11\n", "`y` is not defined", "= Box 13 42\n", "= 22\n"] {
            assert!(said.contains(words), "{options:?}: no {words} in\n{said}");
        }
    }
}
