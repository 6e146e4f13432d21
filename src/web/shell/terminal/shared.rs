//! What the terminal shares with the hooks that a screen calls: to reload, to translate, to save.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use quadrille::class::Handout;
use quadrille::vm::{Debugger, Program, Trap};
use quadrille::{MessageFormat, Reporter};
use quadrille_tui::{Listings, Options};

use crate::project::Project;
use crate::request::Outcome;
use crate::tools::Download;

#[derive(Default)]
pub struct Shared {
    /// The program as the editor has it now.
    pub edited: RefCell<Project>,
    /// The program on the screen.
    shown: RefCell<Project>,
    /// Whether that came from the editor, as a student's own quads do not.
    follows_editor: Cell<bool>,
    pub downloads: RefCell<Vec<Download>>,
    /// The screen's layout, and the commands typed on it.
    pub settings: RefCell<String>,
}

impl Shared {
    pub fn edit(&self, project: Project) {
        self.edited.replace(project);
        self.follows_editor.update(|follows| follows || self.shows_edited());
    }

    pub fn show(&self, project: Project) {
        self.shown.replace(project);
        self.follows_editor.set(self.shows_edited());
    }

    pub fn shows_edited(&self) -> bool {
        self.shown == self.edited
    }

    fn reload(&self) -> Outcome<(Debugger, Listings)> {
        let project = if self.follows_editor.get() { &self.edited } else { &self.shown };
        let (project, mut reporter) = (project.borrow().clone(), Reporter::default());
        reporter.format = MessageFormat::Short;
        let compiled = project.compile(&reporter)?;
        let (listings, debugger) = (compiled.listings(), project.debugger(compiled)?);
        self.show(project);
        Ok((debugger, listings))
    }

    fn save_handout(&self, debugger: &Debugger, trap: Option<&Trap>) -> String {
        let name = format!("handout-step-{}.html", debugger.machine().steps());
        let place = format!("{name}, as a download");
        self.downloads
            .borrow_mut()
            .push(Download { name, text: Handout::of(debugger, trap).html() });
        place
    }

    /// A screen's hooks. They are made once, and last as long as the page.
    pub fn hooks(self: &Rc<Shared>) -> Options<'static> {
        fn forever<T>(value: T) -> &'static T {
            Box::leak(Box::new(value))
        }
        let shared = &**forever(self.clone());
        let mut options = Options::default();
        options.reload = Some(forever(|| shared.reload()));
        options.is_stale = Some(forever(|| shared.follows_editor.get() && !shared.shows_edited()));
        options.translate = Some(forever(|program: &Program| {
            shared.shown.borrow().compile(&Reporter::default())?.translator()(program)
        }));
        options.save_handout = Some(forever(|debugger: &Debugger, trap: Option<&Trap>| {
            Ok(shared.save_handout(debugger, trap))
        }));
        options.save_settings =
            Some(forever(|text: &str| drop(shared.settings.replace(text.into()))));
        options
    }
}
