//! Whether their quads do what ours do, and if not, which difference is to blame.

use std::cmp::Reverse;

use quadrille_vm::{Input, LoadError, Program, SourceFile, Stop};

use super::differences::{Difference, Kind};
use super::link::{Fault, Linked, link};
use super::lists::Lists;
use super::rows::{Op, Row};
use super::runs::{Finished, Moment, Trial, parting, step_of};
use super::{Compare, MAX_STEPS};
use crate::formats::quad;

/// What a program that reads is given, over and over, when the user names no input.
const MADE_UP_INPUTS: [&str; 5] = ["3 5 2 7 1 4 0 ", "0 ", "1 ", "8 6 4 2 0 ", "-2 9 -1 0 "];
const REPEATS: usize = 100;

pub enum Verdict {
    CannotRun(Fault),
    Part(Box<Parting>),
    Agree(Agreement),
}

pub struct Parting {
    pub ours: Moment,
    pub theirs: Moment,
    /// Their row that runs next; none for an `END` that they left out.
    pub row: Option<usize>,
    /// For each of their rows, how many events the runs had shared when it last ran.
    last_run: Vec<Option<u64>>,
    /// Their step, as the debugger counts it when it is given their file alone.
    pub step_alone: Option<u64>,
    /// What the runs read, if it was made up.
    pub made_up: Option<String>,
}

pub struct Agreement {
    /// How each of our runs stopped, and after how many steps.
    pub stops: Vec<(Stop, u64)>,
    pub is_cut_short: bool,
    pub has_read: bool,
    /// How often each of our quads ran.
    pub runs: Vec<u64>,
}

pub fn judge(
    settings: &Compare,
    lists: Lists,
    differences: &[Difference],
    file: &SourceFile,
) -> Result<Verdict, LoadError> {
    let Lists { program, theirs, ours, .. } = lists;
    let has = |op| ours.iter().any(|row| row.op == op);
    let inputs = match &settings.input {
        Some(input) => vec![input.clone()],
        None if has(Op::Read) => MADE_UP_INPUTS.map(|it| Input::whole(it.repeat(REPEATS))).to_vec(),
        None => vec![Input::whole("")],
    };
    // An optimiser may drop a store that is never read. Where nothing is printed, stores are all there is.
    let lacks_store = differences.iter().any(|difference| match difference.kind {
        Kind::Missing { quad } => difference.is_real && ours[quad].op.computes(),
        _ => false,
    });
    let globals_count = !has(Op::Write) || !lacks_store;

    // Quads of quite another plan defeat the lining up, but they may run by themselves.
    let mut alone = quad::read(file, settings.map).ok().map(|(program, _)| program);
    if let Some(alone) = &mut alone {
        alone.dialect = program.dialect.clone();
    }
    let is_unfinished =
        |row: &Row| row.flaw.is_some() || row.jump.as_ref().is_some_and(|jump| jump.row.is_none());
    let second_opinion =
        alone.as_ref().filter(|_| has(Op::Write) && !theirs.iter().any(is_unfinished));

    let linked = link(lists);
    let mut agreement = Agreement {
        stops: Vec::new(),
        is_cut_short: false,
        has_read: false,
        runs: vec![0; ours.len()],
    };
    for input in &inputs {
        let max_steps = settings.max_steps.unwrap_or(MAX_STEPS / inputs.len() as u64);
        let trial = Trial { input, limits: settings.limits, max_steps };
        let our_run = trial.run_ours(program)?;
        let agrees_alone = || {
            let run = second_opinion.and_then(|alone| trial.run_theirs(alone, &our_run).ok());
            run.is_some_and(|run| our_run.agrees_with(&run))
        };
        match &linked {
            Err(_) if agrees_alone() => {}
            Err(fault) => return Ok(Verdict::CannotRun(fault.clone())),
            Ok(linked) => {
                let their_run = trial.run_theirs(&linked.program, &our_run)?;
                let agrees = match our_run.agrees_with(&their_run) {
                    true => !globals_count || our_run.has_same_globals(&their_run),
                    false => agrees_alone(),
                };
                if !agrees {
                    let mut parting = Parting::find(trial, linked, theirs, [&our_run, &their_run])?;
                    parting.step_alone = parting.in_file(trial, theirs, alone.as_ref(), &their_run);
                    let read = our_run.machine.bytes_read().max(their_run.machine.bytes_read());
                    parting.made_up = (settings.input.is_none() && read > 0)
                        .then(|| String::from_utf8_lossy(&input.bytes()[..read]).into_owned());
                    return Ok(Verdict::Part(Box::new(parting)));
                }
                agreement.is_cut_short |= their_run.is_cut_short;
            }
        }
        agreement.add(&our_run);
        if !agreement.has_read {
            break;
        }
    }
    Ok(Verdict::Agree(agreement))
}

impl Agreement {
    fn add(&mut self, Finished { machine, stop, is_cut_short, .. }: &Finished) {
        self.stops.push((stop.clone(), machine.steps()));
        self.is_cut_short |= is_cut_short;
        for (quad, runs) in machine.program().quad_ids().zip(&mut self.runs) {
            *runs += machine.profile().map_or(0, |profile| profile.runs(quad));
        }
        let reads = |quad| matches!(quad, Some(quadrille_vm::Quad::Read { .. }));
        self.has_read |= machine.bytes_read() > 0 || reads(machine.next_quad());
    }
}

impl Parting {
    fn find(
        trial: Trial,
        linked: &Linked,
        rows: &[Row],
        [our_run, their_run]: [&Finished; 2],
    ) -> Result<Parting, LoadError> {
        let [ours, theirs] = parting(trial, our_run, their_run)?;
        let mut last_run = vec![None; rows.len()];
        for (row, &ran) in linked.rows.iter().zip(&theirs.last_run) {
            if let Some(row) = *row {
                last_run[row] = ran.max(last_run[row]);
            }
        }
        let row = linked.rows[theirs.quad.index()];
        Ok(Parting { ours, theirs, row, last_run, step_alone: None, made_up: None })
    }

    /// The step of this moment in the file as it loads `alone`, if that runs as `linked` did.
    fn in_file(
        &self,
        trial: Trial,
        rows: &[Row],
        alone: Option<&Program>,
        linked: &Finished,
    ) -> Option<u64> {
        let alone = alone?;
        let quad = match self.row {
            Some(row) => alone.quad_ids().find(|&quad| {
                alone.origin(quad).starts_statement && alone.origin(quad).span == rows[row].span
            }),
            None => alone.quad_ids().next_back(),
        };
        let trial = Trial { max_steps: linked.machine.steps() + 2, ..trial };
        let run = trial.run_ours(alone).ok()?;
        if !run.agrees_with(linked) && !run.prints_as(linked) {
            return None;
        }
        step_of(trial, alone, quad?, self.theirs.visits)
    }
}

impl Verdict {
    /// The difference to name. A student's own conventions make differences too, so where the quads
    /// go wrong it is the one nearest to that, and otherwise the first.
    pub fn culprit(&self, lists: Lists, differences: &[Difference]) -> Option<Difference> {
        let Lists { ours, alignment, .. } = lists;
        let real = || differences.iter().copied().filter(|difference| difference.is_real);
        let is_telling = |difference: &Difference| match difference.kind {
            Kind::Missing { quad } => !ours[quad].is_optional,
            _ => true,
        };
        let telling = || differences.iter().copied().filter(is_telling);
        match self {
            Verdict::Agree(_) => real().next().or_else(|| telling().next()),
            Verdict::CannotRun(fault) => {
                let line = lists.line_at(alignment.their_places[fault.row]);
                real().find(|it| lists.line_at(it.place) == line).or_else(|| real().next())
            }
            Verdict::Part(parting) => {
                let last_run = |difference: &Difference| match difference.kind {
                    Kind::Missing { quad } => parting.ours.last_run[quad],
                    Kind::Moved { row, quad } => {
                        parting.last_run[row].max(parting.ours.last_run[quad])
                    }
                    kind => parting.last_run[kind.row().ok()?],
                };
                let latest = |it: &Difference| (!it.is_real, Reverse(last_run(it)), it.place);
                telling()
                    .filter(|it| last_run(it).is_some())
                    .min_by_key(latest)
                    .or_else(|| real().next())
            }
        }
    }
}
