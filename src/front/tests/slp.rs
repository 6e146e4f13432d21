use super::Lang::SimpLanPlus;
use super::{FILE, Frontend, Lang, assert_says, check};
use crate::front::slp::editions::is_other_edition;

/// Checks `body` as a main block, with a `c` to branch on.
#[track_caller]
fn says(body: &str, expected: &[&str]) {
    assert_says(
        SimpLanPlus,
        &format!("{{ bool c = true; bool d = c; {body} print d; }}"),
        expected,
    );
}

#[test]
fn each_syntax_error_is_reported_once_and_stops_the_checking() {
    says(
        "int x = ;\nint y = true;\ny = 1 +; print z",
        &["1: expected an", "3: exp", "3: expected `;`"],
    );
    says("print 1\n\nprint 2;", &["1: expected `;`"]);
    says("if (1 +) { print ; } else print );", &["found `)`", "found `;`", "found `)`"]);
    says("if c { print 1; } else print 2;", &["expected `(`"]);
    says("void f(int a; int b) {\nprint ; }", &["1: expected `)`", "2: expected an"]);
    says("integer f(int n) { return n; } int x;", &["has no type `integer`"]);
    says("print 1; int x; void f() { }", &["`x` is declared after", "`f` is declared after"]);
    says("{ void f() { } }", &["only in the main block"]);
    says("if (c) int x = 1;", &["put braces round it"]);
    says("while (c) { print 1; }", &["there are no loops"]);
    says("int if = 1;", &["reserved word"]);
    says("int a_b = 2147483648;", &["cannot hold `_`", "too large"]);
    assert_says(SimpLanPlus, "{ /* /* **/\n}", &["1: this comment is never closed"]);
}

#[test]
fn another_edition_gets_one_error_that_names_it() {
    for (text, name, word) in [
        ("{ int a = 1; delete a; int b; }", "2019/20", "delete"),
        ("{ void f(int var a) { a = 1; int b = a; } }", "2019/20", "int"),
        ("{ ^^int p = new ^int; p^^ = 1; delete p; }", "2020/21", "^^"),
        ("int n = 1; asset a; void f()[asset b] { b -o a; print n; } f()[3]", "AssetLan", "asset"),
        ("void f()[] { print 1; } f()[]", "AssetLan", ")"),
        ("int a; int f(int n) { n + 1 } a = 1; f(a)", "2022/23", "int"),
        ("void main() { } main();", "2022/23", "void"),
        ("int v[2]; int i; mapred (i upto 2: v[i] = i) v[1]", "HPCLan", "mapred"),
        ("int const n = 2; n;", "HPCLan", "const"),
        ("int i; i = 0; while (i < 2) { i = i + 1; } i", "HPCLan", "while"),
        ("int i = 2; i * i", "HPCLan", "="),
        ("/* one */ let int a = 1; in print(a);", "SimpLan,", "let"),
    ] {
        let errors = check(SimpLanPlus, text).diagnostics;
        assert!(errors.len() == 1 && errors[0].message.contains(name), "{text}: {errors:?}");
        assert_eq!(&text[errors[0].primary.span.range()], word, "{text}");
        assert!(text.starts_with('{') || is_other_edition(text), "{text}");
    }
}

#[test]
fn a_slip_is_not_another_edition() {
    for text in [
        "int a = 1; print a;",
        "int a; a = 1; }",
        "{ print 2 ^ 3; }",
        "{ int a = 1; a ^= 2; }",
        "{ int v = new int[3]; }",
        "{ const int a = 1; }",
        "{ int delete; int a = 1; delete a; }",
        "{ void f(var int a) { delete a; } }",
        "{ int let = 1; int const = let print const; }",
        "int main() { return 0; }",
    ] {
        let errors = check(SimpLanPlus, text).diagnostics;
        assert!(!errors.is_empty(), "{text}");
        assert!(errors.iter().all(|error| !error.message.contains("looks like")), "{errors:?}");
    }
    says("void f(bool var b) { print b; }", &["write `var bool b`"]);
    says("int new = 1; int delete = new; print delete;", &[]);
}

#[test]
fn other_texts_are_not_taken_for_an_edition() {
    for text in [
        "",
        "let us go in",
        "int is short for integer",
        "int n; void f(int a) { n = a; } char *name; size_t size;",
        "const int n = 2; int v[2]; void main() { while (1) { } }",
        "1 + a b t1\n2 = t1 _ c",
        "push $fp",
        "1. Move each asset to its owner",
    ] {
        assert!(!is_other_edition(text), "{text}");
    }
}

#[test]
fn a_variable_that_a_function_cannot_see_is_not_also_unused() {
    says("int n = 1; void f() { print n; }", &["undeclared variable `n`"]);
    says("void f() { print n; } int n = 1;", &["undeclared variable `n`"]);
}

#[test]
fn a_program_is_told_by_its_brace() {
    assert_eq!(Lang::by_text("/* a /* b */ program */ { print 1; }"), Some(SimpLanPlus));
}

#[test]
fn names_follow_the_scopes() {
    says(
        "void f() { print c; }",
        &["undeclared variable `c` (pass it to the function, as a `var`"],
    );
    says("void f() { g = 1; } int g = 1; print g;", &["as a `var` parameter"]);
    says("void f() { g(); } void g() { }", &["undeclared function `g`"]);
    says("int x = 1; bool x; print x + 1;", &["already declared"]);
    says("void f(int a) { int a; print a; }", &["already declared"]);
    says("print y + y;", &["undeclared", "undeclared"]);
    says("int f() { return 1; } { bool f = f() > 0; print f; }", &[]);
}

#[test]
fn types_and_returns() {
    let set = "void set(var int a) { a = a + 1; } int x = 1;";
    says(
        &format!("{set} set((x)); set(x + 0); set(c);"),
        &["variable's name", "variable's name", "takes int"],
    );
    says(&format!("{set} print set(x);"), &["is void"]);
    says("void g() { } void f() { return g(); } int h() { return g(); }", &["gives no value"]);
    says("int f(bool b) { if (b) return 1; }", &["can reach its end"]);
    says("int f(bool b) { if (b) return 1; else { return 2; print 3; } }", &[]);
    says("return; return 1; { return true; }", &["returns int above"]);
    says("int x =\ntrue; print x;", &["2: `x` is int"]);
}

#[test]
fn branches_are_merged() {
    let unset = ["`x` is uninitialised"];
    says("int x; if (c) x = 1; else x = 2; print x;", &[]);
    says("int x; if (c) { if (d) x = 1; else x = 2; } else x = 3; print x;", &[]);
    says("int x; if (c) x = 1; print x; print x;", &unset);
    says("int x; if (c) x = 1; else print x;", &unset);
    says("int x; if (c) return; else x = 1; print x;", &unset);
    says("int x; if (c) { if (d) x = 1; } else x = 3; print x;", &unset);
    says("int x; { int x = 1; print x; } print x;", &unset);
    says("int x; x = x + 1;", &unset);
    says("void f(var int a) { print a; } int x; f(x);", &["needs a value first"]);
}

#[test]
fn an_unset_variable_points_at_its_declaration_and_at_the_branch() {
    let labels = |text: &'static str| {
        let error = check(SimpLanPlus, text).diagnostics.remove(0);
        error.others.iter().map(|label| &text[label.span.range()]).collect::<Vec<_>>()
    };
    assert_eq!(labels("{ int x; if (true) x = 1; else print 0; print x; }"), ["x", "print 0;"]);
    assert_eq!(labels("{ int x; if (true) x = 1; print x; }"), ["x", "if (true)"]);
    assert_eq!(labels("{ int x; if (true) { if (false) x = 1; } else print x; }"), ["x"]);
}

#[test]
fn what_is_never_read_is_warned_of() {
    says("void f(var int a) { a = 1; } int x = 1;", &["warning: `a` is", "warning: `x` is"]);
    says("int x; if (c) { x = 1; print x; }", &[]);
}

#[test]
fn symbols_show_level_offset_and_effect() {
    let text = "{ bool a; void f(var bool p, bool q, int r) { int l = r; }
        int b; if (true) { int n = 1; a = true; b = n; print b; } else b = 2; }";
    let mut frontend = Frontend::new(SimpLanPlus.source().unwrap()).unwrap();
    frontend.program(FILE, text).unit.unwrap();
    let rows = frontend.symbols().variables.iter();
    assert_eq!(
        rows.map(|row| format!("{} {}", row.name, row.notes.join(" "))).collect::<Vec<_>>(),
        [
            "a level 0 offset 1 Declared",
            "p level 1 offset 1 Initialized",
            "q level 1 offset 5 Initialized",
            "r level 1 offset 6 Used",
            "l level 1 offset 1 Initialized",
            "b level 0 offset 2 Used",
            "n level 1 offset 1 Used",
        ]
    );
}
