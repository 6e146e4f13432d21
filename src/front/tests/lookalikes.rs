use super::Lang::{FerLu, SimpLanPlus, Tds};
use super::{FILE, assert_says, check};

#[test]
fn a_look_alike_is_named_and_causes_no_second_error() {
    for (statements, said) in [
        ("print 1\u{37e} print 2;", "U+037E, the Greek question mark, which looks like `;`"),
        ("print 1\u{ff1b}", "U+FF1B"),
        ("print 2 \u{2212} 1;", "U+2212"),
        ("print \u{2013}1;", "U+2013, a dash, which looks like `-`"),
        ("print\u{a0}\u{a0}1;", "U+00A0, a no-break space, which looks like a space"),
        ("\u{440}rint 1;", "U+0440, a Cyrillic letter, which looks like `p`"),
        ("print 1 \u{ff1d}\u{ff1d} 1;", "U+FF1D"),
        ("print 1 \u{2264} 2;", "looks like `<=`"),
        ("if (true) \u{ff5b} print 1; }", "looks like `{`"),
        ("/\u{ff0a} a \u{2014} b */ print 1;", "U+FF0A"),
    ] {
        assert_says(SimpLanPlus, &format!("{{ {statements} }}"), &[said]);
    }
}

#[test]
fn every_language_carries_on_to_check_what_was_meant() {
    let tds = "program { void main() { integer a = \u{2212}true;\n\u{430} = 1\u{37e} } }";
    assert_says(Tds, tds, &["1: stray", "1: \u{2212} argument", "2: stray", "2: stray"]);
    let ferlu = |body| format!("programa p; principal() {{ {body} }}");
    assert_says(FerLu, &ferlu("escribe(\u{201c}uno \u{2013} dos\u{201d});"), &["U+201C, a curly"]);
    assert_says(FerLu, &ferlu("escribe(\"uno\u{201d});"), &["U+201D"]);
    assert_says(FerLu, &ferlu("escribe(\u{2018}a\u{2019}, \u{2212}1);"), &["U+2018", "U+2212"]);
}

#[test]
fn comments_strings_and_other_alphabets_hold_no_look_alikes() {
    assert_says(SimpLanPlus, "{ /* \u{37e} */ print 1; // \u{2014}\n}", &[]);
    assert_says(FerLu, "programa p; principal() { escribe(\"\u{201c}a\u{201d}\"); }", &[]);
    assert_says(SimpLanPlus, "{ print число; }", &["`ч` (U+0447)"]);
}

#[test]
fn spans_stay_on_characters_wherever_a_look_alike_stands() {
    let text = "{ int f(var int a_b) { /* c */ return -a <= 'x'; } print \"s\" & 12; } /*";
    for language in [FerLu, Tds, SimpLanPlus] {
        for (at, character) in text.char_indices() {
            let wide = char::from_u32(u32::from(character) + 0xfee0).filter(|_| character != ' ');
            for odd in [wide.unwrap_or('\u{a0}'), '\u{2264}', '\u{201c}', '\u{2019}', 'é'] {
                let text = format!("{}{odd}{}", &text[..at], &text[at + 1..]);
                let labels = check(language, &text).diagnostics.into_iter().map(|d| d.primary.span);
                let tokens = language
                    .source()
                    .unwrap()
                    .tokens(FILE, &text)
                    .0
                    .into_iter()
                    .map(|token| token.span);
                assert!(
                    labels.chain(tokens).all(|span| text.get(span.range()).is_some()),
                    "{text}"
                );
            }
        }
    }
}
