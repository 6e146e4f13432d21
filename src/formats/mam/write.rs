//! Mamarracho as text: a `.mam` file, or the lines of the debugger's pane.

use std::fmt::Write;

use quadrille_tui::ObjectCode;
use quadrille_vm::{QuadId, SourceFile, excerpt};
use rustc_hash::FxHashSet;

use super::opcode::Opcode;
use super::plain::plain;
use super::{Lowered, tokens};
use crate::codegen::mamarracho::{Code, Instruction, Item, Operand, Register};

/// The most characters of a comment.
const LONGEST_COMMENT: usize = 100;

/// `code`, which was compiled from `file`, in the course's own instructions. Its comments give
/// the tags, and the source line above each statement.
pub fn write(code: &Code, file: &SourceFile) -> String {
    let mut text = format!("% {}\n", shortened(file.name()));
    if let Some(tags) = &code.tags {
        let _ = writeln!(text, "% Slot 0 of a value is its tag. Each field adds {}.", tags.stride);
        for (tag, name) in tags.names.iter().enumerate().skip(1) {
            let _ = writeln!(text, "% {tag:>4}  {}", shortened(name));
        }
    }
    let (code, _) = plain(code);
    let routines: FxHashSet<_> = code.routines.iter().map(|routine| routine.label).collect();
    let mut quoted = 0;
    text.push('\n');
    for item in &code.items {
        let starts_routine =
            matches!(item.instruction, Instruction::Label(label) if routines.contains(&label));
        if starts_routine {
            text.push('\n');
            quoted = 0;
        }
        let number = if item.starts_statement { file.line_of(item.span.start) } else { quoted };
        if std::mem::replace(&mut quoted, number) != number {
            let _ = writeln!(text, "  % {number} | {}", shortened(file.line(number)));
        }
        let _ = writeln!(text, "{}", line(&code, item, 32));
    }
    text
}

/// What the debugger shows of `code`: the instructions of `write`, each with its quads. Code that
/// `is_optimised` has no such form, and keeps its extensions.
pub fn listing(code: &Code, lowered: &Lowered, is_optimised: bool) -> ObjectCode {
    let spelled = (!is_optimised).then(|| plain(code));
    let code = spelled.as_ref().map_or(code, |(code, _)| code);
    let mut listing = ObjectCode::new("Mamarracho", tokens);
    for (index, item) in code.items.iter().enumerate() {
        let origin = spelled.as_ref().map_or(Some(index), |(_, origins)| origins[index]);
        let quads = origin.map_or(QuadId(0)..QuadId(0), |origin| lowered.quads[origin].clone());
        listing.push(line(code, item, 0), quads);
    }
    listing
}

/// An item, with its comment from `column` on.
fn line(code: &Code, item: &Item, column: usize) -> String {
    let text = spell(code, &item.instruction);
    match &item.comment {
        Some(comment) => format!("{text:<column$}  % {}", shortened(comment)),
        None => text,
    }
}

/// The start of `text`, on one line. Only that is looked at: a long line may be quoted many times.
fn shortened(text: &str) -> String {
    excerpt(text[..text.floor_char_boundary(8 * LONGEST_COMMENT)].trim(), LONGEST_COMMENT)
}

fn spell(code: &Code, instruction: &Instruction) -> String {
    use Instruction::*;
    let r = |register: Register| code.register_name(register).to_owned();
    let o = |operand: Operand| match operand {
        Operand::Register(register) => r(register),
        Operand::Int(n) => n.to_string(),
        Operand::Label(label) => code.label_name(label).to_owned(),
    };
    let (name, operands) = match *instruction {
        Label(label) => return format!("{}:", code.label_name(label)),
        Move { to, from: from @ Operand::Register(_) } => ("mov_reg", vec![r(to), o(from)]),
        Move { to, from: from @ Operand::Int(_) } => ("mov_int", vec![r(to), o(from)]),
        Move { to, from } => ("mov_label", vec![r(to), o(from)]),
        Alloc { to, slots } => ("alloc", vec![r(to), slots.to_string()]),
        Load { to, cell, slot } => ("load", vec![r(to), r(cell), slot.to_string()]),
        Store { cell, slot, value } => ("store", vec![r(cell), slot.to_string(), o(value)]),
        Print(value) => ("print", vec![o(value)]),
        PrintChar(value) => ("print_char", vec![o(value)]),
        Jump(target) => ("jump", vec![o(target.into())]),
        JumpIf { op, a, b, target } => {
            (Opcode::JumpIf(op).name(), vec![o(a), o(b), o(target.into())])
        }
        Arithmetic { op, to, a, b } => (Opcode::Arithmetic(op).name(), vec![r(to), o(a), o(b)]),
        Call { callee, tail: true } => ("tail_call", vec![o(callee)]),
        Call { callee: callee @ Operand::Label(_), .. } => ("call", vec![o(callee)]),
        Call { callee, .. } => ("icall", vec![o(callee)]),
        Return => ("return", Vec::new()),
        Fail { value, .. } => ("fail", value.into_iter().map(r).collect()),
        Tag { to, value } => ("tag", vec![r(to), r(value)]),
        Unbox { to, value } => ("unbox", vec![r(to), r(value)]),
        Grow { to, cell, value } => ("grow", vec![r(to), r(cell), o(value)]),
    };
    format!("  {name}({})", operands.join(", "))
}
