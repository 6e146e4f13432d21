//! A stack that is deep enough for the stages that recurse.

/// Runs `job` on a stack that is deep enough for any program within the nesting limit. The caller's
/// own may be as small as a megabyte.
pub(crate) fn on_deep_stack<T>(job: impl FnOnce() -> T) -> T {
    const STACK: usize = 256 << 20;
    // A WebAssembly module has the one stack that it was linked with.
    if cfg!(target_family = "wasm") {
        return job();
    }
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
