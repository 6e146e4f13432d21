//! Expressions of a given type. `depth` is how many more levels of operators one may have.

use super::Generator;
use crate::student::generator::features::{COMPARISONS, Construct::*};
use crate::student::generator::tree::*;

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
/// Sums and products of these are exact.
const PLAIN_FLOATS: &[&str] = &["0.5", "1.0", "1.5", "2.0", "2.5", "3.0", "4.5", "6.0"];
const PLAIN_STRINGS: &[&str] = &["a", "b", "ab"];

impl Generator<'_> {
    pub(super) fn int(&mut self) -> i32 {
        if self.is_fair {
            return match self.rng.u32(..20) {
                0 => 0,
                1..3 if self.has(NegativeConstant) => self.rng.i32(-5..0),
                3..5 => self.rng.i32(10..30),
                _ => self.rng.i32(1..8),
            };
        }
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
        let mut others = [Type::Int, Type::Float, Type::Bool].into_iter();
        let other = others.find(|&from| self.has(Conversion(from, ty)));
        let from = other.filter(|_| self.chance(20)).unwrap_or(ty);
        self.expr(from, depth)
    }

    /// What an `if` can test.
    pub(super) fn test(&mut self, depth: u32) -> Expr {
        let is_int = self.uses(IntCondition, 20);
        self.expr(if is_int { Type::Int } else { Type::Bool }, depth)
    }

    /// The other operand for one of type `ty`: an int will do beside a float.
    fn partner(&mut self, ty: Type, depth: u32) -> Expr {
        let converts = ty == Type::Float && self.uses(MixedOperands, 20);
        self.expr(if converts { Type::Int } else { ty }, depth)
    }

    pub(super) fn expr(&mut self, ty: Type, depth: u32) -> Expr {
        let depth = depth.min(self.depth);
        if depth == 0 {
            return self.leaf(ty);
        }
        let may_recurse = self.body.result == Some(ty) && (self.body.is_pure || !self.is_fair);
        let special = match self.rng.u32(..100) {
            0..18 => self.repetition(ty),
            18..32 => self.callee(Some(ty)).map(|f| self.call_as_value(&f, ty, depth - 1)),
            32..38 if may_recurse => self.recursion(depth - 1).map(Expr::Call),
            38..48 => self.place(ty, depth - 1, |_| true).map(Expr::Place),
            48 if self.has(OrderOfEffects) && self.has(Read(ty)) => Some(Expr::Read(ty)),
            _ => None,
        };
        let made = special.unwrap_or_else(|| match ty {
            Type::Int | Type::Float => self.arithmetic(ty, depth - 1),
            Type::Bool => self.condition(depth - 1),
            _ => self.leaf(ty),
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
                if !matches!(op, Op::Div | Op::Rem | Op::And | Op::Or) && self.chance(20) =>
            {
                Expr::Binary(right, op, left)
            }
            same => same,
        })
    }

    fn leaf(&mut self, ty: Type) -> Expr {
        let variable = match self.rng.u32(..100) {
            0..20 if ty == Type::Int => self.bounded_within(i32::MIN, i32::MAX),
            0..72 => self.place(ty, 0, |_| true).map(Expr::Place),
            _ => None,
        };
        variable.unwrap_or_else(|| match ty {
            Type::Bool if !self.has(Literal(ty)) => self.comparison(0),
            _ => self.constant(ty),
        })
    }

    /// An expression with no names in it.
    pub(super) fn constant(&mut self, ty: Type) -> Expr {
        let [floats, strings] =
            if self.is_fair { [PLAIN_FLOATS, PLAIN_STRINGS] } else { [FLOATS, STRINGS] };
        match ty {
            Type::Float => Expr::Float(self.pick(floats)),
            Type::Char => Expr::Char(self.pick(&['a', 'b', 'z', 'A'])),
            Type::String => Expr::String(self.pick(strings)),
            Type::Bool => match self.rng.choice(self.features.operators(COMPARISONS)) {
                Some(op) if !self.has(Literal(ty)) => {
                    self.constant(Type::Int).with(op, self.constant(Type::Int))
                }
                _ => Expr::Bool(self.rng.bool()),
            },
            _ => Expr::Int(self.int()),
        }
    }

    fn operand(&mut self, ty: Type, depth: u32) -> Expr {
        let depth = self.rng.u32(depth / 2..=depth);
        self.expr(ty, depth)
    }

    fn arithmetic(&mut self, ty: Type, depth: u32) -> Expr {
        let left = self.operand(ty, depth);
        let can_divide = self.has_op(Op::Div) && (ty == Type::Float || self.has(IntDivision));
        let op = match self.rng.u32(..20) {
            0 => return self.negation(left),
            12..16 if self.has_op(Op::Mul) => Op::Mul,
            16..18 if self.has_op(Op::Rem) && ty == Type::Int => Op::Rem,
            16.. if can_divide => Op::Div,
            8.. if self.has_op(Op::Sub) => Op::Sub,
            _ => Op::Add,
        };
        match op {
            Op::Div if self.is_fair => return self.exact_quotient(left, ty),
            Op::Rem if self.is_fair => return self.plain_remainder(left),
            Op::Div | Op::Rem if ty == Type::Int => return left.with(op, self.divisor(depth)),
            _ => {}
        }
        // `x - x` tempts an optimiser, and is not 0 for every float.
        if left.pure_size().is_some() && self.chance(5) {
            return left.clone().with(op, left);
        }
        let right = self.partner(ty, if self.is_fair { depth.min(1) } else { depth });
        if self.rng.bool() { left.with(op, right) } else { right.with(op, left) }
    }

    /// Three or four operands in a row, whose value rests on precedence and grouping alone.
    pub(super) fn chain(&mut self, ty: Type) -> Expr {
        let operators = self.features.operators(&[Op::Add, Op::Sub, Op::Sub]);
        let mut chain = self.leaf(ty);
        for _ in 0..self.rng.usize(2..4) {
            let term = match self.leaf(ty) {
                factor if self.uses(Operator(Op::Mul), 25) => factor.with(Op::Mul, self.leaf(ty)),
                term => term,
            };
            chain = chain.with(self.pick(&operators), term);
        }
        chain
    }

    fn negation(&mut self, operand: Expr) -> Expr {
        let construct = match operand {
            Expr::Int(0..) | Expr::Float(_) => NegativeConstant,
            Expr::Place(_) => NegatedVariable,
            _ => NegatedExpression,
        };
        if self.has(construct) { Expr::Negate(Box::new(operand)) } else { operand }
    }

    /// A division, or two in a row, that leaves nothing to round.
    fn exact_quotient(&mut self, value: Expr, ty: Type) -> Expr {
        let (first, second) = (self.rng.i32(2..6), self.rng.i32(2..4));
        let (dividend, divisors) = if ty == Type::Float {
            let by = if self.uses(MixedOperands, 30) { Expr::Int(2) } else { Expr::Float("4.0") };
            (value, [by, Expr::Float("2.0")])
        } else if self.uses(Operator(Op::Mul), 50) {
            (value.with(Op::Mul, Expr::Int(first * second)), [first, second].map(Expr::Int))
        } else {
            (Expr::Int(first * second * self.rng.i32(1..5)), [first, second].map(Expr::Int))
        };
        let count = if self.chance(30) { 2 } else { 1 };
        divisors.into_iter().take(count).fold(dividend, |left, by| left.with(Op::Div, by))
    }

    /// A remainder whose operands are not negative.
    fn plain_remainder(&mut self, value: Expr) -> Expr {
        let number = Expr::Int(self.rng.i32(3..30));
        let dividend = match self.bounded_within(0, i32::MAX) {
            Some(counter) => counter.with(Op::Add, number),
            None if value.pure_size() == Some(1) && self.has_op(Op::Mul) => {
                value.clone().with(Op::Mul, value)
            }
            None => number,
        };
        dividend.with(Op::Rem, Expr::Int(self.rng.i32(2..8)))
    }

    fn divisor(&mut self, depth: u32) -> Expr {
        if self.risky() {
            return self.operand(Type::Int, depth);
        }
        let computed = match self.rng.u32(..10) {
            // An odd number is not zero, however it wraps.
            0..3 => {
                let even = self.operand(Type::Int, depth).with(Op::Mul, Expr::Int(2));
                Some(even.with(Op::Sub, Expr::Int(1)))
            }
            3..5 => self.bounded_within(1, i32::MAX),
            _ => None,
        };
        computed.unwrap_or_else(|| Expr::Int(self.pick(DIVISORS)))
    }

    fn condition(&mut self, depth: u32) -> Expr {
        let op = match self.rng.u32(..20) {
            0..2 if self.has(Not) => return Expr::Not(Box::new(self.expr(Type::Bool, depth))),
            2 if self.has(ShortCircuit) || self.risky() => {
                return self.guarded_division().unwrap_or_else(|| self.comparison(depth));
            }
            3..6 => Op::And,
            6..9 => Op::Or,
            9 if self.has(BoolEquality) => self.pick(&[Op::Eq, Op::Ne]),
            _ => return self.comparison(depth),
        };
        if !self.has_op(op) {
            return self.comparison(depth);
        }
        self.expr(Type::Bool, depth).with(op, self.operand(Type::Bool, depth))
    }

    /// `x != 0 && y / x > z`, whose right operand fails unless it is skipped.
    fn guarded_division(&mut self) -> Option<Expr> {
        let divisor = self.scalar(Type::Int).map_or(Expr::Int(0), Expr::Place);
        let dividend = if self.is_fair { divisor.clone() } else { self.leaf(Type::Int) };
        let comparison = self.rng.choice(self.features.operators(COMPARISONS))?;
        let test = dividend.with(Op::Div, divisor.clone()).with(comparison, self.leaf(Type::Int));
        let (guard, op) = self.pick(&[(Op::Ne, Op::And), (Op::Eq, Op::Or)]);
        let guard = self.relation(&divisor, guard, &Expr::Int(0))?;
        (self.has_op(op) && self.has_op(Op::Div)).then(|| guard.with(op, test))
    }

    pub(super) fn comparison(&mut self, depth: u32) -> Expr {
        let equalities = self.features.operators(&[Op::Eq, Op::Ne]);
        let (ty, operators) = match self.any_type() {
            ty @ (Type::Char | Type::String) if !equalities.is_empty() => (ty, equalities),
            Type::Bool if self.has(BoolEquality) => (Type::Bool, equalities),
            Type::Float => (Type::Float, self.features.operators(COMPARISONS)),
            _ => (Type::Int, self.features.operators(COMPARISONS)),
        };
        let Some(op) = self.rng.choice(operators) else { return self.constant(Type::Bool) };
        let left = self.operand(ty, depth);
        // Only equal operands tell `<` from `<=`.
        let with_itself =
            left.pure_size().is_some() && self.chance(if self.is_fair { 25 } else { 6 });
        let right = if with_itself { left.clone() } else { self.partner(ty, depth / 2) };
        left.with(op, right)
    }

    /// `left op right` on ints, in whichever operators there are.
    pub(super) fn relation(&self, left: &Expr, op: Op, right: &Expr) -> Option<Expr> {
        let either_way = |op: Op, right: &Expr| match op.mirrored() {
            _ if self.has_op(op) => Some(left.clone().with(op, right.clone())),
            Some(mirrored) if self.has_op(mirrored) => {
                Some(right.clone().with(mirrored, left.clone()))
            }
            _ => None,
        };
        either_way(op, right).or_else(|| match (op, right) {
            (Op::Lt, Expr::Int(n)) => either_way(Op::Le, &Expr::Int(n - 1)),
            (Op::Le, Expr::Int(n)) => either_way(Op::Lt, &Expr::Int(n + 1)),
            (Op::Gt, Expr::Int(n)) => either_way(Op::Ge, &Expr::Int(n + 1)),
            (Op::Ge, Expr::Int(n)) => either_way(Op::Gt, &Expr::Int(n - 1)),
            (Op::Ne, _) if self.has(Not) => Some(Expr::Not(Box::new(either_way(Op::Eq, right)?))),
            _ => None,
        })
    }

    /// A variable that `fits`. The latest ones, which are local, come up more often.
    fn variable(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let most = self.pick(&[3, 8, usize::MAX, usize::MAX]);
        let fitting = self.scope.variables.iter().rev().filter(|variable| fits(variable));
        self.rng.choice(fitting.take(most).collect::<Vec<_>>()).cloned()
    }

    /// A variable that may be assigned here, and is no array.
    pub(super) fn scalar(&mut self, ty: Type) -> Option<Place> {
        let is_pure = self.body.is_pure;
        self.place(ty, 0, |it| it.sizes.is_empty() && !(is_pure && it.is_global))
    }

    /// A cell that may be assigned here.
    pub(super) fn target(&mut self, ty: Type) -> Option<Place> {
        let is_pure = self.body.is_pure;
        self.place(ty, 1, |it| !(is_pure && it.is_global))
    }

    fn place(&mut self, ty: Type, depth: u32, fits: impl Fn(&Variable) -> bool) -> Option<Place> {
        let variable = self.variable(|variable| variable.ty == ty && fits(variable))?;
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
            _ if !self.has_op(Op::Sub) => None,
            6 => self.bounded_within(1, size).map(|i| i.with(Op::Sub, Expr::Int(1))),
            7 => self.bounded_within(0, size - 1).map(|i| Expr::Int(size - 1).with(Op::Sub, i)),
            // Any int, brought within bounds: a remainder is above `-half` and below `half`.
            8 if !self.is_fair => self.scalar(Type::Int).map(|place| {
                let (any, half) = (Expr::Place(place), (size + 1) / 2);
                let whole = any.clone().with(Op::Div, Expr::Int(half));
                let remainder = any.with(Op::Sub, whole.with(Op::Mul, Expr::Int(half)));
                remainder.with(Op::Add, Expr::Int(half - 1))
            }),
            _ => None,
        };
        computed.unwrap_or_else(|| Expr::Int(self.rng.i32(0..size)))
    }

    pub(super) fn bounded_within(&mut self, low: i32, high: i32) -> Option<Expr> {
        let fits = self.scope.bounded.iter().filter(|(_, r)| low <= *r.start() && *r.end() <= high);
        self.rng.choice(fits.collect::<Vec<_>>()).map(|(name, _)| Expr::named(name))
    }
}
