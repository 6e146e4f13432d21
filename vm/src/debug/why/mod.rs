//! `why`: the write that gave a cell its value, then the writes that gave that quad its operands,
//! and so on through registers and the heap, down to constants and input.

mod heap;
mod question;
mod statements;

use std::collections::VecDeque;

use self::heap::SlotSearch;
use self::question::{Pointee, Question, Subject};
use self::statements::Statement;
use super::Debugger;
use super::forward::{Fuel, Seek, Slice};
use super::motion::{Goal, Task};
use super::search::Windows;
use crate::view::FrameNames;
use crate::{Cell, Quad, QuadId, Segment};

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
    /// The quad that made the write, if it stands for one.
    pub quad: Option<QuadId>,
    /// The cell that it is about, if nothing in this run has written that.
    pub unwritten: Option<Cell>,
    /// The whole row, in words.
    pub text: String,
}

impl Cause {
    fn new(step: Option<u64>, text: String) -> Cause {
        Cause { indent: 0, step, quad: None, unwritten: None, text }
    }

    /// The row for a `fact` of `step` at which the answer is cut short.
    fn unfollowed(fact: &str, step: u64) -> Cause {
        let text = format!("{fact}: to follow it further, go to step {step} and ask again");
        Cause::new(Some(step), text)
    }
}

/// What a row of the answer to `why` stands for.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhyForm {
    /// A quad, so that the temporaries show.
    Quads,
    /// A statement.
    Statements,
}

impl WhyForm {
    /// Splits what follows the word `why` into the form that its option asks for, and the name.
    pub fn split_option(text: &str) -> Result<(Option<WhyForm>, &str), String> {
        match text.split_once(char::is_whitespace) {
            Some(("--statements" | "-s", name)) => Ok((Some(WhyForm::Statements), name.trim())),
            Some(("--quads" | "-q", name)) => Ok((Some(WhyForm::Quads), name.trim())),
            _ if text.starts_with("--") => {
                Err("usage: why NAME, why --statements NAME or why --quads NAME".to_owned())
            }
            _ => Ok((None, text)),
        }
    }
}

/// The last answer to `why`, in both forms.
#[derive(Default)]
pub(super) struct Answer {
    by_quad: Vec<Cause>,
    by_statement: Vec<Cause>,
    /// The form that the command asked for, if it did.
    pub form: Option<WhyForm>,
}

/// A node of the tree of causes.
struct Node {
    cause: Cause,
    children: Vec<usize>,
    /// What it answers; none for a variable that has no value.
    question: Option<Question>,
    /// The statement of the write that answers it, unless an earlier node has that write.
    statement: Option<Statement>,
    /// Whether the question has not been followed.
    is_open: bool,
}

impl Node {
    fn new(cause: Cause, question: Option<Question>) -> Node {
        Node { cause, children: Vec::new(), question, statement: None, is_open: true }
    }
}

/// How far the work on the first open question has got.
enum Phase {
    Start,
    /// Looking for the last write to a cell; the step is that of the last one seen.
    CellSearch(Windows, Option<u64>),
    SlotSearch(SlotSearch),
    /// Going to the write that was found, to describe it.
    Describe(Seek),
    /// The write made a heap cell. Going to the moment whose slots are to be explained.
    ListSlots(Seek, Cause, Pointee),
}

/// The work of one `why`.
pub(super) struct Inquiry {
    pub origin: u64,
    nodes: Vec<Node>,
    /// The questions that are left, each with the node that its answer goes to.
    open: VecDeque<(Question, usize)>,
    phase: Phase,
}

impl Debugger {
    /// Begins to find out why `cell` holds what it does. [`Debugger::advance`] does the work.
    pub fn ask_why(&mut self, cell: Cell) {
        let (view, mut open) = (self.scene().cell(cell), VecDeque::new());
        let mut root = Cause::new(None, String::new());
        match view.value() {
            Ok(_) => open.push_back((Question::about_cell(&self.machine, cell), 0)),
            Err(absence) => root.text = format!("{} is {}", view.name(), absence.words()),
        }
        let nodes = vec![Node::new(root, open.front().map(|(question, _)| question.clone()))];
        self.answer.form = None;
        let inquiry = Inquiry { origin: self.now(), nodes, open, phase: Phase::Start };
        self.task = Some(Task::Why(Box::new(inquiry)));
    }

    /// The last answer to `why`, with a row for each quad.
    pub fn why(&self) -> &[Cause] {
        &self.answer.by_quad
    }

    /// The same answer, with a row for each statement.
    #[doc(hidden)]
    pub fn why_by_statement(&self) -> &[Cause] {
        &self.answer.by_statement
    }

    /// The form that the last `why` command asked for, if it had an option.
    #[doc(hidden)]
    pub fn why_form(&self) -> Option<WhyForm> {
        self.answer.form
    }
}

impl Inquiry {
    pub fn advance(&mut self, debugger: &mut Debugger, fuel: &mut Fuel) -> Slice<()> {
        let frame_names = debugger.machine.frame_names;
        if debugger.machine.numbers_calls() {
            debugger.machine.frame_names = FrameNames::Functions;
        }
        let slice = self.answer_questions(debugger, fuel);
        debugger.machine.frame_names = frame_names;
        slice
    }

    fn answer_questions(&mut self, debugger: &mut Debugger, fuel: &mut Fuel) -> Slice<()> {
        while let Some((question, _)) = self.open.front().cloned() {
            if let Slice::Unfinished = self.work_on(&question, debugger, fuel) {
                return Slice::Unfinished;
            }
        }
        let nodes = &self.nodes;
        debugger.answer.by_quad = tree(|at| (nodes[at].cause.clone(), nodes[at].children.clone()));
        debugger.answer.by_statement = tree(|at| statements::row(nodes, at));
        Slice::Done(())
    }

    /// Does one phase of the work on `question`, which is the first open one.
    fn work_on(
        &mut self,
        question: &Question,
        debugger: &mut Debugger,
        fuel: &mut Fuel,
    ) -> Slice<()> {
        match (&mut self.phase, &question.subject) {
            (Phase::Start, &Subject::Cell { cell, since, .. }) => {
                let edit = debugger.timeline.last_edit(cell, since..=question.step);
                let floor = edit.map_or(since, |edit| edit.step);
                self.phase = Phase::CellSearch(Windows::over(floor..question.step), None);
            }
            (Phase::Start, &Subject::Slot { slot, .. }) => {
                self.phase = Phase::SlotSearch(SlotSearch::new(slot, question.step));
            }
            (Phase::CellSearch(windows, write), &Subject::Cell { cell, watched, .. }) => {
                debugger.aim(None, Some(watched));
                let replayed = windows.replay(debugger, fuel, |debugger, end, fuel| {
                    if debugger.machine.next_writes().any(|written| written == cell) {
                        *write = Some(debugger.now());
                    }
                    debugger.hop(Goal::CONTINUE, end, fuel).halt
                });
                let Slice::Done(()) = replayed else { return Slice::Unfinished };
                if let Some(step) = *write {
                    self.phase = Phase::Describe(Seek::to(step));
                } else if !windows.go_back(debugger, None) {
                    self.close_unwritten(question, debugger);
                }
            }
            (Phase::CellSearch(..), Subject::Slot { .. }) => {
                unreachable!("a slot has its own search")
            }
            (Phase::SlotSearch(search), _) => match search.advance(debugger, fuel) {
                Slice::Done(Some(step)) => self.phase = Phase::Describe(Seek::to(step)),
                Slice::Done(None) => self.close_unwritten(question, debugger),
                Slice::Unfinished => return Slice::Unfinished,
            },
            (Phase::Describe(seek), _) => {
                return seek.advance(debugger, fuel).map(|_| self.describe(question, debugger));
            }
            (Phase::ListSlots(seek, cause, pointee), _) => {
                let Slice::Done(_) = seek.advance(debugger, fuel) else { return Slice::Unfinished };
                // One more than is followed, so that the answer says where it was cut short.
                let slots = pointee.slots(&debugger.machine).take(MOST + 1).collect();
                let cause = cause.clone();
                self.close(cause, slots);
            }
        }
        Slice::Done(())
    }

    /// Answers `question` with the next quad.
    fn describe(&mut self, question: &Question, debugger: &Debugger) {
        let (machine, program) = (&debugger.machine, debugger.machine.program());
        let (step, id, fact) = (debugger.now(), machine.pc(), &question.fact);
        let (quad, sources) = (program.quad(id), question.sources(machine));
        let is_slot = matches!(question.subject, Subject::Slot { .. });
        let allocates = matches!(quad, Quad::Alloc { .. } | Quad::Grow { .. });

        let location = program.location(program.origin(id).span);
        let (number, effect) = (program.quad_number(id), debugger.scene().effect());
        let mut text = format!("step {step}, quad {number}, {location}: {effect}");
        if matches!(quad, Quad::Read { .. }) || (allocates && is_slot) {
            text += &format!(": {fact}");
        } else if sources.is_empty() && quad.reads().next().is_some() {
            text += " (constant)";
        }
        let mut cause = Cause { quad: Some(id), ..Cause::new(Some(step), text) };

        if self.nodes.iter().any(|node| node.cause.text == cause.text) {
            cause.text = format!("{fact}: see step {step}");
            return self.close(cause, Vec::new());
        }
        self.nodes[self.open[0].1].statement = Some(Statement::of_next_quad(machine));
        if let Some(pointee) = question.pointee.filter(|_| allocates && !is_slot) {
            self.phase = Phase::ListSlots(Seek::to(pointee.step), cause, pointee);
        } else {
            self.close(cause, sources);
        }
    }

    /// Answers `question` when no quad of this run has written its subject.
    fn close_unwritten(&mut self, question: &Question, debugger: &Debugger) {
        let fact = &question.fact;
        match &question.subject {
            &Subject::Cell { cell, since, .. } => {
                let edit = debugger.timeline.last_edit(cell, since..=question.step);
                let step = edit.map(|edit| edit.step);
                let text = match step {
                    Some(step) => format!("step {step}: {fact}, because you set it"),
                    None if cell.addr.segment() == Segment::Constant => {
                        format!("{fact} is a constant")
                    }
                    None => format!("{fact}, as it started: nothing had written it"),
                };
                let unwritten = step.is_none().then_some(cell);
                self.close(Cause { unwritten, ..Cause::new(step, text) }, Vec::new());
            }
            Subject::Slot { pointer, .. } => {
                let cause = Cause::new(None, format!("{fact}, which was stored before this run"));
                self.close(cause, Vec::from_iter(pointer.as_deref().cloned()));
            }
        }
    }

    /// Answers the first open question with `cause`, and opens those about its `sources`.
    fn close(&mut self, cause: Cause, sources: Vec<Question>) {
        let Some((_, answered)) = self.open.pop_front() else { return };
        let mut children = Vec::new();
        for source in sources {
            let (node, cause) = (self.nodes.len(), Cause::unfollowed(&source.fact, source.step));
            self.nodes.push(Node::new(cause, Some(source.clone())));
            children.push(node);
            if node < MOST {
                self.open.push_back((source, node));
            }
        }
        let node = &mut self.nodes[answered];
        (node.cause, node.children, node.is_open) = (cause, children, false);
        self.phase = Phase::Start;
    }
}

/// The causes, depth first. `row` gives a node's, and the nodes under it. A chain with no forks is
/// not indented.
fn tree(row: impl Fn(usize) -> (Cause, Vec<usize>)) -> Vec<Cause> {
    let (mut tree, mut stack) = (Vec::new(), vec![(0, 0, true)]);
    while let Some((node, indent, starts_branch)) = stack.pop() {
        let (cause, children) = row(node);
        tree.push(Cause { indent, ..cause });
        let forks = children.len() > 1;
        let indent = indent + usize::from(starts_branch || forks);
        stack.extend(children.iter().rev().map(|&child| (child, indent, forks)));
    }
    tree
}
