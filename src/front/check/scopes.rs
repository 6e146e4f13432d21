//! Which name means what, at the point that the checker has reached.
//!
//! Bindings form one stack, and a table gives the newest for each name. So a lookup takes constant
//! time, and leaving a scope or undoing an entry costs only what it added.

use std::collections::HashMap;

use quadrille_vm::Span;

use crate::tree::{ClassId, FuncId, VarId};

/// A set of names. The same name may mean something else in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    /// Variables, and functions too unless the language keeps them apart.
    Values,
    Functions,
    Classes,
    /// A class's own attributes.
    Attributes(ClassId),
    /// A class's own methods.
    Methods(ClassId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Variable(VarId),
    Function(FuncId),
    Class(ClassId),
    /// Its declaration was in error, so no use of it is.
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub meaning: Meaning,
    /// The name in its declaration.
    pub span: Span,
    /// How many scopes were open; 0 for a global.
    pub depth: usize,
    /// Its place on the stack.
    pub index: usize,
}

type Key = (Space, String);

#[derive(Clone, Debug, Default)]
pub struct Scopes {
    /// Each binding with its name, and with the index of the one that it hides.
    stack: Vec<(Key, Binding, Option<usize>)>,
    newest: HashMap<Key, usize>,
    /// The length of the stack when each open scope began.
    starts: Vec<usize>,
}

impl Scopes {
    pub fn get(&self, space: Space, name: &str) -> Option<Binding> {
        self.newest.get(&(space, name.to_owned())).map(|&index| self.stack[index].1)
    }

    /// Gives `name` a meaning in the innermost scope, hiding any that it had.
    pub fn bind(&mut self, space: Space, name: &str, span: Span, meaning: Meaning) {
        let (key, index) = ((space, name.to_owned()), self.len());
        let hidden = self.newest.insert(key.clone(), index);
        self.stack.push((key, Binding { meaning, span, depth: self.depth(), index }, hidden));
    }

    pub fn open(&mut self) {
        self.starts.push(self.len());
    }

    pub fn close(&mut self) {
        if let Some(start) = self.starts.pop() {
            self.truncate(start);
        }
    }

    /// How many scopes are open.
    pub fn depth(&self) -> usize {
        self.starts.len()
    }

    /// How many bindings there are.
    pub fn len(&self) -> usize {
        self.stack.len()
    }

    /// Drops all but the first `len` bindings.
    pub fn truncate(&mut self, len: usize) {
        for (key, _, hidden) in self.stack.drain(len.min(self.stack.len())..).rev() {
            match hidden {
                Some(index) => self.newest.insert(key, index),
                None => self.newest.remove(&key),
            };
        }
    }

    /// Every name that is bound, newest first.
    pub fn recent(&self) -> impl Iterator<Item = (Space, &str)> {
        self.stack.iter().rev().map(|((space, name), ..)| (*space, name.as_str()))
    }
}
