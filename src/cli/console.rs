//! The standard streams.

use std::io::{self, BufRead, BufWriter, Stdout, Write};

use quadrille::Host;
use quadrille::vm::Input;

use super::signals::CtrlC;
use super::status::{Failure, Outcome};

/// Writes to standard error. If that fails there is nobody left to tell.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Writes to standard output.
pub fn print(text: &str) -> Outcome {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(Failure::output)
}

/// Reads a line of standard input, which is empty at its end.
pub fn read_line() -> Vec<u8> {
    // Nothing polls for Ctrl-C while the read blocks, so it must end the process.
    let _ctrl_c = CtrlC::ends();
    let mut line = Vec::new();
    let _ = io::stdin().lock().read_until(b'\n', &mut line);
    line
}

/// A program's standard input and output.
pub struct Console(BufWriter<Stdout>);

impl Console {
    pub fn new() -> Console {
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
        match read_line().as_slice() {
            [] => input.close(),
            line => input.push(line),
        }
    }

    fn interrupted(&mut self) -> bool {
        CtrlC::take()
    }
}
