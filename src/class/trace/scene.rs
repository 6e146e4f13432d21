//! What the page shows of memory at one moment. A scene has a bounded size, whatever the program's.

use std::collections::{BTreeMap, HashMap, VecDeque};

use quadrille_vm::{
    Cell, FrameId, FunctionId, Machine, Partition, Role, Shape, Span, Value, Variable, excerpt,
};

use super::By;
use super::row::Place;

/// How many of the newest frames are shown.
const FRAMES: usize = 8;
/// How many variables and temporaries of a frame, items of a byte stack, or cells of the heap.
const ITEMS: usize = 48;

/// A key, a name and a value. The key is [`key`] for a value, and for a heading its style.
pub type Line = [String; 3];

fn heading(style: &str, title: String) -> Line {
    [style.to_owned(), title, String::new()]
}

/// What tells the line that shows `place` from all others.
pub fn key(machine: &Machine, place: Place) -> String {
    match place {
        Place::Heap { address, .. } => format!("heap {address}"),
        Place::Cell(cell) if !machine.exists(cell) => String::new(),
        Place::Cell(cell) => {
            let program = machine.program();
            let owner = program.owner(machine.function_of(cell.frame), cell.addr);
            let first = owner.and_then(|owner| owner.variable.parts().first()?.shape.extent());
            let addr = first.map_or(cell.addr, |(first, _)| first);
            format!("{} {}", cell.frame.0, program.map.number(addr))
        }
    }
}

pub struct Scenes {
    by: By,
    /// What is shown of each function's frames.
    shown: HashMap<FunctionId, Vec<Variable>>,
}

impl Scenes {
    pub fn new(by: By) -> Scenes {
        Scenes { by, shown: HashMap::new() }
    }

    /// The lines of the frames, and those of the heap.
    pub fn draw(&mut self, machine: &Machine) -> [Vec<Line>; 2] {
        let (mut lines, mut roots) = (Vec::new(), Vec::new());
        let first = machine.frame_count().saturating_sub(FRAMES).max(1);
        for frame in [0].into_iter().chain(first..machine.frame_count()) {
            if frame == first && first > 1 {
                lines.push(heading("box", format!("… {} older frames", first - 1)));
            }
            self.frame(machine, FrameId(frame as u32), &mut lines, &mut roots);
        }
        if machine.program().byte_stack.is_some() {
            lines.push(heading("box", "stack".to_owned()));
            let mut items = machine.byte_stack();
            items.retain(|item| !item.is_free);
            items.sort_by_key(|item| item.address);
            lines.extend(items.iter().take(ITEMS).rev().map(|item| {
                let name = format!("{} {}", item.address, item.pointers.join(" "));
                [String::new(), name, item.value.to_string()]
            }));
        }
        [lines, heap(machine, roots)]
    }

    fn frame(
        &mut self,
        machine: &Machine,
        frame: FrameId,
        lines: &mut Vec<Line>,
        roots: &mut Vec<Value>,
    ) {
        let info = machine.frame(frame);
        let name = excerpt(&machine.program().function(info.function).name, 60);
        let title = match (frame.entry(), info.depth) {
            (None, _) => "globals".to_owned(),
            (Some(entry), Some(_)) => format!("{name} (frame {entry})"),
            (Some(entry), None) => format!("{name} (frame {entry}, not yet called)"),
        };
        lines
            .push(heading(if frame == machine.current_frame() { "current" } else { "box" }, title));
        let by = self.by;
        let shown = self.shown.entry(info.function);
        let shown = shown.or_insert_with(|| choose(machine, info.function, by));
        for variable in shown.iter().take(ITEMS) {
            let first = variable.parts().first().and_then(|part| part.shape.extent());
            let cell = first.and_then(|(addr, _)| machine.locate(frame, addr.into()).ok());
            let mut value = machine.show_variable(frame, variable);
            if let Some(held @ Value::Dynamic(pointer)) = cell.map(|cell| machine.value(cell))
                && machine.heap_cell(pointer).is_some()
            {
                roots.push(held);
                value = format!("{}: {value}", machine.show_slot(pointer));
            }
            let key = cell.map(|cell: Cell| key(machine, Place::Cell(cell))).unwrap_or_default();
            lines.push([key, excerpt(&variable.name, 60), excerpt(&value, 400)]);
        }
        if shown.len() > ITEMS {
            lines.push([String::new(), "…".to_owned(), "more".to_owned()]);
        }
    }
}

/// The variables of `function` and then its cells with no name, up to one more than are shown.
fn choose(machine: &Machine, function: FunctionId, by: By) -> Vec<Variable> {
    let program = machine.program();
    let named = program.variables(function).iter();
    let named = named.filter(|variable| by == By::Quad || variable.role != Role::Scratch).cloned();
    let unnamed = Partition::of(function.segment())
        .filter(|partition| by == By::Quad || partition.kind() == quadrille_vm::Kind::Variable)
        .flat_map(|partition| {
            (0..program.cell_count(function, partition)).map(move |index| partition.at(index))
        })
        .filter(|&addr| program.owner(function, addr).is_none())
        .map(|addr| {
            Variable::new(program.name_of(function, addr), Shape::Scalar(addr), Span::default())
        });
    named.chain(unnamed).take(ITEMS + 1).collect()
}

/// The heap cells nearest to `roots`, of which the last matter most, in order of address.
fn heap(machine: &Machine, roots: Vec<Value>) -> Vec<Line> {
    let mut pending: VecDeque<_> = roots.into_iter().rev().collect();
    let mut lines = BTreeMap::new();
    while let Some(Value::Dynamic(pointer)) = pending.pop_front() {
        let cell = machine.heap_cell(pointer).filter(|cell| !lines.contains_key(&cell.address));
        let Some(cell) = cell else { continue };
        if lines.len() == ITEMS {
            lines.insert(usize::MAX, [String::new(), "…".to_owned(), "more".to_owned()]);
            break;
        }
        let key = key(machine, Place::Heap { address: cell.address, slot: 0 });
        lines.insert(cell.address, [key, machine.show_slot(pointer), machine.show_heap_cell(cell)]);
        pending.extend(machine.slots(pointer).take(ITEMS).map(Value::Dynamic));
    }
    lines.into_values().collect()
}
