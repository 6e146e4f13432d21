//! The codes that colour a terminal's text. Students' compilers print them, even into a file.

use std::borrow::Cow;

/// How many bytes the code at the start of `text` has, if there is one.
///
/// code = ESC "[" { digit | ";" | ":" | "?" } letter
pub fn code_length(text: &[u8]) -> Option<usize> {
    let rest = text.strip_prefix(b"\x1b[")?;
    let letter = rest.iter().position(|byte| !byte.is_ascii_digit() && !b";:?".contains(byte))?;
    rest[letter].is_ascii_alphabetic().then_some(letter + 3)
}

/// `text` as a terminal would show it in black and white.
pub fn removed(text: &str) -> Cow<'_, str> {
    let (mut plain, mut done) = (String::new(), 0);
    for (at, _) in text.match_indices('\x1b') {
        if let Some(length) = code_length(&text.as_bytes()[at..]) {
            plain += &text[done..at];
            done = at + length;
        }
    }
    if done == 0 { text.into() } else { (plain + &text[done..]).into() }
}

#[test]
fn only_whole_codes_go() {
    assert_eq!(removed("\x1b[1;38;5;9maño\x1b[m\x1b[K 2"), "año 2");
    assert_eq!(removed("\x1b \x1b[é\x1b[0m \x1b[3"), "\x1b \x1b[é \x1b[3");
}
