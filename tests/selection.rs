//! The rules by which `-O` picks instructions. Each must be used, and must change nothing.

mod support;

use support::{can_run_native, quadrille_in};

/// The program's assembly under `-O`, with single spaces, once every way of running it has agreed.
#[track_caller]
fn assembly(name: &str, source: &str, input: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), source).unwrap();
    let run = |command: &[&str]| quadrille_in(folder.path(), &[command, &[name]].concat(), input);
    let plain = run(&["run"]);
    assert!(matches!(plain.status, Some(0 | 3)) && !plain.stdout.is_empty(), "{plain:?}");
    let native = can_run_native().then(|| run(&["run", "--native", "-O"]));
    for other in native.into_iter().chain([run(&["run", "-O"])]) {
        assert_eq!((&other.stdout, other.status), (&plain.stdout, plain.status), "{other:?}");
    }
    let text = run(&["emit", "x86", "-O"]).stdout;
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

#[track_caller]
fn ferlu(declarations: &str, main: &str, input: &str) -> String {
    assembly("p.ferlu", &format!("programa p; {declarations} principal() {{ {main} }}"), input)
}

#[track_caller]
fn assert_has(text: &str, wanted: &[&str], unwanted: &[&str]) {
    wanted.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in {text}"));
    unwanted.iter().for_each(|part| assert!(!text.contains(part), "`{part}` in {text}"));
}

#[test]
fn an_element_of_a_global_array_is_one_operand() {
    let text = ferlu(
        "variables int : a[4, 5], b[4, 5], n;",
        "lee(n); desde i = 0 hasta n hacer { b[i, i] = i + 1; a[i, 2] = a[i, 1] + b[i, i];
            si (a[i, 2] == 3) entonces { escribe(i); } }",
        "9\n",
    );
    assert_has(&text, &["addl b-.Lglobals(%r15,", "cmpl $3, a-.Lglobals(%r15,"], &["leaq a(%rip)"]);
}

#[test]
fn a_short_if_has_no_jump() {
    let text = ferlu(
        "variables int : x, most, count, sign;",
        "desde i = 0 hasta 4 hacer { lee(x);
            si (x > most) entonces { most = x; }
            si (x <= 2) entonces { count = count - 1; }
            si (0 > x) entonces { sign = 0 - 1; } sino { sign = x + count; }
            escribe(most, count, sign); }",
        "3\n-7\n2\n9\n",
    );
    assert_has(&text, &["cmovg ", "cmovle ", "cmovl "], &[]);
}

#[test]
fn a_remainder_that_is_only_tested_needs_no_sign() {
    let source = "program { void print(integer n) extern; void main() { integer n = -9;
        while (n < 9) { if (n % 4 == 0) then { print(n); } if (n % 8 == 1) then { print(n); }
            n = n + 1; } } }";
    let text = assembly("p.tds", source, "");
    assert_has(&text, &["andl $3,", "shrl $29,"], &["shrl $30,"]);
}

#[test]
fn a_division_drops_the_care_that_its_operands_do_not_need() {
    let text = ferlu(
        "variables int : n;",
        "lee(n); desde i = 1 hasta n hacer { escribe(i / 4, i / 7, (0 - 99) / i); }",
        "30\n",
    );
    assert_has(&text, &["sarl $2,", "idivl"], &["shrl", "sarl $31", "zero_divisor"]);
}

#[test]
fn an_int_constant_is_a_float_already() {
    let text = ferlu("variables float : x;", "lee(x); escribe(x * 3 - 16777217);", "0.5\n");
    assert_has(&text, &[".Lconverted3(%rip)"], &["cvtsi2ss"]);
}

#[test]
fn a_loop_keeps_a_global_in_a_register_unless_it_calls() {
    let functions = "variables int : total, n;
        funcion void show(int : depth); variables int : v[2]; { escribe(total); total = total + 1; }
        funcion void add(); { desde i = 0 hasta n hacer { total = total * 3 + i; } }";
    let text = ferlu(functions, "lee(n); add(); show(0);", "5\n");
    assert_has(&text, &["# total, for the loop"], &[]);
    let functions = functions.split("funcion void add").next().unwrap();
    let text = ferlu(functions, "desde i = 0 hasta 3 hacer { total = total * 2; show(i); }", "");
    assert_has(&text, &[], &["for the loop"]);
}

/// The local arrays keep these methods from being inlined.
const COUNTER: &str = "Clase Counter; { atributos int : count, seen[4]; float : mean; metodos
    funcion void add(int : n); variables int : v[2]; {
        desde i = 0 hasta n hacer { count = count + i; seen[i] = count; mean = mean + 0.5; } }
    funcion void wide(int : a, int : b, int : c, int : d, int : e, int : f); variables int : v[2];
        { add(a); count = count + f; mean = mean * e; }";

#[test]
fn a_receiver_travels_in_a_register() {
    let text = ferlu(
        &format!("{COUNTER} }}; variables Counter : one, two;"),
        "one->add(3); two->wide(4, 0, 0, 0, 3, 100);
            escribe(one.count, one.mean, two.count, two.mean); two->add(5);",
        "",
    );
    assert_has(&text, &["# count, for the loop"], &["no_attribute", "cells from there on"]);
}

#[test]
fn inlined_references_may_name_one_variable() {
    let source = "{ void twice(var int a, var int b) { a = a + b; b = b + a; }
        void f(var int x, var int y, int k) { if (k > 0) { twice(x, y); twice(y, y); } }
        int g = 1; int n = 2; f(n, g, 3); twice(g, g); twice(n, g); print g; print n; }";
    assert_has(&assembly("p.slp", source, ""), &[], &["call twice"]);
}

#[test]
fn a_small_method_is_inlined_on_its_object() {
    let text = ferlu(
        "Clase Stack; { atributos int : items[3], top; metodos
            funcion void bump(); { top = top + 1; }
            funcion void push(int : x); { items[top] = x; bump(); } };
        variables Stack : a, b;",
        "desde i = 0 hasta 5 hacer { a->push(i); b->push(a.top * 2); escribe(b.items[i]); }",
        "",
    );
    assert_has(&text, &[], &["call Stack."]);
}

#[test]
fn both_sides_of_a_condition_jump_and_both_can_still_fail() {
    let text = ferlu(
        "variables int : v[6], n;",
        "lee(n); v[2] = 1; desde i = 0 hasta n hacer {
            si (i < 4 & v[i] == 0 | i == 5 & (n > 7 | i > 9)) entonces { escribe(i); } }",
        "8\n",
    );
    assert_has(&text, &["out_of_bounds"], &["setl", "sete", "andl", "orl"]);
}

#[test]
fn an_index_that_counts_down_to_zero_needs_no_check() {
    let text = ferlu(
        "variables int : v[6], j;",
        "j = 5; desde i = 0 hasta 4 hacer { escribe(v[j]); j = j / 2; }",
        "",
    );
    assert_has(&text, &[], &["out_of_bounds"]);
}

#[test]
fn a_base_case_may_follow_initialisers() {
    let source = "program { void print(integer n) extern;
        integer f(integer n) { integer sum = 7; if (n < 1) then { return n; }
            while (n > 0) { n = n - 1; sum = sum + f(n); } return sum; }
        void main() { print(f(4)); print(f(-2)); } }";
    let text = assembly("p.tds", source, "");
    let code = &text[text.find("\nf:").unwrap()..];
    assert!(code.find("\nret").unwrap() < code.find("pushq").unwrap(), "{code}");
}

#[test]
fn ints_print_as_on_the_machine() {
    let source = "program { void print(integer n) extern; void main() {
        print(0); print(-1); print(10); print(2147483647); print(-2147483647 - 1); } }";
    assert_has(&assembly("p.tds", source, ""), &["quadrille_put_int"], &[]);
}

#[test]
fn the_same_program_gets_the_same_registers_every_time() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/bench/programs");
    let emit = || quadrille_in(&folder, &["emit", "x86", "-O", "matrix.ferlu"], "").stdout;
    let first = emit();
    assert!(first.contains("imull"), "{first}");
    for _ in 0..8 {
        assert_eq!(emit(), first);
    }
}
