//! Loops. Each has a counter of its own, which only moves toward its limit.

use std::ops::RangeInclusive;

use super::Generator;
use super::tree::{Expr, Op, Place, Stmt, Type, Variable};

/// How many times nested loops may run their innermost statement.
const MOST_TURNS: u32 = 150;

fn step(counter: &str, by: i32) -> Stmt {
    let op = if by < 0 { Op::Subtract } else { Op::Add };
    Stmt::Assign(Place::named(counter), Expr::named(counter).with(op, Expr::Int(by.abs())))
}

impl Generator {
    /// From here on `name` is within `range`, and so is not assigned.
    pub(super) fn bound(&mut self, name: &str, range: RangeInclusive<i32>) {
        self.scope.variables.retain(|variable| variable.name != name);
        self.scope.bounded.push((name.to_owned(), range));
    }

    pub(super) fn any_loop(&mut self, nesting: u32) -> Option<Vec<Stmt>> {
        // Often as long as an array, and sometimes never entered.
        let sizes: Vec<_> = self.scope.variables.iter().flat_map(|v| v.sizes.clone()).collect();
        let size = self.rng.choice(sizes).filter(|_| self.chance(60));
        let turns = size.unwrap_or_else(|| self.rng.i32(0..8));
        if self.body.turns * turns as u32 > MOST_TURNS {
            return None;
        }
        let low = self.pick(&[0, 0, 0, 0, 0, 0, 0, 1, 1, -2, i32::MAX - 20, i32::MIN + 5]);
        let counter = self.counter();
        let made = match self.chance(50) {
            true => self.counted_loop(&counter, low, low + turns, nesting),
            false => self.while_loop(&counter, low, low + turns, nesting),
        };
        if self.chance(30) {
            self.scope.variables.push(Variable::scalar(&counter, Type::Int));
        }
        Some(made)
    }

    /// Does `make` for each cell of `variable`, in loops if it is an array.
    pub(super) fn each_cell(
        &mut self,
        variable: &Variable,
        make: impl FnOnce(&mut Self, Place) -> Stmt,
    ) -> Vec<Stmt> {
        let counters: Vec<_> = variable.sizes.iter().map(|&size| (self.counter(), size)).collect();
        let place = variable.at(counters.iter().map(|(name, _)| Expr::named(name)).collect());
        let innermost = self.repeated(variable.sizes.iter().product(), |this| {
            for (counter, size) in &counters {
                this.bound(counter, 0..=size - 1);
            }
            make(this, place)
        });
        counters.iter().rev().fold(vec![innermost], |body, (counter, size)| {
            self.count(counter, Expr::Int(0), Expr::Int(*size), body)
        })
    }

    fn counter(&mut self) -> String {
        let name = self.name("i");
        self.body.locals.push(Variable::scalar(&name, Type::Int));
        name
    }

    /// Makes what runs `turns` times.
    fn repeated<T>(&mut self, turns: i32, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.body.turns;
        self.body.turns *= turns.max(1) as u32;
        self.body.work += self.body.turns;
        let made = self.scoped(make);
        self.body.turns = outer;
        made
    }

    fn count(&self, counter: &str, from: Expr, to: Expr, mut body: Vec<Stmt>) -> Vec<Stmt> {
        if self.features.counted_loops {
            return vec![Stmt::Count { counter: counter.to_owned(), from, to, body }];
        }
        body.push(step(counter, 1));
        let goes_on = Expr::named(counter).with(Op::Less, to);
        vec![Stmt::Assign(Place::named(counter), from), Stmt::While(goes_on, body)]
    }

    /// `value`, or a bounded variable that lies from `low` to `high`.
    fn limit(&mut self, value: i32, low: i32, high: i32) -> Expr {
        let fits = self.scope.bounded.iter().filter(|(_, r)| low <= *r.start() && *r.end() <= high);
        let names: Vec<_> = fits.map(|(name, _)| Expr::named(name)).collect();
        self.rng.choice(names).filter(|_| self.chance(40)).unwrap_or(Expr::Int(value))
    }

    /// The values from `low` up to `end` that the body is told of. A risk is one too few.
    fn claimed(&mut self, low: i32, end: i32) -> RangeInclusive<i32> {
        let last = end - 1 - i32::from(self.risky() || self.risky());
        low..=last.max(low)
    }

    fn counted_loop(&mut self, counter: &str, low: i32, end: i32, nesting: u32) -> Vec<Stmt> {
        let (from, to) = (self.limit(low, low, end), self.limit(end, low, end));
        let body = self.repeated(end - low, |this| {
            let range = this.claimed(low, end);
            this.bound(counter, range);
            let mut body = this.block(nesting);
            if this.chance(15) {
                let skip = Stmt::If(this.expr(Type::Bool, 1), vec![step(counter, 1)], Vec::new());
                body.insert(if this.risky() { 0 } else { body.len() }, skip);
            }
            body
        });
        self.count(counter, from, to, body)
    }

    /// Up or down, by steps of any size. No language has `break` or `continue`, so a second
    /// condition, or a counter that is set past its limit, stands for them.
    fn while_loop(&mut self, counter: &str, low: i32, end: i32, nesting: u32) -> Vec<Stmt> {
        let stride: i32 = self.pick(&[1, 1, 1, 2, 3]);
        let (first, past, by, strictly, loosely) = match self.chance(60) {
            true => (low, end, stride, Op::Less, Op::AtMost),
            false => (end - 1, low - 1, -stride, Op::Greater, Op::AtLeast),
        };
        let name = Expr::named(counter);
        let breaks = self.chance(25);
        // A body that runs before the test needs a counter that starts within its range.
        let tests_last = self.features.do_while && low < end && self.rng.bool();
        let mut goes_on = match self.rng.u32(..4) {
            0 if stride == 1 && !breaks && self.features.int_conditions => {
                name.with(Op::Subtract, Expr::Int(past))
            }
            0 if stride == 1 && !breaks => name.with(Op::Unequal, Expr::Int(past)),
            1 => name.with(loosely, Expr::Int(past - by.signum())),
            2 => Expr::Int(past).with(if by > 0 { Op::Greater } else { Op::Less }, name),
            _ => name.with(strictly, Expr::Int(past)),
        };
        let made = self.repeated(end - low + 1, |this| {
            if this.features.connectives && this.chance(25) {
                goes_on = goes_on.with(Op::And, this.expr(Type::Bool, 2));
            }
            let range = this.claimed(low, end);
            this.bound(counter, range);
            let mut body = this.block(nesting);
            if breaks {
                let leave = vec![Stmt::Assign(Place::named(counter), Expr::Int(past))];
                body.push(Stmt::If(this.test(1), leave, this.block(nesting)));
            }
            body.insert(if this.risky() { 0 } else { body.len() }, step(counter, by));
            if tests_last { Stmt::DoWhile(body, goes_on) } else { Stmt::While(goes_on, body) }
        });
        vec![Stmt::Assign(Place::named(counter), Expr::Int(first)), made]
    }
}
