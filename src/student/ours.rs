//! What our own compiler and machine make of a program: the answer that a student's is held to.

use std::io::{self, Write};

use quadrille_vm::{Input, Machine, SourceFile};

use crate::driver::{Ending, Host, Lang, Options, Run, compile, explain_stop};
use crate::text::Diagnostic;

/// What should become of a program.
#[derive(Clone, Debug)]
pub enum Ours {
    /// It has errors. This is the first.
    Refused(String),
    /// It runs.
    Ran {
        /// What it prints.
        output: Vec<u8>,
        /// The run-time error that ends it, if one does.
        trap: Option<String>,
    },
}

/// When to give up on a run of ours.
pub struct Patience<'a> {
    /// How many quads it may run.
    pub max_steps: Option<u64>,
    /// How many bytes it may print.
    pub max_output: usize,
    /// Asked now and then, since a library has no clock.
    pub is_late: &'a dyn Fn() -> bool,
}

impl Ours {
    /// Compiles `file`, and runs it on `input`. An error says why there is no answer.
    pub fn of(
        file: &SourceFile,
        lang: Lang,
        input: &[u8],
        options: &Options,
        patience: Patience,
    ) -> Result<Ours, String> {
        let word = |error: &Diagnostic| {
            format!("line {}: {}", file.line_of(error.primary.span.start), error.message)
        };
        let program = match compile(file.clone(), lang, options) {
            Ok(compiled) => compiled.program,
            Err(rejected) => {
                let first = rejected.diagnostics.iter().find(|diagnostic| diagnostic.is_error());
                return Ok(Ours::Refused(first.map(word).unwrap_or_default()));
            }
        };
        let mut machine = Machine::new(program, options.limits).map_err(|e| e.to_string())?;
        let mut run =
            Run { input: Input::whole(input), max_steps: patience.max_steps, journal: None };
        let mut host = Capture { is_late: patience.is_late, ..Capture::new(patience.max_output) };
        match run.finish(&mut machine, &mut host) {
            Ending::StepLimit => Err("our own run reaches --max-steps".to_owned()),
            Ending::Interrupted => Err("our own run does not end within --timeout".to_owned()),
            Ending::OutputFailed(_) => {
                Err(format!("our own run prints more than {} MiB", patience.max_output >> 20))
            }
            ending => {
                let trap = explain_stop(&machine, &ending).as_ref().map(word);
                Ok(Ours::Ran { output: host.output, trap })
            }
        }
    }
}

/// A host that keeps what is printed, up to a limit.
pub(super) struct Capture<'a> {
    pub output: Vec<u8>,
    max_output: usize,
    is_late: &'a dyn Fn() -> bool,
}

impl Capture<'_> {
    pub fn new(max_output: usize) -> Self {
        Capture { output: Vec::new(), max_output, is_late: &|| false }
    }
}

impl Write for Capture<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.output.len() + bytes.len() > self.max_output {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Host for Capture<'_> {
    fn more_input(&mut self, input: &mut Input) {
        input.close();
    }

    fn interrupted(&mut self) -> bool {
        (self.is_late)()
    }
}
