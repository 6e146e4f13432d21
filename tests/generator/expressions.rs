//! Expressions of a given type. `depth` is how many more levels of operators one may have.

use super::Generator;
use super::tree::{Expr, Op, Place, Type, Variable};

const EDGES: &[i32] =
    &[i32::MAX, i32::MIN, i32::MAX - 1, i32::MIN + 1, 1 << 30, 65536, 46341, 16_777_217, 255, -128];
const DIVISORS: &[i32] = &[1, -1, 2, -2, 3, 4, 5, 7, -7, 8, 10, 16, 641, 1000, i32::MAX, i32::MIN];
const FLOATS: &[&str] = &[
    "0.0",
    "1.0",
    "-1.0",
    "2.0",
    "0.5",
    "0.1",
    "-2.5",
    "3.0",
    "7.25",
    "0.3",
    "100.0",
    "-0.0",
    "16777216.0",
    "1.0E-7",
    "3.0E38",
    "1.0E-40",
];
const STRINGS: &[&str] = &["", "a", "A", "a b", "año", "%d %s", "# // /*", r#"\"\\\t"#];
const COMPARISONS: &[Op] =
    &[Op::Less, Op::AtMost, Op::Greater, Op::AtLeast, Op::Equal, Op::Unequal];

impl Generator {
    pub(super) fn int(&mut self) -> i32 {
        match self.rng.u32(..20) {
            0..2 => self.pick(EDGES),
            2 => self.rng.i32(..),
            3..7 => self.rng.i32(-100..100),
            _ => self.rng.i32(-1..9),
        }
    }

    pub(super) fn number_type(&mut self) -> Type {
        if self.any_type() == Type::Float { Type::Float } else { Type::Int }
    }

    /// What can be stored in a cell of type `ty`.
    pub(super) fn value_for(&mut self, ty: Type, depth: u32) -> Expr {
        let conversion = self.features.conversions.iter().find(|(_, to)| *to == ty);
        let from = conversion.filter(|_| self.chance(20)).map_or(ty, |(from, _)| *from);
        self.expr(from, depth)
    }

    /// What an `if` can test.
    pub(super) fn test(&mut self, depth: u32) -> Expr {
        let is_int = self.features.int_conditions && self.chance(20);
        self.expr(if is_int { Type::Int } else { Type::Bool }, depth)
    }

    /// The other operand for one of type `ty`: an int will do beside a float.
    fn partner(&mut self, ty: Type, depth: u32) -> Expr {
        let converts = ty == Type::Float && self.chance(20);
        self.expr(if converts { Type::Int } else { ty }, depth)
    }

    pub(super) fn expr(&mut self, ty: Type, depth: u32) -> Expr {
        if depth == 0 {
            return self.leaf(ty);
        }
        let special = match self.rng.u32(..100) {
            0..18 => self.repetition(ty),
            18..32 => self.callee(Some(ty)).map(|f| self.call_as_value(&f, ty, depth - 1)),
            32..38 if self.body.result == Some(ty) => self.recursion(depth - 1).map(Expr::Call),
            38..48 => self.place(ty, depth - 1).map(Expr::Place),
            48 if self.features.read_is_a_value => Some(Expr::Read(ty)),
            _ => None,
        };
        let made = special.unwrap_or_else(|| match ty {
            Type::Int | Type::Float => self.arithmetic(ty, depth - 1),
            Type::Bool => self.condition(depth - 1),
            Type::Char | Type::String => self.leaf(ty),
        });
        if made.pure_size().is_some_and(|size| (2..12).contains(&size)) {
            self.scope.seen.push((ty, made.clone()));
        }
        made
    }

    /// One of the last few expressions again, though its variables may have changed since.
    fn repetition(&mut self, ty: Type) -> Option<Expr> {
        let latest = self.scope.seen.iter().rev().filter(|seen| seen.0 == ty).take(5);
        Some(match self.rng.choice(latest.collect::<Vec<_>>())?.1.clone() {
            // The same value only if the operator commutes.
            Expr::Binary(left, op, right)
                if !matches!(op, Op::Divide | Op::Remainder | Op::And | Op::Or)
                    && self.chance(20) =>
            {
                Expr::Binary(right, op, left)
            }
            same => same,
        })
    }

    fn leaf(&mut self, ty: Type) -> Expr {
        let variable = match self.rng.u32(..100) {
            0..20 if ty == Type::Int => self.bounded_within(i32::MIN, i32::MAX),
            0..72 => self.place(ty, 0).map(Expr::Place),
            _ => None,
        };
        variable.unwrap_or_else(|| match ty {
            Type::Int => Expr::Int(self.int()),
            Type::Float => Expr::Float(self.pick(FLOATS)),
            Type::Char => Expr::Char(self.pick(&['a', 'b', 'z', 'A'])),
            Type::String => Expr::String(self.pick(STRINGS)),
            Type::Bool if self.features.truth_constants => Expr::Bool(self.rng.bool()),
            Type::Bool => self.comparison(0),
        })
    }

    fn operand(&mut self, ty: Type, depth: u32) -> Expr {
        let depth = self.rng.u32(depth / 2..=depth);
        self.expr(ty, depth)
    }

    fn arithmetic(&mut self, ty: Type, depth: u32) -> Expr {
        let left = self.operand(ty, depth);
        let op = match self.rng.u32(..20) {
            0 => return Expr::Negate(Box::new(left)),
            1..8 => Op::Add,
            8..12 => Op::Subtract,
            12..16 => Op::Multiply,
            16..18 if self.features.remainder && ty == Type::Int => Op::Remainder,
            _ => Op::Divide,
        };
        if ty == Type::Int && matches!(op, Op::Divide | Op::Remainder) {
            return left.with(op, self.divisor(depth));
        }
        // `x - x` tempts an optimiser, and is not 0 for every float.
        if left.pure_size().is_some() && self.chance(5) {
            return left.clone().with(op, left);
        }
        let right = self.partner(ty, depth);
        if self.rng.bool() { left.with(op, right) } else { right.with(op, left) }
    }

    fn divisor(&mut self, depth: u32) -> Expr {
        if self.risky() {
            return self.operand(Type::Int, depth);
        }
        let computed = match self.rng.u32(..10) {
            // An odd number is not zero, however it wraps.
            0..3 => {
                let even = self.operand(Type::Int, depth).with(Op::Multiply, Expr::Int(2));
                Some(even.with(Op::Subtract, Expr::Int(1)))
            }
            3..5 => self.bounded_within(1, i32::MAX),
            _ => None,
        };
        computed.unwrap_or_else(|| Expr::Int(self.pick(DIVISORS)))
    }

    fn condition(&mut self, depth: u32) -> Expr {
        let op = match self.rng.u32(..20) {
            0..2 if self.features.not => {
                return Expr::Not(Box::new(self.expr(Type::Bool, depth)));
            }
            2..9 if !self.features.connectives => return self.comparison(depth),
            // The right operand fails unless it is skipped.
            2 if self.features.short_circuit || self.risky() => {
                let divisor = self.scalar(Type::Int).map_or(Expr::Int(0), Expr::Place);
                let quotient = self.leaf(Type::Int).with(Op::Divide, divisor.clone());
                let test = quotient.with(self.pick(COMPARISONS), self.leaf(Type::Int));
                let (guard, op) = self.pick(&[(Op::Unequal, Op::And), (Op::Equal, Op::Or)]);
                return divisor.with(guard, Expr::Int(0)).with(op, test);
            }
            3..6 => Op::And,
            6..9 => Op::Or,
            9 => self.pick(&[Op::Equal, Op::Unequal]),
            _ => return self.comparison(depth),
        };
        self.expr(Type::Bool, depth).with(op, self.operand(Type::Bool, depth))
    }

    fn comparison(&mut self, depth: u32) -> Expr {
        let ty = self.any_type();
        let op = match ty {
            Type::Int | Type::Float => self.pick(COMPARISONS),
            Type::Char | Type::Bool | Type::String => self.pick(&[Op::Equal, Op::Unequal]),
        };
        let left = self.operand(ty, depth);
        let with_itself = left.pure_size().is_some() && self.chance(6);
        let right = if with_itself { left.clone() } else { self.partner(ty, depth / 2) };
        left.with(op, right)
    }

    /// A variable that may be assigned. The latest ones, which are local, come up more often.
    fn variable(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let most = self.pick(&[3, 8, usize::MAX, usize::MAX]);
        let fitting = self.scope.variables.iter().rev().filter(|variable| fits(variable));
        self.rng.choice(fitting.take(most).collect::<Vec<_>>()).cloned()
    }

    pub(super) fn scalar(&mut self, ty: Type) -> Option<Place> {
        Some(self.variable(|v| v.ty == ty && v.sizes.is_empty())?.at(Vec::new()))
    }

    pub(super) fn target(&mut self, ty: Type) -> Option<Place> {
        self.place(ty, 1)
    }

    fn place(&mut self, ty: Type, depth: u32) -> Option<Place> {
        let variable = self.variable(|variable| variable.ty == ty)?;
        Some(variable.at(variable.sizes.iter().map(|&size| self.index(size, depth)).collect()))
    }

    fn index(&mut self, size: i32, depth: u32) -> Expr {
        if self.risky() && self.rng.bool() {
            return match depth {
                0 => Expr::Int(self.pick(&[-1, size])),
                _ => self.expr(Type::Int, depth - 1),
            };
        }
        let computed = match self.rng.u32(..10) {
            0..5 => self.bounded_within(0, size - 1),
            5 => self.bounded_within(-1, size - 2).map(|i| i.with(Op::Add, Expr::Int(1))),
            6 => self.bounded_within(1, size).map(|i| i.with(Op::Subtract, Expr::Int(1))),
            7 => {
                self.bounded_within(0, size - 1).map(|i| Expr::Int(size - 1).with(Op::Subtract, i))
            }
            // Any int, brought within bounds: a remainder is above `-half` and below `half`.
            8 => self.scalar(Type::Int).map(|place| {
                let (any, half) = (Expr::Place(place), (size + 1) / 2);
                let whole = any.clone().with(Op::Divide, Expr::Int(half));
                let remainder = any.with(Op::Subtract, whole.with(Op::Multiply, Expr::Int(half)));
                remainder.with(Op::Add, Expr::Int(half - 1))
            }),
            _ => None,
        };
        computed.unwrap_or_else(|| Expr::Int(self.rng.i32(0..size)))
    }

    fn bounded_within(&mut self, low: i32, high: i32) -> Option<Expr> {
        let fits = self.scope.bounded.iter().filter(|(_, r)| low <= *r.start() && *r.end() <= high);
        self.rng.choice(fits.collect::<Vec<_>>()).map(|(name, _)| Expr::named(name))
    }
}
