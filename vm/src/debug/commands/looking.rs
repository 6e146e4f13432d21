//! The commands that only look.

use super::{Outcome, Reply, number, number_or, say};
use crate::debug::lookup::Named;
use crate::debug::report::numbered;
use crate::{
    Cell, Debugger, FrameId, FunctionId, Notation, Partition, QuadId, Role, Segment, Variable,
    Width,
};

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

/// No answer has more lines than about this, unless the user asks for them by number.
const LINES: usize = 200;

/// The lines, or a word to say that there are none.
fn lines_or(lines: impl IntoIterator<Item = String>, none: &str) -> Outcome {
    let lines: Vec<_> = lines.into_iter().collect();
    if lines.is_empty() { say(none) } else { Ok(Reply::Text(lines)) }
}

impl Debugger {
    pub(super) fn print(&mut self, text: &str) -> Outcome {
        say(format!("{text} = {}", self.show_expression(text)?))
    }

    pub(super) fn display(&mut self, text: &str) -> Outcome {
        if text.is_empty() {
            return self.info("display");
        }
        // A name may come into scope later, so an expression with no value here is kept too.
        self.display_texts.push(text.to_owned());
        self.refresh_displays();
        lines_or(self.displayed.last().cloned(), "")
    }

    pub(super) fn undisplay(&mut self, which: &str) -> Outcome {
        match number_or::<usize>(which, 0)? {
            0 if which.is_empty() => self.display_texts.clear(),
            n if (1..=self.display_texts.len()).contains(&n) => {
                drop(self.display_texts.remove(n - 1))
            }
            n => return Err(format!("there is no display {n}")),
        }
        self.refresh_displays();
        self.info("display")
    }

    pub(super) fn explain_next(&mut self, _: &str) -> Outcome {
        let explanation = self.explain();
        lines_or(
            [explanation.sentence]
                .into_iter()
                .chain(explanation.details.iter().map(|line| format!("  {line}"))),
            "",
        )
    }

    pub(super) fn why_named(&mut self, name: &str) -> Outcome {
        let cell = self.cell_named(name)?;
        self.ask_why(cell);
        Ok(Reply::Running)
    }

    pub(super) fn backtrace(&mut self, count: &str) -> Outcome {
        if count.is_empty() {
            return lines_or(self.machine.backtrace(LINES), "");
        }
        let depths = (0..=self.machine.depth()).rev().take(number(count)?);
        Ok(Reply::Text(depths.map(|depth| self.machine.backtrace_line(depth)).collect()))
    }

    pub(super) fn frame(&mut self, which: &str) -> Outcome {
        let deepest = self.machine.depth();
        let depth = deepest.checked_sub(number_or(which, deepest - self.selected_depth())?);
        self.select(depth.ok_or_else(|| format!("the frames go from #0 to #{deepest}"))?)
    }

    pub(super) fn shift_frame(&mut self, count: &str, up: bool) -> Outcome {
        let (count, from) = (number_or(count, 1)?, self.selected_depth());
        let to = if up {
            from.saturating_sub(count)
        } else {
            from.saturating_add(count).min(self.machine.depth())
        };
        if to == from && count > 0 {
            return Err(format!(
                "this is the {} frame",
                if up { "outermost" } else { "innermost" }
            ));
        }
        self.select(to)
    }

    fn select(&mut self, depth: usize) -> Outcome {
        self.selected = depth;
        self.refresh_displays();
        Ok(Reply::Text(vec![
            self.machine.backtrace_line(depth),
            self.source_line(self.selected_quad()),
        ]))
    }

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

    pub(super) fn list(&mut self, place: &str) -> Outcome {
        let program = self.machine.program();
        let here = program.origin(self.selected_quad()).span;
        let (span, line) = match place.parse() {
            Ok(line) => (here, line),
            Err(_) => {
                let span = program.origin(self.quad_at(place)?).span;
                (span, program.line(span))
            }
        };
        let file = program.file(span);
        let marked = |number| span.file == here.file && number == program.line(here);
        let numbers = line.saturating_sub(5).max(1)..=line.saturating_add(4).min(file.line_count());
        let lines = numbers.map(|number| {
            numbered(number, if marked(number) { '>' } else { ' ' }, file.line(number))
        });
        lines_or(lines, &format!("the file has {} lines", file.line_count()))
    }

    fn quad_at(&self, place: &str) -> Result<QuadId, String> {
        Ok(if place.is_empty() { self.selected_quad() } else { self.find_place(place)?[0] })
    }

    pub(super) fn disassemble(&mut self, place: &str) -> Outcome {
        let (program, middle) = (self.machine.program(), self.quad_at(place)?);
        let near = program.quad_ids().skip(middle.index().saturating_sub(10)).take(30);
        let lines = near
            .filter(|&quad| program.origin(quad).function == program.origin(middle).function)
            .map(|quad| {
                let mark = if quad == self.selected_quad() { '>' } else { ' ' };
                format!(
                    "{mark}{quad:>4}  {:<32} {}",
                    program.show_quad(quad, Notation::Names),
                    program.show_quad(quad, Notation::Addresses)
                )
            });
        lines_or(lines, "")
    }

    /// `x @15000 4`, `x 15000`, `x v`, or gdb's `x/4 v`.
    pub(super) fn examine(&mut self, text: &str) -> Outcome {
        let (name, count) = match text.strip_prefix('/').and_then(|rest| rest.split_once(' ')) {
            Some((count, name)) => (name.trim(), count.trim_end_matches(char::is_alphabetic)),
            None => text
                .rsplit_once(' ')
                .filter(|(_, count)| count.parse::<u32>().is_ok())
                .unwrap_or((text, "")),
        };
        let name =
            if name.parse::<u32>().is_ok() { format!("@{name}") } else { name.trim().to_owned() };
        let (first, len) = match self.look_up(self.selected_depth(), &name)? {
            Some(Named::Whole(variable)) => {
                let (first, len) = variable
                    .parts()
                    .iter()
                    .find_map(|part| part.shape.extent())
                    .ok_or("it has no cells")?;
                (
                    self.machine
                        .locate(self.selected_frame(), first.into())
                        .map_err(|trap| trap.to_string())?,
                    len.min(LINES as u32),
                )
            }
            _ => (self.cell_named(&name)?, 1),
        };
        let machine = &self.machine;
        let cells =
            (0..number_or(count, len)?).map(|index| Cell { addr: first.addr.plus(index), ..first });
        let lines = cells.take_while(|&cell| machine.exists(cell)).map(|cell| {
            let (number, value) =
                (machine.program().map.number(cell.addr), machine.show_value(machine.value(cell)));
            format!("@{number} {}: {} = {value}", cell.addr.partition, machine.name(cell))
        });
        Ok(Reply::Text(lines.collect()))
    }

    pub(super) fn map(&mut self, _: &str) -> Outcome {
        let (map, usage) = (&self.machine.program().map, self.machine.program().usage());
        let mut partitions: Vec<_> =
            Partition::all().filter(|&partition| usage[partition] > 0).collect();
        partitions.sort_by_key(|&partition| map.range(partition).start);
        let lines = partitions.into_iter().map(|partition| {
            let range = map.range(partition);
            let whose =
                if partition.segment() == Segment::Local { " in the largest frame" } else { "" };
            format!(
                "{partition:<18} {:>6}..{:<6} {} of {} cells{whose}",
                range.start,
                range.end - 1,
                usage[partition],
                range.len()
            )
        });
        lines_or(lines, "no cells are in use")
    }
}
