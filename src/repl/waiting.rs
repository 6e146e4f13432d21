//! Compiling so that the user can interrupt it. The host is given a job that owns a copy of all that
//! it changes, so it may give up on that job at any moment.

use std::sync::mpsc;

use quadrille_vm::SourceFile;

use super::workspace::Workspace;
use super::{Reply, Verdict};
use crate::driver::{Added, Host};
use crate::front::Goal;
use crate::text::Reporter;

/// A text of fewer bytes compiles in a moment, and is not worth a copy of the workspace.
const LONG_TEXT: usize = 32 << 10;

/// What `job` gives, unless the user interrupts it.
pub fn result_of<T: Send + 'static>(
    host: &mut dyn Host,
    job: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Box<Reply>> {
    let (sender, receiver) = mpsc::channel();
    let is_done = host.wait_for(Box::new(move || drop(sender.send(job()))));
    match receiver.try_recv() {
        Ok(result) if is_done => Ok(result),
        _ => Err(Reply::new(Verdict::Interrupted, String::new()).into()),
    }
}

impl Workspace {
    /// As [`Workspace::compile`]. If the user interrupts it, nothing has changed.
    pub fn compile_interruptibly(
        &mut self,
        file: SourceFile,
        goal: Goal,
        reporter: &Reporter,
        host: &mut dyn Host,
    ) -> Result<Added, Box<Reply>> {
        if file.text().len() < LONG_TEXT {
            return self.compile(file, goal, reporter);
        }
        let (mut copy, reporter) = (self.clone(), *reporter);
        let (added, copy) = result_of(host, move || (copy.compile(file, goal, &reporter), copy))?;
        *self = copy;
        added
    }
}
