//! The commands for breakpoints and watchpoints.

use super::{Outcome, Reply, number, say};
use crate::debug::lookup::Named;
use crate::{Breakpoint, Debugger, Segment};

/// Splits `PLACE if EXPR`.
fn with_condition(text: &str) -> (&str, Option<&str>) {
    match text.strip_prefix("if ").map(|condition| ("", condition)).or(text.split_once(" if ")) {
        Some((place, condition)) => (place.trim(), Some(condition.trim())),
        None => (text, None),
    }
}

impl Debugger {
    pub(super) fn set_breakpoint(&mut self, text: &str, temporary: bool) -> Outcome {
        let (spec, condition) = with_condition(text);
        let spec =
            if spec.is_empty() { format!("*{}", self.selected_quad()) } else { spec.to_owned() };
        let quads = self.find_place(&spec)?;
        condition.map_or(Ok(()), |condition| self.check_condition(condition, quads[0]))?;
        let place = format!("at {}", self.describe_quad(quads[0]));
        let breakpoint = self.stops.add(&mut self.machine, spec, place, quads, Vec::new());
        (breakpoint.condition, breakpoint.temporary) = (condition.map(str::to_owned), temporary);
        say(breakpoint.to_string())
    }

    pub(super) fn set_watchpoint(&mut self, text: &str) -> Outcome {
        let (name, condition) = with_condition(text);
        let frame = self.selected_frame();
        let runs: Vec<_> = match self.look_up(self.selected_depth(), name)? {
            Some(Named::Whole(variable)) => {
                let extents = variable.parts().iter().filter_map(|part| part.shape.extent());
                extents
                    .filter_map(|(first, len)| {
                        Some((self.machine.locate(frame, first.into()).ok()?, len))
                    })
                    .collect()
            }
            _ => vec![(self.cell_named(name)?, 1)],
        };
        if runs.iter().all(|(first, _)| first.addr.segment() == Segment::Constant) {
            return Err(format!("`{name}` has no cell that can change"));
        }
        condition
            .map_or(Ok(()), |condition| self.check_condition(condition, self.selected_quad()))?;
        let watchpoint = self.watch_cells(name.to_owned(), &runs);
        watchpoint.condition = condition.map(str::to_owned);
        say(watchpoint.to_string())
    }

    fn numbered(&mut self, text: &str) -> Result<&mut Breakpoint, String> {
        self.stops
            .get(number(text)?)
            .ok_or_else(|| format!("there is no breakpoint {text}: `info breakpoints` lists them"))
    }

    pub(super) fn set_condition(&mut self, text: &str) -> Outcome {
        let (which, condition) = text
            .split_once(' ')
            .map_or((text, None), |(which, condition)| (which, Some(condition.trim())));
        let quad = self.numbered(which)?.quads.first().copied().unwrap_or(self.selected_quad());
        condition.map_or(Ok(()), |condition| self.check_condition(condition, quad))?;
        let breakpoint = self.numbered(which)?;
        breakpoint.condition = condition.map(str::to_owned);
        say(breakpoint.to_string())
    }

    pub(super) fn ignore(&mut self, text: &str) -> Outcome {
        let (which, count) = text.split_once(' ').ok_or("usage: ignore N COUNT")?;
        let breakpoint = self.numbered(which)?;
        breakpoint.ignore = number(count.trim())?;
        say(breakpoint.to_string())
    }

    pub(super) fn delete(&mut self, text: &str) -> Outcome {
        let numbers = text
            .split_whitespace()
            .map(|which| Ok(self.numbered(which)?.number))
            .collect::<Result<Vec<_>, String>>()?;
        let doomed =
            |breakpoint: &Breakpoint| numbers.is_empty() || numbers.contains(&breakpoint.number);
        let lines = self
            .breakpoints()
            .iter()
            .filter(|b| doomed(b))
            .map(|b| format!("deleted {} {}", b.kind(), b.number))
            .collect();
        self.stops.delete(&mut self.machine, doomed);
        Ok(Reply::Text(lines))
    }

    /// Takes over the breakpoints and displays of a debugger on an earlier version of the program.
    /// Says which of them mean nothing now.
    pub fn adopt(&mut self, old: &Debugger) -> Vec<String> {
        self.display_texts.clone_from(&old.display_texts);
        self.refresh_displays();
        let lost = old.breakpoints().iter().filter_map(|breakpoint| {
            let verb = match (breakpoint.quads.is_empty(), breakpoint.temporary) {
                (true, _) => "watch",
                (_, true) => "tbreak",
                _ => "break",
            };
            let condition =
                breakpoint.condition.as_ref().map(|condition| format!(" if {condition}"));
            let error = self
                .execute(&format!("{verb} {}{}", breakpoint.spec, condition.unwrap_or_default()))
                .err()?;
            Some(format!("{} {} is lost: {error}", breakpoint.kind(), breakpoint.number))
        });
        let lost = lost.collect();
        self.drop_expressions();
        lost
    }
}
