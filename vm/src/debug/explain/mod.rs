//! `explain`: the next quad in a sentence with its live values, and each operand's way to its cell.

mod details;
mod dynamic;

use super::Debugger;
use crate::view::Scene;
use crate::{
    Cell, Format, FunctionId, Notation, Operand, Quad, Segment, Type, Value, Width, excerpt,
};

/// The next quad, in words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// What it will do.
    pub sentence: String,
    /// What happens to the two stacks, and a line for each operand: address, partition, offset, cell.
    pub details: Vec<String>,
}

impl Debugger {
    /// The next quad, in words.
    pub fn explain(&self) -> Explanation {
        self.scene().explain()
    }
}

impl Scene<'_> {
    /// The next quad, in words.
    pub fn explain(&self) -> Explanation {
        let Some(quad) = self.machine.next_quad() else {
            return Explanation {
                sentence: "The program has ended.".to_owned(),
                details: Vec::new(),
            };
        };
        let frame = self.machine.current_frame();
        let mut details: Vec<_> = self.effect_on_stacks(quad).into_iter().collect();
        let parameter = if let Quad::Parameter { cell, .. } = quad {
            Some(self.way_to(self.machine.newest_frame(), cell))
        } else {
            None
        };
        for line in quad
            .reads()
            .chain(quad.writes())
            .flat_map(|operand| self.ways_to(frame, operand))
            .chain(parameter)
        {
            if !details.contains(&line) {
                details.push(line);
            }
        }
        Explanation { sentence: self.effect() + ".", details }
    }

    /// What the next quad does, with no full stop.
    pub(super) fn effect(&self) -> String {
        let (machine, program) = (self.machine, self.machine.program());
        let quad = program.quad(machine.pc());
        let frame = machine.current_frame();
        let values: Result<Vec<Value>, _> =
            quad.reads().map(|operand| machine.read(frame, operand)).collect();
        let values = match values {
            Ok(values) => values,
            Err(trap) => return format!("This cannot run: {trap}"),
        };
        let name = |operand| self.name_of(operand);
        let value = |index: usize| machine.show_value(values[index]);
        let both = |operand, index| equation([name(operand), value(index)]);
        let function = |id: FunctionId| excerpt(&program.function(id).name, 60);
        let newest = function(machine.function_of(machine.newest_frame()));
        match quad {
            Quad::Alloc { .. }
            | Quad::Get { .. }
            | Quad::Set { .. }
            | Quad::Tag { .. }
            | Quad::Unbox { .. }
            | Quad::Grow { .. }
            | Quad::Call { .. } => self.dynamic_effect(quad),
            Quad::Binary { a, .. } if a.ty() == Type::Dynamic => self.dynamic_effect(quad),
            Quad::Write { value, format: Format::Byte } => {
                format!("Prints the byte {}", both(value, 0))
            }
            Quad::Binary { op, a, b, to } => {
                let steps = [
                    format!("{} {} {}", name(a), op.symbol(), name(b)),
                    format!("{} {} {}", value(0), op.symbol(), value(1)),
                ];
                match op.apply(values[0], values[1]) {
                    Some(result) => format!(
                        "{} gets {}",
                        name(to),
                        equation(steps.into_iter().chain([machine.show_value(result)]))
                    ),
                    None => format!("{} cannot be worked out, so the run stops", equation(steps)),
                }
            }
            Quad::Not { a, to } => format!(
                "{} gets not {} = {}",
                name(to),
                name(a),
                machine.show_value(Value::Bool(values[0].bits() == 0))
            ),
            Quad::Trunc { a, to } => {
                let int = values[0].truncated();
                let fits = int != Value::Int(i32::MIN) || int.converted(Type::Float) == values[0];
                let how = if fits { "cut toward zero to" } else { "which no int can hold, so" };
                format!("{} gets {}, {how} {int}", name(to), both(a, 0))
            }
            Quad::Copy { from, to } if from.ty() != to.ty() => {
                format!(
                    "{} gets {}, converted to {}",
                    name(to),
                    both(from, 0),
                    machine.show_value(values[0].converted(to.ty()))
                )
            }
            Quad::Copy { from, to } => format!("{} gets {}", name(to), both(from, 0)),
            Quad::Ver { index, .. } => {
                let [at, low, high] = [0, 1, 2].map(|index| values[index].bits() as i32);
                let verdict = verdict((low..=high).contains(&at));
                format!(
                    "Checks that the index {} is from {low} to {high}: {verdict}",
                    both(index, 0)
                )
            }
            Quad::Check { value: checked, .. } => {
                let [at, limit] = [0, 1].map(|index| values[index].bits() as i32);
                format!(
                    "Checks that {} is from 0 to {limit}: {}",
                    both(checked, 0),
                    verdict((0..=limit).contains(&at))
                )
            }
            Quad::Load { width, to, .. } => {
                let bytes =
                    machine.next_sources().into_iter().map(|cell| machine.value(cell).bits() as u8);
                format!(
                    "{} gets the {} at {}, which is {}",
                    name(to),
                    unit(width),
                    value(0),
                    Width::join(bytes)
                )
            }
            Quad::Store { width, value: stored, .. } => {
                format!("The {} at {} gets {}", unit(width), value(1), both(stored, 0))
            }
            Quad::Jump { index } => match machine.landing(values[0].bits() as i32) {
                Ok(quad) => format!(
                    "Goes to location {}, which is quad {}, on line {}",
                    both(index, 0),
                    program.quad_number(quad),
                    program.line(program.origin(quad).span)
                ),
                Err(trap) => format!("This cannot run: {trap}"),
            },
            Quad::Goto { target } => format!(
                "Goes to quad {}, on line {}",
                program.quad_number(target),
                program.line(program.origin(target).span)
            ),
            Quad::Branch { when, condition, target } if values[0] == Value::Bool(when) => {
                let target = program.quad_number(target);
                format!("{} is {}, so it goes to quad {target}", name(condition), value(0))
            }
            Quad::Branch { condition, target, .. } => format!(
                "{} is {}, so it goes on, and not to quad {}",
                name(condition),
                value(0),
                program.quad_number(target)
            ),
            Quad::End => "Ends the program".to_owned(),
            Quad::Fail { message, .. } => {
                format!("Stops the run: {}", excerpt(&machine.failure(message, &values), 200))
            }
            Quad::Era { function: callee } => {
                match program.function(program.callee(callee)).cells.total(Segment::Local) {
                    1 => format!("Opens a frame of 1 cell for {}", function(callee)),
                    cells => format!("Opens a frame of {cells} cells for {}", function(callee)),
                }
            }
            Quad::This { bases } => {
                let cells: Vec<_> =
                    bases.into_iter().flatten().map(|base| name(base.into())).collect();
                match cells.as_slice() {
                    [] => format!("Gives the new frame of {newest} a receiver with no attributes"),
                    _ => format!(
                        "Gives the new frame of {newest} its receiver, whose attributes start at {}",
                        cells.join(" and ")
                    ),
                }
            }
            Quad::Parameter { cell, .. } if cell.ty() == Type::Reference => {
                let parameter = machine.name(Cell::new(machine.newest_frame(), cell));
                format!(
                    "{parameter}, in the new frame of {newest}, becomes another name: {parameter} {}",
                    value(0)
                )
            }
            Quad::Parameter { value, cell, .. } => {
                format!(
                    "{}, in the new frame of {newest}, gets {}",
                    machine.name(Cell::new(machine.newest_frame(), cell)),
                    both(value, 0)
                )
            }
            Quad::Gosub { function: callee } => {
                format!(
                    "Calls {}, at quad {}",
                    machine.describe_call(machine.newest_frame()),
                    program.quad_number(program.function(program.callee(callee)).entry)
                )
            }
            Quad::Return { value, .. } => {
                format!("{} returns {}", machine.describe_call(frame), both(value, 0))
            }
            Quad::EndFunc if program.function(machine.function_of(frame)).result.is_some() => {
                format!(
                    "{} has reached its end and owes a result, so the run stops",
                    machine.describe_call(frame)
                )
            }
            Quad::EndFunc => format!("{} returns", machine.describe_call(frame)),
            Quad::Write { value, format: Format::Bare } => {
                format!("Prints {}, with no line break", both(value, 0))
            }
            Quad::Write { value, .. } => format!("Prints {}", both(value, 0)),
            Quad::WriteText { text, .. } => {
                format!("Prints {}", excerpt(&format!("{:?}", program.text(text)), 200))
            }
            Quad::Read { to } => format!("{} is read from the input", name(to)),
        }
    }

    /// An operand by the name of the cell that it reaches: `v[3]` for `(t0)`.
    fn name_of(&self, operand: Operand) -> String {
        let (machine, frame) = (self.machine, self.machine.current_frame());
        match (operand, machine.locate(frame, operand)) {
            (Operand::Cell(_) | Operand::Base(_), _) | (_, Err(_)) => {
                machine.program().show_operand(machine.function_of(frame), operand, Notation::Names)
            }
            (Operand::Through { cell: reference, .. }, Ok(cell)) => {
                format!(
                    "{} (→ {})",
                    machine.name(Cell::new(frame, reference)),
                    machine.describe_cell(cell)
                )
            }
            (_, Ok(cell)) => machine.name(cell),
        }
    }
}

fn verdict(holds: bool) -> &'static str {
    if holds { "it is" } else { "it is not, so the run stops" }
}

fn unit(width: Width) -> &'static str {
    if width == Width::Word { "word" } else { "byte" }
}

/// The steps joined by `=`, without those that say the same as the one before.
fn equation(steps: impl IntoIterator<Item = String>) -> String {
    let mut steps: Vec<_> = steps.into_iter().collect();
    steps.dedup();
    steps.join(" = ")
}
