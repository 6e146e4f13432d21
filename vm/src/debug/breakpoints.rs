//! Breakpoints as the user sets, changes and deletes them. A watchpoint is a kind of breakpoint.

use std::fmt;

use super::watch_expression::WatchedExpression;
use super::watched::Watched;
use super::{CodeLocation, DebugError, Debugger};
use crate::{QuadId, printable};

/// A breakpoint or a watchpoint. They share their numbers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Breakpoint {
    /// From 1.
    pub number: u32,
    pub(super) subject: Subject,
    /// The subject in words, as it was when this was set.
    pub(super) description: String,
    pub(super) quads: Vec<QuadId>,
    pub(super) cells: Vec<Watched>,
    pub(super) options: BreakOptions,
    /// The depth of the call that its condition is about; none for the innermost at each hit.
    pub(super) condition_depth: Option<usize>,
    pub(super) hits: u64,
    pub(super) enabled: bool,
}

/// What a breakpoint is on, as the user named it. That is looked up again after a reload.
#[derive(Clone, Debug)]
pub(super) enum Subject {
    Code(CodeLocation),
    Variable(String),
    Expression(WatchedExpression),
}

/// Which hits of a breakpoint or a watchpoint stop the run. By default, all do.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BreakOptions {
    /// An expression that must be true for a hit to count.
    pub condition: Option<String>,
    /// How many more hits to let pass.
    pub ignore: u64,
    /// Whether the breakpoint is deleted once it has stopped the run.
    pub temporary: bool,
}

impl Breakpoint {
    /// One that has no number yet, and stops nowhere.
    pub(super) fn new(subject: Subject, description: String, options: BreakOptions) -> Breakpoint {
        let (quads, cells) = (Vec::new(), Vec::new());
        Breakpoint {
            number: 0,
            subject,
            description,
            quads,
            cells,
            options,
            condition_depth: None,
            hits: 0,
            enabled: true,
        }
    }

    /// The quads that it stops before; none for a watchpoint.
    pub fn quads(&self) -> &[QuadId] {
        &self.quads
    }

    /// How often the run has come to it, the hits that were let pass included.
    pub fn hits(&self) -> u64 {
        self.hits
    }

    /// Whether it can stop the run. One that is disabled counts no hits either.
    pub fn is_enabled(&self) -> bool {
        self.enabled
    }

    pub(super) fn kind(&self) -> &'static str {
        match self.subject {
            Subject::Code(_) => "breakpoint",
            Subject::Variable(_) | Subject::Expression(_) => "watchpoint",
        }
    }
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.kind(), self.number, self.description)?;
        if let Some(condition) = &self.options.condition {
            write!(f, " if {}", printable(condition))?;
        }
        if !self.enabled {
            write!(f, "; disabled")?;
        }
        if self.options.temporary {
            write!(f, "; temporary")?;
        }
        if self.hits > 0 {
            write!(f, "; hits: {}", self.hits)?;
        }
        if self.options.ignore > 0 {
            write!(f, "; ignoring the next {}", self.options.ignore)?;
        }
        Ok(())
    }
}

impl Debugger {
    /// The breakpoints and watchpoints, by number.
    pub fn breakpoints(&self) -> &[Breakpoint] {
        &self.stops.list
    }

    /// The breakpoint or watchpoint with this number.
    #[doc(hidden)]
    pub fn breakpoint(&self, number: u32) -> Result<&Breakpoint, DebugError> {
        let found = self.stops.list.iter().find(|breakpoint| breakpoint.number == number);
        found.ok_or(DebugError::NoSuchBreakpoint(number))
    }

    /// Whether a breakpoint stops before `quad`.
    pub fn has_breakpoint(&self, quad: QuadId) -> bool {
        self.stops.list.iter().any(|breakpoint| breakpoint.quads.contains(&quad))
    }

    /// Sets a breakpoint on every quad at `location`.
    #[doc(hidden)]
    pub fn add_breakpoint(
        &mut self,
        location: CodeLocation,
        options: BreakOptions,
    ) -> Result<&Breakpoint, DebugError> {
        let quads = self.quads_at(&location)?;
        if let Some(condition) = &options.condition {
            self.check_condition(condition, &quads)?;
        }
        let origin = self.origin_among(quads[0], &quads);
        let description = format!("at {}", self.describe_quad(quads[0], origin));
        let breakpoint = Breakpoint::new(Subject::Code(location), description, options);
        Ok(self.stops.add(&mut self.machine, Breakpoint { quads, ..breakpoint }))
    }

    /// Sets a breakpoint before `quad`, or deletes those that are there. One on the first statement
    /// of a line is on that line, and so on every copy of the statement.
    pub fn toggle_breakpoint(&mut self, quad: QuadId) {
        if self.has_breakpoint(quad) {
            return self.stops.delete(&mut self.machine, |it| it.quads.contains(&quad));
        }
        let program = self.machine.program();
        let line = CodeLocation::line(program.line(program.origin(quad).span));
        let starts_line = self.quads_at(&line).is_ok_and(|quads| quads.contains(&quad));
        let location = if starts_line { line } else { CodeLocation::Quad(quad) };
        self.add_breakpoint(location, BreakOptions::default()).expect("the quad exists");
    }

    /// Gives breakpoint `number` a condition, or takes its condition away.
    #[doc(hidden)]
    pub fn set_condition(
        &mut self,
        number: u32,
        condition: Option<&str>,
    ) -> Result<&Breakpoint, DebugError> {
        let quads = self.breakpoint(number)?.quads.clone();
        if let Some(condition) = condition {
            self.check_condition(condition, &quads)?;
        }
        let breakpoint = self.stops.get(number).ok_or(DebugError::NoSuchBreakpoint(number))?;
        breakpoint.options.condition = condition.map(str::to_owned);
        Ok(breakpoint)
    }

    /// Lets the next `count` hits of breakpoint `number` pass.
    #[doc(hidden)]
    pub fn set_ignore_count(&mut self, number: u32, count: u64) -> Result<&Breakpoint, DebugError> {
        let breakpoint = self.stops.get(number).ok_or(DebugError::NoSuchBreakpoint(number))?;
        breakpoint.options.ignore = count;
        Ok(breakpoint)
    }

    /// Deletes the breakpoints and watchpoints with these numbers, and gives them back.
    #[doc(hidden)]
    pub fn delete_breakpoints(&mut self, numbers: &[u32]) -> Result<Vec<Breakpoint>, DebugError> {
        for &number in numbers {
            self.breakpoint(number)?;
        }
        let is_listed = |breakpoint: &Breakpoint| numbers.contains(&breakpoint.number);
        let deleted = self.stops.list.iter().filter(|it| is_listed(it)).cloned().collect();
        self.stops.delete(&mut self.machine, is_listed);
        Ok(deleted)
    }

    /// Deletes the breakpoints at `location`, or anywhere on it if it is a line, and gives them back.
    #[doc(hidden)]
    pub fn clear_breakpoints(
        &mut self,
        location: &CodeLocation,
    ) -> Result<Vec<Breakpoint>, DebugError> {
        let (quads, program) = (self.quads_at(location)?, self.machine.program());
        let line_of = |quad, among| {
            let span = self.origin_among(quad, among).span;
            (span.file, program.line(span))
        };
        let line = matches!(location, CodeLocation::Line { .. }).then(|| line_of(quads[0], &quads));
        let there = self.breakpoints().iter().filter(|it| {
            it.quads
                .iter()
                .any(|quad| quads.contains(quad) || Some(line_of(*quad, &it.quads)) == line)
        });
        let numbers: Vec<_> = there.map(|breakpoint| breakpoint.number).collect();
        if numbers.is_empty() {
            return Err(DebugError::NoBreakpointThere);
        }
        self.delete_breakpoints(&numbers)
    }

    /// Lets the breakpoints and watchpoints with these numbers stop the run, or keeps them from it.
    #[doc(hidden)]
    pub fn enable_breakpoints(&mut self, numbers: &[u32], enabled: bool) -> Result<(), DebugError> {
        for &number in numbers {
            self.breakpoint(number)?;
        }
        for breakpoint in self.stops.list.iter_mut().filter(|it| numbers.contains(&it.number)) {
            breakpoint.enabled = enabled;
        }
        self.stops.rebuild(&mut self.machine);
        Ok(())
    }
}
