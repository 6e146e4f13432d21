//! The debugger's commands in line mode, and the typed calls under them.

mod support;

use quadrille::vm::view::Absence;
use quadrille::vm::{
    BreakOptions, CodeLocation, DebugError, Debugger, Direction, Evaluation, Input, Motion, Pause,
    SourceFile, Value,
};
use quadrille::{Lang, Options, compile};

/// Each command after a prompt, then what it said.
fn transcript(file: &str, commands: &str) -> String {
    let (mut transcript, mut script) = (String::new(), String::new());
    let (mut stdout, mut stderr) = (0, 0);
    for command in commands.lines().map(str::trim) {
        script += &format!("{command}\n");
        let got = support::quadrille(&["debug", file], &script);
        assert_eq!(got.status, Some(if got.stderr.contains("error: ") { 2 } else { 0 }));
        transcript += &format!("> {command}\n{}{}", &got.stdout[stdout..], &got.stderr[stderr..]);
        (stdout, stderr) = (got.stdout.len(), got.stderr.len());
    }
    transcript
}

#[test]
fn a_call_is_explained_quad_by_quad() {
    let commands = "break fib if n == 2\ncontinue\nnext\nexplain\nsi\nexplain\nsi\nexplain\nsi\nexplain\ninfo stacks\nstep 2\nexplain\nbt\nup\nprint fib(n + 8) * 1.5\nfinish\nreverse-finish";
    insta::assert_snapshot!(transcript("samples/ferlu/fib.ferlu", commands));
}

#[test]
fn a_watch_on_a_local_follows_its_call_both_ways() {
    let commands = "until 12\nwatch t1\ncontinue\nwhy t1\ncontinue\nreverse-continue\ninfo breakpoints\nreverse-continue";
    insta::assert_snapshot!(transcript("samples/ferlu/fib.ferlu", commands));
}

#[test]
fn objects_arrays_input_and_errors() {
    let commands = "display total\ncontinue\ninput 2\ninput 7\nexplain\nwhy k\nprint p\nprint p->poke(1) + p.v[1]\nprint p\nrs\nset p.v[0 + 1] = 40\nx p.v\nset k = 1\nwatch p\nrc\nbt\ninfo locals\nexplain\ndelete\nundisplay\ncontinue\ninfo output";
    insta::assert_snapshot!(transcript("tests/programs/ferlu/object_with_input.ferlu", commands));
}

#[test]
fn mistakes_are_explained_and_change_nothing() {
    let commands = "stpe\nre\nbreak 900\nbreak fob\nbreak fib if m > 1\nprint 1 / 0\nprint x +\nset x = 1.5\nset @30000 = 1\nwatch 3\nup\nfinish\nstep -1\ndelete 7\nwhy\nx 99999\nlist 3\nmap\nstepi\nprint fib(90)";
    insta::assert_snapshot!(transcript("samples/ferlu/fib.ferlu", commands));
}

#[test]
fn watch_and_why_see_writes_through_a_reference() {
    let commands = "break twice\ncontinue\nwatch n\ncontinue\nbt\ninfo locals\nexplain\nprint sum + 1\nwhy step\nset sum = 3\nup\nprint n";
    insta::assert_snapshot!(transcript("samples/slp/aliases.slp", commands));
}

#[test]
fn stack_code_shows_its_registers_and_its_bytes() {
    let code = "li $t0 258\npushw $t0\nmov $fp $sp\npushb $t0\nlw $t1 1($fp)\nhalt\n";
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.asm"), code).unwrap();
    let commands = "until 5\ninfo stack\nstep\nprint $t1\nwhy $t1";
    let got = support::quadrille_in(folder.path(), &["debug", "p.asm"], commands);
    insta::assert_snapshot!(got.stdout + &got.stderr);
}

#[test]
fn a_cycle_on_the_heap_is_shown_once() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("c.mam"), "alloc($a, 2) store($a, 0, $a)").unwrap();
    let got = support::quadrille_in(folder.path(), &["debug", "c.mam"], "step 2\nprint $a");
    assert!(got.stdout.ends_with("$a = VPtr(0) [VPtr(0) [...], 0]\n"), "{}", got.stdout);
}

#[test]
fn an_element_can_be_named_in_a_program_with_no_source_language() {
    let commands =
        "until 26\nprint squares[3]\nset squares[2] = 3\nprint squares[2] + 1\ncontinue\n";
    let got = support::quadrille(&["debug", "--sample", "by_hand"], commands);
    for line in ["squares[3] = 9", "squares[2] + 1 = 4", "6"] {
        assert!(got.stdout.lines().any(|said| said == line), "no `{line}` in {}", got.stdout);
    }
}

#[test]
fn a_string_shows_its_text_and_a_new_one_can_be_set() {
    let commands = r#"break swap if next == "new"
        continue
        print kept
        set kept = "two \"words\""
        print kept == "two \"words\""
        print kept < "a"
        set kept = 1
        delete
        watch names
        continue
        why names[0]
        print names
        rs
        explain"#;
    insta::assert_snapshot!(transcript("tests/programs/quad/strings.quad", commands));
}

/// The answers to `commands`, which `;` separates, on a program with this `name` and `source`.
/// Errors come after all other lines. The program's input is `3 4`.
fn answers(name: &str, source: &str, flags: &[&str], commands: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), source).unwrap();
    std::fs::write(folder.path().join("input"), "3 4\n").unwrap();
    let args = [&["debug", name, "--input", "input"], flags].concat();
    let got = support::quadrille_in(folder.path(), &args, commands.replace("; ", "\n"));
    (got.stdout + &got.stderr).lines().map(str::to_owned).collect()
}

/// Each of `expected` ends one of the lines, in this order.
#[track_caller]
fn assert_says(lines: &[String], expected: &[&str]) {
    let mut rest = lines.iter();
    for end in expected {
        assert!(rest.any(|line| line.ends_with(end)), "no `{end}` in its place in {lines:#?}");
    }
}

const SHADOWING_SLP: &str = "{
    { int x = 20;
      { int x = x + 1;
        print x; }
      print x; }
}";

const SHADOWING_TDS: &str = "program { void print(integer n) extern;
    void main() { integer x = 20;
      { integer x = x + 1;
        print(x); }
      print(x); }
}";

#[test]
fn a_name_means_the_outer_variable_until_its_initialiser_has_run() {
    let commands = "break 3 if x == 20; continue; print x; print x * 2; x x; info locals; \
        set x = 30; watch x; next; print x; next; print x";
    for (name, source) in [("p.slp", SHADOWING_SLP), ("p.tds", SHADOWING_TDS)] {
        let lines = answers(name, source, &[], commands);
        let before = ["breakpoint 1", "x = 20", "x * 2 = 40", "int: x = 20", "x = 20", "x = 30"];
        assert_says(&lines, &[&before[..], &["x = 31", "31", "x = 30"]].concat());
        assert!(!lines.iter().any(|line| line == "x = 0" || line.contains("went")), "{lines:#?}");
    }
}

#[test]
fn a_variable_outside_its_scope_says_why_it_has_no_value() {
    let source = "{
        { int early = 1; print early; }
        print 0;
        { int late = 5; print late; }
    }";
    let commands = "until 3; print early; print late; x late; display late; print early + 1; \
        set late = 1; break 3 if late > 0; watch late; continue; reverse-continue";
    let expected = [
        "early = <out of scope>",
        "late = <not defined yet>",
        "int: late = <not defined yet>",
        "1: late = <not defined yet>",
        "late went from <not defined yet> to 5",
        "1: late = 5",
        "late is about to go from <not defined yet> to 5",
        "`early` is out of scope here: its block has ended",
        "`late` is not defined yet: it has a value once its declaration has run",
        "`late` is not defined yet: it has a value once its declaration has run",
    ];
    assert_says(&answers("p.slp", source, &[], commands), &expected);
}

const OPTIMISED: &str = "program {
    integer n = 7;
    void print(integer i) extern;
    integer get_int() extern;
    integer scale(integer k) { return k * n; }
    void main() {
        integer n = get_int();
        integer folded = 9;
        print(folded + n);
        print(scale(n));
        { integer late = get_int(); print(scale(late)); }
    }
}";

#[test]
fn no_command_shows_or_uses_a_value_that_is_optimised_out() {
    let commands = "until 9; x folded; print n + folded; set folded = 1; \
        break 10 if folded == 9; continue";
    let reason = "`folded` is optimised out here: debug without -O to see it";
    let failed = format!("the condition of breakpoint 1 failed: {reason}");
    let expected = ["int: folded = <optimised out>", &failed, reason, reason];
    assert_says(&answers("p.tds", OPTIMISED, &["-O"], commands), &expected);
}

#[test]
fn until_stops_in_an_inlined_copy_whose_names_are_its_own() {
    let commands = "until scale; print k; print n; print n + 1; print late; print k + 1";
    let expected = [
        "p.tds:5 in scale, inlined in main",
        "k = <optimised out>",
        "n = 7",
        "n + 1 = 8",
        "late = <not defined yet>",
        "`k` is optimised out here: debug without -O to see it",
    ];
    assert_says(&answers("p.tds", OPTIMISED, &["-O"], commands), &expected);
}

#[test]
fn a_reference_can_only_be_set_to_name_a_variable_of_its_type() {
    let source = ".var int i\n.var int j\n.var bool b
        .function f(ref int p, ref int q, ref bool r)\n= 2 *p\nENDFUNC
        .main\nERA f\nPARAM &i\nPARAM &j\nPARAM &b\nGOSUB f\nwrite j\nEND\n";
    let commands = "until f; set @50000 = @50002; set @50000 = @50001; continue";
    let refusal = "`@50000` is a reference to int, and this value is a reference to bool";
    assert_says(&answers("p.quad", source, &[], commands), &["@50000 = → j", "2", refusal]);
}

#[test]
fn a_watchpoint_on_a_reference_gives_both_names() {
    let got = support::quadrille(&["debug", "--sample", "aliases"], "until add\nwatch step");
    let expected = "on step of add(sum → m = 5, step → n = 5), which names n of twice(n = 5)\n";
    assert!(got.stdout.ends_with(expected), "{}", got.stdout);
}

#[test]
fn the_condition_of_a_watchpoint_on_a_local_is_about_its_call() {
    let commands = "until twice\nwatch n if n > 10\ncontinue";
    let got = support::quadrille(&["debug", "--sample", "aliases"], commands);
    assert!(got.stdout.contains("watchpoint 1: n went from 10 to 20\n"), "{}", got.stdout);
}

fn debugger(source: &str, lang: Lang) -> Debugger {
    let compiled = compile(SourceFile::new("p", source), lang, &Options::default()).unwrap();
    compiled.debugger(Input::whole(*b"3 4")).unwrap()
}

fn wait(debugger: &mut Debugger) -> Pause {
    std::iter::repeat_with(|| debugger.advance()).flatten().next().unwrap()
}

#[test]
fn typed_calls_give_typed_answers_and_leave_the_program_as_it_was() {
    let mut debugger = debugger(OPTIMISED, Lang::Tds);
    let quads = debugger.machine().program().quads().len();
    debugger.run_until(&CodeLocation::Function("scale".to_owned())).unwrap();
    assert_eq!(wait(&mut debugger), Pause::Arrived);
    assert!(matches!(
        debugger.evaluate("k * n"),
        Ok(Evaluation::Scalar { value: Value::Int(21), .. })
    ));
    assert_eq!(debugger.select_frame(3), Err(DebugError::NoSuchFrame { deepest: 2 }));
    debugger.select_frame(1).unwrap();
    assert_eq!(debugger.evaluate("late"), Ok(Evaluation::Absent(Absence::NotDefinedYet)));
    assert!(matches!(debugger.assign("n", "true"), Err(DebugError::TypesDiffer { .. })));
    debugger.assign("n", "folded + 1").unwrap();
    let locals: Vec<_> = debugger.locals().map(|local| local.text()).collect();
    assert_eq!(locals, ["10", "9"]);
    assert_eq!(debugger.machine().program().quads().len(), quads);
}

#[test]
fn a_reload_keeps_every_option_of_a_breakpoint() {
    let mut old = debugger(OPTIMISED, Lang::Tds);
    let mut options = BreakOptions::default();
    (options.condition, options.ignore, options.temporary) = (Some("k > 0".to_owned()), 1, true);
    old.add_breakpoint(CodeLocation::line(5), options).unwrap();
    old.run_until(&CodeLocation::line(9)).unwrap();
    wait(&mut old);
    old.add_watchpoint("n", BreakOptions::default()).unwrap();

    // The watchpoint on main's `n` must not become one on the global `n`.
    let mut new = debugger(OPTIMISED, Lang::Tds);
    assert_eq!(new.adopt(&old), ["watchpoint 2 is lost: `n` was a local of a call that is gone"]);
    new.start(Motion::Continue, Direction::Forward, 1);
    assert_eq!(wait(&mut new), Pause::Breakpoint(1));
    assert_eq!(new.evaluate("k").unwrap().to_string(), "4");
    assert!(new.breakpoints().is_empty());
}

#[test]
fn a_reload_keeps_a_watchpoint_on_the_right_one_of_two_namesakes() {
    let mut old = debugger(SHADOWING_SLP, Lang::SimpLanPlus);
    old.run_until(&CodeLocation::line(3)).unwrap();
    wait(&mut old);
    old.add_watchpoint("x", BreakOptions::default()).unwrap();

    let mut new = debugger(SHADOWING_SLP, Lang::SimpLanPlus);
    assert!(new.adopt(&old).is_empty());
    new.start(Motion::Continue, Direction::Forward, 1);
    assert!(matches!(wait(&mut new), Pause::Watchpoint { new: Value::Int(20), .. }));
}

const SORT: &str = "programa p;
variables int : v[3], m[2, 3], n, sum;
funcion int twice(int : k); {
    regresa(k * 2);
}
principal() {
    n = 2; v[0] = 5; v[1] = 4;
    sum = v[0] + twice(v[1]) * n;
    desde j = 0 hasta 3 hacer {
        m[1, j] = v[j + n - 1];
    }
}";

#[test]
fn finish_says_what_was_returned() {
    let lines = answers("p.ferlu", SORT, &[], "until twice; finish; stepi");
    assert_says(&lines, &["twice(k = 4) returned 8"]);
    assert_eq!(lines.iter().filter(|line| line.contains("returned")).count(), 1);

    let source = "def pair x = Cons x (Cons (x + 1) Nil)\ndef main = pair 1";
    let lines = answers("p.fl", source, &[], "until pair; finish");
    assert_says(&lines, &["pair(x = 1) returned Cons 1 (Cons 2 Nil)"]);
}

#[test]
fn a_finish_that_is_stopped_early_claims_no_result() {
    let commands = "until fib\nbreak 10\nfinish";
    let got = support::quadrille(&["debug", "--sample", "fib"], commands);
    assert!(got.stdout.contains("breakpoint 1\n") && !got.stdout.contains("returned"));
}

#[test]
fn why_gives_a_row_for_each_statement_on_request() {
    let lines =
        answers("p.ferlu", SORT, &[], "until 9; why --statements sum; why --quads n; why n");
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn the_prompt_takes_the_options_of_why() {
    let entries = "variables int : a, b;\na = 2;\nb = a * 3 + 1;\n:why -s b\n:why b\n";
    let said = support::quadrille(&["--lang", "ferlu"], entries).stdout;
    assert!(said.contains("`b = a * 3 + 1` gives b = 7, from a = 2\n"), "{said}");
    assert!(said.contains("gets a * 3 = 2 * 3 = 6\n"), "{said}");
}

#[test]
fn an_index_error_names_the_array_and_the_index() {
    let details = "`v` has 3 elements, and the index `j + n - 1` is 3, where j is 2 and n is 2";
    assert_says(&answers("p.ferlu", SORT, &[], "continue"), &[details]);

    let matrix = SORT.replace("m[1, j] = v[j + n - 1]", "m[j, 1] = 0");
    for flags in [&[][..], &["-O"]] {
        let details = "`m` has 2 by 3 elements, and the index `j` is 2";
        assert_says(&answers("p.ferlu", &matrix, flags, "continue"), &[details]);
    }

    let quads = ".var int v[4]\n= 3 i\n+ i 1 t0\nVER t0 0 3\n+ t0 &v t1\nwrite (t1)\n";
    let details = "`v` has 4 elements, and the index `i + 1` is 4, where i is 3";
    assert_says(&answers("p.quad", quads, &[], "continue"), &[details]);

    for command in ["run", "trace"] {
        let file = "tests/programs/ferlu/object_with_input.ferlu";
        let got = support::quadrille(&[command, file], "2 7");
        let said = got.stdout + &got.stderr;
        assert!(said.contains("`p.v` has 3 elements, and the index `k` is 3"), "{said}");
    }
}

#[test]
fn a_disabled_breakpoint_is_passed_and_clear_deletes_by_place() {
    let commands = "break 4; watch sum; break 10; disable 1 2; continue; info breakpoints; \
        clear; clear; enable; rc; rc; clear twice; disable 9; disa";
    let expected = [
        "disabled watchpoint 2",
        "breakpoint 3",
        "watchpoint 2 on sum; disabled",
        "deleted breakpoint 3",
        "enabled breakpoint 1",
        "sum is about to go from 0 to 21",
        "breakpoint 1",
        "deleted breakpoint 1",
        "there is no breakpoint there: `info breakpoints` lists them",
        "there is no breakpoint 9: `info breakpoints` lists them",
    ];
    let lines = answers("p.ferlu", SORT, &[], commands);
    assert_says(&lines, &expected);
    assert_eq!(lines.iter().filter(|line| line.starts_with("error")).count(), 2);
}

#[test]
fn a_watched_expression_stops_when_its_value_changes_in_either_direction() {
    let commands = "watch v[0] > v[1] + n; watch twice(sum); watch 10 / n; c; c; c; c; rc; rc";
    let expected = [
        "watchpoint 3: 10 / n went from <no value> to 5",
        "watchpoint 1: v[0] > v[1] + n went from false to true",
        "watchpoint 1: v[0] > v[1] + n went from true to false",
        "watchpoint 2: twice(sum) went from 0 to 42",
        "watchpoint 2: twice(sum) is about to go from 0 to 42",
        "watchpoint 1: v[0] > v[1] + n is about to go from true to false",
    ];
    assert_says(&answers("p.ferlu", SORT, &[], commands), &expected);
}

#[test]
fn flecha_is_watched_and_explained_without_its_registers() {
    let source = "def square x = x * x\ndef n = square 3 + 1\ndef main = n";
    let lines = answers("p.fl", source, &[], "watch n + 1; continue; why -s n");
    assert_says(&lines, &["n + 1 went from <not defined yet> to 11"]);
    let rows: Vec<_> = lines.iter().filter(|line| line.trim_start().starts_with("- ")).collect();
    assert!(rows.iter().any(|row| row.contains("`x * x` gives 9, from 3")), "{rows:#?}");
    assert!(!rows.iter().any(|row| row.contains("slot") || row.contains('@')), "{rows:#?}");
}

#[test]
fn a_watched_expression_on_a_local_follows_its_call() {
    let commands = "until twice\nwatch n > 10\ncontinue\ncontinue";
    let got = support::quadrille(&["debug", "--sample", "aliases"], commands);
    let lines: Vec<_> = got.stdout.lines().map(str::to_owned).collect();
    assert_says(&lines, &["n > 10 went from false to true", "and its cell is gone"]);
}

#[test]
fn quads_are_named_by_their_labels_and_their_own_notation() {
    let source = ".var int v[3]\n.var int i
        .function f(ref int r)\nENDFUNC
        .main\n= 2 i\n+ i &v t0\n= 7 (t0)\ncall:\nERA f\nPARAM &i\nGOSUB f\n= 9 i\nEND\n";
    let commands = "break call; c; print (t0); print (t0) + 1; print t0 - &v; until f; print *r; \
        up; watch i > 5; c; print (i); break cal";
    let expected = [
        "breakpoint 1",
        "ERA f",
        "(t0) = 7",
        "(t0) + 1 = 8",
        "t0 - &v = 2",
        "*r = 2",
        "i > 5 went from false to true",
        "and `*r` a reference",
        "did you mean `call`?",
    ];
    assert_says(&answers("p.quad", source, &[], commands), &expected);

    let lines = answers("p.ferlu", SORT, &[], "until 8; print (t0); print (n); print t0 - &v");
    assert_says(&lines, &["(t0) = 5", "(n) = 2", "t0 - &v = 0"]);
}

#[test]
fn a_reload_moves_breakpoints_with_their_lines() {
    let mut old = debugger(SORT, Lang::FerLu);
    for line in [4, 7, 8, 10] {
        old.add_breakpoint(CodeLocation::line(line), BreakOptions::default()).unwrap();
    }
    old.enable_breakpoints(&[1], false).unwrap();
    let edited = SORT
        .replace("funcion", "%% two\n%% lines\nfuncion")
        .replace("    n = 2; v[0] = 5; v[1] = 4;\n", "")
        .replace("m[1, j] = v[j + n - 1];", "escribe(j);\nm[1, j] = v[j + n];");

    let mut new = debugger(&edited, Lang::FerLu);
    assert_eq!(new.adopt(&old), ["breakpoint 2 is lost: its line, which was 7, is gone"]);
    let program = new.machine().program();
    let line = |quad| program.line(program.origin(quad).span);
    let adopted = new.breakpoints().iter().map(|it| (line(it.quads()[0]), it.is_enabled()));
    assert_eq!(adopted.collect::<Vec<_>>(), [(6, false), (9, true), (12, true)]);
}

#[test]
fn frames_can_be_numbered_as_in_a_backtrace() {
    let source = ".function g(ref int r)\nENDFUNC
        .function f(int n)\nERA g\nPARAM &n\nGOSUB g\nENDFUNC
        .main\nERA f\nPARAM 1\nGOSUB f\n";
    let mut debugger = debugger(source, Lang::Quad);
    debugger.number_frames_as_calls();
    let mut said = Vec::new();
    for command in [
        "until f",
        "si",
        "explain",
        "info stacks",
        "si",
        "explain",
        "si",
        "info locals",
        "explain",
        "why r",
    ] {
        said.push(format!("> {command}"));
        match debugger.execute(command).unwrap() {
            quadrille::vm::Reply::Text(lines) => said.extend(lines),
            _ => {
                let pause = wait(&mut debugger);
                said.extend(debugger.report(&pause));
            }
        }
    }
    insta::assert_snapshot!(said.join("\n"));
}
