//! The REPL's state: each entry is checked, lowered and run as one more chunk of one program.
//!
//! Invariant: an entry that fails, at any stage, changes nothing.

use quadrille_vm::{
    FileId, FrameId, Input, Journal, LoadError, Machine, Operand, SourceFile, Span,
};

use crate::driver::{
    Added, Compiler, Ending, Host, Lang, Options, Run, explain_trap, on_deep_stack,
};

use crate::text::{Diagnostic, Reporter};

/// Everything that has been entered so far.
pub struct Session {
    compiler: Compiler,
    machine: Machine,
    /// What the last entry was given to read, and left.
    unread: Input,
    entries: usize,
}

/// What came of an entry.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reply {
    /// How its run ended; none if it was rejected.
    pub ending: Option<Ending>,
    /// Its value, as `42 : integer`, if it was an expression.
    pub value: Option<String>,
    /// Its errors and warnings, rendered.
    pub messages: String,
}

/// Why an entry did not get to run.
enum Refusal {
    Diagnostics(Vec<Diagnostic>),
    Load(LoadError),
}

impl From<LoadError> for Refusal {
    fn from(error: LoadError) -> Refusal {
        Refusal::Load(error)
    }
}

impl Session {
    /// An empty session; none if `lang` is object code.
    pub fn new(lang: Lang, options: &Options) -> Option<Session> {
        Some(Session {
            compiler: Compiler::new(lang.source()?),
            machine: Machine::empty(options.map, options.limits),
            unread: Input::default(),
            entries: 0,
        })
    }

    /// Whether `text` is the start of an entry that needs more lines.
    pub fn is_unfinished(&self, text: &str) -> bool {
        let language = self.compiler.language;
        on_deep_stack(|| language.is_unfinished(text))
    }

    /// Checks and runs one entry.
    pub fn submit(&mut self, text: &str, host: &mut impl Host, reporter: &Reporter) -> Reply {
        self.entries += 1;
        let file = SourceFile::new(format!("entry {}", self.entries), text);
        let mark = self.compiler.frontend.mark();
        let reply = match self.compile(&file) {
            Ok(Added { value, warnings }) => self.run(value, warnings, host, reporter),
            Err(diagnostics) => {
                let files = [self.machine.program().files(), &[file]].concat();
                Reply { ending: None, value: None, messages: reporter.render(&files, &diagnostics) }
            }
        };
        if reply.ending != Some(Ending::Done) {
            self.compiler.rewind(mark);
        }
        reply
    }

    fn compile(&mut self, file: &SourceFile) -> Result<Added, Vec<Diagnostic>> {
        let id = FileId(self.machine.program().files().len() as u32);
        let appended = self
            .machine
            .append(|program| self.compiler.add_entry(file, program).map_err(Refusal::Diagnostics));
        appended.map_err(|refusal| match refusal {
            Refusal::Diagnostics(diagnostics) => diagnostics,
            Refusal::Load(error) => {
                vec![Diagnostic::error(Span::new(id, 0..file.text().len()), error.to_string())]
            }
        })
    }

    fn run(
        &mut self,
        value: Option<Operand>,
        mut diagnostics: Vec<Diagnostic>,
        host: &mut impl Host,
        reporter: &Reporter,
    ) -> Reply {
        let machine = &mut self.machine;
        let mut run = Run {
            input: std::mem::take(&mut self.unread),
            max_steps: None,
            journal: Some(Journal::begin(machine)),
        };
        let ending = run.finish(machine, host);
        if let Ending::Trapped(trap) = &ending {
            diagnostics.push(explain_trap(machine, trap));
        }
        let messages = reporter.render(machine.program().files(), &diagnostics);
        if ending != Ending::Done {
            let changes = run.journal.map(|journal| journal.changes(machine));
            machine.undo(&changes.unwrap_or_default());
            machine.drop_chunk();
            return Reply { ending: Some(ending), value: None, messages };
        }
        self.unread.push(&run.input.bytes()[machine.bytes_read()..]);
        let dialect = &machine.program().dialect;
        let value = value.and_then(|operand| machine.read(FrameId::TOP, operand).ok());
        let value = value
            .map(|value| format!("{} : {}", dialect.literal(value), dialect.type_name(value.ty())));
        Reply { ending: Some(ending), value, messages }
    }
}
