//! Strings the stages together: from a file to a program, to a listing, or to a run.

mod compile;
mod compiler;
mod costs;
mod emit;
mod lang;
mod run;

pub(crate) use compile::listings;
pub use compile::{Compiled, Options, Rejected, compile};
pub(crate) use compiler::{Added, Compiler, compiler};
pub use costs::{show_profile, show_stats};
pub(crate) use emit::list_tokens;
pub use emit::{EmitError, Form, Stage, Style, emit, read_map, show_map};
pub use lang::Lang;
pub use run::{Ending, Host, Run, explain_stop};

/// Runs `job` on a stack that is deep enough for any program within the nesting limit. The caller's
/// own may be as small as a megabyte.
pub(crate) fn on_deep_stack<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    const STACK: usize = 256 << 20;
    thread_local!(static IS_DEEP: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    if IS_DEEP.get() {
        return job();
    }
    // Under a cap on address space the system may refuse so much, and most programs need little.
    let mut job = Some(job);
    let mut run = || job.take().expect("only one thread starts")();
    for size in [STACK, STACK / 16] {
        let joined = std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(size).spawn_scoped(scope, || {
                IS_DEEP.set(true);
                run()
            });
            thread.map(|thread| thread.join())
        });
        if let Ok(outcome) = joined {
            return outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    }
    run()
}
