//! Dynamic values. Their bits would mislead, since the integer n is kept as 2n. So gdb is given a
//! procedure that decodes one: an integer becomes itself, and anything else a number below all small
//! integers, which an enumeration names: `<Cons>`, `<a location>`.

use quadrille_vm::{Program, Tags, Variable};

use super::types::enumeration;
use super::writer::Op::{self, *};
use super::writer::{Attribute, Tag, Writer, expression};

/// The decoding procedure's label.
const DECODE: &str = ".Ldecode";

/// A value that is no integer is this plus its low three bits.
const KINDS: i64 = i64::MIN;

/// A tagged cell is this plus its constructor's number.
const CONSTRUCTORS: i64 = KINDS + 8;

/// The location of `variable`, given what computes its `bits`.
pub fn shown(variable: &Variable, mut bits: Vec<Op>) -> Vec<Op> {
    // A global can be named before its definition has run. Its cell is zero until then.
    if variable.lifetime.is_some() && variable.scope.is_none() {
        bits.extend([
            Duplicate,
            JumpIf(3),
            Push(KINDS),
            Add,
            Jump(4),
            Label(3),
            Call(DECODE),
            Label(4),
        ]);
    } else {
        bits.push(Call(DECODE));
    }
    bits.push(IsValue);
    bits
}

pub fn write_type(program: &Program, out: &mut Writer) {
    let kinds = [
        (0, "not defined yet, or 0"),
        (1, "a heap cell"),
        (3, "a location"),
        (5, "a boxed integer"),
    ];
    let kinds = kinds.into_iter().map(|(bits, name)| (name, KINDS + bits));
    let constructors = program.tags.iter().flat_map(|tags| &tags.names).map(String::as_str);
    let names = kinds.chain(constructors.zip(CONSTRUCTORS..));
    enumeration("dynamic", 8, names.map(|(name, value)| (format!("<{name}>"), value)), out);

    out.label(DECODE);
    out.leaf(Tag::Procedure, &[Attribute::Location(&expression(&decode(program.tags.as_ref())))]);
}

/// Replaces the bits on top of the stack with what is shown for them.
fn decode(tags: Option<&Tags>) -> Vec<Op> {
    let (untagged, constructor, no_integer, done) = (3, 4, 5, 6);
    // A pointer is its cell's address plus 1, and the slots follow the cell's size.
    let slot = |index: i64| [Push(7 + 8 * index), Add, Load];
    let halve = || [Push(1), ShiftRight];
    let mut ops = Vec::new();
    if let Some(tags) = tags {
        ops.extend([Duplicate, Push(7), And, Push(1), Differs, JumpIf(untagged), Duplicate]);
        ops.extend(slot(0));
        ops.extend([Push(2 * i64::from(Tags::INT)), Differs, JumpIf(constructor)]);
        ops.extend(slot(1));
        ops.extend([Jump(untagged), Label(constructor)]);
        ops.extend(slot(0));
        ops.extend(halve());
        ops.extend([Push(tags.stride.into()), Remainder, Push(CONSTRUCTORS), Add, Jump(done)]);
    }
    ops.extend([Label(untagged), Duplicate, Push(1), And, JumpIf(no_integer)]);
    ops.extend(halve());
    ops.extend([Jump(done), Label(no_integer), Push(7), And, Push(KINDS), Add, Label(done)]);
    ops
}
