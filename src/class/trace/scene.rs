//! What the page shows of memory at one moment. It has a bounded size, whatever the program's.

use quadrille_vm::view::{FrameView, Scene, Standing, Target};
use quadrille_vm::{FrameId, Machine, excerpt};

use super::By;
use super::row::Storage;

/// How many of the newest frames are shown.
const FRAMES: usize = 8;
/// How many variables and temporaries of a frame, items of a byte stack, or cells of the heap.
const ITEMS: usize = 48;

/// A key, a name and a value. The key is [`key`] for a value, and for a heading its style.
pub type PageLine = [String; 3];

fn heading(style: &str, title: String) -> PageLine {
    [style.to_owned(), title, String::new()]
}

fn more() -> PageLine {
    ["", "…", "more"].map(str::to_owned)
}

/// What tells the line that shows `place` from all others.
pub fn key(machine: &Machine, place: Storage) -> String {
    match place {
        Storage::Heap { address, .. } => format!("heap {address}"),
        Storage::Cell(cell) if !machine.exists(cell) => String::new(),
        Storage::Cell(cell) => {
            let program = machine.program();
            let owner = program.owner(machine.function_of(cell.frame), cell.addr);
            let first = owner.and_then(|owner| owner.variable.parts().first()?.shape.extent());
            let addr = first.map_or(cell.addr, |(first, _)| first);
            format!("{} {}", cell.frame.0, program.map.number(addr))
        }
    }
}

/// The lines of the frames, and those of the heap.
pub fn draw(scene: Scene<'_>, by: By) -> [Vec<PageLine>; 2] {
    let (mut lines, mut roots) = (Vec::new(), Vec::new());
    frame(scene, scene.frame(FrameId::TOP), by, &mut lines, &mut roots);
    let older = scene.frames().len().saturating_sub(FRAMES);
    if older > 0 {
        lines.push(heading("box", format!("… {older} older frames")));
    }
    let newest: Vec<_> = scene.frames().rev().take(FRAMES).collect();
    for view in newest.into_iter().rev() {
        frame(scene, view, by, &mut lines, &mut roots);
    }
    if scene.program().byte_stack.is_some() {
        lines.push(heading("box", "stack".to_owned()));
        let mut items = scene.machine().byte_stack();
        items.retain(|item| !item.is_free);
        items.sort_by_key(|item| item.address);
        lines.extend(items.iter().take(ITEMS).rev().map(|item| {
            let name = format!("{} {}", item.address, item.pointers.join(" "));
            [String::new(), name, item.value.to_string()]
        }));
    }
    [lines, heap(scene, roots)]
}

fn frame(
    scene: Scene<'_>,
    frame: FrameView<'_>,
    by: By,
    lines: &mut Vec<PageLine>,
    roots: &mut Vec<usize>,
) {
    let name = excerpt(&frame.function().name, 60);
    let title = match (frame.id.entry(), frame.standing()) {
        (None, _) => "globals".to_owned(),
        (Some(entry), Standing::Opened) => format!("{name} (frame {entry}, not yet called)"),
        (Some(entry), _) => format!("{name} (frame {entry})"),
    };
    lines.push(heading(
        if frame.standing() == Standing::Running { "current" } else { "box" },
        title,
    ));
    let mut shown = frame.contents(by == By::Quad);
    for variable in shown.by_ref().take(ITEMS) {
        let (cell, mut value) = (variable.first_cell(), variable.text());
        if let Some(Target::Heap(address)) = cell.and_then(|cell| cell.target()) {
            roots.push(address);
            value = format!("→{address}: {value}");
        }
        let key =
            cell.map(|view| key(scene.machine(), Storage::Cell(view.cell))).unwrap_or_default();
        lines.push([key, excerpt(&variable.variable.name, 60), excerpt(&value, 400)]);
    }
    lines.extend(shown.next().map(|_| more()));
}

/// The heap cells nearest to `roots`, of which the last matter most, in order of address.
fn heap(scene: Scene<'_>, roots: Vec<usize>) -> Vec<PageLine> {
    let nearest = scene.nearest_on_heap(roots.iter().copied().rev(), ITEMS);
    let has_more = scene.nearest_on_heap(roots.into_iter().rev(), ITEMS + 1).len() > ITEMS;
    let line = |address| {
        [
            key(scene.machine(), Storage::Heap { address, slot: 0 }),
            format!("→{address}"),
            scene.heap_cell(address),
        ]
    };
    nearest.into_iter().map(line).chain(has_more.then(more)).collect()
}
