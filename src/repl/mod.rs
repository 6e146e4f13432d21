//! The REPL, without its terminal: each entry is checked, lowered and run as one more chunk of one
//! program. A front end only says how to parse and check an entry.
//!
//! Invariant: an entry that fails, at any stage, changes nothing.

mod commands;
#[doc(hidden)]
pub mod draft;
mod echo;
mod editing;
#[doc(hidden)]
pub mod highlight;
mod hints;
mod replay;
mod saved;
mod trail;
mod views;
mod waiting;
mod workspace;

pub use editing::Completion;
use quadrille_tui::Listings;
use quadrille_vm::{Debugger, MemoryMap, SourceFile, printable};

use crate::driver::{Ending, Host, Lang, Options};
use crate::front::Goal;
use crate::text::Reporter;
use echo::Echo;
#[doc(hidden)]
pub use saved::{is_replaceable, is_session};
use workspace::{Record, Running, Workspace};

/// What the REPL's commands need from the world. Each error is a sentence for the user.
pub trait Desk: Host {
    /// The text at `path`.
    fn read_file(&mut self, path: &str) -> Result<SourceFile, String>;

    /// Writes a file. One that exists is replaced only with `overwrite`, or if the user agrees.
    fn write_file(&mut self, path: &str, text: &str, overwrite: bool) -> Result<(), String>;

    /// Whether `path` is a program, which a session never replaces.
    fn holds_other_work(&mut self, path: &str) -> bool {
        self.read_file(path).is_ok_and(|file| !is_replaceable(&file))
    }
    /// Lets the user drive `debugger`, until they leave it.
    fn debug(&mut self, debugger: &mut Debugger, listings: &Listings) -> Result<(), String>;
}

/// Everything that has been entered so far.
pub struct Session {
    current: Workspace,
    /// The work in the other languages, which `:lang` comes back to.
    parked: Vec<Workspace>,
    options: Options,
    reporter: Reporter,
    max_steps: Option<u64>,
    /// None for what is usual in each language.
    echo: Option<Echo>,
    is_interactive: bool,
    /// The file that `:reload` reads.
    loaded: Option<String>,
    entries: usize,
    /// The entry that its host has paused. Only [`Session::resume`] may follow.
    paused: Option<Running>,
}

/// What came of an entry or a command. Each text is empty, or ends in a line break.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reply {
    /// Whether it worked.
    pub verdict: Verdict,
    /// The entry's value, as `42 : integer`, or the command's text.
    pub answer: String,
    /// What the entry became, as far as `:show` asks for that.
    pub echo: String,
    /// Errors and warnings.
    pub messages: String,
}

/// Whether an entry or a command worked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// The entry ran, and ended so.
    Ran(Ending),
    /// The command did its work.
    Answered,
    /// The entry has errors.
    Rejected,
    /// The command could not be carried out.
    Misused,
    /// The user wants to leave.
    Quit,
    /// The user stopped a compile.
    Interrupted,
}

impl Reply {
    fn new(verdict: Verdict, messages: String) -> Reply {
        Reply { verdict, answer: String::new(), echo: String::new(), messages }
    }

    fn answer(text: impl AsRef<str>) -> Reply {
        let answer = text.as_ref().lines().map(|line| printable(line) + "\n").collect();
        Reply { answer, ..Reply::new(Verdict::Answered, String::new()) }
    }

    fn misused(message: impl AsRef<str>) -> Reply {
        Reply::new(Verdict::Misused, format!("error: {}\n", printable(message.as_ref())))
    }

    fn ran_well(&self) -> bool {
        self.verdict == Verdict::Ran(Ending::Done)
    }
}

impl Session {
    /// An empty session that echoes nothing; none if `lang` is object code.
    pub fn new(lang: Lang, options: &Options, reporter: Reporter) -> Option<Session> {
        Some(Session {
            current: Workspace::new(lang, options)?,
            parked: Vec::new(),
            options: options.clone(),
            reporter,
            max_steps: None,
            echo: Some(Echo::default()),
            is_interactive: false,
            loaded: None,
            entries: 0,
            paused: None,
        })
    }

    /// The language that entries are in.
    pub fn lang(&self) -> Lang {
        self.current.lang
    }

    /// The first screen, for someone who sits at the prompt.
    pub fn greeting(&self) -> String {
        let [declaration, entry, sample] = self.lang().row().first_steps;
        format!(
            "quadrille {}: type a statement, and see the addresses and quads it becomes.\n\
             Try  {declaration}  then  {entry}  then  :debug  or  :sample {sample}\n\
             :help lists the commands, :lang changes the language, and Ctrl-D leaves.\n",
            env!("CARGO_PKG_VERSION")
        )
    }

    /// Echoes each entry's new names, quads and changed cells, or nothing. In a language without
    /// types, the echo is names and values.
    pub fn set_echo(&mut self, on: bool) {
        self.echo = if on { None } else { Some(Echo::default()) };
    }

    /// Says whether a person types the entries. Then `:undo` passes over those that only look,
    /// whereas a script can count on each entry taking one.
    pub fn set_interactive(&mut self, on: bool) {
        self.is_interactive = on;
    }

    /// Stops any entry that runs more quads than this.
    pub fn set_max_steps(&mut self, most: Option<u64>) {
        self.max_steps = most;
    }

    /// Shows errors in this way from now on, as for a terminal that has changed its width.
    #[doc(hidden)]
    pub fn set_reporter(&mut self, reporter: Reporter) {
        self.reporter = reporter;
    }

    /// Uses `map` in each language that has no entries, and in the others from their next `:reset`.
    /// Says whether the present language has it now.
    #[doc(hidden)]
    pub fn set_map(&mut self, map: MemoryMap) -> bool {
        self.options.map = map;
        for workspace in self.parked.iter_mut().chain([&mut self.current]) {
            if workspace.history.is_empty()
                && let Some(fresh) = Workspace::new(workspace.lang, &self.options)
            {
                workspace.trail = std::mem::replace(workspace, fresh).trail;
            }
        }
        self.current.history.is_empty()
    }

    /// What `:save` would write; none if there is no entry.
    #[doc(hidden)]
    pub fn saved(&self) -> Option<String> {
        (!self.current.history.is_empty()).then(|| saved::write(&self.current))
    }

    /// Goes on with the entry whose last reply was [`Ending::Paused`].
    #[doc(hidden)]
    pub fn resume(&mut self, host: &mut dyn Host) -> Reply {
        match self.paused.take() {
            Some(running) => self.run(running, host),
            None => Reply::misused("no entry is running"),
        }
    }

    /// Carries out an entry, or a `:command`.
    pub fn submit(&mut self, text: &str, desk: &mut dyn Desk) -> Reply {
        if let Some(command) = text.trim().strip_prefix(':') {
            return commands::carry_out(self, command, desk).unwrap_or_else(|refusal| *refusal);
        }
        let file = self.number(text);
        let mut reply = self.enter(file.clone(), Goal::Entry, desk);
        if reply.verdict == Verdict::Rejected {
            if let Some(error) = hints::for_program(file.text(), self.lang()) {
                return Reply::new(Verdict::Rejected, self.reporter.render(&[file], &[error]));
            }
            if let Some(answer) = hints::for_word(text) {
                return Reply::answer(answer);
            }
            reply.messages.extend(
                hints::for_entry(text, self.lang()).map(|hint| format!("  note: {hint}\n")),
            );
        }
        reply
    }

    /// Gives an entry the name by which later messages point into it.
    fn number(&mut self, text: &str) -> SourceFile {
        self.entries += 1;
        SourceFile::new(format!("entry {}", self.entries), text.trim_end())
    }

    fn enter(&mut self, file: SourceFile, goal: Goal, host: &mut dyn Host) -> Reply {
        match self.current.start(file, goal, host, self.max_steps, &self.reporter) {
            Ok(running) => self.run(running, host),
            Err(rejected) => *rejected,
        }
    }

    fn run(&mut self, mut running: Running, host: &mut dyn Host) -> Reply {
        let ending = self.current.run(&mut running, host);
        if ending == Ending::Paused {
            self.paused = Some(running);
            return Reply::new(Verdict::Ran(ending), String::new());
        }
        let mut reply = self.current.conclude(running, ending, &self.reporter);
        if reply.ran_well() {
            reply.echo = self.current.echo(self.echo);
            if self.current.history.last().is_some_and(|entry| !entry.only_looks) {
                self.current.trail.branch();
            }
        }
        reply
    }

    /// A new workspace in which `records` have run again.
    fn replay(
        &self,
        lang: Lang,
        records: &[Record],
        host: &mut dyn Host,
    ) -> Result<Workspace, Box<Reply>> {
        let mut workspace = self.workspace(lang)?;
        for record in records {
            workspace.enter_again(record, host, &self.reporter)?;
            if host.interrupted() {
                return Err(Reply::new(Verdict::Interrupted, String::new()).into());
            }
        }
        Ok(workspace)
    }

    fn workspace(&self, lang: Lang) -> Result<Workspace, Box<Reply>> {
        let refusal = || {
            Reply::misused(format!(
                "{lang} is object code, and the REPL takes source: try `quadrille debug`"
            ))
        };
        Ok(Workspace::new(lang, &self.options).ok_or_else(refusal)?)
    }

    /// Goes over to `lang`, as it was left.
    fn switch(&mut self, lang: Lang) -> Result<(), Box<Reply>> {
        if lang != self.lang() {
            let parked = self.parked.iter().position(|workspace| workspace.lang == lang);
            let next = match parked {
                Some(index) => self.parked.swap_remove(index),
                None => self.workspace(lang)?,
            };
            self.parked.push(std::mem::replace(&mut self.current, next));
        }
        Ok(())
    }
}
