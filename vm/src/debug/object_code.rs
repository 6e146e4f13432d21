//! Expressions for object code, which has none of its own: `X`, or `X OP Y` as in a quad.

use super::lookup::value_of;
use super::{DebugError, Debugger};
use crate::{BinaryOp, Value, unescape};

impl Debugger {
    /// The value of `text` in the call at `depth`.
    pub(super) fn evaluate_in_object_code(
        &mut self,
        depth: usize,
        text: &str,
    ) -> Result<Value, DebugError> {
        let (a, symbol, b) = match *words(text) {
            [word] => return self.operand(depth, word),
            [a, symbol, b] => (a, symbol, b),
            _ => {
                let help = "on the cells of quads, an expression is X, or X OP Y with spaces, such as `@15000 < 3`";
                return Err(DebugError::BadExpression(help.to_owned()));
            }
        };
        let op = BinaryOp::ALL.into_iter().find(|op| op.symbol() == symbol.replace("!=", "<>"));
        let op =
            op.ok_or_else(|| DebugError::BadExpression(format!("`{symbol}` is no operator")))?;
        let (a, b) = (self.operand(depth, a)?, self.operand(depth, b)?);
        let (a, b) = (a.as_literal_of(b.ty()), b.as_literal_of(a.ty()));
        op.apply(a, b).ok_or_else(|| {
            let [a, b] = [a, b].map(|value| self.machine.program().literal(value));
            DebugError::BadExpression(format!("{a} {symbol} {b} has no value"))
        })
    }

    fn operand(&mut self, depth: usize, word: &str) -> Result<Value, DebugError> {
        let quoted = word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        if let Some(text) = quoted.and_then(unescape) {
            return Ok(self.machine.string_value(&text));
        }
        if let Some(address) = self.address_in(depth, word) {
            return Ok(address);
        }
        if let Some(cell) = self.look_up(depth, word)?.and_then(|variable| variable.cell()) {
            return value_of(cell, word);
        }
        word.parse().map_err(|()| {
            DebugError::BadExpression(format!("`{word}` is no name, @ADDRESS or literal here"))
        })
    }
}

/// The words between the blanks of `text`. A word that opens a string takes in that string's blanks.
pub(super) fn words(text: &str) -> Vec<&str> {
    let (mut in_string, mut is_escaped, mut opens_word) = (false, false, true);
    let is_gap = |c: char| {
        if c == '"' && !is_escaped && (in_string || opens_word) {
            in_string = !in_string;
        }
        is_escaped = c == '\\' && !is_escaped;
        opens_word = c.is_whitespace() && !in_string;
        opens_word
    };
    text.split(is_gap).filter(|word| !word.is_empty()).collect()
}
