//! The commands for breakpoints and watchpoints.

use super::{Outcome, Reply, location, number, say};
use crate::{BreakOptions, Breakpoint, CodeLocation, Debugger};

/// Splits `PLACE if EXPR` or `NAME if EXPR`.
fn split_condition(text: &str) -> (&str, BreakOptions) {
    let split = text.strip_prefix("if ").map(|rest| ("", rest)).or(text.split_once(" if "));
    let Some((subject, condition)) = split else { return (text, BreakOptions::default()) };
    let condition = Some(condition.trim().to_owned());
    (subject.trim(), BreakOptions { condition, ..BreakOptions::default() })
}

pub fn break_at(debugger: &mut Debugger, text: &str, temporary: bool) -> Outcome {
    let (place, options) = split_condition(text);
    let location = location(debugger, place);
    say(debugger.add_breakpoint(location, BreakOptions { temporary, ..options })?.to_string())
}

pub fn watch(debugger: &mut Debugger, text: &str) -> Outcome {
    let (name, options) = split_condition(text);
    let watchpoint = debugger.add_watchpoint(name, options)?;
    let (mut lines, cells) = (vec![watchpoint.to_string()], watchpoint.cells.clone());
    let machine = debugger.machine();
    let owner =
        |cell: crate::Cell| machine.program().owner(machine.function_of(cell.frame), cell.addr);
    let mut variables = cells.iter().filter_map(|cells| Some(owner(cells.first)?.variable));
    if let Some(variable) = variables.find(|variable| variable.held.is_some()) {
        let name = &variable.name;
        lines.push(format!(
            "Some assignments to {name} are optimised out: debug without -O to stop at them all."
        ));
    }
    Ok(Reply::Text(lines))
}

pub fn condition(debugger: &mut Debugger, text: &str) -> Outcome {
    let (which, condition) = match text.split_once(' ') {
        Some((which, condition)) => (which, Some(condition.trim())),
        None => (text, None),
    };
    say(debugger.set_condition(number(which)?, condition)?.to_string())
}

pub fn ignore(debugger: &mut Debugger, text: &str) -> Outcome {
    let (which, count) = text.split_once(' ').ok_or("usage: ignore N COUNT")?;
    say(debugger.set_ignore_count(number(which)?, number(count.trim())?)?.to_string())
}

/// The breakpoints' numbers in `text`; with none, all of them.
fn numbers(debugger: &Debugger, text: &str) -> Result<Vec<u32>, String> {
    if text.is_empty() {
        return Ok(debugger.breakpoints().iter().map(|breakpoint| breakpoint.number).collect());
    }
    text.split_whitespace().map(number).collect()
}

pub fn enable(debugger: &mut Debugger, text: &str, enabled: bool) -> Outcome {
    let numbers = numbers(debugger, text)?;
    debugger.enable_breakpoints(&numbers, enabled)?;
    let changed = debugger.breakpoints().iter().filter(|it| numbers.contains(&it.number));
    Ok(say_of_each(if enabled { "enabled" } else { "disabled" }, changed))
}

pub fn delete(debugger: &mut Debugger, text: &str) -> Outcome {
    let deleted = debugger.delete_breakpoints(&numbers(debugger, text)?)?;
    Ok(say_of_each("deleted", deleted.iter()))
}

pub fn clear(debugger: &mut Debugger, place: &str) -> Outcome {
    let location = if place.is_empty() {
        let here = debugger.origin_at(debugger.selected_depth()).span;
        CodeLocation::line(debugger.machine().program().line(here))
    } else {
        location(debugger, place)
    };
    Ok(say_of_each("deleted", debugger.clear_breakpoints(&location)?.iter()))
}

fn say_of_each<'a>(verb: &str, breakpoints: impl Iterator<Item = &'a Breakpoint>) -> Reply {
    Reply::Text(breakpoints.map(|it| format!("{verb} {} {}", it.kind(), it.number)).collect())
}
