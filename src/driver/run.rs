//! Runs a machine to its end, and puts a run-time error in the student's terms.

use std::io::{self, Write};

use quadrille_vm::{Input, Journal, Machine, Notation, Role, Stop, Trap, excerpt};

use crate::text::Diagnostic;

/// What a run needs from the world. What the program prints is written to it.
pub trait Host: Write {
    /// Waits for more input, and adds it to `input`, or closes that.
    fn more_input(&mut self, input: &mut Input);

    /// Whether the user wants the run to stop.
    fn interrupted(&mut self) -> bool;

    /// Whether the run should be put aside for now. A web page cannot wait for input or for a long
    /// run, so it says yes, and takes the run up again later.
    #[doc(hidden)]
    fn pauses(&mut self) -> bool {
        false
    }

    /// Does `job`, which may be a long compile, and says whether it saw that through. A host with
    /// threads can stop waiting when the user asks, since the job owns all that it touches.
    #[doc(hidden)]
    fn wait_for(&mut self, job: Box<dyn FnOnce() + Send>) -> bool {
        job();
        true
    }
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ending {
    /// The program finished.
    Done,
    /// It made a run-time error.
    Trapped(Trap),
    /// It ran as many quads as it was allowed.
    StepLimit,
    /// The user stopped it.
    Interrupted,
    /// Its output could not be written.
    OutputFailed(io::ErrorKind),
    /// It has not ended, and its host will take it up again.
    #[doc(hidden)]
    Paused,
}

/// One run of a machine.
#[derive(Default)]
#[non_exhaustive]
pub struct Run {
    /// The input so far.
    pub input: Input,
    /// How many quads it may run.
    pub max_steps: Option<u64>,
    /// Remembers what it overwrites, for a run that may have to be undone.
    pub journal: Option<Journal>,
}

/// How many quads run between two looks at the host: about a millisecond's worth.
const SLICE: u64 = 1 << 20;

impl Run {
    /// Runs `machine` until it ends. The output is flushed before each wait for input, and at the end.
    pub fn finish(&mut self, machine: &mut Machine, host: &mut dyn Host) -> Ending {
        loop {
            let left = self.max_steps.map_or(u64::MAX, |most| most.saturating_sub(machine.steps()));
            let stop = match &mut self.journal {
                Some(journal) => journal.run(machine, left.min(SLICE), &self.input, host),
                None => machine.run(left.min(SLICE), &self.input, host),
            };
            if let Err(error) = host.flush() {
                return Ending::OutputFailed(error.kind());
            }
            match stop {
                Stop::Ended => return Ending::Done,
                Stop::Trapped(trap) => return Ending::Trapped(trap),
                Stop::OutputFailed(kind) => return Ending::OutputFailed(kind),
                Stop::OutOfFuel if left <= SLICE => return Ending::StepLimit,
                Stop::NeedsInput => host.more_input(&mut self.input),
                _ => {}
            }
            if host.interrupted() {
                return Ending::Interrupted;
            }
            if host.pauses() {
                return Ending::Paused;
            }
        }
    }
}

/// The error for a run that has failed, or has reached its step limit.
pub fn explain_stop(machine: &Machine, ending: &Ending) -> Option<Diagnostic> {
    match ending {
        Ending::Trapped(trap) => Some(explain_trap(machine, trap)),
        Ending::StepLimit => {
            let span = machine.program().origin(machine.pc_at(machine.depth_in_source())).span;
            Some(
                Diagnostic::error(
                    span,
                    format!("stopped after {} quads, the limit of --max-steps", machine.steps()),
                )
                .label("it was here"),
            )
        }
        _ => None,
    }
}

/// It points at the source of the quad, with the values of the variables involved.
fn explain_trap(machine: &Machine, trap: &Trap) -> Diagnostic {
    let program = machine.program();
    let quad = machine.pc_at(machine.depth_in_source());
    let origin = program.origin(quad);
    let mut values = Vec::new();
    if quad == machine.pc() {
        for cell in machine.accesses().reads {
            let owner = program.owner(machine.function_of(cell.frame), cell.addr);
            let named = owner.is_some_and(|owner| owner.variable.role != Role::Scratch);
            let value =
                format!("{} is {}", machine.name(cell), excerpt(&machine.show_cell(cell), 60));
            if named && !values.contains(&value) {
                values.push(value);
            }
        }
    }
    if let Some(details) = machine.trap_details(trap) {
        values = vec![details];
    }
    if values.is_empty() {
        values.push(format!(
            "quad {}: {}",
            program.quad_number(quad),
            program.show_quad(quad, Notation::Names)
        ));
    }
    let diagnostic =
        Diagnostic::error(origin.span, machine.trap_message(trap)).label(values.join(", "));
    diagnostic.maybe_help(machine.trap_help(trap))
}
