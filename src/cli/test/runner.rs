//! Tries programs on both compilers.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use quadrille::Options;
use quadrille::student::{Judge, Judgement, Ours, Patience, Theirs, Verdict};

use super::command::Template;
use super::family::{self, Orphans};
use super::process::{self, MAX_OUTPUT};
use super::progress::Progress;
use super::suite::{Program, Suite};
use crate::cli::args::Common;
use crate::cli::console::say;
use crate::cli::scratch;
use crate::cli::signals::Guarded;
use crate::cli::status::{Failure, Outcome, reason};

/// After this many generated programs have timed out, the rest are not tried.
const MAX_TIMEOUTS: usize = 5;
/// How many bytes of each output the report of a whole suite keeps.
const KEPT: usize = 4096;

/// What both compilers did with one program.
pub struct Trial {
    pub ours: Ours,
    pub theirs: Theirs,
    pub judgement: Judgement,
    /// How long theirs took.
    pub time: Duration,
    /// Whether an output has been cut short since it was judged.
    pub is_cut: bool,
}

/// A trial, or why there was none.
pub type Tried = Result<Trial, String>;

impl Trial {
    pub fn disagrees(&self) -> bool {
        self.judgement.verdict != Verdict::Agrees
    }

    /// Keeps the start of each output, and the end of standard error, where a crash is explained.
    fn cut(mut self) -> Trial {
        let mut outputs = vec![&mut self.theirs.stdout];
        if let Ours::Ran { output, .. } = &mut self.ours {
            outputs.push(output);
        }
        for output in outputs.into_iter().filter(|output| output.len() > KEPT) {
            (*output, self.is_cut) = (output[..KEPT].to_vec(), true);
        }
        if let Some(extra @ 1..) = self.theirs.stderr.len().checked_sub(KEPT) {
            (self.theirs.stderr, self.is_cut) = (self.theirs.stderr[extra..].to_vec(), true);
        }
        self
    }
}

pub struct Runner {
    pub template: Template,
    pub timeout: Duration,
    judge: Judge,
    options: Options,
    max_steps: Option<u64>,
    _orphans: Guarded<Orphans>,
}

impl Runner {
    pub fn new(template: Template, judge: Judge, timeout: Duration, common: &Common) -> Runner {
        let (options, max_steps) = (common.options(), common.max_steps);
        Runner { template, timeout, judge, options, max_steps, _orphans: family::adopt_orphans() }
    }

    /// Tries `program`, with this much time for the student's compiler.
    pub fn try_one(&self, program: &Program, timeout: Duration) -> Outcome<Tried> {
        let start = Instant::now();
        let is_late = &|| start.elapsed() > self.timeout;
        let patience = Patience { max_steps: self.max_steps, max_output: MAX_OUTPUT, is_late };
        let Program { file, lang, input, .. } = program;
        let ours = match Ours::of(file, *lang, input, &self.options, patience) {
            Ok(ours) => ours,
            Err(why) => return Ok(Err(why)),
        };
        // A folder for each run, since a compiler may write beside the program.
        let folder = scratch::folder()?;
        let (path, input) = lay_out(program, &self.template, folder.path()).map_err(|error| {
            Failure::usage(format!(
                "cannot write in {}: {}",
                folder.path().display(),
                reason(&error)
            ))
        })?;
        let start = Instant::now();
        let theirs = process::run(&mut self.template.command(&path), input, timeout)
            .map_err(|error| self.cannot_run(&error))?;
        let (time, judgement) = (start.elapsed(), self.judge.judge(&ours, &theirs));
        Ok(Ok(Trial { ours, theirs, judgement, time, is_cut: false }))
    }

    /// Tries the whole suite, `jobs` programs at a time.
    pub fn try_all(&self, suite: &Suite, jobs: usize) -> Outcome<Vec<Tried>> {
        let jobs = jobs.min(suite.len());
        let trials = self.in_parallel(suite, jobs)?;
        if jobs == 1 || self.hold_alone(suite, &trials)? {
            return Ok(trials);
        }
        say(
            "note: your compiler does better alone than in parallel; does it always write the same \
             file? Starting again, as with --jobs 1\n",
        );
        self.in_parallel(suite, 1)
    }

    fn in_parallel(&self, suite: &Suite, jobs: usize) -> Outcome<Vec<Tried>> {
        let (next, timeouts) = (&AtomicUsize::new(0), &AtomicUsize::new(0));
        let work = move |index| -> Outcome<Tried> {
            let is_generated = index >= suite.given.len();
            if is_generated && timeouts.load(SeqCst) >= MAX_TIMEOUTS {
                return Ok(Err(format!("{MAX_TIMEOUTS} generated programs had timed out already")));
            }
            let tried = self.try_one(&suite.program(index), self.timeout)?;
            if is_generated
                && tried.as_ref().is_ok_and(|it| it.judgement.verdict == Verdict::TimedOut)
            {
                timeouts.fetch_add(1, SeqCst);
            }
            Ok(tried.map(Trial::cut))
        };
        thread::scope(|scope| {
            let (sender, results) = mpsc::channel();
            for _ in 0..jobs {
                let sender = sender.clone();
                let worker = move || {
                    while let index = next.fetch_add(1, SeqCst)
                        && index < suite.len()
                        && sender.send((index, work(index))).is_ok()
                    {}
                };
                thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, worker).map_err(
                    |error| {
                        Failure::usage(format!(
                            "cannot start {jobs} jobs: {}; lower --jobs",
                            reason(&error)
                        ))
                    },
                )?;
            }
            drop(sender);
            let (mut trials, mut progress, mut wrong) = (Vec::new(), Progress::new(), 0);
            progress.show(&format!("tried 0 of {}", suite.len()));
            for (index, tried) in results {
                let tried = tried?;
                wrong += usize::from(tried.as_ref().is_ok_and(Trial::disagrees));
                trials.push((index, tried));
                progress.show(&format!("tried {} of {}, {wrong} wrong", trials.len(), suite.len()));
            }
            trials.sort_by_key(|&(index, _)| index);
            Ok(trials.into_iter().map(|(_, tried)| tried).collect())
        })
    }

    /// Whether the first few disagreements of each verdict come again with nothing else running.
    /// They do not if the runs overwrote each other's files, or took each other's time.
    fn hold_alone(&self, suite: &Suite, trials: &[Tried]) -> Outcome<bool> {
        let mut progress = Progress::new();
        for verdict in Verdict::DISAGREEMENTS {
            let repeats = if verdict == Verdict::TimedOut { 1 } else { 3 };
            for index in with_verdict(trials, verdict).take(repeats) {
                progress.show(&format!("trying {} again, alone", suite.name(index)));
                let again = self.try_one(&suite.program(index), self.timeout)?;
                if again.is_ok_and(|trial| trial.judgement.verdict != verdict) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn cannot_run(&self, error: &io::Error) -> Failure {
        let name = &self.template.words[0];
        let help = match error.kind() {
            io::ErrorKind::NotFound if !name.contains('/') && Path::new(name).is_file() => {
                format!("; write ./{name}, or name its interpreter first")
            }
            io::ErrorKind::PermissionDenied => "; name its interpreter first".to_owned(),
            _ => String::new(),
        };
        Failure::usage(format!(
            "cannot run `{name}`, the command of --with: {}{help}",
            reason(error)
        ))
    }
}

/// The indices of the trials that came to `verdict`.
pub fn with_verdict(trials: &[Tried], verdict: Verdict) -> impl Iterator<Item = usize> {
    let has_it =
        move |tried: &Tried| tried.as_ref().is_ok_and(|it| it.judgement.verdict == verdict);
    (0..trials.len()).filter(move |&index| has_it(&trials[index]))
}

/// Gives the path of the program, and its input. Both go in `folder`, unless the file will do as it is.
fn lay_out(program: &Program, template: &Template, folder: &Path) -> io::Result<(PathBuf, File)> {
    let input = folder.join("input");
    fs::write(&input, &program.input)?;
    let path = match &program.path {
        Some(path) if template.takes(path) => path.clone(),
        _ => {
            let extension = Path::new(program.file.name()).extension().unwrap_or_default();
            let path = folder.join("program").with_extension(extension);
            fs::write(&path, program.file.text())?;
            path
        }
    };
    Ok((path, File::open(input)?))
}
