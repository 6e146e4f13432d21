//! What a command costs, as the system counts it.

use std::ffi::{OsStr, OsString};
use std::io::{self, BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

use wait4::Wait4;

pub const QUADRILLE: &str = env!("CARGO_BIN_EXE_quadrille");

/// A command that has used this much time is not run again: noise is small beside it.
const ENOUGH: Duration = Duration::from_secs(2);

/// A program and its arguments.
#[derive(Debug)]
pub struct Job(Vec<OsString>);

/// What one run took and gave.
pub struct Cost {
    /// On the processor, the system's share included.
    pub time: Duration,
    /// The peak, in bytes.
    pub memory: u64,
    pub first_line: String,
}

impl Job {
    /// `program`, with the arguments that are in `words`.
    pub fn new(program: impl AsRef<OsStr>, words: &str) -> Job {
        words.split_whitespace().fold(Job(vec![program.as_ref().into()]), Job::with)
    }

    pub fn with(mut self, argument: impl AsRef<OsStr>) -> Job {
        self.0.push(argument.as_ref().into());
        self
    }

    /// Runs it once. An error means that it could not start, or failed.
    pub fn run(&self) -> io::Result<Cost> {
        let mut command = Command::new(&self.0[0]);
        command.args(&self.0[1..]).stdin(Stdio::null()).stdout(Stdio::piped());
        // It would make Python write each line by itself.
        command.env_remove("PYTHONUNBUFFERED");
        let mut child = command.spawn()?;
        let mut output = BufReader::new(child.stdout.take().expect("it is piped"));
        let mut line = String::new();
        output.read_line(&mut line)?;
        io::copy(&mut output, &mut io::sink())?;
        let wait4::ResUse { status, rusage } = child.wait4()?;
        if !status.success() {
            return Err(io::Error::other(status.to_string()));
        }
        let (time, first_line) = (rusage.utime + rusage.stime, line.trim_end().to_owned());
        Ok(Cost { time, memory: rusage.maxrss, first_line })
    }
}

/// The quickest of up to `rounds` runs of each job. They take turns, so that a busy spell of the
/// computer falls on all alike.
pub fn quickest<'a>(jobs: impl IntoIterator<Item = &'a Job>, rounds: usize) -> Vec<Cost> {
    let mut runs: Vec<(&Job, Vec<Cost>)> = jobs.into_iter().map(|job| (job, vec![])).collect();
    for _ in 0..rounds {
        for (job, costs) in &mut runs {
            if costs.iter().map(|cost| cost.time).sum::<Duration>() < ENOUGH {
                costs.push(job.run().unwrap_or_else(|error| panic!("{job:?}: {error}")));
            }
        }
    }
    runs.into_iter().filter_map(|(_, costs)| costs.into_iter().min_by_key(|c| c.time)).collect()
}

/// Whether `peer` is installed. Says which version it is, or that it is missing.
pub fn is_installed(peer: &str) -> bool {
    let answer = Job::new(peer, if peer.starts_with("lua") { "-v" } else { "--version" }).run();
    match &answer {
        Ok(cost) => {
            let version = cost.first_line.split("Copyright").next().unwrap_or_default();
            println!("- `{peer}` is {}.", version.trim_end_matches([' ', '-']));
        }
        Err(_) => println!("- `{peer}` is not installed, and is left out."),
    }
    answer.is_ok()
}
