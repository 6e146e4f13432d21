//! Statements other than loops.

use super::{Body, Generator};
use crate::student::generator::features::Construct::*;
use crate::student::generator::tree::*;

impl Generator<'_> {
    pub(super) fn statements(&mut self, count: usize, nesting: u32) -> Vec<Stmt> {
        (0..count).flat_map(|_| self.statement(nesting)).collect()
    }

    /// The body of a statement that could hold `nesting` levels.
    pub(super) fn block(&mut self, nesting: u32) -> Vec<Stmt> {
        let count = self.rng.usize(1..if self.is_fair { 3 } else { 4 });
        self.statements(count, nesting - 1)
    }

    /// One statement, or a few that belong together.
    pub(super) fn statement(&mut self, nesting: u32) -> Vec<Stmt> {
        self.body.work += self.body.turns;
        let ty = self.any_type();
        let made = match self.rng.u32(..if nesting == 0 { 60 } else { 100 }) {
            0..28 => self.assignment(ty).map(|made| vec![made]),
            28..37 => self.update().map(|made| vec![made]),
            37..41 if !self.is_fair => self.rotation(ty),
            37..48 => self.call_statement(true).map(|made| vec![made]),
            48..50 => {
                let place = self.target(ty).filter(|place| self.can_read(ty, place));
                place.map(|place| vec![Stmt::Read(ty, place)])
            }
            50..60 => None,
            60..80 if !self.has(If) => None,
            72..77 if !self.is_fair => self.guarded(nesting).map(|made| vec![made]),
            60..77 => Some(vec![self.choice(nesting)]),
            77..80 if self.body.may_return => {
                let value = self.body.result.map(|ty| self.value_for(ty, 2));
                Some(vec![Stmt::If(self.test(2), vec![Stmt::Return(value)], Vec::new())])
            }
            77..80 => None,
            80..83 if self.has(BlockVariables) => self.inner_block(nesting).map(|made| vec![made]),
            _ if self.has(While) || self.has(DoWhile) || self.has(Count) => self.any_loop(nesting),
            83..90 if self.has(BlockVariables) => self.inner_block(nesting).map(|made| vec![made]),
            _ => self.call_statement(false).map(|made| vec![made]),
        };
        let mut made = made.unwrap_or_else(|| {
            let ty = if self.features.has_values_of(Type::Bool) && self.chance(15) {
                Type::Bool
            } else {
                ty
            };
            let value = self.expr(ty, 3);
            Vec::from_iter(self.show(ty, value))
        });
        if self.mistake.is_some() && self.chance(4) {
            made.extend(self.plant());
        }
        made
    }

    pub(super) fn can_print(&self, ty: Type) -> bool {
        self.has(Print(ty)) && !self.body.is_pure
    }

    /// Not every team reads into a cell of an array.
    pub(super) fn can_read(&self, ty: Type, place: &Place) -> bool {
        self.has(Read(ty)) && !self.body.is_pure && (place.indices.is_empty() || !self.is_fair)
    }

    /// Prints `value`, or failing that lets it change something that is shown later.
    pub(super) fn show(&mut self, ty: Type, value: Expr) -> Option<Stmt> {
        if self.can_print(ty) {
            return Some(Stmt::Print(ty, value));
        }
        if ty == Type::Bool && self.has(If) {
            let mark = Expr::Int(self.rng.i32(1..10));
            return Some(Stmt::If(value, vec![self.show(Type::Int, mark)?], Vec::new()));
        }
        let place = self.scalar(ty)?;
        let adds = matches!(ty, Type::Int | Type::Float);
        let value = if adds { value.with(Op::Add, Expr::Place(place.clone())) } else { value };
        Some(Stmt::Assign(place, value))
    }

    /// Makes the call, and shows its result if it has one. Nothing else is evaluated beside it.
    pub(super) fn using(&mut self, call: Call, result: Option<Type>) -> Option<Stmt> {
        let Some(ty) = result else { return Some(Stmt::Call(call)) };
        if self.can_print(ty) || self.body.is_pure || ty == Type::Bool {
            return self.show(ty, Expr::Call(call));
        }
        Some(Stmt::Assign(self.scalar(ty)?, Expr::Call(call)))
    }

    fn call_statement(&mut self, drops_result: bool) -> Option<Stmt> {
        let callee = self.callee(None)?;
        let call = self.call(&callee, 2);
        if drops_result && self.has(DroppedResult) {
            return Some(Stmt::Call(call));
        }
        self.using(call, callee.result)
    }

    /// A block with variables of its own: the body of an `if`, where it cannot stand alone.
    fn inner_block(&mut self, nesting: u32) -> Option<Stmt> {
        let block = self.scoped(|this| {
            let mut variables = Vec::from_iter(this.hiding_variable(|_| true));
            variables.extend(this.variables('b', 1));
            let mut body = this.first_values(&variables);
            body.extend(this.block(nesting));
            body.extend(this.show_some(&variables, 0));
            Stmt::Block(variables, body)
        });
        if self.has(Blocks) {
            return Some(block);
        }
        self.has(If).then(|| Stmt::If(self.test(1), vec![block], Vec::new()))
    }

    /// A call of the function being made, unless it has made enough. It may be a tail call.
    pub(super) fn own_call(&mut self) -> Option<Stmt> {
        let call = self.recursion(2)?;
        let Body { result, may_return, is_pure, .. } = self.body;
        let is_operand = (is_pure || !self.is_fair) && self.chance(60);
        let value = match result {
            Some(ty @ (Type::Int | Type::Float)) if is_operand => {
                // What stands on the left must outlive the call: at times another call's result.
                let other = if self.is_fair && self.chance(30) { self.recursion(0) } else { None };
                let left = other.map_or_else(|| self.expr(ty, 1), Expr::Call);
                left.with(Op::Add, Expr::Call(call))
            }
            Some(_) if may_return && self.chance(60) => Expr::Call(call),
            _ => return self.using(call, result),
        };
        if may_return && (!is_pure || self.rng.bool()) {
            return Some(Stmt::Return(Some(value)));
        }
        self.show(result?, value)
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
        let op = self.pick(&self.features.operators(&[Op::Add, Op::Add, Op::Sub, Op::Mul]));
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
        let then = if self.uses(EmptyBlock, 5) { Vec::new() } else { self.block(nesting) };
        let otherwise = if self.uses(Else, 50) { self.block(nesting) } else { Vec::new() };
        Stmt::If(condition, then, otherwise)
    }

    /// A test that makes a variable safe as an index or a divisor, for code that would fail if it
    /// were moved out. A call may still change a global after the test.
    fn guarded(&mut self, nesting: u32) -> Option<Stmt> {
        let Place { object: None, name, .. } = self.scalar(Type::Int)? else { return None };
        // What is bounded is taken as a loop's limit, so it must be out of the reach of calls.
        let is_local = self.body.locals.iter().any(|local| local.name == name);
        let (low, high) = (self.rng.i32(0..2), self.rng.i32(1..8));
        let test = |op, n| self.relation(&Expr::named(&name), op, &Expr::Int(n));
        let (above, below, not_zero) = (test(Op::Ge, low)?, test(Op::Le, high)?, test(Op::Ne, 0)?);
        Some(self.scoped(|this| {
            if is_local && this.chance(60) {
                this.bound(&name, low..=high);
                let then = this.block(nesting);
                return match this.has_op(Op::And) {
                    true => Stmt::If(above.with(Op::And, below), then, Vec::new()),
                    false => Stmt::If(above, vec![Stmt::If(below, then, Vec::new())], Vec::new()),
                };
            }
            let quotient = this.expr(Type::Int, 0).with(Op::Div, Expr::named(&name));
            let mut then = vec![Stmt::Print(Type::Int, quotient)];
            then.extend(this.block(nesting));
            Stmt::If(not_zero, then, Vec::new())
        }))
    }
}
