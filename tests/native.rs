//! `build`, `run --native` and `c-tds`, as a student uses them.

mod support;

use std::fs;
use std::path::Path;
use std::process::Command;

use support::{BINARY, Outcome, can_run_native};
use tempfile::TempDir;

const PROGRAM: &str = "\
program {
    integer total = 0;
    void print_int(integer n) extern;
    integer square(integer n) {
        integer result = 0;
        result = n * n;
        total = total + result;
        print_int(total);
        return result;
    }
    void main() {
        print_int(square(2 * 3) + 6);
    }
}";
const PRINTS: &str = "36\n42\n";

/// Ends a test that needs a C compiler where there is none.
macro_rules! need_cc {
    () => {
        if !can_run_native() {
            return eprintln!("skipped: it needs cc on x86-64 Linux");
        }
    };
}

/// A folder to work in, which holds `prog.tds`.
struct Desk {
    folder: TempDir,
    /// `$TMPDIR`, which every command must leave empty.
    scratch: TempDir,
    cc: String,
}

impl Desk {
    fn with(files: &[(&str, &str)]) -> Desk {
        let [folder, scratch] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        for (name, text) in [("prog.tds", PROGRAM)].iter().chain(files) {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Desk { folder, scratch, cc: String::new() }
    }

    fn run(&self, program: impl AsRef<Path>, args: &[&str]) -> Outcome {
        let mut command = Command::new(program.as_ref());
        command.args(args).current_dir(&self.folder);
        let done = command.env("TMPDIR", self.scratch.path()).env("CC", &self.cc).output().unwrap();
        assert_eq!(fs::read_dir(&self.scratch).unwrap().count(), 0, "{args:?} left scratch files");
        let [stdout, stderr] =
            [done.stdout, done.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Outcome { status: done.status.code(), stdout, stderr }
    }

    fn quadrille(&self, line: &str) -> Outcome {
        self.run(BINARY, &line.split(' ').collect::<Vec<_>>())
    }

    /// The output of a command that must succeed without a message.
    fn ok(&self, line: &str) -> String {
        let Outcome { status, stdout, stderr } = self.quadrille(line);
        assert_eq!((status, &*stderr), (Some(0), ""), "{line}");
        stdout
    }

    fn refuses(&self, line: &str, words: &str) {
        let got = self.quadrille(line);
        assert!(got.status == Some(2) && got.stderr.contains(words), "{line}: {got:?}");
    }

    fn execute(&self, name: &str) -> String {
        self.run(self.folder.path().join(name), &[]).stdout
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    fn files(&self) -> String {
        let names = fs::read_dir(&self.folder).unwrap().map(|entry| entry.unwrap().file_name());
        let mut names: Vec<_> = names.map(|name| name.into_string().unwrap()).collect();
        names.sort();
        names.join(" ")
    }
}

#[test]
fn build_names_the_executable_after_the_program() {
    need_cc!();
    let desk = Desk::with(&[("bare", PROGRAM), ("src/src.tds", PROGRAM), ("p.c.tds", PROGRAM)]);
    let names = [
        ("prog.tds", "prog"),
        ("bare", "bare.out"),
        ("src/src.tds", "src.out"),
        ("p.c.tds", "p.c.out"),
    ];
    for (program, executable) in names {
        assert_eq!(desk.ok(&format!("build {program}")), "");
        assert_eq!(desk.execute(executable), PRINTS);
    }
    assert_eq!(desk.files(), "bare bare.out p.c.out p.c.tds prog prog.tds src src.out");
}

#[test]
fn a_build_that_fails_changes_nothing() {
    need_cc!();
    let desk = Desk::with(&[("old", "kept"), ("bad.c", "void f(void); void g(void) { f(); }")]);
    desk.refuses("build prog.tds -o ./prog.tds", "is an input");
    desk.refuses("build prog.tds bad.c -o bad.c", "is an input");
    desk.refuses("c-tds -o prog.tds prog.tds", "is an input");
    desk.refuses("build prog.tds bad.c -o old", "could not make the executable");
    desk.refuses("build prog.tds missing.c", "cannot read missing.c");
    desk.refuses("build prog.tds old", "old is not a .c or .o file");
    desk.refuses("build prog.tds -o nowhere/prog", "cannot write nowhere/prog");
    desk.refuses("build prog.tds -o .", "is a directory");
    desk.refuses("run prog.tds bad.c", "--native");
    assert_eq!([desk.files(), desk.read("old")], ["bad.c old prog.tds", "kept"]);
    assert_eq!(desk.read("prog.tds"), PROGRAM);
}

#[test]
fn the_users_c_wins_over_a_built_in() {
    need_cc!();
    let print = "#include <stdio.h>\nvoid show(int n) { printf(\"<%d>\", n); }";
    let own = "#include <math.h>\nvoid show(int);\nvoid print_int(int n) { show(sqrt(n) * 10); }";
    let desk = Desk::with(&[("show.c", print), ("own.c", own)]);
    assert_eq!(desk.run("cc", &["-c", "show.c"]).status, Some(0));
    assert_eq!(desk.ok("run --native prog.tds"), PRINTS);
    assert_eq!(desk.ok("run --native prog.tds own.c show.o"), "<60><64>");
    assert_eq!(desk.ok("run -O --native prog.tds own.c show.o"), "<60><64>");
    desk.ok("c-tds prog.tds own.c show.o");
    assert_eq!(desk.execute("prog.out"), "<60><64>");
}

#[test]
fn c_receives_ten_arguments_on_an_aligned_stack() {
    need_cc!();
    let program = "program {
        bool ten(integer a, bool b, integer c, integer d, integer e, integer f, bool g, integer h,
                 integer i, integer j) extern;
        void print_bool(bool b) extern;
        integer twice(integer n) { return 2 * n; }
        void main() { print_bool(ten(1, true, -3, 4, twice(5), 6, false, 8, twice(-9), 10)); }
    }";
    let c = r#"#include <stdbool.h>
        #include <stdio.h>
        bool ten(int a, bool b, int c, int d, int e, int f, bool g, int h, int i, int j) {
            printf("%d %d %d %d %d %d %d %d %d %.1f\n", a, b, c, d, e, f, g, h, i, j / 4.0);
            return (unsigned long)__builtin_frame_address(0) % 16 == 0;
        }"#;
    let desk = Desk::with(&[("ten.tds", program), ("ten.c", c)]);
    for line in ["run --native ten.tds ten.c", "run --native -O ten.tds ten.c"] {
        assert_eq!(desk.ok(line), "1 1 -3 4 10 6 0 8 -18 2.5\ntrue\n");
    }
}

/// No language has both floats and externs, so a FerLu function's symbol is handed to C instead.
#[test]
fn ints_and_floats_travel_as_c_expects() {
    need_cc!();
    let program = "programa p;
        funcion float mix(int : a, float : b, int : c, int : d, float : e, int : f, int : g,
                          int : h, float : i, int : j); { regresa(0.0); }
        principal() { escribe(mix(1, 2.5, 3, 4, 5.5, 6, 7, 8, 9.5, 10)); }";
    let c = r#"#include <stdio.h>
        #include <stdlib.h>
        float in_c(int a, float b, int c, int d, float e, int f, int g, int h, float i, int j) {
            printf("%d %g %d %d %g %d %d %d %g %d", a, b, c, d, e, f, g, h, i, j);
            exit(0);
        }"#;
    let desk = Desk::with(&[("mix.ferlu", program), ("mix.c", c)]);
    let assembly = desk.ok("emit x86 mix.ferlu").replace("\nmix:\n", "\nmix:\n jmp in_c\n");
    fs::write(desk.folder.path().join("mix.s"), assembly).unwrap();
    desk.ok("emit runtime -o runtime.c");
    assert_eq!(desk.run("cc", &["mix.s", "mix.c", "runtime.c", "-o", "mix"]).stderr, "");
    assert_eq!(desk.execute("mix"), "1 2.5 3 4 5.5 6 7 8 9.5 10");
}

#[test]
fn cc_may_hold_flags() {
    need_cc!();
    let own = "#include <stdio.h>\nvoid print_int(int n) { printf(\"%d \", n + MORE); }";
    let mut desk = Desk::with(&[("own.c", own)]);
    desk.cc = " cc  -O2 -Wall -Werror -DMORE=100".to_owned();
    assert_eq!(desk.ok("run --native prog.tds own.c"), "136 142 ");
}

#[cfg(unix)]
#[test]
fn cc_is_split_as_a_shell_would() {
    need_cc!();
    let own = "#include <stdio.h>\nvoid print_int(int n) { printf(WORDS, n); }";
    let mut desk = Desk::with(&[("own.c", own), ("a b/my cc", "exec cc \"$@\"")]);
    desk.cc = r#"sh 'a b/my cc' -DWORDS='"%d and "'"#.to_owned();
    assert_eq!(desk.ok("run --native prog.tds own.c"), "36 and 42 and ");
    desk.cc = "cc '-O2".to_owned();
    desk.refuses("build prog.tds", "a quote is never closed");
}

#[test]
fn libraries_serve_externs_in_any_order() {
    need_cc!();
    let program =
        "program { integer dice() extern; void absent() extern; void print_int(integer n) extern;
        void main() { if (dice() < 0) then { absent(); } print_int(dice()); } }";
    let desk = Desk::with(&[
        ("game.tds", program),
        ("dice.c", "int sides(void); int dice(void) { return 3 * sides(); }"),
        ("sides.c", "int sides(void) { return 6; }"),
        ("unused.c", "void missing(void); void unused(void) { missing(); }"),
        ("a,b/other", ""),
    ]);
    for line in [
        "cc -c -fPIC dice.c sides.c unused.c",
        "ar rcs libdice.a unused.o dice.o",
        "ar rcs libsides.a sides.o",
        "cc -shared dice.o sides.o -o libdice.so",
        "cc -shared dice.o sides.o -Wl,-soname,libdice.so.1 -o a,b/libdice.so.1",
    ] {
        let words: Vec<_> = line.split(' ').collect();
        assert_eq!(desk.run(words[0], &words[1..]).status, Some(0), "{line}");
    }
    for files in ["libsides.a libdice.a", "libsides.a dice.c", "libdice.so", "a,b/libdice.so.1"] {
        assert_eq!(desk.ok(&format!("run --native game.tds {files}")), "18\n");
        desk.ok(&format!("build game.tds {files}"));
        let elsewhere = Command::new(desk.folder.path().join("game")).output().unwrap();
        assert_eq!(elsewhere.stdout, b"18\n", "{files}");
    }
}

#[test]
fn an_extern_that_the_c_library_serves_gets_a_warning() {
    need_cc!();
    let program = "program { void read(integer n) extern;\nvoid write(integer n) extern;
        void main() { if (false) then { write(1); } } }";
    let desk = Desk::with(&[("w.tds", program), ("own.c", "void write(int n) { (void)n; }")]);
    for command in ["run --native", "build", "c-tds"] {
        let got = desk.quadrille(&format!("--message-format short {command} w.tds"));
        let warning =
            "w.tds:2:6: warning: the extern `write` calls the function of that name in libc";
        assert!(got.status == Some(0) && got.stderr.starts_with(warning), "{got:?}");
        assert_eq!(got.stderr.lines().count(), 1);
    }
    desk.ok("build w.tds own.c");
}

#[test]
fn what_no_offset_can_reach_names_that_limit() {
    need_cc!();
    let arrays = ".var int a[150000000]\n.var float b[150000000]\n.var dynamic c[150000000]";
    for (text, what) in [
        (format!("{arrays}\nwrite 1"), "the globals need"),
        (
            format!(".function f()\n{arrays}\nENDFUNC\n.main\nERA f\nGOSUB f"),
            "a frame of `f` needs",
        ),
    ] {
        let got = Desk::with(&[("p.quad", &text)]).quadrille("run --native --max-memory 8G p.quad");
        let words = format!("{what} 2.24 GiB, and in an executable the limit is 1.86 GiB");
        assert!(got.status == Some(3) && got.stderr.contains(&words), "{got:?}");
    }
}

#[test]
fn without_a_compiler_only_executables_are_refused() {
    let mut desk = Desk::with(&[]);
    desk.cc = "no-such-compiler -g".to_owned();
    let is_linux = cfg!(all(target_os = "linux", target_arch = "x86_64"));
    let needs = if is_linux { "needs a C compiler" } else { "needs x86-64 Linux" };
    for line in ["build prog.tds", "run --native prog.tds", "c-tds prog.tds"] {
        desk.refuses(line, needs);
    }
    desk.ok("c-tds -target assembly prog.tds");
    assert_eq!(desk.read("prog.ass"), desk.ok("emit x86 prog.tds"));
    assert_eq!(desk.files(), "prog.ass prog.tds");
}

#[test]
fn c_tds_writes_each_stage_beside_the_program() {
    let desk = Desk::with(&[("tests/one.ctds", PROGRAM)]);
    for (flags, extension, emit) in [
        ("-target scan", "lex", "tokens"),
        ("-target parse", "sint", "ast"),
        ("-target semantic", "sem", "symbols"),
        ("-target codinter", "ci", "quads"),
        ("-target opt", "opt", "quads -O"),
        ("-target assembly", "ass", "x86"),
        ("-opt all -target assembly", "ass", "x86 -O"),
        ("-target assembly -opt", "ass", "x86 -O"),
        ("-target codinter -opt fold", "ci", "quads --opt fold"),
        ("-target assembly -opt fold reuse", "ass", "x86 --opt fold,reuse"),
        ("-opt reuse,fold -target assembly", "ass", "x86 --opt fold,reuse"),
    ] {
        assert_eq!(desk.ok(&format!("c-tds {flags} tests/one.ctds")), "");
        let wanted = desk.ok(&format!("emit {emit} tests/one.ctds"));
        assert_eq!(desk.read(&format!("tests/one.{extension}")), wanted, "{flags}");
    }
    let shown = desk.ok("c-tds prog.tds -debug -target parse");
    let (tokens, tree) = (desk.read("tests/one.lex"), desk.read("prog.sint"));
    assert_eq!(shown, format!("== scan ==\n{tokens}== parse ==\n{tree}"));
}

#[test]
fn c_tds_makes_an_executable_by_default() {
    need_cc!();
    let desk = Desk::with(&[]);
    assert_eq!(desk.ok("c-tds prog.tds") + &desk.ok("c-tds -o other -opt all prog.tds"), "");
    assert_eq!([desk.execute("prog.out"), desk.execute("other")], [PRINTS; 2]);
    assert_eq!(desk.files(), "other prog.out prog.tds");
}

#[test]
fn c_tds_finds_only_the_errors_of_the_stages_that_it_runs() {
    let files =
        [("syntax.ctds", "program { void"), ("name.ctds", "program { void main() { f(); } }")];
    let desk = Desk::with(&files);
    desk.ok("c-tds -target scan syntax.ctds");
    desk.ok("c-tds -target parse name.ctds");
    for line in ["-target parse syntax.ctds", "-target codinter name.ctds", "name.ctds"] {
        assert_eq!(desk.quadrille(&format!("c-tds {line}")).status, Some(1), "{line}");
    }
    desk.refuses("c-tds", "name one program");
    desk.refuses("c-tds name.ctds prog.tds", "name one program");
    desk.refuses("c-tds prog.txt", "must end in .ctds");
    desk.refuses("c-tds -prog.ctds", "no flag -prog.ctds");
    desk.refuses("c-tds prog.tds -o", "-o needs a file's name");
    desk.refuses("c-tds -target link prog.tds", "scan, parse");
    desk.refuses("c-tds -opt fast prog.tds", "no pass `fast`");
    assert_eq!(desk.files(), "name.ctds name.sint prog.tds syntax.ctds syntax.lex");
}

/// Ten floats and eight ints by turns, so that two of each go on the stack.
#[test]
fn floats_go_to_c_and_come_back() {
    need_cc!();
    let is_int = |n: u32| n.is_multiple_of(2) && n <= 16;
    let list = |each: &dyn Fn(u32) -> String, gap| (1..=18).map(each).collect::<Vec<_>>().join(gap);
    let parameters = list(&|n| format!("{} p{n}", if is_int(n) { "int" } else { "float" }), ", ");
    let arguments = list(&|n| format!("PARAM {n}{}", if is_int(n) { "" } else { ".5" }), "\n");
    let prints = list(&|n| format!("printf(\"%g \", (double)p{n});"), "");
    let passed_on = list(&|n| format!("PARAM p{n}"), "\n");
    let quads = format!(
        ".function mix({parameters}) -> float\n.extern\nRETURN p18\n\
         .function ours({parameters}) -> float\n\
         ERA mix\n{passed_on}\nGOSUB mix\n+ mix p1 t0\nRETURN t0\n\
         .main\nERA ours\n{arguments}\nGOSUB ours\nwrite ours"
    );
    let c = format!("#include <stdio.h>\nfloat mix({parameters}) {{ {prints} return p17 / 2; }}");
    let desk = Desk::with(&[("mix.quad", &quads), ("mix.c", &c)]);
    for run in ["run --native", "run --native -O"] {
        assert_eq!(
            desk.ok(&format!("{run} mix.quad mix.c")),
            "1.5 2 3.5 4 5.5 6 7.5 8 9.5 10 11.5 12 13.5 14 15.5 16 17.5 18.5 10.25\n"
        );
        assert_eq!(desk.ok(&format!("{run} mix.quad")), "20\n", "the stand-in");
    }
}
