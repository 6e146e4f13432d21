//! Runs a command that may hang, fork or flood its output.
//!
//! It leads a process group, which is killed when it ends, however it ends. `family` finds the
//! processes that have left the group.

use std::fs::File;
use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use quadrille::student::{Exit, Theirs};

use super::family;
use crate::cli::scratch;

/// The most that a run may print, on both streams together.
pub const MAX_OUTPUT: usize = 8 << 20;
/// The most processes that it may have at once.
const MAX_PROCESSES: usize = 100;
/// How often they are counted.
const CENSUS: Duration = Duration::from_millis(100);
/// How long to wait for the end of the pipes, which a process that got away may hold open.
const GRACE: Duration = Duration::from_secs(1);

/// Runs `command` on `input`, until it ends or reaches a limit.
pub fn run(command: &mut Command, input: File, timeout: Duration) -> io::Result<Theirs> {
    command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = scratch::spawn_group(command)?;
    let watched = Pipes::of(&mut child)
        .and_then(|mut pipes| Ok((watch(&mut child, &mut pipes, timeout)?, pipes)));
    if !matches!(watched, Ok((Exit::Status(_) | Exit::Signal(_), _))) {
        family::kill(child.id());
    }
    scratch::kill(child.id());
    child.wait()?;
    family::reap(child.id());

    let (mut exit, mut pipes) = watched?;
    let killed = Instant::now();
    while !pipes.is_flooded() && killed.elapsed() < GRACE && pipes.receive(CENSUS) {}
    if pipes.is_flooded() {
        exit = Exit::Flooded(MAX_OUTPUT);
    }
    let [stdout, stderr] = pipes.kept;
    Ok(Theirs { exit, stdout, stderr })
}

fn watch(child: &mut Child, pipes: &mut Pipes, timeout: Duration) -> io::Result<Exit> {
    let start = Instant::now();
    let mut counted = start;
    loop {
        if !pipes.receive(Duration::from_millis(10)) {
            // The pipes close just before the process ends.
            thread::sleep(Duration::from_millis(1));
        }
        if let Some(status) = child.try_wait()? {
            return Ok(exit_of(status));
        }
        if pipes.is_flooded() {
            return Ok(Exit::Flooded(MAX_OUTPUT));
        }
        if start.elapsed() > timeout {
            return Ok(Exit::TimedOut(timeout.as_secs_f64()));
        }
        if counted.elapsed() > CENSUS {
            if family::of(child.id()).len() > MAX_PROCESSES {
                return Ok(Exit::Forked(MAX_PROCESSES));
            }
            counted = Instant::now();
        }
    }
}

fn exit_of(status: ExitStatus) -> Exit {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return Exit::Signal(signal);
    }
    Exit::Status(status.code().unwrap_or(-1))
}

/// Some bytes, and the index of their stream in [`Pipes::kept`].
type Chunk = (usize, Vec<u8>);

/// A child's standard output and error. A thread reads each, so that neither pipe can fill up.
struct Pipes {
    chunks: Receiver<Chunk>,
    kept: [Vec<u8>; 2],
}

impl Pipes {
    fn of(child: &mut Child) -> io::Result<Pipes> {
        let (sender, chunks) = mpsc::sync_channel(16);
        forward(0, child.stdout.take().expect("it is piped"), sender.clone())?;
        forward(1, child.stderr.take().expect("it is piped"), sender)?;
        Ok(Pipes { chunks, kept: Default::default() })
    }

    /// Waits for one more chunk, and tells whether a pipe is still open.
    fn receive(&mut self, patience: Duration) -> bool {
        match self.chunks.recv_timeout(patience) {
            Ok((stream, bytes)) => self.kept[stream].extend(bytes),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return false,
        }
        true
    }

    fn is_flooded(&self) -> bool {
        self.kept.iter().map(Vec::len).sum::<usize>() > MAX_OUTPUT
    }
}

/// Sends what comes through `pipe`, until it ends or nobody listens.
fn forward(
    stream: usize,
    mut pipe: impl Read + Send + 'static,
    sender: SyncSender<Chunk>,
) -> io::Result<()> {
    let copy = move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(count @ 1..) = pipe.read(&mut buffer)
            && sender.send((stream, buffer[..count].to_vec())).is_ok()
        {}
    };
    thread::Builder::new().spawn(copy).map(drop)
}
