//! The course's symbol table: each variable's nesting level, offset in its frame, and final effect.

use std::collections::HashMap;

use quadrille_vm::Type;

use crate::front::check::Names;
use crate::tree::{Home, VarId, VarType};

/// Writes them as the notes of the variables of one program, whose rows begin at `first`.
pub fn annotate(names: &mut Names, first: usize) {
    // A frame is that of a block, told by where it ends, or that of a function's parameters.
    let mut next_offsets = HashMap::new();
    for (index, row) in names.symbols.variables.iter_mut().enumerate().skip(first) {
        let function = if let Home::Local(function) = row.home { Some(function) } else { None };
        let offset = next_offsets.entry((function, row.scope.map(|scope| scope.end))).or_insert(1);
        row.notes = vec![
            format!("level {}", row.level),
            format!("offset {offset}"),
            format!("{:?}", names.effects.of(VarId(index))),
        ];
        *offset += if row.ty == VarType::Scalar(Type::Bool) && !row.by_reference { 1 } else { 4 };
    }
}
