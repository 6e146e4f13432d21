use quadrille_vm::Type;

use super::*;
use crate::front::Lang::{Tds, Tds24, Tds26};
use crate::tree::{Declaration, StmtKind};

#[test]
fn the_text_tells_tds_from_its_neighbours() {
    for text in [
        "program { }",
        "program p { }",
        "{ heading } program { more } begin end",
        "class Stack { }",
        "/* 2026 */ float x; void main() { }",
        "extern void f(); boolean main () { }",
        "var int x; int main() { }",
        "integer x = 1; return x;",
    ] {
        assert_eq!(Lang::by_text(text), Some(Tds), "{text}");
    }
    for text in ["program p; main { } end", "program begin; main { } end", "int x; x = 1; x"] {
        assert_ne!(Lang::by_text(text), Some(Tds), "{text}");
    }
}

#[test]
fn one_mistake_is_one_error_in_every_form() {
    for (text, message) in [
        (
            "// 2015\nclass A { int v[3]; void main() { a.b = \"c\"; } }",
            "2: the C-TDS editions with",
        ),
        ("vod main() { int x; x = 1; }", "expected `program`"),
        ("var x = 1; x + 2;", "declared with its type"),
        ("float main() { return 1.; }", "digits on both sides"),
        ("float main() { return .5; }", "digits on both sides"),
        ("float main() { return 1.5e3; }", "exponent"),
        ("float main() { return 999999999999999999999999999999999999999.0; }", "out of range"),
        ("extern int f() { return 1; } void main() { f(); }", "an extern has no body"),
        ("void f() { } int a, b; void main() { b = 1; }", "`a` is declared after a function"),
        ("int main() { if (true) { return 1; } }", "1: `main` can reach its end"),
        ("int main() { return }", "expected `;`"),
        ("void main() { printInt(1); }", "`extern void printInt(int n);`"),
        ("program { extern void f(); void main() { f(); } }", "after the parameters"),
        ("program { void main() { if (true) { } } }", "expected `then`"),
        ("program begin void main() begin end", "expected `end`"),
        ("program begin void main() begin integer end; end end", "`end` is a reserved word"),
        ("program begin void main() begin } end end", "stray character `}`"),
        ("program begin void main() begin } end", "stray character `}`"),
        ("program begin { a { b } c d } void main() begin end end", "do not nest"),
        ("program begin\nvoid main() begin\n{ open\nend end", "3: this comment is never closed"),
        ("program begin end", "`void main() begin ... end`"),
    ] {
        assert_says(Tds, text, &[message]);
    }
}

#[test]
fn a_bare_file_is_answered_in_its_own_spellings() {
    let says = |text, message| assert_says(Tds, text, &[message]);
    says("int main() { return true; }", "int was expected");
    says(
        "void main() { float x = true; }",
        "x is of type float but the expression is of type boolean",
    );
    says(
        "integer a; int b; bool c = b; void main() { }",
        "c is of type bool but the expression is of type integer",
    );
    says("float main() { return 1.5 % 2; }", "% arguments are of type int x int but float x int");
    says("float main() { return true + 1.5; }", "+ arguments are of type float x float but");
}

#[test]
fn only_main_alone_may_declare_late_and_only_with_initialisers() {
    assert_says(Tds, "void main() { ; int a = 1, b = a; }", &[]);
    for text in [
        "void main() { ; int a = 1, b; }",
        "int g; void main() { ; int a = 1; }",
        "int g = 1; g = 2; int a = 1;",
        "program { void main() { ; int a = 1; } }",
    ] {
        assert_says(Tds, text, &["`a` is declared after a statement"]);
    }
}

#[test]
fn the_words_of_one_form_are_names_in_the_others() {
    assert_says(
        Tds,
        "program { int float, boolean, var, begin; void main() { {} begin = 1; } }",
        &[],
    );
    assert_says(Tds, "int program, Int, False, var, end; void main() { var = Int; }", &[]);
    assert_says(Tds26, "int integer, bool, then; void main() { }", &[]);
}

#[test]
fn a_strict_edition_takes_only_its_own_form() {
    assert_says(Tds24, "program { integer a = 1, b = 2; void main() { } }", &["on its own"]);
    assert_says(Tds24, "void main() { }", &["expected `program`"]);
    assert_says(Tds26, "program { void main() { } }", &["has no `program { ... }`"]);
}

#[test]
fn a_declaration_with_a_float_binds_only_to_the_printer_of_floats() {
    let is_built_in = |header: &str| {
        let unit = check(Tds, &format!("extern {header}; void main() {{ }}")).unit.unwrap();
        let Declaration::Function(code) = &unit.declarations[0] else { panic!() };
        !matches!(code.body[0].kind, StmtKind::Fail { .. })
    };
    assert!(is_built_in("void printFloat(float x)") && is_built_in("void printFloat(int x)"));
    for header in ["void printInt(float x)", "float getInt()", "int printFloat(float x)"] {
        assert!(!is_built_in(header), "{header}");
    }
}

#[test]
fn at_the_prompt_the_new_types_are_names_too() {
    let front = &mut Frontend::new(Tds.source().unwrap()).unwrap();
    for (entry, ty) in [
        ("integer float = 2; float * 3", Type::Int),
        ("float x = float, y; x + y", Type::Float),
        ("boolean boolean = true; boolean", Type::Bool),
        ("integer var, begin, class; var = 1; var + begin", Type::Int),
        ("class", Type::Int),
    ] {
        assert_eq!(front.entry(FILE, entry).unit.unwrap().value.unwrap().ty, ty, "{entry}");
    }
}

#[test]
fn an_entry_runs_main_only_if_it_can_be_nothing_but_a_program() {
    let runs = |entry| {
        let unit = Frontend::new(Tds.source().unwrap()).unwrap().entry(FILE, entry).unit.unwrap();
        let last = unit.body.last().map(|statement| &statement.kind);
        matches!(last, Some(StmtKind::Call(_) | StmtKind::Write { .. }))
    };
    assert!(runs("float main() { return 1; }") && runs("int a, True; void main() { }"));
    assert!(runs("program begin void main() begin end end") && runs("int x = 1; return x;"));
    assert!(
        !runs("void main() { print(1); }")
            && !runs("int x = 1;")
            && !runs("float f() { return 1; }")
    );
    let language = Tds.source().unwrap();
    assert!(language.is_unfinished("program begin void main() begin end"));
    assert!(!language.is_unfinished("program begin { an { inside } end"));
}

#[test]
fn an_expression_is_in_the_form_of_its_program() {
    let type_in = |program: &str, expression| {
        let front = &mut Frontend::new(Tds.source().unwrap()).unwrap();
        let at = front.program(FILE, program).unit.unwrap().start;
        let unit = front.expression(FileId(1), expression, None, at).unit?;
        Some(unit.dialect.type_name(unit.value?.ty).to_owned())
    };
    let bare = "int True; void main() { }";
    assert_eq!(type_in(bare, "True").as_deref(), Some("int"));
    assert_eq!(type_in(bare, "True < 0.5").as_deref(), Some("boolean"));
    assert_eq!(type_in("program { void main() { } }", "0.5"), None);
}
