//! Finds habits among the tokens of a text that has errors.
//!
//! The lexer did not know them, so `!=` may be a stray and an `=`, and a string any run of tokens.
//! They are therefore matched in the text, from the start of a token.

use std::collections::HashSet;
use std::ops::Range;

use quadrille_vm::{Span, TokenClass};

use super::{Habit, Habits, is_among};
use crate::front::kit::{Kind, Parser, did_you_mean, quote};
use crate::text::Diagnostic;
use crate::text::lookalikes::meant;

/// The errors that stand for all others in a stretch of the text.
pub struct Explanation {
    pub tokens: Range<usize>,
    /// The offsets at which the errors that are replaced may start.
    pub reach: Range<u32>,
    pub errors: Vec<Diagnostic>,
    /// Whether no further text could make it right.
    pub is_complete: bool,
}

/// One use of a habit.
struct Found {
    /// None for a misspelt keyword.
    habit: Option<Habit>,
    token: usize,
    error: Diagnostic,
}

pub struct Search<'p, 's, K, S> {
    pub parser: &'p Parser<'s, K, S>,
    habits: &'p Habits,
    /// The parser's errors, in source order.
    errors: Vec<&'p Diagnostic>,
    /// The words that the text uses as names of its own, which are then no habit.
    pub declared: HashSet<&'s str>,
    /// Arrays are one mistake, however often they are used.
    has_blamed_arrays: bool,
}

impl<'p, 's, K: Kind, S> Search<'p, 's, K, S> {
    pub fn new(parser: &'p Parser<'s, K, S>, habits: &'p Habits) -> Self {
        let mut errors: Vec<_> = parser.problems.errors().iter().collect();
        errors.sort_by_key(|error| error.primary.span.start);
        let mut search =
            Search { parser, habits, errors, declared: HashSet::new(), has_blamed_arrays: false };
        let declarations = (0..search.len()).filter(|&at| search.is_declaration(at));
        search.declared = declarations.map(|at| search.word(at)).collect();
        search
    }

    pub fn run(mut self) -> Vec<Explanation> {
        let last_error = self.errors.last().map_or(0, |error| error.primary.span.end);
        let (mut explanations, mut at) = (Vec::new(), 0);
        while at < self.len() && self.span(at).start <= last_error {
            let (found, end) = self.statement(at);
            explanations.extend(self.explain(found, end));
            at = end;
        }
        explanations
    }

    /// The habits in the statement that starts at token `start`, and the token after it. Of a
    /// statement that holds others this is only the head, unless it is itself a habit.
    fn statement(&self, start: usize) -> (Vec<Found>, usize) {
        let (mut found, mut at) = (Vec::<Found>::new(), start);
        while at < self.len() && (at == start || !self.is_fresh_start(at)) {
            let Some(next) = self.habit_at(at, start) else {
                at += 1;
                if matches!(self.word(at - 1), ";" | "{" | "}") {
                    break;
                }
                continue;
            };
            let (habit, end) = (next.habit, next.error.primary.span.end);
            if found.iter().all(|earlier| earlier.error.help != next.error.help) {
                found.push(next);
            }
            if let Some(Habit::Statement(_)) = habit {
                return (found, self.end_of_construct(at));
            }
            at = self.first_token_from(end).max(at + 1);
            // `= {1, 2}` opens no block.
            if habit == Some(Habit::Array) && (self.word(at), self.word(at + 1)) == ("=", "{") {
                return (found, self.end_of_construct(at));
            }
        }
        (found, at)
    }

    /// Lets the habits `found` in a statement, which ends before token `end`, stand for its errors.
    fn explain(&mut self, mut found: Vec<Found>, end: usize) -> Option<Explanation> {
        let first = found.first_mut()?;
        let (start, span) = (first.token, first.error.primary.span);
        let reach = span.start..self.span(end - 1).end.max(span.end);
        let blamed = self
            .error_from(reach.start)
            .filter(|error| reach.contains(&error.primary.span.start))?;
        // A character that only looks right has an error of its own, which says more.
        let is_lookalike = |error: &&Diagnostic| {
            let at = error.primary.span.start;
            reach.contains(&at)
                && self.parser.text[at as usize..]
                    .starts_with(|c: char| !c.is_ascii() && meant(c).is_some())
        };
        if self.errors.iter().any(is_lookalike) {
            return None;
        }
        // A parser that stopped at the very word knows best what it wanted there.
        if blamed.primary.span == span && matches!(first.habit, None | Some(Habit::UnknownType)) {
            let help = blamed.help.clone().or(first.error.help.take());
            first.error = blamed.clone().maybe_help(help);
        }
        let is_complete = first.habit == Some(Habit::ShortAssignment);
        found.retain(|each| {
            each.habit != Some(Habit::Array)
                || !std::mem::replace(&mut self.has_blamed_arrays, true)
        });
        let errors = found.into_iter().map(|found| found.error).collect();
        Some(Explanation { tokens: start..end, reach, errors, is_complete })
    }

    /// The parser's first error at `offset` or later.
    fn error_from(&self, offset: u32) -> Option<&'p Diagnostic> {
        self.errors
            .get(self.errors.partition_point(|error| error.primary.span.start < offset))
            .copied()
    }

    /// The habit that begins at token `at`, in the statement that begins at token `start`.
    fn habit_at(&self, at: usize, start: usize) -> Option<Found> {
        let known = self.habits.rows().find_map(|(habit, advice)| {
            let (span, what) = self.matches(habit, at)?;
            let message = format!("{} has no {what}", self.habits.language);
            let error = match habit {
                Habit::ShortAssignment => {
                    let (span, long_form) = self.written_out(start, at, span);
                    Diagnostic::error(span, message).help(advice.replace("{}", &long_form))
                }
                _ => Diagnostic::error(span, message).help(advice),
            };
            Some(Found { habit: Some(habit), token: at, error })
        });
        known.or_else(|| self.misspelt_keyword(at)).or_else(|| self.unknown_type(at))
    }

    /// The text of `habit`, if it begins at token `at`, and what to call it.
    fn matches(&self, habit: Habit, at: usize) -> Option<(Span, String)> {
        let (span, word) = (self.span(at), self.word(at));
        let rest = &self.parser.text[span.start as usize..];
        let line = || rest.find('\n').unwrap_or(rest.len());
        let opens =
            |symbols: &'static str| symbols.split(' ').find(|&symbol| rest.starts_with(symbol));
        let is_word = |words| self.is_free_word(at) && is_among(word, words);
        let (length, what) = match habit {
            Habit::Operator(words) if self.class(at) == TokenClass::Name => {
                return is_word(words).then(|| (span, quote(word)));
            }
            Habit::Statement(words) if is_word(words) && self.may_be_keyword(at) => {
                return Some((span, quote(word)));
            }
            Habit::Type(words) if is_word(words) && self.may_be_type(at) => {
                return Some((span, format!("type {}", quote(word))));
            }
            Habit::Operator(symbols) => {
                opens(symbols).map(|symbol| (symbol.len(), quote(symbol)))?
            }
            Habit::Comment(openers) => {
                let opener = opens(openers)?;
                let close = if opener == "/*" {
                    rest.find("*/").map_or(rest.len(), |end| end + 2)
                } else {
                    line()
                };
                (close, format!("{} comments", quote(opener)))
            }
            Habit::ShortAssignment => {
                let symbol = opens("++ -- += -= *= /= %=")?;
                let is_sum = !symbol.ends_with('=')
                    && self.is_operand(at.wrapping_sub(1))
                    && self.is_operand(at + 2)
                    && !self.starts_line(at + 2);
                if is_sum {
                    return None;
                }
                (symbol.len(), quote(symbol))
            }
            Habit::Text if self.class(at) == TokenClass::Error => {
                let mark = opens("\" '")?;
                let close = rest[1..].find([mark.as_bytes()[0].into(), '\n']);
                (close.map_or(rest.len(), |close| close + 2), "strings".to_owned())
            }
            Habit::Float => (float_length(rest)?, "floats".to_owned()),
            Habit::Array
                if rest.starts_with('[')
                    && self.may_be_array(at.wrapping_sub(1))
                    && !self.starts_line(at + 1) =>
            {
                (bracketed_length(rest), "arrays".to_owned())
            }
            Habit::List if rest.starts_with('[') && self.may_be_list(at) => {
                (bracketed_length(rest), "list brackets".to_owned())
            }
            _ => return None,
        };
        let is_own_token = length <= word.len() && self.class(at) != TokenClass::Error;
        if is_own_token {
            return None;
        }
        Some((Span { end: span.start + length as u32, ..span }, what))
    }

    /// `x = x + 2` for the `x += 2` whose operator is token `at`, with the text up to that.
    fn written_out(&self, start: usize, at: usize, operator: Span) -> (Span, String) {
        let (text, after) = (self.parser.text, self.first_token_from(operator.end));
        let sign = &text[operator.range()][..1];
        let (span, place) = match self.word(at.wrapping_sub(1)) {
            "]" => (self.span(start).to(operator), self.span(start).to(self.span(at - 1))),
            _ if at > start && self.class(at - 1) == TokenClass::Name => {
                let is_attribute = at > start + 2 && self.word(at - 2) == ".";
                let place =
                    self.span(if is_attribute { at - 3 } else { at - 1 }).to(self.span(at - 1));
                (place.to(operator), place)
            }
            _ => (operator, self.span(after)),
        };
        let place = if place.end > operator.end && self.class(after) != TokenClass::Name {
            "x"
        } else {
            &text[place.range()]
        };
        let rest = &text[operator.end as usize..];
        let value = rest[..rest.find([';', '\n', '}']).unwrap_or(rest.len())].trim();
        let long_form = if !text[operator.range()].ends_with('=') {
            format!("{place} = {place} {sign} 1")
        } else if value == self.word(after) {
            format!("{place} = {place} {sign} {value}")
        } else {
            format!("{place} = {place} {sign} ({value})")
        };
        (span, quote(&long_form))
    }

    fn misspelt_keyword(&self, at: usize) -> Option<Found> {
        if !self.is_free_word(at) {
            return None;
        }
        // Within a statement, it can only be a keyword that the parser went on to miss.
        let wanted = self.error_from(self.span(at).start)?.primary.text.as_str();
        let may_start = self.may_be_keyword(at);
        let candidates = self
            .parser
            .keywords
            .iter()
            .copied()
            .filter(|word| may_start || wanted.split('`').any(|missed| missed == *word));
        let help = did_you_mean(self.word(at), candidates)?;
        let error =
            Diagnostic::error(self.span(at), format!("unknown word {}", quote(self.word(at))));
        Some(Found { habit: None, token: at, error: error.help(help) })
    }

    fn unknown_type(&self, at: usize) -> Option<Found> {
        let is_declaration = self.class(at + 1) == TokenClass::Name
            && !self.starts_line(at + 1)
            && matches!(self.word(at + 2), ";" | "=" | "," | "(" | ")" | "[" | "")
            && (self.may_be_keyword(at) || self.is_in_parameters(at));
        if !is_declaration || !self.is_free_word(at) {
            return None;
        }
        let (habit, advice) = self.habits.rows().find(|&(habit, _)| habit == Habit::UnknownType)?;
        let error =
            Diagnostic::error(self.span(at), format!("unknown type {}", quote(self.word(at))));
        let help = did_you_mean(self.word(at), self.parser.keywords.iter().copied());
        Some(Found { habit: Some(habit), token: at, error: error.help(advice).maybe_help(help) })
    }
}

/// The length of the `2.5` that opens `text`, if one does.
fn float_length(text: &str) -> Option<usize> {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    let fraction = digits(text[whole..].strip_prefix('.')?);
    (whole > 0 && fraction > 0).then_some(whole + 1 + fraction)
}

/// The length of the brackets that open `text`, or of its first line if they are never closed.
fn bracketed_length(text: &str) -> usize {
    let mut open = 0;
    for (at, byte) in text.bytes().enumerate() {
        open += isize::from(byte == b'[') - isize::from(byte == b']');
        if open == 0 {
            return at + 1;
        }
    }
    text.find('\n').unwrap_or(text.len())
}
