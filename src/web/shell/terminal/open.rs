//! The page's buttons: running a program, and opening it on a screen or at the prompt.

use quadrille::repl::is_session;
use quadrille::{Compiled, Ending, Run};

use super::console::harmless;
use super::screen::{self, Screen};
use super::{Activity, Terminal};
use crate::limits::with_pointer;
use crate::project::{Project, report, report_stop};
use crate::request::{Fields, Outcome};

impl Terminal {
    pub(super) fn open(&mut self, request: Fields<'_>) -> Outcome<()> {
        let (project, step) = (request.project(), request.number("step")?);
        self.close();
        self.erase_line();
        // The page may not have told of the last change yet.
        if project.name == self.desk.shared.edited.borrow().name && !is_session(&project.text) {
            self.edit(project.clone());
        }
        let opened = match request.text("what") {
            "run" => self.run(&project),
            "debug" => self.show_screen(project, false, step),
            "translate" => self.show_screen(project, true, step),
            "load" => {
                self.load(project);
                Ok(())
            }
            what => return Err(format!("there is no way to open called `{what}`")),
        };
        if let Err(error) = opened {
            let error = format!("error: {}\n", harmless(error.trim_end()));
            self.desk.console.say(&with_pointer(error));
        }
        Ok(())
    }

    /// Compiles `project`, and shows its errors and warnings.
    fn compile(&mut self, project: &Project) -> Outcome<Option<Compiled>> {
        let ((file, lang), reporter) = (project.source()?, self.desk.reporter());
        let (messages, compiled) = match quadrille::compile(file, lang, &project.options()?) {
            Ok(it) => (reporter.render(it.program.files(), &it.warnings), Some(it)),
            Err(rejected) => (report(rejected, &reporter), None),
        };
        self.desk.console.say(&with_pointer(messages));
        self.desk.begin_slice();
        Ok(compiled)
    }

    fn run(&mut self, project: &Project) -> Outcome<()> {
        self.desk.console.remark(&format!("── {} ──", project.name));
        let Some(compiled) = self.compile(project)? else { return Ok(()) };
        let mut run = Run::default();
        run.input = project.open_input();
        self.activity = Activity::Program((project.machine(compiled)?, run).into());
        Ok(())
    }

    fn show_screen(
        &mut self,
        project: Project,
        translates: bool,
        step: Option<u64>,
    ) -> Outcome<()> {
        let Some(compiled) = self.compile(&project)? else { return Ok(()) };
        if translates {
            compiled.translator()(&compiled.program)?;
        }
        let (listings, debugger) = (compiled.listings(), project.debugger(compiled)?);
        self.desk.shared.show(project);
        let mut hooks = self.hooks.clone();
        hooks.opens_translating = translates;
        let mut screen = Screen::open(debugger, listings, &hooks, &mut self.desk);
        if let Some(step) = step {
            screen.app.goto(step);
        }
        self.activity = Activity::Screen(screen.into());
        Ok(())
    }

    fn load(&mut self, project: Project) {
        self.follow_editor();
        let command = format!(":load {}", project.name);
        self.desk.console.remark(&command);
        // For this once, that name means this text.
        let edited = self.desk.shared.edited.replace(project);
        self.submit(&command);
        let project = self.desk.shared.edited.replace(edited);
        self.desk.files.insert(project.name, project.text);
    }

    /// Runs the entry or the program until it ends or is paused.
    pub(super) fn go_on(&mut self) {
        let Activity::Program(program) = &mut self.activity else {
            let reply = self.session.resume(&mut self.desk);
            return self.show(&reply);
        };
        let (machine, run) = &mut **program;
        let ending = run.finish(machine, &mut self.desk);
        let how = match ending {
            Ending::Paused => return,
            Ending::Done => "ended",
            Ending::Interrupted => "stopped",
            _ => "failed",
        };
        let error = report_stop(machine, &ending, &self.desk.reporter());
        self.desk.console.say(&with_pointer(error));
        let plural = if machine.steps() == 1 { "" } else { "s" };
        self.desk.console.remark(&format!("── {how} after {} quad{plural} ──", machine.steps()));
        self.end_run();
    }

    pub(super) fn end_run(&mut self) {
        let desk = &mut self.desk;
        (desk.stop, desk.timed_out, desk.wants_input, desk.input) = (false, false, false, None);
        self.activity = Activity::Prompt;
    }

    /// Ends whatever has the terminal, and gives it back to the prompt.
    pub(super) fn close(&mut self) {
        if let Some(mut line) = self.input_line.take() {
            line.erase(&mut self.desk);
        }
        if self.is_running() {
            self.typing.drop_waiting();
            self.desk.stop = true;
            self.go_on();
        }
        if let Activity::Screen(_) = std::mem::replace(&mut self.activity, Activity::Prompt) {
            self.desk.console.send(screen::LEAVE);
        }
    }
}
