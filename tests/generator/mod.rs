//! Random programs that are well typed and that end, made to trip an optimiser.
//!
//! | file | job |
//! | --- | --- |
//! | `tree` | a program, in no language's spelling |
//! | `features` | what a language has |
//! | `declarations`, `statements`, `loops`, `expressions`, `calls` | make a tree, within a language's `Features` |
//! | `printer` | what the languages' texts have in common |
//! | `ferlu`, `patito`, `simplanplus`, `tds` | one language each: its features and its spelling |
//!
//! A program ends because only a loop writes its counter, a recursive function counts a parameter
//! down, and a call is made only while the function's estimated work is within a budget.

mod calls;
mod declarations;
mod expressions;
mod features;
mod ferlu;
mod loops;
mod patito;
mod printer;
mod simplanplus;
mod statements;
mod tds;
mod tree;

use std::ops::RangeInclusive;

use fastrand::Rng;
use features::Features;
use quadrille::Lang;
use tree::{Expr, Program, Type, Variable};

/// The languages that programs are made in.
pub const LANGUAGES: &[Language] = &[
    ferlu::LANGUAGE,
    tds::WRAPPED,
    simplanplus::LANGUAGE,
    patito::LANGUAGE,
    tds::BARE,
    tds::STRICT_2026,
];

/// All that the generator knows of a language.
pub struct Language {
    pub lang: Lang,
    features: Features,
    /// Spells a program, choosing at random where there are several ways.
    print: fn(&Program, &mut Rng) -> String,
}

/// A program's text, and what it is given to read.
pub struct Case {
    pub source: String,
    pub input: String,
}

impl Language {
    /// The same seed gives the same case.
    pub fn generate(&'static self, seed: u64) -> Case {
        let mut rng = Rng::with_seed(seed);
        let mut generator = Generator {
            features: &self.features,
            risk: [0, 0, 0, 3, 10][rng.usize(..5)],
            rng,
            names: 0,
            scope: Scope::default(),
            classes: Vec::new(),
            body: Body::default(),
        };
        let program = generator.program();
        Case { source: (self.print)(&program, &mut generator.rng), input: generator.input() }
    }
}

struct Generator {
    features: &'static Features,
    rng: Rng,
    /// How many in a hundred of the divisions, indices and returns may fail.
    risk: u32,
    /// How many names have been made.
    names: u32,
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
    /// At most about how many statements a call runs.
    work: u32,
}

/// The function being made.
#[derive(Default)]
struct Body {
    result: Option<Type>,
    may_return: bool,
    locals: Vec<Variable>,
    /// The function itself and its depth parameter, once for each call of itself that it may make.
    own_calls: Vec<(Callee, String)>,
    /// How many times the loops around this point may run it.
    turns: u32,
    work: u32,
    budget: u32,
}

impl Generator {
    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    /// Whether to leave out what keeps the next construct from failing.
    fn risky(&mut self) -> bool {
        self.chance(self.risk)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// A type for a variable: mostly int.
    fn any_type(&mut self) -> Type {
        if self.chance(45) { Type::Int } else { self.pick(self.features.types) }
    }

    /// Forgets afterwards what `make` adds to the scope.
    fn scoped<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        let made = make(self);
        self.scope = outer;
        made
    }

    /// Ints, since they can be read as any type. Now and then too few, or a word that is no number.
    fn input(&mut self) -> String {
        let count = if self.risky() { self.rng.usize(..4) } else { 400 };
        let mut words: Vec<_> = (0..count).map(|_| self.int().to_string()).collect();
        if self.risky() {
            words.insert(count.min(2), "what".to_owned());
        }
        words.join(" ")
    }
}
