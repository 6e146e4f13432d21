//! Telling Patito by its text. TDS also starts with `program`, and FerLu with `programa`, so the
//! words after that decide. No one of them is needed, since the program may have mistakes.

use logos::Logos;

use super::lexer::Tok;

/// Whether `text` is more like a program in Patito than one in any other language.
pub fn opens(text: &str) -> bool {
    let mut words = words(text);
    match words.next().map(str::to_ascii_lowercase).as_deref() {
        Some("program") => is_not_tds(&words.collect::<Vec<_>>()),
        Some("programa") => is_not_ferlu(&words.collect::<Vec<_>>()),
        _ => false,
    }
}

/// The tokens of `text`, without strays and without Patito's comments or FerLu's.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let mut lexer = Tok::lexer(text);
    std::iter::from_fn(move || {
        loop {
            let kind = lexer.next()?;
            let rest = lexer.remainder();
            if lexer.slice() == "%" && rest.starts_with('%') {
                lexer.bump(rest.find('\n').unwrap_or(rest.len()));
            } else if kind.is_ok_and(|kind| kind != Tok::Comment) {
                return Some(lexer.slice());
            }
        }
    })
}

/// `words` follow `program`, where TDS has a block and Patito a name.
fn is_not_tds(words: &[&str]) -> bool {
    match words {
        ["{", ..] => false,
        [_, ";", ..] => true,
        ["begin", ..] => false,
        _ => has_typed_name(words) || has_bare_main(words, "main") || last_word(words) == "end",
    }
}

/// `words` follow `programa`. A right program has none of the other language's marks, or fewer.
fn is_not_ferlu(words: &[&str]) -> bool {
    let after_heading = words.iter().take(3).skip(1).find(|&&word| word != ";");
    let after_heading = after_heading.copied().unwrap_or_default();
    let has = |pair: [&str; 2]| words.windows(2).any(|two| two == pair);
    let patito = [
        matches!(after_heading, "var" | "vars" | "nula" | "entero" | "flotante" | "inicio"),
        has_typed_name(words),
        has_bare_main(words, "inicio"),
        has(["haz", "{"]),
        last_word(words) == "fin",
    ];
    let ferlu = [
        matches!(after_heading, "variables" | "funcion" | "Clase" | "clase" | "principal"),
        words.windows(2).any(|two| matches!(two, ["int" | "float" | "char", ":"])),
        words.windows(4).any(|four| matches!(four, [";" | "}", "principal", "(", ")"]))
            && last_word(words) == "}",
        has(["hacer", "{"]),
    ];
    let count = |marks: &[bool]| marks.iter().filter(|&&mark| mark).count();
    count(&patito) > count(&ferlu)
}

/// Whether a type follows a colon, as in `x : int`.
fn has_typed_name(words: &[&str]) -> bool {
    words.windows(2).any(|two| matches!(two, [":", "int" | "float" | "entero" | "flotante"]))
}

/// Whether a block follows the word `main` with no parentheses between.
fn has_bare_main(words: &[&str], main: &str) -> bool {
    words.windows(2).any(|two| two == [main, "{"])
}

fn last_word<'a>(words: &[&'a str]) -> &'a str {
    words.iter().copied().rfind(|word| !matches!(*word, ";" | ".")).unwrap_or_default()
}
