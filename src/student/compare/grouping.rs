//! An expression as it would be written with no parentheses. Two that are written alike and compute
//! different values are grouped differently, which is a mistake of precedence.

use super::rows::{Op, Row};
use super::values::{Flow, Use, ValueNumber};

/// How many operands and operators an expression may have, and still be searched for a wrong grouping.
const LONGEST_EXPRESSION: usize = 200;

/// An operand or an operator of an expression, read from left to right.
#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    Operand(ValueNumber),
    Operator(Op),
}

/// The expression that `root` computes, as it would be written with no parentheses. Each token
/// comes with the row that has it.
pub fn infix(rows: &[Row], flows: &[Flow], root: usize) -> Option<Vec<(Token, usize)>> {
    let is_operation =
        |row: usize| matches!(rows[row].op, Op::Binary(_)) && rows[row].flaw.is_none();
    let (mut tokens, mut pending) = (Vec::new(), vec![Err(root)]);
    while let Some(next) = pending.pop() {
        match next {
            Ok(token) => tokens.push(token),
            Err(row) if !is_operation(row) || tokens.len() + pending.len() > LONGEST_EXPRESSION => {
                return None;
            }
            Err(row) => {
                let side = |side: usize| match flows[row].reads[side] {
                    Use { from: Some(from), .. }
                        if is_operation(from) && rows[row].reads[side].is_temporary() =>
                    {
                        Err(from)
                    }
                    Use { value, .. } => Ok((Token::Operand(value), row)),
                };
                pending.extend([side(1), Ok((Token::Operator(rows[row].op), row)), side(0)]);
            }
        }
    }
    Some(tokens)
}
