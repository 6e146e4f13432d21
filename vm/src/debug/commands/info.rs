//! `info`

use super::Outcome;
use super::looking::{LINES, lines_or};
use crate::{Debugger, FrameId, FunctionId, Partition, Role, Segment, Variable, Width};

pub const TOPICS: [&str; 9] = [
    "locals",
    "args",
    "globals",
    "breakpoints",
    "display",
    "stacks",
    "registers",
    "heap",
    "output",
];

impl Debugger {
    pub(super) fn info(&mut self, topic: &str) -> Outcome {
        let (depth, frame) = (self.selected_depth(), self.selected_frame());
        let function = self.machine.function_of(frame);
        let show = |variable: &Variable| {
            format!("{} = {}", variable.name, self.machine.show_variable(frame, variable))
        };
        // Outside functions, the nearest thing to locals is the variables of the blocks around.
        let locals = self
            .visible(depth, function)
            .filter(|variable| frame != FrameId::TOP || variable.scope.is_some());
        let is_own = |variable: &&Variable| variable.role != Role::Scratch;
        let topic = if "watchpoints".starts_with(topic) { "breakpoints" } else { topic };
        match TOPICS.into_iter().find(|known| known.starts_with(topic)) {
            Some("locals") => lines_or(locals.filter(is_own).map(show), "no locals"),
            Some("args") => lines_or(
                locals.filter(|variable| variable.role == Role::Parameter).map(show),
                "no parameters",
            ),
            Some("globals") => lines_or(
                self.visible(depth, FunctionId::TOP)
                    .filter(|variable| variable.role != Role::Result)
                    .filter(is_own)
                    .map(show),
                "no globals",
            ),
            Some("breakpoints") => lines_or(
                self.breakpoints().iter().map(ToString::to_string),
                "no breakpoints or watchpoints",
            ),
            Some("display") => lines_or(self.displayed.clone(), "no displays"),
            Some("stacks") if self.machine.program().byte_stack.is_some() => {
                lines_or(self.byte_stack(), "the stack has no bytes")
            }
            Some("heap") => lines_or(self.heap(), ""),
            Some("registers") => {
                let globals = self.visible(depth, FunctionId::TOP).chain(locals);
                let registers = globals.filter(|variable| variable.name.starts_with(['$', '@']));
                lines_or(registers.map(show), "only object code has registers: try `info locals`")
            }
            Some("stacks") => lines_or(self.stacks(), "both stacks are empty"),
            Some(_) => {
                let mut lines: Vec<_> = self
                    .output
                    .last_lines()
                    .take(LINES)
                    .map(|line| String::from_utf8_lossy(line).into_owned())
                    .collect();
                lines.reverse();
                lines.pop_if(|last| last.is_empty());
                lines_or(lines, "nothing has been printed")
            }
            None => Err(format!("the topics are {}", TOPICS.join(", "))),
        }
    }

    /// The top of the offset stack, newest first, and which of its entries are on the context stack.
    fn stacks(&self) -> impl Iterator<Item = String> {
        (1..self.machine.frame_count() as u32).rev().take(LINES).map(FrameId).map(|frame| {
            let (info, offsets) = (self.machine.frame(frame), self.offsets(frame));
            let cells = self.machine.program().function(info.function).cells;
            let used = Partition::of(Segment::Local).filter(|&partition| cells[partition] > 0);
            let offsets: String = used
                .map(|partition| format!(", {} at {}", partition.label(), offsets[partition]))
                .collect();
            let state = info.depth.map_or("opened, not yet called".to_owned(), |depth| {
                format!("context {}", depth - 1)
            });
            format!(
                "offset entry {}: {}, {state}{offsets}",
                frame.0 - 1,
                self.machine.describe_call(frame)
            )
        })
    }

    /// How full the heap is, and its newest cells.
    fn heap(&self) -> Vec<String> {
        let (machine, cells) = (&self.machine, self.machine.heap_cells());
        let garbage = cells.iter().filter(|cell| !cell.is_live).count();
        let summary = format!(
            "cells: {}, garbage: {garbage}, collections: {}",
            cells.len(),
            machine.collections()
        );
        let rows = cells[cells.len().saturating_sub(LINES)..].iter().map(|&cell| {
            let note = if cell.is_live { "" } else { "  garbage" };
            format!("{:>6}: {}{note}", cell.address, machine.show_heap_cell(cell))
        });
        std::iter::once(summary).chain(rows).collect()
    }

    /// The newest items of the program's own stack, newest first.
    fn byte_stack(&self) -> impl Iterator<Item = String> {
        self.machine.byte_stack().into_iter().rev().take(LINES).map(|item| {
            let unit = if item.width == Width::Word { "word" } else { "byte" };
            let value =
                if item.is_free { "free".to_owned() } else { format!("{unit} {}", item.value) };
            let pointers: String =
                item.pointers.iter().map(|name| format!("  <- {name}")).collect();
            format!("{:>5}: {value}{pointers}", item.address)
        })
    }
}
