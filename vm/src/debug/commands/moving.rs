//! The commands that move the run, or change it.

use super::{Outcome, Reply, number, number_or, say};
use crate::debug::timeline::Edit;
use crate::view::Index;
use crate::{Change, Debugger, Direction, Motion, Segment, Type};

impl Debugger {
    pub(super) fn go(&mut self, motion: Motion, direction: Direction, count: &str) -> Outcome {
        if motion == Motion::Out && self.selected_depth() == 0 {
            return Err("this is outside all calls, so there is none to leave".to_owned());
        }
        self.start(motion, direction, number_or(count, 1)?);
        Ok(Reply::Running)
    }

    pub(super) fn until(&mut self, place: &str) -> Outcome {
        self.go(Motion::Until(self.find_place(place)?[0]), Direction::Forward, "")
    }

    pub(super) fn goto_step(&mut self, step: &str) -> Outcome {
        self.goto(match step {
            "start" | "begin" => 0,
            "end" => u64::MAX,
            _ => number(step)?,
        });
        Ok(Reply::Running)
    }

    pub(super) fn restart(&mut self, _: &str) -> Outcome {
        if self.timeline.forget_edits() {
            self.timeline.restore(0, &mut self.machine, &mut self.output);
            self.start_new_future();
        }
        self.goto(0);
        Ok(Reply::Running)
    }

    pub(super) fn run_afresh(&mut self, _: &str) -> Outcome {
        self.restart("")?;
        self.advance();
        self.go(Motion::Continue, Direction::Forward, "")
    }

    pub(super) fn feed(&mut self, text: &str) -> Outcome {
        match text {
            _ if self.input.is_closed() => {
                return Err("the program's input has ended already".to_owned());
            }
            "" => self.close_input(),
            _ => self.give_input(format!("{text}\n").as_bytes()),
        }
        Ok(if self.task.is_some() { Reply::Running } else { Reply::Text(Vec::new()) })
    }

    pub(super) fn set(&mut self, assignment: &str) -> Outcome {
        let (name, expression) = assignment.split_once('=').ok_or("usage: set NAME = EXPR")?;
        // gdb spells it `set var x = 1`.
        let name = name.trim();
        let name =
            name.strip_prefix("var ").or(name.strip_prefix("variable ")).unwrap_or(name).trim();
        let (cell, value) =
            (self.cell_named(name)?, self.value_in(self.selected_depth(), expression.trim())?);
        let (dialect, wanted) = (&self.machine.program().dialect, cell.addr.ty());
        let value = value.as_literal_of(wanted);
        if !self.machine.lasts(value) {
            return Err(format!(
                "`{name}` can only be given a value that is on the heap already, such as another variable's"
            ));
        }
        if cell.addr.segment() == Segment::Constant {
            return Err(format!("`{name}` is in the constant segment, which is read-only"));
        }
        if value.ty() != wanted && (value.ty(), wanted) != (Type::Int, Type::Float) {
            return Err(format!(
                "`{name}` is {}, and this value is {}",
                dialect.type_name(wanted),
                dialect.type_name(value.ty())
            ));
        }

        let (step, furthest) = (self.now(), self.furthest_step());
        self.changes = vec![Change { cell, old: self.machine.value(cell) }];
        self.machine.set_value(cell, value);
        self.timeline.edit(Edit { step, cell, value });
        self.start_new_future();
        self.refresh_displays();
        let done = format!("{name} = {}", self.machine.show_value(self.machine.value(cell)));
        if furthest == step {
            return say(done);
        }
        Ok(Reply::Text(vec![
            done,
            format!("This starts a new future: the old one, up to step {furthest}, is forgotten."),
        ]))
    }

    fn start_new_future(&mut self) {
        self.output.forget_future();
        self.index = Index::default();
    }
}
