//! Very deep, very long and very large programs, through the real binary. Below a limit they work,
//! and past it they are refused by its name.

mod support;

use support::{Outcome, quadrille};

const LONG: usize = 20_000;

fn on_text(command: &str, lang: &str, text: &str) -> Outcome {
    let args: Vec<_> = command.split(' ').chain(["--lang", lang, "-"]).collect();
    quadrille(&args, text)
}

#[track_caller]
fn assert_works(commands: &[&str], lang: &str, text: &str) {
    for command in commands {
        let outcome = on_text(command, lang, text);
        assert_eq!(outcome.status, Some(0), "{command}, {lang}: {}", outcome.stderr);
    }
}

#[track_caller]
fn assert_refused(outcome: Outcome, status: i32, reason: &str) {
    assert_eq!(outcome.status, Some(status), "{}", outcome.stderr);
    assert!(outcome.stderr.contains(reason), "{}", outcome.stderr);
    assert!(outcome.stderr.len() < 100_000);
}

/// A language; a program, with `@` where the nest goes; and how a level opens, its core, and its end.
const NESTS: [(&str, &str, [&str; 3]); 12] = [
    ("ferlu", "programa p; variables int : v[1]; principal() { escribe(@); }", ["v[", "0", "]"]),
    ("tds", "program { void main() { @ } }", ["if (true) then {", "", "}"]),
    ("tds", "program begin void main() begin @ end end", ["if (true) then begin ", "", " end"]),
    ("tds26", "float f(int a) { return a; } int main() { return @; }", ["f(0.5 + ", "1", ")"]),
    ("patito", "program p; main { @ } end", ["do {", "", "} while (0);"]),
    ("patito", "program p; main { @ } end", ["[", "print(1);", "]"]),
    ("patito", "programa p; inicio { @ } fin", ["si (1) {", "", "};"]),
    ("patito", "program p; int f(a : int) { f = a; } main { print(@); } end", ["f(1 + ", "1", ")"]),
    ("slp", "{ @ }", ["if (true) ", "print 1;", ""]),
    ("slp", "{ int f(int a) { return a; } print @; }", ["f(1 + ", "1", ")"]),
    ("flecha", "def main = @", ["(\\ x -> ", "x", ") 1"]),
    ("flecha", "def main = @", ["Cons 1 (", "Nil", ")"]),
];

#[test]
fn every_stage_takes_nesting_up_to_the_limit() {
    for (lang, program, [open, core, close]) in NESTS {
        let nest = |n| program.replace('@', &[&open.repeat(n), core, &close.repeat(n)].concat());
        let commands = ["run", "run -O", "emit ast", "emit ast-json", "emit x86", "trace"];
        assert_works(&commands, lang, &nest(999));
        assert_refused(on_text("check", lang, &nest(1001)), 1, "limit of 1000");
    }
}

#[test]
fn a_chain_of_else_if_is_not_nesting() {
    let arms: String = (0..LONG).map(|i| format!("if (n == {i}) x = {i}; else ")).collect();
    let text = format!("{{ int n = 12345; int x; {arms} x = -1; print x; }}");
    assert_eq!(on_text("run", "slp", &text).stdout, "12345\n");
    assert_works(&["emit ast", "emit asm"], "slp", &text);
}

#[test]
fn a_long_list_or_sum_is_not_nesting() {
    let names = (0..LONG).map(|i| format!("v{i}")).collect::<Vec<_>>().join(", ");
    let sum = " + 0.5".repeat(LONG);
    for (lang, text, last) in [
        ("tds", format!("int {names}; int main() {{ return v7{sum}; }}"), "10000"),
        ("tds", format!("int n = 0; {} return n;", "n = n + 1; ".repeat(LONG)), "20000"),
        (
            "patito",
            format!("program p; var {names} : int; main {{ print({names}, 0{sum}); }} end"),
            "10000",
        ),
    ] {
        for command in ["run", "run -O"] {
            let outcome = on_text(command, lang, &text);
            assert_eq!(outcome.stdout.lines().last(), Some(last), "{lang}: {}", outcome.stderr);
        }
        assert_works(&["emit ast"], lang, &text);
    }
}

#[test]
fn each_arm_of_a_chain_must_set_a_variable() {
    for chain in ["x = 1; else if (b) {} else x = 3;", "x = 1; else if (b) x = 2;"] {
        let text = format!("{{ bool b = true; int x; if (b) {chain} print x; }}");
        assert_refused(on_text("check", "slp", &text), 1, "`x` is uninitialised");
    }
}

#[test]
fn many_copies_of_a_large_class_are_refused() {
    let list =
        |item: &str| (0..2000).map(|i| item.replace('@', &i.to_string())).collect::<String>();
    for (methods, rest) in [
        (String::new(), format!("variables {}", list("C : o@;"))),
        (String::new(), list("Clase D@ hereda C; { };")),
        (format!("metodos {}", list("funcion void m@(); { }")), String::new()),
    ] {
        let class = format!("Clase C; {{ atributos {} {methods} }};", list("int : a@;"));
        let text = format!("programa p; {class} {rest} principal() {{ }}");
        assert_refused(on_text("check", "ferlu", &text), 1, "limit of 1000000");
    }
}

#[test]
fn a_string_too_long_to_compile_is_refused() {
    let text = format!("def text = \"{}\"", "a".repeat(1_000_000));
    assert_refused(on_text("check", "flecha", &text), 1, "limit of 1000000");
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for (lang, program, mistake) in [
        ("ferlu", "programa p; principal() { @ }", "x = 1;\n"),
        ("tds", "program { void main() { @ } }", "x = ;\n"),
        ("tds26", "void main() { @ }", "x = ;\n"),
        ("patito", "program p; main { @ } end", "x = ;\n"),
        ("slp", "{ @ }", "print x;\n"),
        ("flecha", "@", "def a = )\n"),
        ("cmm", "p, 0, 0, 0, 0, 0, 0, 0\n%%\n%%\n16, principal, -, 1\n@", "?\n"),
        ("asm", "@", "jal nowhere\n"),
        ("mam", "@", "jump(nowhere)\n"),
        ("quad", "@", "GOTO nowhere\n"),
    ] {
        let text = program.replace('@', &mistake.repeat(LONG));
        assert_refused(on_text("check", lang, &text), 1, "leaves out 201 more errors");
    }
}

#[test]
fn memory_runs_out_with_an_error() {
    let local = "funcion void f(); variables int : v[9000000]; { }";
    for (lang, text) in [
        ("ferlu", "programa p; variables int : v[9000000]; principal() { }"),
        ("ferlu", &format!("programa p; {local} principal() {{ f(); }}")),
        ("patito", "program p; void f() [ { f(); } ]; main { f(); } end"),
        ("slp", "{ void f() { f(); } f(); }"),
        ("flecha", "def grow list = grow (Cons 1 list) def main = grow Nil"),
        ("mam", "alloc($a, 2000000000)"),
    ] {
        assert_refused(on_text("run --max-memory 1M", lang, text), 3, "1 MiB");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_address_space_is_enough_for_a_small_program() {
    let script = "ulimit -v 200000 && exec \"$0\" run --sample gcd";
    let output = std::process::Command::new("sh").args(["-c", script, support::BINARY]).output();
    assert_eq!(String::from_utf8_lossy(&output.unwrap().stdout), "12\n3\n");
}

#[cfg(target_os = "linux")]
#[test]
fn assembly_is_written_without_being_kept() {
    let chain: String = (0..5000).map(|n| format!("def f{} x = f{n} x + 1\n", n + 1)).collect();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("chain.fl"), format!("def f0 x = x\n{chain}")).unwrap();
    let script = "ulimit -v 200000 && \"$0\" emit x86 chain.fl | tail -n 1";
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", script, support::BINARY]).current_dir(&folder).output();
    assert!(String::from_utf8_lossy(&output.unwrap().stdout).contains(".note.GNU-stack"));
}
