use quadrille_vm::{Span, Type};

use super::Lang::{FerLu, Tds};
use super::*;
use crate::tree::{FuncId, Unit};

#[track_caller]
fn enter(front: &mut Frontend, text: &str) -> Unit {
    let checked = front.entry(FILE, text);
    checked.unit.unwrap_or_else(|| panic!("{:?}", checked.diagnostics))
}

#[track_caller]
fn type_of(front: &mut Frontend, text: &str) -> Option<Type> {
    enter(front, text).value.map(|value| value.ty)
}

#[test]
fn declarations_last_and_may_be_repeated() {
    let front = &mut Frontend::new(Tds.source().unwrap()).unwrap();
    assert_eq!(type_of(front, "integer x = 6; x = x + 1; integer y = x"), None);
    assert_eq!(type_of(front, "x * y;"), Some(Type::Int));
    assert_eq!(type_of(front, "bool x = x > 1; x"), Some(Type::Bool));
    enter(front, "void f(integer a) {} void f(integer b) {} void f(bool c) {}");
    let replaced: Vec<_> = front.symbols().functions.iter().map(|row| row.replaces).collect();
    assert_eq!(replaced, [None, Some(FuncId(0)), None]);
}

#[test]
fn a_failed_or_rewound_entry_leaves_nothing() {
    let front = &mut Frontend::new(Tds.source().unwrap()).unwrap();
    enter(front, "integer x = 1");
    let mark = front.mark();
    assert!(front.entry(FILE, "bool x = true; print(1); nothing()").unit.is_none());
    assert_eq!(front.mark(), mark);
    enter(front, "bool x = true");
    front.rewind(mark);
    assert_eq!(type_of(front, "x"), Some(Type::Int));
}

#[test]
fn a_built_in_is_declared_by_its_first_use() {
    let front = &mut Frontend::new(Tds.source().unwrap()).unwrap();
    assert_eq!(enter(front, "print(1); print(get_int())").declarations.len(), 2);
    assert_eq!(enter(front, "print(2)").declarations.len(), 0);
}

#[test]
fn a_pasted_program_may_repeat_only_earlier_names() {
    let front = &mut Frontend::new(Tds.source().unwrap()).unwrap();
    for _ in 0..2 {
        assert_eq!(enter(front, "program { integer g = 1; void main() {} }").body.len(), 2);
    }
    assert!(front.entry(FILE, "program { bool g; bool g; void main() {} }").unit.is_none());
    assert_eq!(type_of(front, "g"), Some(Type::Int));
}

#[test]
fn ferlu_entries_mix_declarations_and_statements() {
    let front = &mut Frontend::new(FerLu.source().unwrap()).unwrap();
    enter(front, "Clase A; { atributos float : r; }");
    assert_eq!(
        type_of(front, "A : a; variables int : v[2]; v[0] = 1; a.r + v[0]"),
        Some(Type::Float)
    );
    assert_eq!(enter(front, "programa p; principal() {}").dialect.farewell, "---End---\n");
    assert_eq!(enter(front, "escribe(1);").dialect.farewell, "");
}

#[test]
fn an_entry_waits_only_for_what_more_lines_could_give() {
    for entry in ["1 +", "f(1,", "void f()", "integer x =", "while x { y = ;", "/* a", "program"] {
        assert!(Tds.source().unwrap().is_unfinished(entry), "{entry}");
    }
    for entry in ["", "x", "integer x", "1 + )", "}", "if (x) then {}", "// {", "x = @ +"] {
        assert!(!Tds.source().unwrap().is_unfinished(entry), "{entry}");
    }
    for entry in ["funcion void f();", "variables", "programa p;", "Clase A;", "int : a,"] {
        assert!(FerLu.source().unwrap().is_unfinished(entry), "{entry}");
    }
    assert!(
        !FerLu.source().unwrap().is_unfinished("variables int : x;")
            && !FerLu.source().unwrap().is_unfinished("escribe(\"{")
    );
}

#[test]
fn an_expression_sees_the_names_of_its_place() {
    let text = "program { Bool x; void main(Int a) { a; { Int x = 1; ;; } return; } }";
    let front = &mut Frontend::new(Tds.source().unwrap()).unwrap();
    assert!(front.program(FILE, text).unit.is_some());
    let mut type_at = |expression: &str, function, place: &str| {
        let start = text.find(place).unwrap();
        let at = Span::new(FILE, start..start + 1);
        let unit = front.expression(FileId(1), expression, function, at).unit?;
        Some(unit.dialect.type_name(unit.value?.ty).to_owned())
    };
    let main = Some(FuncId(0));
    assert_eq!(type_at("x + a", main, ";;").as_deref(), Some("Int"));
    assert_eq!(type_at("x", main, "return").as_deref(), Some("Bool"));
    assert_eq!(type_at("a", None, "program"), None);
    assert_eq!(type_at("a = 1", main, "return"), None);
}
