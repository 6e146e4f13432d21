use quadrille_vm::{Span, Type};

use super::Lang::Patito;
use super::*;
use crate::front::Language;

const PROGRAM: &str = "program p ;
var a , b : int ;
x : float ;
int f ( n : int , y : float ) [
var t : int ;
{
t = n ;
return t ;
}
] ;
main {
a = f ( 1 , 2.5 ) ;
if ( a > b ) {
print ( \"ñ\" , - x ) ;
} else {
b = 2 ;
} ;
do {
a = a - 1 ;
} while ( a ) ;
}
end";

fn patito() -> &'static dyn Language {
    Patito.source().unwrap()
}

#[test]
fn a_slip_gives_one_error() {
    assert_says(Patito, PROGRAM, &[]);
    for (right, wrong, expected) in [
        ("p ;", "p", "2: expected `;`"),
        ("program", "Program", "1: expected `program`"),
        ("var a", "a", "2: expected `var`"),
        ("var a", "vra a", "2: expected `var`"),
        ("var t", "t", "5: expected `var`"),
        ("b : int", "b int", "2: expected `:`"),
        ("x : float ;", "x : flaot ;", "3: expected a type"),
        ("x : float ;", "x : float", "4: expected `;`"),
        ("x : float ;", "float x ;", "3: a type comes after its name (write `x : float`"),
        ("( n : int", "( int n", "4: a type comes after its name"),
        ("x : float ;", "end , x : float ;", "3: expected a name, found `end`"),
        ("float ) [", "float ) : int [", "4: expected the function's body"),
        ("2.5", ".5", "12: expected an expression, found `.` (a float has digits"),
        ("float ) [", "float [", "4: expected `)`"),
        ("{\nt = n", "t = n", "6: expected `{`"),
        ("t ;\n}", "t ;", "9: expected `}`"),
        ("] ;", ";", "10: expected `]`"),
        ("main {", "mian {", "11: expected `main`, found `mian` (did you mean `main`?)"),
        ("main {", "inicio {", "has its keywords in English"),
        ("main {", "void main ( ) {", "11: expected `main`"),
        ("main {", "main", "21: expected a statement, found `}`"),
        ("2.5 ) ;", "2.5 )", "13: expected `;`"),
        ("\"ñ\"", "\"ñ", "14: this string is never closed"),
        ("print", "escribe", "14: unknown function `escribe`"),
        ("} else", "else", "15: expected `}`"),
        ("} else", "} ; else", "15: expected a statement, found `else`"),
        ("b = 2 ;", "var c : int ; c = 2 ;", "16: expected a statement"),
        ("b = 2 ;", "b = 1 - 2147483648 ;", "16: this int is out of range"),
        ("} while", "while", "20: expected `}`"),
        ("}\nend", "end", "21: expected `}`"),
        ("end", "", "21: expected `end`"),
        ("end", "fin", "22: expected `end`"),
        ("end", "end end", "22: expected the end of the text"),
    ] {
        let text = PROGRAM.replacen(right, wrong, 1);
        assert_says(Patito, &text, &[expected]);
        assert!(patito().opens(&text), "{text}");
    }
}

#[test]
fn the_text_tells_it_from_ferlu_and_tds() {
    for text in [
        "/* a */ # b\nprogram begin; main end",
        "programa p; inicio fin",
        "// variables\nprograma p; int principal() { } inicio { principal(); } fin",
        "programa p vars x : entero; inicio { x = 1;",
        "programa p; variables x : entero; inicio { } fin",
    ] {
        assert!(patito().opens(text), "{text}");
    }
    for text in [
        "program { void main() {} }",
        "program begin void main() begin end end",
        "program void main() {} }",
        "programa p;",
        "%% programa de inicio { fin\nprograma p; principal() {}",
        "programa p; variables int : entero, inicio, fin; principal() { fin = 1; }",
        "programa p; int f(int : n); { regresa(n); } principal() { }",
    ] {
        assert!(!patito().opens(text), "{text}");
    }
}

#[test]
fn entries_take_both_rows_and_keep_a_programs_names() {
    let front = &mut Frontend::new(patito()).unwrap();
    let mut type_of = |text: &str| {
        let checked = front.entry(FILE, text);
        let unit = checked.unit.unwrap_or_else(|| panic!("{text}: {:?}", checked.diagnostics));
        unit.value.map(|value| unit.dialect.type_name(value.ty).to_owned())
    };
    assert_eq!(type_of("vars fin : entero; print(fin); y : float; fin + y").unwrap(), "float");
    assert_eq!(type_of("nula f() { escribe(1); } si (fin) { f(); } else { }"), None);
    assert_eq!(type_of("'a'").unwrap(), "string");
    assert_eq!(type_of("programa p; vars do : entero; inicio fin"), None);
    assert_eq!(type_of("do = 2; print(do); do").unwrap(), "entero");
}

#[test]
fn an_expression_has_its_programs_keywords() {
    let text = "program p; main { var si : float; si = 1; } end";
    let front = &mut Frontend::new(patito()).unwrap();
    assert!(front.program(FILE, text).unit.is_some());
    let start = text.find('=').unwrap();
    let checked = front.expression(FileId(1), "si * 2", None, Span::new(FILE, start..start + 1));
    assert_eq!(checked.unit.unwrap().value.unwrap().ty, Type::Float);
}

#[test]
fn an_entry_waits_only_for_what_more_lines_could_give() {
    for entry in ["var", "var a,", "int f()", "void f() [", "do { }", "program p; main { }", "/* a"]
    {
        assert!(patito().is_unfinished(entry), "{entry}");
    }
    for entry in ["x", "var x : int", "int x", "si (x) { }", "void f() { }", "print('[')"] {
        assert!(!patito().is_unfinished(entry), "{entry}");
    }
}

#[test]
fn nesting_stops_past_the_limit_and_flat_text_does_not() {
    let test = || {
        let program = |body: &str| format!("program p; var n : int; main {{ {body} }} end");
        assert_says(Patito, &program(&format!("n = n{};", " + 1".repeat(50_000))), &[]);
        for (depth, expected) in [(1000, &[][..]), (1001, &["limit of 1000"]), (20_000, &["limit"])]
        {
            let nest = |open: &str, close: &str| (open.repeat(depth), close.repeat(depth));
            for (open, close) in [nest("(", ")"), nest("+", "")] {
                assert_says(Patito, &program(&format!("n = {open}n{close};")), expected);
            }
            for (open, close) in
                [nest("[", "]"), nest("if (n) {", "}"), nest("do {", "} while (n);")]
            {
                assert_says(Patito, &program(&format!("{open}{close}")), expected);
            }
        }
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn damaged_programs_give_sound_diagnostics() {
    let original: Vec<_> = PROGRAM.split_whitespace().collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let mut words = original.clone();
        for _ in 0..random.usize(1..5) {
            let (at, other) = (random.usize(..words.len()), original[random.usize(..words.len())]);
            words[at] = ["", other, other, "é", "\n", "“", "'"][random.usize(..7)];
        }
        let text = words[random.usize(..2) * random.usize(..words.len())..].join(" ");
        for checked in [check(Patito, &text), Frontend::new(patito()).unwrap().entry(FILE, &text)] {
            assert_eq!(checked.unit.is_none(), checked.diagnostics.iter().any(|d| d.is_error()));
            for diagnostic in &checked.diagnostics {
                for label in diagnostic.others.iter().chain([&diagnostic.primary]) {
                    assert!(text.get(label.span.range()).is_some(), "{text}");
                }
            }
        }
    }
}
