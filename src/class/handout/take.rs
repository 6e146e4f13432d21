//! From a stopped machine to the sheet: the source, the frames, the stacks and the output.

use std::collections::BTreeSet;

use quadrille_vm::view::{FrameView, Scene};
use quadrille_vm::{Debugger, FrameId, Notation, Segment, SourceFile, Trap, excerpt};

use super::cells::Cells;
use super::heap;
use super::sheet::{Handout, Row, Side, Table, TableLine, ends, folded, more};
use crate::class::answers::Givens;

const SOURCE_LINES: u32 = 40;
const OUTPUT_LINES: usize = 12;
/// How many characters of a line fit across the page.
const COLUMNS: usize = 96;

impl Handout {
    /// The present moment of `debugger`, which is at the run-time error `trap` if there is one.
    pub fn of(debugger: &Debugger, trap: Option<&Trap>) -> Handout {
        let (machine, program) = (debugger.machine(), debugger.machine().program());
        let span = debugger.origin_at(machine.depth_in_source()).span;
        let (file, line) = (program.file(span), program.line(span));
        let moment = match trap {
            Some(_) => format!("at its run-time error, on line {line}"),
            None if machine.has_ended() => "at its end".to_owned(),
            None if debugger.origin().starts_statement => format!("before line {line}"),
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
        let captions = trap
            .map(|trap| format!("Error: {}", debugger.machine().describe_trap(trap)))
            .into_iter()
            .chain(next);
        let (source, marked) = source(file, line);
        Handout {
            title: format!("{} {moment} (step {})", excerpt(name, 36), machine.steps()),
            captions: captions.map(|caption| excerpt(&caption, COLUMNS)).collect(),
            source,
            marked,
            tables: tables(debugger.scene()),
            output: output(debugger),
            givens: Givens::of(machine),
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

fn tables(scene: Scene<'_>) -> Vec<Table> {
    let cells = Cells::new(scene);
    let frames = cells.frames();
    let mut tables = vec![cells.table("Global segment", Segment::Global, FrameId::TOP)];
    let mut next = 1;
    for &frame in &frames {
        if let (Some(before), gap @ 1..) = (tables.last_mut(), frame.0 - next) {
            before.lines.push(TableLine::Note(more(gap as usize, "frame")));
        }
        tables.push(cells.table(&frame_title(scene.frame(frame)), Segment::Local, frame));
        next = frame.0 + 1;
    }
    tables.extend(cells.byte_stack());
    tables.extend(heap::table(scene, &tables));
    tables.push(cells.table("Constant segment", Segment::Constant, FrameId::TOP));
    if scene.program().functions().len() > 1 {
        tables.extend([context_stack(scene), offset_stack(scene, &frames)]);
    }
    tables
}

fn function_name(frame: FrameView<'_>) -> String {
    excerpt(&frame.function().name, 24)
}

fn frame_title(frame: FrameView<'_>) -> String {
    format!("Frame {}: {} ({})", frame.entry(), function_name(frame), frame.standing().words())
}

fn context_stack(scene: Scene<'_>) -> Table {
    let calls = scene.machine().depth();
    let lines = folded(calls, ends(calls, Cells::FRAMES), "call", |below| {
        let frame = scene.context(below);
        let back = frame.returns_to().map(|quad| format!("quad {quad}")).unwrap_or_default();
        [stack_row(vec![frame.entry().to_string(), function_name(frame), back], below + 1 == calls)]
    });
    Table::new("Context stack", Side::Either, &["frame", "function", "returns to"], lines)
}

fn offset_stack(scene: Scene<'_>, frames: &BTreeSet<FrameId>) -> Table {
    let (count, partitions) = (scene.frames().len(), scene.offset_partitions());
    let lines = folded(count, frames.iter().map(|frame| frame.0 as usize - 1), "frame", |entry| {
        let frame = scene.frame(FrameId(entry as u32 + 1));
        let offsets = partitions
            .iter()
            .filter_map(|&partition| Some(frame.partition(partition).offset()?.to_string()));
        [stack_row([entry.to_string()].into_iter().chain(offsets).collect(), entry + 1 == count)]
    });
    let labels: Vec<_> = partitions.iter().map(|partition| partition.label()).collect();
    let headings: Vec<_> = ["frame"].into_iter().chain(labels.iter().map(String::as_str)).collect();
    Table::new("Offset stack", Side::Either, &headings, lines)
}

fn stack_row(labels: Vec<String>, is_top: bool) -> TableLine {
    TableLine::Row(Row {
        labels,
        remark: if is_top { "top" } else { "" }.to_owned(),
        ..Row::default()
    })
}
