//! Statements other than loops.

use super::Generator;
use super::tree::{Call, Expr, Op, Place, Stmt, Type};

impl Stmt {
    /// Makes the call, and prints its result if it has one.
    pub fn using(call: Call, result: Option<Type>) -> Stmt {
        match result {
            Some(ty) => Stmt::Print(ty, Expr::Call(call)),
            None => Stmt::Call(call),
        }
    }
}

impl Generator {
    pub(super) fn statements(&mut self, count: usize, nesting: u32) -> Vec<Stmt> {
        (0..count).flat_map(|_| self.statement(nesting)).collect()
    }

    /// The body of a statement that could hold `nesting` levels.
    pub(super) fn block(&mut self, nesting: u32) -> Vec<Stmt> {
        let count = self.rng.usize(1..4);
        self.statements(count, nesting - 1)
    }

    /// One statement, or a few that belong together.
    pub(super) fn statement(&mut self, nesting: u32) -> Vec<Stmt> {
        self.body.work += self.body.turns;
        let ty = self.any_type();
        let made = match self.rng.u32(..if nesting == 0 { 60 } else { 100 }) {
            0..28 => self.assignment(ty).map(|made| vec![made]),
            28..37 => self.update().map(|made| vec![made]),
            37..41 => self.rotation(ty),
            41..48 => self.callee(None).map(|callee| vec![Stmt::Call(self.call(&callee, 2))]),
            48..50 if self.features.input => {
                self.target(ty).map(|place| vec![Stmt::Read(ty, place)])
            }
            48..60 => None,
            60..72 => Some(vec![self.choice(nesting)]),
            72..77 => self.guarded(nesting).map(|made| vec![made]),
            77..80 => self
                .body
                .may_return
                .then(|| vec![Stmt::If(self.test(2), vec![self.return_statement()], Vec::new())]),
            80..83 if self.features.block_scopes => Some(vec![self.inner_block(nesting)]),
            _ if self.features.loops => self.any_loop(nesting),
            83..90 => Some(vec![self.inner_block(nesting)]),
            _ => self.callee(None).map(|f| vec![Stmt::using(self.call(&f, 2), f.result)]),
        };
        made.unwrap_or_else(|| {
            let ty = if self.chance(15) { Type::Bool } else { ty };
            vec![Stmt::Print(ty, self.expr(ty, 3))]
        })
    }

    fn inner_block(&mut self, nesting: u32) -> Stmt {
        self.scoped(|this| {
            let mut variables = Vec::from_iter(this.hiding_variable());
            variables.extend(this.variables("b", 1));
            Stmt::Block(variables, this.block(nesting))
        })
    }

    pub(super) fn return_statement(&mut self) -> Stmt {
        Stmt::Return(self.body.result.map(|ty| self.value_for(ty, 2)))
    }

    /// A call of the function being made, unless it has made enough. It may be a tail call.
    pub(super) fn own_call(&mut self) -> Option<Stmt> {
        let call = self.recursion(2)?;
        let result = self.body.result;
        Some(match result {
            Some(_) if !self.body.may_return => Stmt::using(call, result),
            Some(ty @ (Type::Int | Type::Float)) if self.chance(60) => {
                Stmt::Return(Some(self.expr(ty, 1).with(Op::Add, Expr::Call(call))))
            }
            Some(_) if self.chance(60) => Stmt::Return(Some(Expr::Call(call))),
            _ => Stmt::using(call, result),
        })
    }

    fn assignment(&mut self, ty: Type) -> Option<Stmt> {
        let depth = self.rng.u32(..4);
        Some(Stmt::Assign(self.target(ty)?, self.value_for(ty, depth)))
    }

    /// `x = x + e`, which carries a value round a loop.
    fn update(&mut self) -> Option<Stmt> {
        let ty = self.number_type();
        let place = self.target(ty)?;
        let (old, change) = (Expr::Place(place.clone()), self.expr(ty, 2));
        // An index with a call in it would run twice, and only one of them is in the budget.
        old.pure_size()?;
        let op = self.pick(&[Op::Add, Op::Add, Op::Subtract, Op::Multiply]);
        let new = if self.chance(70) { old.with(op, change) } else { change.with(op, old) };
        Some(Stmt::Assign(place, new))
    }

    /// `t = a; a = b; b = t`: copies that overwrite each other's sources.
    fn rotation(&mut self, ty: Type) -> Option<Vec<Stmt>> {
        let places = [self.scalar(ty)?, self.scalar(ty)?, self.scalar(ty)?];
        let copy = |to: usize| {
            Stmt::Assign(places[to].clone(), Expr::Place(places[(to + 1) % places.len()].clone()))
        };
        Some((0..places.len()).map(copy).collect())
    }

    fn choice(&mut self, nesting: u32) -> Stmt {
        let condition = self.test(3);
        let then = if self.chance(95) { self.block(nesting) } else { Vec::new() };
        let otherwise = if self.chance(50) { self.block(nesting) } else { Vec::new() };
        Stmt::If(condition, then, otherwise)
    }

    /// A test that makes a variable safe as an index or a divisor, for code that would fail if it
    /// were moved out. A call may still change a global after the test.
    fn guarded(&mut self, nesting: u32) -> Option<Stmt> {
        let Place { object: None, name, .. } = self.scalar(Type::Int)? else { return None };
        // What is bounded is taken as a loop's limit, so it must be out of the reach of calls.
        let is_local = self.body.locals.iter().any(|local| local.name == name);
        let (low, high) = (self.rng.i32(0..2), self.rng.i32(1..8));
        let above = Expr::named(&name).with(Op::AtLeast, Expr::Int(low));
        let below = Expr::named(&name).with(Op::AtMost, Expr::Int(high));
        Some(self.scoped(|this| {
            if is_local && this.chance(60) {
                this.bound(&name, low..=high);
                let then = this.block(nesting);
                return match this.features.connectives {
                    true => Stmt::If(above.with(Op::And, below), then, Vec::new()),
                    false => Stmt::If(above, vec![Stmt::If(below, then, Vec::new())], Vec::new()),
                };
            }
            let quotient = this.expr(Type::Int, 0).with(Op::Divide, Expr::named(&name));
            let mut then = vec![Stmt::Print(Type::Int, quotient)];
            then.extend(this.block(nesting));
            Stmt::If(Expr::named(&name).with(Op::Unequal, Expr::Int(0)), then, Vec::new())
        }))
    }
}
