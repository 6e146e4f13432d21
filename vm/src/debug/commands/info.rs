//! The `info` command: a table of topics, each a list of lines.

use super::{LINES, Outcome, lines_or, say};
use crate::view::{Table, VariableView};
use crate::{Debugger, FrameId, Role, Segment, Width};

/// A topic's name, and what answers it. Any start of a name will do, and the first match wins.
type Topic = (&'static str, fn(&Debugger) -> Outcome);

pub const TOPICS: &[Topic] = &[
    ("locals", |debugger| variables(debugger.locals(), "no locals")),
    ("args", arguments),
    ("globals", |debugger| variables(debugger.globals(), "no globals")),
    ("breakpoints", breakpoints),
    ("display", |debugger| lines_or(debugger.displays().to_vec(), "no displays")),
    ("stacks", stacks),
    ("registers", registers),
    ("heap", heap),
    ("output", output),
    ("frame", frame),
];

pub fn info(debugger: &mut Debugger, topic: &str) -> Outcome {
    let topic = if "watchpoints".starts_with(topic) { "breakpoints" } else { topic };
    let Some((_, answer)) = TOPICS.iter().find(|(name, _)| name.starts_with(topic)) else {
        let names: Vec<_> = TOPICS.iter().map(|&(name, _)| name).collect();
        return Err(format!("the topics are {}", names.join(", ")));
    };
    answer(debugger)
}

fn variables<'a>(views: impl Iterator<Item = VariableView<'a>>, none: &str) -> Outcome {
    lines_or(views.map(|view| format!("{} = {}", view.variable.name, view.text())), none)
}

fn arguments(debugger: &Debugger) -> Outcome {
    let parameters = debugger.locals().filter(|view| view.variable.role == Role::Parameter);
    variables(parameters, "no parameters")
}

fn registers(debugger: &Debugger) -> Outcome {
    let frame = debugger.selected_call();
    let locals = frame.visible().filter(|_| frame.id != FrameId::TOP);
    let registers =
        frame.visible_globals().chain(locals).filter(|it| it.name.starts_with(['$', '@']));
    let none = "only object code has registers: try `info locals`";
    variables(registers.map(|register| frame.variable(register)), none)
}

/// The selected call as the executable lays it out, under its line of the backtrace.
fn frame(debugger: &Debugger) -> Outcome {
    let rows = match debugger.native_frame() {
        Ok(rows) => rows,
        Err(reason) => return say(reason),
    };
    let mut table = Table::new(&[0]);
    table.line(debugger.machine().backtrace_line(debugger.selected_depth()));
    for row in rows {
        table.row([row.place, row.name, row.value]);
    }
    lines_or(table.render().lines().map(str::to_owned), "")
}

fn breakpoints(debugger: &Debugger) -> Outcome {
    let lines = debugger.breakpoints().iter().map(ToString::to_string);
    lines_or(lines, "no breakpoints or watchpoints")
}

/// The top of the offset stack, newest first, and which of its entries are on the context stack.
fn stacks(debugger: &Debugger) -> Outcome {
    let machine = debugger.machine();
    if machine.program().byte_stack.is_some() {
        return byte_stack(debugger);
    }
    let lines = debugger.scene().frames().rev().take(LINES).map(|frame| {
        let state = match machine.frame(frame.id).depth {
            Some(depth) => format!("context {}", depth - 1),
            None => frame.standing().words(),
        };
        let offsets: String = frame
            .partitions(Segment::Local)
            .filter_map(|it| Some(format!(", {} at {}", it.partition.label(), it.offset()?)))
            .collect();
        let call = machine.describe_call(frame.id);
        if debugger.machine.numbers_calls() {
            let (number, state) = (machine.call_number(frame.id), frame.standing().words());
            return format!("{number}: {call}, {state}{offsets}");
        }
        format!("offset entry {}: {call}, {state}{offsets}", frame.entry())
    });
    lines_or(lines, "both stacks are empty")
}

/// The newest items of the program's own stack, newest first.
fn byte_stack(debugger: &Debugger) -> Outcome {
    let lines = debugger.machine().byte_stack().into_iter().rev().take(LINES).map(|item| {
        let unit = if item.width == Width::Word { "word" } else { "byte" };
        let value = if item.is_free { "free".to_owned() } else { format!("{unit} {}", item.value) };
        let pointers: String = item.pointers.iter().map(|name| format!("  <- {name}")).collect();
        format!("{:>5}: {value}{pointers}", item.address)
    });
    lines_or(lines, "the stack has no bytes")
}

/// How full the heap is, and its newest cells.
fn heap(debugger: &Debugger) -> Outcome {
    let (scene, collections) = (debugger.scene(), debugger.machine().collections());
    let heap = scene.heap();
    let count = heap.cells.len();
    let summary = format!("cells: {count}, garbage: {}, collections: {collections}", heap.garbage);
    let rows = heap.cells[count.saturating_sub(LINES)..].iter().map(|cell| {
        let note = if cell.is_live { "" } else { "  garbage" };
        format!("{:>6}: {}{note}", cell.address, scene.heap_cell(cell.address))
    });
    lines_or(std::iter::once(summary).chain(rows), "")
}

fn output(debugger: &Debugger) -> Outcome {
    let last = debugger.output().last_lines().take(LINES);
    let mut lines: Vec<_> = last.map(|line| String::from_utf8_lossy(line).into_owned()).collect();
    lines.reverse();
    lines.pop_if(|last| last.is_empty());
    lines_or(lines, "nothing has been printed")
}
