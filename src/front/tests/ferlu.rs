use super::Lang::FerLu;
use super::*;

const HEAD: &str = "programa p; Clase A; { atributos int : x, v[2]; metodos funcion void m(); {} }; \
    variables int : n, t[2, 3]; float : r; char : c; A : o; funcion int f(float : a,); { regresa(1); }";

#[track_caller]
fn says(declarations: &str, body: &str, expected: &[&str]) {
    assert_says(FerLu, &format!("{HEAD}\n{declarations}\nprincipal() {{\n{body}\n}}"), expected);
}

#[test]
fn a_minus_joins_a_number_unless_it_follows_an_operand() {
    let text = "a-1 * -1 - 1 ]-.5 , -2147483648 %% c\n -2E3 1e5";
    let (tokens, errors) = FerLu.source().unwrap().tokens(FILE, text);
    let words: Vec<_> = tokens.iter().map(|token| &text[token.span.range()]).collect();
    assert_eq!(words.join("_"), "a_-_1_*_-1_-_1_]_-_.5_,_-2147483648_%% c_-_2E3_1_e5");
    assert_eq!(errors, []);
}

#[test]
fn a_wrong_statement_is_one_error() {
    for (body, message) in [
        ("n = 2147483648;", "out of range"),
        ("r = 1E39;", "out of range"),
        ("c = 'ab';", "bad char constant"),
        ("escribe(\"open);", "never closed"),
        ("escribir(n);", "`escribe(...)`"),
        ("escribir(\"a\");", "`escribe(...)`"),
        ("si (1 < n < 3) entonces {}", "cannot be chained"),
        ("si (n) entonces {}", "must be bool"),
        ("n = r;", "`n` is int, but the value assigned is float"),
        ("n = n < 1;", "is bool"),
        ("c = -c;", "`-` cannot be applied to char"),
        ("n = t[1];", "`t` takes two indices"),
        ("n[0] = 1;", "`n` is not an array"),
        ("o.v[r] = 1;", "an index must be int"),
        ("escribe(o);", "`o` is an object"),
        ("n = o->m();", "`m` is void"),
        ("n.x = 1;", "`n` is not an object"),
        ("o.y = 1;", "no attribute `y`"),
        ("o.m();", "`o->m()`"),
        ("f = 1;", "`f` is a function"),
        ("regresa(1);", "only in a function"),
        ("desde i = i hasta i hacer {} i = 1;", "unknown variable `i`"),
    ] {
        says("", body, &[message]);
    }
}

#[test]
fn a_wrong_declaration_is_one_error() {
    for (declarations, body, message) in [
        ("variables int a;", "a = 1;", "write `int : a`"),
        ("int funcion g(); { regresa(1); }", "n = g();", "write `funcion int g`"),
        ("funcion int g(int : a b); { regresa(a); }", "n = g(1);", "expected `)`"),
        ("int g(); { regresa(1); }", "n = g();", "write `funcion int g`"),
        ("variables : a; int : b;", "a = b;", "expected `int`"),
        ("funcion void g(); variables int : a; a = 1; }", "g();", "expected `{`"),
        ("funcion void g() { }", "g();", "expected `;`"),
        ("variables funcion void g(); { }", "g();", "expected a declaration"),
        ("funcion int g(); { }", "", "no `regresa`"),
        ("funcion void n(); { }", "", "`n` is already declared"),
        ("funcion void p(); { }", "", "the program's name"),
        ("variables int : z[0];", "z[0] = 1;", "at least 1"),
        ("variables A : many[2];", "many.x = 1;", "array of objects"),
        ("variables Z :\nz;", "z.x = 1;", "3: unknown class `Z`"),
        ("Clase B hereda A; { atributos float : x; };", "", "`x` is already declared"),
        ("Clase B; { atributos A : a; };", "", "cannot be an object"),
        ("Clase B hereda B; {}; variables B : b;", "b.x = 1;", "unknown class `B`"),
    ] {
        says(declarations, body, &[message]);
    }
}

#[test]
fn names_resolve_from_the_inside_out() {
    let class = "clase B hereda A; { atributos char : n; metodos
        funcion int early(); { m(); regresa(x); }
        funcion int m(int : f); variables B : b; {
            n = 'a'; desde n = 0 hasta n hacer {} regresa(n + f(f) + m(1) + b->m(2));
        } };";
    says(class, "r = 1; desde c = 0 hasta 2 hacer {} n = c;", &[]);
}

#[test]
fn the_first_word_tells_the_language() {
    assert_eq!(Lang::by_text("%% program\nPrograma p;"), Some(FerLu));
    assert_eq!(Lang::by_text("/* programa */ program {"), Some(Lang::Tds));
    assert_eq!(Lang::by_text("int x;"), None);
}
