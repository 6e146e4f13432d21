//! What the debugger must know of optimised code: where a variable's cell is out of date, and where
//! the code takes its value for granted, so that `set` would not do what it says.
//!
//! Both are bit-vector problems on the *original* quads, which still have every assignment and every
//! read. An optimised line then takes the facts of the original quad that it stands for.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use quadrille_vm::{Addr, Assumption, FunctionId, Program, Quad, QuadId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{Analysis, Bits, ones, solve};
use super::cells::CellMap;
use super::edit::Edit;
use super::rebuild::Numbering;
use super::{Body, Cfg, Line, Pass, defines, uses};

/// Each fact of a problem, with the original quads that make it true.
type Facts<K> = BTreeMap<K, Vec<QuadId>>;

/// What the passes have done to the reads and writes of variables.
#[derive(Default)]
pub struct DebugInfo {
    /// The assignments to each variable that were dropped.
    dropped: FxHashMap<FunctionId, Facts<Addr>>,
    /// For `(v, None)`, the reads of `v` that no longer look at its cell. For `(v, Some(copy))`, the
    /// reads of `copy` that look at `v` instead.
    reads: FxHashMap<FunctionId, Facts<(Addr, Option<Addr>)>>,
    /// The globals that are read as a constant in every call.
    pub constant_globals: FxHashSet<Addr>,
}

impl DebugInfo {
    /// Notes what `edits`, which `pass` has made, will do to the variables of `body`.
    pub fn record(&mut self, pass: Pass, program: &Program, body: &Body, edits: &[Edit]) {
        let is_variable = |cell: &Addr| program.owner(body.function, *cell).is_some();
        let dropped = self.dropped.entry(body.function).or_default();
        let reads = self.reads.entry(body.function).or_default();
        for edit in edits {
            let old = body.lines[edit.at];
            let mut note = |fact| reads.entry(fact).or_default().push(old.id);
            match pass {
                Pass::Dead if edit.is_dead_store => {
                    if let Some(cell) = defines(old.quad).filter(is_variable) {
                        dropped.entry(cell).or_default().push(old.id);
                    }
                }
                // The index was worked out from what its statement has read so far.
                Pass::Bounds => {
                    for line in body.lines[..=edit.at].iter().rev().take(LONGEST_INDEX) {
                        uses(line.quad).filter(is_variable).for_each(|cell| note((cell, None)));
                        if line.origin.starts_statement {
                            break;
                        }
                    }
                }
                Pass::Constants | Pass::Cse | Pass::Copies | Pass::Hoist => {
                    let new = edit.with.iter().rfind(|new| !new.is_hoisted).map(|new| new.quad);
                    for (place, cell) in uses(old.quad).enumerate().filter(|(_, c)| is_variable(c))
                    {
                        if new.is_some_and(|new| uses(new).any(|kept| kept == cell)) {
                            continue;
                        }
                        note((cell, None));
                        let original = new.and_then(|new| uses(new).nth(place));
                        if let (Pass::Copies, Some(original)) = (pass, original.filter(is_variable))
                        {
                            note((original, Some(cell)));
                        }
                    }
                }
                _ => {}
            }
        }
    }

    /// Writes it all into `program`, whose quads are `bodies`, and were those of `original`.
    pub fn attach(&self, program: &mut Program, original: &Program, bodies: &[Body]) {
        let numbering = Numbering::of(bodies);
        for (before, after) in Body::all(original).iter().zip(bodies) {
            let mapping = Mapping { before, after, numbering: &numbering };
            let function = after.function;
            if let Some(dropped) = self.dropped.get(&function) {
                let mut held: CellMap<_> = mapping.up_to_date(dropped).collect();
                program.variables_mut(function).set_held(|cell| held.remove(&cell));
            }
            if let Some(reads) = self.reads.get(&function) {
                program.function_mut(function).assumptions = mapping.assumptions(reads);
            }
        }

        // An inlined call keeps its result in a temporary.
        let calls = program.functions().flat_map(|(_, function)| &function.inlined_calls);
        let results: FxHashSet<_> =
            calls.filter_map(|call| program.function(call.function).result).collect();
        let globals = program.variables_mut(FunctionId::TOP);
        let mut held: CellMap<_> = (globals.iter())
            .filter_map(|global| Some((global.shape.extent()?.0, global.held.clone()?)))
            .collect();
        held.extend(results.into_iter().map(|cell| (cell, Vec::new())));
        globals.set_held(|cell| held.remove(&cell));

        let folded = self.reads.values().flat_map(Facts::keys).map(|&(cell, _)| cell);
        let folded: BTreeSet<_> = folded.filter(|c| self.constant_globals.contains(c)).collect();
        let everywhere = QuadId(0)..program.next_quad();
        let constant = |cell| Assumption { cell, copy: None, quads: vec![everywhere.clone()] };
        program.function_mut(FunctionId::TOP).assumptions.extend(folded.into_iter().map(constant));
    }
}

/// How many quads before a bounds check are searched for the variables of its index.
const LONGEST_INDEX: usize = 16;

/// How many facts a problem has room for. Of the others, the worst is assumed everywhere.
const MOST: usize = size_of::<Bits>() * 8;

/// One function, before and after the passes.
struct Mapping<'a> {
    before: &'a Body,
    after: &'a Body,
    numbering: &'a Numbering,
}

impl Mapping<'_> {
    /// A cell is out of date from a dropped assignment up to the next one that was kept.
    fn up_to_date(
        &self,
        dropped: &Facts<Addr>,
    ) -> impl Iterator<Item = (Addr, Vec<Range<QuadId>>)> {
        let mut problem = GenKill::<false>::new(dropped, |&cell| [Some(cell), None]);
        // A copy of a cell to itself is gone without having been dropped, and mends nothing.
        let kept = self.after.lines.iter().filter_map(|line| Some((line.id, defines(line.quad)?)));
        problem.kept = Some(kept.collect());
        let held = self.ranges(problem, dropped.len(), false);
        dropped.keys().copied().zip(held)
    }

    /// A read counts from the quad that reads back to the assignments that reach it, as in liveness.
    fn assumptions(&self, reads: &Facts<(Addr, Option<Addr>)>) -> Vec<Assumption> {
        let problem = GenKill::<true>::new(reads, |&(cell, copy)| [Some(cell), copy]);
        let facts = reads.keys().zip(self.ranges(problem, reads.len(), true));
        facts.map(|(&(cell, copy), quads)| Assumption { cell, copy, quads }).collect()
    }

    /// For each of `count` facts, the optimised quads before which its truth is `wanted`.
    fn ranges<const BACKWARD: bool>(
        &self,
        problem: GenKill<BACKWARD>,
        count: usize,
        wanted: bool,
    ) -> Vec<Vec<Range<QuadId>>> {
        if count == 0 {
            return Vec::new();
        }
        let facts = problem.before_each_quad(self.before);
        let quad = |line| self.numbering.quad(self.after.function, line);
        let quads = |lines: Range<usize>| quad(lines.start)..quad(lines.end - 1).next();
        let end = self.after.lines.len();

        let mut ranges = vec![Vec::new(); count];
        let (mut starts, mut open) = ([0; MOST], Bits::default());
        for at in 0..=end {
            let here = match self.after.lines.get(at) {
                Some(line) => facts[&line.id].map(|word| if wanted { word } else { !word }),
                None => Bits::default(),
            };
            for bit in ones(std::array::from_fn(|word| here[word] & !open[word])) {
                starts[bit] = at;
            }
            for bit in ones(std::array::from_fn(|word| open[word] & !here[word])) {
                if let Some(ranges) = ranges.get_mut(bit) {
                    ranges.push(quads(starts[bit]..at));
                }
            }
            open = here;
        }
        if wanted {
            ranges.iter_mut().skip(MOST).for_each(|ranges| ranges.push(quads(0..end)));
        }
        ranges
    }
}

/// The textbook's *gen* and *kill*: some quads make a fact true, and assigning a cell that it is
/// about makes it false. It holds where it does on some path.
#[derive(Default)]
struct GenKill<const BACKWARD: bool> {
    generated: FxHashMap<QuadId, Bits>,
    killed: CellMap<Bits>,
    /// The only assignments that kill, if not all do.
    kept: Option<FxHashSet<(QuadId, Addr)>>,
}

impl<const BACKWARD: bool> GenKill<BACKWARD> {
    fn new<K>(facts: &Facts<K>, cells_of: impl Fn(&K) -> [Option<Addr>; 2]) -> Self {
        let mut problem = Self::default();
        for (bit, (fact, quads)) in facts.iter().take(MOST).enumerate() {
            let add = |bits: &mut Bits| bits[bit / 64] |= 1 << (bit % 64);
            for &quad in quads {
                add(problem.generated.entry(quad).or_default());
            }
            for cell in cells_of(fact).into_iter().flatten() {
                add(problem.killed.entry(cell).or_default());
            }
        }
        problem
    }

    fn cross(&self, bits: &mut Bits, id: QuadId, quad: Quad) {
        if let Some(cell) = defines(quad)
            && let Some(killed) = self.killed.get(&cell)
            && self.kept.as_ref().is_none_or(|kept| kept.contains(&(id, cell)))
        {
            *bits = std::array::from_fn(|word| bits[word] & !killed[word]);
        }
        if let Some(generated) = self.generated.get(&id) {
            *bits = std::array::from_fn(|word| bits[word] | generated[word]);
        }
    }

    fn before_each_quad(mut self, body: &Body) -> FxHashMap<QuadId, Bits> {
        let (cfg, mut facts) = (Cfg::of(body), FxHashMap::default());
        for (bits, block) in solve(&mut self, body, &cfg).into_iter().zip(&cfg.blocks) {
            let (mut bits, lines) = (bits.unwrap_or_default(), &body.lines[block.lines.clone()]);
            if BACKWARD {
                for line in lines.iter().rev() {
                    self.cross(&mut bits, line.id, line.quad);
                    facts.insert(line.id, bits);
                }
            } else {
                for line in lines {
                    facts.insert(line.id, bits);
                    self.cross(&mut bits, line.id, line.quad);
                }
            }
        }
        facts
    }
}

impl<const BACKWARD: bool> Analysis for GenKill<BACKWARD> {
    type Fact = Bits;
    const BACKWARD: bool = BACKWARD;

    fn transfer(&mut self, bits: &mut Bits, _: usize, block: &[Line]) {
        if BACKWARD {
            block.iter().rev().for_each(|line| self.cross(bits, line.id, line.quad));
        } else {
            block.iter().for_each(|line| self.cross(bits, line.id, line.quad));
        }
    }

    fn meet(&self, bits: &mut Bits, other: &Bits, _: bool) -> bool {
        let before = *bits;
        *bits = std::array::from_fn(|word| before[word] | other[word]);
        *bits != before
    }
}
