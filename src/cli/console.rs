//! The standard streams and Ctrl-C.

use std::io::{self, BufRead, BufWriter, Stdout, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use quadrille::Host;
use quadrille::vm::Input;
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use super::status::{Failure, Outcome, Status};

/// Writes to standard error. If that fails there is nobody left to tell.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Writes to standard output.
pub fn print(text: &str) -> Outcome {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(Failure::output)
}

/// Once this is in use, Ctrl-C only raises a flag, so that a command can flush and tidy up.
pub static CTRL_C: LazyLock<CtrlC> = LazyLock::new(|| {
    let ctrl_c = CtrlC { pressed: Arc::default(), waiting: Arc::default() };
    // Without these handlers Ctrl-C still ends the process, only less tidily.
    let _ = flag::register_conditional_shutdown(
        SIGINT,
        Status::Interrupted as i32,
        ctrl_c.waiting.clone(),
    );
    let _ = flag::register(SIGINT, ctrl_c.pressed.clone());
    ctrl_c
});

pub struct CtrlC {
    pressed: Arc<AtomicBool>,
    waiting: Arc<AtomicBool>,
}

impl CtrlC {
    /// Whether it was pressed since the last time of asking.
    pub fn take(&self) -> bool {
        self.pressed.swap(false, Ordering::Relaxed)
    }

    /// Reads a line of standard input, which is empty at its end. Nothing would look at the flag
    /// during the wait, so there Ctrl-C ends the process.
    pub fn read_line(&self) -> Vec<u8> {
        let mut line = Vec::new();
        self.waiting.store(true, Ordering::SeqCst);
        let _ = io::stdin().lock().read_until(b'\n', &mut line);
        self.waiting.store(false, Ordering::SeqCst);
        line
    }
}

/// A program's standard input and output.
pub struct Console(BufWriter<Stdout>);

impl Console {
    pub fn new() -> Console {
        CTRL_C.take();
        Console(BufWriter::with_capacity(1 << 16, io::stdout()))
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Host for Console {
    fn more_input(&mut self, input: &mut Input) {
        match CTRL_C.read_line().as_slice() {
            [] => input.close(),
            line => input.push(line),
        }
    }

    fn interrupted(&mut self) -> bool {
        CTRL_C.take()
    }
}
