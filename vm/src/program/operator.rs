//! The binary operators: the semantic cube, and the one place that says what each computes.

use crate::{Type, Value};

/// An operator of [`crate::Quad::Binary`], with its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
#[non_exhaustive]
pub enum BinaryOp {
    /// `+`; ints wrap
    Add = 0,
    /// `-`; ints wrap
    Sub = 1,
    /// `/`; on ints it cuts toward zero, wraps, and traps on a zero divisor
    Div = 2,
    /// `*`; ints wrap
    Mul = 3,
    /// `>`
    Gt = 4,
    /// `<`
    Lt = 5,
    /// `>=`
    Ge = 6,
    /// `<=`
    Le = 7,
    /// `==`
    Eq = 8,
    /// `<>`, the only comparison that NaN satisfies
    Ne = 9,
    /// `&`, on bools that are both already computed
    And = 10,
    /// `|`, likewise
    Or = 11,
    /// `%`, on ints; it has the sign of the dividend, and traps on a zero divisor
    Rem = 25,
}

use BinaryOp::*;

impl BinaryOp {
    /// All of them, by number.
    pub const ALL: [BinaryOp; 13] = [Add, Sub, Div, Mul, Gt, Lt, Ge, Le, Eq, Ne, And, Or, Rem];

    /// Its number in object files.
    pub fn number(self) -> u8 {
        self as u8
    }

    /// The operator with this number, if there is one.
    pub const fn from_number(number: u8) -> Option<BinaryOp> {
        match number {
            0..=11 => Some(BinaryOp::ALL[number as usize]),
            25 => Some(Rem),
            _ => None,
        }
    }

    /// Its name in listings.
    pub fn symbol(self) -> &'static str {
        match self {
            Add => "+",
            Sub => "-",
            Div => "/",
            Mul => "*",
            Gt => ">",
            Lt => "<",
            Ge => ">=",
            Le => "<=",
            Eq => "==",
            Ne => "<>",
            And => "&",
            Or => "|",
            Rem => "%",
        }
    }

    /// Whether it is one of `> < >= <= == <>`.
    #[inline(always)]
    pub const fn is_comparison(self) -> bool {
        matches!(self, Gt | Lt | Ge | Le | Eq | Ne)
    }

    /// The operator that gives the same result from the operands the other way round, if any does.
    pub fn mirrored(self) -> Option<BinaryOp> {
        match self {
            Add | Mul | Eq | Ne | And | Or => Some(self),
            Gt => Some(Lt),
            Lt => Some(Gt),
            Ge => Some(Le),
            Le => Some(Ge),
            Sub | Div | Rem => None,
        }
    }

    /// The semantic cube: the type of `a op b`, if the operator takes such operands. An int that
    /// meets a float is first rounded to a float.
    pub fn result(self, a: Type, b: Type) -> Option<Type> {
        let number = |ty| matches!(ty, Type::Int | Type::Float);
        let (numbers, dynamics) =
            (number(a) && number(b), (a, b) == (Type::Dynamic, Type::Dynamic));
        match self {
            Add | Sub | Mul | Div if numbers => Some(if a == b { a } else { Type::Float }),
            Rem if a == Type::Int && b == Type::Int => Some(Type::Int),
            Gt | Lt | Ge | Le | Eq | Ne if numbers => Some(Type::Bool),
            Add | Sub | Mul | Div | Rem if dynamics => Some(Type::Dynamic),
            Gt | Lt | Ge | Le if dynamics => Some(Type::Bool),
            Eq | Ne if a == b => Some(Type::Bool),
            And | Or if a == Type::Bool && b == Type::Bool => Some(Type::Bool),
            _ => None,
        }
    }

    /// `a op b`; none if it traps or needs the heap, or if the cube has no entry for it.
    pub fn apply(self, a: Value, b: Value) -> Option<Value> {
        let ty = self.result(a.ty(), b.ty())?;
        let bits = if a.ty() == Type::Dynamic {
            self.on_small_dynamics(a.bits(), b.bits())?
        } else if a.ty() == Type::Float || b.ty() == Type::Float {
            self.on_floats(a.converted(Type::Float).bits(), b.converted(Type::Float).bits())
        } else {
            self.on_ints(a.bits(), b.bits())?
        };
        Some(Value::from_bits(ty, bits))
    }

    /// The result's cell, from the cells of two ints, chars or bools; none for a zero divisor.
    #[inline(always)]
    pub(crate) fn on_ints(self, a: u64, b: u64) -> Option<u64> {
        let (a, b) = (a as i32, b as i32);
        let result = match self {
            Add => a.wrapping_add(b),
            Sub => a.wrapping_sub(b),
            Mul => a.wrapping_mul(b),
            Div | Rem if b == 0 => return None,
            Div => a.wrapping_div(b),
            Rem => a.wrapping_rem(b),
            And => a & b,
            Or => a | b,
            _ => i32::from(self.compare(a, b)),
        };
        Some(Value::Int(result).bits())
    }

    /// The result for two integers of 64 bits; none for a zero divisor.
    #[inline(always)]
    pub(crate) fn on_longs(self, a: i64, b: i64) -> Option<i64> {
        Some(match self {
            Add => a.wrapping_add(b),
            Sub => a.wrapping_sub(b),
            Mul => a.wrapping_mul(b),
            Div | Rem if b == 0 => return None,
            Div => a.wrapping_div(b),
            Rem => a.wrapping_rem(b),
            _ => i64::from(self.compare(a, b)),
        })
    }

    /// The result's cell, from the cells of two dynamic values; none unless all three are small
    /// integers. Those are kept doubled, which sums and comparisons need not undo.
    #[inline(always)]
    pub(crate) fn on_small_dynamics(self, a: u64, b: u64) -> Option<u64> {
        if (a | b) & 1 != 0 {
            return None;
        }
        let (a, b) = (a as i64, b as i64);
        let result = match self {
            Add => a.checked_add(b)?,
            Sub => a.checked_sub(b)?,
            Mul => a.checked_mul(b >> 1)?,
            Div => self.on_longs(a, b)?.checked_mul(2)?,
            _ => self.on_longs(a, b)?,
        };
        Some(result as u64)
    }

    /// The result's cell, from the cells of two floats.
    #[inline(always)]
    pub(crate) fn on_floats(self, a: u64, b: u64) -> u64 {
        let (a, b) = (f32::from_bits(a as u32), f32::from_bits(b as u32));
        let result = match self {
            Add => Value::Float(a + b),
            Sub => Value::Float(a - b),
            Mul => Value::Float(a * b),
            Div => Value::Float(a / b),
            _ => Value::Bool(self.compare(a, b)),
        };
        result.bits()
    }

    #[inline(always)]
    fn compare<T: PartialOrd>(self, a: T, b: T) -> bool {
        match self {
            Gt => a > b,
            Lt => a < b,
            Ge => a >= b,
            Le => a <= b,
            Eq => a == b,
            _ => a != b,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Value::{Bool, Float, Int};

    #[test]
    fn ints_wrap_and_only_a_zero_divisor_traps() {
        assert_eq!(Div.apply(Int(i32::MIN), Int(-1)), Some(Int(i32::MIN)));
        assert_eq!(Rem.apply(Int(i32::MIN), Int(-1)), Some(Int(0)));
        assert_eq!(Rem.apply(Int(-7), Int(2)), Some(Int(-1)));
        assert_eq!(Div.apply(Int(1), Int(0)), None);
        assert_eq!(Div.apply(Int(1), Float(0.0)), Some(Float(f32::INFINITY)));
    }

    #[test]
    fn an_int_is_rounded_before_it_meets_a_float() {
        assert_eq!(Eq.apply(Int(16_777_217), Float(16_777_216.0)), Some(Bool(true)));
        assert_eq!(Ne.apply(Float(f32::NAN), Float(f32::NAN)), Some(Bool(true)));
    }
}
