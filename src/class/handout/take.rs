//! From a stopped machine to the sheet: the source, the frames, the stacks and the output.

use std::collections::BTreeSet;

use quadrille_vm::{
    Debugger, FrameId, Machine, Notation, Partition, Segment, SourceFile, Trap, excerpt,
};

use super::cells::Cells;
use super::heap;
use super::sheet::{Handout, Line, Row, Side, Table, ends, folded, more};

const SOURCE_LINES: u32 = 40;
const OUTPUT_LINES: usize = 12;
/// How many characters of a line fit across the page.
const COLUMNS: usize = 96;

impl Handout {
    /// The present moment of `debugger`, which is at the run-time error `trap` if there is one.
    pub fn of(debugger: &Debugger, trap: Option<&Trap>) -> Handout {
        let (machine, program) = (debugger.machine(), debugger.machine().program());
        let span = program.origin(machine.pc_at(machine.depth_in_source())).span;
        let (file, line) = (program.file(span), program.line(span));
        let moment = match trap {
            Some(_) => format!("at its run-time error, on line {line}"),
            None if machine.has_ended() => "at its end".to_owned(),
            None if program.origin(machine.pc()).starts_statement => format!("before line {line}"),
            None => format!("within line {line}"),
        };
        let name = file.name().rsplit(['/', '\\']).next().unwrap_or_default();
        let next = machine.next_quad().map(|_| {
            format!(
                "Next is quad {}: {}",
                machine.pc(),
                program.show_quad(machine.pc(), Notation::Names)
            )
        });
        let captions = trap.map(|trap| format!("Error: {trap}")).into_iter().chain(next);
        let (source, marked) = source(file, line);
        Handout {
            title: format!("{} {moment} (step {})", excerpt(name, 36), machine.steps()),
            captions: captions.map(|caption| excerpt(&caption, COLUMNS)).collect(),
            source,
            marked,
            tables: tables(debugger),
            output: output(debugger),
        }
    }
}

/// The numbered lines around `marked`, and which of them that is.
fn source(file: &SourceFile, marked: u32) -> (Vec<String>, usize) {
    let count = file.line_count();
    let last = (marked + SOURCE_LINES / 2).max(SOURCE_LINES).min(count);
    let before = last.saturating_sub(SOURCE_LINES);
    let digits = last.to_string().len();
    let numbered = (before + 1..=last).map(|number| {
        let text = excerpt(&file.line(number).replace('\t', "    "), COLUMNS);
        format!("{} {number:>digits$}  {text}", if number == marked { '>' } else { ' ' })
    });
    let fold = |lines: u32| (lines > 0).then(|| format!("  {}", more(lines as usize, "line")));
    let lines = fold(before).into_iter().chain(numbered).chain(fold(count - last));
    (lines.collect(), (marked - before - u32::from(before == 0)) as usize)
}

/// The last lines printed, wrapped to the page.
fn output(debugger: &Debugger) -> Vec<String> {
    let text = String::from_utf8_lossy(debugger.output().bytes());
    let mut lines = Vec::new();
    for line in text.lines().rev().take(OUTPUT_LINES + 1) {
        let characters: Vec<_> = line.chars().collect();
        let pieces = characters.chunks(COLUMNS).rev().take(OUTPUT_LINES + 1);
        lines.extend(pieces.map(|piece| excerpt(&String::from_iter(piece), COLUMNS)));
        lines.extend(line.is_empty().then(String::new));
    }
    if lines.len() > OUTPUT_LINES || debugger.output().dropped() > 0 {
        lines.truncate(OUTPUT_LINES);
        lines.push("… earlier output is left out …".to_owned());
    }
    if lines.is_empty() {
        lines.push("… nothing …".to_owned());
    }
    lines.reverse();
    lines
}

fn tables(debugger: &Debugger) -> Vec<Table> {
    let machine = debugger.machine();
    let cells = Cells::new(machine);
    let frames = cells.frames();
    let mut tables = vec![cells.table("Global segment", Segment::Global, FrameId::TOP)];
    let mut next = 1;
    for &frame in &frames {
        if let (Some(before), gap @ 1..) = (tables.last_mut(), frame.0 - next) {
            before.lines.push(Line::Note(more(gap as usize, "frame")));
        }
        tables.push(cells.table(&frame_title(machine, frame), Segment::Local, frame));
        next = frame.0 + 1;
    }
    tables.extend(cells.byte_stack());
    tables.extend(heap::table(machine, &tables));
    tables.push(cells.table("Constant segment", Segment::Constant, FrameId::TOP));
    if machine.program().functions().len() > 1 {
        tables.extend([context_stack(machine), offset_stack(debugger, &frames)]);
    }
    tables
}

fn function_name(machine: &Machine, frame: FrameId) -> String {
    excerpt(&machine.program().function(machine.function_of(frame)).name, 24)
}

fn frame_title(machine: &Machine, frame: FrameId) -> String {
    let program = machine.program();
    let standing = match machine.frame(frame).pc {
        _ if frame == machine.current_frame() => "running".to_owned(),
        Some(pc) => format!("waits at line {}", program.line(program.origin(pc).span)),
        None => "opened, not yet called".to_owned(),
    };
    format!("Frame {}: {} ({standing})", frame.0 - 1, function_name(machine, frame))
}

fn context_stack(machine: &Machine) -> Table {
    let calls = machine.depth();
    let lines = folded(calls, ends(calls, Cells::FRAMES), "call", |below| {
        let frame = machine.context(below + 1);
        let back = format!("quad {}", machine.pc_at(below).next());
        let labels = vec![(frame.0 - 1).to_string(), function_name(machine, frame), back];
        [stack_row(labels, below + 1 == calls)]
    });
    Table::new("Context stack", Side::Either, &["frame", "function", "returns to"], lines)
}

fn offset_stack(debugger: &Debugger, frames: &BTreeSet<FrameId>) -> Table {
    let machine = debugger.machine();
    let (count, usage) = (machine.frame_count() - 1, machine.program().usage());
    let partitions: Vec<_> = Partition::of(Segment::Local).filter(|&p| usage[p] > 0).collect();
    let lines = folded(count, frames.iter().map(|frame| frame.0 as usize - 1), "frame", |entry| {
        let offsets = debugger.offsets(FrameId(entry as u32 + 1));
        let offsets = partitions.iter().map(|&partition| offsets[partition].to_string());
        [stack_row([entry.to_string()].into_iter().chain(offsets).collect(), entry + 1 == count)]
    });
    let labels: Vec<_> = partitions.iter().map(|partition| partition.label()).collect();
    let headings: Vec<_> = ["frame"].into_iter().chain(labels.iter().map(String::as_str)).collect();
    Table::new("Offset stack", Side::Either, &headings, lines)
}

fn stack_row(labels: Vec<String>, is_top: bool) -> Line {
    Line::Row(Row { labels, remark: if is_top { "top" } else { "" }.to_owned(), ..Row::default() })
}
