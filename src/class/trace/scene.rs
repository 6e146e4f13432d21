//! What the page shows of memory at one moment. It has a bounded size, whatever the program's.

use std::collections::{BTreeMap, BTreeSet};

use quadrille_vm::view::{Author, CellView, FrameView, Scene, Standing, Target};
use quadrille_vm::{Cell, FrameId, Kind, Program, Segment, Width, excerpt};

use super::By;
use super::row::{Storage, TraceRow};

/// How many of the newest frames are shown.
const FRAMES: usize = 8;
/// How many variables of a frame, items of a byte stack, or cells of the heap.
const ITEMS: usize = 48;
/// How many elements of an array, or slots of a heap cell.
const ELEMENTS: u32 = 16;
/// How many of the cells that a frame wrote last stay in view: temporaries, and far elements.
const RECENT: usize = 8;
/// Garbage is found by a walk over the whole heap, so only one of up to so many words shows it.
const SMALL_HEAP: usize = 400;
/// How many characters of a name, and of a value.
const NAME: usize = 24;
const VALUE: usize = 60;

/// A line of a pane.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct PageLine {
    /// Its classes in `page.css`.
    pub style: &'static str,
    /// The [`key`] of what it shows, for marks and for the heads of arrows.
    pub key: String,
    pub columns: Vec<String>,
    /// For each arrow that starts here, its column and the key of its target.
    pub arrows: Vec<(usize, String)>,
}

/// The lines of each pane, by the id of its element.
pub type Panes = [(&'static str, Vec<PageLine>); 5];

fn plain(style: &'static str, columns: impl IntoIterator<Item = String>) -> PageLine {
    PageLine { style, columns: columns.into_iter().collect(), ..PageLine::default() }
}

fn note(text: &str) -> PageLine {
    plain("wide note", [format!("… {text}")])
}

/// What tells the line that shows `place` from all others.
pub fn key(program: &Program, place: Storage) -> String {
    match place {
        Storage::Heap { address, .. } => heap_key(address),
        Storage::Cell(cell) => format!("{} {}", cell.frame.0, program.map.number(cell.addr)),
    }
}

fn heap_key(address: usize) -> String {
    format!("heap {address}")
}

/// Chooses the cells to show, from one moment of a run to the next.
pub struct Painter {
    by: By,
    /// For each frame that has been shown, the cells that were written last, oldest first.
    recent: BTreeMap<FrameId, Vec<Cell>>,
}

impl Painter {
    pub fn new(by: By) -> Painter {
        Painter { by, recent: BTreeMap::new() }
    }

    /// Keeps in view what `row` has written.
    pub fn follow(&mut self, row: &TraceRow) {
        for write in &row.writes {
            if let Storage::Cell(cell) = write.place
                && let Some(recent) = self.recent.get_mut(&cell.frame)
            {
                recent.retain(|&old| old != cell);
                recent.push(cell);
                recent.drain(..recent.len().saturating_sub(RECENT));
            }
        }
    }

    pub fn draw(&mut self, scene: Scene<'_>) -> Panes {
        let shown = self.choose(scene);
        let mut roots = Vec::new();
        let (mut globals, mut frames, mut next) = (Vec::new(), Vec::new(), 1);
        for (&id, cells) in &shown {
            if id == FrameId::TOP {
                globals = cell_lines(scene, cells, &mut roots);
                continue;
            }
            frames.extend((id.0 > next).then(|| note(&format!("{} more frames", id.0 - next))));
            frames.extend(frame_heading(scene.program(), scene.frame(id)));
            frames.extend(cell_lines(scene, cells, &mut roots));
            next = id.0 + 1;
        }
        [
            ("globals", globals),
            ("frames", frames),
            ("stacks", stacks(scene)),
            ("heap", heap(scene, &roots)),
            ("bytes", byte_stack(scene)),
        ]
    }

    /// The cells to show of each frame. Whatever one of them points at is among them.
    fn choose(&mut self, scene: Scene<'_>) -> BTreeMap<FrameId, BTreeSet<Cell>> {
        let (machine, by) = (scene.machine(), self.by);
        self.recent.split_off(&FrameId(machine.frame_count() as u32));
        let newest = scene.frames().rev().take(FRAMES).map(|frame| frame.id);
        let mut shown = BTreeMap::new();
        for id in newest.chain([FrameId::TOP, machine.current_frame()]) {
            let recent = self.recent.entry(id).or_insert_with(|| in_use(scene.frame(id), by));
            let cells = declared(scene.frame(id)).chain(recent.iter().copied());
            shown.insert(id, BTreeSet::from_iter(cells.filter(|&cell| machine.exists(cell))));
        }
        let next = machine.accesses();
        let mut wanted = [next.reads, next.writes].concat();
        wanted.retain(|&cell| match scene.cell(cell).author() {
            Author::Program => true,
            Author::Compiler => by == By::Quad,
            Author::Constant => false,
        });
        let sources = shown.values().flatten().chain(&wanted);
        let targets =
            Vec::from_iter(sources.filter_map(|&cell| match scene.cell(cell).target()? {
                Target::Variable(target) | Target::Element(target) => Some(target.cell),
                Target::Heap(_) | Target::Byte(_) => None,
            }));
        for cell in wanted.into_iter().chain(targets) {
            shown.entry(cell.frame).or_default().insert(cell);
        }
        // Byte memory has a pane of its own.
        if let (Some(stack), Some(globals)) =
            (&scene.program().byte_stack, shown.get_mut(&FrameId::TOP))
        {
            globals.retain(|cell| cell.addr.partition != stack.memory.partition);
        }
        shown
    }
}

/// The first cells of the first variables of `frame`.
fn declared(frame: FrameView<'_>) -> impl Iterator<Item = Cell> {
    let runs = frame.contents(false).take(ITEMS).flat_map(|variable| variable.runs());
    let cells = runs.flat_map(|(first, len)| {
        (0..len.min(ELEMENTS)).map(move |index| Cell { addr: first.addr.plus(index), ..first })
    });
    cells.take(3 * ITEMS)
}

/// The compiler's cells that hold something when `frame` first comes into view.
fn in_use(frame: FrameView<'_>, by: By) -> Vec<Cell> {
    if by == By::Statement {
        return Vec::new();
    }
    let partitions = frame.partitions(frame.function_id().segment());
    let cells = partitions.flat_map(|partition| partition.cells().take(ITEMS));
    let is_used = |cell: &CellView<'_>| {
        cell.author() == Author::Compiler && cell.value().is_ok_and(|value| value.bits() != 0)
    };
    let mut used: Vec<_> = cells.filter(is_used).map(|view| view.cell).collect();
    used.split_off(used.len().saturating_sub(RECENT))
}

/// The title of `frame`, and for a method a line that leads to its object.
fn frame_heading(program: &Program, frame: FrameView<'_>) -> impl Iterator<Item = PageLine> {
    let (name, standing) = (excerpt(&frame.function().name, NAME), frame.standing());
    let style = if standing == Standing::Running { "wide box current" } else { "wide box" };
    let title = plain(style, [format!("Frame {}: {name} ({})", frame.entry(), standing.words())]);
    let receiver = frame.receiver().map(|first| PageLine {
        arrows: vec![(4, key(program, Storage::Cell(first.cell)))],
        ..plain("", ["object", "", "", "this", &format!("→{}", first.address())].map(String::from))
    });
    [title].into_iter().chain(receiver)
}

/// A line for each of `cells`, in order of address. It adds the heap cells they point at to `roots`.
fn cell_lines(scene: Scene<'_>, cells: &BTreeSet<Cell>, roots: &mut Vec<usize>) -> Vec<PageLine> {
    let mut views: Vec<_> = cells.iter().map(|&cell| scene.cell(cell)).collect();
    views.sort_by_key(|view| view.address());
    let mut lines = Vec::new();
    for (at, &view) in views.iter().enumerate() {
        let addr = view.cell.addr;
        let is_first = at == 0 || views[at - 1].cell.addr.partition != addr.partition;
        let label = if is_first { addr.partition.label() } else { String::new() };
        lines.push(cell_line(scene, view, label, roots));
        let following = scene.frame(view.cell.frame).cell(addr.plus(1));
        let is_cut = addr.partition.kind() == Kind::Variable
            && addr.index + 1 < scene.frame(view.cell.frame).partition(addr.partition).count()
            && following
                .is_some_and(|it| !cells.contains(&it.cell) && it.author() == Author::Program);
        lines.extend(is_cut.then(|| note("more cells")));
    }
    lines
}

/// Its partition, its address, its place in the local segment, its name and its value.
fn cell_line(
    scene: Scene<'_>,
    view: CellView<'_>,
    label: String,
    roots: &mut Vec<usize>,
) -> PageLine {
    let key_of = |cell| key(scene.program(), Storage::Cell(cell));
    let (value, target) = match view.target() {
        Some(Target::Variable(to)) => {
            (format!("→{} ({} = {})", to.address(), to.name(), to.text()), Some(key_of(to.cell)))
        }
        Some(Target::Element(to)) => {
            (format!("{} → {}", view.text(), to.name()), Some(key_of(to.cell)))
        }
        Some(Target::Heap(address)) => {
            roots.push(address);
            (format!("→{address} {}", view.text()), Some(heap_key(address)))
        }
        Some(Target::Byte(address)) => {
            let items = scene.machine().byte_stack();
            (view.text(), items.iter().find(|it| it.address == address).map(|it| key_of(it.cell)))
        }
        None => (view.text(), None),
    };
    let position = view.position().map(|position| position.to_string()).unwrap_or_default();
    let (name, value) = (excerpt(&view.name(), NAME), excerpt(&value, VALUE));
    let style = match (view.value(), view.author(), view.target()) {
        (Err(_), ..) => "absent",
        // Like garbage, it shows its arrow only while it is in use.
        (_, Author::Compiler, Some(Target::Heap(_))) => "register",
        _ => "",
    };
    PageLine {
        style,
        key: key_of(view.cell),
        columns: vec![label, view.address().to_string(), position, name, value],
        arrows: target.map(|target| (4, target)).into_iter().collect(),
    }
}

/// Both stacks, with a column for each of the newest frames. `ERA` gives a frame its offsets, and
/// only `GOSUB` puts it on the context stack.
fn stacks(scene: Scene<'_>) -> Vec<PageLine> {
    if scene.program().functions().len() <= 1 {
        return Vec::new();
    }
    let mut frames: Vec<_> = scene.frames().rev().take(FRAMES).collect();
    frames.reverse();
    let line = |style, label: &str, entry: &dyn Fn(FrameView<'_>) -> Option<String>| {
        let entries = frames.iter().map(|&frame| entry(frame).unwrap_or_default());
        plain(style, [label.to_owned()].into_iter().chain(entries))
    };
    let mut lines = vec![
        line("names", "frame", &|frame| Some(frame.entry().to_string())),
        plain("wide box", ["Context stack".to_owned()]),
        line("", "function", &|it| it.returns_to().map(|_| excerpt(&it.function().name, 12))),
        line("", "returns to", &|it| {
            Some(scene.program().quad_number(it.returns_to()?).to_string())
        }),
        plain("wide box", ["Offset stack".to_owned()]),
    ];
    for partition in scene.offset_partitions() {
        let offset = |frame: FrameView<'_>| Some(frame.partition(partition).offset()?.to_string());
        lines.push(line("", &partition.label(), &offset));
    }
    lines
}

/// The heap cells nearest to `roots`, of which the last matter most, and then the newest others.
fn heap(scene: Scene<'_>, roots: &[usize]) -> Vec<PageLine> {
    let nearest = scene.nearest_on_heap(roots.iter().copied().rev(), ITEMS);
    let mut shown: BTreeMap<_, _> = nearest.into_iter().map(|address| (address, true)).collect();
    let whole = scene.small_heap(SMALL_HEAP).map(|heap| heap.cells);
    for cell in whole.iter().flatten().rev() {
        if shown.len() < ITEMS {
            shown.insert(cell.address, cell.is_live);
        }
    }
    let has_more = whole.map_or(!shown.is_empty(), |cells| cells.len() > shown.len());
    let lines = shown.into_iter().map(|(address, is_live)| heap_line(scene, address, is_live));
    lines.chain(has_more.then(|| note("only the cells nearest to the variables"))).collect()
}

/// Its address, and a box for each slot.
fn heap_line(scene: Scene<'_>, address: usize, is_live: bool) -> PageLine {
    let mut line = plain(if is_live { "" } else { "garbage" }, [address.to_string()]);
    let count = scene.slot_count(address);
    for slot in (0..count.min(ELEMENTS as usize)).map(|at| scene.slot(address, at)) {
        line.arrows.extend(slot.target.map(|target| (line.columns.len(), heap_key(target))));
        let speaks_for_itself =
            slot.name.starts_with('[') || ["tag", "code"].contains(&&*slot.name);
        let name = if speaks_for_itself { String::new() } else { excerpt(&slot.name, NAME) + " " };
        line.columns.push(name + &excerpt(&slot.text, NAME));
    }
    line.columns.extend((count > ELEMENTS as usize).then(|| "…".to_owned()));
    PageLine { key: heap_key(address), ..line }
}

/// The top of the stack that stack code keeps in byte memory. It grows downwards.
fn byte_stack(scene: Scene<'_>) -> Vec<PageLine> {
    let items = scene.machine().byte_stack();
    let last = items.iter().rposition(|item| !item.is_free || !item.pointers.is_empty());
    let items = &items[..last.map_or(0, |last| last + 1)];
    let older = items.len().saturating_sub(ITEMS);
    let lines = items[older..].iter().map(|item| {
        let size = if item.width == Width::Word { "word" } else { "byte" };
        let value = if item.is_free { "free".to_owned() } else { item.value.to_string() };
        let columns = [item.address.to_string(), size.to_owned(), value, item.pointers.join(" ")];
        PageLine { key: key(scene.program(), Storage::Cell(item.cell)), ..plain("", columns) }
    });
    (older > 0).then(|| note(&format!("{older} more items"))).into_iter().chain(lines).collect()
}

/// A line for each constant. They never change.
pub fn constants(scene: Scene<'_>) -> Vec<PageLine> {
    let partitions = scene.frame(FrameId::TOP).partitions(Segment::Constant);
    let line = |view: CellView<'_>| {
        let label = view.cell.addr.partition.label();
        let columns = [label, view.address().to_string(), excerpt(&view.text(), VALUE)];
        PageLine { key: key(scene.program(), Storage::Cell(view.cell)), ..plain("", columns) }
    };
    partitions.flat_map(|partition| partition.cells()).map(line).collect()
}

/// A line for each partition of the map, with how many of its cells the program uses.
pub fn map(scene: Scene<'_>) -> Vec<PageLine> {
    let lines = scene.map().into_iter().map(|row| {
        let range = format!("{}–{}", row.range.start, row.last());
        plain("", [row.name(), range, row.used.to_string()])
    });
    lines.collect()
}
