//! What `-O` decides about a function before any of its instructions is written.
//!
//! The generator asks the plan where each cell is. The default plan has no answers, which leaves
//! every cell in its slot: that is the textbook's code.
//!
//! | file | answers |
//! | --- | --- |
//! | `results` | which results need not go through their cells |
//! | `arguments` | which arguments need not wait on the stack |
//! | `elements` | which pointers are an array and an index |
//! | `base_case` | what can be done before there is a frame |
//! | `ranges` | from where to where each value is live |
//! | `signs` | which divisions meet no negative number |
//! | `damage` | which registers a quad needs for itself |
//! | `allocate` | which register each range gets |
//! | `caches` | which cells in memory have a copy in a register during a loop |
//! | `choices` | which `if`s need no jump |

mod allocate;
mod arguments;
mod base_case;
mod caches;
mod choices;
mod damage;
mod elements;
mod ranges;
mod results;
mod signs;

use std::collections::{BTreeSet, HashMap, HashSet};

use quadrille_vm::{Addr, FunctionId, OpenCalls, Operand, Program, Quad, QuadId, Segment, Type};

use self::allocate::Allocator;
pub use self::base_case::BaseCase;
pub use self::choices::Choice;
pub use self::elements::Element;
use self::ranges::{Ranges, Value};
use self::signs::Signs;
use super::layout::{Argument, Frame};
use super::registers::Register;
use crate::opt::{self, Aliases, Body, Cfg, Liveness, Reach};

/// The decisions for one function.
#[derive(Default)]
pub struct Plan {
    pub steps: HashMap<QuadId, Step>,
    /// The register in which an argument waits for the call that an `ERA` opened.
    pub arguments: HashMap<(QuadId, Argument), Register>,
    /// The registers that point at the receiver's cells of each type.
    receivers: HashMap<Type, Register>,
    /// The cells that can be read before they are written, with their registers.
    pub live_at_entry: Vec<(Addr, Option<Register>)>,
    pub slots: Slots,
    pub base_case: Option<BaseCase>,
    /// The callee-saved registers that the function changes.
    pub saved: Vec<Register>,
}

impl Plan {
    /// The register that points at the receiver's cells of this type, if one does.
    pub fn receiver(&self, ty: Type) -> Option<Register> {
        self.receivers.get(&ty).copied()
    }
}

/// What a function does with the slots of its frame.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Slots {
    /// Any may be read before it is written, so all start at zero.
    #[default]
    Zeroed,
    /// Only those in [`Plan::live_at_entry`] are read before they are written.
    Tracked,
    /// Every value is in a register.
    Unused,
}

/// The decisions for one quad.
#[derive(Default)]
pub struct Step {
    /// The cells that it finds in registers.
    pub reads: Vec<(Addr, Register)>,
    /// The register for the cell that it writes; for a `GOSUB`, for the result.
    pub writes: Option<Register>,
    /// The cell whose slot must then get what is in that register.
    pub writes_through: Option<Addr>,
    /// The cells that are loaded before the loop that it heads.
    pub caches: Vec<(Addr, Register)>,
    pub choice: Option<Choice>,
    /// It is a `+ i &v t` whose readers all know of `v`, so `t` only has to keep `i`.
    pub keeps_index: bool,
    /// The pointers that it reaches as an array and an index.
    pub elements: Vec<Element>,
    /// It runs before the prologue, and not in its place.
    pub is_in_base_case: bool,
    /// Nothing reads what it writes.
    pub is_unused: bool,
    /// It is a comparison that only the next quad, a branch, reads.
    pub feeds_branch: bool,
    pub signs: Signs,
    /// A later quad jumps back to it.
    pub heads_loop: bool,
}

/// What all of a program's plans share.
pub struct Planner<'a> {
    program: &'a Program,
    aliases: Aliases,
    bodies: HashMap<FunctionId, (Body, Cfg)>,
    /// Every function's result cell.
    results: HashSet<Addr>,
    /// Those whose values go back in `%eax` or `%xmm0` alone.
    returned: HashSet<Addr>,
    /// Whether [`Register::GLOBALS`] points at the globals, as is worth it if some are indexed.
    pub keeps_globals: bool,
}

impl<'a> Planner<'a> {
    pub fn new(program: &'a Program) -> Self {
        let with_cfg = |body: Body| {
            let cfg = Cfg::of(&body);
            (body.function, (body, cfg))
        };
        let bodies: HashMap<_, _> = Body::all(program).into_iter().map(with_cfg).collect();
        let mut operands = program.quads().iter().flat_map(|q| q.reads().chain(q.writes()));
        let is_global_element =
            |o| matches!(o, Operand::Pointer { target, .. } if target.segment() == Segment::Global);
        Planner {
            keeps_globals: program.pointers_stay_in_arrays && operands.any(is_global_element),
            program,
            aliases: Aliases::of(program),
            results: program.functions().filter_map(|(_, function)| function.result).collect(),
            returned: results::returned_in_registers(program, bodies.values()),
            bodies,
        }
    }

    /// Whether it is the caller that takes a result from the accumulator to this cell.
    pub fn is_returned(&self, cell: Addr) -> bool {
        self.returned.contains(&cell)
    }

    pub fn plan(&self, function: FunctionId, calls: &OpenCalls, frames: &[Frame]) -> Plan {
        let (body, cfg) = &self.bodies[&function];
        let frame = &frames[function.index()];
        let liveness = Liveness::of(body, cfg, &self.aliases);
        let mut weights = vec![0; body.lines.len()];
        for block in &cfg.blocks {
            weights[block.lines.clone()].fill(1 << (3 * block.loop_depth.min(10)));
        }
        let code = Code { planner: self, body, cfg, liveness, weights };
        let mut steps: Vec<Step> = body.lines.iter().map(|_| Step::default()).collect();
        elements::find(&code, &mut steps);
        code.mark_jumps(&mut steps);
        let arguments = arguments::find(&code, calls, frames);
        let ranges = Ranges::of(&code, &arguments, frame, &mut steps);
        signs::find(&code, &ranges, &mut steps);
        let mut allocator = Allocator::new(&code);
        let registers = allocator.allocate(&ranges.ranges);

        let mut plan = Plan { slots: Slots::Unused, ..Plan::default() };
        let mut has_spills = false;
        for mention in &ranges.mentions {
            let step = &mut steps[mention.line];
            match (mention.value, registers[mention.range]) {
                (Value::Cell(_), None) => has_spills = true,
                (Value::Cell(_), register) if mention.writes => step.writes = register,
                (Value::Cell(cell), Some(register)) => step.reads.push((cell, register)),
                (Value::Argument(era, argument), register) => {
                    plan.arguments.extend(register.map(|register| ((era, argument), register)));
                }
                (Value::Receiver(ty), register) => plan.receivers.extend(register.map(|r| (ty, r))),
            }
        }
        caches::find(&code, &plan, &mut allocator, &mut steps);
        has_spills |= frame.arguments.iter().any(|passing| match passing.argument {
            Argument::Receiver(ty) => plan.receiver(ty).is_none(),
            _ => false,
        });
        let lent = code.lent_locals();
        if code.has_untracked_locals(&lent) {
            plan.slots = Slots::Zeroed;
        } else if has_spills
            || !lent.is_empty()
            || ranges.at_entry.iter().any(|&(_, range)| registers[range].is_none())
        {
            plan.slots = Slots::Tracked;
        }
        plan.live_at_entry =
            ranges.at_entry.iter().map(|&(c, range)| (c, registers[range])).collect();
        plan.live_at_entry.extend(lent.into_iter().map(|cell| (cell, None)));
        // The main program never returns.
        let is_changed = |r: &Register| function != FunctionId::TOP && allocator.taken.contains(r);
        plan.saved = Register::CALLEE_SAVED.into_iter().filter(is_changed).collect();
        plan.base_case = base_case::find(&code, frame, &mut steps);
        choices::find(&code, &mut steps);
        plan.steps = body.lines.iter().map(|line| line.id).zip(steps).collect();
        plan
    }
}

/// A function, and what the optimiser's analyses know of it.
struct Code<'a> {
    planner: &'a Planner<'a>,
    body: &'a Body,
    cfg: &'a Cfg,
    liveness: Liveness,
    /// How much each line counts: eight times as much for each loop around it.
    weights: Vec<u64>,
}

impl Code<'_> {
    fn quad(&self, line: usize) -> Quad {
        self.body.lines[line].quad
    }

    fn reach(&self, cell: Addr) -> Reach {
        self.planner.aliases.reach(self.body.function, cell)
    }

    /// Whether only this function's quads touch `cell`, and its value ends with the function.
    fn owns(&self, cell: Addr) -> bool {
        let ends_here = cell.segment() == Segment::Local
            || self.body.function == FunctionId::TOP && !self.planner.results.contains(&cell);
        ends_here && self.liveness.tracks(cell)
    }

    /// Whether `cell` may live in a register.
    fn tracks(&self, cell: Addr) -> bool {
        self.owns(cell) || self.planner.is_returned(cell)
    }

    /// The tracked cell that a line writes.
    fn defines(&self, line: usize) -> Option<Addr> {
        results::defines(self.planner.program, self.quad(line)).filter(|&cell| self.tracks(cell))
    }

    /// The locals whose addresses are passed. They stay in their slots, and may be read at any time.
    fn lent_locals(&self) -> BTreeSet<Addr> {
        let lent = self.body.lines.iter().filter_map(|line| match line.quad {
            Quad::Parameter { value: Operand::Address(cell), .. } => Some(cell),
            _ => None,
        });
        lent.filter(|cell| cell.segment() == Segment::Local).collect()
    }

    fn has_untracked_locals(&self, lent: &BTreeSet<Addr>) -> bool {
        let is_untracked = |cell: Addr| {
            cell.segment() == Segment::Local && !self.tracks(cell) && !lent.contains(&cell)
        };
        let points_in = |operand| match operand {
            Operand::Pointer { target, .. } => target.segment() == Segment::Local,
            _ => false,
        };
        self.body.lines.iter().any(|line| match line.quad {
            Quad::This { bases } => bases.iter().flatten().any(|b| b.segment() == Segment::Local),
            quad => {
                opt::uses(quad).chain(opt::defines(quad)).any(is_untracked)
                    || quad.reads().chain(quad.writes()).any(points_in)
            }
        })
    }

    /// Finds the heads of loops, and the comparisons whose value can stay in the flags.
    fn mark_jumps(&self, steps: &mut [Step]) {
        for (index, block) in self.cfg.blocks.iter().enumerate() {
            let Some(last) = block.lines.clone().last() else { continue };
            if let Some(target) = self.quad(last).target().filter(|target| target.index() <= last) {
                steps[target.index()].heads_loop = true;
            }
            if block.lines.len() > 1
                && let Quad::Branch { condition, .. } = self.quad(last)
                && let Quad::Binary { op, to: Operand::Cell(flag), .. } = self.quad(last - 1)
                && op.is_comparison()
                && condition == flag.into()
                && self.owns(flag)
            {
                steps[last - 1].feeds_branch = self.liveness.live_out(index).all(|c| c != flag);
            }
        }
    }
}
