use insta::assert_snapshot;
use quadrille_vm::FileId;

use super::*;

fn span(file: u32, range: std::ops::Range<usize>) -> Span {
    Span::new(FileId(file), range)
}

fn render(format: MessageFormat, texts: &[&str], diagnostics: &[Diagnostic]) -> String {
    let files = texts.iter().zip(["one", "two"]).map(|(text, name)| SourceFile::new(name, *text));
    Reporter { format, ..Reporter::default() }.render(&files.collect::<Vec<_>>(), diagnostics)
}

#[test]
fn the_three_formats() {
    let text = "int x;\nint y;\n\t/* ññ */ int x;\n";
    let diagnostics = [
        Diagnostic::error(span(0, 30..31), "x is declared twice")
            .label("again here")
            .also(span(0, 4..5), "first here")
            .help("give it another name"),
        Diagnostic::warning(span(0, 11..12), "y is never used"),
    ];
    let formats = [MessageFormat::Human, MessageFormat::Short, MessageFormat::Json];
    assert_snapshot!(formats.map(|format| render(format, &[text], &diagnostics)).join("\n"));
}

#[test]
fn labels_in_two_files() {
    let error = Diagnostic::error(span(1, 0..4), "too few").also(span(0, 5..6), "declared here");
    assert_snapshot!(render(MessageFormat::Human, &["void f(int a) {}", "f();"], &[error]));
}

#[test]
fn a_long_line_shows_a_window_for_each_label() {
    let text = format!("({}?{}", "1 + ".repeat(250_000), " + 2".repeat(1000));
    let error =
        Diagnostic::error(span(0, 1_000_001..1_000_002), "stray").also(span(0, 0..1), "open");
    assert_snapshot!(render(MessageFormat::Human, &[&text], &[error]));
}

#[test]
fn empty_spans_keep_their_labels() {
    let at_end = |text: &str| {
        let error = Diagnostic::error(span(0, text.len()..text.len()), "it ends").label("here");
        render(MessageFormat::Human, &[text], &[error])
    };
    assert_snapshot!(["", "x = 1", "x = 1\n"].map(at_end).join("\n"));
}

#[test]
fn no_span_panics_or_lets_a_control_character_through() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = ["a", "ñ", "漢", "\t", "\n", "\x1b", "\r", "\u{301}", &"w".repeat(60)];
    for _ in 0..1000 {
        let text: String = (0..random.usize(..20)).map(|_| pieces[random.usize(..9)]).collect();
        let mut place = || span(0, random.usize(..text.len() + 2)..random.usize(..text.len() + 2));
        let error =
            Diagnostic::error(place(), "\x1b").label("AA\x07").also(place(), "BB").help("\x1b");
        let report = render(MessageFormat::Human, &[&text], &[error]);
        assert!(report.contains("AA") && report.contains("BB"), "{text:?}\n{report}");
        assert!(report.chars().all(|c| c == '\n' || !c.is_control()), "{report:?}");
    }
}

#[test]
fn a_long_report_keeps_the_errors() {
    let mut diagnostics = vec![Diagnostic::warning(span(0, 0..1), "hm"); 150];
    diagnostics.push(Diagnostic::error(span(0, 0..1), "no"));
    let report = render(MessageFormat::Short, &["x"], &diagnostics);
    assert_eq!(
        report.lines().skip(99).collect::<Vec<_>>(),
        [
            "one:1:1: error: no",
            "note: the report stops at 100 messages, and leaves out 51 more warnings"
        ]
    );
}
