//! What would not end by itself, or not soon: endless recursion, and a long compile.

mod support;

use std::fs;

use support::{can_run_native, quadrille, quadrille_in};

const DOWN: &str = "integer down(integer n) { return same(n) * down(n - 2); }";
const SAME: &str = "integer same(integer n) { return n; }";
const FIRST_CALLS: &str =
    "it began with down(n = 7), down(n = 5), down(n = 3), down(n = 1), down(n = -1)";

/// `text` on one line, without the margin of a message that was wrapped.
fn unwrapped(text: &str) -> String {
    text.split_whitespace().filter(|&word| word != "│").collect::<Vec<_>>().join(" ")
}

#[test]
fn endless_recursion_is_named_with_its_first_calls_wherever_it_runs() {
    let folder = tempfile::tempdir().unwrap();
    let program = format!("program {{ {SAME} {DOWN} void main() {{ down(7); }} }}");
    fs::write(folder.path().join("p.tds"), program).unwrap();
    let entries = format!("{SAME}\n{DOWN}\ndown(7)\n");
    for (args, stdin, status) in [
        (&["run", "p.tds"][..], "", 3),
        (&[], &entries, 3),
        (&["debug", "--batch", "p.tds"], "continue\n", 0),
        (&["trace", "p.tds", "--format", "json"], "", 3),
    ] {
        let got = quadrille_in(folder.path(), &[args, &["--max-memory", "16K"]].concat(), stdin);
        let said = unwrapped(if args.len() > 2 { &got.stdout } else { &got.stderr });
        assert_eq!(got.status, Some(status), "{args:?}");
        assert!(said.contains("the recursion of `down` has run out of memory"), "{said}");
        assert!(said.contains(FIRST_CALLS), "{said}");
    }
}

#[test]
fn an_executable_blames_what_the_machine_blames() {
    let simple = format!("program {{ {SAME} {DOWN} void main() {{ down(7); }} }}");
    let ring = "def a n = 1 + b n\ndef b n = 1 + c n\ndef c n = 1 + d n\ndef d n = 1 + a n\n";
    for (lang, text, start, help) in [
        ("tds", &*simple, "the recursion of `down` has run out", FIRST_CALLS),
        (
            "flecha",
            "def odd n = 1 + even (n - 1)\ndef even n = 1 + odd (n - 1)\ndef main = odd 4",
            "the recursion of `even` and `odd` has run out",
            "it began with odd(n = 4), even(n = 3), odd(n = 2)",
        ),
        (
            "flecha",
            &format!("{ring}def main = a 0"),
            "the recursion of `a`, `b`, `c` and others has run out",
            "it began with a(n = 0), b(n = 0)",
        ),
        (
            "tds",
            "program { integer f(integer n) { n = n + 1; return 1 + f(n); } void main() { f(0); } }",
            "the recursion of `f` has run out",
            "f(n = 5) (parameters as they are now)",
        ),
        // The heap is full, and the few calls of `nest` are not to blame.
        (
            "flecha",
            "def grow l = grow (Cons 1 l)
             def nest n = if n == 0 then grow Nil else 1 + nest (n - 1)
             def main = nest 9",
            "out",
            "--max-memory raises the limit",
        ),
    ] {
        let args = ["run", "--lang", lang, "--max-memory", "2M", "-"];
        let message = format!("{start} of memory: the run has reached its limit of 2 MiB, ");
        let got = quadrille(&args, text);
        let said = unwrapped(&got.stderr);
        assert_eq!(got.status, Some(3));
        assert!(said.contains(&format!("× {message}")) && said.contains(help), "{said}");
        if can_run_native() {
            let got = quadrille(&[&args[..], &["--native"]].concat(), text);
            assert_eq!(got.status, Some(3));
            assert!(got.stderr.contains(&format!("error: {message}")), "{got:?}");
        }
    }
}

#[cfg(unix)]
mod compiling {
    use std::fs;
    use std::io::Write;
    use std::process::Command;

    use super::support::keys::{CONTINUE, CTRL_C, RELOAD};
    use super::support::terminal::Terminal;

    fn program(statement: &str, times: usize) -> String {
        let body = format!("{statement}\n").repeat(times);
        format!("programa p;\nvariables int : x;\nprincipal() {{\n{body}}}\n")
    }

    fn wait_for_prompt(terminal: &mut Terminal, after: &str) -> String {
        terminal.until(after, |screen| {
            let text = screen.contents();
            text.contains(after) && text.trim_end().ends_with("tds>")
        })
    }

    /// The file is a named pipe, so Ctrl-C is sure to come after `:load` and before the run.
    #[test]
    fn ctrl_c_stops_a_load_and_nothing_changes() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("p.ferlu");
        assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
        let mut terminal = Terminal::open_in(folder.path(), &[], 100, 50);
        wait_for_prompt(&mut terminal, "");
        terminal.enter("integer x = 7;");
        wait_for_prompt(&mut terminal, "→ 7");
        terminal.enter(":load p.ferlu");
        let mut pipe = fs::OpenOptions::new().write(true).open(&path).unwrap();
        terminal.press(CTRL_C).expect("^C");
        pipe.write_all(program("x = x + 1;", 20_000).as_bytes()).unwrap();
        drop(pipe);
        wait_for_prompt(&mut terminal, "interrupted while compiling");
        terminal.enter("x");
        wait_for_prompt(&mut terminal, "7 : integer");
    }

    #[test]
    fn ctrl_c_stops_a_reload_and_the_old_run_stays() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("p.ferlu");
        fs::write(&path, program("x = 42;", 1)).unwrap();
        let mut terminal = Terminal::open_in(folder.path(), &["debug", "p.ferlu"], 80, 24);
        terminal.expect("step 0");
        terminal.press(CONTINUE).expect("ended");
        fs::write(&path, program("x = x + 1;", 20_000)).unwrap();
        terminal.press(&format!("{RELOAD}{CTRL_C}")).expect("Ctrl-C stopped the compile");
        terminal.command("print x + 1").expect("x + 1 = 43");
    }
}
