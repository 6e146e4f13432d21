//! What the languages' texts have in common.

use super::tree::Op;

/// An operator as C spells it.
pub fn symbol(op: Op) -> &'static str {
    match op {
        Op::Add => "+",
        Op::Subtract => "-",
        Op::Multiply => "*",
        Op::Divide => "/",
        Op::Remainder => "%",
        Op::Less => "<",
        Op::AtMost => "<=",
        Op::Greater => ">",
        Op::AtLeast => ">=",
        Op::Equal => "==",
        Op::Unequal => "!=",
        Op::And => "&&",
        Op::Or => "||",
    }
}

/// A long one goes on two lines, so that the line of a failure tells more than its statement.
pub fn binary(left: &str, symbol: &str, right: &str) -> String {
    let gap = if left.len() + right.len() > 50 { "\n    " } else { " " };
    format!("({left}{gap}{symbol} {right})")
}

pub fn commas<T>(items: &[T], print: impl FnMut(&T) -> String) -> String {
    items.iter().map(print).collect::<Vec<_>>().join(", ")
}

pub fn lines<T>(items: &[T], mut print: impl FnMut(&T) -> String) -> String {
    items.iter().map(|item| print(item) + "\n").collect()
}

pub fn braces(inside: &str) -> String {
    let indented: String = inside.lines().map(|line| format!("  {line}\n")).collect();
    format!("{{\n{indented}}}")
}
