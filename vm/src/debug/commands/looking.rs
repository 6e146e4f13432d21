//! The commands that only look.

use super::info::info;
use super::{LINES, Outcome, Reply, lines_or, location, number, number_or, say};
use crate::debug::report::numbered;
use crate::view::QuadRow;
use crate::{Cell, DebugError, Debugger, Segment, WhyForm};

pub fn print(debugger: &mut Debugger, text: &str) -> Outcome {
    say(format!("{text} = {}", debugger.evaluate(text)?))
}

pub fn display(debugger: &mut Debugger, text: &str) -> Outcome {
    if text.is_empty() {
        return info(debugger, "display");
    }
    debugger.add_display(text);
    lines_or(debugger.displays().last().cloned(), "")
}

pub fn undisplay(debugger: &mut Debugger, which: &str) -> Outcome {
    if which.is_empty() {
        debugger.clear_displays();
    } else {
        debugger.remove_display(number(which)?)?;
    }
    info(debugger, "display")
}

pub fn explain(debugger: &mut Debugger, _: &str) -> Outcome {
    let explanation = debugger.explain();
    let mut lines = vec![explanation.sentence];
    lines.extend(explanation.details.iter().map(|line| format!("  {line}")));
    Ok(Reply::Text(lines))
}

/// `why x`, `why --statements x` or `why --quads x`.
pub fn why(debugger: &mut Debugger, text: &str) -> Outcome {
    let (form, name) = WhyForm::split_option(text)?;
    let cell = debugger.find_cell(name)?;
    debugger.ask_why(cell);
    debugger.answer.form = form;
    Ok(Reply::Running)
}

pub fn backtrace(debugger: &mut Debugger, count: &str) -> Outcome {
    let machine = debugger.machine();
    if count.is_empty() {
        return Ok(Reply::Text(machine.backtrace(LINES)));
    }
    let depths = (0..=machine.depth()).rev().take(number(count)?);
    Ok(Reply::Text(depths.map(|depth| machine.backtrace_line(depth)).collect()))
}

/// As in gdb, frames are numbered from the innermost.
pub fn frame(debugger: &mut Debugger, which: &str) -> Outcome {
    let deepest = debugger.machine().depth();
    let depth = deepest.checked_sub(number_or(which, deepest - debugger.selected_depth())?);
    select(debugger, depth.ok_or(DebugError::NoSuchFrame { deepest })?)
}

pub fn up(debugger: &mut Debugger, count: &str) -> Outcome {
    let (count, from) = (number_or(count, 1)?, debugger.selected_depth());
    if from == 0 && count > 0 {
        return Err("this is the outermost frame".to_owned());
    }
    select(debugger, from.saturating_sub(count))
}

pub fn down(debugger: &mut Debugger, count: &str) -> Outcome {
    let (count, from) = (number_or(count, 1)?, debugger.selected_depth());
    let deepest = debugger.machine().depth();
    if from == deepest && count > 0 {
        return Err("this is the innermost frame".to_owned());
    }
    select(debugger, from.saturating_add(count).min(deepest))
}

fn select(debugger: &mut Debugger, depth: usize) -> Outcome {
    debugger.select_frame(depth)?;
    let source = debugger.source_line(depth);
    Ok(Reply::Text(vec![debugger.machine().backtrace_line(depth), source]))
}

pub fn list(debugger: &mut Debugger, place: &str) -> Outcome {
    let program = debugger.machine().program();
    let here = QuadRow::new(program, debugger.selected_quad());
    // A line can be listed though it has no code.
    let (span, line) = if let Ok(line) = place.parse() {
        (here.span(), line)
    } else {
        let there = QuadRow::new(program, debugger.quads_at(&location(debugger, place))?[0]);
        (there.span(), there.line())
    };
    let file = program.file(span);
    let numbers = line.saturating_sub(5).max(1)..=line.saturating_add(4).min(file.line_count());
    let lines = numbers.map(|number| {
        let is_here = span.file == here.span().file && number == here.line();
        numbered(number, if is_here { '>' } else { ' ' }, file.line(number))
    });
    lines_or(lines, &format!("the file has {} lines", file.line_count()))
}

pub fn disassemble(debugger: &mut Debugger, place: &str) -> Outcome {
    let program = debugger.machine().program();
    let middle = debugger.quads_at(&location(debugger, place))?[0];
    let near = program.quad_ids().skip(middle.index().saturating_sub(10)).take(30);
    let own = near.filter(|&quad| program.origin(quad).function == program.origin(middle).function);
    let lines = own.map(|quad| {
        let mark = if quad == debugger.selected_quad() { '>' } else { ' ' };
        let number = program.quad_number(quad);
        format!("{mark}{number:>4}  {}", QuadRow::new(program, quad).code_and_addresses())
    });
    Ok(Reply::Text(lines.collect()))
}

/// `x @15000 4`, `x 15000`, `x v`, or gdb's `x/4 v`.
pub fn examine(debugger: &mut Debugger, text: &str) -> Outcome {
    let is_number = |word: &str| word.parse::<u32>().is_ok();
    let (name, count) = match text.strip_prefix('/').and_then(|rest| rest.split_once(' ')) {
        Some((count, name)) => (name.trim(), count.trim_end_matches(char::is_alphabetic)),
        None => text.rsplit_once(' ').filter(|(_, count)| is_number(count)).unwrap_or((text, "")),
    };
    let name = if is_number(name) { format!("@{name}") } else { name.trim().to_owned() };
    let &(first, len) = debugger.find_cells(&name)?.first().ok_or("it has no cells")?;
    let indices = 0..number_or(count, len.min(LINES as u32))?;
    let cells = indices.map(|index| Cell { addr: first.addr.plus(index), ..first });
    let lines = cells.take_while(|&cell| debugger.machine().exists(cell)).map(|cell| {
        let view = debugger.scene().cell(cell);
        format!("@{} {}: {} = {}", view.address(), cell.addr.partition, view.name(), view.text())
    });
    Ok(Reply::Text(lines.collect()))
}

pub fn map(debugger: &mut Debugger, _: &str) -> Outcome {
    let lines = debugger.scene().map().into_iter().filter(|row| row.used > 0).map(|row| {
        let is_local = row.partition.segment() == Segment::Local;
        let whose = match (row.is_shared, is_local) {
            (true, _) => " in the function that needs the most",
            (_, true) => " in the largest frame",
            _ => "",
        };
        let addresses = format!("{:>6}..{:<6}", row.range.start, row.last());
        format!("{:<18} {addresses} {} of {} cells{whose}", row.name(), row.used, row.size())
    });
    lines_or(lines, "no cells are in use")
}
