//! What gives an answer away: the program's text, and the other values on a sheet.
//!
//! A value travels: it is read again, copied, passed, put in an array or a list, and printed. So an
//! exercise hides a value and not a place, and compares values by what they mean.

use std::collections::HashSet;

use quadrille_vm::{Machine, Operand, Quad};

/// What stands for an answer, away from its blank.
pub const HIDDEN: &str = "?";

/// The values that a student can read in the program's text.
#[derive(Clone, Debug, Default)]
pub struct Givens {
    /// All of them. One in a comment or a string counts too.
    written: HashSet<String>,
    /// The constants that are stored, passed or printed as they stand, each with its line.
    copied: HashSet<(u32, String)>,
    /// The same, whatever the line.
    copied_anywhere: HashSet<String>,
    /// The constants that the compiler has worked out. Its quads show them, but the text does not.
    folded: HashSet<String>,
}

/// How hard it is to tell a value without running the program, hardest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Difficulty {
    /// The text does not have it.
    Computed,
    /// It is a truth value, or the text has it for some other purpose.
    Guessable,
    /// The text gives it, as in `x = 5`.
    Stated,
}

impl Givens {
    /// Those of the program that `machine` runs.
    pub fn of(machine: &Machine) -> Givens {
        let (program, mut givens) = (machine.program(), Givens::default());
        for line in program.files().iter().flat_map(|file| file.text().lines()) {
            givens.written.extend(line.split('"').flat_map(words).filter_map(meaning));
            givens.written.extend(words(line).filter_map(meaning));
        }
        for id in program.quad_ids() {
            let quad = program.quad(id);
            let computes = matches!(quad, Quad::Binary { .. } | Quad::Ver { .. });
            for operand in quad.reads() {
                let Operand::Cell(addr) = operand else { continue };
                let constant = program.constant(addr).map(|value| machine.show_value(value));
                let Some(constant) = constant.as_deref().and_then(meaning) else { continue };
                if !givens.written.contains(&constant) {
                    givens.folded.insert(constant);
                } else if !computes {
                    givens.copied.insert((program.line(program.origin(id).span), constant.clone()));
                    givens.copied_anywhere.insert(constant);
                }
            }
        }
        givens
    }

    /// How good a question `value` makes.
    pub fn difficulty(&self, value: &str) -> Difficulty {
        match meaning(value) {
            // Every cell starts at zero.
            Some(it) if it == "0" || self.copied_anywhere.contains(&it) => Difficulty::Stated,
            Some(it) if it != TRUTH && !self.written.contains(&it) => Difficulty::Computed,
            _ => Difficulty::Guessable,
        }
    }

    /// Whether the text has `value` in it.
    pub fn has(&self, value: &str) -> bool {
        meaning(value).is_some_and(|it| self.written.contains(&it))
    }
}

/// The answers of one exercise.
#[derive(Default)]
pub struct Answers {
    /// Each as it is spelt.
    whole: HashSet<String>,
    /// The meanings of their words.
    parts: HashSet<String>,
    /// Whether a character is among them. Any string may then spell it.
    has_character: bool,
}

impl Answers {
    /// Adds one. It may be a list or a closure, whose parts are then answers too.
    pub fn add(&mut self, answer: &str) {
        self.whole.insert(answer.to_owned());
        // The number of a frame is no part of a reference's value.
        let value = answer.split_once('→').map_or(answer, |(value, _)| value);
        for word in words(value) {
            self.parts.extend(meaning(word));
            self.has_character |= word.starts_with('\'');
            if word.starts_with('"') {
                self.parts.extend(word.trim_matches('"').chars().map(|c| format!("'{c}'")));
            }
            // A character and its code tell each other.
            match (word.as_bytes(), word.parse::<u8>()) {
                ([b'\'', code, b'\''], _) => self.parts.extend([code.to_string()]),
                (_, Ok(code)) => self.parts.extend([format!("'{}'", char::from(code))]),
                _ => {}
            }
        }
    }

    fn has_word(&self, word: &str) -> bool {
        (self.has_character && word.starts_with('"'))
            || meaning(word).is_some_and(|it| self.parts.contains(&it))
    }

    /// Whether `value` tells an answer.
    pub fn are_in(&self, value: &str) -> bool {
        self.hide(value) != value
    }

    /// `text`, a value or a sentence about values, with [`HIDDEN`] for each answer.
    pub fn hide(&self, text: &str) -> String {
        if self.whole.contains(text) {
            return HIDDEN.to_owned();
        }
        match text.split_once(" (frame ") {
            Some((value, frame)) if !frame.contains(' ') => {
                format!("{} (frame {frame}", self.hide(value))
            }
            _ => words(text).map(|word| if self.has_word(word) { HIDDEN } else { word }).collect(),
        }
    }

    /// The name of a cell that the run has picked: `v[3]` tells the value of an index.
    pub fn hide_in_name(&self, name: &str) -> String {
        match (name.find('['), name.rfind(']')) {
            (Some(open), Some(close)) if open < close => {
                format!("{}{}{}", &name[..open], self.hide(&name[open..close]), &name[close..])
            }
            _ => name.to_owned(),
        }
    }

    /// `code`, a quad or a statement of `line`, without the constants that are an answer. One that
    /// is only computed with stays: the student needs it, and to hide it would point it out.
    pub fn hide_in_code(&self, code: &str, line: u32, givens: &Givens) -> String {
        let tells = |word: &str| {
            meaning(word).is_some_and(|it| {
                self.parts.contains(&it)
                    && (givens.folded.contains(&it) || givens.copied.contains(&(line, it)))
            })
        };
        words(code).map(|word| if tells(word) { HIDDEN } else { word }).collect()
    }
}

/// The meaning of both truth values: if only one were hidden, the other would tell which.
const TRUTH: &str = "true";

/// What a number, a character, a string or a truth value means. It is the same for values that
/// tell each other, such as `97`, `-97` and `97.0`.
pub fn meaning(word: &str) -> Option<String> {
    let digits = word.trim_start_matches('-');
    if digits.starts_with(|c: char| c.is_ascii_digit()) {
        let whole = digits.parse::<u64>().map(|number| number.to_string());
        return whole.or_else(|_| digits.parse::<f64>().map(|number| number.to_string())).ok();
    }
    if word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false") {
        return Some(TRUTH.to_owned());
    }
    (word.len() > 2 && word.starts_with(['\'', '"'])).then(|| word.to_owned())
}

/// All of `text`, in pieces: a number, a name, a pointer, something in quotes, or one other mark.
pub fn words(mut text: &str) -> impl Iterator<Item = &str> {
    let mut follows_operand = false;
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let is_sign = first == '-' && text[1..].starts_with(|c: char| c.is_ascii_digit());
        let length = match first {
            '\'' => quoted_length(text, '\'', 6),
            '"' => quoted_length(text, '"', 1000),
            '-' if is_sign && !follows_operand => 1 + word_length(&text[1..]),
            _ => word_length(text).max(first.len_utf8()),
        };
        let (word, rest) = text.split_at(length);
        follows_operand = word.ends_with(|c: char| c.is_alphanumeric() || c == ')' || c == ']');
        text = rest;
        Some(word)
    })
}

/// How many bytes the name, number or pointer at the start of `text` has.
fn word_length(text: &str) -> usize {
    let is_number = text.starts_with(|c: char| c.is_ascii_digit());
    let mut previous = ' ';
    let ends = |c: char| {
        let is_exponent_sign = is_number && "+-".contains(c) && "eE".contains(previous);
        previous = c;
        !(c.is_alphanumeric() || "_.→$".contains(c) || is_exponent_sign)
    };
    text.find(ends).unwrap_or(text.len())
}

/// How many bytes `text` has up to its closing `quote`; 1 if none comes within `most` characters.
fn quoted_length(text: &str, quote: char, most: usize) -> usize {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1).take(most) {
        if c == quote && !is_escaped {
            return at + 1;
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    1
}

#[test]
fn an_answer_is_hidden_in_every_spelling() {
    let mut answers = Answers::default();
    ["97", "false"].into_iter().for_each(|answer| answers.add(answer));
    assert_eq!(
        answers.hide("[-97, 97.0, 'a', 9.7e+1, 197, t97, True]"),
        "[?, ?, ?, ?, 197, t97, ?]"
    );
    assert_eq!(answers.hide("n-97"), "n-?");
    assert_eq!(answers.hide_in_name("v[97] in f (frame 97)"), "v[?] in f (frame 97)");
}
