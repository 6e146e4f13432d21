//! Runs a program a quad at a time, and stops at anything whose outcome a team may have ruled on
//! differently: the width of its numbers, how it rounds, and what an unset variable holds.

use std::io;

use quadrille_vm::{
    Addr, BinaryOp, Cell, Input, Limits, Machine, Program, Quad, Segment, Span, Stop, Type, Value,
};
use rustc_hash::FxHashSet;

/// A student's machine may be a slow one.
const MOST_STEPS: u64 = 20_000;

/// A number below this, in whole 64ths, takes 23 bits: an int, a float and a double all hold it.
const LARGEST: f64 = 100_000.0;

/// How many bytes of `input` the program reads, if its run is fair. The quads that come from
/// `defaults` give a variable the value that only some teams would.
pub fn run(program: Program, defaults: &[Span], input: &str) -> Option<usize> {
    let mut machine = Machine::new(program, Limits::default()).ok()?;
    let input = Input::whole(input);
    // For each frame, the cells that have been given a value.
    let mut set: Vec<FxHashSet<Addr>> = Vec::new();
    while let Some(quad) = machine.next_quad() {
        let accesses = machine.accesses();
        set.resize_with(machine.frame_count(), FxHashSet::default);
        let is_set = |cell: &Cell| {
            cell.addr.segment() == Segment::Constant
                || set.get(cell.frame.0 as usize).is_some_and(|set| set.contains(&cell.addr))
        };
        if machine.steps() > MOST_STEPS
            || !accesses.reads.iter().all(is_set)
            || !is_exact(&machine, quad)
        {
            return None;
        }
        let is_default = defaults.contains(&machine.program().origin(machine.pc()).span);
        for cell in accesses.writes {
            let set = set.get_mut(cell.frame.0 as usize)?;
            if is_default {
                set.remove(&cell.addr);
            } else {
                set.insert(cell.addr);
            }
        }
        if !matches!(machine.run(1, &input, &mut io::sink()), Stop::OutOfFuel | Stop::Ended) {
            return None;
        }
    }
    Some(machine.bytes_read())
}

/// Whether `quad` computes or prints what it would with the numbers of mathematics.
fn is_exact(machine: &Machine, quad: Quad) -> bool {
    let number = |operand| match machine.read(machine.current_frame(), operand) {
        Ok(Value::Int(n)) => f64::from(n),
        Ok(Value::Float(x)) => f64::from(x),
        _ => 0.0,
    };
    match quad {
        Quad::Binary { op, a, b, to } => {
            let (a, b) = (number(a), number(b));
            let result = match op {
                BinaryOp::Add => a + b,
                BinaryOp::Sub => a - b,
                BinaryOp::Mul => a * b,
                BinaryOp::Div => a / b,
                // C and Python give a remainder different signs.
                BinaryOp::Rem => return a >= 0.0 && b > 0.0,
                _ => return true,
            };
            let parts = if to.ty() == Type::Int { 1.0 } else { 64.0 };
            result.abs() < LARGEST && (result * parts).fract() == 0.0
        }
        // C's `%g` shows six digits, and only some machines have a -0.
        Quad::Write { value, .. } => {
            let x = number(value);
            format!("{x:.5e}").parse() == Ok(x) && (x != 0.0 || x.is_sign_positive())
        }
        _ => true,
    }
}
