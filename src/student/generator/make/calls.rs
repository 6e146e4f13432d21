//! Calls, and their arguments.

use super::functions::DEEPEST;
use super::{Callee, Generator};
use crate::student::generator::tree::*;

impl Generator<'_> {
    /// A function that the budget can pay for, with the result `wanted` if one is.
    pub(super) fn callee(&mut self, wanted: Option<Type>) -> Option<Callee> {
        let affordable = self.body.budget.saturating_sub(self.body.work) / self.body.turns;
        let must_be_pure = self.body.is_pure || (self.is_fair && wanted.is_some());
        let fits = |f: &&Callee| {
            f.work <= affordable
                && (wanted.is_none() || f.result == wanted)
                && (f.is_pure || !must_be_pure)
        };
        let fitting = self.scope.callees.iter().filter(fits).filter(|f| self.can_call(f));
        self.rng.choice(fitting.collect::<Vec<_>>()).cloned()
    }

    pub(super) fn call(&mut self, callee: &Callee, depth: u32) -> Call {
        self.body.work += callee.work * self.body.turns;
        let least = i32::from(self.is_fair);
        let levels = callee.recursive.then(|| Expr::Int(self.rng.i32(least..=DEEPEST)));
        self.call_with(callee, levels, depth)
    }

    /// A call of the function being made, one level down. There is none in a loop.
    pub(super) fn recursion(&mut self, depth: u32) -> Option<Call> {
        let may = self.body.turns == 1 && self.can_call(&self.body.own_calls.last()?.0);
        let (callee, levels) = self.body.own_calls.pop_if(|_| may)?;
        let fewer = Expr::named(&levels).with(Op::Sub, Expr::Int(1));
        Some(self.call_with(&callee, Some(fewer), depth))
    }

    fn call_with(&mut self, callee: &Callee, levels: Option<Expr>, depth: u32) -> Call {
        let mut arguments = Vec::from_iter(levels);
        let mut passed: Vec<(Type, Place)> = Vec::new();
        for parameter in &callee.parameters {
            let ty = parameter.ty;
            // A variable that is passed by reference often comes again: as an alias, or as a copy.
            let earlier = passed.iter().rfind(|other| other.0 == ty).map(|other| other.1.clone());
            let again = earlier.filter(|_| self.chance(35));
            if parameter.by_reference {
                let place = again.or_else(|| self.scalar(ty)).expect("`can_call` found one");
                passed.push((ty, place.clone()));
                arguments.push(Expr::Place(place));
                continue;
            }
            // Only about two arguments of a long list are more than a leaf.
            let is_deep = self.rng.usize(..callee.parameters.len()) < 2;
            let depth = if is_deep { depth.min(self.depth - 1) } else { 0 };
            arguments.push(again.map_or_else(|| self.value_for(ty, depth), Expr::Place));
        }
        Call { receiver: callee.receiver.clone(), name: callee.name.clone(), arguments }
    }

    /// Whether there is a variable for each parameter that needs one.
    pub(super) fn can_call(&self, callee: &Callee) -> bool {
        let mut references = callee.parameters.iter().filter(|parameter| parameter.by_reference);
        references.all(|wanted| self.scope.variables.iter().any(|at_hand| at_hand.ty == wanted.ty))
    }

    /// `f(x)`, or `x + f(x)` where `f` can change `x`.
    pub(super) fn call_as_value(&mut self, callee: &Callee, ty: Type, depth: u32) -> Expr {
        let call = self.call(callee, depth);
        let mut pairs = callee.parameters.iter().rev().zip(call.arguments.iter().rev());
        let changed = pairs.find(|(parameter, _)| parameter.by_reference && parameter.ty == ty);
        let Some(changed) = changed.map(|pair| pair.1.clone()).filter(|_| self.chance(60)) else {
            return Expr::Call(call);
        };
        let op = if ty == Type::Bool { Op::Eq } else { self.pick(&[Op::Add, Op::Sub]) };
        let before = changed.clone().with(op, Expr::Call(call));
        if self.rng.bool() { before.with(op, changed) } else { before }
    }
}
