//! Executables in real gdb, built with gcc and with clang. `frame.rs` holds what gdb prints to the
//! machine at every quad of a run.

mod support;

use std::fs;
use std::process::Command;

const SQUARES: &str = "\
program {
    integer total = 0;
    void print_int(integer n) extern;
    integer square(integer n, bool loud) {
        integer result = 0;
        result = n * n;
        if (loud) then {
            integer n = result + 1;
            integer total = n + 1;
            print_int(total);
        }
        total = total + result;
        return result;
    }
    void main() {
        print_int(square(2 * 3, true) + 6);
    }
}";

const BOXES: &str = "\
programa boxes;
clase Box; {
    atributos int : v[3]; float : weight; int : count;
    metodos
    funcion void fill(int : at); {
        v[at] = at + 5;
        weight = weight + 0.5;
        count = count + 1;
    }
};
variables int : m[2, 3]; Box : shelf;
funcion void use(int : n, float : x);
variables Box : box; int : squares[4]; char : mark;
{
    mark = 'x';
    desde i = 0 hasta 4 hacer { squares[i] = i * i; }
    box->fill(2);
    m[1, 2] = 7;
    escribe(squares[n], box.weight, mark, x);
}
principal() { shelf->fill(0); use(3, 1.5); use(4, 2.5); }";

/// Builds `source` with each compiler, and gives gdb each command. What it says to one must contain
/// the text that follows ` => `.
fn session(name: &str, source: &str, flags: &[&str], script: &[&str]) {
    let has = |tool| Command::new(tool).arg("--version").output().is_ok();
    let steps: Vec<_> = script.iter().map(|it| it.split_once(" => ").unwrap_or((it, ""))).collect();
    for compiler in ["gcc", "clang"] {
        if !(support::can_run_native() && has("gdb") && has(compiler)) {
            eprintln!("skipped: it needs x86-64 Linux, gdb and {compiler}");
            continue;
        }
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(name), source).unwrap();
        let mut build = Command::new(support::BINARY);
        build.args(["build", name, "-o", "built"]).args(flags).env("CC", compiler);
        let built = build.current_dir(&folder).output().unwrap();
        assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));

        // From another folder, gdb must still find the source.
        let mut gdb = Command::new("sh");
        gdb.args(["-c", "exec gdb \"$@\" 2>&1", "gdb", "-nx", "-batch"]);
        gdb.args(["-iex", "set debuginfod enabled off", "-iex", "set auto-solib-add off"]);
        gdb.args(steps.iter().flat_map(|(command, _)| ["-ex", "echo \\n@@", "-ex", command]));
        let said = gdb.arg(folder.path().join("built")).output().unwrap().stdout;
        let said = String::from_utf8_lossy(&said);
        if said.contains("ptrace") {
            return eprintln!("skipped: gdb may not trace programs here");
        }
        let mut answers = said.split("\n@@").skip(1);
        for (command, wanted) in &steps {
            let is_right = answers.next().is_some_and(|answer| answer.contains(wanted));
            assert!(is_right, "with {compiler}, `{command}` does not give `{wanted}`:{said}");
        }
    }
}

#[test]
fn parameters_locals_and_globals_follow_their_scopes() {
    let script = [
        "break square",
        "run => square (n=6, loud=true) at prog.tds:5",
        "info locals => No locals",
        "next => 6\t        result = n * n;",
        "next",
        "info locals => result = 36\n",
        "backtrace => main () at prog.tds:16",
        "next => integer n = result + 1;",
        "print n => = 6\n",
        "next",
        "print n => = 37\n",
        "print total => = 0\n",
        "next",
        "print total => = 38\n",
        "until 13",
        "print n + total => = 42\n",
        "whatis n => integer",
        "set var result = 100",
        "finish => = 100\n",
        "continue => 106\n",
    ];
    session("prog.tds", SQUARES, &[], &script);
}

#[test]
fn arrays_matrices_objects_and_attributes() {
    let script = [
        "print m => {{0, 0, 0}, {0, 0, 0}}",
        "break 8",
        "run => Box.fill (at=0)",
        "print v => {5, 0, 0}",
        "continue => Box.fill (at=2)",
        "print weight => = 0.5\n",
        "backtrace => use (n=3, x=1.5)",
    ];
    session("prog.ferlu", BOXES, &[], &script);
    let script = [
        "break 19",
        "run",
        "print squares[3] => = 9\n",
        "print squares => {0, 1, 4, 9}",
        "print m[1][2] => = 7\n",
        "print mark => 'x'",
        "print box => {v = {0, 0, 7}, weight = 0.5, count = 1}",
        "print shelf.v[0] => = 5\n",
        "delete",
        "break quadrille_fail",
        "continue",
        "up => use (n=4, x=2.5) at prog.ferlu:19",
        "print squares[n - 1] => = 9\n",
    ];
    session("prog.ferlu", BOXES, &[], &script);
}

#[test]
fn references_and_the_main_programs_blocks() {
    let source = "{
        void add(var int sum, int step) {
            sum = sum + step;
        }
        int x = 1;
        {
            int x = 20;
            add(x, 3);
        }
        print x;
    }";
    let script = [
        "break add",
        "run => : 20, step=3)",
        "next",
        "print sum + 0 => = 23\n",
        "up",
        "print x => = 23\n",
        "break 10",
        "continue",
        "print x => = 1\n",
    ];
    session("prog.slp", source, &[], &script);
}

#[test]
fn strings_show_their_texts() {
    let source = "program p;\nvar s : string;\nmain {\ns = \"a b\";\nprint(s);\n}\nend";
    let script = ["print s => = \"\"\n", "break 5", "run", "print s => = \"a b\"\n"];
    session("prog.patito", source, &[], &script);
}

#[test]
fn dynamic_values_are_decoded() {
    let source = "def f n xs =\n  n + 1\ndef k = 0 - 5\ndef main = unsafePrintInt (f k (Cons 1 Nil))\ndef later = 7";
    let script = [
        "break f",
        "run => f (n=-5, xs=<Cons>)",
        "print k => = -5\n",
        "print later => not defined yet",
    ];
    session("prog.fl", source, &[], &script);
}

#[test]
fn optimised_code_gives_the_value_or_none() {
    let source = "\
program {
    void print_int(integer n) extern;
    integer twice(integer n) {
        print_int(n);
        return n + n;
    }
    integer sum(integer n) {
        integer unused = 0;
        if (n < 1) then { return 0; }
        unused = n * 3;
        while (n > 5) { n = n - twice(n / 9 + 1); print_int(n); print_int(n); print_int(n); }
        print_int(n); print_int(n); print_int(n); print_int(n); print_int(n); print_int(n);
        return sum(n - 1) + n;
    }
    void main() { print_int(sum(7)); }
}";
    let script = [
        "break sum",
        "run => sum (n=7)",
        "delete",
        "tbreak twice",
        "continue => twice (n=<optimized out>)",
        "up => sum (n=7)",
        "print unused => <optimized out>",
        "tbreak 12",
        "continue => sum (n=5)",
    ];
    session("prog.tds", source, &["-O"], &script);
}

#[test]
fn the_assembly_that_is_read_has_none_of_it() {
    let assembly = support::quadrille(&["emit", "x86", "--sample", "gcd"], "").stdout;
    assert!(assembly.contains("gcd:"));
    assert!(!assembly.contains(".debug_") && !assembly.contains(".Lpiece"));
}
