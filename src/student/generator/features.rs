//! The constructs that a program may use.

use rustc_hash::FxHashSet;

use super::tree::{Op, Type};

/// Something that one compiler may take and another refuse, or run differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Construct {
    // Declarations.
    /// Variables or parameters of this type.
    Variables(Type),
    /// Variables that functions share.
    Globals,
    /// A program with none of those.
    NoGlobals,
    /// Variables of the main program alone.
    MainVariables,
    Locals,
    /// Variables of a block within a body.
    BlockVariables,
    /// A variable with the name of an outer one.
    Hiding,
    Initialisers,
    NoInitialiser,
    /// `int a, b;`
    NameLists,
    Vectors,
    Matrices,
    Classes,

    // Functions.
    /// Functions with no result.
    Procedures,
    /// Functions with a result of this type.
    Returns(Type),
    Parameters,
    /// More than the six that travel in registers.
    ManyParameters,
    /// A parameter that is another name for the caller's variable.
    References,
    /// `return e`
    Return,
    /// `return` with no value.
    BareReturn,
    /// A `return` that skips the rest of its function.
    EarlyReturn,
    /// A function with no `return` gives the last value of a local that has its name.
    ResultByName,
    /// A function with a result that does not end by giving it.
    MissingReturn,
    /// `main` is a function that returns an int.
    IntMain,
    /// That int is all that the program shows.
    ShownResult,

    // Statements.
    Print(Type),
    Read(Type),
    If,
    Else,
    While,
    DoWhile,
    /// A loop that counts by itself.
    Count,
    /// Its counter has no declaration of its own.
    UndeclaredCounter,
    /// A block that stands as a statement.
    Blocks,
    EmptyBlock,
    /// A statement after a `return`.
    DeadCode,
    /// A function with a result is called as a statement.
    DroppedResult,

    // Expressions.
    Literal(Type),
    Operator(Op),
    /// Where the second type is stored, passed or returned, the first will do.
    Conversion(Type, Type),
    /// An int beside a float.
    MixedOperands,
    IntDivision,
    /// The constant 0 as a divisor.
    ZeroDivisor,
    /// `==` or `!=` of two bools.
    BoolEquality,
    /// An int will do as a condition.
    IntCondition,
    Parentheses,
    NegativeConstant,
    NegatedVariable,
    NegatedExpression,
    Not,
    /// The right operand of `&&` or `||` would fail or have an effect if it were not skipped.
    ShortCircuit,
    CallAsValue,
    /// A call or a read that has an effect, in the middle of an expression.
    OrderOfEffects,

    /// Whatever earns a warning from us, such as an unused variable.
    Warnings,
}

use Construct::*;

/// What teams rule on differently in every language. No fair program has these.
pub const DISPUTED: &[Construct] = &[
    Classes,
    MissingReturn,
    DeadCode,
    Conversion(Type::Float, Type::Int),
    Conversion(Type::Bool, Type::Int),
    ZeroDivisor,
    IntCondition,
    OrderOfEffects,
    Read(Type::Char),
    Read(Type::Bool),
];

pub const COMPARISONS: &[Op] = &[Op::Lt, Op::Le, Op::Gt, Op::Ge, Op::Eq, Op::Ne];

/// A set of constructs.
#[derive(Clone, Debug, Default)]
pub struct Features(FxHashSet<Construct>);

impl Features {
    pub fn has(&self, construct: Construct) -> bool {
        self.0.contains(&construct)
    }

    pub fn add(&mut self, constructs: &[Construct]) {
        self.0.extend(constructs);
    }

    pub fn remove(&mut self, constructs: &[Construct]) {
        self.0.retain(|construct| !constructs.contains(construct));
    }

    pub fn merge(&mut self, other: Features) {
        self.0.extend(other.0);
    }

    pub fn is_within(&self, other: &Features) -> bool {
        self.0.is_subset(&other.0)
    }

    /// Those of `wanted` that it has, in that order.
    pub fn operators(&self, wanted: &[Op]) -> Vec<Op> {
        wanted.iter().copied().filter(|&op| self.has(Operator(op))).collect()
    }

    /// Whether an expression of type `ty` can be made without a variable.
    pub fn has_values_of(&self, ty: Type) -> bool {
        self.has(Literal(ty)) || (ty == Type::Bool && !self.operators(COMPARISONS).is_empty())
    }

    /// Adds what no program can do without, and removes what cannot be used for lack of the rest.
    pub fn settle(&mut self) {
        self.add(&[Variables(Type::Int), Operator(Op::Add)]);
        for ty in [Type::Int, Type::Float, Type::Char, Type::String] {
            if self.has(Variables(ty)) || self.has(Returns(ty)) {
                self.add(&[Literal(ty)]);
            }
        }
        if !self.has(MainVariables) {
            self.add(&[Globals]);
        }
        if !self.has(Initialisers) && !self.has(NoInitialiser) {
            self.add(&[Initialisers, NoInitialiser]);
        }
        if self.has(Blocks) {
            self.add(&[BlockVariables]);
        }
        if !self.has_values_of(Type::Bool) {
            self.remove(&[Variables(Type::Bool), Returns(Type::Bool), If, While, DoWhile]);
        }
    }
}
