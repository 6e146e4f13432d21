use quadrille_vm::{Notation, Program, Segment, SourceFile};

use super::Pass::{self, *};
use crate::{Lang, Options, compile};

fn optimised(functions: &str, passes: &[Pass]) -> Program {
    let text = format!(
        "program {{ integer g; void print(integer n) extern; {functions} void main() {{ }} }}"
    );
    let options = Options { passes: passes.to_vec(), ..Options::default() };
    compile(SourceFile::new("test.tds", text), Lang::Tds, &options).unwrap().program
}

/// The quads of the function `f`, with jumps counted from its first.
fn quads(functions: &str, passes: &[Pass]) -> String {
    let program = optimised(functions, passes);
    let body =
        super::Body::all(&program).into_iter().find(|b| program.function(b.function).name == "f");
    let body = body.unwrap();
    let spell = |line: &super::Line| program.spell_quad(body.function, line.quad, Notation::Names);
    body.lines.iter().map(spell).collect::<Vec<_>>().join("; ").replace(" _", "")
}

#[test]
fn the_reports_product_takes_ten_cells_then_two_then_one() {
    let f = "integer f() { integer x = 1 * 2 * 3 * 4 * 5 * 6 * 7 * 8 * 9 * 10; return 0; }";
    let frame = |passes: &[Pass]| {
        let program = optimised(f, passes);
        program.functions().find(|(_, row)| row.name == "f").unwrap().1.cells.total(Segment::Local)
    };
    assert_eq!([frame(&[]), frame(&[Reuse]), frame(&[Fold, Reuse])], [10, 2, 1]);
    assert_eq!(quads(f, &[Fold]), "= 3628800 x; RETURN f 0; ENDFUNC");
}

#[test]
fn what_can_fail_is_neither_folded_nor_dropped_nor_moved() {
    let f = "void f(integer n) { integer x; x = 1 / 0; while (n > 0) { x = 7 / g; } }";
    assert_eq!(
        quads(f, Pass::ALL),
        "/ 1 0 x; > n 0 tb0; GotoF tb0 6; / 7 g x; > n 0 tb0; GotoT tb0 3; ENDFUNC"
    );
}

#[test]
fn a_constant_reaches_a_join_only_if_every_path_brings_it() {
    let f = "integer f(bool p) { integer a = 1; integer b = 2; if (p) then { a = 1; b = 3; } return a + b; }";
    assert!(quads(f, &[Constants]).contains("+ 1 b t0"));
}

#[test]
fn a_call_ends_what_is_known_of_globals_but_not_of_locals() {
    let f = "integer f(integer a) { print(a * a + g * g); return a * a + g * g; }";
    let quads = quads(f, &[Cse]);
    assert_eq!([quads.matches("* a a").count(), quads.matches("* g g").count()], [1, 2]);
}

#[test]
fn a_result_goes_straight_to_its_place() {
    let f = "integer f(integer a) { integer b = a; b = b + 1; return b; }";
    assert_eq!(quads(f, &[Copies, Dead]), "+ a 1 b; RETURN f b");
}

#[test]
fn an_invariant_leaves_every_loop_that_it_can() {
    let f = "void f(integer a, integer i) { while (i < 9) { while (g < i) { g = g + a * a; } i = i + 1; } }";
    assert!(quads(f, &[Hoist]).starts_with("* a a t0; < i 9 tb0"));
}

#[test]
fn only_a_check_that_cannot_fail_goes() {
    let checks = |test: &str, step: &str| {
        let text = format!(
            "programa p; variables int: v[10], i; principal() {{ i = 0; mientras ({test}) hacer {{ v[i] = 1; i = {step}; }} }}"
        );
        let options = Options { passes: vec![Bounds], ..Options::default() };
        let program =
            compile(SourceFile::new("test", text), Lang::FerLu, &options).unwrap().program;
        program.quads().iter().filter(|quad| quad.operator().1 == "VER").count()
    };
    assert_eq!(checks("i < 10", "i + 1"), 0);
    assert_eq!(checks("i < 11", "i + 1"), 1);
    assert_eq!(checks("i < 10", "i - 1"), 1);
    assert_eq!(checks("i < 10", "i + 2147483647"), 1);
}

#[test]
fn a_small_function_is_inlined_and_then_folded() {
    let f = "integer sq(integer x) { return x * x; } integer f() { return sq(sq(3)); }";
    assert_eq!(quads(f, Pass::ALL), "RETURN f 81");
}

#[test]
fn a_jump_to_a_jump_goes_to_its_end() {
    let f = "void f(bool p, bool q) { if (p) then { if (q) then { g = 1; } else { g = 2; } } else { g = 3; } g = 4; }";
    assert_eq!(
        quads(f, &[Jumps]),
        "GotoF p 6; GotoF q 4; = 1 g; GOTO 7; = 2 g; GOTO 7; = 3 g; = 4 g; ENDFUNC"
    );
}
