//! Random Flecha programs. They are typed, so that most run far, but now and then a type is wrong.

use fastrand::Rng;

use super::tree::{Expr, Name};

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    Boolean,
    List,
    /// From a number to a number.
    Function,
    /// `Cons x`, which still needs its list.
    Unfinished,
}

const TYPES: [Type; 7] = {
    use Type::*;
    [Number, Number, Number, Boolean, List, Function, Unfinished]
};
const LOCALS: [Name; 4] = ["a", "b", "c", "d"];

/// A global. A function's first parameter is `n`, which every call lowers, so that recursion ends.
#[derive(Clone)]
struct Global {
    name: Name,
    parameters: Option<Vec<Type>>,
    result: Type,
}

struct Maker {
    rng: Rng,
    globals: Vec<Global>,
    /// How many of them have had their `def`.
    defined: usize,
    scope: Vec<(Name, Type)>,
}

/// The `def`s of the program of `seed`.
pub fn program(seed: u64) -> Vec<(Name, Expr)> {
    let mut maker =
        Maker { rng: Rng::with_seed(seed), globals: Vec::new(), defined: 0, scope: Vec::new() };
    for name in ["f", "g", "h", "k", "m"] {
        let count = maker.rng.usize(..4);
        let parameters = (maker.rng.u32(..5) > 0).then(|| (0..count).map(|_| maker.ty()).collect());
        let result = maker.ty();
        maker.globals.push(Global { name, parameters, result });
    }
    if maker.rng.u32(..8) > 0 {
        maker.globals.sort_by_key(|global| global.parameters.is_none());
    }
    let mut defs = Vec::new();
    for global in maker.globals.clone() {
        defs.push(maker.definition(&global));
        maker.defined += 1;
    }
    for _ in 0..4 {
        if maker.rng.u32(..6) == 0 {
            let again = maker.globals[maker.rng.usize(..5)].clone();
            defs.push(maker.definition(&again));
        }
        defs.push(("main", apply(Expr::Variable("unsafePrintInt"), maker.expr(Type::Number, 4))));
    }
    defs
}

fn apply(function: Expr, argument: Expr) -> Expr {
    Expr::Apply(function.into(), argument.into())
}

fn infix(a: Expr, op: &'static str, b: Expr) -> Expr {
    Expr::Infix(a.into(), op, b.into())
}

impl Maker {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn ty(&mut self) -> Type {
        self.pick(&TYPES)
    }

    fn definition(&mut self, global: &Global) -> (Name, Expr) {
        let Some(types) = &global.parameters else {
            return (global.name, self.expr(global.result, 2));
        };
        self.scope = LOCALS.into_iter().zip(types.iter().copied()).collect();
        self.scope.insert(0, ("n", Type::Number));
        let last = self.leaf(global.result);
        let more =
            if self.rng.u32(..3) == 0 { self.call(global, 2) } else { self.expr(global.result, 3) };
        let is_over = infix(Expr::Variable("n"), "<=", Expr::Number(0));
        let body = Expr::If(is_over.into(), last.into(), more.into());
        (global.name, self.scope.drain(..).rfold(body, |body, p| Expr::Lambda(p.0, body.into())))
    }

    /// An expression that sees the variables `bound` too.
    fn under(&mut self, bound: &[(Name, Type)], ty: Type, depth: u32) -> Expr {
        self.scope.extend(bound.iter().rev());
        let expr = self.expr(ty, depth);
        self.scope.truncate(self.scope.len() - bound.len());
        expr
    }

    fn expr(&mut self, ty: Type, depth: u32) -> Expr {
        let ty = if self.rng.u32(..300) == 0 { self.ty() } else { ty };
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(ty) };
        match self.rng.u32(..14) {
            0 => self.leaf(ty),
            1 => {
                let (name, bound) = (self.pick(&LOCALS), self.ty());
                let value = self.expr(bound, depth);
                Expr::Let(name, value.into(), self.under(&[(name, bound)], ty, depth).into())
            }
            2 => {
                let dropped = self.ty();
                Expr::Let("_", self.expr(dropped, depth).into(), self.expr(ty, depth).into())
            }
            3 => {
                let [c, a, b] = [Type::Boolean, ty, ty].map(|ty| self.expr(ty, depth).into());
                Expr::If(c, a, b)
            }
            4 | 5 => self.case(ty, depth),
            6..=8 => {
                let global = self.globals[self.rng.usize(..5)].clone();
                let is_early = self.scope.is_empty() && self.defined < 5 && self.rng.u32(..4) > 0;
                if global.result == ty && !is_early {
                    self.call(&global, depth)
                } else {
                    self.built(ty, depth)
                }
            }
            _ => self.built(ty, depth),
        }
    }

    fn case(&mut self, ty: Type, depth: u32) -> Expr {
        let (kind, x, y) = (self.ty(), self.pick(&LOCALS), self.pick(&LOCALS));
        let subject = self.expr(kind, depth);
        let cons = ("Cons", vec![(x, Type::Number), (y, Type::List)]);
        let mut patterns = match kind {
            Type::Number => vec![("Int", vec![]), ("Char", vec![])],
            Type::Boolean => vec![("True", vec![]), ("False", vec![])],
            Type::List => vec![("Nil", vec![]), cons],
            Type::Function => vec![("Closure", vec![]), ("Other", vec![])],
            Type::Unfinished => vec![("Cons", vec![(x, Type::Number)]), cons],
        };
        self.rng.shuffle(&mut patterns);
        patterns.truncate(self.rng.usize(..60));
        let branches = patterns.into_iter().map(|(constructor, fields)| {
            (constructor, fields.iter().map(|f| f.0).collect(), self.under(&fields, ty, depth))
        });
        Expr::Case(subject.into(), branches.collect())
    }

    fn call(&mut self, global: &Global, depth: u32) -> Expr {
        let Some(types) = &global.parameters else { return Expr::Variable(global.name) };
        let turns = match self.scope.first() {
            Some(("n", _)) => infix(Expr::Variable("n"), "-", Expr::Number(1)),
            _ => Expr::Number(3),
        };
        let mut call = apply(Expr::Variable(global.name), turns);
        for &ty in types {
            // Now and then, a closure is made on the way.
            if self.rng.u32(..8) == 0 {
                call = Expr::Let("partial", call.into(), Expr::Variable("partial").into());
            }
            let depth = self.rng.u32(..=depth);
            call = apply(call, self.expr(ty, depth));
        }
        call
    }

    /// One of the forms that only `ty` has.
    fn built(&mut self, ty: Type, depth: u32) -> Expr {
        match (ty, self.rng.u32(..10)) {
            (Type::Number, 0) => Expr::Prefix('-', self.expr(ty, depth).into()),
            (Type::Number, 1) => self.between(ty, &["+", "/", "%"], depth),
            (Type::Number, 2..6) => self.between(ty, &["+", "-", "*"], depth),
            (Type::Number, _) => apply(self.expr(Type::Function, depth), self.expr(ty, depth)),
            (Type::Boolean, 0..2) => Expr::Prefix('!', self.expr(ty, depth).into()),
            (Type::Boolean, 2..5) => self.between(ty, &["&&", "||"], depth),
            (Type::Boolean, _) => {
                self.between(Type::Number, &["==", "!=", "<", "<=", ">", ">="], depth)
            }
            (Type::List, _) => apply(self.expr(Type::Unfinished, depth), self.expr(ty, depth)),
            (Type::Function, _) => {
                let name = self.pick(&LOCALS);
                Expr::Lambda(name, self.under(&[(name, Type::Number)], Type::Number, depth).into())
            }
            (Type::Unfinished, _) => {
                apply(Expr::Constructor("Cons"), self.expr(Type::Number, depth))
            }
        }
    }

    fn between(&mut self, operand: Type, operators: &[&'static str], depth: u32) -> Expr {
        infix(self.expr(operand, depth), self.pick(operators), self.expr(operand, depth))
    }

    fn leaf(&mut self, ty: Type) -> Expr {
        let name = self.pick(&["a", "b", "c", "d", "n"]);
        let visible =
            |name| self.scope.iter().rev().find(|v| v.0 == name).is_some_and(|v| v.1 == ty);
        if let Some(name) = [name].into_iter().chain(LOCALS).find(|&name| visible(name))
            && self.rng.u32(..4) > 0
        {
            return Expr::Variable(name);
        }
        match ty {
            Type::Number if self.rng.u32(..5) == 0 => Expr::Char(self.rng.u8(b'a'..=b'e')),
            Type::Number => Expr::Number(self.pick(&[1, 2, 3, 5, 7, 97, 1 << 62, i64::MAX])),
            Type::Boolean => Expr::Constructor(self.pick(&["True", "False"])),
            Type::List => Expr::String(self.pick(&["", "x", "hola"])),
            Type::Function => Expr::Variable(self.pick(&["unsafePrintInt", "unsafePrintChar"])),
            Type::Unfinished => apply(Expr::Constructor("Cons"), self.leaf(Type::Number)),
        }
    }
}
