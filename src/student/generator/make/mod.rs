//! Makes a tree out of the constructs that it is allowed.
//!
//! A program ends because only a loop writes its counter, a recursive function counts a parameter
//! down, and a call is made only while the function's estimated work is within a budget.
//!
//! In a fair program a variable enters the scope when it has a value, and only a *pure* function is
//! called in the middle of an expression: one that prints nothing and assigns only its own variables.

mod calls;
mod declarations;
mod expressions;
mod functions;
mod loops;
mod mistakes;
mod statements;

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use fastrand::Rng;
pub use mistakes::{MISTAKES, Mistake};

use super::Language;
use super::features::{Construct, Construct::*, Features};
use super::tree::{Expr, Op, Type, Variable};

/// How large a program is.
struct Scale {
    globals: Range<usize>,
    /// Functions and classes.
    definitions: Range<usize>,
    /// The most variables that a large function has: one of these, at random.
    locals: &'static [usize],
    vector: Range<i32>,
    matrix: Range<i32>,
    /// Of a small function, a large one, and `main`.
    statements: [Range<usize>; 3],
    /// How deep the statements of `main` nest.
    nesting: u32,
    /// How many levels of operators an expression may have: one of these, for each program.
    depths: &'static [u32],
    /// How many times nested loops may run their innermost statement.
    turns: u32,
    /// About how many statements a recursive function, another one, and `main` may run.
    budgets: [u32; 3],
}

/// At times it has more variables than there are registers for.
const LARGE: Scale = Scale {
    globals: 2..9,
    definitions: 0..7,
    locals: &[6, 6, 24],
    vector: 1..13,
    matrix: 1..6,
    statements: [0..3, 2..7, 3..8],
    nesting: 3,
    depths: &[u32::MAX],
    turns: 150,
    budgets: [60, 600, 20_000],
};

/// A page or two, which is quick to shrink.
const SMALL: Scale = Scale {
    globals: 1..4,
    definitions: 0..4,
    locals: &[3, 4],
    vector: 2..6,
    matrix: 2..4,
    statements: [1..2, 1..4, 2..5],
    nesting: 2,
    depths: &[2, 2, 3],
    turns: 20,
    budgets: [12, 60, 500],
};

pub struct Generator<'a> {
    language: &'static Language,
    features: &'a Features,
    is_fair: bool,
    scale: &'static Scale,
    rng: Rng,
    /// How many in a hundred of the divisions, indices and returns may fail.
    risk: u32,
    /// How many levels of operators an expression may have.
    depth: u32,
    /// Whether each declaration gives its variable a value.
    initialises: bool,
    /// The mistake that is still to be planted.
    mistake: Option<Mistake>,
    variant: usize,
    /// How many names have been made with each first letter.
    names: HashMap<char, u32>,
    scope: Scope,
    /// Each class so far, with its attributes and methods.
    classes: Vec<(String, Scope)>,
    body: Body,
}

/// What can be named at a point of the program, and what is known there.
#[derive(Clone, Default)]
struct Scope {
    variables: Vec<Variable>,
    callees: Vec<Callee>,
    /// Ints that nothing here assigns, with the values that they can have.
    bounded: Vec<(String, RangeInclusive<i32>)>,
    /// Expressions without calls that stand above, to be repeated.
    seen: Vec<(Type, Expr)>,
}

#[derive(Clone)]
struct Callee {
    receiver: Option<String>,
    name: String,
    parameters: Vec<Variable>,
    result: Option<Type>,
    /// It takes one more argument, before the others: how deep it may go.
    recursive: bool,
    is_pure: bool,
    /// At most about how many statements a call runs.
    work: u32,
}

/// The function being made.
#[derive(Default)]
struct Body {
    result: Option<Type>,
    is_main: bool,
    is_pure: bool,
    may_return: bool,
    locals: Vec<Variable>,
    /// The function itself and its depth parameter, once for each call of itself that it may make.
    own_calls: Vec<(Callee, String)>,
    /// How many times the loops around this point may run it.
    turns: u32,
    work: u32,
    budget: u32,
}

impl<'a> Generator<'a> {
    pub fn new(language: &'static Language, features: &'a Features, mut rng: Rng) -> Self {
        Generator {
            language,
            features,
            is_fair: false,
            scale: &LARGE,
            risk: [0, 0, 0, 3, 10][rng.usize(..5)],
            depth: 0,
            initialises: features.has(Initialisers) && (!features.has(NoInitialiser) || rng.bool()),
            rng,
            mistake: None,
            variant: 0,
            names: HashMap::new(),
            scope: Scope::default(),
            classes: Vec::new(),
            body: Body::default(),
        }
    }

    /// One that aims at fair programs.
    pub fn fair(language: &'static Language, features: &'a Features, rng: Rng) -> Self {
        let generator = Generator::new(language, features, rng);
        Generator { is_fair: true, scale: &SMALL, risk: 0, ..generator }
    }

    fn has(&self, construct: Construct) -> bool {
        self.features.has(construct)
    }

    fn has_op(&self, op: Op) -> bool {
        self.has(Operator(op))
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    /// Whether to use `construct`, so often in a hundred if it is allowed.
    fn uses(&mut self, construct: Construct, percent: u32) -> bool {
        self.has(construct) && self.chance(percent)
    }

    /// Whether to leave out what keeps the next construct from failing.
    fn risky(&mut self) -> bool {
        self.chance(self.risk)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn name(&mut self, letter: char) -> String {
        let count = self.names.entry(letter).or_default();
        *count += 1;
        format!("{letter}{count}")
    }

    /// A type for a variable: mostly int.
    fn any_type(&mut self) -> Type {
        let mut types =
            vec![Type::Int, Type::Float, Type::Float, Type::Char, Type::Bool, Type::String];
        types.retain(|&ty| self.has(Variables(ty)));
        if self.chance(45) { Type::Int } else { self.pick(&types) }
    }

    /// Forgets afterwards what `make` adds to the scope.
    fn scoped<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        let made = make(self);
        self.scope = outer;
        made
    }

    /// Ints, since they can be read as any type. Now and then too few, or a word that is no number.
    pub fn input(&mut self) -> String {
        let count = if self.risky() { self.rng.usize(..4) } else { 400 };
        let mut words: Vec<_> = (0..count).map(|_| self.int().to_string()).collect();
        if self.risky() {
            words.insert(count.min(2), "what".to_owned());
        }
        words.join(" ")
    }
}
