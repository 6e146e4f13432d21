//! The commands that move the run, or change it.

use super::{Outcome, Reply, location, number, number_or};
use crate::{Debugger, Direction, Motion};

pub fn go(debugger: &mut Debugger, motion: Motion, direction: Direction, count: &str) -> Outcome {
    if motion == Motion::Out && debugger.selected_depth() == 0 {
        return Err("this is outside all calls, so there is none to leave".to_owned());
    }
    debugger.start(motion, direction, number_or(count, 1)?);
    Ok(Reply::Running)
}

pub fn until(debugger: &mut Debugger, place: &str) -> Outcome {
    debugger.run_until(&location(debugger, place))?;
    Ok(Reply::Running)
}

pub fn goto(debugger: &mut Debugger, step: &str) -> Outcome {
    debugger.goto(match step {
        "start" | "begin" => 0,
        "end" => u64::MAX,
        _ => number(step)?,
    });
    Ok(Reply::Running)
}

pub fn restart(debugger: &mut Debugger, _: &str) -> Outcome {
    debugger.restart();
    Ok(Reply::Running)
}

pub fn run(debugger: &mut Debugger, _: &str) -> Outcome {
    debugger.restart();
    // Step 0 is a checkpoint, so one slice of work gets there.
    debugger.advance();
    go(debugger, Motion::Continue, Direction::Forward, "")
}

pub fn input(debugger: &mut Debugger, text: &str) -> Outcome {
    debugger.feed_line(if text.is_empty() { None } else { Some(text) })?;
    Ok(if debugger.is_busy() { Reply::Running } else { Reply::Text(Vec::new()) })
}

pub fn set(debugger: &mut Debugger, assignment: &str) -> Outcome {
    let (name, expression) = assignment.split_once('=').ok_or("usage: set NAME = EXPR")?;
    // gdb spells it `set var x = 1`.
    let name = name.trim();
    let name = name.strip_prefix("var ").or(name.strip_prefix("variable ")).unwrap_or(name).trim();
    let assigned = debugger.assign(name, expression.trim())?;
    let mut lines = vec![format!("{name} = {}", debugger.scene().cell(assigned.cell).text())];
    for copy in &assigned.copies {
        lines.push(format!(
            "This also changes `{copy}`, which the optimised code reads from `{name}`."
        ));
    }
    if let Some(step) = assigned.forgotten_until {
        lines.push(format!(
            "This starts a new future: the old one, up to step {step}, is forgotten."
        ));
    }
    Ok(Reply::Text(lines))
}
