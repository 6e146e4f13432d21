//! Runs both programs on one input, and finds the step at which they part. Every run is bounded.

use std::io;
use std::mem::discriminant;

use quadrille_vm::{
    Addr, Cell, FrameId, Input, Limits, LoadError, Machine, Operand, Program, Quad, QuadId, Role,
    Stop, Trap, Type, excerpt,
};

use crate::student::ours::Capture;
use crate::student::printed::{Mismatch, Printed};

/// A run that has printed this much is cut short, like one at its last step.
const MOST_OUTPUT: usize = 4 << 20;

/// Their run is called endless after so many steps for each of ours, and so many more.
const STEPS_FOR_EACH: u64 = 20;
const SPARE_STEPS: u64 = 100_000;

/// What both runs are given.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub input: &'a Input,
    pub limits: Limits,
    pub max_steps: u64,
}

/// A run that has gone as far as it may.
pub struct Finished {
    pub machine: Machine,
    pub stop: Stop,
    output: Vec<u8>,
    /// Whether it was stopped with work to do, and might have ended given more steps.
    pub is_cut_short: bool,
}

/// Teams lay their output out differently, so only the words count.
fn mismatch(ours: &[u8], theirs: &[u8]) -> Option<Mismatch> {
    if ours == theirs {
        return None;
    }
    Printed::by_our_machine(ours).mismatch(&Printed::by_our_machine(theirs))
}

/// Whether `output` has all that `start` has, and perhaps more. That may end within a word.
fn opens_with(output: &[u8], start: &[u8]) -> bool {
    output.starts_with(start) || mismatch(start, output).is_none_or(|it| it.ours_ended)
}

impl Trial<'_> {
    pub fn run_ours(self, program: &Program) -> Result<Finished, LoadError> {
        self.run(program, self.max_steps)
    }

    pub fn run_theirs(self, program: &Program, ours: &Finished) -> Result<Finished, LoadError> {
        let ample = ours.machine.steps().saturating_mul(STEPS_FOR_EACH).saturating_add(SPARE_STEPS);
        let mut run = self.run(program, ample.min(self.max_steps))?;
        run.is_cut_short &= ours.is_cut_short || ample > self.max_steps;
        Ok(run)
    }

    fn run(self, program: &Program, steps: u64) -> Result<Finished, LoadError> {
        let mut machine = Machine::new(program.clone(), self.limits)?;
        machine.start_profile();
        let mut printed = Capture::new(MOST_OUTPUT);
        let stop = machine.run(steps, self.input, &mut printed);
        let is_cut_short = match &stop {
            Stop::Trapped(trap) => matches!(trap, Trap::OutOfMemory { .. }),
            stop => *stop != Stop::Ended,
        };
        Ok(Finished { machine, stop, output: printed.output, is_cut_short })
    }
}

impl Finished {
    /// Whether `theirs` prints and ends as this run does, as far as both got.
    pub fn agrees_with(&self, theirs: &Finished) -> bool {
        let same_end = match (&self.stop, &theirs.stop) {
            (Stop::Trapped(a), Stop::Trapped(b)) => discriminant(a) == discriminant(b),
            (a, b) => a == b,
        };
        (self.is_cut_short && opens_with(&theirs.output, &self.output))
            || (theirs.is_cut_short && opens_with(&self.output, &theirs.output))
            || (same_end && self.prints_as(theirs))
    }

    pub fn prints_as(&self, theirs: &Finished) -> bool {
        mismatch(&self.output, &theirs.output).is_none()
    }

    /// Whether `theirs`, which has our declarations, leaves the same in every global variable.
    pub fn has_same_globals(&self, theirs: &Finished) -> bool {
        let globals = self.machine.program().globals().iter();
        let extents = globals.filter(|it| it.role == Role::Declared).flat_map(|it| it.extents());
        let mut cells = extents.flat_map(|(first, count)| {
            (0..count).map(move |at| Cell::new(FrameId::TOP, first.plus(at)))
        });
        (&self.stop, &theirs.stop) != (&Stop::Ended, &Stop::Ended)
            || cells
                .all(|cell| self.machine.value(cell).bits() == theirs.machine.value(cell).bits())
    }
}

/// What a run does that the source can see.
#[derive(Clone, PartialEq)]
enum Event {
    Stores(Addr, u64),
    Prints(Vec<u8>),
    Ends,
    Fails,
    /// It has used up its steps.
    GoesOn,
}

/// One side of the moment at which two runs part.
pub struct Moment {
    /// How many quads have run.
    pub step: u64,
    /// The next quad, and what it does: "prints `5`".
    pub quad: QuadId,
    pub deed: String,
    /// How often that quad has run before.
    pub visits: u64,
    /// For each quad that has run, how many events the two runs had shared when it last did.
    pub last_run: Vec<Option<u64>>,
}

/// A run that goes from one event to the next.
struct Stepper<'a> {
    machine: Machine,
    input: &'a Input,
    last_step: u64,
    visits: Vec<u64>,
    /// The cell of the last event, if that was a store; or how the run stopped.
    stored: Option<Cell>,
    stop: Stop,
    moment: Moment,
}

impl<'a> Stepper<'a> {
    fn new(run: &Finished, trial: Trial<'a>) -> Result<Stepper<'a>, LoadError> {
        let program = run.machine.program();
        let count = program.quads().len();
        Ok(Stepper {
            machine: Machine::new(program.clone(), trial.limits)?,
            input: trial.input,
            last_step: run.machine.steps() + u64::from(matches!(run.stop, Stop::Trapped(_))),
            visits: vec![0; count],
            stored: None,
            stop: Stop::OutOfFuel,
            moment: Moment {
                step: 0,
                quad: QuadId(0),
                deed: String::new(),
                visits: 0,
                last_run: vec![None; count],
            },
        })
    }

    /// The variable that the next quad writes.
    fn next_variable(&self) -> Option<Cell> {
        let machine = &self.machine;
        if let Quad::Return { cell, value } = machine.next_quad()?
            && value == Operand::Cell(cell)
        {
            return None;
        }
        // A reference is a position in memory, and their frames have other sizes than ours.
        machine.next_writes().find(|cell| {
            cell.addr.ty() != Type::Reference
                && machine.program().owner(machine.function_of(cell.frame), cell.addr).is_some()
        })
    }

    fn next_event(&mut self, shared: u64) -> Event {
        loop {
            let quad = self.machine.pc();
            (self.moment.step, self.moment.quad) = (self.machine.steps(), quad);
            self.moment.visits = self.visits[quad.index()];
            if self.machine.steps() >= self.last_step {
                return Event::GoesOn;
            }
            self.visits[quad.index()] += 1;
            self.moment.last_run[quad.index()] = Some(shared);
            self.stored = self.next_variable();
            let mut printed = Vec::new();
            self.stop = self.machine.run(1, self.input, &mut printed);
            match (&self.stop, self.stored) {
                (Stop::Trapped(_), _) => return Event::Fails,
                (Stop::Ended, _) => return Event::Ends,
                (_, Some(cell)) => {
                    return Event::Stores(cell.addr, self.machine.value(cell).bits());
                }
                _ if !printed.trim_ascii().is_empty() => return Event::Prints(printed),
                _ => {}
            }
        }
    }

    fn into_moment(self, event: Event) -> Moment {
        let machine = &self.machine;
        let deed = match (event, self.stored, &self.stop) {
            (Event::Stores(..), Some(cell), _) => {
                let (value, name) =
                    (machine.program().literal(machine.value(cell)), machine.name(cell));
                let (value, name) = (excerpt(&value, 40), excerpt(&name, 40));
                match machine.program().quad(self.moment.quad) {
                    Quad::Parameter { .. } => format!("passes {value} to `{name}`"),
                    Quad::Return { .. } => format!("returns {value} from `{name}`"),
                    _ => format!("stores {value} in `{name}`"),
                }
            }
            (Event::Prints(text), ..) => {
                format!("prints `{}`", excerpt(String::from_utf8_lossy(&text).trim(), 40))
            }
            (Event::Fails, _, Stop::Trapped(trap)) => {
                format!("fails ({})", excerpt(&trap.to_string(), 100))
            }
            (Event::Ends, ..) => "ends the run".to_owned(),
            _ => "is still going round".to_owned(),
        };
        Moment { deed, ..self.moment }
    }
}

/// Plays two runs again, up to the first event that they do not share: ours, then theirs.
pub fn parting(trial: Trial, ours: &Finished, theirs: &Finished) -> Result<[Moment; 2], LoadError> {
    let (mut ours, mut theirs) = (Stepper::new(ours, trial)?, Stepper::new(theirs, trial)?);
    let mut shared = 0;
    loop {
        let (our, their) = (ours.next_event(shared), theirs.next_event(shared));
        let is_shared = match (&our, &their) {
            (Event::Prints(our), Event::Prints(their)) => mismatch(our, their).is_none(),
            (Event::Stores(..), _) => our == their,
            _ => false,
        };
        if !is_shared {
            return Ok([ours.into_moment(our), theirs.into_moment(their)]);
        }
        shared += 1;
    }
}

/// The step at which `program` comes to `quad`, having run it so many times before.
pub fn step_of(trial: Trial, program: &Program, quad: QuadId, mut visits: u64) -> Option<u64> {
    let mut machine = Machine::new(program.clone(), trial.limits).ok()?;
    while machine.steps() < trial.max_steps {
        if machine.pc() == quad {
            match visits.checked_sub(1) {
                Some(fewer) => visits = fewer,
                None => return Some(machine.steps()),
            }
        }
        if machine.run(1, trial.input, &mut io::sink()) != Stop::OutOfFuel {
            break;
        }
    }
    None
}
