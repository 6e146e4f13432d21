//! Where cells lie, and how arguments travel.
//!
//! ```text
//!  16(%rbp) and up   arguments that found no register
//!   8(%rbp)          the return address
//!   0(%rbp)          the caller's %rbp
//!                    in a program with a heap, the count of the dynamic cells, and those cells
//!                    a method's receiver
//!                    the other local partitions, one after another
//!                    under -O, the callee-saved registers that the function changes
//!   0(%rsp) and up   the arguments of calls that ERA has opened, the newest lowest
//! ```
//!
//! Invariant: a partition's cells are consecutive, so that a pointer can index them; and frames and
//! argument areas are multiples of 16 bytes, so that `%rsp` is aligned at every quad.

use std::collections::HashMap;

use quadrille_vm::{Addr, Function, FunctionId, Partition, Program, Segment, Type};

use super::Options;
use super::dynamic::{dynamic_cells, has_heap};
use super::generator::unsupported;
use super::operands::AsmOperand;
use super::registers::Register;

/// An instruction's displacement has 32 bits, so no frame nor the globals may be larger than this.
pub const REACH: u64 = 2_000_000_000;

/// What a cell costs on the machine.
const MACHINE_CELL: u64 = 8;

/// The size of a cell's slot, in bytes.
pub fn size_of_cell(ty: Type) -> i64 {
    match ty {
        Type::Int | Type::Float | Type::String => 4,
        Type::Char | Type::Bool => 1,
        Type::Reference | Type::Dynamic => 8,
        _ => unsupported(format_args!("a cell of type {ty}")),
    }
}

/// How far the cell at `addr` is from the start of its partition, in bytes.
pub fn offset_in_partition(addr: Addr) -> i64 {
    i64::from(addr.index) * size_of_cell(addr.ty())
}

/// The bytes that `partition` takes for `function`, padded so that the next one is aligned.
pub fn size_of_partition(program: &Program, function: FunctionId, partition: Partition) -> u64 {
    let cells = u64::from(program.cell_count(function, partition));
    (cells * size_of_cell(partition.ty()) as u64).next_multiple_of(4)
}

/// The bytes that `segment` takes for `function`.
pub fn size_of_segment(program: &Program, function: FunctionId, segment: Segment) -> u64 {
    Partition::of(segment).map(|partition| size_of_partition(program, function, partition)).sum()
}

/// The bytes that the globals and one frame of `function` take on the machine.
pub fn size_on_machine(program: &Program, function: FunctionId) -> u64 {
    let partitions = [Segment::Global, Segment::Local].into_iter().flat_map(Partition::of);
    partitions.map(|p| u64::from(program.cell_count(function, p)) * MACHINE_CELL).sum()
}

/// Whether the globals and one frame of `function` can exist at all. The cells are counted as the
/// machine counts them, so that the two refuse the same arrays.
pub fn fits(program: &Program, function: FunctionId, max_memory: u64) -> bool {
    size_on_machine(program, function) <= max_memory && out_of_reach(program, function).is_none()
}

/// The globals or the frame of `function`, and its size, if that is more than [`REACH`].
pub fn out_of_reach(program: &Program, function: FunctionId) -> Option<(Segment, u64)> {
    [Segment::Global, Segment::Local]
        .map(|segment| (segment, size_of_segment(program, function, segment)))
        .into_iter()
        .find(|&(_, size)| size > REACH)
}

/// Something that a call hands over. A receiver is two hidden arguments for each type of attribute
/// that the method names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Argument {
    /// The value for this cell of the new frame.
    Parameter(Addr),
    /// Where the receiver's cells of this type start.
    Receiver(Type),
    /// How many cells there are from there on; 0 with no receiver. Trusted code needs none.
    CellCount(Type),
}

impl Argument {
    /// A part of a receiver takes 64 bits, like a reference.
    pub fn ty(self) -> Type {
        match self {
            Argument::Parameter(cell) => cell.ty(),
            _ => Type::Reference,
        }
    }
}

/// How one argument travels.
#[derive(Clone, Copy)]
pub struct ArgumentRoute {
    pub argument: Argument,
    /// The register that it goes in; none if it stays on the stack.
    pub register: Option<Register>,
    /// Where it waits until `GOSUB`, from `%rsp`.
    pub offset: i64,
}

impl ArgumentRoute {
    /// Where the callee finds it: in its register, or above the return address.
    pub fn incoming(self) -> AsmOperand {
        self.register.map_or(AsmOperand::in_frame(16 + self.offset), AsmOperand::Register)
    }
}

/// A function's frame, and the area in which its callers gather its arguments. Every slot and every
/// argument's register is looked up here.
pub struct Frame {
    /// The bytes below `%rbp`.
    pub size: u64,
    /// For the collector: how many dynamic cells lie below `-8(%rbp)`, which holds this number.
    pub roots: Option<u32>,
    /// The bytes that `ERA` sets aside.
    pub arguments_size: u64,
    /// In the order of the source, and then the receiver.
    pub arguments: Vec<ArgumentRoute>,
    /// Those of the arguments that go in registers.
    pub in_registers: Vec<(ArgumentRoute, Register)>,
    /// The offset of each of `arguments`, for a quick look-up.
    outgoing: HashMap<Argument, i64>,
    /// Where each local partition starts, from `%rbp`.
    partitions: Vec<(Partition, i64)>,
    /// The slot of each part of a method's receiver, from `%rbp`.
    hidden: Vec<(Argument, i64)>,
}

impl Frame {
    /// The frame of each function.
    pub fn all(program: &Program, options: &Options) -> Vec<Frame> {
        let (has_heap, is_trusted) = (has_heap(program), options.trusts(program));
        program.functions().map(|(id, _)| Frame::new(program, id, has_heap, is_trusted)).collect()
    }

    fn new(program: &Program, id: FunctionId, has_heap: bool, is_trusted: bool) -> Frame {
        let function = program.function(id);
        let hidden = hidden_arguments(function, is_trusted);
        let has_roots = has_heap && id != FunctionId::TOP;
        let dynamic = dynamic_cells(Segment::Local);
        let roots = has_roots.then(|| program.cell_count(id, dynamic));
        let above = roots.map_or(0, |cells| 1 + i64::from(cells));
        let homes = (1 + above..).map(|word| -8 * word);
        let mut size = 8 * (above as u64 + hidden.len() as u64);
        let mut partitions = vec![(dynamic, -8 * above)];
        for partition in Partition::of(Segment::Local).filter(|&partition| partition != dynamic) {
            size += size_of_partition(program, id, partition);
            if program.cell_count(id, partition) > 0 {
                size = size.next_multiple_of(size_of_cell(partition.ty()) as u64);
            }
            partitions.push((partition, -(size as i64)));
        }
        let parameters = function.parameters.iter().map(|&cell| Argument::Parameter(cell));
        let arguments = system_v(parameters.chain(hidden.iter().copied()));
        Frame {
            size: size.next_multiple_of(16),
            roots,
            arguments_size: (8 * arguments.len() as u64).next_multiple_of(16),
            in_registers: arguments.iter().filter_map(|a| Some((*a, a.register?))).collect(),
            outgoing: arguments.iter().map(|route| (route.argument, route.offset)).collect(),
            arguments,
            partitions,
            hidden: hidden.into_iter().zip(homes).collect(),
        }
    }

    /// The slot of a local cell, from `%rbp`.
    pub fn slot(&self, addr: Addr) -> i64 {
        let start = self.partitions.iter().find(|(partition, _)| *partition == addr.partition);
        start.expect("only local cells are in a frame").1 + offset_in_partition(addr)
    }

    /// The slot in which the function keeps `argument`, from `%rbp`.
    pub fn argument_slot(&self, argument: Argument) -> Option<i64> {
        match argument {
            Argument::Parameter(cell) => Some(self.slot(cell)),
            _ => self.hidden.iter().find(|(a, _)| *a == argument).map(|&(_, home)| home),
        }
    }

    /// Where a caller leaves `argument` until `GOSUB`, from `%rsp`; none if it is not wanted.
    pub fn outgoing_offset(&self, argument: Argument) -> Option<i64> {
        self.outgoing.get(&argument).copied()
    }
}

fn hidden_arguments(function: &Function, is_trusted: bool) -> Vec<Argument> {
    Partition::of(Segment::Attribute)
        .filter(|&partition| function.is_method && function.cells[partition] > 0)
        .flat_map(|partition| {
            [Argument::Receiver(partition.ty()), Argument::CellCount(partition.ty())]
        })
        .filter(|argument| !(is_trusted && matches!(argument, Argument::CellCount(_))))
        .collect()
}

/// The System V convention. Eight floats and six other arguments go in registers. The rest wait
/// lowest, in order, which is just where the callee looks for them.
fn system_v(arguments: impl Iterator<Item = Argument>) -> Vec<ArgumentRoute> {
    use Register::*;
    let mut general = [Di, Si, Dx, Cx, R(8), R(9)].into_iter();
    let mut sse = (0..8).map(Xmm);
    let mut routes: Vec<ArgumentRoute> = arguments
        .map(|argument| {
            let register = match argument {
                Argument::Parameter(cell) if cell.ty() == Type::Float => sse.next(),
                _ => general.next(),
            };
            ArgumentRoute { argument, register, offset: 0 }
        })
        .collect();
    let (in_registers, on_stack): (Vec<_>, Vec<_>) =
        routes.iter_mut().partition(|route| route.register.is_some());
    for (word, route) in on_stack.into_iter().chain(in_registers).enumerate() {
        route.offset = 8 * word as i64;
    }
    routes
}
