//! From quads to addresses. The code is a row of *pieces*, most of them one quad's instructions.
//!
//! A quad may overwrite a register that it has read. So each piece has two halves: its first byte,
//! where nothing has run yet, and the rest. Halves are numbered along the code, two to a piece, and
//! *moments* likewise, two to a quad.

use std::ops::Range;

use quadrille_vm::{FunctionId, Program, QuadId, Role};

use crate::x86::assembly::{AsmLine, Assembly, Piece, Stage};

/// A stretch of addresses, as numbers of halves.
pub type Halves = Range<usize>;

/// A stretch of a function's quads, as numbers of moments.
pub type Moments = Range<u64>;

/// The moment before the first instruction of `quad`. The next one is during `quad`.
pub fn before(quad: QuadId) -> u64 {
    2 * u64::from(quad.0)
}

pub fn whole(pieces: Range<usize>) -> Halves {
    2 * pieces.start..2 * pieces.end
}

pub fn label(piece: usize) -> String {
    format!(".Lpiece{piece}")
}

/// How far a half is from the start of the code.
pub fn offset(half: usize) -> String {
    format!("{}+{}-{}", label(half / 2), half % 2, label(0))
}

/// Pieces, each with its quad, in the order of both.
type Run = Vec<(usize, QuadId)>;

/// The pieces of one function. The first is where its arguments arrive.
pub struct Code {
    pub function: FunctionId,
    pub pieces: Range<usize>,
    /// The quads' own pieces.
    pub quads: Run,
    /// Those and the ones beside them, in runs of neighbours: the body, slow paths and failures.
    pub runs: Vec<Run>,
}

impl Code {
    pub fn of_each_function(pieces: &[Piece]) -> Vec<Code> {
        let mut functions: Vec<Code> = Vec::new();
        // The last piece only marks the end.
        for (index, piece) in pieces[..pieces.len() - 1].iter().enumerate() {
            if let Stage::Arrival(function) = piece.stage {
                let pieces = index..index;
                functions.push(Code { function, pieces, quads: Vec::new(), runs: Vec::new() });
            }
            let code = functions.last_mut().expect("the code starts with a function");
            code.pieces.end = index + 1;
            let (Stage::Quad(quad) | Stage::Beside(quad)) = piece.stage else { continue };
            if piece.stage == Stage::Quad(quad) {
                code.quads.push((index, quad));
            }
            let goes_on = |&(last, its_quad): &(usize, _)| last + 1 == index && its_quad <= quad;
            match code.runs.last_mut() {
                Some(run) if run.last().is_some_and(goes_on) => run.push((index, quad)),
                _ => code.runs.push(vec![(index, quad)]),
            }
        }
        functions
    }
}

/// The addresses that `moments` have in `run`, if any.
pub fn halves(run: &Run, moments: &Moments) -> Option<Halves> {
    let first = run.partition_point(|&(_, quad)| before(quad) + 1 < moments.start);
    let end = run.partition_point(|&(_, quad)| before(quad) < moments.end);
    let within = run.get(first..end)?;
    let (&(first, first_quad), &(last, last_quad)) = (within.first()?, within.last()?);
    let start = 2 * first + usize::from(before(first_quad) < moments.start);
    let end = 2 * last + 1 + usize::from(before(last_quad) + 1 < moments.end);
    if start < end { Some(start..end) } else { None }
}

/// Gives each piece its label.
///
/// gdb's `break f` stops at the second line entry of `f`. Where the first quads of `f` are what binds
/// its parameters, they lose their entries, and so count as its prologue.
pub fn insert_labels(assembly: &mut Assembly, program: &Program) {
    let mut pieces = assembly.pieces.iter().enumerate().peekable();
    let (mut bound_at, mut is_binding) = (None, false);
    let mut lines = Vec::with_capacity(assembly.lines.len() + assembly.pieces.len());
    for (number, line) in std::mem::take(&mut assembly.lines).into_iter().enumerate() {
        let mut add = |text| lines.push(AsmLine { text, quad: None });
        if let Some((index, piece)) = pieces.next_if(|(_, piece)| piece.line == number) {
            add(format!("{}:", label(index)));
            is_binding = false;
            match (piece.stage, bound_at) {
                (Stage::Arrival(function), _) => bound_at = parameters_bound_at(program, function),
                (Stage::Quad(quad), Some(bound)) if quad < bound => is_binding = true,
                (Stage::Quad(quad), Some(_)) => {
                    let span = program.origin(quad).span;
                    add(format!("    .loc {} {} is_stmt 1", span.file.0 + 1, program.line(span)));
                    bound_at = None;
                }
                _ => {}
            }
        }
        if !(is_binding && line.text.starts_with("    .loc ")) {
            lines.push(line);
        }
    }
    assembly.lines = lines;
}

/// The quad before which all parameters of `function` have their values, if quads give them those.
fn parameters_bound_at(program: &Program, function: FunctionId) -> Option<QuadId> {
    let parameters = program.function(function).variables.iter();
    let lifetimes = parameters.filter(|it| it.role == Role::Parameter).flat_map(|it| &it.lifetime);
    lifetimes.filter(|quads| !quads.is_empty()).map(|quads| quads.start).max()
}
