//! What the debugger is told of a frame. It is read off the same [`Frame`] and [`FunctionPlan`]
//! that the instructions are written from. The textbook's scheme is the empty plan.

use std::cell::OnceCell;

use quadrille_vm::view::{BackEnd, CallPoint, NativeSlot, SlotContent};
use quadrille_vm::{
    Addr, FunctionId, Kind, OpenCalls, Operand, Partition, Program, Quad, QuadId, Segment, Type,
    excerpt,
};

use super::Options;
use super::layout::{Argument, ArgumentRoute, Frame, fits};
use super::operands::AsmOperand;
use super::optimised::{FunctionPlan, Holder, Snapshot, plans};
use super::registers::Register;

/// How many rows each part of a frame may have.
const MOST_ROWS: usize = 150;

/// The layouts of one program's frames. They are worked out when one is first asked for.
pub struct DebugInfo {
    options: Options,
    layouts: OnceCell<Result<Layouts, String>>,
}

/// What was decided for each function.
pub(super) struct Layouts {
    open_calls: OpenCalls,
    pub frames: Vec<Frame>,
    pub plans: Vec<FunctionPlan>,
    pub bodies: Vec<Vec<QuadId>>,
}

impl DebugInfo {
    /// For the executable that these options give.
    pub fn new(options: Options) -> DebugInfo {
        DebugInfo { options, layouts: OnceCell::new() }
    }
}

impl Layouts {
    pub fn of(program: &Program, options: &Options) -> Result<Layouts, String> {
        let open_calls = program.verify().map_err(|error| error.to_string())?;
        let options = options.for_program(program);
        let frames = Frame::all(program, &options);
        let plans = if options.optimise {
            plans(program, &open_calls, &frames)
        } else {
            frames.iter().map(|_| FunctionPlan::default()).collect()
        };
        Ok(Layouts { open_calls, frames, plans, bodies: super::generator::bodies(program) })
    }
}

impl BackEnd for DebugInfo {
    fn slots(&self, program: &Program, point: CallPoint) -> Result<Vec<NativeSlot>, String> {
        let function = program.origin(point.quad).function;
        let name = excerpt(&program.function(function).name, 60);
        if function != FunctionId::TOP && program.function(function).is_extern {
            return Err(format!(
                "`{name}` is an extern, so its frame may be a C function's: try `up`"
            ));
        }
        if !fits(program, function, self.options.max_memory) {
            return Err(format!("the cells of `{name}` are too many for an executable"));
        }
        let layouts = self.layouts.get_or_init(|| Layouts::of(program, &self.options)).as_ref()?;
        let (frame, plan) = (&layouts.frames[function.index()], &layouts.plans[function.index()]);
        let now = plan.snapshot(program, point);
        let call = Call { program, layouts, function, frame, plan, point, now };
        if function == FunctionId::TOP {
            let registers = call.registers();
            if registers.is_empty() {
                return Err("outside all calls there is no frame: the globals are in .bss".into());
            }
            return Ok(registers);
        }
        Ok(if plan.is_before_prologue(point) { call.before_prologue() } else { call.slots() })
    }
}

/// One call, at one point.
struct Call<'a> {
    program: &'a Program,
    layouts: &'a Layouts,
    function: FunctionId,
    frame: &'a Frame,
    plan: &'a FunctionPlan,
    point: CallPoint,
    now: Snapshot,
}

impl Call<'_> {
    /// The picture at the top of `layout`, row by row, and then what is not in the frame.
    fn slots(&self) -> Vec<NativeSlot> {
        let mut slots = self.stack_arguments(|route| route.incoming());
        slots.push(in_frame(8, SlotContent::ReturnAddress));
        slots.push(in_frame(0, SlotContent::FramePointer("%rbp".to_owned())));
        if self.plan.size_of_slots(self.frame) > 0 {
            slots.extend(self.locals());
        }
        for (register, offset) in self.plan.saved_registers(self.frame) {
            slots.push(in_frame(offset, SlotContent::SavedRegister(register.whole())));
        }
        slots.extend(self.outgoing_arguments());
        slots.extend(self.registers());
        if self.plan.size_of_slots(self.frame) == 0 {
            slots.extend(self.variables_with_no_slot());
        }
        slots
    }

    /// All is still where the caller left it.
    fn before_prologue(&self) -> Vec<NativeSlot> {
        let mut slots = self.stack_arguments(|route| AsmOperand::on_stack(8 + route.offset));
        slots.push(slot(AsmOperand::on_stack(0), SlotContent::ReturnAddress));
        slots.push(note("no slot", "the frame", "<not made before the first test>"));
        for &(route, register) in &self.frame.in_registers {
            slots.push(in_register(register, route.argument.ty(), passed(route.argument)));
        }
        slots
    }

    fn stack_arguments(&self, place: impl Fn(ArgumentRoute) -> AsmOperand) -> Vec<NativeSlot> {
        // A `CALL` passes no arguments, and it may be what entered this frame.
        let mut locations = self.program.locations().iter();
        if locations.any(|it| self.program.origin(it.quad).function == self.function) {
            return Vec::new();
        }
        let routes = self.frame.arguments.iter().rev().filter(|route| route.register.is_none());
        at_most(routes.map(|&route| {
            let mut slot = slot(place(route), passed(route.argument));
            if let Argument::Parameter(cell) = route.argument
                && self.may_have_changed(cell)
            {
                slot.missing = Some("as passed; the call changes its own copy".to_owned());
            }
            slot
        }))
    }

    /// Whether the parameter `cell` may differ from its argument by now.
    fn may_have_changed(&self, cell: Addr) -> bool {
        let program = self.program;
        if program.function(self.function).parameters.iter().filter(|&&it| it == cell).count() > 1 {
            return true;
        }
        let changes = |quad: Quad| match (quad, quad.writes()) {
            (Quad::Parameter { value, .. }, _) => value == Operand::Address(cell),
            (Quad::This { .. }, _) | (_, Some(Operand::Pointer { .. })) => {
                !program.pointers_stay_in_arrays
            }
            (_, to) => to == Some(cell.into()),
        };
        let body = &self.layouts.bodies[self.function.index()];
        let Some(first) = body.iter().find(|&&id| changes(program.quad(id))) else { return false };
        // The earliest quad that can run after that one, by way of jumps back.
        let mut earliest = first.next();
        for &id in body.iter().rev() {
            if let Some(target) = program.quad(id).target().filter(|_| id >= earliest) {
                earliest = earliest.min(target);
            }
        }
        self.point.quad >= earliest && self.point.steps != Some(0)
    }

    /// The slots below `%rbp`: the count of the roots, the receiver, and the cells.
    fn locals(&self) -> Vec<NativeSlot> {
        let mut slots = Vec::new();
        if let Some(roots) = self.frame.roots {
            slots.push((-8, in_frame(-8, SlotContent::Other("roots".into(), roots.to_string()))));
        }
        for route in &self.frame.arguments {
            let register = match route.argument {
                Argument::Parameter(_) => continue,
                Argument::Receiver(ty) => self.plan.receiver(ty),
                Argument::CellCount(_) => None,
            };
            let offset = self.frame.argument_slot(route.argument).expect("it is this frame's");
            let missing = register.map(|register| format!("in {}", register.whole()));
            slots
                .push((offset, NativeSlot { missing, ..in_frame(offset, passed(route.argument)) }));
        }
        for partition in Partition::of(Segment::Local) {
            let runs = self.runs(partition).take(MOST_ROWS + 1);
            slots.extend(
                runs.map(|(first, last)| (self.frame.slot(first), self.cells(first, last))),
            );
        }
        slots.sort_by_key(|&(offset, _)| -offset);
        at_most(slots.into_iter().map(|(_, slot)| slot))
    }

    /// The first and the last cell of each scalar and array of `partition`, from its end back.
    fn runs(&self, partition: Partition) -> impl Iterator<Item = (Addr, Addr)> {
        let mut end = self.program.cell_count(self.function, partition);
        std::iter::from_fn(move || {
            let last = partition.at(end.checked_sub(1)?);
            end = last.index - self.program.owner(self.function, last).map_or(0, |it| it.cell);
            Some((partition.at(end), last))
        })
    }

    fn cells(&self, first: Addr, last: Addr) -> NativeSlot {
        let mut slot = in_frame(self.frame.slot(last), SlotContent::Cell(first));
        if first != last {
            slot.place = format!("{}..{}", self.frame.slot(first), slot.place);
        }
        if !self.now.is_in_slot(first) {
            slot.missing = Some(match self.now.register_of(first) {
                Some(register) => format!("in {}", spelling(register, first.ty())),
                None => NOT_KEPT.to_owned(),
            });
        }
        slot
    }

    /// The `ERA`s whose calls are open, the oldest first.
    fn open_eras(&self) -> Vec<QuadId> {
        let outer = |&quad: &QuadId| self.layouts.open_calls.at(quad);
        let mut eras: Vec<_> = std::iter::successors(outer(&self.point.quad), outer).collect();
        eras.reverse();
        eras
    }

    /// The words that `ERA` has set aside. Those of the call that has been made are the callee's.
    fn outgoing_arguments(&self) -> Vec<NativeSlot> {
        let eras = self.open_eras();
        let (mut slots, mut start) = (Vec::new(), 0);
        for (index, &era) in eras.iter().enumerate().rev() {
            let Quad::Era { function } = self.program.quad(era) else { continue };
            let callee = &self.layouts.frames[self.program.callee(function).index()];
            let is_made = index + 1 == eras.len()
                && self.point.steps.is_none()
                && matches!(self.program.quad(self.point.quad), Quad::Gosub { .. });
            for route in &callee.arguments {
                if !is_made && !self.plan.arguments.contains_key(&(era, route.argument)) {
                    let offset = start + route.offset;
                    let word = slot(AsmOperand::on_stack(offset), passed(route.argument));
                    slots.push((offset, NativeSlot { call: index as u32 + 1, ..word }));
                }
            }
            start += self.plan.argument_area(era, callee) as i64;
        }
        slots.sort_by_key(|&(offset, _)| -offset);
        at_most(slots.into_iter().map(|(_, slot)| slot))
    }

    fn registers(&self) -> Vec<NativeSlot> {
        let eras = self.open_eras();
        let row = |&(register, holder): &(Register, Holder)| match holder {
            Holder::Cell(cell) => in_register(register, cell.ty(), SlotContent::Cell(cell)),
            Holder::Index(cell) => NativeSlot {
                missing: Some("only the index; the instruction adds the array".to_owned()),
                ..in_register(register, cell.ty(), SlotContent::Cell(cell))
            },
            Holder::Receiver(ty) => {
                in_register(register, Type::Reference, SlotContent::Receiver(ty))
            }
            Holder::Argument(era, argument) => NativeSlot {
                call: eras.partition_point(|&open| open <= era) as u32,
                ..in_register(register, argument.ty(), passed(argument))
            },
        };
        self.now.registers.iter().map(row).collect()
    }

    fn variables_with_no_slot(&self) -> Vec<NativeSlot> {
        let partitions = Partition::of(Segment::Local).filter(|it| it.kind() == Kind::Variable);
        let cells = partitions.flat_map(|partition| self.runs(partition)).map(|(first, _)| first);
        at_most(cells.filter(|&cell| self.now.register_of(cell).is_none()).map(|cell| NativeSlot {
            missing: Some(NOT_KEPT.to_owned()),
            ..slot("no slot", SlotContent::Cell(cell))
        }))
    }
}

/// Said of a cell that no later instruction reads before it is written.
const NOT_KEPT: &str = "not kept here";

fn slot(place: impl ToString, content: SlotContent) -> NativeSlot {
    NativeSlot { place: place.to_string(), register: None, content, call: 0, missing: None }
}

fn note(place: &str, name: &str, value: &str) -> NativeSlot {
    slot(place, SlotContent::Other(name.to_owned(), value.to_owned()))
}

fn in_frame(offset: i64, content: SlotContent) -> NativeSlot {
    slot(AsmOperand::in_frame(offset), content)
}

fn in_register(register: Register, ty: Type, content: SlotContent) -> NativeSlot {
    NativeSlot { register: Some(register.whole()), ..slot(spelling(register, ty), content) }
}

/// The part of `register` that a value of this type takes.
fn spelling(register: Register, ty: Type) -> String {
    if ty == Type::Reference { register.whole() } else { register.to_string() }
}

fn passed(argument: Argument) -> SlotContent {
    match argument {
        Argument::Parameter(cell) => SlotContent::Argument(cell),
        Argument::Receiver(ty) => SlotContent::Receiver(ty),
        Argument::CellCount(ty) => SlotContent::CellCount(ty),
    }
}

/// The first of `slots`, and a row to say so if that is not all.
fn at_most(mut slots: impl Iterator<Item = NativeSlot>) -> Vec<NativeSlot> {
    let mut first: Vec<_> = slots.by_ref().take(MOST_ROWS).collect();
    first.extend(slots.next().map(|_| note("...", "more", "<not listed>")));
    first
}
