//! Where stack code keeps each variable: in which open frame, and at what offset from its `$fp`.
//!
//! A frame's variables start at offset 1, with no padding. Above them is the `$fp` of the frame
//! around it, which is the link that leads outwards.

use quadrille_vm::Type;
use rustc_hash::FxHashMap;

use crate::front::syntax::{TypeName, Variable};

/// The place of one variable.
#[derive(Clone, Copy)]
pub struct Slot {
    /// How many frames are open around its own.
    level: usize,
    pub offset: usize,
    pub ty: Type,
    /// Whether the place holds only the variable's address.
    pub by_reference: bool,
}

struct Frame<'a> {
    /// The bytes of all its variables, declared yet or not.
    size: usize,
    next_offset: usize,
    names: Vec<&'a str>,
}

/// The frames that are open, outermost first.
#[derive(Default)]
pub struct Frames<'a> {
    open: Vec<Frame<'a>>,
    /// What each name means; the last hides the others.
    slots: FxHashMap<&'a str, Vec<Slot>>,
}

impl<'a> Frames<'a> {
    pub fn open(&mut self, size: usize) {
        self.open.push(Frame { size, next_offset: 1, names: Vec::new() });
    }

    /// Forgets the innermost frame, and gives its size.
    pub fn close(&mut self) -> usize {
        let frame = self.open.pop().expect("a frame is open");
        for name in frame.names {
            self.slots.entry(name).or_default().pop();
        }
        frame.size
    }

    /// Gives `variable` the next place in the innermost frame.
    pub fn declare(&mut self, variable: &'a Variable) {
        let level = self.open.len() - 1;
        let (frame, by_reference) = (&mut self.open[level], variable.by_reference);
        let slot = Slot { level, offset: frame.next_offset, ty: type_of(variable), by_reference };
        frame.next_offset += bytes_of(variable);
        frame.names.push(&variable.name.text);
        self.slots.entry(&variable.name.text).or_default().push(slot);
    }

    pub fn slot(&self, name: &str) -> Slot {
        *self.slots[name].last().expect("the checker has found every name")
    }

    /// The offset of each link on the way from the innermost frame to that of `slot`.
    pub fn links_to(&self, slot: Slot) -> impl Iterator<Item = usize> {
        self.open[slot.level + 1..].iter().rev().map(|frame| frame.size + 1)
    }
}

/// A `bool` takes one byte; an `int` or an address, four.
pub fn bytes_of(variable: &Variable) -> usize {
    if type_of(variable) == Type::Bool && !variable.by_reference { 1 } else { 4 }
}

fn type_of(variable: &Variable) -> Type {
    match variable.ty {
        TypeName::Simple(ty) => ty,
        TypeName::Class(_) => unreachable!("SimpLanPlus has no classes"),
    }
}
