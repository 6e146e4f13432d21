use super::Lang::{FerLu, Tds};
use super::*;

fn on_big_stack(test: fn()) {
    std::thread::Builder::new().stack_size(256 << 20).spawn(test).unwrap().join().unwrap();
}

fn tds(body: &str) -> String {
    format!(
        "program {{ integer n; integer f(integer a) {{ return a; }} void main() {{ {body} }} }}"
    )
}

fn ferlu(body: &str) -> String {
    format!("programa p; variables int : n, v[1]; principal() {{ {body} }}")
}

#[test]
fn flat_text_needs_no_stack() {
    let sum = format!("n = n{};", " + 1".repeat(100_000));
    assert_says(Tds, &tds(&sum), &[]);
    assert_says(FerLu, &ferlu(&sum), &[]);
    let variables: String = (0..100_000).map(|n| format!("bool b{n};")).collect();
    assert_says(Tds, &tds(&variables), &[]);
}

#[test]
fn nesting_stops_past_the_limit() {
    on_big_stack(|| {
        for (depth, expected) in [(1000, &[][..]), (1001, &["limit of 1000"]), (50_000, &["limit"])]
        {
            let nest =
                |open: &str, close: &str| format!("{}@{}", open.repeat(depth), close.repeat(depth));
            let value = |open, close| format!("n = {};", nest(open, close).replace('@', "n"));
            let blocks = |open| nest(open, "}").replace('@', "n = 1;");
            for body in
                [value("(1 + ", ")"), value("f(", ")"), value("-", ""), blocks("if (true) then {")]
            {
                assert_says(Tds, &tds(&body), expected);
            }
            for body in [value("-(", ")"), value("v[", "]"), blocks("mientras (n < 1) hacer {")] {
                assert_says(FerLu, &ferlu(&body), expected);
            }
        }
    });
}

#[test]
fn errors_stop_being_collected() {
    for statement in ["n = true;", "n = ;", "@ ", "unknown();"] {
        let found = messages(Tds, &tds(&statement.repeat(5000)));
        assert_eq!(found.len(), 301, "{statement}");
        assert!(found[300].contains("too many errors"));
    }
}

#[test]
fn damaged_programs_give_sound_diagnostics() {
    let tds = "program { integer g = 1 ; void print ( bool b ) extern ; integer f ( integer a , \
        bool b ) { integer x = - a ; if ( b && ! b ) then { return 1 ; } else { ; } while x < 2 \
        { x = f ( x , true ) ; } return ( x ) ; } /* ñ */ void main ( ) { print ( g == 1 ) ; } }";
    let ferlu = "programa p ; Clase A ; { atributos int : v [ 2 ] ; metodos funcion int m ( char \
        : c ) ; variables A : a ; { regresa ( a . v [ 0 ] ) ; } } ; Clase B hereda A ; { } ; \
        variables B : b ; principal ( ) { desde i = 0 hasta 2 hacer { lee ( i ) ; } si ( 1.5 > \
        b -> m ( 'a' ) ) entonces { escribe ( \"ñ\" , - i ) ; } sino { } }";
    let mut random = fastrand::Rng::with_seed(1);
    for (language, program) in [(Tds, tds), (FerLu, ferlu)] {
        assert_says(language, program, &[]);
        let original: Vec<_> = program.split(' ').collect();
        for _ in 0..1000 {
            let mut words = original.clone();
            for _ in 0..random.usize(1..5) {
                let at = random.usize(..words.len());
                let other = original[random.usize(..original.len())];
                words[at] = ["", other, other, "é", "\n"][random.usize(..5)];
            }
            let text = words[random.usize(..2) * random.usize(..words.len())..].join(" ");
            for checked in [
                check(language, &text),
                Frontend::new(language.source().unwrap()).unwrap().entry(FILE, &text),
            ] {
                assert_eq!(
                    checked.unit.is_none(),
                    checked.diagnostics.iter().any(|d| d.is_error())
                );
                for diagnostic in &checked.diagnostics {
                    for label in diagnostic.others.iter().chain([&diagnostic.primary]) {
                        assert!(text.get(label.span.range()).is_some(), "{text}");
                    }
                }
            }
        }
    }
}
