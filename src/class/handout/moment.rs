//! Taking a run to the moment that a handout shows.

use std::str::FromStr;

use quadrille_vm::{BreakOptions, CodeLocation, Debugger, Direction, Motion, Pause, Trap};

/// A moment of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Moment {
    /// Before the first statement of a line runs.
    Line {
        /// The line, from 1.
        line: u32,
        /// Which time, from 1.
        hit: u32,
    },
    /// When so many quads have run.
    Step(u64),
    /// The end of the run, or its run-time error.
    End,
}

/// A moment that the run never comes to.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Unreached {
    message: String,
    /// What stopped the run, if it was worth starting.
    pub pause: Option<Pause>,
}

/// Reads `LINE` or `LINE:HIT`.
impl FromStr for Moment {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Moment, Self::Err> {
        let (line, hit) = text.split_once(':').unwrap_or((text, "1"));
        match (line.parse(), hit.parse()) {
            (Ok(line @ 1..), Ok(hit @ 1..)) => Ok(Moment::Line { line, hit }),
            _ => Err("write LINE or LINE:HIT, both counted from 1, such as 12 or 12:3"),
        }
    }
}

impl Moment {
    /// Takes a fresh `debugger` to this moment. Gives the run-time error that it is at, if any.
    pub fn reach(self, debugger: &mut Debugger) -> Result<Option<Trap>, Unreached> {
        debugger.close_input();
        let (missed, pause) = match self {
            Moment::Line { line, hit } => match run_to_line(debugger, line, hit)? {
                (_, Pause::Breakpoint(_)) => return Ok(None),
                (0, pause) => (format!("line {line} is never reached"), pause),
                (1, pause) => (format!("line {line} is reached once, not {hit} times"), pause),
                (hits, pause) => (format!("line {line} is reached {hits} times, not {hit}"), pause),
            },
            Moment::Step(step) => {
                debugger.goto(step);
                let pause = finish(debugger);
                if debugger.machine().steps() == step {
                    return Ok(None);
                }
                (format!("step {step} is never reached"), pause)
            }
            Moment::End => match run_on(debugger) {
                Pause::Ended => return Ok(None),
                Pause::Trapped(trap) => return Ok(Some(trap)),
                pause => ("the end is never reached".to_owned(), pause),
            },
        };
        let message = format!("{missed}: {}", how_far(debugger, &pause));
        Err(Unreached { message, pause: Some(pause) })
    }
}

/// Runs until `line` is reached `hit` times. Says how often it was, and what stopped the run.
fn run_to_line(debugger: &mut Debugger, line: u32, hit: u32) -> Result<(u64, Pause), Unreached> {
    let refuse = |reason: String| Unreached {
        message: format!("line {line} is never reached: {reason}"),
        pause: None,
    };
    let (machine, location) = (debugger.machine(), CodeLocation::line(line));
    let quads = debugger.quads_at(&location).map_err(|error| refuse(error.into()))?;
    // An inlined quad stands on the line of its call too.
    let lines =
        machine.program().origins(quads[0]).map(|origin| machine.program().line(origin.span));
    let found = lines.filter(|&found| found >= line).min().unwrap_or(line);
    if found != line {
        return Err(refuse(format!("no statement starts there; the next is on line {found}")));
    }
    // A breakpoint counts arrivals, and a run does not arrive at its first quad.
    let at_start = u32::from(quads.contains(&machine.pc()));
    if hit == at_start {
        return Ok((1, Pause::Breakpoint(1)));
    }
    let mut options = BreakOptions::default();
    options.ignore = hit.saturating_sub(at_start + 1).into();
    debugger.add_breakpoint(location, options).map_err(|error| refuse(error.into()))?;
    let pause = run_on(debugger);
    let hits = debugger.breakpoints().last().map_or(0, |breakpoint| breakpoint.hits());
    Ok((u64::from(at_start) + hits, pause))
}

fn run_on(debugger: &mut Debugger) -> Pause {
    debugger.start(Motion::Continue, Direction::Forward, 1);
    finish(debugger)
}

fn finish(debugger: &mut Debugger) -> Pause {
    loop {
        if let Some(pause) = debugger.advance() {
            return pause;
        }
    }
}

fn how_far(debugger: &Debugger, pause: &Pause) -> String {
    let (machine, program) = (debugger.machine(), debugger.machine().program());
    let line = program.line(program.origin(machine.pc_at(machine.depth_in_source())).span);
    let step = machine.steps();
    match pause {
        Pause::Trapped(trap) => {
            format!("the run fails at step {step}, on line {line}: {}", machine.trap_message(trap))
        }
        Pause::StepLimit => format!(
            "the run is stopped at step {step}, on line {line}; --max-steps N lets it go further"
        ),
        _ => format!("the run ends at step {step}"),
    }
}
