//! `why`: the write that gave a cell its value, then the writes that gave that quad its operands,
//! and so on down to constants and input.

use std::collections::VecDeque;

use super::Debugger;
use super::forward::{Fuel, Seek, Slice};
use super::motion::{Goal, Task};
use super::search::Windows;
use super::watched::Watched;
use crate::{Cell, FrameId, Machine, Quad, Segment};

/// How many writes one answer follows. The nearest come first, so every branch gets its share.
const MOST: usize = 100;

/// A row of the answer to `why`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// How deep in the tree it is. A write's only cause stands straight under it.
    pub indent: usize,
    /// The step at which its quad is next, if it stands for one.
    pub step: Option<u64>,
    /// The cell that it is about, if nothing in this run has written that.
    pub unwritten: Option<Cell>,
    /// The whole row, in words.
    pub text: String,
}

/// "Where did this cell get the value that it had at this step?"
struct Question {
    cell: Cell,
    cells: Watched,
    step: u64,
    /// The step from which the cell's writes are its own, and not those of an earlier call's cell.
    since: u64,
    /// `x = 5`
    fact: String,
    row: usize,
}

impl Question {
    fn new(machine: &Machine, cell: Cell) -> Question {
        let frame = machine.frame(cell.frame);
        // A parameter is written before its call is entered, and that write is always found.
        let is_parameter =
            machine.program().function(frame.function).parameters.contains(&cell.addr);
        let since = match frame.depth {
            _ if cell.frame == FrameId::TOP => 0,
            Some(_) if is_parameter => 0,
            Some(depth) => machine.entered_at(depth),
            None if is_parameter && machine.value(cell).bits() != 0 => 0,
            None => machine.steps(),
        };
        let fact = format!("{} = {}", machine.name(cell), machine.show_value(machine.value(cell)));
        Question {
            cell,
            cells: Watched::new(machine, cell, 1),
            step: machine.steps(),
            since,
            fact,
            row: 0,
        }
    }
}

/// A write that answers a question.
struct Answer {
    step: u64,
    text: String,
    operands: Vec<Question>,
}

#[derive(Default)]
struct Row {
    unwritten: Option<Cell>,
    step: Option<u64>,
    text: String,
    causes: Vec<usize>,
}

/// The work of one `why`.
pub(super) struct Inquiry {
    pub origin: u64,
    rows: Vec<Row>,
    open: VecDeque<Question>,
    /// The search for the first open question, and the last write that it has seen.
    search: Option<(Windows, Option<u64>)>,
}

impl Debugger {
    /// Begins to find out why `cell` holds what it does. [`Debugger::advance`] does the work.
    pub fn ask_why(&mut self, cell: Cell) {
        let open = VecDeque::from([Question::new(&self.machine, cell)]);
        self.task = Some(Task::Why(Box::new(Inquiry {
            origin: self.now(),
            rows: vec![Row::default()],
            open,
            search: None,
        })));
    }

    /// The last answer to `why`.
    pub fn why(&self) -> &[Cause] {
        &self.causes
    }

    /// Describes the next quad as the answer to a question.
    fn answer(&self) -> Answer {
        let (machine, quad) = (&self.machine, self.machine.program().quad(self.machine.pc()));
        let mut cells = machine.next_sources();
        cells.retain(|cell| cell.addr.segment() != Segment::Constant);
        cells.dedup();
        let leaf =
            if cells.is_empty() && quad.reads().next().is_some() { " (constant)" } else { "" };
        let place = format!(
            "step {}, quad {}, {}",
            self.now(),
            machine.pc(),
            machine.program().location(machine.program().origin(machine.pc()).span)
        );
        let text = format!("{place}: {}{leaf}", self.effect());
        Answer {
            step: self.now(),
            text,
            operands: cells.into_iter().map(|cell| Question::new(machine, cell)).collect(),
        }
    }
}

impl Inquiry {
    pub fn advance(&mut self, debugger: &mut Debugger, fuel: &mut Fuel) -> Slice<()> {
        while let Some(question) = self.open.front() {
            let edit = debugger.timeline.last_edit(question.cell, question.since..=question.step);
            let floor = edit.map_or(question.since, |edit| edit.step);
            debugger.aim(None, Some(question.cells));
            let (windows, write) =
                self.search.get_or_insert_with(|| (Windows::over(floor..question.step), None));
            let replayed = windows.replay(debugger, fuel, |debugger, end, fuel| {
                if debugger.machine.next_writes().any(|cell| cell == question.cell) {
                    *write = Some(debugger.now());
                }
                debugger.hop(Goal::CONTINUE, end, fuel).halt
            });
            let Slice::Done(()) = replayed else { return Slice::Unfinished };
            match *write {
                None if windows.go_back(debugger, None, u64::MAX / 4) => {}
                None => {
                    let (step, fact) = (edit.map(|edit| edit.step), &question.fact);
                    let text = match step {
                        Some(step) => format!("step {step}: {fact}, because you set it"),
                        None if question.cell.addr.segment() == Segment::Constant => {
                            format!("{fact} is a constant")
                        }
                        None => format!("{fact}, as it started: nothing had written it"),
                    };
                    self.close(
                        Row {
                            step,
                            text,
                            unwritten: edit.is_none().then_some(question.cell),
                            causes: Vec::new(),
                        },
                        Vec::new(),
                    );
                }
                Some(step) => {
                    let Slice::Done(_) = Seek::to(step).advance(debugger, fuel) else {
                        *windows = Windows::over(step..step);
                        return Slice::Unfinished;
                    };
                    let Answer { step, mut text, mut operands } = debugger.answer();
                    if matches!(debugger.machine.next_quad(), Some(Quad::Read { .. })) {
                        text = format!("{text}: {}", question.fact);
                    }
                    if self.rows.iter().any(|row| row.text == text) {
                        (text, operands) =
                            (format!("{}: see step {step}", question.fact), Vec::new());
                    }
                    self.close(Row { step: Some(step), text, ..Row::default() }, operands);
                }
            }
        }
        debugger.causes = self.tree();
        Slice::Done(())
    }

    /// Answers the first open question with `row`, and asks about its `operands`.
    fn close(&mut self, mut row: Row, operands: Vec<Question>) {
        let Some(question) = self.open.pop_front() else { return };
        for operand in operands {
            row.causes.push(self.rows.len());
            let text = format!(
                "{}: to follow it further, go to step {} and ask again",
                operand.fact, operand.step
            );
            self.rows.push(Row { step: Some(operand.step), text, ..Row::default() });
            if self.rows.len() <= MOST {
                self.open.push_back(Question { row: self.rows.len() - 1, ..operand });
            }
        }
        self.rows[question.row] = row;
        self.search = None;
    }

    fn tree(&self) -> Vec<Cause> {
        let (mut tree, mut stack) = (Vec::new(), vec![(0, 0)]);
        while let Some((row, indent)) = stack.pop() {
            let Row { step, text, causes, unwritten } = &self.rows[row];
            tree.push(Cause { indent, step: *step, unwritten: *unwritten, text: text.clone() });
            let deeper = row == 0
                || causes.len() > 1
                || self
                    .rows
                    .iter()
                    .any(|parent| parent.causes.len() > 1 && parent.causes.contains(&row));
            stack.extend(causes.iter().rev().map(|&cause| (cause, indent + usize::from(deeper))));
        }
        tree
    }
}
