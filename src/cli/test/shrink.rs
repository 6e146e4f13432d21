//! Shrinks the first generated disagreement of each verdict, and saves it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use quadrille::student::generator::{Case, Programs};
use quadrille::student::{Ours, Verdict};

use super::progress::Progress;
use super::runner::{Runner, Trial, Tried, with_verdict};
use super::suite::{Program, Suite};
use crate::cli::args::Common;
use crate::cli::output::Output;
use crate::cli::status::Outcome;

/// The time for shrinking one program.
pub const BUDGET: Duration = Duration::from_secs(60);

/// A small program on which the compilers disagree.
pub struct Shrunk {
    /// The index in the suite of the program that it came from.
    pub origin: usize,
    pub program: Program,
    pub trial: Trial,
    /// Whether the time ran out first.
    pub is_unfinished: bool,
    pub saved: Option<PathBuf>,
}

pub fn first_of_each_verdict(
    suite: &Suite,
    trials: &[Tried],
    runner: &Runner,
    folder: Option<&Path>,
    common: &Common,
) -> Outcome<Vec<Shrunk>> {
    let Some(generator) = &suite.generator else { return Ok(Vec::new()) };
    // Many candidates may hang, so each waits only a few times as long as a good run took.
    let agreed = trials.iter().flatten().filter(|trial| !trial.disagrees());
    let slowest = agreed.map(|trial| trial.time).max();
    let quick = slowest.map_or(runner.timeout, |time| runner.timeout.min(3 * time + BUDGET / 200));

    let mut all = Vec::new();
    for verdict in Verdict::DISAGREEMENTS {
        let first = with_verdict(trials, verdict).find_map(|at| Some((at, suite.case(at)?)));
        let Some((origin, case)) = first else { continue };
        let (small, is_unfinished) = shrink(generator, case.clone(), verdict, runner, quick)?;
        // What is reported must fail with all its time too. If it does not, the whole program may.
        for case in [small, case] {
            let program = Program::generated(&case, &verdict.name().replace(' ', "-"));
            if let Ok(trial) = runner.try_one(&program, runner.timeout)?
                && trial.judgement.verdict == verdict
            {
                let saved =
                    folder.map(|folder| save(&program, &trial, folder, common)).transpose()?;
                all.push(Shrunk { origin, program, trial, is_unfinished, saved });
                break;
            }
        }
    }
    Ok(all)
}

/// The smallest case that was found with the same verdict, and whether the time ran out.
fn shrink(
    generator: &Programs,
    case: Case,
    verdict: Verdict,
    runner: &Runner,
    timeout: Duration,
) -> Outcome<(Case, bool)> {
    let (start, mut progress) = (Instant::now(), Progress::new());
    let (mut lines, mut is_late, mut failure) = (case.source.lines().count(), false, None);
    let small = generator.shrink(case, |candidate| {
        progress.show(&format!("{}: shrunk to {lines} lines", verdict.name()));
        is_late = start.elapsed() > BUDGET;
        if is_late {
            return None;
        }
        let tried = runner.try_one(&Program::generated(candidate, "candidate"), timeout);
        let tried = tried.map_err(|error| failure = Some(error)).ok()?;
        let still_fails = tried.is_ok_and(|trial| trial.judgement.verdict == verdict);
        if still_fails {
            lines = candidate.source.lines().count();
        }
        Some(still_fails)
    });
    failure.map_or(Ok((small, is_late)), Err)
}

/// Writes the program, its input and both outputs. An earlier failure, or any other file, is kept:
/// the name gets a number instead.
fn save(program: &Program, trial: &Trial, folder: &Path, common: &Common) -> Outcome<PathBuf> {
    let ours = match &trial.ours {
        Ours::Refused(error) => format!("error: {error}\n").into_bytes(),
        Ours::Ran { output, .. } => output.clone(),
    };
    let theirs = [&trial.theirs.stdout[..], &trial.theirs.stderr].concat();
    let name = Path::new(program.file.name());
    let (stem, extension) = (name.with_extension(""), name.extension().unwrap_or_default());
    let files = [
        (extension, program.file.text().as_bytes()),
        ("in".as_ref(), &program.input),
        ("ours".as_ref(), &ours),
        ("yours".as_ref(), &theirs),
    ];
    let mut base = folder.join(&stem);
    for number in 2.. {
        let is_free = |path: PathBuf, bytes: &[u8]| {
            path.symlink_metadata().is_err() || fs::read(path).is_ok_and(|old| old == bytes)
        };
        if files.iter().all(|(extension, bytes)| is_free(base.with_extension(extension), bytes)) {
            break;
        }
        base = folder.join(format!("{}-{number}", stem.display()));
    }
    for (extension, bytes) in files {
        if extension != "in" || !bytes.is_empty() {
            Output::new(Some(&base.with_extension(extension)), [], common)?.write(bytes)?;
        }
    }
    Ok(base.with_extension(extension))
}
