//! The lines under the sentence: what happens to the two stacks, and each operand's way to its cell.

use crate::view::Scene;
use crate::{Addr, Cell, Counts, FrameId, Notation, Operand, Partition, Quad, Segment};

impl Scene<'_> {
    /// What `quad`, the next, does to the offset stack and the context stack, if anything.
    pub(super) fn effect_on_stacks(&self, quad: Quad) -> Option<String> {
        let machine = self.machine;
        let (current, newest) = (machine.current_frame(), machine.newest_frame());
        let entry = |frame: FrameId| frame.entry().unwrap_or_default();
        // Each text has two wordings: by the backtrace's numbers, and by the offset stack's.
        let either = |by_call: &str, by_entry: String| {
            if machine.numbers_calls() { by_call.to_owned() } else { by_entry }
        };
        Some(match quad {
            Quad::Era { function } => {
                let (below, cells) = (
                    machine.program().function(machine.function_of(newest)),
                    machine.program().function(machine.program().callee(function)).cells,
                );
                let mut offsets = self.offsets(newest);
                for partition in Partition::of(Segment::Local) {
                    offsets[partition] += below.cells[partition];
                }
                format!(
                    "The offset stack gets {}{}. The context stack stays, so the arguments still read the caller's cells.",
                    either("an entry for the new frame", format!("entry {}", newest.0)),
                    list_offsets(&offsets, &cells)
                )
            }
            Quad::This { .. } | Quad::Parameter { .. } => format!(
                "The new frame is {}the top of the offset stack. Neither that nor the context stack changes.",
                either("", format!("entry {}, ", entry(newest)))
            ),
            Quad::Gosub { .. } => format!(
                "The context stack gets {}, so local addresses now count from that entry of the offset stack. The call will come back to quad {}.",
                either("the new frame, which becomes #0", entry(newest).to_string()),
                machine.program().quad_number(machine.pc().next())
            ),
            Quad::Call { tail: false, .. } => format!(
                "Both stacks get {} for a new frame. The call will come back to quad {}.",
                either("an entry", format!("entry {},", newest.0)),
                machine.program().quad_number(machine.pc().next())
            ),
            Quad::Call { .. } => format!(
                "The new frame takes the place of {}, so neither stack grows.",
                either("#0", format!("entry {}", entry(current)))
            ),
            Quad::Return { .. } | Quad::EndFunc => format!(
                "The context stack pops {}, and the offset stack pops {}, which frees the frame. The run goes on at quad {}.",
                either("#0", entry(current).to_string()),
                either("its entry", format!("entry {}", entry(current))),
                machine
                    .program()
                    .quad_number(machine.pc_at(machine.depth().checked_sub(1)?).next())
            ),
            _ => return None,
        })
    }

    /// A line for each address that is worked out on the way to the cell of `operand`.
    pub(super) fn ways_to(&self, frame: FrameId, operand: Operand) -> Vec<String> {
        let (machine, program) = (self.machine, self.machine.program());
        let shown = program.show_operand(machine.function_of(frame), operand, Notation::Names);
        match operand {
            Operand::Cell(addr) | Operand::Address(addr) => vec![self.way_to(frame, addr)],
            Operand::Through { cell, .. } => {
                let named = machine.locate(frame, operand).ok().into_iter().flat_map(|named| {
                    let follow = format!(
                        "{shown} is the cell that it names, {}.",
                        machine.describe_cell(named)
                    );
                    [follow, self.way_to(named.frame, named.addr)]
                });
                std::iter::once(self.way_to(frame, cell)).chain(named).collect()
            }
            Operand::Base(addr) => vec![format!(
                "{shown} is {}, the address of the first cell.",
                program.map.number(addr)
            )],
            Operand::Pointer { cell, target } => {
                let number = machine.value(Cell::new(frame, cell)).bits() as u32;
                let addr = program.map.address(number);
                let addr =
                    addr.map(|it| program.map.seen_from(target.segment(), it)).filter(|addr| {
                        addr.partition == target && machine.locate(frame, operand).is_ok()
                    });
                let follow =
                    format!("{shown} is the cell at the address that it holds, {}.", number as i32);
                [self.way_to(frame, cell), follow]
                    .into_iter()
                    .chain(addr.map(|addr| self.way_to(frame, addr)))
                    .collect()
            }
        }
    }

    /// How an address becomes a cell: `n is 15000: local int, 15000 - 15000 + offset 1 = cell 1.`
    pub(super) fn way_to(&self, frame: FrameId, addr: Addr) -> String {
        let (machine, map) = (self.machine, self.machine.program().map);
        let (name, number) =
            (machine.program().name_of(machine.function_of(frame), addr), map.number(addr));
        let sum = format!(
            "{name} is {number}: {}, {number} - {}",
            addr.partition,
            map.range(addr.partition).start
        );
        match addr.segment() {
            Segment::Local => {
                let offset = self.offsets(frame)[addr.partition];
                format!("{sum} + offset {offset} = cell {}.", addr.index + offset)
            }
            Segment::Attribute => match machine.locate(frame, addr.into()) {
                Ok(cell) => format!(
                    "{sum} = cell {} of the receiver, which is {} at {}.",
                    addr.index,
                    machine.name(cell),
                    map.number(cell.addr)
                ),
                Err(_) => format!("{sum} = cell {} of a receiver that has none such.", addr.index),
            },
            Segment::Global | Segment::Constant => format!("{sum} = cell {}.", addr.index),
        }
    }
}

/// Lists `offsets` as ` (int 1, temp int 5)`, for the partitions in which the new frame has cells.
fn list_offsets(offsets: &Counts, cells: &Counts) -> String {
    let used = Partition::of(Segment::Local).filter(|&partition| cells[partition] > 0);
    let list: Vec<_> =
        used.map(|partition| format!("{} {}", partition.label(), offsets[partition])).collect();
    if list.is_empty() { String::new() } else { format!(" ({})", list.join(", ")) }
}
