//! A program's input, and how `read` takes values from it.

use super::{Stop, Trap};
use crate::{Type, Value, excerpt};

/// The input that has arrived so far. It is kept whole, so that a run can be played again.
#[derive(Clone, Debug, Default)]
pub struct Input {
    bytes: Vec<u8>,
    closed: bool,
}

fn is_blank(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == b'\x0b'
}

impl Input {
    /// An input that is all there.
    pub fn whole(bytes: impl Into<Vec<u8>>) -> Input {
        Input { bytes: bytes.into(), closed: true }
    }

    /// Adds what has arrived, unless the input is closed.
    pub fn push(&mut self, bytes: &[u8]) {
        if !self.closed {
            self.bytes.extend_from_slice(bytes);
        }
    }

    /// Says that no more will come.
    pub fn close(&mut self) {
        self.closed = true;
    }

    /// Whether no more will come.
    pub(crate) fn is_closed(&self) -> bool {
        self.closed
    }

    /// All that has arrived.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The first value after position `at`, and the position after that value.
    pub(super) fn read(
        &self,
        at: usize,
        wanted: Type,
        whole_word: bool,
    ) -> Result<(Value, usize), Stop> {
        let end_of = |from: usize, belongs: fn(u8) -> bool| {
            from + self
                .bytes
                .get(from..)
                .unwrap_or_default()
                .iter()
                .take_while(|&&byte| belongs(byte))
                .count()
        };
        let start = end_of(at, is_blank);
        let Some(&first) = self.bytes.get(start) else {
            return Err(if self.closed {
                Trap::EndOfInput { wanted }.into()
            } else {
                Stop::NeedsInput
            });
        };
        if wanted == Type::Char {
            return Ok((Value::Char(first), start + 1));
        }
        let word_end = || end_of(start, |byte| !is_blank(byte));
        let end = if whole_word || wanted == Type::Float {
            word_end()
        } else {
            end_of(start + usize::from(matches!(first, b'+' | b'-')), |byte| byte.is_ascii_digit())
        };
        if end == self.bytes.len() && !self.closed {
            return Err(Stop::NeedsInput);
        }
        let word = String::from_utf8_lossy(&self.bytes[start..end]);
        // Rust also reads `inf` and `nan` as floats; neither is finite.
        let value = match wanted {
            Type::Float => word.parse().ok().filter(|x: &f32| x.is_finite()).map(Value::Float),
            _ => word.parse().ok().map(Value::Int),
        };
        let found = || excerpt(&String::from_utf8_lossy(&self.bytes[start..word_end()]), 40);
        value
            .map(|value| (value, end))
            .ok_or_else(|| Trap::BadInput { wanted, found: found() }.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_int_ends_at_its_last_digit_unless_words_are_wanted() {
        let input = Input::whole(" \r\n-12abc");
        assert_eq!(input.read(0, Type::Int, false), Ok((Value::Int(-12), 6)));
        let bad = Trap::BadInput { wanted: Type::Int, found: "-12abc".into() };
        assert_eq!(input.read(0, Type::Int, true), Err(bad.into()));
    }

    #[test]
    fn a_number_that_may_go_on_waits_for_more() {
        let mut input = Input::default();
        input.push(b"1.");
        assert_eq!(input.read(0, Type::Float, true), Err(Stop::NeedsInput));
        input.push(b"5e1\n");
        assert_eq!(input.read(0, Type::Float, true), Ok((Value::Float(15.0), 5)));
    }

    #[test]
    fn only_finite_decimal_numbers_are_floats() {
        for word in ["inf", "nan", "1e39", "0x10", ".", "1,5"] {
            let read = Input::whole(word).read(0, Type::Float, true);
            assert!(matches!(read, Err(Stop::Trapped(Trap::BadInput { .. }))), "{word}");
        }
    }
}
