//! A function's tree of blocks. Each declaration opens one, which lasts as long as its scope: until
//! its initialiser has run, a name still means what it meant outside. An inlined call is a block too.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use quadrille_vm::{FunctionId, InlinedCall, Program, QuadId, Role, Span, Variable};

use super::code::Code;

/// A stretch of code, and the names that it adds.
#[derive(Default)]
pub struct Block<'a> {
    pub variables: Vec<&'a Variable>,
    /// The call that it is a copy for.
    pub call: Option<InlinedCall>,
    /// The pieces that it and its children cover.
    pub pieces: Vec<Range<usize>>,
    pub children: Vec<usize>,
    parent: usize,
    is_open: bool,
}

/// The variables of `function` that its source names.
pub fn named(program: &Program, function: FunctionId) -> impl Iterator<Item = &Variable> {
    let variables = program.variables(function).iter();
    variables.filter(|variable| matches!(variable.role, Role::Declared | Role::Parameter))
}

/// The blocks of a function. The first is the function itself, or has the globals.
pub fn of<'a>(program: &'a Program, code: &Code) -> Vec<Block<'a>> {
    let function = code.function;
    let (scoped, variables): (Vec<_>, Vec<_>) = named(program, function).partition(|variable| {
        let is_parameter = variable.role == Role::Parameter && function != FunctionId::TOP;
        variable.scope.is_some() && !is_parameter
    });
    let root = Block { variables, is_open: true, ..Block::default() };
    let calls = &program.function(function).inlined_calls;
    let mut tree = Tree { blocks: vec![root], calls, of_calls: HashMap::new(), open: vec![0] };

    let by_quads = scoped.iter().any(|variable| variable.lifetime.is_some());
    let position = |quad: QuadId| {
        if by_quads { quad.0.into() } else { in_text(program.origin_at_level(quad, 0).span).start }
    };
    let extent = |variable: &Variable| match (&variable.lifetime, variable.scope) {
        (Some(quads), _) => quads.start.0.into()..quads.end.0.into(),
        (None, Some(scope)) if !by_quads => in_text(scope),
        (None, _) => 0..0,
    };
    let mut positions: Vec<u64> = code.runs.iter().flatten().map(|it| position(it.1)).collect();
    positions.sort_unstable();
    positions.dedup();
    let rank = |position| positions.partition_point(|&it| it < position);
    let scopes = scoped.into_iter().map(|it| (rank(extent(it).start)..rank(extent(it).end), it));
    let innermost = tree.nest(scopes.collect(), positions.len());

    for run in &code.runs {
        for &(piece, quad) in run {
            let around = innermost[rank(position(quad))];
            let block = tree.of_call(program.origin(quad).call, around);
            tree.enter(block, piece);
        }
        if let Some(&(last, _)) = run.last() {
            tree.enter(0, last + 1);
        }
    }
    tree.blocks
}

/// `span` as numbers that are in the order of the text, through all files.
fn in_text(span: Span) -> Range<u64> {
    let file = u64::from(span.file.0) << 32;
    file + u64::from(span.start)..file + u64::from(span.end)
}

struct Tree<'a> {
    blocks: Vec<Block<'a>>,
    calls: &'a [InlinedCall],
    /// The block of each inlined call.
    of_calls: HashMap<u32, usize>,
    /// The blocks around the piece that was last entered, from the outside in.
    open: Vec<usize>,
}

impl<'a> Tree<'a> {
    fn add(&mut self, parent: usize) -> usize {
        let new = self.blocks.len();
        self.blocks.push(Block { parent, ..Block::default() });
        self.blocks[parent].children.push(new);
        new
    }

    /// Makes blocks of `scopes`, which are ranges of the `count` positions that have code. Equal ones
    /// share a block. Gives the innermost block at each position.
    fn nest(&mut self, mut scopes: Vec<(Range<usize>, &'a Variable)>, count: usize) -> Vec<usize> {
        scopes.retain(|(scope, _)| !scope.is_empty());
        scopes.sort_by_key(|(scope, _)| (scope.start, Reverse(scope.end)));
        let mut scopes = scopes.into_iter().peekable();
        let (mut open, mut innermost) = (Vec::<(Range<usize>, usize)>::new(), Vec::new());
        let top = |open: &[(_, usize)]| open.last().map_or(0, |&(_, block)| block);
        for position in 0..count {
            while open.pop_if(|(scope, _)| scope.end <= position).is_some() {}
            while let Some((scope, variable)) = scopes.next_if(|it| it.0.start == position) {
                if open.last().is_none_or(|(last, _)| *last != scope) {
                    open.push((scope, self.add(top(&open))));
                }
                self.blocks[top(&open)].variables.push(variable);
            }
            innermost.push(top(&open));
        }
        innermost
    }

    /// The block for a quad of the inlined `call`, if it is in one. The outermost call is in `around`.
    fn of_call(&mut self, call: Option<u32>, around: usize) -> usize {
        let Some(number) = call else { return around };
        if let Some(&known) = self.of_calls.get(&number) {
            return known;
        }
        let Some(&call) = self.calls.get(number as usize) else { return around };
        let parent = self.of_call(call.caller, around);
        let block = self.add(parent);
        self.blocks[block].call = Some(call);
        self.of_calls.insert(number, block);
        block
    }

    /// From `piece` on, the code is in `block`: ends the blocks that it leaves, and starts the others.
    fn enter(&mut self, block: usize, piece: usize) {
        let (mut entered, mut kept) = (Vec::new(), block);
        while !self.blocks[kept].is_open {
            entered.push(kept);
            kept = self.blocks[kept].parent;
        }
        while let Some(left) = self.open.pop_if(|&mut open| open != kept) {
            self.blocks[left].is_open = false;
            self.blocks[left].pieces.last_mut().expect("an open block has started").end = piece;
        }
        for block in entered.into_iter().rev() {
            self.blocks[block].is_open = true;
            self.blocks[block].pieces.push(piece..piece);
            self.open.push(block);
        }
    }
}
