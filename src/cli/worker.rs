//! Work that Ctrl-C can cut short. The compiler never looks for an interruption, so it runs on a
//! thread of its own, on data of its own, and we stop waiting for it. What it makes is then dropped.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

/// As large as a main thread's usually is.
const STACK: usize = 8 << 20;
const POLL: Duration = Duration::from_millis(20);

/// What `job` gives, or none if `interrupted` says so first.
pub fn unless_interrupted<T: Send + 'static, Job: FnOnce() -> T + Send + 'static>(
    mut interrupted: impl FnMut() -> bool,
    job: Job,
) -> Option<T> {
    // The job is sent after the thread has started, so that we still have it if there is no thread.
    let ((give, jobs), (answer, answers)) = (mpsc::channel::<Job>(), mpsc::channel());
    let worker = thread::Builder::new().stack_size(STACK).spawn(move || {
        if let Ok(job) = jobs.recv() {
            let _ = answer.send(job());
        }
    });
    let Ok(worker) = worker else { return Some(job()) };
    let _ = give.send(job);
    loop {
        let answer = answers.recv_timeout(POLL);
        if interrupted() {
            return None;
        }
        match answer {
            Ok(made) => return Some(made),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => panic::resume_unwind(worker.join().err()?),
        }
    }
}
