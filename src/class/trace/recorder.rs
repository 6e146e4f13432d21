//! Runs a machine a quad at a time, and makes rows of what it does.

use std::io::{self, Write};

use quadrille_vm::view::{Author, can_name};
use quadrille_vm::{
    Cell, Input, Machine, Notation, Operand, Program, Quad, QuadId, Type, Value, excerpt,
};

use super::row::{Access, Printed, Storage, TraceRow};

use super::{By, End, Error, MOST_ROWS, Trace};
use crate::front::did_you_mean;
use crate::{Ending, Host, Run};

/// A longer statement goes on in another row, so that no row grows without bound.
const QUADS_IN_A_ROW: u64 = 1000;
/// The most characters of a statement or a name.
const LONGEST: usize = 60;
/// How many bytes are kept, at least, of what was printed before the first row.
const EARLIER_OUTPUT: usize = 1 << 14;

/// A host that keeps the end of what the program prints.
struct Capture<'a> {
    host: &'a mut dyn Host,
    printed: Vec<u8>,
}

impl Write for Capture<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.printed.len() > 2 * EARLIER_OUTPUT {
            self.printed.drain(..self.printed.len() - EARLIER_OUTPUT);
        }
        self.printed.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Host for Capture<'_> {
    fn more_input(&mut self, input: &mut Input) {
        self.host.more_input(input);
    }

    fn interrupted(&mut self) -> bool {
        self.host.interrupted()
    }
}

impl Capture<'_> {
    fn take(&mut self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut self.printed)).into_owned()
    }
}

/// Refuses a column whose name means nothing in any frame.
fn check_name(program: &Program, name: &str) -> Result<(), Error> {
    if can_name(program, name) {
        return Ok(());
    }
    let all = program.functions().flat_map(|(id, _)| program.variables(id).iter());
    let help = did_you_mean(name, all.map(|variable| variable.name.as_str()))
        .unwrap_or_else(|| "`quadrille emit symbols` lists those that it has".to_owned());
    Err(Error::UnknownName { name: excerpt(name, 60), help })
}

/// The rows of a run.
pub struct Recorder<'a> {
    trace: &'a Trace,
    machine: &'a mut Machine,
    run: Run,
    max_steps: u64,
    capture: Capture<'a>,

    rows: u64,
    end: Option<End>,
    /// The end of what was printed before the first row.
    pub earlier_output: String,
}

impl<'a> Recorder<'a> {
    /// Runs up to the first step at full speed.
    pub fn start(
        trace: &'a Trace,
        machine: &'a mut Machine,
        run: Run,
        host: &'a mut dyn Host,
    ) -> Result<Recorder<'a>, Error> {
        trace.vars.iter().try_for_each(|name| check_name(machine.program(), name))?;
        let mut recorder = Recorder {
            max_steps: run.max_steps.unwrap_or(u64::MAX),
            capture: Capture { host, printed: Vec::new() },
            rows: 0,
            end: None,
            earlier_output: String::new(),
            trace,
            machine,
            run,
        };
        if trace.from > 1
            && let Some(ending) = recorder.run_to(trace.from - 1)
        {
            let steps = recorder.machine.steps();
            return Err(Error::NeverReached { from: trace.from, steps, ending });
        }
        recorder.earlier_output = recorder.capture.take();
        Ok(recorder)
    }

    pub fn machine(&self) -> &Machine {
        self.machine
    }

    /// Why the rows have run out.
    pub fn end(&self) -> End {
        self.end.clone().unwrap_or(End::LastStep)
    }

    /// Runs until `step` is done. If no other step can follow, it says why.
    fn run_to(&mut self, step: u64) -> Option<Ending> {
        self.run.max_steps = Some(step.min(self.max_steps));
        match self.run.finish(self.machine, &mut self.capture) {
            Ending::StepLimit if step < self.max_steps => {
                self.capture.interrupted().then_some(Ending::Interrupted)
            }
            ending => Some(ending),
        }
    }

    /// The depth of the call that rows belong to. An extern is part of the statement that calls it.
    fn depth(&self) -> usize {
        match self.trace.by {
            By::Quad => self.machine.depth(),
            By::Statement => self.machine.depth_in_source(),
        }
    }

    fn starts_statement(&self) -> bool {
        self.depth() == self.machine.depth()
            && self.machine.program().origin(self.machine.pc()).starts() != 0
    }

    fn record_row(&mut self) -> TraceRow {
        let depth = self.depth();
        let call = (depth, self.machine.entered_at(depth));
        let mut row = self.heading(depth);
        loop {
            // A frame's variables must be looked at before it goes.
            let leaves = self.machine.depth() == depth
                && matches!(
                    self.machine.next_quad(),
                    Some(Quad::Return { .. } | Quad::EndFunc | Quad::Call { tail: true, .. })
                );
            let last = self.machine.pc_at(depth);
            if leaves {
                row.vars = self.look(depth, last);
            }
            self.record_quad(&mut row, depth);
            if self.end.is_none() && self.trace.to.is_some_and(|to| self.machine.steps() >= to) {
                self.end = Some(End::LastStep);
            }
            if leaves {
                return row;
            }
            if self.trace.by == By::Quad
                || self.end.is_some()
                || self.starts_statement()
                || call != (self.depth(), self.machine.entered_at(self.depth()))
                || self.machine.steps() - row.step >= QUADS_IN_A_ROW
            {
                row.vars = self.look(depth.min(self.machine.depth()), last);
                self.refresh(&mut row.writes);
                return row;
            }
        }
    }

    /// A heap cell is filled after its pointer is written, so a row shows it as it is at the end.
    fn refresh(&self, writes: &mut [Access]) {
        for write in writes {
            if let Storage::Cell(cell) = write.place
                && self.machine.exists(cell)
                && cell.addr.ty() == Type::Dynamic
            {
                write.value = self.machine.scene().cell(cell).accessed();
            }
        }
    }

    /// The chosen variables, as the call at `depth` names them now that it has run `quad`.
    fn look(&self, depth: usize, quad: QuadId) -> Vec<Option<String>> {
        let frame = self.machine.scene().after(self.machine.context(depth), quad).call(depth);
        self.trace.vars.iter().map(|name| Some(frame.look_up(name)?.text())).collect()
    }

    /// The next row, with no effects yet.
    fn heading(&self, depth: usize) -> TraceRow {
        let (program, quad) = (self.machine.program(), self.machine.pc_at(depth));
        let origin = program.origin(quad);
        let (file, line) = (program.file(origin.span), program.line(origin.span));
        let code = match self.trace.by {
            By::Quad => program.show_quad(quad, Notation::Names),
            By::Statement => {
                // Of a long line, only the part where this statement is.
                let text = match file.line(line) {
                    text if text.len() <= 4 * LONGEST && text.trim().len() <= LONGEST => text,
                    _ => {
                        let rest = origin.span.start as usize..file.line_range(line).end;
                        file.text().get(rest).unwrap_or_default()
                    }
                };
                let mark = if self.starts_statement() { "" } else { "… " };
                format!("{mark}{}", excerpt(text.trim(), LONGEST))
            }
        };
        let function = excerpt(&program.function(origin.author()).name, LONGEST);
        TraceRow {
            step: self.machine.steps() + 1,
            quad: program.quad_number(quad),
            line,
            function,
            depth,
            code,
            ..TraceRow::default()
        }
    }

    fn record_quad(&mut self, row: &mut TraceRow, depth: usize) {
        let (quad, accesses) = (self.machine.next_quad(), self.machine.accesses());
        // Names first: the quad may end the frame that gives them.
        let named = |cells: Vec<Cell>| -> Vec<_> {
            cells.into_iter().filter_map(|cell| Some((cell, self.name(cell, depth)?))).collect()
        };
        let (reads, writes) = (named(accesses.reads), named(accesses.writes));
        let access = |machine: &Machine, (cell, name)| Access {
            place: Storage::Cell(cell),
            name,
            value: machine.scene().cell(cell).accessed(),
        };
        for read in reads {
            row.read(access(self.machine, read));
        }
        let mut value = None;
        match quad {
            Some(Quad::Get { cell, slot, .. }) => {
                if let Some(read) = self.slot(cell, slot) {
                    row.read(read);
                }
            }
            Some(Quad::Write { value: operand, .. }) => {
                value = self.operand(operand).map(|value| self.machine.show_value(value));
            }
            Some(Quad::Read { .. }) => row.takes_input = true,
            Some(Quad::Alloc { .. }) => row.allocates = self.trace.by == By::Quad,
            _ => {}
        }

        let before = self.machine.steps();
        self.end = self.run_to(before + 1).map(End::Run);
        if self.machine.steps() > before {
            for write in writes {
                row.write(access(self.machine, write));
            }
            if let Some(Quad::Set { cell, slot, .. }) = quad
                && let Some(write) = self.slot(cell, slot)
            {
                row.write(write);
            }
        }
        if !self.capture.printed.is_empty() {
            row.printed.push(Printed { text: self.capture.take(), value });
        }
    }

    /// What a row of the call at `depth` calls `cell`, if it mentions it. A constant is in the quad
    /// already, and a statement mentions only what the program has declared.
    fn name(&self, cell: Cell, depth: usize) -> Option<String> {
        let (machine, scene) = (&*self.machine, self.machine.scene());
        let is_mentioned = match scene.cell(cell).author() {
            Author::Constant => false,
            Author::Compiler => self.trace.by == By::Quad,
            Author::Program => {
                self.trace.by == By::Quad || !scene.frame(cell.frame).function().is_extern
            }
        };
        if !is_mentioned {
            return None;
        }
        Some(if cell.frame == machine.context(depth) {
            excerpt(&machine.name(cell), LONGEST)
        } else {
            machine.describe_cell(cell)
        })
    }

    fn operand(&self, operand: Operand) -> Option<Value> {
        let cell = self.machine.locate(self.machine.current_frame(), operand).ok()?;
        Some(self.machine.value(cell))
    }

    /// A slot of a heap cell. Where cells have tags, a statement shows whole values instead.
    fn slot(&self, pointer: Operand, slot: u32) -> Option<Access> {
        if self.trace.by == By::Statement && self.machine.program().tags.is_some() {
            return None;
        }
        let Value::Dynamic(pointer) = self.operand(pointer)? else { return None };
        Some(Access {
            place: Storage::Heap { address: self.machine.heap_cell(pointer)?.address, slot },
            name: format!("{}[{slot}]", self.machine.show_slot(pointer)),
            value: self.machine.show_slot(self.machine.slots(pointer).nth(slot as usize)?),
        })
    }
}

impl Iterator for Recorder<'_> {
    type Item = TraceRow;

    fn next(&mut self) -> Option<TraceRow> {
        self.next_row(|_| {})
    }
}

impl Recorder<'_> {
    /// The next row. The last call of `look` sees the machine as it is just before that.
    pub fn next_row(&mut self, mut look: impl FnMut(&Machine)) -> Option<TraceRow> {
        // What lies between statements, such as a jump or a prologue, gets a row if it has an effect.
        let first = self.machine.steps();
        while self.end.is_none() {
            if self.machine.steps() >= self.max_steps {
                self.end = Some(End::Run(Ending::StepLimit));
            } else if self.trace.to.is_none() && self.rows == MOST_ROWS {
                self.end = Some(End::RowLimit);
            } else {
                let is_due = self.trace.by == By::Quad
                    || self.starts_statement()
                    || self.machine.steps() - first >= QUADS_IN_A_ROW;
                look(self.machine);
                let row = self.record_row();
                let has_failed = matches!(self.end, Some(End::Run(Ending::Trapped(_))));
                if is_due || has_failed || !row.writes.is_empty() || !row.printed.is_empty() {
                    self.rows += 1;
                    return Some(row);
                }
            }
        }
        None
    }
}
