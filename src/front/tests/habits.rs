//! Habits from other languages: one error each, with what to write instead.

use super::{assert_says, messages};
use crate::front::Lang;

/// Asserts that each statement, put in `program` at its `@`, gets one error with this advice.
#[track_caller]
fn assert_advises(lang: Lang, program: &str, cases: &[(&str, &str)]) {
    for (statement, advice) in cases {
        let text = program.replace('@', statement);
        let mut errors = messages(lang, &text);
        errors.retain(|message| !message.contains("warning: "));
        assert!(matches!(&errors[..], [only] if only.contains(advice)), "{text}\n{errors:#?}");
    }
}

const FERLU: &str = "programa p; variables int : x, v[3];\nprincipal() {\n@\nx = 2;\n}";

#[test]
fn ferlu() {
    let cases = [
        ("v[x]++;", "`v[x] = v[x] + 1`"),
        ("x *= x + 1;", "`x = x * (x + 1)`"),
        ("x = x % 2;", "`a - a / b * b`"),
        ("si (x != 1) entonces { x = 1; }", "`<>`"),
        ("si (x < 1 && x > 0) entonces { x = 1; }", "write `&`"),
        ("for (x = 0; x < 3; x++) { x = 1; }", "`desde "),
        ("do { x = 1; } while (x < 3);", "`mientras "),
        ("if (x == 1) { x = 2; } else { x = 3; }", "`si "),
        ("print(\"a; b\");", "`escribe("),
        ("x = [1, 2];", "each element"),
        ("// a note", "`%%`"),
        ("mientas (x < 1) hacer { x = 1; }", "did you mean `mientras`?"),
        ("num total;", "unknown type `num`"),
    ];
    assert_advises(Lang::FerLu, FERLU, &cases);
}

#[test]
fn flecha() {
    let cases = [
        ("[1, [2], 3]", "`Cons 1 (Cons 2 Nil)`"),
        ("x ++ x", "join lists"),
        ("2.5", "no floats"),
        ("x and x", "`&&`"),
        ("print x", "`unsafePrintInt n`"),
        ("while x < 3 do x", "no loops"),
        ("if x thn 1 else 2", "did you mean `then`?"),
    ];
    assert_advises(Lang::Flecha, "def x = 1\ndef f = @\ndef main = 2", &cases);
}

#[test]
fn two_habits_in_a_statement_get_an_error_each_and_hide_no_other() {
    let text = FERLU.replace('@', "si (x != 1 || x > 2) entonces { x = y; }");
    assert_says(Lang::FerLu, &text, &["`<>`", "write `|`", "unknown variable `y`"]);
}

#[test]
fn a_name_of_the_programs_own_is_no_habit() {
    let text = "programa p; funcion void print(int : n); { }\nprincipal() { print(1 +); }";
    assert_says(Lang::FerLu, text, &["expected an expression"]);
}

/// The habits of C and Python, in the languages that look like C.
#[test]
fn tds_simplanplus_and_patito() {
    let cases = [
        ("x++;", "`x = x + 1`"),
        ("x -= 2;", "`x = x - 2`"),
        ("for (x = 0; x < 3; x++) { x = 1; }", "has no `for`"),
        ("x = v[0]; v[1] = 2;", "has no arrays"),
        ("x = [1, 2];", "has no list brackets"),
        ("retrn x;", "did you mean `return`?"),
        ("num total;", "unknown type `num`"),
    ];
    let patito = "program p; var x: int;\nmain {\n@\nx = 2;\n} end";
    assert_advises(Lang::Patito, patito, &cases);
    assert_advises(
        Lang::Patito,
        patito,
        &[("if (x > 1 && x < 3) { };", "one `if` inside another")],
    );
    for (lang, program) in [
        (Lang::Tds, "program { integer x = 1; void main() {\n@\nx = 2;\n} }"),
        (Lang::Tds26, "int x; void main() {\n@\nx = 2;\n}"),
        (Lang::SimpLanPlus, "{ int x = 1; {\n@\n} print x; }"),
    ] {
        assert_advises(lang, program, &cases);
        assert_advises(
            lang,
            program,
            &[("x = \"a; b\";", "string"), ("do { } while (x > 0);", "no `do`")],
        );
    }
}
