//! The blanks of handouts and traces: which values they ask for, and that no sheet tells those.

mod support;

use support::{Outcome, quadrille};

/// Each command, with its formats.
const SHEETS: [(&str, &[&str]); 2] = [
    ("handout", &["text", "md", "svg", "html"]),
    ("trace", &["text", "md", "csv", "json", "html"]),
];

fn run(line: &str, program: &str) -> Outcome {
    quadrille(&Vec::from_iter(line.split_whitespace()), program)
}

fn sheet(line: &str, program: &str) -> String {
    let outcome = run(line, program);
    assert_eq!(outcome.status, Some(0), "{line}: {outcome:?}");
    outcome.stdout
}

/// The first word of each answer in the key, in the order of the blanks.
fn answers(line: &str, program: &str) -> Vec<String> {
    let key = sheet(&format!("{line} --answers"), program);
    let answer = |number| {
        let (_, rest) = key.split_once(&format!(" ({number}) "))?;
        Some(rest.split([' ', ',', '\n']).next()?.to_owned())
    };
    (1..).map_while(answer).collect()
}

#[test]
fn blanks_are_chosen_by_name_or_address() {
    assert_eq!(answers("handout --sample fib --at 12:3 --blank n", ""), ["5", "4", "3"]);
    assert_eq!(answers("handout --sample matrix --step 87 --blank t2,m[1,1]", ""), ["6", "11"]);
    assert_eq!(answers("handout --sample matrix --blank @0", ""), ["13"]);
    assert_eq!(answers("handout --sample matrix --blank m", "").len(), 6);
    assert_eq!(answers("trace --sample fib --to 16 --blank n,t0", ""), ["5", "4", "4", "3", "3"]);
    let columns = "trace --sample swap --by statement --vars x,y --blank y";
    assert_eq!(answers(columns, ""), ["2", "1"]);
    assert_eq!(answers("trace --sample fib --blank t0 --blanks 2 --seed 3", "").len(), 2);
}

#[test]
fn a_name_with_nothing_to_ask_is_refused() {
    for (line, said) in [
        ("handout --sample matrix --blank totl", "did you mean `total`?"),
        ("trace --sample matrix --blank i,totl", "did you mean `total`?"),
        ("handout --sample fib --step 1 --blank n", "no value of `n`"),
        ("trace --sample fib --to 2 --blank n", "no value of `n`"),
        ("trace --sample fib --blank 3", "write --blanks 3"),
        ("trace --sample fib --blank ,", "name a variable"),
    ] {
        let outcome = run(line, "");
        assert_eq!((outcome.status, &*outcome.stdout), (Some(2), ""), "{line}");
        assert!(outcome.stderr.contains(said), "{line}: {outcome:?}");
    }
    let empty = run("handout - --lang slp --blanks 2", "{ print 1; }");
    assert!(empty.stderr.contains("no value to fill in"), "{empty:?}");
}

#[test]
fn what_the_source_tells_is_asked_last() {
    let program = "programa p; variables int : a, b, c, d, e; principal() {
        a = 71; b = a; c = a * 3; d = a * 5; e = a * 7; %% d is 355
        }";
    for (command, _) in SHEETS {
        for seed in 0..8 {
            let mut asked = answers(&format!("{command} - --blanks 2 --seed {seed}"), program);
            asked.sort();
            assert_eq!(asked, ["213", "497"], "{command}");
            let more = answers(&format!("{command} - --blanks 3 --seed {seed}"), program);
            assert!(asked.iter().all(|answer| more.contains(answer)), "{more:?}");
        }
    }
}

#[test]
fn a_named_answer_is_in_its_key_and_nowhere_on_its_sheet() {
    let programs = [
        (
            "ferlu",
            "programa p; variables int : a, b, v[9000]; float : f; principal() {
            a = 1234 * 3; b = 0 - a; f = a; v[a] = a; escribe(a, v[a], f); }",
        ),
        ("patito", "program p; var a, b : int; main { a = 1234 * 3; b = a; print(b); } end"),
        ("slp", "{ void f(var int r) { print r; } int a = 1234 * 3; f(a); }"),
        ("flecha", "def a = 1234 * 3\ndef xs = Cons a Nil\ndef main = unsafePrintInt a"),
    ];
    for (lang, program) in programs {
        for (command, formats) in SHEETS {
            let line = format!("{command} - --lang {lang} --blank a");
            assert!(sheet(&format!("{line} --answers"), program).contains(") 3702"), "{line}");
            for format in formats {
                let text = sheet(&format!("{line} --format {format}"), program);
                assert!(text.contains("(1)") || *format == "md", "{line}\n{text}");
                assert!(!text.contains("3702"), "{line} --format {format}\n{text}");
            }
        }
    }
}

#[test]
fn no_part_of_a_handout_tells_an_answer() {
    let program = "program { integer a; void main() { integer b = 1234 * 3; a = b;\na = a + b; } }";
    let parts = "source,quads,globals,frames,segment,constants,stacks,heap,output,x86";
    for options in ["", "-O", "--all-cells --landscape --locale es"] {
        for format in SHEETS[0].1 {
            let line =
                format!("handout - --at 2 --blank a --show {parts} {options} --format {format}");
            assert!(sheet(&format!("{line} --answers"), program).contains("3702"), "{line}");
            assert!(!sheet(&line, program).contains("3702"), "{line}");
        }
    }
}

#[test]
fn one_truth_value_hides_both_and_an_operand_stays() {
    let text = sheet("trace --sample fib --blank tb0 --blanks 1", "");
    assert!(!text.contains("true") && !text.contains("false"), "{text}");
    let text = sheet("trace --sample fib --blank t0", "");
    assert!(text.contains("- n 1 t0") && !text.contains("- n ? t0"), "{text}");
}
