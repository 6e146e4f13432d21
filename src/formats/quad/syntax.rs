//! A listing as it is written, before any name is looked up.

use std::ops::Range;

use quadrille_vm::{Dialect, Partition, Role, Span, Tags, Type};
use rustc_hash::FxHashSet;

use super::operators::Operator;
use crate::front::Problems;

/// A token's text and place.
#[derive(Clone, Copy, Debug)]
pub struct Word<'s> {
    pub text: &'s str,
    pub span: Span,
}

#[derive(Default)]
pub struct Listing<'s> {
    pub header: Header<'s>,
    /// The first is the main program's, and holds the declarations that stand before any other.
    pub sections: Vec<Section<'s>>,
    pub problems: Problems,
    /// The words of the lines that have a mistake, any of which may have been declared there. A use
    /// of one is not reported, so that one mistake gives one error.
    pub poisoned: FxHashSet<&'s str>,
}

impl Listing<'_> {
    /// Whether every line of it parsed.
    pub fn is_sound(&self) -> bool {
        self.problems.error_count() == 0
    }
}

/// The declarations that speak of the whole program, wherever they stand.
#[derive(Default)]
pub struct Header<'s> {
    pub name: &'s str,
    pub main: Option<&'s str>,
    pub dialect: Dialect,
    pub numbers_cells: bool,
    pub tags: Option<Tags>,
    /// Whether a plain number is an address, not a constant.
    pub bare_addresses: bool,
    /// The partitions that its own map names, if it has one.
    pub map: Option<Vec<(Partition, Range<u32>, Span)>>,
    /// What it says that the first quad and the first temporary are called.
    pub first_quad: Option<u32>,
    pub first_temp: Option<u32>,
    /// The lowest number of a name that looks like a temporary's.
    pub lowest_temp: Option<u32>,
    /// The address and the value of each.
    pub constants: Vec<(Word<'s>, Type, Word<'s>)>,
    /// The address and the text of each string constant.
    pub strings: Vec<(Word<'s>, String)>,
    /// Whether it has a string value anywhere. If not, `-> string` names an int, like any new name.
    pub has_strings: bool,
    /// The quad of each, and the number that its source gave it.
    pub locations: Vec<(Word<'s>, u32)>,
    /// Its size, then the addresses of byte 0, of its low mark and of the pointers into it.
    pub stack: Option<(u32, Vec<Word<'s>>)>,
}

/// What stands between one `.function` or `.main` and the next.
#[derive(Default)]
pub struct Section<'s> {
    /// None for the main program.
    pub function: Option<Word<'s>>,
    pub signature: Option<Signature<'s>>,
    pub declarations: Vec<(Declaration<'s>, Span)>,
    pub lines: Vec<QuadSyntax<'s>>,
    /// Each label or number, with how many of the section's quads come before it.
    pub labels: Vec<(Word<'s>, usize)>,
}

#[derive(Default)]
pub struct Signature<'s> {
    pub parameters: Vec<(Option<Holds>, Cell<'s>)>,
    pub result: Option<Cell<'s>>,
}

/// What a variable's cell holds.
#[derive(Clone, Copy)]
pub enum Holds {
    Value(Type),
    Reference(Type),
}

/// A declaration that speaks of one function, or of the globals.
pub enum Declaration<'s> {
    Variable {
        role: Role,
        address: Option<Word<'s>>,
        holds: Holds,
        name: Cell<'s>,
    },
    Object {
        class: Word<'s>,
        name: Word<'s>,
    },
    /// `.cells`, or for the receiver's cells `.attributes`.
    Cells {
        of_receiver: bool,
        /// Each count, with its partition's label.
        counts: Vec<(u32, String)>,
    },
    Method,
    Extern,
    Captures(Vec<String>),
    Entry(Word<'s>),
}

/// A quad, without its unused fields.
pub struct QuadSyntax<'s> {
    /// None if the line has a mistake. It still counts, for the numbers of the rest.
    pub operator: Option<Operator>,
    pub fields: Vec<SpannedField<'s>>,
    pub span: Span,
    /// Whether the reader made it up, so that jumps do not count it.
    pub is_added: bool,
}

impl<'s> QuadSyntax<'s> {
    /// Its fields, less those where a number is a quad's or a slot's.
    pub fn operands(&self) -> impl Iterator<Item = &Field<'s>> {
        let roles = self.operator.into_iter().flat_map(Operator::roles);
        let is_operand = |role: &str| !["label", "[label]", "slot", "slots"].contains(&role);
        roles.zip(&self.fields).filter(move |(role, _)| is_operand(role)).map(|(_, it)| &it.0)
    }
}

/// A field, and where it is written.
pub type SpannedField<'s> = (Field<'s>, Span);

pub enum Field<'s> {
    /// A cell, or else a label, a function, a parameter or a count: the operator tells which.
    Cell(Cell<'s>),
    /// `&x`
    Address(Cell<'s>),
    /// `*p`
    Through(Cell<'s>),
    /// `(t0)`, `(t0 in global int)`
    Pointer(Cell<'s>, Option<Partition>),
    /// `param0@15001`
    Parameter(Word<'s>, Word<'s>),
    Text(String),
}

/// A name, an address or a literal. After an array's name come its indices or its sizes.
pub struct Cell<'s> {
    pub word: Word<'s>,
    pub subscripts: Vec<u32>,
}
