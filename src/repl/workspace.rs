//! The state of one language: its program so far, and how to take each entry back.

use quadrille_vm::{
    Change, FileId, FrameId, Input, Journal, LoadError, Machine, Mark, Quad, SourceFile, Span,
    Type, view,
};

use super::trail::Trail;
use super::{Reply, Verdict};
use crate::driver::{Added, Compiler, Ending, Host, Lang, Options, Run, compiler, explain_stop};
use crate::formats::map;
use crate::front::{Goal, Language};
use crate::text::{Diagnostic, Reporter};

#[derive(Clone)]
pub struct Workspace {
    pub lang: Lang,
    pub language: &'static dyn Language,
    pub compiler: Box<dyn Compiler>,
    pub machine: Machine,
    /// The entries that stand, each a chunk of the program.
    pub history: Vec<Entry>,
    /// The last entry, if it failed as it ran.
    pub failed: Option<Entry>,
    pub trail: Trail,
    /// What the last entry was given to read, and left.
    unread: Input,
}

/// An entry that has run.
#[derive(Clone)]
pub struct Entry {
    pub file: SourceFile,
    pub goal: Goal,
    /// The program before it.
    pub before: Mark,
    /// The cells that it changed.
    pub changes: Vec<Change>,
    pub input: Vec<u8>,
    /// How many quads it ran.
    pub steps: u64,
    /// Whether it declared nothing, changed no variable and read no input.
    pub only_looks: bool,
}

/// All that it takes to run an entry again.
#[derive(Clone)]
pub struct Record {
    pub file: SourceFile,
    pub goal: Goal,
    pub input: Vec<u8>,
}

impl Entry {
    pub fn record(&self) -> Record {
        Record { file: self.file.clone(), goal: self.goal, input: self.input.clone() }
    }
}

/// An entry that has been compiled, and whose run is not over.
pub struct Running {
    added: Added,
    run: Run,
    /// How many classes there were before it.
    classes: usize,
}

/// Why an entry did not get to run.
enum Refusal {
    Errors(String),
    Load(LoadError),
}

impl From<LoadError> for Refusal {
    fn from(error: LoadError) -> Refusal {
        Refusal::Load(error)
    }
}

impl Workspace {
    pub fn new(lang: Lang, options: &Options) -> Option<Workspace> {
        let language = lang.source()?;
        Some(Workspace {
            lang,
            language,
            compiler: compiler(language),
            machine: Machine::empty(options.map, options.limits),
            history: Vec::new(),
            failed: None,
            trail: Trail::default(),
            unread: Input::default(),
        })
    }

    /// Adds `file` to the program and its history, ready to run.
    pub fn compile(
        &mut self,
        file: SourceFile,
        goal: Goal,
        reporter: &Reporter,
    ) -> Result<Added, Box<Reply>> {
        let before = self.machine.program().mark();
        let appended = self.machine.append(|program| {
            let added = self.compiler.add_entry(&file, goal, program);
            added.map_err(|diagnostics| {
                Refusal::Errors(reporter.render(program.files(), &diagnostics))
            })
        });
        let (verdict, messages) = match appended {
            Ok(mut added) => {
                added.warnings.extend(map::left_out(self.machine.program(), &before));
                self.history.push(Entry {
                    file,
                    goal,
                    before,
                    changes: Vec::new(),
                    input: Vec::new(),
                    steps: 0,
                    only_looks: false,
                });
                return Ok(added);
            }
            Err(Refusal::Errors(messages)) => (Verdict::Rejected, messages),
            Err(Refusal::Load(error)) => {
                let error = Diagnostic::error(
                    Span::new(FileId(0), 0..file.text().len()),
                    error.to_string(),
                );
                (Verdict::Rejected, reporter.render(&[file], &[error]))
            }
        };
        self.compiler.forget_entry();
        Err(Reply::new(verdict, messages).into())
    }

    /// Compiles `file`, and gets it ready to run.
    pub fn start(
        &mut self,
        file: SourceFile,
        goal: Goal,
        host: &mut dyn Host,
        max_steps: Option<u64>,
        reporter: &Reporter,
    ) -> Result<Running, Box<Reply>> {
        let classes = self.compiler.class_count();
        let added = self.compile_interruptibly(file, goal, reporter, host)?;
        let journal = Some(Journal::begin(&self.machine));
        Ok(Running { added, run: Run { input: self.unread.clone(), max_steps, journal }, classes })
    }

    /// Lets the entry run, until it ends or the host pauses it.
    pub fn run(&mut self, running: &mut Running, host: &mut dyn Host) -> Ending {
        running.run.finish(&mut self.machine, host)
    }

    /// Keeps the entry if it has ended well, and else takes it back.
    pub fn conclude(&mut self, running: Running, ending: Ending, reporter: &Reporter) -> Reply {
        let Running { added: Added { value, compound, mut warnings }, run, classes } = running;
        let machine = &mut self.machine;
        warnings.extend(explain_stop(machine, &ending));
        let mut reply = Reply::new(
            Verdict::Ran(ending.clone()),
            reporter.render(machine.program().files(), &warnings),
        );

        let entry = self.history.last_mut().expect("`compile` has added it");
        entry.changes = run.journal.map(|journal| journal.changes(machine)).unwrap_or_default();
        (entry.input, entry.steps) = (run.input.bytes().to_vec(), machine.steps());
        if ending != Ending::Done {
            // The input stays as it was, unless it is what failed: that would fail every time.
            if matches!(machine.next_quad(), Some(Quad::Read { .. }))
                && matches!(ending, Ending::Trapped(_))
            {
                self.unread = Input::default();
            }
            self.failed = self.undo();
            return reply;
        }
        self.unread = Input::default();
        self.unread.push(&entry.input.split_off(machine.bytes_read()));
        self.failed = None;
        if let Some(value) = value.and_then(|operand| machine.read(FrameId::TOP, operand).ok()) {
            reply.answer = match value.ty() {
                Type::Dynamic => format!("{}\n", machine.show_value(value)),
                _ => format!("{} : {}\n", machine.show_value(value), machine.show_type(value)),
            };
        }
        if let Some(whole) = compound.and_then(|name| self.compound(&name)) {
            let ty = view::type_of(self.machine.program(), &whole.variable);
            reply.answer = format!("{} : {ty}\n", whole.text());
        }
        let last = self.history.len() - 1;
        self.history[last].only_looks =
            self.compiler.class_count() == classes && self.leaves_no_trace(&self.history[last]);
        reply
    }

    /// Whether `entry`, the last one, has read nothing and left variables and functions as they were.
    fn leaves_no_trace(&self, entry: &Entry) -> bool {
        entry.input.is_empty()
            && self.new_variables(entry).next().is_none()
            && self.new_functions(entry).next().is_none()
            && self.changed_variables(entry).next().is_none()
    }

    /// Takes back the last entry that stands.
    pub fn undo(&mut self) -> Option<Entry> {
        let entry = self.history.pop()?;
        self.machine.undo(&entry.changes);
        self.machine.drop_chunk();
        self.compiler.forget_entry();
        Some(entry)
    }

    /// Compiles `file` only to let `look` see what it becomes.
    pub fn preview<T>(
        &mut self,
        file: SourceFile,
        goal: Goal,
        reporter: &Reporter,
        look: impl FnOnce(&Workspace, Added) -> T,
    ) -> Result<T, Box<Reply>> {
        let added = self.compile(file, goal, reporter)?;
        let seen = look(self, added);
        self.undo();
        Ok(seen)
    }

    /// Runs an entry again on the input that it once read, and drops what it prints.
    pub fn enter_again(
        &mut self,
        Record { file, goal, input }: &Record,
        host: &mut dyn Host,
        reporter: &Reporter,
    ) -> Result<(), Box<Reply>> {
        let waiting = std::mem::replace(&mut self.unread, Input::whole(input.clone()));
        let mut host = Muted(host);
        let reply = match self.start(file.clone(), *goal, &mut host, None, reporter) {
            Ok(mut running) => {
                let ending = self.run(&mut running, &mut host);
                self.conclude(running, ending, reporter)
            }
            Err(rejected) => *rejected,
        };
        self.unread = waiting;
        if reply.ran_well() { Ok(()) } else { Err(reply.into()) }
    }
}

/// A host that can only interrupt.
struct Muted<'a>(&'a mut dyn Host);

impl std::io::Write for Muted<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl Host for Muted<'_> {
    fn more_input(&mut self, input: &mut Input) {
        input.close();
    }

    fn interrupted(&mut self) -> bool {
        self.0.interrupted()
    }

    fn wait_for(&mut self, job: Box<dyn FnOnce() + Send>) -> bool {
        self.0.wait_for(job)
    }
}
