//! Variables, classes, and the program that they make up.

use super::{Callee, Generator, Scope};
use crate::student::generator::features::Construct::*;
use crate::student::generator::tree::*;

impl Generator<'_> {
    pub fn program(&mut self) -> Program {
        self.depth = self.pick(self.scale.depths);
        let count = if self.has(Globals) { self.rng.usize(self.scale.globals.clone()) } else { 0 };
        let mut items: Vec<_> =
            self.variables('g', count).into_iter().map(Item::Variable).collect();
        for _ in 0..self.rng.usize(self.scale.definitions.clone()) {
            if self.uses(Classes, 20) {
                items.push(Item::Class(self.class()));
                for _ in 0..self.rng.usize(1..3) {
                    items.push(Item::Object(self.object()));
                }
            } else if let Some((function, _)) = self.function() {
                items.push(Item::Function(function));
            }
        }
        let mut main = self.main();
        if self.is_fair && !self.has(MainVariables) {
            items.splice(count..count, main.locals.drain(..).map(Item::Variable));
        }
        Program { items, main }
    }

    /// New variables, which enter the scope. Those called `g` are globals.
    pub(super) fn variables(&mut self, letter: char, count: usize) -> Vec<Variable> {
        let declare = |index| {
            // A fair function needs an int to gather its values in.
            let ty = if self.is_fair && index == 0 { Type::Int } else { self.any_type() };
            let name = self.name(letter);
            let variable = self.new_variable(&name, ty, letter == 'g');
            self.scope.variables.push(variable.clone());
            variable
        };
        (0..count).map(declare).collect()
    }

    /// A new variable with the name of an outer one that `fits`, or of a function.
    pub(super) fn hiding_variable(&mut self, fits: fn(&Variable) -> bool) -> Option<Variable> {
        let variables = self.scope.variables.iter().filter(|it| fits(it)).map(|it| &it.name);
        let functions = self.scope.callees.iter().filter(|_| !self.is_fair).map(|it| &it.name);
        let name = self.rng.choice(variables.chain(functions).cloned().collect::<Vec<_>>())?;
        let ty = self.any_type();
        // Our initialisers still see what they hide, and some teams' do not.
        let early = (!self.is_fair).then(|| self.new_variable(&name, ty, false));
        self.scope.variables.retain(|outer| outer.name != name);
        self.scope.callees.retain(|outer| outer.name != name);
        self.scope.seen.clear();
        let variable = early.unwrap_or_else(|| self.new_variable(&name, ty, false));
        self.scope.variables.push(variable.clone());
        Some(variable)
    }

    fn new_variable(&mut self, name: &str, ty: Type, is_global: bool) -> Variable {
        let mut variable = Variable { is_global, ..Variable::scalar(name, ty) };
        if self.can_count() && self.chance(25) {
            if self.uses(Matrices, 35) {
                variable.sizes = (0..2).map(|_| self.rng.i32(self.scale.matrix.clone())).collect();
            } else if self.has(Vectors) {
                variable.sizes = vec![self.rng.i32(self.scale.vector.clone())];
            }
        }
        if self.initialises {
            // In some editions a global starts as a constant.
            let is_outside = is_global || (self.body.is_main && !self.has(MainVariables));
            let depth = self.rng.u32(..2);
            let value = if is_outside { self.constant(ty) } else { self.expr(ty, depth) };
            variable.initialiser = Some(value);
        }
        variable
    }

    fn class(&mut self) -> Class {
        let name = self.name('C');
        let parent = self.rng.choice(&self.classes).cloned().filter(|_| self.chance(60));
        let (parent, inherited) = parent.unzip();
        let mut members: Scope = inherited.unwrap_or_default();
        self.scoped(|this| {
            this.scope.variables.extend(members.variables.clone());
            this.scope.callees.extend(members.callees.clone());
            let count = this.rng.usize(1..5);
            let attributes = this.variables('a', count);
            members.variables.extend(attributes.clone());
            // It is listed before its methods are made, since they may have objects of it.
            let row = this.classes.len();
            this.classes.push((name.clone(), members));
            let mut methods = Vec::new();
            for _ in 0..this.rng.usize(1..4) {
                let Some((method, callee)) = this.function() else { continue };
                this.classes[row].1.callees.push(callee);
                methods.push(method);
            }
            Class { name, parent, attributes, methods }
        })
    }

    /// A new object, whose attributes and methods enter the scope.
    pub(super) fn object(&mut self) -> Object {
        let name = self.name('o');
        let (class, members) = self.classes[self.rng.usize(..self.classes.len())].clone();
        for attribute in members.variables {
            self.scope.variables.push(Variable { object: Some(name.clone()), ..attribute });
        }
        for method in members.callees {
            self.scope.callees.push(Callee { receiver: Some(name.clone()), ..method });
        }
        Object { name, class }
    }

    /// Gives values to those of `variables` that have none. A fair program leaves none out, and
    /// reads none too soon.
    pub(super) fn first_values(&mut self, variables: &[Variable]) -> Vec<Stmt> {
        let unset: Vec<_> =
            variables.iter().filter(|it| it.initialiser.is_none()).cloned().collect();
        if !self.is_fair {
            return self.assign_some(&unset);
        }
        self.scope.variables.retain(|it| unset.iter().all(|other| other.name != it.name));
        // A function may read any global.
        let callees = std::mem::take(&mut self.scope.callees);
        let mut made = Vec::new();
        for variable in unset {
            made.extend(self.assign_all(&variable));
            self.scope.variables.push(variable);
        }
        self.scope.callees = callees;
        made
    }

    /// The others keep the value that they have.
    pub(super) fn assign_some(&mut self, variables: &[Variable]) -> Vec<Stmt> {
        let mut made = Vec::new();
        for variable in variables {
            if self.chance(70) {
                made.extend(self.assign_all(variable));
            }
        }
        made
    }

    fn assign_all(&mut self, variable: &Variable) -> Vec<Stmt> {
        self.each_cell(variable, |this, place| {
            if this.can_read(variable.ty, &place) && this.chance(15) {
                return Stmt::Read(variable.ty, place);
            }
            let depth = if this.is_fair { this.rng.u32(..2) } else { 1 };
            Stmt::Assign(place, this.expr(variable.ty, depth))
        })
    }

    /// A fair program shows them all. In any other, the rest may be dead.
    pub(super) fn show_some(&mut self, variables: &[Variable], percent: u32) -> Vec<Stmt> {
        let mut made = Vec::new();
        for variable in variables {
            if !self.is_fair && !self.chance(percent) {
                continue;
            }
            if self.can_print(variable.ty) {
                let print = |_: &mut Self, place| Stmt::Print(variable.ty, Expr::Place(place));
                made.extend(self.each_cell(variable, print));
            } else if variable.ty == Type::Bool {
                made.extend(self.show(Type::Bool, Expr::named(&variable.name)));
            }
        }
        made
    }
}
