//! What `-O` decides about a function before any of its instructions is written.
//!
//! | file | technique | answers |
//! | --- | --- | --- |
//! | `live_ranges` | liveness | from where to where each value is live |
//! | `clobbers` | | which registers a quad needs for itself |
//! | `allocate` | priority-based allocation | which register each live range gets |
//! | `arguments`, `results` | | which values of a call need not go through memory |
//! | `promotion` | register promotion | which cells in memory have a copy in a register in a loop |
//! | `addressing` | addressing modes | which pointers are an array and an index |
//! | `signs` | value ranges | which divisions meet no negative number |
//! | `if_conversion` | if-conversion | which `if`s need no jump |
//! | `vectors` | vectorisation | which loops can run four turns at once |
//! | `shrink_wrap` | shrink-wrapping | what can be done before there is a frame |

mod addressing;
mod allocate;
mod arguments;
mod clobbers;
mod if_conversion;
mod live_ranges;
mod promotion;
mod results;
mod shrink_wrap;
mod signs;
mod vectors;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::RangeInclusive;

use quadrille_vm::{Addr, FunctionId, OpenCalls, Operand, Program, Quad, QuadId, Segment, Type};

pub use self::addressing::ArrayElement;
use self::allocate::Allocator;
pub use self::if_conversion::CmovPart;
pub use self::live_ranges::{Candidate, points};
use self::live_ranges::{LiveRanges, ProgramPoint};
pub use self::shrink_wrap::EarlyExit;
use self::signs::Signs;
pub use self::vectors::{LANES, Lanes, VectorLoop};
use crate::opt::{self, Aliases, Body, Cfg, Liveness, Reach};
use crate::x86::layout::{Argument, Frame};
use crate::x86::registers::Register;

/// The decisions for one function. With its [`Frame`], they say where each value is at each quad:
/// in the register named here, or else in its slot.
#[derive(Default)]
pub struct FunctionPlan {
    pub quads: HashMap<QuadId, QuadPlan>,
    /// The register in which an argument waits for the call that an `ERA` opened.
    pub arguments: HashMap<(QuadId, Argument), Register>,
    /// The registers that point at the receiver's cells of each type.
    receivers: HashMap<Type, Register>,
    /// The cells that can be read before they are written, with their registers.
    pub live_at_entry: Vec<(Addr, Option<Register>)>,
    pub slots: SlotUse,
    pub early_exit: Option<EarlyExit>,
    /// By the first quad of each.
    pub vector_loops: HashMap<QuadId, VectorLoop>,
    /// The callee-saved registers that the function changes.
    pub saved: Vec<Register>,
    /// The quad of each line.
    pub lines: Vec<QuadId>,
    pub ranges: Vec<AllocatedRange>,
    /// The lines of a loop, and a cell that has a copy in a register there.
    pub promotions: Vec<(RangeInclusive<usize>, Addr, Register)>,
    /// The locals that stay in their slots, since their addresses are passed.
    pub address_taken: BTreeSet<Addr>,
}

/// A live range, and the register that it got. With none, it stays in its slot.
pub struct AllocatedRange {
    pub value: Candidate,
    pub intervals: Vec<(ProgramPoint, ProgramPoint)>,
    pub register: Option<Register>,
}

impl FunctionPlan {
    /// The register that points at the receiver's cells of this type, if one does.
    pub fn receiver(&self, ty: Type) -> Option<Register> {
        self.receivers.get(&ty).copied()
    }

    /// The bytes that the prologue sets aside for the slots of `frame`.
    pub fn size_of_slots(&self, frame: &Frame) -> u64 {
        if self.slots == SlotUse::Unused { 0 } else { frame.size }
    }

    /// The callee-saved registers in use, each with the slot for its caller's value, from `%rbp`.
    pub fn saved_registers(&self, frame: &Frame) -> Vec<(Register, i64)> {
        let slots = (1..).map(|number| -(self.size_of_slots(frame) as i64) - 8 * number);
        self.saved.iter().copied().zip(slots).collect()
    }

    /// The bytes that the `ERA` at `era` sets aside: none if every argument waits in a register.
    pub fn argument_area(&self, era: QuadId, callee: &Frame) -> u64 {
        let mut routes = callee.arguments.iter();
        let is_needed = routes.any(|route| !self.arguments.contains_key(&(era, route.argument)));
        if is_needed { callee.arguments_size } else { 0 }
    }
}

/// What a function does with the slots of its frame.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum SlotUse {
    /// Any may be read before it is written, so all start at zero.
    #[default]
    Zeroed,
    /// Only those in [`FunctionPlan::live_at_entry`] are read before they are written.
    Tracked,
    /// Every value is in a register.
    Unused,
}

/// The decisions for one quad.
#[derive(Clone, Default)]
pub struct QuadPlan {
    /// The cells that it finds in registers.
    pub reads: Vec<(Addr, Register)>,
    /// The register for the cell that it writes; for a `GOSUB`, for the result.
    pub writes: Option<Register>,
    /// The cell whose slot must then get what is in that register.
    pub writes_through: Option<Addr>,
    /// The cells that are promoted to registers for the loop that it heads.
    pub promoted: Vec<(Addr, Register)>,
    /// Its part in an `if` that needs no jump.
    pub cmov: Option<CmovPart>,
    /// It is a `+ i &v t` whose readers all know of `v`, so `t` only has to keep `i`.
    pub keeps_index: bool,
    /// The pointers that it reaches as an array and an index.
    pub elements: Vec<ArrayElement>,
    /// It runs before the prologue, and not in its place.
    pub is_before_prologue: bool,
    /// Nothing reads what it writes.
    pub is_unused: bool,
    /// It is a comparison that only the next quad, a branch, reads, so the two are fused.
    pub feeds_branch: bool,
    pub signs: Signs,
    /// A later quad jumps back to it.
    pub heads_loop: bool,
}

impl QuadPlan {
    /// The array and the index that `operand` stands for, if it is such a pointer.
    pub fn element(&self, operand: Operand) -> Option<ArrayElement> {
        let Operand::Pointer { cell, target } = operand else { return None };
        self.elements.iter().copied().find(|it| it.pointer == cell && it.array.partition == target)
    }
}

/// What all of a program's plans share.
pub struct Planner<'a> {
    program: &'a Program,
    aliases: Aliases,
    bodies: HashMap<FunctionId, (Body, Cfg)>,
    /// Every function's result cell.
    results: HashSet<Addr>,
    /// The result cells whose values go back in `%eax` or `%xmm0` alone.
    returned: HashSet<Addr>,
    /// Whether [`Register::GLOBALS`] points at the globals, as is worth it if some are indexed.
    pub has_globals_register: bool,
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
            has_globals_register: program.pointers_stay_in_arrays
                && operands.any(is_global_element),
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

    pub fn plan(&self, function: FunctionId, calls: &OpenCalls, frames: &[Frame]) -> FunctionPlan {
        let (body, cfg) = &self.bodies[&function];
        let frame = &frames[function.index()];
        let liveness = Liveness::of(body, cfg, &self.aliases);
        let mut weights = vec![0; body.lines.len()];
        for block in &cfg.blocks {
            weights[block.lines.clone()].fill(1 << (3 * block.loop_depth.min(10)));
        }
        let analysis = Analysis { planner: self, body, cfg, liveness, weights };
        let mut plans: Vec<QuadPlan> = body.lines.iter().map(|_| QuadPlan::default()).collect();
        addressing::find(&analysis, &mut plans);
        analysis.mark_jumps(&mut plans);
        let arguments = arguments::find(&analysis, calls, frames);
        let ranges = LiveRanges::of(&analysis, &arguments, frame, &mut plans);
        signs::find(&analysis, &ranges, &mut plans);
        let mut allocator = Allocator::new(&analysis);
        let registers = allocator.allocate(&ranges.ranges);

        let mut plan = FunctionPlan { slots: SlotUse::Unused, ..FunctionPlan::default() };
        let mut has_spills = false;
        for occurrence in &ranges.occurrences {
            let planned = &mut plans[occurrence.line];
            match (occurrence.value, registers[occurrence.range]) {
                (Candidate::Cell(_), None) => has_spills = true,
                (Candidate::Cell(_), register) if occurrence.writes => planned.writes = register,
                (Candidate::Cell(cell), Some(register)) => planned.reads.push((cell, register)),
                (Candidate::Argument(era, argument), register) => {
                    plan.arguments.extend(register.map(|register| ((era, argument), register)));
                }
                (Candidate::Receiver(ty), register) => {
                    plan.receivers.extend(register.map(|r| (ty, r)))
                }
            }
        }
        promotion::find(&analysis, &mut plan, &mut allocator, &mut plans);
        has_spills |= frame.arguments.iter().any(|route| match route.argument {
            Argument::Receiver(ty) => plan.receiver(ty).is_none(),
            _ => false,
        });
        let address_taken = analysis.address_taken_locals();
        if analysis.has_untracked_locals(&address_taken) {
            plan.slots = SlotUse::Zeroed;
        } else if has_spills
            || !address_taken.is_empty()
            || ranges.at_entry.iter().any(|&(_, range)| registers[range].is_none())
        {
            plan.slots = SlotUse::Tracked;
        }
        plan.live_at_entry =
            ranges.at_entry.iter().map(|&(c, range)| (c, registers[range])).collect();
        plan.live_at_entry.extend(address_taken.iter().map(|&cell| (cell, None)));
        plan.address_taken = address_taken;
        // The main program never returns.
        let is_changed = |r: &Register| function != FunctionId::TOP && allocator.taken.contains(r);
        plan.saved = Register::CALLEE_SAVED.into_iter().filter(is_changed).collect();
        plan.early_exit = shrink_wrap::find(&analysis, frame, &mut plans);
        if_conversion::find(&analysis, &mut plans);
        plan.vector_loops = vectors::find(&analysis, &plans);
        plan.lines = body.lines.iter().map(|line| line.id).collect();
        plan.quads = plan.lines.iter().copied().zip(plans).collect();
        plan.ranges = ranges.allocated(&registers);
        plan
    }
}

/// A function, and what the optimiser's analyses know of it.
struct Analysis<'a> {
    planner: &'a Planner<'a>,
    body: &'a Body,
    cfg: &'a Cfg,
    liveness: Liveness,
    /// How much each line counts: eight times as much for each loop around it.
    weights: Vec<u64>,
}

impl Analysis<'_> {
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
    fn address_taken_locals(&self) -> BTreeSet<Addr> {
        let address_taken = self.body.lines.iter().filter_map(|line| match line.quad {
            Quad::Parameter { value: Operand::Address(cell), .. } => Some(cell),
            _ => None,
        });
        address_taken.filter(|cell| cell.segment() == Segment::Local).collect()
    }

    fn has_untracked_locals(&self, address_taken: &BTreeSet<Addr>) -> bool {
        let is_untracked = |cell: Addr| {
            cell.segment() == Segment::Local && !self.tracks(cell) && !address_taken.contains(&cell)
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
    fn mark_jumps(&self, plans: &mut [QuadPlan]) {
        for (index, block) in self.cfg.blocks.iter().enumerate() {
            let Some(last) = block.lines.clone().last() else { continue };
            if let Some(target) = self.quad(last).target().filter(|target| target.index() <= last) {
                plans[target.index()].heads_loop = true;
            }
            if block.lines.len() > 1
                && let Quad::Branch { condition, .. } = self.quad(last)
                && let Quad::Binary { op, to: Operand::Cell(flag), .. } = self.quad(last - 1)
                && op.is_comparison()
                && condition == flag.into()
                && self.owns(flag)
            {
                plans[last - 1].feeds_branch = self.liveness.live_out(index).all(|c| c != flag);
            }
        }
    }
}
