//! Watchpoints on expressions. One follows every cell that its value may depend on, and is worked
//! out just before and just after each write to those. So it needs no memory of the way there, and
//! works in both directions.

use super::breakpoints::Subject;
use super::compile::address;
use super::object_code::words;
use super::watched::Watched;
use super::{BreakOptions, Breakpoint, DebugError, Debugger, Pause, Viewpoint};
use crate::view::VariableView;
use crate::{Cell, Change, Operand, Quad, Role, Segment, printable};

/// A watched expression, whose names keep the meaning that they had when it was set.
#[derive(Clone, Debug)]
pub(super) struct WatchedExpression {
    pub text: String,
    /// Where it is compiled; none in object code.
    viewpoint: Option<Viewpoint>,
    /// The depth of the call whose variables it uses; 0 if it uses only globals.
    pub depth: usize,
}

/// The value of a watched expression before a write.
pub(super) struct Reading {
    number: u32,
    step: u64,
    value: String,
}

/// What an expression reads: runs of cells, and whether it names any through the selected call.
#[derive(Default)]
struct Inputs {
    runs: Vec<(Cell, u32)>,
    needs_call: bool,
}

impl Inputs {
    fn add(&mut self, variable: &VariableView) {
        let mut declared = variable.variable.extents();
        self.needs_call |= declared.any(|(first, _)| first.segment() != Segment::Global);
        match variable.cell() {
            Some(cell) => self.runs.push((cell.cell, 1)),
            None => self.runs.extend(variable.runs()),
        }
    }
}

impl Debugger {
    /// Sets a watchpoint on the value of `text` in the selected call.
    pub(super) fn watch_expression(
        &mut self,
        text: &str,
        options: BreakOptions,
    ) -> Result<&Breakpoint, DebugError> {
        let found = match self.evaluator {
            Some(_) => self.inputs_in_source(text).map(|(inputs, at)| (inputs, Some(at))),
            None => self.inputs_in_object_code(text).map(|inputs| (inputs, None)),
        };
        self.drop_expressions();
        let (Inputs { mut runs, needs_call }, viewpoint) = found?;
        runs.retain(|(first, _)| first.addr.segment() != Segment::Constant);
        runs.sort_unstable();
        runs.dedup();
        let &(first, _) = runs.first().ok_or_else(|| DebugError::NeverChanges(text.to_owned()))?;
        if let Some(condition) = &options.condition {
            self.check_condition(condition, &[])?;
        }
        let depth = if needs_call { self.selected_depth() } else { 0 };
        let frame = self.machine.context(depth);
        // A watchpoint lasts as long as its first run, so an empty one ties it to the call.
        runs.insert(0, (Cell { frame, ..first }, 0));
        let description = printable(&format!("on {}", self.name_in_call(text, frame)));
        let watch = WatchedExpression { text: text.to_owned(), viewpoint, depth };
        let watchpoint = Breakpoint {
            cells: runs.iter().map(|&(at, len)| Watched::new(&self.machine, at, len)).collect(),
            condition_depth: needs_call.then_some(depth),
            ..Breakpoint::new(Subject::Expression(watch), description, options)
        };
        Ok(self.stops.add(&mut self.machine, watchpoint))
    }

    fn inputs_in_source(&mut self, text: &str) -> Result<(Inputs, Viewpoint), DebugError> {
        let (frame, viewpoint) = self.viewpoint_for(self.selected_depth(), text)?;
        let first_quad = self.machine.program().next_quad();
        let compiled = self.compile(text, viewpoint)?;
        if compiled.chunk.value.is_none() {
            return Err(DebugError::Void(text.to_owned()));
        }
        let (program, frame) = (self.machine.program(), self.scene().frame(frame));
        let mut inputs = Inputs::default();
        let mut named: Vec<_> = compiled.variables.iter().map(|&it| address(it)).collect();
        let mut calls = false;
        for quad in &program.quads()[first_quad.index()..] {
            match quad {
                Quad::This { bases } => named.extend(bases.iter().flatten()),
                Quad::Gosub { .. } | Quad::Call { .. } => calls = true,
                _ => {}
            }
        }
        for owner in named.into_iter().filter_map(|addr| program.owner(viewpoint.function, addr)) {
            inputs.add(&frame.variable(owner.variable));
            // A variable gets its value from the quad before its lifetime, which may only set a flag.
            let start = owner.variable.lifetime.as_ref().map(|quads| quads.start.index());
            let binding = start.and_then(|start| program.quads().get(start.checked_sub(1)?));
            if let Some(Operand::Cell(flag)) = binding.and_then(|quad| quad.writes()) {
                inputs.runs.push((Cell::new(frame.id, flag), 1));
            }
        }
        // A function may read any global, and a method any attribute of the receiver.
        if calls {
            let own = program.variables(viewpoint.function).iter();
            let attributes = own.filter(|it| {
                it.shape.extent().is_some_and(|(first, _)| first.segment() == Segment::Attribute)
            });
            let globals = program.globals().iter().filter(|it| it.role == Role::Declared);
            for variable in globals.chain(attributes) {
                inputs.add(&frame.variable(variable));
            }
        }
        Ok((inputs, viewpoint))
    }

    fn inputs_in_object_code(&self, text: &str) -> Result<Inputs, DebugError> {
        let (depth, mut inputs) = (self.selected_depth(), Inputs::default());
        for word in words(text) {
            let Some(variable) = self.look_up(depth, word)? else { continue };
            inputs.add(&variable);
            // `(t0)` and `*r` depend on `t0` and `r` too, and a pointer may move within its partition.
            let name = word.trim_matches(['(', ')', '*']);
            if name != word
                && let Some(via) = self.look_up(depth, name)?
                && let Some(target) = variable.cell().map(|view| view.cell)
            {
                inputs.add(&via);
                let partition = target.addr.partition;
                let count = self.scene().frame(target.frame).partition(partition).count();
                inputs.runs.push((Cell { addr: partition.at(0), ..target }, count));
            }
        }
        Ok(inputs)
    }

    /// Notes what a watchpoint needs to know of the moment before the next quad makes `writes`.
    pub(super) fn before_watched_write(&mut self, writes: &[Change]) {
        self.stops.absent_before_write = self.scene().cell(writes[0].cell).value().err();
        let is_written = |cells: &Watched| writes.iter().any(|write| cells.holds(write.cell));
        let touched = self.stops.enabled().filter(|watch| watch.cells.iter().any(is_written));
        let (numbers, step): (Vec<_>, _) = (touched.map(|it| it.number).collect(), self.now());
        let read = |number| Some(Reading { number, step, value: self.watched_value(number)?.1 });
        self.stops.readings = numbers.into_iter().filter_map(read).collect();
    }

    /// The stop for each watched expression whose value the last quad has changed, with its number.
    pub(super) fn changed_expressions(&mut self) -> Vec<(u32, Pause)> {
        let mut changed = Vec::new();
        for Reading { number, step, value: old } in std::mem::take(&mut self.stops.readings) {
            if step + 1 == self.now()
                && let Some((expression, new)) = self.watched_value(number)
                && new != old
            {
                changed.push((number, Pause::ValueChanged { number, step, expression, old, new }));
            }
        }
        changed
    }

    /// The text and the present value of watchpoint `number`, if it is on an expression whose call
    /// has not returned.
    fn watched_value(&mut self, number: u32) -> Option<(String, String)> {
        let watchpoint = self.breakpoint(number).ok()?;
        let Subject::Expression(watch) = &watchpoint.subject else { return None };
        if !watchpoint.cells[0].is_live(&self.machine) {
            return None;
        }
        let WatchedExpression { text, viewpoint, depth } = watch.clone();
        let frame = self.machine.context(depth);
        let scalar = match viewpoint {
            Some(viewpoint) => self.evaluate_at(frame, viewpoint, &text),
            None => self.evaluate_in(depth, &text),
        };
        let value = match scalar {
            Ok(Some(scalar)) => scalar.text,
            Err(DebugError::Absent { absence, .. }) => absence.to_string(),
            _ => "<no value>".to_owned(),
        };
        Some((text, value))
    }
}
