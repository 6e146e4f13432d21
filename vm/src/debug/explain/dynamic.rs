//! `explain`, for the quads on dynamic values.

use super::equation;
use crate::view::Scene;
use crate::{Operand, Quad, Trap, Value, excerpt};

impl Scene<'_> {
    /// What `quad`, the next, does. It has no full stop.
    pub(super) fn dynamic_effect(&self, quad: Quad) -> String {
        self.try_dynamic(quad).unwrap_or_else(|trap| format!("This cannot run: {trap}"))
    }

    fn try_dynamic(&self, quad: Quad) -> Result<String, Trap> {
        let (machine, program) = (self.machine, self.machine.program());
        let name = |operand| self.name_of(operand);
        let show = |value| excerpt(&machine.show_value(Value::Dynamic(value)), 60);
        let both =
            |operand| Ok::<_, Trap>(equation([name(operand), show(machine.dynamic(operand)?)]));
        let cell = |operand: Operand| {
            Ok::<_, Trap>(format!(
                "{} ({})",
                name(operand),
                machine.show_slot(machine.dynamic(operand)?)
            ))
        };
        Ok(match quad {
            Quad::Binary { op, a, b, to } => {
                let [x, y] = machine.integers(op, [a, b])?;
                let result = op.on_longs(x, y).ok_or(Trap::DivisionByZero { op, dividend: x })?;
                let result =
                    if op.is_comparison() { (result != 0).to_string() } else { result.to_string() };
                let op = op.symbol();
                let steps =
                    [format!("{} {op} {}", name(a), name(b)), format!("{x} {op} {y}"), result];
                format!("{} gets {}", name(to), equation(steps))
            }
            Quad::Alloc { slots, to } => {
                let first = if machine.must_collect(slots as usize) {
                    "The heap is full, so the collector runs. Then "
                } else {
                    ""
                };
                format!("{first}{} gets a new heap cell of size {slots}", name(to))
            }
            Quad::Get { cell: from, slot, to } => {
                machine.word(from, slot)?;
                let value =
                    machine.slots(machine.dynamic(from)?).nth(slot as usize).unwrap_or_default();
                format!(
                    "{} gets slot {slot} of {}, which is {}",
                    name(to),
                    cell(from)?,
                    show(value)
                )
            }
            Quad::Set { cell: to, slot, value } => {
                machine.word(to, slot)?;
                format!("Slot {slot} of {} gets {}", cell(to)?, both(value)?)
            }
            Quad::Tag { value, to } => {
                format!(
                    "{} gets the tag of {}, which is {}",
                    name(to),
                    both(value)?,
                    show(machine.tag(value)?)
                )
            }
            Quad::Unbox { value, to } => {
                format!(
                    "{} gets the number in {}, which is {}",
                    name(to),
                    cell(value)?,
                    show(machine.unbox(value)?)
                )
            }
            Quad::Grow { cell: from, value, to } => {
                format!(
                    "{} gets a copy of {}, with one more field: {}",
                    name(to),
                    both(from)?,
                    both(value)?
                )
            }
            Quad::Call { callee, tail } => {
                let entry = machine.entry(callee)?;
                let routine = excerpt(&program.function(program.origin(entry).function).name, 60);
                format!(
                    "Calls {routine}, at quad {}{}",
                    program.quad_number(entry),
                    if tail { ", in place of this call" } else { "" }
                )
            }
            _ => String::new(),
        })
    }
}
