//! The commands for breakpoints and watchpoints.

use super::{Outcome, Reply, location, number, say};
use crate::{BreakOptions, Debugger};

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
    let (mut lines, first) = (vec![watchpoint.to_string()], watchpoint.cells[0].first);
    let machine = debugger.machine();
    let owner = machine.program().owner(machine.function_of(first.frame), first.addr);
    if owner.is_some_and(|owner| owner.variable.held.is_some()) {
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

pub fn delete(debugger: &mut Debugger, text: &str) -> Outcome {
    let numbers: Vec<u32> = if text.is_empty() {
        debugger.breakpoints().iter().map(|breakpoint| breakpoint.number).collect()
    } else {
        text.split_whitespace().map(number).collect::<Result<_, _>>()?
    };
    let deleted = debugger.delete_breakpoints(&numbers)?;
    Ok(Reply::Text(
        deleted.iter().map(|it| format!("deleted {} {}", it.kind(), it.number)).collect(),
    ))
}
