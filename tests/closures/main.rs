//! Flecha's generator: plain code, optimised code and `emit mam` read back all do what the handout
//! says. `QUADRILLE_PROGRAMS` sets how many random programs to try.

mod random;
#[path = "../support/mod.rs"]
mod support;
mod tree;

use quadrille::vm::SourceFile;
use quadrille::{Lang, Options, Pass, Stage};
use support::engines::{Behaviour, End, Job, on_machine};
use tree::Halt;

const PROGRAMS: u64 = 400;

fn options(passes: &[Pass]) -> Options {
    let mut options = Options::default();
    options.passes = passes.to_vec();
    options
}

fn run(text: &str, lang: Lang, options: Options) -> Behaviour {
    on_machine(&Job { file: &SourceFile::new("case", text), lang, input: "", options })
}

fn emit(stage: Stage, text: &str) -> String {
    let file = SourceFile::new("case", text);
    quadrille::emit(stage, Default::default(), file, Lang::Flecha, &options(&[])).unwrap().0
}

/// Holds both kinds of code to printing `wanted` within `memory` bytes.
fn assert_prints(text: &str, wanted: &str, memory: u64) {
    for passes in [&[], Pass::ALL] {
        let mut options = options(passes);
        options.limits.max_memory = memory;
        let Behaviour { output, end } = run(text, Lang::Flecha, options);
        assert_eq!((output.as_str(), end), (wanted, End::Done));
    }
}

#[test]
fn random_programs_do_what_the_handout_says() {
    let count = std::env::var("QUADRILLE_PROGRAMS").map_or(PROGRAMS, |n| n.parse().unwrap());
    let (mut finished, mut failed) = (0, 0);
    for seed in 0..count {
        let defs = random::program(seed);
        let (output, end) = tree::meaning(&defs);
        let output = String::from_utf8_lossy(&output);
        let text: String = defs.iter().map(|(name, e)| format!("def {name} = {e}\n")).collect();
        if end == Err(Halt::TooLong) {
            continue;
        }
        let plain = run(&text, Lang::Flecha, options(&[]));
        let optimised = run(&text, Lang::Flecha, options(Pass::ALL));
        let read_back = run(&emit(Stage::Mam, &text), Lang::Mam, options(&[]));
        for (way, got) in [("plain", &plain), ("-O", &optimised), ("emit mam", &read_back)] {
            let ends_right = match end {
                Err(Halt::Error(words)) => got.end.says(if way == "emit mam" { "" } else { words }),
                _ => got.end == End::Done,
            };
            assert!(ends_right, "seed {seed}, {way}: {:?}\n{text}", got.end);
            assert_eq!(got.output, output, "seed {seed}, {way}\n{text}");
        }
        assert_eq!(plain.end, optimised.end, "seed {seed}\n{text}");
        *if end.is_ok() { &mut finished } else { &mut failed } += 1;
    }
    assert!(finished > count / 3 && failed > count / 20, "{finished} ended, {failed} failed");
}

#[test]
fn what_is_flat_in_the_text_may_be_long() {
    const LENGTH: usize = 20_000;
    let count = "def count n l = case l | Nil -> n | Cons _ rest -> count (n + 1) rest\n";
    let bodies = [
        format!("count 0 \"{}\"", "a".repeat(LENGTH)),
        format!("{} {LENGTH}", "count 0 Nil;".repeat(LENGTH)),
        format!("0 {}", "+ count 1 Nil".repeat(LENGTH)),
        format!("let x = 0 in {} x", "let x = x + 1 in ".repeat(LENGTH)),
        format!("if True {} then {LENGTH} else 0", "&& 1 < 2".repeat(LENGTH)),
    ];
    for body in bodies {
        let text = format!("{count}def f _ = {body}\ndef main = unsafePrintInt (f 0)");
        assert_prints(&text, &LENGTH.to_string(), 64 << 20);
    }
}

#[test]
fn closures_and_tail_calls_let_go_of_dead_data() {
    let text = "
        def even n old f = if n == 0 then f 0 else odd (n - 1) (Box n) (\\ x -> x + n)
        def odd n old f = n > 0 && (case old | Box _ -> even (n - 1) (Box n) (\\ x -> x + n))
        def main = unsafePrintInt (even 200000 Nil Nil)";
    assert_prints(text, "1", 4 << 20);
}

#[test]
fn the_code_follows_the_scheme() {
    let text = "def add x y = x + y\ndef main = case Cons 1 Nil | Cons x _ -> add x 2";
    insta::assert_snapshot!(emit(Stage::Mam, text));
}

#[test]
fn symbols_show_tags_and_captures() {
    let text = "def add x y = x + y\ndef main = let one = 1 in Pair (\\ z -> add one z) Nil";
    insta::assert_snapshot!(emit(Stage::Symbols, text));
}
