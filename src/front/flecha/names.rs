//! The names of a Flecha program, which later REPL entries and debugger expressions add to.

use std::collections::HashMap;

use quadrille_vm::Span;

use super::KEYWORDS;
use super::tree::Print;

/// A variable of a `let`, a lambda or a pattern. No two binders share one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

/// A name that has one `def` or more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(pub u32);

/// A constructor's number, as in the handout's table of tags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstructorId(pub u32);

impl ConstructorId {
    pub const INT: Self = Self(1);
    pub const CHAR: Self = Self(2);
    pub const CLOSURE: Self = Self(3);
    pub const TRUE: Self = Self(4);
    pub const FALSE: Self = Self(5);
    pub const NIL: Self = Self(6);
    pub const CONS: Self = Self(7);

    /// Whether it names a kind of value that is not a structure.
    pub fn is_reserved(self) -> bool {
        self <= Self::CLOSURE
    }
}

const BUILT_IN: [&str; 8] = ["", "Int", "Char", "Closure", "True", "False", "Nil", "Cons"];

/// A row of the table of locals.
#[derive(Clone, Debug)]
pub struct Local {
    pub name: String,
    /// The text in which its name means it, unless an inner one hides it.
    pub scope: Span,
    /// Whether any variable stands for it.
    pub is_used: bool,
}

/// Names numbered in the order of their first appearance.
#[derive(Clone, Debug, Default)]
struct Numbering {
    names: Vec<String>,
    numbers: HashMap<String, u32>,
}

impl Numbering {
    fn number(&mut self, name: &str) -> u32 {
        if let Some(&number) = self.numbers.get(name) {
            return number;
        }
        let number = self.names.len() as u32;
        self.numbers.insert(name.to_owned(), number);
        self.names.push(name.to_owned());
        number
    }

    fn truncate(&mut self, length: usize) {
        for name in self.names.drain(length..) {
            self.numbers.remove(&name);
        }
    }
}

/// Every name met so far. Each table only grows, until it is rewound.
#[derive(Clone, Debug)]
pub struct Names {
    globals: Numbering,
    constructors: Numbering,
    /// By [`LocalId`].
    pub locals: Vec<Local>,
}

/// A moment in the life of [`Names`].
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub globals: usize,
    pub constructors: usize,
    pub locals: usize,
}

impl Default for Names {
    fn default() -> Self {
        let mut constructors = Numbering::default();
        for name in BUILT_IN {
            constructors.number(name);
        }
        Names { globals: Numbering::default(), constructors, locals: Vec::new() }
    }
}

impl Names {
    /// By [`GlobalId`].
    pub fn globals(&self) -> &[String] {
        &self.globals.names
    }

    /// By [`ConstructorId`]. The first is empty, since no tag is 0.
    pub fn constructors(&self) -> &[String] {
        &self.constructors.names
    }

    pub fn local(&self, id: LocalId) -> &Local {
        &self.locals[id.0 as usize]
    }

    /// Every word that means something outside all functions.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        let declared = self.globals().iter().chain(&self.constructors()[1..]).map(String::as_str);
        let built_in = Print::ALL.into_iter().map(Print::name).chain(KEYWORDS.iter().copied());
        declared.chain(built_in.map(|word| -> &str { word }))
    }

    /// A new local, whose `name` can be used in `scope`.
    pub fn add_local(&mut self, name: &str, scope: Span) -> LocalId {
        self.locals.push(Local { name: name.to_owned(), scope, is_used: false });
        LocalId(self.locals.len() as u32 - 1)
    }

    pub fn global(&self, name: &str) -> Option<GlobalId> {
        self.globals.numbers.get(name).copied().map(GlobalId)
    }

    pub(super) fn define(&mut self, name: &str) -> GlobalId {
        GlobalId(self.globals.number(name))
    }

    pub(super) fn constructor(&mut self, name: &str) -> ConstructorId {
        ConstructorId(self.constructors.number(name))
    }

    /// The present moment, for [`Names::rewind`].
    pub fn mark(&self) -> Mark {
        Mark {
            globals: self.globals().len(),
            constructors: self.constructors().len(),
            locals: self.locals.len(),
        }
    }

    /// Forgets the names that were first met since `mark`.
    pub fn rewind(&mut self, mark: Mark) {
        self.globals.truncate(mark.globals);
        self.constructors.truncate(mark.constructors);
        self.locals.truncate(mark.locals);
    }
}
