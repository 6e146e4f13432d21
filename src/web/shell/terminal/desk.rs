//! What a run and a session see of the page: the terminal, the clock, and a few files.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::rc::Rc;

use quadrille::class::Sample;
use quadrille::repl::draft::Typed;
use quadrille::vm::{Debugger, Input, Machine, SourceFile, printable};
use quadrille::{Host, Reporter, repl};
use quadrille_tui::Listings;

use super::console::Console;
use super::shared::Shared;
use crate::Clock;
use crate::limits::REPLAY_SECONDS;
use crate::project::source_file;
use crate::tools::Download;

/// How many milliseconds of work are done for one request.
const SLICE: f64 = 25.0;

pub struct Desk {
    pub console: Console,
    pub shared: Rc<Shared>,
    /// Columns and rows.
    pub size: (u16, u16),
    pub clock: Clock,
    /// When the work for this request began.
    began: f64,
    /// The sessions that `:load` can read, besides the editor's program.
    pub files: BTreeMap<String, String>,
    /// The user wants the run to stop.
    pub stop: bool,
    /// A replay has taken too long, and was stopped.
    pub timed_out: bool,
    /// The run is paused until `input` has a line.
    pub wants_input: bool,
    pub input: Option<Typed>,
    /// What `:debug` wants shown, once the command is over.
    pub to_debug: Option<(Debugger, Listings)>,
}

impl Desk {
    pub fn new(clock: Clock) -> Desk {
        Desk {
            console: Console::default(),
            shared: Rc::default(),
            size: (80, 24),
            clock,
            began: clock(),
            files: BTreeMap::new(),
            stop: false,
            timed_out: false,
            wants_input: false,
            input: None,
            to_debug: None,
        }
    }

    pub fn columns(&self) -> usize {
        self.size.0.into()
    }

    pub fn reporter(&self) -> Reporter {
        let mut reporter = Reporter::default();
        (reporter.color, reporter.width) = (true, self.columns());
        reporter
    }

    pub fn begin_slice(&mut self) {
        self.began = (self.clock)();
    }

    pub fn slice_is_over(&self) -> bool {
        (self.clock)() - self.began >= SLICE || self.console.is_full()
    }

    pub fn file_names(&self) -> Vec<String> {
        let names = [self.shared.edited.borrow().name.clone()].into_iter();
        names.chain(self.files.keys().cloned()).map(|name| printable(&name)).collect()
    }
}

impl Write for Desk {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.console.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Host for Desk {
    fn more_input(&mut self, input: &mut Input) {
        match self.input.take() {
            Some(Typed::Line(line)) => input.push((line + "\n").as_bytes()),
            Some(Typed::Cancelled) => self.stop = true,
            Some(Typed::End) => input.close(),
            None => self.wants_input = true,
        }
    }

    fn interrupted(&mut self) -> bool {
        // Only a replay gets this far, since it does not pause.
        self.timed_out |= (self.clock)() - self.began > f64::from(REPLAY_SECONDS * 1000);
        self.stop || self.timed_out
    }

    fn pauses(&mut self) -> bool {
        self.wants_input || self.slice_is_over()
    }

    fn wait_for(&mut self, job: Box<dyn FnOnce() + Send>) -> bool {
        job();
        self.begin_slice();
        true
    }
}

impl repl::Desk for Desk {
    fn read_file(&mut self, path: &str) -> Result<SourceFile, String> {
        let edited = self.shared.edited.borrow();
        if path == edited.name {
            return source_file(path, &edited.text);
        }
        match (self.files.get(path), Sample::find(path)) {
            (Some(text), _) => source_file(path, text),
            (_, Ok(sample)) => Err(format!("for that sample, type `:sample {}`", sample.name())),
            _ => Err(format!(
                "a page cannot read {path} by its name: open it first. It has {}",
                self.file_names().join(", ")
            )),
        }
    }

    /// The browser never replaces a file, so there is nothing to ask.
    fn write_file(&mut self, path: &str, text: &str, _: bool) -> Result<(), String> {
        let (name, text) = (path.to_owned(), text.to_owned());
        self.files.insert(name.clone(), text.clone());
        self.shared.downloads.borrow_mut().push(Download { name, text });
        Ok(())
    }

    fn debug(&mut self, debugger: &mut Debugger, listings: &Listings) -> Result<(), String> {
        let blank = Machine::empty(Default::default(), Default::default());
        let debugger = std::mem::replace(debugger, Debugger::new(blank, Input::default()));
        self.to_debug = Some((debugger, listings.clone()));
        Ok(())
    }
}
