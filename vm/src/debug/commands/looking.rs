//! The commands that only look.

use super::{Outcome, Reply, number, number_or, say};
use crate::debug::lookup::Named;
use crate::debug::report::numbered;
use crate::{Cell, Debugger, Notation, Partition, QuadId, Segment};

/// No answer has more lines than about this, unless the user asks for them by number.
pub const LINES: usize = 200;

/// The lines, or a word to say that there are none.
pub fn lines_or(lines: impl IntoIterator<Item = String>, none: &str) -> Outcome {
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
