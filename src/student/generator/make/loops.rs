//! Loops. Each has a counter of its own, which only moves toward its limit.

use std::ops::RangeInclusive;

use super::Generator;
use crate::student::generator::features::Construct::*;
use crate::student::generator::tree::*;

fn step(counter: &str, by: i32) -> Stmt {
    let op = if by < 0 { Op::Sub } else { Op::Add };
    Stmt::Assign(Place::named(counter), Expr::named(counter).with(op, Expr::Int(by.abs())))
}

impl Generator<'_> {
    /// From here on `name` is within `range`, and so is not assigned.
    pub(super) fn bound(&mut self, name: &str, range: RangeInclusive<i32>) {
        self.scope.variables.retain(|variable| variable.name != name);
        self.scope.bounded.push((name.to_owned(), range));
    }

    /// Whether there is a way to count up to a constant.
    pub(super) fn can_count(&self) -> bool {
        let can_test = self.relation(&Expr::Int(0), Op::Lt, &Expr::Int(1)).is_some();
        self.has(Count) || (self.has(While) && can_test)
    }

    pub(super) fn any_loop(&mut self, nesting: u32) -> Option<Vec<Stmt>> {
        // Often as long as an array, and sometimes never entered.
        let sizes: Vec<_> = self.scope.variables.iter().flat_map(|v| v.sizes.clone()).collect();
        let size = self.rng.choice(sizes).filter(|_| self.chance(60));
        let turns = size.unwrap_or_else(|| self.rng.i32(0..if self.is_fair { 5 } else { 8 }));
        if self.body.turns * turns as u32 > self.scale.turns || !self.can_declare() {
            return None;
        }
        let lows = [0, 0, 0, 0, 0, 0, 0, 1, 1, -2, i32::MAX - 20, i32::MIN + 5];
        let low = self.pick(if self.is_fair { &[0, 1] } else { &lows });
        let counter = self.counter();
        let only_counts = !self.has(While) && !self.has(DoWhile);
        let made = match self.can_count() && (only_counts || self.chance(50)) {
            true => self.counted_loop(&counter, low, low + turns, nesting)?,
            false => self.while_loop(&counter, low, low + turns, nesting)?,
        };
        // Teams differ on what a counter holds after its loop.
        if !self.is_fair && self.chance(30) {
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
            self.count(counter, Expr::Int(0), Expr::Int(*size), body).unwrap_or_default()
        })
    }

    fn counter(&mut self) -> String {
        let name = self.name(if self.body.is_main { 'k' } else { 'i' });
        let initialiser = self.initialises.then_some(Expr::Int(0));
        self.body.locals.push(Variable { initialiser, ..Variable::scalar(&name, Type::Int) });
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

    fn count(&self, counter: &str, from: Expr, to: Expr, mut body: Vec<Stmt>) -> Option<Vec<Stmt>> {
        if self.has(Count) {
            return Some(vec![Stmt::Count { counter: counter.to_owned(), from, to, body }]);
        }
        body.push(step(counter, 1));
        let goes_on = self.relation(&Expr::named(counter), Op::Lt, &to)?;
        Some(vec![Stmt::Assign(Place::named(counter), from), Stmt::While(goes_on, body)])
    }

    /// `value`, or a bounded variable that lies from `low` to `high`.
    fn limit(&mut self, value: i32, low: i32, high: i32) -> Expr {
        self.bounded_within(low, high).filter(|_| self.chance(40)).unwrap_or(Expr::Int(value))
    }

    /// The values from `low` up to `end` that the body is told of. A risk is one too few.
    fn claimed(&mut self, low: i32, end: i32) -> RangeInclusive<i32> {
        let last = end - 1 - i32::from(self.risky() || self.risky());
        low..=last.max(low)
    }

    fn counted_loop(
        &mut self,
        counter: &str,
        low: i32,
        end: i32,
        nesting: u32,
    ) -> Option<Vec<Stmt>> {
        let (from, to) = (self.limit(low, low, end), self.limit(end, low, end));
        let body = self.repeated(end - low, |this| {
            let range = this.claimed(low, end);
            this.bound(counter, range);
            let mut body = this.block(nesting);
            if !this.is_fair && this.chance(15) {
                let skip = Stmt::If(this.expr(Type::Bool, 1), vec![step(counter, 1)], Vec::new());
                body.insert(if this.risky() { 0 } else { body.len() }, skip);
            }
            body
        });
        self.count(counter, from, to, body)
    }

    /// Up or down, by steps of any size. No language has `break` or `continue`, so a second
    /// condition, or a counter that is set past its limit, stands for them.
    fn while_loop(&mut self, counter: &str, low: i32, end: i32, nesting: u32) -> Option<Vec<Stmt>> {
        let stride: i32 = self.pick(&[1, 1, 1, 2, 3]);
        let may_descend = self.has_op(Op::Sub) && (low > 0 || self.has(NegativeConstant));
        let (first, past, by, strictly, loosely) = match !may_descend || self.chance(60) {
            true => (low, end, stride, Op::Lt, Op::Le),
            false => (end - 1, low - 1, -stride, Op::Gt, Op::Ge),
        };
        let name = Expr::named(counter);
        let breaks = self.uses(Else, 25);
        // A body that runs before the test needs a counter that starts within its range.
        let tests_last = self.has(DoWhile) && low < end && (!self.has(While) || self.rng.bool());
        if !tests_last && !self.has(While) {
            return None;
        }
        let mirrored = if by > 0 { Op::Gt } else { Op::Lt };
        let goes_on = match self.rng.u32(..4) {
            0 if stride == 1 && !breaks && self.has(IntCondition) => {
                Some(name.clone().with(Op::Sub, Expr::Int(past)))
            }
            0 if stride == 1 && !breaks => self.relation(&name, Op::Ne, &Expr::Int(past)),
            1 => self.relation(&name, loosely, &Expr::Int(past - by.signum())),
            2 => self.relation(&Expr::Int(past), mirrored, &name),
            _ => None,
        };
        let mut goes_on = goes_on.or_else(|| self.relation(&name, strictly, &Expr::Int(past)))?;
        let made = self.repeated(end - low + 1, |this| {
            if this.uses(Operator(Op::And), 25) {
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
        Some(vec![Stmt::Assign(Place::named(counter), Expr::Int(first)), made])
    }
}
