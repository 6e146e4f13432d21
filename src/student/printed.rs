//! Compares what two compilers' programs printed.
//!
//! Teams lay their output out differently, and print numbers as their host language does. So unless
//! bytes are asked for, a text is a row of tokens: numbers, words and single signs, in any colour.

use std::borrow::Cow;

use quadrille_vm::excerpt;

use crate::text::colour;

/// Our floats have 32 bits and print six digits; most teams' have 64. Five digits must agree.
const RELATIVE_ERROR: f64 = 2e-5;
/// What rounding may leave of a difference that should be zero.
const ABSOLUTE_ERROR: f64 = 1e-6;
/// The most characters of a line that a message quotes.
const QUOTED: usize = 60;

/// Which part of an output counts, and how closely it must agree.
#[derive(Clone, Debug, Default)]
pub struct OutputRules {
    /// Compare bytes, not tokens.
    pub exact: bool,
    /// How many lines the student's compiler prints before the program's.
    pub skip: usize,
    /// The program's output starts after the first line that holds this.
    pub after: Option<String>,
    /// It ends before the first line that holds this.
    pub until: Option<String>,
    /// Lines that hold one of these do not count.
    pub ignore: Vec<String>,
}

/// The part of an output that counts.
pub(super) struct Printed<'a> {
    /// Each line with its ending, and its number in the whole output.
    lines: Vec<(usize, &'a [u8])>,
    unit: Unit,
}

/// What must be the same in two outputs.
#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Bytes,
    Tokens,
    /// What the tokens stand for, as far as another machine can be held to it.
    Values,
}

/// What is compared: a token, or a whole line if bytes count.
#[derive(Clone, Copy)]
struct Token<'a> {
    bytes: &'a [u8],
    /// An index into [`Printed::lines`].
    line: usize,
}

/// The first place where two outputs part.
pub(super) struct Mismatch {
    /// How many tokens agreed before it.
    pub agreed: usize,
    /// Whether we printed no more.
    pub ours_ended: bool,
    /// Whether they printed no more.
    pub theirs_ended: bool,
    pub says: String,
}

impl OutputRules {
    /// Our output has no banner, but loses the same other lines, so that the two stay comparable.
    pub(super) fn ours<'a>(&self, output: &'a [u8]) -> Printed<'a> {
        self.counted(output, 0)
    }

    pub(super) fn theirs<'a>(&self, output: &'a [u8]) -> Printed<'a> {
        let marker =
            self.after.as_ref().and_then(|text| lines(output).position(|l| holds(l, text)));
        self.counted(output, marker.map_or(0, |line| line + 1).saturating_add(self.skip))
    }

    fn counted<'a>(&self, output: &'a [u8], banner: usize) -> Printed<'a> {
        let lines = (1..)
            .zip(lines(output))
            .skip(banner)
            .take_while(|(_, line)| !self.until.as_ref().is_some_and(|text| holds(line, text)))
            .filter(|(_, line)| !self.ignore.iter().any(|text| holds(line, text)));
        Printed {
            lines: lines.collect(),
            unit: if self.exact { Unit::Bytes } else { Unit::Values },
        }
    }
}

fn lines(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output.split_inclusive(|&byte| byte == b'\n')
}

fn holds(line: &[u8], text: &str) -> bool {
    colour::removed(&String::from_utf8_lossy(line)).contains(text)
}

impl<'a> Printed<'a> {
    /// All that our machine printed. It spells a value in one way, so there every digit counts.
    pub fn by_our_machine(output: &'a [u8]) -> Printed<'a> {
        Printed { lines: (1..).zip(lines(output)).collect(), unit: Unit::Tokens }
    }

    fn is_exact(&self) -> bool {
        self.unit == Unit::Bytes
    }

    /// Where `theirs` first differs from this output, which is ours.
    pub fn mismatch(&self, theirs: &Printed) -> Option<Mismatch> {
        let (mut our_tokens, mut their_tokens) = (self.tokens(), theirs.tokens());
        let mut agreed = 0;
        loop {
            match (our_tokens.next(), their_tokens.next()) {
                (None, None) => return None,
                (Some(our), Some(their)) if self.agree(our, their) => agreed += 1,
                (our, their) => {
                    let says = self.describe(our, theirs, their);
                    let (ours_ended, theirs_ended) = (our.is_none(), their.is_none());
                    return Some(Mismatch { agreed, ours_ended, theirs_ended, says });
                }
            }
        }
    }

    /// How many lines `theirs` has before this output, if it ends with all of it.
    pub fn banner_in(&self, theirs: &Printed) -> Option<usize> {
        let count = self.tokens().count();
        let extra = theirs.tokens().count().checked_sub(count).filter(|_| count > 0)?;
        let (last, first) =
            (theirs.tokens().nth(extra.checked_sub(1)?)?, theirs.tokens().nth(extra)?);
        let mut pairs = self.tokens().zip(theirs.tokens().skip(extra));
        let is_banner = last.line < first.line && pairs.all(|(our, their)| self.agree(our, their));
        is_banner.then(|| theirs.lines[last.line].0)
    }

    fn tokens(&self) -> impl Iterator<Item = Token<'a>> {
        self.lines.iter().enumerate().flat_map(move |(line, &(_, mut rest))| {
            std::iter::from_fn(move || {
                if !self.is_exact() {
                    rest = rest.trim_ascii_start();
                    while let Some(length) = colour::code_length(rest) {
                        rest = rest[length..].trim_ascii_start();
                    }
                }
                if rest.is_empty() {
                    return None;
                }
                let length = if self.is_exact() { rest.len() } else { token_length(rest) };
                let (bytes, after) = rest.split_at(length);
                rest = after;
                Some(Token { bytes, line })
            })
        })
    }

    fn agree(&self, ours: Token, theirs: Token) -> bool {
        ours.bytes == theirs.bytes
            || self.unit == Unit::Values && same_value(ours.bytes, theirs.bytes)
    }

    fn describe(&self, our: Option<Token>, theirs: &Printed, their: Option<Token>) -> String {
        let expected = our.map_or("no more".to_owned(), |token| self.quote(token));
        match their {
            Some(token) => {
                let number = theirs.lines[token.line].0;
                format!("line {number} is {}, where ours has {expected}", theirs.quote(token))
            }
            None if theirs.lines.is_empty() => format!("it prints nothing; ours has {expected}"),
            None => format!("the output ends, where ours goes on with {expected}"),
        }
    }

    /// The token's line, from shortly before the token.
    fn quote(&self, token: Token) -> String {
        let line = self.lines[token.line].1;
        if self.is_exact() {
            // Escapes show the line's ending, and bytes that look alike.
            return format!("`{}`", excerpt(&line.escape_ascii().to_string(), QUOTED));
        }
        let offset = line.element_offset(&token.bytes[0]).unwrap_or_default();
        let (cut, shown) = if offset < QUOTED / 2 { ("", line) } else { ("…", &line[offset..]) };
        let shown = String::from_utf8_lossy(shown);
        format!("`{cut}{}`", excerpt(colour::removed(&shown).trim(), QUOTED))
    }
}

/// token = number | letter { letter } | any other byte
fn token_length(text: &[u8]) -> usize {
    let letters = text.iter().take_while(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
    number_length(text).unwrap_or_else(|| letters.count().max(1))
}

/// number = [ "-" ] digits [ "." digits ] [ ( "e" | "E" ) [ "+" | "-" ] digits ]
fn number_length(text: &[u8]) -> Option<usize> {
    // Where the digits end that follow one of `openers` at `start`.
    let part = |start: usize, openers: &[&str]| {
        openers.iter().find_map(|opener| {
            let rest = text[start..].strip_prefix(opener.as_bytes())?;
            let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
            (digits > 0).then_some(start + opener.len() + digits)
        })
    };
    let whole = part(0, &["", "-"])?;
    let fraction = part(whole, &["."]).unwrap_or(whole);
    Some(part(fraction, &["e", "e+", "e-", "E", "E+", "E-"]).unwrap_or(fraction))
}

/// Whether two tokens are spellings of one number or one truth value.
fn same_value(ours: &[u8], theirs: &[u8]) -> bool {
    let [ours, theirs]: [Cow<str>; 2] = [ours, theirs].map(String::from_utf8_lossy);
    if ours == "true" || ours == "false" {
        return ours.eq_ignore_ascii_case(&theirs);
    }
    let is_whole = |number: &str| number.bytes().all(|byte| byte == b'-' || byte.is_ascii_digit());
    if is_whole(&ours) && is_whole(&theirs) {
        return matches!((ours.parse::<i128>(), theirs.parse()), (Ok(a), Ok(b)) if a == b);
    }
    let (Ok(a), Ok(b)) = (ours.parse::<f64>(), theirs.parse::<f64>()) else { return false };
    if !a.is_finite() {
        return a == b || a.is_nan() && b.is_nan();
    }
    let error = (a.abs() * RELATIVE_ERROR).max(ABSOLUTE_ERROR);
    // A large int that is off by one is wrong, even if they print it as a float.
    (a - b).abs() <= if is_whole(&ours) { error.min(0.5) } else { error }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mismatch(rules: &OutputRules, ours: &str, theirs: &str) -> Option<String> {
        let theirs = rules.theirs(theirs.as_bytes());
        rules.ours(ours.as_bytes()).mismatch(&theirs).map(|mismatch| mismatch.says)
    }

    #[test]
    fn layout_and_the_spelling_of_numbers_do_not_count() {
        for (ours, theirs) in [
            ("3\n", "3.0"),
            ("x =\n3\n", "x = 3.000000\r\n"),
            ("sum\n-3\n", "sum-3"),
            ("0.333333\n1e+06\n", "0.3333333333333333 1000001"),
            ("1e-05 -0 2.23517e-08", "1.0E-5 0 8.3e-17"),
            ("true\ninf\nnan\n", "True Infinity NaN"),
            ("año 2.", "año 2 ."),
            ("x 3", "\x1b[1m\x1b[32mx\x1b[0m \x1b[33m3\x1b[0m\n"),
        ] {
            assert_eq!(mismatch(&OutputRules::default(), ours, theirs), None);
        }
    }

    #[test]
    fn values_do() {
        for (ours, theirs) in [
            ("3", "3.5"),
            ("3", "-3"),
            ("1\n2\n", "12"),
            ("2000000001", "2000000002"),
            ("999999", "999998.0"),
            ("0.333333", "0.3333"),
            ("inf", "1e308"),
            ("true", "1"),
            ("hola", "Hola"),
            ("-", "7"),
            ("1", "1 1"),
            ("1", ""),
        ] {
            assert!(mismatch(&OutputRules::default(), ours, theirs).is_some(), "{ours} {theirs}");
        }
    }

    #[test]
    fn exact_comparison_shows_what_cannot_be_seen() {
        let rules = OutputRules { exact: true, ..OutputRules::default() };
        let says = mismatch(&rules, "1\n2\n", "1\n2\r\n");
        assert_eq!(says.unwrap(), r"line 2 is `2\r\n`, where ours has `2\n`");
    }

    #[test]
    fn banners_and_chatter_are_left_out() {
        let rules = OutputRules {
            after: Some("RUN".into()),
            skip: 1,
            until: Some("done".into()),
            ignore: vec!["[vm]".into()],
            exact: true,
        };
        let theirs = "0 GOTO\n== RUN ==\n-----\n1\n[vm] call\n2\ndone\n3 ms\n";
        assert_eq!(mismatch(&rules, "1\n2\n", theirs), None);
        assert!(mismatch(&rules, "1\n3\n", theirs).unwrap().starts_with("line 6 "));
    }
}
