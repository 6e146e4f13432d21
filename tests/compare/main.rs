//! `quadrille compare`, as a student sees it.

mod mutations;
mod student;
#[path = "../support/mod.rs"]
mod support;

use std::fs;

use support::{Outcome, quadrille_in};

/// Compares `quads` with `source`. The file `in` holds `input`.
fn compare_with(source: &str, quads: &str, input: &str, options: &[&str]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("program", source), ("dump", quads), ("in", input)] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    quadrille_in(folder.path(), &[&["compare", "program", "dump"], options].concat(), "")
}

#[track_caller]
fn check(source: &str, quads: &str, status: i32, says: &str) {
    let outcome = compare_with(source, &quads.replace("; ", "\n"), "", &[]);
    let text = outcome.stdout + &outcome.stderr;
    assert!(outcome.status == Some(status) && text.contains(says), "{:?}\n{text}", outcome.status);
}

/// A program with the ints `a`, `b` and `c`, and the float `x`.
fn main_of(statements: &str) -> String {
    format!("program p; var a, b, c : int; x : float;\nmain {{\n{statements}\n}}\nend\n")
}

const CHOICE: &str = "a = 5;\nif (a > 3) {\nprint(1);\n} else {\nprint(2);\n};\nprint(3);";
const CHOICE_QUADS: &str = "= 5 a; > a 3 t1; GOTOF t1 5; PRINT 1; GOTO 6; PRINT 2; PRINT 3";

const CALL: &str = "program p; var g : int;
int less(m : int, n : int) [ { g = g + 1; return m - n; } ];
main { print(less(7, 2) * less(4, 1), g); } end";
const CALL_QUADS: &str = "GOTO 6; + g 1 t1; = t1 g; - m n t2; RETURN t2; ENDFUNC; \
    ERA less; PARAM 7 par1; PARAM 2 par2; GOSUB less 1; = less t3; \
    ERA less; PARAM 4 par1; PARAM 1 par2; GOSUB less 1; = less t4; * t3 t4 t5; PRINT t5; PRINT g; END";

#[test]
fn a_wrong_target_is_told_by_its_construct() {
    let source = main_of(CHOICE);
    check(&source, CHOICE_QUADS, 0, "Your quads are ours");
    let wrong = |right, wrong| CHOICE_QUADS.replace(right, wrong);
    let says = "quad 4 jumps to 5, the `else`; the end of this `if` is 6";
    check(&source, &wrong("GOTO 6", "GOTO 5"), 1, says);
    check(&source, &wrong("GOTO 6", "GOTO 60"), 1, "quad 4 jumps to 60, which is no quad");
    let says = "quad 2 is a jump that was never filled; the `else` of this `if` is 5";
    check(&source, &wrong("GOTOF t1 5", "GOTOF t1 _ _"), 1, says);

    let source = main_of("while (a < 2) do {\na = a + 1;\n};\nprint(a);");
    let quads = "< a 2 t1; GOTOF t1 5; + a 1 t2; = t2 a; GOTO 1; PRINT a";
    check(
        &source,
        quads,
        1,
        "quad 4 jumps to 1, the `GOTOF` of line 3; the start of this loop is 0",
    );
}

#[test]
fn a_wrong_expression_is_told_by_its_rule() {
    let source = main_of("a = 2; b = 3;\nc = a + b * 4 - 1;");
    let check =
        |quads: &str, says| check(&source, &format!("= 2 a; = 3 b; {quads}; = t3 c"), 1, says);
    check("+ a b t1; * t1 4 t2; - t2 1 t3", "quad 2: `*` should have been reduced before `+`");
    check("* b 4 t1; + a t1 t2; - 1 t2 t3", "quad 4: the operands of this `-` are exchanged");
    check("* b 4 t1; - a t1 t2; - t2 1 t3", "quad 3 has the operator `-`, where ours has `+`");
    check("* b 4 t1; < a t1 t2; - t2 1 t3", "quad 3 has the operator `<`");
    check("* b 4 t1; + a t1 t2; - t1 1 t3", "quad 4 reads `t1`, where ours reads `t2`");
    check("* b 4 t1; - t2 1 t3", "quad 3 is missing");
}

#[test]
fn other_quads_that_do_the_same_are_not_wrong() {
    let source = main_of("a = 2; x = a;\nb = -a + 3 * 4;\nif (b > a) { print(b, x / 4); };");
    let quads = "= 2 a; = a x; * a -1 t1; + 12 t1 b; < a b t1; GOTOT t1 7; GOTO 10; \
        PRINT b; / x 4 t1; PRINT t1";
    check(&source, quads, 0, "They do the same");
    // Among those habits, the one mistake is still found.
    check(&source, &quads.replace("/ x 4", "/ 4 x"), 1, "The mistake: quad 8");
}

#[test]
fn calls_take_their_declarations_from_the_source() {
    check(CALL, CALL_QUADS, 0, "Your quads are ours");
    let wrong = |right, wrong| CALL_QUADS.replacen(right, wrong, 1);
    check(CALL, &wrong("PARAM 2 par2; ", ""), 1, "quad 8 is missing");
    check(CALL, &wrong("ERA less; ", ""), 1, "to open a frame for `less`");
    check(CALL, &wrong("GOSUB less 1", "GOSUB less 2"), 1, "the start of `less` is 1");
    check(CALL, &wrong("RETURN", "REGRESAR_YA"), 1, "quad 4");
}

#[test]
fn a_mistake_that_is_made_every_time_is_no_renaming() {
    let source = main_of("a = 9; b = 2;\nprint(a - b, a / b, a - b);");
    let quads = ".const @8000 int 9; .const @8001 int 2; = 8000 _ 1000; = 8001 _ 1001; - 1001 1000 5000; PRINT _ _ 5000; \
        / 1001 1000 5001; PRINT _ _ 5001; - 1001 1000 5002; PRINT _ _ 5002";
    check(&source, quads, 1, "quad 2: the operands of this `-` are exchanged");
}

#[test]
fn the_grouping_and_the_students_map_are_checked() {
    let source = main_of("a = 9 - 5 - 3;");
    check(&source, "- 5 3 t1; - 9 t1 t2; = t2 a", 1, "since they group to the left");

    let quads = "8000: 2\n9000: 0.5\n* 8000 9000 5000\n= 5000 _ 2000\n";
    let with = |options| compare_with(&main_of("x = 2 * 0.5;"), quads, "", options);
    assert_eq!(with(&[]).status, Some(0), "{:?}", with(&[]));
    assert!(with(&["--map", "patito"]).stdout.contains("quad 0 stores a float in 5000"));
}

#[test]
fn constants_with_no_table_are_ours_even_in_another_order() {
    let quads = "= 8000 _ 1000; * 1000 8001 5000; PRINT _ _ 8002; PRINT _ _ 5000";
    check(&main_of("a = 3; print(7, a * 2);"), quads, 0, "yours are taken to be ours");
}

#[test]
fn the_report_says_how_far_the_runs_show_them_equal() {
    let source = "programa p;\nvariables int : n;\nprincipal() {\nlee(n);\n\
        si (n > 4) entonces {\nescribe(n - 1);\n}\n}\n";
    let quads = "read n\n> n 4 t1\nGotoF t1 5\n- 1 n t2\nwrite t2\nEND\n";
    let with = |input| compare_with(source, quads, input, &["--input", "in"]);
    assert_eq!(with("3").status, Some(0), "{:?}", with("3"));
    assert!(with("3").stdout.contains("no run came to quad 3"), "{}", with("3").stdout);
    assert_eq!(with("7").status, Some(1));
    assert!(with("7").stdout.contains("`quadrille debug dump --input in`, then `goto 4`"));
    check(source, quads, 1, "On the made-up input `8`");
}

#[test]
fn colours_do_not_count_but_every_digit_does() {
    let source = main_of("print(90000.5 + 0.25);");
    check(&source, "\x1b[32m+\x1b[0m 90000.5 0.25 t1; \x1b[32mPRINT\x1b[0m t1", 0, "are ours");
    check(&source, "- 90000.5 0.25 t1; PRINT t1", 1, "quad 0 has the operator `-`");
}

#[test]
fn endless_runs_are_stopped() {
    let source = main_of("while (a < 1) do { print(b); };");
    let quads = "< a 1 t1\nGOTOF t1 4\nPRINT b\nGOTO 0\n";
    let outcome = compare_with(&source, quads, "", &["--max-steps", "1000"]);
    assert!(
        outcome.status == Some(0) && outcome.stdout.contains("as far as they ran"),
        "{outcome:?}"
    );
    check(&main_of("a = 1;"), "= 1 a; GOTO 1", 1, "is still going round");
}

#[test]
fn our_own_listings_agree_even_when_optimised() {
    let root = std::path::Path::new(support::ROOT);
    for language in ["patito", "ferlu", "tds", "slp"] {
        for sample in fs::read_dir(root.join("samples").join(language)).unwrap() {
            let path = sample.unwrap().path();
            let path = path.to_str().unwrap();
            for options in [&[][..], &["-O"]] {
                let listing = support::quadrille(&[&["emit", "quads", path], options].concat(), "");
                let outcome = support::quadrille(&["compare", path, "-"], listing.stdout);
                assert_eq!(outcome.status, Some(0), "{path}\n{}{}", outcome.stdout, outcome.stderr);
                let is_ours = outcome.stdout.contains("Your quads are ours");
                assert!(is_ours || !options.is_empty(), "{path}\n{}", outcome.stdout);
            }
        }
    }
}

#[test]
fn what_cannot_be_compared_is_refused() {
    for quads in ["", "Traceback (most recent call last):\n  oops\n"] {
        let outcome = compare_with(&main_of("a = 1;"), quads, "", &[]);
        assert!(outcome.status == Some(1) && outcome.stderr.contains("quad"), "{outcome:?}");
    }
    check("def main = unsafePrintInt 1", "END", 2, "none to compare");
}
