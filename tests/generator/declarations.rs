//! Variables, classes, functions, and the program that they make up.

use super::tree::{Class, Expr, Function, Item, Object, Op, Place, Program, Stmt, Type, Variable};
use super::{Body, Callee, Generator, Scope};

/// How deep a recursive function is asked to go.
pub const DEEPEST: i32 = 3;

impl Generator {
    pub(super) fn program(&mut self) -> Program {
        let count = if self.features.globals { self.rng.usize(2..9) } else { 0 };
        let mut items: Vec<_> =
            self.variables("g", count).into_iter().map(Item::Variable).collect();
        for _ in 0..self.rng.usize(..7) {
            if self.features.classes && self.chance(20) {
                items.push(Item::Class(self.class()));
                for _ in 0..self.rng.usize(1..3) {
                    items.push(Item::Object(self.object()));
                }
            } else {
                items.push(Item::Function(self.function().0));
            }
        }
        Program { items, main: self.main() }
    }

    /// New variables, which enter the scope.
    pub(super) fn variables(&mut self, prefix: &str, count: usize) -> Vec<Variable> {
        let declare = |_| {
            let name = self.name(prefix);
            self.declare(&name)
        };
        (0..count).map(declare).collect()
    }

    /// A new variable with the name of an outer variable or function, if there is one.
    pub(super) fn hiding_variable(&mut self) -> Option<Variable> {
        let variables = self.scope.variables.iter().map(|variable| variable.name.clone());
        let functions = self.scope.callees.iter().map(|callee| callee.name.clone());
        let name = self.rng.choice(variables.chain(functions).collect::<Vec<_>>())?;
        // Its initialiser still sees what it hides.
        let variable = self.declare(&name);
        self.scope.variables.retain(|outer| outer.name != name);
        self.scope.callees.retain(|outer| outer.name != name);
        self.scope.seen.clear();
        self.scope.variables.push(variable.clone());
        Some(variable)
    }

    fn declare(&mut self, name: &str) -> Variable {
        let mut variable = Variable::scalar(name, self.any_type());
        if self.features.arrays && self.chance(25) {
            variable.sizes = match self.chance(65) {
                true => vec![self.rng.i32(1..13)],
                false => vec![self.rng.i32(1..6), self.rng.i32(1..6)],
            };
        }
        if self.features.initialisers {
            let depth = self.rng.u32(..2);
            variable.initialiser = Some(self.expr(variable.ty, depth));
        }
        self.scope.variables.push(variable.clone());
        variable
    }

    fn parameter(&mut self) -> Variable {
        let by_reference = self.features.references && self.chance(50);
        Variable { by_reference, ..Variable::scalar(&self.name("p"), self.any_type()) }
    }

    fn class(&mut self) -> Class {
        let name = self.name("C");
        let parent = self.rng.choice(&self.classes).cloned().filter(|_| self.chance(60));
        let (parent, inherited) = parent.unzip();
        let mut members: Scope = inherited.unwrap_or_default();
        self.scoped(|this| {
            this.scope.variables.extend(members.variables.clone());
            this.scope.callees.extend(members.callees.clone());
            let count = this.rng.usize(1..5);
            let attributes = this.variables("a", count);
            members.variables.extend(attributes.clone());
            // It is listed before its methods are made, since they may have objects of it.
            let row = this.classes.len();
            this.classes.push((name.clone(), members));
            let mut methods = Vec::new();
            for _ in 0..this.rng.usize(1..4) {
                let (method, callee) = this.function();
                this.classes[row].1.callees.push(callee);
                methods.push(method);
            }
            Class { name, parent, attributes, methods }
        })
    }

    /// A new object, whose attributes and methods enter the scope.
    fn object(&mut self) -> Object {
        let name = self.name("o");
        let (class, members) = self.classes[self.rng.usize(..self.classes.len())].clone();
        for attribute in members.variables {
            self.scope.variables.push(Variable { object: Some(name.clone()), ..attribute });
        }
        for method in members.callees {
            self.scope.callees.push(Callee { receiver: Some(name.clone()), ..method });
        }
        Object { name, class }
    }

    /// A new function, which enters the scope.
    fn function(&mut self) -> (Function, Callee) {
        // More than there are registers for, at times.
        let count = if self.chance(20) { self.rng.usize(7..20) } else { self.rng.usize(..4) };
        let mut callee = Callee {
            receiver: None,
            name: self.name("f"),
            parameters: (0..count).map(|_| self.parameter()).collect(),
            result: self.chance(80).then(|| self.result_type()),
            recursive: self.chance(if self.features.loops { 25 } else { 45 }),
            work: 0,
        };
        let function = self.scoped(|this| this.definition(&callee));
        // Each call of a recursive function makes at most two more.
        callee.work = (self.body.work + 1) << if callee.recursive { DEEPEST + 1 } else { 0 };
        self.scope.callees.push(callee.clone());
        (function, callee)
    }

    fn result_type(&mut self) -> Type {
        let ty = self.any_type();
        if self.features.never_results.contains(&ty) { Type::Int } else { ty }
    }

    fn definition(&mut self, callee: &Callee) -> Function {
        let Callee { result, recursive, .. } = *callee;
        let by_name = result.filter(|_| self.features.result_by_name && self.chance(40));
        self.scope.variables.extend(by_name.map(|ty| Variable::scalar(&callee.name, ty)));
        let may_return = by_name.is_none() && (result.is_some() || self.features.bare_return);
        let budget = if recursive { 60 } else { 600 };
        self.body = Body { result, may_return, turns: 1, budget, ..Body::default() };
        let mut parameters = callee.parameters.clone();
        self.scope.variables.extend(parameters.clone());
        // Small enough to be inlined, or not.
        let small = self.chance(50);
        let objects = self.locals(small);
        let mut body = self.first_values();
        let references: Vec<_> = parameters.iter().filter(|p| p.by_reference).cloned().collect();
        body.extend(self.assign_some(&references));
        let statements = if small { self.rng.usize(..3) } else { self.rng.usize(2..7) };
        let nesting = if small { 1 } else { 2 };
        if recursive {
            let depth = self.name("d");
            parameters.insert(0, Variable::scalar(&depth, Type::Int));
            self.scope.bounded.push((depth.clone(), 0..=DEEPEST));
            self.body.own_calls = vec![(callee.clone(), depth.clone()); 2];
            let mut deeper = self.statements(statements, nesting);
            deeper.extend(self.own_call());
            self.body.own_calls.clear();
            let goes_on = Expr::named(&depth).with(Op::Greater, Expr::Int(0));
            body.push(Stmt::If(goes_on, deeper, Vec::new()));
        } else {
            body.extend(self.statements(statements, nesting));
        }
        if !small {
            let own = [parameters.clone(), self.body.locals.clone()].concat();
            body.extend(self.print_some(&own, 50));
        }
        if let Some(ty) = by_name {
            let value = Expr::named(&callee.name).with(Op::Add, self.expr(ty, 2));
            body.push(Stmt::Assign(Place::named(&callee.name), value));
        } else if result.is_some() {
            let last = self.return_statement();
            body.push(match self.features.missing_return && (self.risky() || self.risky()) {
                true => Stmt::If(self.expr(Type::Bool, 2), vec![last], Vec::new()),
                false => last,
            });
        }
        let locals = std::mem::take(&mut self.body.locals);
        Function { name: callee.name.clone(), parameters, result, locals, objects, body }
    }

    /// It ends by printing nearly everything, so that a wrong value anywhere shows.
    fn main(&mut self) -> Function {
        self.body = Body { turns: 1, budget: 20_000, ..Body::default() };
        let globals = self.scope.variables.clone();
        let objects = self.locals(false);
        let mut body = self.assign_some(&globals);
        body.extend(self.first_values());
        for callee in self.scope.callees.clone() {
            if callee.receiver.is_none() {
                body.extend(self.statement(3));
            }
            if self.can_call(&callee) && self.chance(60) {
                let call = self.call(&callee, 1);
                body.push(Stmt::using(call, callee.result));
            }
        }
        let count = self.rng.usize(3..8);
        body.extend(self.statements(count, 3));
        body.extend(self.print_some(&self.scope.variables.clone(), 85));
        let locals = std::mem::take(&mut self.body.locals);
        let name = "main".to_owned();
        Function { name, parameters: Vec::new(), result: None, locals, objects, body }
    }

    /// Gives the function its variables: at times more than there are registers for.
    fn locals(&mut self, few: bool) -> Vec<Object> {
        let most = if few { 3 } else { self.pick(&[6, 6, 24]) };
        let count = self.rng.usize(most / 3..most);
        self.body.locals = self.variables("v", count);
        let has_object = !self.classes.is_empty() && self.chance(30);
        has_object.then(|| self.object()).into_iter().collect()
    }

    fn first_values(&mut self) -> Vec<Stmt> {
        let unset = self.body.locals.iter().filter(|local| local.initialiser.is_none());
        self.assign_some(&unset.cloned().collect::<Vec<_>>())
    }

    /// The others keep the value that they start with.
    fn assign_some(&mut self, variables: &[Variable]) -> Vec<Stmt> {
        let mut made = Vec::new();
        for variable in variables {
            if self.chance(70) {
                made.extend(self.each_cell(variable, |this, place| {
                    match this.features.input && this.chance(15) {
                        true => Stmt::Read(variable.ty, place),
                        false => Stmt::Assign(place, this.expr(variable.ty, 1)),
                    }
                }));
            }
        }
        made
    }

    /// The others may be dead.
    fn print_some(&mut self, variables: &[Variable], percent: u32) -> Vec<Stmt> {
        let mut made = Vec::new();
        for variable in variables {
            if self.chance(percent) {
                let print = |_: &mut Self, place| Stmt::Print(variable.ty, Expr::Place(place));
                made.extend(self.each_cell(variable, print));
            }
        }
        made
    }
}
