//! The REPL's loop, turned inside out: each call goes as far as the keys so far allow.

use quadrille::Ending;
use quadrille::repl::draft::{Purpose, Typed};
use quadrille::repl::{Reply, Verdict};

use super::line::{Context, Line};
use super::screen::Screen;
use super::typing::Wanted;
use super::{Activity, Progress, Terminal};
use crate::limits::{REPLAY_SECONDS, with_pointer};
use crate::project::Project;

impl Terminal {
    /// Carries out the next entry, or else edits the next line of one.
    pub(super) fn prompt(&mut self) -> Progress {
        if self.typing.is_empty() {
            self.follow_editor();
        }
        match self.typing.next_entry(&self.session, &mut self.store.history) {
            Ok(entry) => self.submit(entry.as_deref().unwrap_or(":quit")),
            Err(wanted) => {
                let line = match self.entry_line.take() {
                    Some(line) => line.asking(wanted),
                    None => Line::new(wanted),
                };
                match self.read(line) {
                    Ok(typed) => self.typing.push(typed),
                    Err(unfinished) => {
                        self.entry_line = Some(*unfinished);
                        return Progress::Waits(None);
                    }
                }
            }
        }
        Progress::Done
    }

    /// Edits a line of the running program's input.
    pub(super) fn ask_for_input(&mut self) -> Progress {
        let line = self.input_line.take().unwrap_or_else(|| {
            let prompt = self.desk.console.input_prompt(self.desk.size.0.into());
            Line::new(Wanted { prompt, purpose: Purpose::Text })
        });
        match self.read(line) {
            Ok(typed) => {
                (self.desk.input, self.desk.wants_input) = (Some(typed), false);
                Progress::Done
            }
            Err(unfinished) => {
                self.input_line = Some(*unfinished);
                Progress::Waits(None)
            }
        }
    }

    /// Gives `line` the events that are waiting. If they do not end it, draws it and hands it back.
    fn read(&mut self, mut line: Line) -> Result<Typed, Box<Line>> {
        let mut context =
            Context { session: &self.session, history: &self.store.history, desk: &mut self.desk };
        while let Some(event) = self.events.pop_front() {
            if let Some(typed) = line.handle(event, &mut context) {
                return Ok(typed);
            }
        }
        line.draw(&mut context);
        Err(line.into())
    }

    pub(super) fn submit(&mut self, entry: &str) {
        let reply = self.session.submit(entry, &mut self.desk);
        self.show(&reply);
        if let Some((debugger, listings)) = self.desk.to_debug.take() {
            let mut hooks = self.hooks.clone();
            (hooks.reload, hooks.is_stale, hooks.translate) = (None, None, None);
            let screen = Screen::open(debugger, listings, &hooks, &mut self.desk);
            self.activity = Activity::Screen(screen.into());
        }
    }

    /// Shows what came of an entry, unless it is only paused.
    pub(super) fn show(&mut self, reply: &Reply) {
        if reply.verdict == Verdict::Ran(Ending::Paused) {
            self.activity = Activity::Entry;
            return;
        }
        let timed_out = self.desk.timed_out;
        self.end_run();
        let console = &mut self.desk.console;
        if timed_out {
            return console.say(&format!(
                "error: running entries again took more than the page's limit of {REPLAY_SECONDS} \
                 seconds; nothing has changed\n"
            ));
        }
        console.say(&with_pointer(reply.messages.clone()));
        reply.echo.lines().for_each(|line| console.remark(line));
        console.say(&reply.answer);
        match reply.verdict {
            Verdict::Quit => console.remark("To leave, close the tab. :reset starts afresh."),
            Verdict::Ran(Ending::Interrupted) => console
                .say("interrupted: the entry changed nothing, and :debug shows where it was\n"),
            // The last visit's entries are kept until there are new ones.
            _ => self.store.session = self.session.saved().unwrap_or(self.store.session.clone()),
        }
    }

    /// Takes the editor's new `project`. The prompt follows a new choice of language or map.
    pub(super) fn edit(&mut self, project: Project) {
        let old = self.desk.shared.edited.borrow().clone();
        if (&project.name, &project.lang) != (&old.name, &old.lang) {
            self.next_lang =
                project.source().ok().map(|(_, lang)| lang).filter(|it| it.is_source());
        }
        if project.map != old.map
            && let Ok(map) = project.memory_map()
        {
            self.next_map = Some(map);
        }
        self.desk.shared.edit(project);
    }

    /// Makes the choices that have waited for the prompt to be between entries.
    pub(super) fn follow_editor(&mut self) {
        if let Some(lang) = self.next_lang.take() {
            self.session.submit(&format!(":lang {lang}"), &mut self.desk);
        }
        if self.next_map.take().is_some_and(|map| !self.session.set_map(map)) {
            self.erase_line();
            self.desk.console.remark("The prompt's entries keep their addresses until :reset.");
        }
    }

    pub(super) fn erase_line(&mut self) {
        if let Some(line) = &mut self.entry_line {
            line.erase(&mut self.desk);
        }
    }
}
