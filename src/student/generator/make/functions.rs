//! Functions, and `main`.

use super::{Body, Callee, Generator};
use crate::student::generator::features::Construct::*;
use crate::student::generator::tree::*;

/// How deep a recursive function is asked to go.
pub const DEEPEST: i32 = 3;

impl Generator<'_> {
    /// A new function, which enters the scope; none if no sort of function is allowed.
    pub(super) fn function(&mut self) -> Option<(Function, Callee)> {
        let wants_result = !self.has(Procedures) || self.chance(if self.is_fair { 65 } else { 80 });
        let result = self.result_type().filter(|_| wants_result);
        if result.is_none() && !self.has(Procedures) {
            return None;
        }
        if self.is_fair {
            // Functions then share the names of their variables, as people's do.
            self.names.retain(|letter, _| matches!(letter, 'g' | 'f'));
        }
        let is_pure = self.is_fair && result.is_some() && self.chance(60);
        let count = if self.uses(ManyParameters, 20) {
            self.rng.usize(7..if self.is_fair { 9 } else { 20 })
        } else {
            self.rng.usize(..if self.has(Parameters) { 4 } else { 1 })
        };
        let often = self.is_fair || !self.has(While);
        let mut callee = Callee {
            receiver: None,
            name: self.name('f'),
            parameters: (0..count).map(|_| self.parameter(is_pure)).collect(),
            result,
            recursive: self.can_recurse() && self.chance(if often { 45 } else { 25 }),
            is_pure,
            work: 0,
        };
        let function = self.scoped(|this| this.definition(&callee));
        // Each call of a recursive function makes at most two more.
        callee.work = (self.body.work + 1) << if callee.recursive { DEEPEST + 1 } else { 0 };
        self.scope.callees.push(callee.clone());
        Some((function, callee))
    }

    pub(super) fn result_type(&mut self) -> Option<Type> {
        let can_give = self.has(CallAsValue) && (self.has(Return) || self.has(ResultByName));
        let mut types = [self.any_type(), Type::Int, Type::Float].into_iter();
        types.find(|&ty| can_give && self.has(Returns(ty)))
    }

    fn parameter(&mut self, is_pure: bool) -> Variable {
        let by_reference = !is_pure && self.uses(References, 50);
        Variable { by_reference, ..Variable::scalar(&self.name('p'), self.any_type()) }
    }

    fn can_recurse(&self) -> bool {
        let can_test = self.goes_on("d").is_some() || (self.has_op(Op::Eq) && self.has(Else));
        self.has(Parameters) && self.has(If) && self.has_op(Op::Sub) && can_test
    }

    fn goes_on(&self, depth: &str) -> Option<Expr> {
        let test = |op| self.relation(&Expr::named(depth), op, &Expr::Int(0));
        test(Op::Gt).or_else(|| test(Op::Ne))
    }

    fn definition(&mut self, callee: &Callee) -> Function {
        let Callee { result, recursive, is_pure, .. } = *callee;
        let by_name = result.filter(|_| !self.has(Return) || self.uses(ResultByName, 40));
        if !self.is_fair {
            self.scope.variables.extend(by_name.map(|ty| Variable::scalar(&callee.name, ty)));
        }
        let can_return = by_name.is_none() && (result.is_some() || self.has(BareReturn));
        let may_return = can_return && self.has(EarlyReturn);
        let budget = self.scale.budgets[usize::from(!recursive)];
        self.body = Body { result, is_pure, may_return, turns: 1, budget, ..Body::default() };
        let mut parameters = callee.parameters.clone();
        self.scope.variables.extend(parameters.clone());
        let depth = recursive.then(|| self.name('d'));
        if let Some(depth) = &depth {
            parameters.insert(0, Variable::scalar(depth, Type::Int));
            self.scope.bounded.push((depth.clone(), 0..=DEEPEST));
        }

        // Small enough to be inlined, or not.
        let small = self.chance(50);
        let objects = self.locals(small);
        let locals = self.body.locals.clone();
        let mut body = self.first_values(&locals);
        let references: Vec<_> = parameters.iter().filter(|p| p.by_reference).cloned().collect();
        body.extend(self.assign_some(&references));
        let count = self.rng.usize(self.scale.statements[usize::from(!small)].clone());
        let nesting = if small { 1 } else { 2 };
        match depth {
            Some(depth) => body.extend(self.descent(callee, &depth, count, nesting)),
            None => body.extend(self.statements(count, nesting)),
        }

        // A counter has a value only if its loop was reached.
        let own =
            [parameters.clone(), if self.is_fair { locals } else { self.body.locals.clone() }];
        let own = own.concat();
        if !small || self.is_fair {
            body.extend(self.show_some(&own, 50));
        }
        body.extend(result.map(|ty| self.last_statement(ty, by_name.map(|_| &*callee.name), &own)));
        let locals = std::mem::take(&mut self.body.locals);
        Function { name: callee.name.clone(), parameters, result, locals, objects, body }
    }

    /// `if (depth > 0) { ... f(depth - 1) }`
    fn descent(&mut self, callee: &Callee, depth: &str, count: usize, nesting: u32) -> Vec<Stmt> {
        let mut made = Vec::new();
        // A local that differs from call to call shows whether each call has its own.
        let is_int = |local: &&Variable| local.ty == Type::Int && local.sizes.is_empty();
        if let Some(local) = self.body.locals.iter().rfind(is_int).filter(|_| self.is_fair) {
            let place = Place::named(&local.name);
            made.push(Stmt::Assign(
                place,
                Expr::named(depth).with(Op::Add, self.constant(Type::Int)),
            ));
        }
        self.body.own_calls = vec![(callee.clone(), depth.to_owned()); 2];
        let mut deeper = self.statements(count, nesting);
        deeper.extend(self.own_call());
        self.body.own_calls.clear();
        made.push(match self.goes_on(depth) {
            Some(test) => Stmt::If(test, deeper, Vec::new()),
            None => {
                Stmt::If(Expr::named(depth).with(Op::Eq, Expr::Int(0)), self.statement(0), deeper)
            }
        });
        made
    }

    /// Gives the result, which for a pure function depends on its `own` variables.
    fn last_statement(&mut self, ty: Type, by_name: Option<&str>, own: &[Variable]) -> Stmt {
        let value = match by_name {
            _ if self.body.is_pure => self.summary(ty, own),
            Some(name) if !self.is_fair => Expr::named(name).with(Op::Add, self.expr(ty, 2)),
            _ => self.value_for(ty, 2),
        };
        if let Some(name) = by_name {
            return Stmt::Assign(Place::named(name), value);
        }
        let last = Stmt::Return(Some(value));
        if self.has(MissingReturn) && (self.risky() || self.risky()) {
            return Stmt::If(self.expr(Type::Bool, 2), vec![last], Vec::new());
        }
        last
    }

    /// A value of type `ty` that the numbers among `variables` go into.
    fn summary(&mut self, ty: Type, variables: &[Variable]) -> Expr {
        let number = match ty {
            Type::Int | Type::Float => ty,
            Type::Bool => Type::Int,
            _ => return self.expr(ty, 1),
        };
        let mut sum = self.expr(number, 1);
        for variable in variables.iter().filter(|it| it.ty == number && it.sizes.is_empty()) {
            sum = sum.with(Op::Add, Expr::named(&variable.name));
        }
        if ty != Type::Bool {
            return sum;
        }
        let middle = Expr::Int(self.rng.i32(5..15));
        self.relation(&sum, Op::Gt, &middle).unwrap_or_else(|| self.expr(ty, 2))
    }

    /// It ends by printing nearly everything, so that a wrong value anywhere shows.
    pub(super) fn main(&mut self) -> Function {
        let Self { is_fair, scale, .. } = *self;
        self.body = Body { is_main: true, turns: 1, budget: scale.budgets[2], ..Body::default() };
        let globals = self.scope.variables.clone();
        let objects = self.locals(false);
        let mut body = self.first_values(&[globals, self.body.locals.clone()].concat());
        for callee in self.scope.callees.clone() {
            if callee.receiver.is_none() && !is_fair {
                body.extend(self.statement(scale.nesting));
            }
            if self.can_call(&callee) && (is_fair || self.chance(60)) {
                let call = self.call(&callee, 1);
                body.extend(self.using(call, callee.result));
            }
        }
        let count = self.rng.usize(scale.statements[2].clone());
        body.extend(self.statements(count, scale.nesting));
        if is_fair {
            body.extend(self.probes());
        }
        let variables = self.scope.variables.clone();
        body.extend(self.show_some(&variables, 85));
        body.extend(self.plant());
        let result = self.has(IntMain).then_some(Type::Int);
        if result.is_some() {
            let shows = self.has(ShownResult) && !self.has(Print(Type::Int));
            let value = if shows { self.summary(Type::Int, &variables) } else { Expr::Int(0) };
            body.push(Stmt::Return(Some(value)));
        }
        let locals = std::mem::take(&mut self.body.locals);
        Function { locals, objects, ..Function::new("main", result, body) }
    }

    /// Statements that are sure to run, aimed at the usual slips in a compiler's expressions.
    fn probes(&mut self) -> Vec<Stmt> {
        let ty = self.number_type();
        let mut values = vec![(ty, self.chain(ty))];
        if self.features.has_values_of(Type::Bool) {
            values.push((Type::Bool, self.comparison(0)));
            values.push((Type::Bool, self.expr(Type::Bool, 2)));
        }
        values.into_iter().filter_map(|(ty, value)| self.show(ty, value)).collect()
    }

    /// Whether this body may have variables of its own. Those of `main` can become globals.
    pub(super) fn can_declare(&self) -> bool {
        self.body.is_main || self.has(Locals)
    }

    /// Gives the function its variables.
    fn locals(&mut self, few: bool) -> Vec<Object> {
        if !self.can_declare() {
            return Vec::new();
        }
        if self.is_fair && !self.body.is_main && self.uses(Hiding, 25) {
            self.body.locals = Vec::from_iter(self.hiding_variable(|outer| outer.is_global));
        }
        let most = if few { 3 } else { self.pick(self.scale.locals) };
        let count = self.rng.usize(most / 3..most);
        let locals = self.variables(if self.body.is_main { 'x' } else { 'v' }, count);
        self.body.locals.extend(locals);
        let has_object = !self.classes.is_empty() && self.chance(30);
        has_object.then(|| self.object()).into_iter().collect()
    }
}
