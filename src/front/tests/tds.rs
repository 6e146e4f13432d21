use super::Lang::{Tds, Tds22, Tds24};
use super::*;
use crate::tree::{Declaration, StmtKind};

#[track_caller]
fn main_says(body: &str, expected: &[&str]) {
    let head = "integer n; bool b; void v() {} integer f(integer a) { return a; }";
    assert_says(Tds, &format!("program {{ {head} void main() {{\n{body}\n}} }}"), expected);
}

#[test]
fn independent_errors_of_every_stage_come_in_one_run() {
    let body = "integer total = ;\nn = 1 @ 2;\ntotal = true;\nn = 2\nif (n +) then { b = totl; }";
    main_says(
        body,
        &[
            "2: expected an expression, found `;`",
            "3: stray character `@`",
            "4: total is of type integer but the expression is of type bool",
            "6: expected `;`, found `if`",
            "6: expected an expression, found `)`",
            "6: Undeclared identifier: totl (did you mean `total`?)",
        ],
    );
}

#[test]
fn one_mistake_is_one_error() {
    for (body, message) in [
        ("boolean c = true; c = !c;", "write `bool`"),
        ("integer x = 1, , y = 2; y = x;", "expected a name"),
        ("return", "end the `return` with `;`"),
        ("x = x + 1;", "Undeclared identifier: x"),
        ("integer x; bool x; x = true;", "Redeclared identifier: x"),
        ("n = (b + 1) * 2 - 3;", "+ arguments are of type integer x integer but bool x integer"),
        ("n = n & n;", "did you mean `&&`?"),
        ("if (b) { n = 1; } else { n = 2; }", "expected `then`"),
        ("if (b) then n = 1; else n = 2;", "expected `{`"),
        ("if (b) then n = 1; }", "expected `{`"),
        ("if (b) then { n = 1; else { n = 2; }", "found `else`"),
        ("if (b) then {} else if (b) then {} else {}", "there is no `else if`"),
        ("for (n = 0; n < 3; n = n + 1) { v(); }", "has no `for`"),
        ("whlie (b) { v(); }", "did you mean `while`?"),
        ("b = ture;", "did you mean `true`?"),
        ("while b { v();", "expected `}`"),
        ("integer g() { return 1; } n = g();", "inside a block"),
        ("/* n = 1;", "2: this comment is never closed"),
        ("n = \u{a0}1;", "U+00A0"),
        ("print_int(1);", "`void print_int(integer n) extern;`"),
    ] {
        main_says(body, &[message]);
    }
}

#[test]
fn a_forgotten_return_is_one_error() {
    assert_says(Tds, "program { integer main() { 0; } }", &["only a call"]);
}

#[test]
fn a_missing_brace_does_not_hide_the_next_function() {
    let text = "program {\nvoid f() {\nvoid main() { f(1); } }";
    assert_says(Tds, text, &["3: expected `}`", "3: too many params to function f"]);
    assert_eq!(check(Tds, text).diagnostics[0].others[0].text, "to close this `{`");
}

#[test]
fn the_reports_wordings_are_kept() {
    for (body, message) in [
        ("n = 1 + v();", "+ arguments are of type integer x integer but integer x void were found"),
        ("b = b == 1;", "== arguments are of type bool x bool but bool x integer were found"),
        ("b = v() != v();", "!= arguments are of type integer x integer but void x void"),
        ("b = !n;", "! argument is of type bool but integer was found"),
        ("f = 1;", "f is a function"),
        ("n();", "n is not a function"),
        ("f();", "too few params to function f"),
        ("f(b);", "function f expected integer but argument is of type bool"),
        ("while n {}", "Expected bool expression"),
        ("return 1;", "void was expected in return statement in main function"),
    ] {
        main_says(body, &[message]);
    }
    assert_says(Tds, "program { void main() extern; }", &["main function is not defined"]);
}

#[test]
fn only_a_negation_takes_the_least_integer() {
    main_says("n = -2147483648; n = 1 - -2147483648;", &[]);
    main_says("n = 1 -2147483648;\nn = -(2147483648);", &["2: this integer", "3: this integer"]);
}

#[test]
fn spelling_decides_the_style() {
    let text = "program { T g = 1;\nT h = g;\nvoid main(T a) {\nT a = 1;\na + 1; } }";
    assert_says(
        Tds,
        &text.replace('T', "Int"),
        &["2: initializer element is not constant", "3: warning: main function has parameters"],
    );
    assert_says(
        Tds,
        &text.replace('T', "int"),
        &["3: main function cannot have", "4: Redeclared identifier: a", "5: only a call"],
    );
}

#[test]
fn strict_modes_refuse_the_leniencies() {
    let text = "Program {\nT g;\nvoid v() { return v(); }\nT f() { if (g <= 1) then { return 1; } }
        void many(T a, T b, T c, T d, T e, T f, T g) {} void main() {} }";
    let (report, course) = (text.replace('T', "Int"), text.replace('T', "integer"));
    assert_says(Tds, &course, &["4: warning: `f` can reach its end"]);
    assert_says(Tds22, &report, &["2: `g` needs", "4: warning", "has no `<=`", "5: warning"]);
    assert_says(
        Tds24,
        &course,
        &["1: warning", "2: `g` needs", "3: void was expected", "4: `f` can reach", "has no `<=`"],
    );
    assert_says(Tds24, "program { integer Int = 1; bool True = true; void main() {} }", &[]);
    assert_says(Tds22, "program { void main() {} }", &["expected `Program`"]);
}

#[test]
fn an_end_that_cannot_be_reached_earns_no_warning() {
    let text = "program { integer f() { while (true) { return 1; } }
        integer main() { if (true) then { { return 1; } } else { return 2; } } }";
    assert_says(Tds, text, &[]);
}

#[test]
fn an_extern_binds_by_its_name_and_shape() {
    let is_built_in = |declaration: &str| {
        let unit =
            check(Tds, &format!("program {{ {declaration} extern; void main() {{}} }}")).unit;
        let Declaration::Function(code) = &unit.unwrap().declarations[0] else { panic!() };
        !matches!(code.body[0].kind, StmtKind::Fail { .. })
    };
    assert!(is_built_in("void print(bool b)") && is_built_in("bool get_int()"));
    assert!(!is_built_in("bool print(integer n)") && !is_built_in("void print()"));
    assert!(is_built_in("integer print(integer n)") && !is_built_in("integer newline()"));
    assert!(!is_built_in("void beep()"));
}

#[test]
fn the_outline_shows_precedence() {
    let outline =
        Tds.source().unwrap().outline(FILE, "program { integer x = 1 + 2 * -y; }").unwrap();
    let expected = "\
program
  variable x
    type int
    binary +
      literal 1
      binary *
        literal 2
        negate
          name y
";
    assert_eq!(outline.text(), expected);
    let json: serde_json::Value = serde_json::from_str(&outline.json()).unwrap();
    assert_eq!(json["children"][0]["children"][1]["text"], "+");
}
