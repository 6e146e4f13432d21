//! Plants one mistake in a program: one that the compiler of every team should refuse.

use super::{Callee, Generator};
use crate::student::generator::features::Construct::*;
use crate::student::generator::tree::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mistake {
    AssignedType,
    UndeclaredRead,
    ArgumentType,
    ArithmeticOperand,
    RepeatedVariable,
    TooFewArguments,
    IfCondition,
    ReturnedType,
    UndeclaredTarget,
    ComparedOperand,
    TooManyArguments,
    LoopCondition,
    UndeclaredFunction,
    AssignedResult,
    EqualityOperand,
    RepeatedFunction,
    LogicalOperand,
    OutOfScope,
    PrefixOperand,
    VoidValue,
    RepeatedParameter,
    ValueFromVoid,
    NoReturn,
    Uninitialised,
    ReferenceArgument,
    IndexType,
    MissingSemicolon,
    BrokenExpression,
}

/// In the order in which they take turns: the commonest first.
pub const MISTAKES: &[(Mistake, &str)] = &[
    (Mistake::AssignedType, "a value of the wrong type in an assignment"),
    (Mistake::UndeclaredRead, "an undeclared variable"),
    (Mistake::ArgumentType, "an argument of the wrong type"),
    (Mistake::ArithmeticOperand, "arithmetic on an operand of the wrong type"),
    (Mistake::RepeatedVariable, "a variable that is declared twice"),
    (Mistake::TooFewArguments, "too few arguments"),
    (Mistake::IfCondition, "a condition of the wrong type"),
    (Mistake::ReturnedType, "a result of the wrong type"),
    (Mistake::UndeclaredTarget, "an assignment to an undeclared variable"),
    (Mistake::ComparedOperand, "a comparison of an operand of the wrong type"),
    (Mistake::TooManyArguments, "too many arguments"),
    (Mistake::LoopCondition, "a loop's condition of the wrong type"),
    (Mistake::UndeclaredFunction, "an undeclared function"),
    (Mistake::AssignedResult, "an assignment of a computed value of the wrong type"),
    (Mistake::EqualityOperand, "a test for equality between different types"),
    (Mistake::RepeatedFunction, "a function that is declared twice"),
    (Mistake::LogicalOperand, "a logical operator on a number"),
    (Mistake::OutOfScope, "a function's variable, used outside it"),
    (Mistake::PrefixOperand, "a prefix operator on an operand of the wrong type"),
    (Mistake::VoidValue, "a call with no result, used as a value"),
    (Mistake::RepeatedParameter, "two parameters with one name"),
    (Mistake::ValueFromVoid, "a value returned from a function with no result"),
    (Mistake::NoReturn, "a function that never returns its result"),
    (Mistake::Uninitialised, "a variable that is read before it has a value"),
    (Mistake::ReferenceArgument, "a constant for a `var` parameter"),
    (Mistake::IndexType, "an index that is no int"),
    (Mistake::MissingSemicolon, "a missing `;`"),
    (Mistake::BrokenExpression, "an unfinished expression"),
];

impl Mistake {
    pub fn name(self) -> &'static str {
        MISTAKES.iter().find(|row| row.0 == self).map_or("", |row| row.1)
    }
}

/// A name that nothing declares.
const UNKNOWN: &str = "u1";

impl Generator<'_> {
    /// A program with `mistake` in it; none if this one had no place for it.
    pub fn wrong_program(&mut self, mistake: Mistake) -> Option<Program> {
        if self.language.excused.contains(&mistake) {
            return None;
        }
        self.mistake = Some(mistake);
        let mut program = self.program();
        if self.mistake.is_some() {
            self.wrong_declaration(mistake, &mut program)?;
        }
        Some(program)
    }

    /// The mistake that is still to be planted, if it is a statement that can stand here.
    pub(super) fn plant(&mut self) -> Option<Stmt> {
        let mistake = self.mistake.filter(|_| !self.body.is_pure)?;
        let wrong = vec![self.wrong_statement(mistake)?];
        self.mistake = None;
        Some(Stmt::Mistake { wrong, right: self.filler() })
    }

    /// Something harmless for a block that must not be empty.
    fn filler(&self) -> Vec<Stmt> {
        Vec::from_iter(self.has(Print(Type::Int)).then_some(Stmt::Print(Type::Int, Expr::Int(1))))
    }

    /// A type that will not do where one of type `wanted` is.
    fn clash(&mut self, wanted: Type, fits: fn(Type) -> bool) -> Option<Type> {
        let clashes =
            self.language.clashes.iter().filter(|clash| clash.1 == wanted && fits(clash.0));
        let types = clashes.map(|clash| clash.0).filter(|&ty| self.features.has_values_of(ty));
        self.rng.choice(types.collect::<Vec<_>>())
    }

    fn wrong_value(&mut self, wanted: Type) -> Option<Expr> {
        let ty = self.clash(wanted, |_| true)?;
        Some(self.constant(ty))
    }

    /// A value that no operator takes beside an int.
    fn no_number(&mut self) -> Option<Expr> {
        let ty = self.clash(Type::Int, |ty| ty != Type::Float)?;
        Some(self.constant(ty))
    }

    /// One of `operators` on `odd` and a right operand of type `ty`, in either order.
    fn wrong_operation(&mut self, operators: &[Op], odd: Expr, ty: Type) -> Option<Expr> {
        let op = self.rng.choice(self.features.operators(operators))?;
        let other = if ty == Type::Int { Expr::Int(2) } else { self.constant(ty) };
        Some(if self.rng.bool() { odd.with(op, other) } else { other.with(op, odd) })
    }

    /// A statement that needs `value` to be of type `ty`.
    fn needing(&mut self, ty: Type, value: Expr) -> Option<Stmt> {
        match (ty, self.scalar(ty)) {
            (Type::Bool, _) if self.has(If) => Some(Stmt::If(value, self.filler(), Vec::new())),
            (_, Some(place)) if !self.has(Print(ty)) || self.rng.bool() => {
                Some(Stmt::Assign(place, value))
            }
            _ => self.has(Print(ty)).then_some(Stmt::Print(ty, value)),
        }
    }

    /// It reads no variable, so that shrinking the rest cannot add a second mistake.
    fn wrong_statement(&mut self, mistake: Mistake) -> Option<Stmt> {
        use Op::*;
        let (ty, value) = match mistake {
            Mistake::AssignedType => {
                let ty = self.any_type();
                return Some(Stmt::Assign(self.scalar(ty)?, self.wrong_value(ty)?));
            }
            // A slip in the cube gives an operation the wrong type.
            Mistake::AssignedResult => {
                let value = match self
                    .clash(Type::Int, |ty| matches!(ty, Type::Float | Type::Bool))?
                {
                    Type::Float => {
                        self.wrong_operation(&[Add, Sub, Mul], Expr::Float("1.5"), Type::Int)?
                    }
                    _ => {
                        self.wrong_operation(&[Lt, Le, Gt, Ge, Eq, Ne], Expr::Int(1), Type::Int)?
                    }
                };
                return Some(Stmt::Assign(self.scalar(Type::Int)?, value));
            }
            Mistake::UndeclaredTarget => {
                return Some(Stmt::Assign(Place::named(UNKNOWN), Expr::Int(1)));
            }
            Mistake::IfCondition if self.has(If) => (Type::Bool, self.wrong_value(Type::Bool)?),
            Mistake::LoopCondition => return self.wrong_loop(),
            Mistake::ArgumentType
            | Mistake::TooFewArguments
            | Mistake::TooManyArguments
            | Mistake::ReferenceArgument
            | Mistake::VoidValue
            | Mistake::UndeclaredFunction => return self.wrong_call(mistake),
            Mistake::Uninitialised if self.has(Blocks) || self.has(If) => {
                let read = Stmt::Print(Type::Int, Expr::named(UNKNOWN));
                let block = Stmt::Block(vec![Variable::scalar(UNKNOWN, Type::Int)], vec![read]);
                let inside = |test| Stmt::If(test, vec![block.clone()], Vec::new());
                return Some(if self.has(Blocks) {
                    block
                } else {
                    inside(self.constant(Type::Bool))
                });
            }
            Mistake::MissingSemicolon => {
                return Some(Stmt::Unterminated(Box::new(self.needing(Type::Int, Expr::Int(1))?)));
            }

            Mistake::UndeclaredRead => (Type::Int, Expr::named(UNKNOWN)),
            // A function's first local, which is an int.
            Mistake::OutOfScope if self.body.is_main && self.names.contains_key(&'v') => {
                (Type::Int, Expr::named("v1"))
            }
            Mistake::ArithmeticOperand => {
                let odd = self.no_number()?;
                (Type::Int, self.wrong_operation(&[Add, Sub, Mul, Div, Rem], odd, Type::Int)?)
            }
            Mistake::ComparedOperand | Mistake::EqualityOperand => {
                let is_order = mistake == Mistake::ComparedOperand;
                let operators: &[Op] = if is_order { &[Lt, Le, Gt, Ge] } else { &[Eq, Ne] };
                let odd = self.no_number()?;
                (Type::Bool, self.wrong_operation(operators, odd, Type::Int)?)
            }
            Mistake::LogicalOperand => {
                (Type::Bool, self.wrong_operation(&[And, Or], Expr::Int(1), Type::Bool)?)
            }
            Mistake::PrefixOperand if self.uses(Not, 50) => {
                (Type::Bool, Expr::Not(Box::new(Expr::Int(1))))
            }
            Mistake::PrefixOperand if self.has(NegatedVariable) || self.has(NegatedExpression) => {
                (Type::Int, Expr::Negate(Box::new(self.no_number()?)))
            }
            Mistake::IndexType => {
                let array = self.scope.variables.iter().find(|it| !it.sizes.is_empty())?.clone();
                let mut indices = vec![Expr::Int(0); array.sizes.len()];
                let index = self.rng.usize(..indices.len());
                indices[index] = self.has(Literal(Type::Float)).then_some(Expr::Float("1.0"))?;
                return Some(Stmt::Assign(array.at(indices), self.constant(array.ty)));
            }
            Mistake::BrokenExpression => {
                (Type::Int, Expr::Broken(self.pick(&["1 +", "(1 + 2", "1 2"])))
            }
            _ => return None,
        };
        self.needing(ty, value)
    }

    /// Its condition is zero, so that it ends if it is taken for a right one.
    fn wrong_loop(&mut self) -> Option<Stmt> {
        let zero = match self.clash(Type::Bool, |_| true)? {
            Type::Float => Expr::Float("0.0"),
            _ => Expr::Int(0),
        };
        if self.has(DoWhile) && !self.uses(While, 50) {
            return Some(Stmt::DoWhile(self.filler(), zero));
        }
        self.has(While).then(|| Stmt::While(zero, self.filler()))
    }

    fn wrong_call(&mut self, mistake: Mistake) -> Option<Stmt> {
        let Callee { mut name, mut parameters, result, recursive, .. } =
            self.rng.choice(self.scope.callees.clone())?;
        let mut arguments = Vec::new();
        for parameter in &parameters {
            arguments.push(match parameter.by_reference {
                true => Expr::Place(self.scalar(parameter.ty)?),
                false => self.constant(parameter.ty),
            });
        }
        if recursive {
            parameters.insert(0, Variable::scalar("", Type::Int));
            arguments.insert(0, Expr::Int(0));
        }
        let any = self.rng.choice(0..parameters.len());
        match mistake {
            Mistake::ArgumentType if !parameters[any?].by_reference => {
                arguments[any?] = self.wrong_value(parameters[any?].ty)?;
            }
            Mistake::ReferenceArgument if parameters[any?].by_reference => {
                arguments[any?] = self.constant(parameters[any?].ty);
            }
            Mistake::TooFewArguments => _ = arguments.pop()?,
            Mistake::TooManyArguments => arguments.push(Expr::Int(1)),
            Mistake::UndeclaredFunction => name = "f0".to_owned(),
            Mistake::VoidValue if result.is_none() && self.has(CallAsValue) => {
                let call = Expr::Call(Call { receiver: None, name, arguments });
                return Some(Stmt::Assign(self.scalar(Type::Int)?, call));
            }
            _ => return None,
        }
        self.using(Call { receiver: None, name, arguments }, result)
    }

    fn wrong_declaration(&mut self, mistake: Mistake, program: &mut Program) -> Option<()> {
        match mistake {
            Mistake::RepeatedVariable if self.rng.bool() => {
                let first =
                    program.items.first().filter(|item| matches!(item, Item::Variable(_)))?;
                program.items.insert(1, first.clone());
            }
            Mistake::RepeatedVariable => {
                let function = self.rng.choice(program.functions().collect::<Vec<_>>())?;
                function.locals.push(function.locals.first()?.clone());
            }
            Mistake::RepeatedFunction => {
                let function = self.plain_function()?;
                program.items.extend([function.clone(), function].map(Item::Function));
            }
            _ => program.items.push(Item::Function(self.wrong_function(mistake)?)),
        }
        Some(())
    }

    /// The least function, which nothing calls.
    fn plain_function(&mut self) -> Option<Function> {
        let name = self.name('f');
        if let Some(ty) = self.result_type().filter(|_| self.has(Return)) {
            let body = vec![Stmt::Return(Some(self.constant(ty)))];
            return Some(Function::new(&name, Some(ty), body));
        }
        self.has(Procedures).then(|| Function::new(&name, None, self.filler()))
    }

    fn wrong_function(&mut self, mistake: Mistake) -> Option<Function> {
        let mut function = self.plain_function()?;
        let wrong = match mistake {
            Mistake::RepeatedParameter if self.has(Parameters) => {
                function.parameters = vec![Variable::scalar("p1", Type::Int); 2];
                // It is used, or else it would earn a warning.
                function.body.insert(0, Stmt::Print(Type::Int, Expr::named("p1")));
                return Some(function);
            }
            Mistake::ReturnedType => vec![Stmt::Return(Some(self.wrong_value(function.result?)?))],
            Mistake::NoReturn if function.result.is_some() => self.filler(),
            Mistake::ValueFromVoid if self.has(Procedures) && self.has(Return) => {
                function = Function::new(&function.name, None, self.filler());
                vec![Stmt::Return(Some(Expr::Int(1)))]
            }
            _ => return None,
        };
        Some(Function { body: vec![Stmt::Mistake { wrong, right: function.body }], ..function })
    }
}
