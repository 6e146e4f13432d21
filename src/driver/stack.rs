//! A stack that is deep enough for the stages that recurse.

#[cfg(any(unix, windows))]
const STACK: usize = 256 << 20;

/// Runs `job` on a stack that is deep enough for any program within the nesting limit. The caller's
/// own may be as small as a megabyte.
pub(crate) fn on_deep_stack<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    switch_stacks(job)
}

#[cfg(unix)]
fn switch_stacks<T>(job: impl FnOnce() -> T) -> T {
    // Under a cap on address space the system may refuse so much, and most programs need little.
    let is_there = |bytes| {
        let mut probe = Vec::<u8>::new();
        let is_granted = probe.try_reserve_exact(bytes).is_ok();
        std::hint::black_box(probe);
        is_granted
    };
    let size = if is_there(2 * STACK) { STACK } else { STACK / 16 };
    stacker::maybe_grow(size / 2, size, job)
}

/// Windows commits all the memory of a fiber's stack, which stacker would use, but only reserves a
/// thread's.
#[cfg(windows)]
fn switch_stacks<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    use std::{panic, thread};

    let mut job = Some(job);
    let mut run = || job.take().expect("it runs once")();
    let on_thread = thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, &mut run).ok()?;
        Some(worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    });
    on_thread.unwrap_or_else(run)
}

/// A WebAssembly module has the one stack that it was linked with.
#[cfg(not(any(unix, windows)))]
fn switch_stacks<T>(job: impl FnOnce() -> T) -> T {
    job()
}
