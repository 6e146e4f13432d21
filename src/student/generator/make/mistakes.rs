//! Plants one mistake in a program: one that the compiler of every team should refuse.

use super::{Callee, Generator};
use crate::student::generator::features::{Construct, Construct::*};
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

/// The commonest first. Each has its share of the turns, which is larger if it has more variants.
pub const MISTAKES: &[(Mistake, usize, &str)] = &[
    (Mistake::AssignedType, 3, "a value of the wrong type in an assignment"),
    (Mistake::UndeclaredRead, 1, "an undeclared variable"),
    (Mistake::ArgumentType, 3, "an argument of the wrong type"),
    (Mistake::ArithmeticOperand, 3, "arithmetic on an operand of the wrong type"),
    (Mistake::RepeatedVariable, 2, "a variable that is declared twice"),
    (Mistake::TooFewArguments, 1, "too few arguments"),
    (Mistake::IfCondition, 2, "a condition of the wrong type"),
    (Mistake::ReturnedType, 2, "a result of the wrong type"),
    (Mistake::UndeclaredTarget, 1, "an assignment to an undeclared variable"),
    (Mistake::ComparedOperand, 2, "a comparison of an operand of the wrong type"),
    (Mistake::TooManyArguments, 1, "too many arguments"),
    (Mistake::LoopCondition, 1, "a loop's condition of the wrong type"),
    (Mistake::UndeclaredFunction, 1, "an undeclared function"),
    (Mistake::AssignedResult, 2, "an assignment of a computed value of the wrong type"),
    (Mistake::EqualityOperand, 2, "a test for equality between different types"),
    (Mistake::RepeatedFunction, 1, "a function that is declared twice"),
    (Mistake::LogicalOperand, 2, "a logical operator on a number"),
    (Mistake::OutOfScope, 1, "a function's variable, used outside it"),
    (Mistake::PrefixOperand, 1, "a prefix operator on an operand of the wrong type"),
    (Mistake::VoidValue, 1, "a call with no result, used as a value"),
    (Mistake::RepeatedParameter, 1, "two parameters with one name"),
    (Mistake::ValueFromVoid, 1, "a value returned from a function with no result"),
    (Mistake::NoReturn, 1, "a function that never returns its result"),
    (Mistake::Uninitialised, 1, "a variable that is read before it has a value"),
    (Mistake::ReferenceArgument, 1, "a constant for a `var` parameter"),
    (Mistake::IndexType, 1, "an index that is no int"),
    (Mistake::MissingSemicolon, 1, "a missing `;`"),
    (Mistake::BrokenExpression, 1, "an unfinished expression"),
];

impl Mistake {
    pub fn name(self) -> &'static str {
        MISTAKES.iter().find(|row| row.0 == self).map_or("", |row| row.2)
    }

    /// Whether `program` still has it, where another mistake would earn the same error.
    pub fn is_in(self, program: &Program) -> bool {
        let mut functions = program.items.iter().filter_map(|item| match item {
            Item::Function(function) => Some(function),
            _ => None,
        });
        match self {
            Mistake::OutOfScope => functions.flat_map(|it| &it.locals).any(|it| it.name == LOCAL),
            Mistake::RepeatedParameter => {
                functions.any(|it| matches!(&it.parameters[..], [a, b] if a.name == b.name))
            }
            _ => true,
        }
    }
}

/// A name that nothing declares.
const UNKNOWN: &str = "u1";

/// The first local of a function, which is an int.
const LOCAL: &str = "v1";

impl Generator<'_> {
    /// A program with `mistake` in it; none if this one had no place for it. Its operator and its
    /// types go by `variant`, so that a few programs try each in turn.
    pub fn wrong_program(&mut self, mistake: Mistake, variant: usize) -> Option<Program> {
        if self.language.excused.contains(&mistake) {
            return None;
        }
        (self.mistake, self.variant) = (Some(mistake), variant);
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

    fn variant_of<T: Copy>(&self, choices: &[T]) -> Option<T> {
        choices.get(self.variant.checked_rem(choices.len())?).copied()
    }

    /// A type that will not do where one of type `wanted` is.
    fn clash(&self, wanted: Type, fits: fn(Type) -> bool) -> Option<Type> {
        let clashes =
            self.language.clashes.iter().filter(|clash| clash.1 == wanted && fits(clash.0));
        let types = clashes.map(|clash| clash.0).filter(|&ty| self.features.has_values_of(ty));
        self.variant_of(&types.collect::<Vec<_>>())
    }

    /// A value, and a type that it will not do for, among the types that have `construct`.
    fn mismatch(&mut self, construct: fn(Type) -> Construct) -> Option<(Expr, Type)> {
        let mut clashes = self.language.clashes.to_vec();
        clashes.retain(|&(a, b)| self.features.has_values_of(a) && self.has(construct(b)));
        let (given, wanted) = self.variant_of(&clashes)?;
        Some((self.constant(given), wanted))
    }

    /// A value that no operator takes beside an int.
    fn no_number(&mut self) -> Option<Expr> {
        let ty = self.clash(Type::Int, |ty| ty != Type::Float)?;
        Some(self.constant(ty))
    }

    /// One of `operators` on `odd` and a right operand of type `ty`, in either order.
    fn wrong_operation(&mut self, operators: &[Op], odd: Expr, ty: Type) -> Option<Expr> {
        let op = self.variant_of(&self.features.operators(operators))?;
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
                let (value, wanted) = self.mismatch(Variables)?;
                return Some(Stmt::Assign(self.scalar(wanted)?, value));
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
            Mistake::IfCondition if self.has(If) => {
                (Type::Bool, self.constant(self.clash(Type::Bool, |_| true)?))
            }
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
            Mistake::OutOfScope if self.body.is_main => (Type::Int, Expr::named(LOCAL)),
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
            Mistake::PrefixOperand if self.has(Not) && self.variant.is_multiple_of(2) => {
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
        match mistake {
            Mistake::ArgumentType => {
                let (value, wanted) = self.mismatch(Variables)?;
                let fits =
                    |&at: &usize| parameters[at].ty == wanted && !parameters[at].by_reference;
                let places: Vec<_> = (0..parameters.len()).filter(fits).collect();
                arguments[self.rng.choice(places)?] = value;
            }
            Mistake::ReferenceArgument => {
                let at = parameters.iter().rposition(|parameter| parameter.by_reference)?;
                arguments[at] = self.constant(parameters[at].ty);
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
            Mistake::RepeatedVariable if self.has(Globals) && self.variant.is_multiple_of(2) => {
                program.items.insert(1, program.items.first()?.clone());
            }
            Mistake::RepeatedVariable => {
                let function = self.rng.choice(program.functions().collect::<Vec<_>>())?;
                function.locals.push(function.locals.first()?.clone());
            }
            Mistake::RepeatedFunction => {
                // The shrinker leaves both bodies alone, since only the first is judged.
                let mut function = self.plain_function()?;
                let body = function.body;
                function.body = vec![Stmt::Mistake { wrong: body.clone(), right: body }];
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
            Mistake::ReturnedType if function.result.is_some() => {
                let (value, wanted) = self.mismatch(Returns)?;
                let right = vec![Stmt::Return(Some(self.constant(wanted)))];
                function = Function::new(&function.name, Some(wanted), right);
                vec![Stmt::Return(Some(value))]
            }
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
