//! The page's terminal: the prompt, and what may take its place for a while.
//!
//! `keys` reads what xterm sends, and `console` holds what goes back. At the `prompt`, `line` edits a
//! line and `typing` gathers lines into entries. `open` starts a program, on a `screen` or without.

mod console;
mod desk;
mod keys;
mod line;
mod open;
mod prompt;
mod screen;
mod shared;
mod store;
mod typing;

use std::collections::VecDeque;

use quadrille::repl::Session;
use quadrille::vm::{Machine, MemoryMap};
use quadrille::{Lang, Run};
use quadrille_tui::{Event, Key, Options, Step};
use serde_json::{Value, json};

use crate::Clock;
use crate::project::Project;
use crate::request::{Fields, Outcome};
use crate::tools::Download;
use desk::Desk;
use line::Line;
use screen::Screen;
use store::Store;
use typing::Typing;

const BRACKETED_PASTE: &str = "\x1b[?2004h";

/// The most columns, and the most rows.
const LARGEST: u64 = 1000;

/// What `:load` calls the entries of the last visit.
const PREVIOUS: &str = "previous";

/// In how many milliseconds there is more to do; none if only the user can move things on.
type Wake = Option<f64>;

/// What came of a piece of work.
enum Progress {
    Done,
    Waits(Wake),
}

/// What has the terminal.
enum Activity {
    Prompt,
    /// The session has an entry that is paused.
    Entry,
    Program(Box<(Machine, Run)>),
    Screen(Box<Screen>),
}

pub struct Terminal {
    activity: Activity,
    session: Session,
    desk: Desk,
    /// What the user has done, and nothing has taken yet.
    events: VecDeque<Event>,
    typing: Typing,
    /// The line at the prompt. It is kept while something else has the terminal.
    entry_line: Option<Line>,
    input_line: Option<Line>,
    /// What the prompt goes over to, once it is between entries.
    next_lang: Option<Lang>,
    next_map: Option<MemoryMap>,
    hooks: Options<'static>,
    store: Store,
    /// What the page was last given to keep.
    saved: String,
}

impl Terminal {
    pub fn start(request: Fields<'_>, clock: Clock) -> Terminal {
        let mut desk = Desk::new(clock);
        let (store, settings) = Store::read(request.text("saved"));
        let project = request.project();
        let lang = project.source().ok().map(|(_, lang)| lang).filter(|lang| lang.is_source());
        // A map that has errors is reported beside the editor.
        let options = project.options().or_else(|_| Project::default().options());
        let mut session =
            Session::new(lang.unwrap_or(Lang::Tds), &options.unwrap_or_default(), desk.reporter())
                .expect("it is a source language");
        session.set_echo(true);
        session.set_interactive(true);

        desk.console.send(BRACKETED_PASTE);
        desk.console.say(&session.greeting().replace("Ctrl-D leaves", "Tab completes"));
        if !store.session.is_empty() {
            desk.files.insert(PREVIOUS.to_owned(), store.session.clone());
            desk.console.remark(&format!(":load {PREVIOUS} brings back your earlier entries."));
        }
        let saved = store.write(&settings);
        desk.shared.settings.replace(settings);
        desk.shared.edit(project);
        Terminal {
            activity: Activity::Prompt,
            session,
            events: VecDeque::new(),
            typing: Typing::default(),
            entry_line: None,
            input_line: None,
            next_lang: None,
            next_map: None,
            hooks: desk.shared.hooks(),
            desk,
            store,
            saved,
        }
    }

    pub fn serve(&mut self, request: Fields<'_>) -> Outcome<Value> {
        self.desk.begin_slice();
        match request.text("op") {
            "advance" => {}
            "start" | "resize" => self.resize(request)?,
            "keys" => keys::parse(request.text("data")).into_iter().for_each(|it| self.take(it)),
            "stop" => self.take(Event::Key(Key::Ctrl('c'))),
            "edit" => self.edit(request.project()),
            "open" => self.open(request)?,
            "close" => self.close(),
            op => return Err(format!("there is no request called `{op}`")),
        }
        let wake = self.work();
        Ok(self.turn(wake))
    }

    fn resize(&mut self, request: Fields<'_>) -> Outcome<()> {
        let length = |key| Outcome::Ok(request.number(key)?.unwrap_or(0).clamp(2, LARGEST) as u16);
        self.desk.size = (length("columns")?, length("rows")?);
        self.session.set_reporter(self.desk.reporter());
        Ok(())
    }

    /// Queues `event`. Ctrl-C does not wait behind a run or a paste, and drops what was typed ahead.
    fn take(&mut self, event: Event) {
        if event == Event::Key(Key::Ctrl('c')) {
            self.typing.drop_waiting();
            if self.is_running() && !self.desk.wants_input {
                self.events.clear();
                self.desk.stop = true;
                return;
            }
        }
        self.events.push_back(event);
    }

    fn is_running(&self) -> bool {
        matches!(self.activity, Activity::Entry | Activity::Program(_))
    }

    /// Works until the user is needed, or the slice is over.
    fn work(&mut self) -> Wake {
        loop {
            match &mut self.activity {
                Activity::Prompt => {
                    if let Progress::Waits(wake) = self.prompt() {
                        return wake;
                    }
                }
                Activity::Screen(screen) => match screen.work(&mut self.events, &mut self.desk) {
                    Progress::Waits(wake) => return wake,
                    Progress::Done => self.close(),
                },
                _ if self.desk.wants_input => {
                    if let Progress::Waits(wake) = self.ask_for_input() {
                        return wake;
                    }
                }
                _ => self.go_on(),
            }
            if self.desk.slice_is_over() {
                return Some(0.0);
            }
        }
    }

    /// The answer to every request.
    fn turn(&mut self, wake: Wake) -> Value {
        let (mut mode, mut busy, mut place) = ("prompt", false, None);
        if self.is_running() {
            (mode, busy) = ("run", true);
        }
        if let Activity::Screen(screen) = &self.activity {
            let step;
            (mode, step) = match screen.app.step() {
                Step::Run(step) => ("debug", step),
                Step::Translation(step) => ("translate", step),
            };
            busy = wake.is_some();
            if screen.is_program && self.desk.shared.shows_edited() {
                let input = String::from_utf8_lossy(screen.app.debugger().input().bytes());
                place = Some(json!({ "step": step, "input": input }));
            }
        }
        let saved = self.store.write(&self.desk.shared.settings.borrow());
        let has_changed = saved != std::mem::replace(&mut self.saved, saved.clone());
        let downloads: Value =
            self.desk.shared.downloads.take().iter().map(Download::json).collect();
        json!({
            "write": self.desk.console.take(), "wake": wake, "mode": mode, "busy": busy,
            "place": place, "downloads": downloads, "saved": has_changed.then_some(saved),
        })
    }
}
