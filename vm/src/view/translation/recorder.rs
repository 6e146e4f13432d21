//! The generator's three stacks, and the recorder that watches them.

use super::{Action, Log, Operator, Step, TableEntry, Translation};
use crate::{Counts, FunctionId, Operand, Partition, Program, QuadId, Segment, Span};

/// A stack that knows how much of it has stayed the same since a recorder last looked.
#[derive(Debug)]
pub struct Stack<T> {
    items: Vec<T>,
    unchanged: usize,
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Stack { items: Vec::new(), unchanged: 0 }
    }
}

impl<T> Stack<T> {
    /// Puts `item` on top.
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    /// Takes the top off.
    ///
    /// # Panics
    /// If it is empty.
    pub fn pop(&mut self) -> T {
        let top = self.items.pop().expect("every pop has had its push");
        self.unchanged = self.unchanged.min(self.items.len());
        top
    }

    /// Takes off all but the first `height` items, and gives them bottom first.
    pub fn pop_to(&mut self, height: usize) -> Vec<T> {
        self.unchanged = self.unchanged.min(height);
        self.items.split_off(height)
    }

    /// Bottom first.
    pub fn items(&self) -> &[T] {
        &self.items
    }
}

/// What the generator keeps as it reads a statement. An operand knows its type, so the stack of
/// types that a course draws is the same stack.
#[derive(Debug, Default)]
pub struct Stacks {
    /// The values that wait for their operator.
    pub operands: Stack<Operand>,
    /// The operators that wait for their right operand.
    pub operators: Stack<Operator>,
    /// The jumps that wait for their target, and the starts of the loops.
    pub jumps: Stack<QuadId>,
}

/// A stack at one step: the node of its top, counted from 1, or 0 if it is empty.
pub(super) type Top = u32;

/// Every state of one stack. Each node is an item with the top of what is under it.
#[derive(Clone, Debug)]
pub(super) struct Pile<T> {
    nodes: Vec<(T, Top)>,
    /// The nodes of the present state, bottom first.
    present: Vec<Top>,
}

impl<T> Default for Pile<T> {
    fn default() -> Self {
        Pile { nodes: Vec::new(), present: Vec::new() }
    }
}

impl<T: Copy> Pile<T> {
    fn record(&mut self, stack: &mut Stack<T>) -> Top {
        self.present.truncate(stack.unchanged);
        for &item in &stack.items[stack.unchanged..] {
            self.nodes.push((item, self.present.last().copied().unwrap_or(0)));
            self.present.push(self.nodes.len() as Top);
        }
        stack.unchanged = stack.items.len();
        self.present.last().copied().unwrap_or(0)
    }

    /// The items from `top` down.
    pub fn down_from(&self, top: Top) -> impl Iterator<Item = T> {
        let node = |top: Top| Some(self.nodes[top.checked_sub(1)? as usize]);
        std::iter::successors(node(top), move |&(_, below)| node(below)).map(|(item, _)| item)
    }
}

/// Takes down what a generator does.
#[derive(Debug)]
pub struct Recorder {
    log: Log,
    /// How many constants of each type have been seen.
    constants: Counts,
    starts_statement: bool,
}

impl Recorder {
    /// For the quads that are about to be added to `program`.
    pub fn new(program: &Program) -> Recorder {
        let mut constants = Counts::default();
        for partition in Partition::of(Segment::Constant) {
            constants[partition] = program.cell_count(FunctionId::TOP, partition);
        }
        let log = Log { first_quad: program.next_quad(), ..Log::default() };
        Recorder { log, constants, starts_statement: true }
    }

    /// The next step is the first of a statement.
    pub fn start_statement(&mut self) {
        self.starts_statement = true;
    }

    /// The next step fills the open jump `quad`.
    pub fn fill(&mut self, quad: QuadId) {
        self.log.fills.push(quad);
        self.log.filled_at.insert(quad, self.log.steps.len());
    }

    /// The next step makes this entry.
    pub fn enter(&mut self, entry: TableEntry) {
        self.log.entries.push(entry);
    }

    /// Ends a step, at the token `span` of `function`. The quads and the constants that `program`
    /// has gained since the last are this one's.
    pub fn step(
        &mut self,
        action: Action,
        span: Span,
        function: FunctionId,
        program: &Program,
        stacks: &mut Stacks,
    ) {
        for partition in Partition::of(Segment::Constant) {
            let count = program.cell_count(FunctionId::TOP, partition);
            let seen = std::mem::replace(&mut self.constants[partition], count);
            self.log
                .entries
                .extend((seen..count).map(|index| TableEntry::Constant(partition.at(index))));
        }
        let log = &mut self.log;
        log.steps.push(Step {
            action,
            span,
            function,
            starts_statement: std::mem::take(&mut self.starts_statement),
            next_quad: program.next_quad(),
            fills: log.fills.len() as u32,
            entries: log.entries.len() as u32,
            operands: log.operands.record(&mut stacks.operands),
            operators: log.operators.record(&mut stacks.operators),
            jumps: log.jumps.record(&mut stacks.jumps),
        });
    }

    /// All that it took down of the making of `program`.
    pub fn finish(self, program: Program) -> Translation {
        Translation { program, log: self.log }
    }
}
