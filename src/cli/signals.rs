//! Ctrl-C, SIGTERM and SIGHUP.
//!
//! A thread waits for them, so they end a command whatever it is doing: compiling, or waiting for a
//! pipe. Invariant: whatever must not outlive the process (a draft, a child, a raw terminal) is held
//! by a [`Guarded`], and that thread clears it away first.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

static CTRL_C_ENDS: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(AtomicBool::new(true)));
static CTRL_C_PRESSED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// What Ctrl-C does for as long as this lives.
pub struct CtrlC {
    ended_before: bool,
}

impl CtrlC {
    /// Ctrl-C only sets a flag, which the caller must poll with [`CtrlC::take`].
    pub fn asks() -> CtrlC {
        CtrlC { ended_before: CTRL_C_ENDS.swap(false, SeqCst) }
    }

    /// Ctrl-C ends the process, as it does by default.
    pub fn ends() -> CtrlC {
        CtrlC { ended_before: CTRL_C_ENDS.swap(true, SeqCst) }
    }

    /// Whether Ctrl-C was pressed since the last call.
    pub fn take() -> bool {
        CTRL_C_PRESSED.swap(false, SeqCst)
    }
}

impl Drop for CtrlC {
    fn drop(&mut self) {
        CTRL_C_ENDS.store(self.ended_before, SeqCst);
    }
}

type Cleanup = Box<dyn FnOnce() + Send>;

/// The cleanup of each [`Guarded`], oldest first.
fn cleanups() -> MutexGuard<'static, Vec<Option<Cleanup>>> {
    static CLEANUPS: Mutex<Vec<Option<Cleanup>>> = Mutex::new(Vec::new());
    CLEANUPS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A value that is cleared away even if a signal ends the process, when no destructor runs.
pub struct Guarded<T> {
    /// Fields drop in order, so the value goes while its cleanup is still registered.
    value: T,
    _registration: Registration,
}

struct Registration(usize);

impl<T> Guarded<T> {
    /// `make` gives the value, and the cleanup that clears it away. No signal comes between the two.
    pub fn new<F: FnOnce() + Send + 'static, E>(
        make: impl FnOnce() -> Result<(T, F), E>,
    ) -> Result<Guarded<T>, E> {
        let mut cleanups = cleanups();
        let (value, cleanup) = make()?;
        cleanups.push(Some(Box::new(cleanup)));
        Ok(Guarded { value, _registration: Registration(cleanups.len() - 1) })
    }

    /// Uses the value up, and guards it until that is done.
    pub fn finish<R>(self, last_use: impl FnOnce(T) -> R) -> R {
        last_use(self.value)
    }
}

impl<T> Deref for Guarded<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Guarded<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        let mut cleanups = cleanups();
        cleanups[self.0] = None;
        while cleanups.pop_if(|last| last.is_none()).is_some() {}
    }
}

/// Does `job` with no signal in the middle. It must not make or drop a [`Guarded`].
pub fn hold<T>(job: impl FnOnce() -> T) -> T {
    let _cleanups = cleanups();
    job()
}

/// Ends the process, after a Ctrl-C that the command has seen for itself.
pub fn end_by_ctrl_c() -> ! {
    let _ = std::io::Write::flush(&mut std::io::stdout());
    end(SIGINT)
}

/// Runs the cleanups, newest first, and ends the process as `signal` would have. A shell leaves a
/// loop only if its command dies of Ctrl-C: one that exits, even with 130, has dealt with it.
pub fn end(signal: i32) -> ! {
    // The lock is never given back, so the main thread can neither make more nor get to its exit.
    let mut cleanups = cleanups();
    for cleanup in cleanups.drain(..).rev().flatten() {
        cleanup();
    }
    // A container's first process cannot die of its own signal.
    if cfg!(unix) && std::process::id() != 1 {
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
    signal_hook::low_level::exit(128 + signal)
}

/// The signals that ask a process to end.
#[cfg(unix)]
pub const ENDINGS: [i32; 4] = {
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
    [SIGINT, SIGTERM, SIGHUP, SIGQUIT]
};

/// Starts to wait for signals. If the system refuses, they still end the process, only less tidily.
#[cfg(unix)]
pub fn watch() {
    use std::io::IsTerminal;

    use signal_hook::consts::{SIGHUP, SIGXFSZ};
    use signal_hook::iterator::Signals;

    // With a handler, a write past the limit on a file's size fails as on a full disk.
    let _ = flag::register(SIGXFSZ, Arc::default());
    let Ok(mut signals) = Signals::new([0; 0]) else { return };
    let handle = signals.handle();
    let watcher = std::thread::Builder::new().stack_size(256 << 10).spawn(move || {
        for signal in signals.forever() {
            if signal != SIGINT || CTRL_C_ENDS.load(SeqCst) {
                end(signal);
            }
            CTRL_C_PRESSED.store(true, SeqCst);
        }
    });
    if watcher.is_err() {
        return;
    }
    // What `nohup` or a script's `&` has us ignore stays ignored; if we cannot tell, SIGHUP may be.
    // But `nohup` never leaves the output on a terminal, and a screen must not outlive its own.
    let bit = |signal: i32| 1 << (signal - 1);
    let mut ignored = ignored_signals().unwrap_or(bit(SIGHUP));
    if std::io::stdout().is_terminal() {
        ignored &= !bit(SIGHUP);
    }
    for signal in ENDINGS.into_iter().filter(|&signal| ignored & bit(signal) == 0) {
        let _ = handle.add_signal(signal);
    }
}

/// The mask of ignored signals: bit 0 is signal 1. Only Linux tells this without `unsafe`.
#[cfg(unix)]
fn ignored_signals() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}

/// Outside Unix there is only Ctrl-C, and it runs no cleanups.
#[cfg(not(unix))]
pub fn watch() {
    let status = super::status::Status::Interrupted as i32;
    let _ = flag::register_conditional_shutdown(SIGINT, status, CTRL_C_ENDS.clone());
    let _ = flag::register(SIGINT, CTRL_C_PRESSED.clone());
}
