//! A program's input, and how `read` takes values from it.

use super::{Stop, Trap};
use crate::{Type, Value, excerpt};

/// The input that has arrived so far. It is kept whole, so that a run can be played again.
#[derive(Clone, Debug, Default)]
pub struct Input {
    bytes: Vec<u8>,
    closed: bool,
}

/// Some editors start a file with this.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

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

    /// The first value after position `at`, and the position after that value. A number is a whole
    /// word, so that `1,000` is refused and not taken for 1.
    pub(super) fn read(&self, mut at: usize, wanted: Type) -> Result<(Value, usize), Stop> {
        if at == 0 && self.bytes.starts_with(BYTE_ORDER_MARK) {
            at = BYTE_ORDER_MARK.len();
        } else if at == 0 && BYTE_ORDER_MARK.starts_with(&self.bytes) && !self.closed {
            return Err(Stop::NeedsInput);
        }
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
        let end = end_of(start, |byte| !is_blank(byte));
        if end == self.bytes.len() && !self.closed {
            return Err(Stop::NeedsInput);
        }
        let word = String::from_utf8_lossy(&self.bytes[start..end]);
        // Rust also reads `inf` and `nan` as floats; neither is finite.
        let value = match wanted {
            Type::Float => word.parse().ok().filter(|x: &f32| x.is_finite()).map(Value::Float),
            _ => word.parse().ok().map(Value::Int),
        };
        value
            .map(|value| (value, end))
            .ok_or_else(|| Trap::BadInput { wanted, found: excerpt(&word, 40) }.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_a_whole_word() {
        assert_eq!(Input::whole(" \r\n-12 x").read(0, Type::Int), Ok((Value::Int(-12), 6)));
        for word in ["-12abc", "1,000", "2,5", "1e3"] {
            let bad = Trap::BadInput { wanted: Type::Int, found: word.into() };
            assert_eq!(Input::whole(word).read(0, Type::Int), Err(bad.into()));
        }
    }

    #[test]
    fn a_byte_order_mark_is_skipped_however_it_arrives() {
        let mut input = Input::default();
        for byte in "\u{feff}x".bytes() {
            assert_eq!(input.read(0, Type::Char), Err(Stop::NeedsInput));
            input.push(&[byte]);
        }
        assert_eq!(input.read(0, Type::Char), Ok((Value::Char(b'x'), 4)));
    }

    #[test]
    fn a_number_that_may_go_on_waits_for_more() {
        let mut input = Input::default();
        input.push(b"1.");
        assert_eq!(input.read(0, Type::Float), Err(Stop::NeedsInput));
        input.push(b"5e1\n");
        assert_eq!(input.read(0, Type::Float), Ok((Value::Float(15.0), 5)));
    }

    #[test]
    fn only_finite_decimal_numbers_are_floats() {
        for word in ["inf", "nan", "1e39", "0x10", ".", "1,5"] {
            let read = Input::whole(word).read(0, Type::Float);
            assert!(matches!(read, Err(Stop::Trapped(Trap::BadInput { .. }))), "{word}");
        }
    }
}
