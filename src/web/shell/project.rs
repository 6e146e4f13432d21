//! A program as the page holds it, with all that the user has chosen for it.

use quadrille::vm::{Debugger, Input, Machine, MemoryMap, SourceFile};
use quadrille::{
    Compiled, Ending, Lang, MAX_SOURCE_BYTES, Options, Pass, Rejected, Reporter, explain_stop, repl,
};

use crate::limits::MAX_MEMORY;
use crate::request::{Fields, Outcome};

pub const MAPS: [&str; 3] = ["classic", "patito", "littleduck"];

/// How many calls a run-time error lists.
const BACKTRACE_LINES: usize = 12;

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Project {
    pub name: String,
    pub text: String,
    /// Empty to tell it from the name, or else from the text.
    pub lang: String,
    /// Empty, one of [`MAPS`], or the text of a map.
    pub map: String,
    pub optimise: bool,
    pub input: String,
    /// A limit below the page's own.
    max_memory: Option<u64>,
}

/// `text` as a file, unless it is too large.
pub fn source_file(name: &str, text: &str) -> Outcome<SourceFile> {
    if text.len() > MAX_SOURCE_BYTES {
        return quadrille::decode(name, text.as_bytes()).map_err(|error| error.to_string());
    }
    Ok(SourceFile::new(name, text))
}

pub fn report(rejected: Rejected, reporter: &Reporter) -> String {
    reporter.render(&[rejected.file], &rejected.diagnostics)
}

/// Where and why a run stopped early; empty if it did not.
pub fn report_stop(machine: &Machine, ending: &Ending, reporter: &Reporter) -> String {
    let Some(diagnostic) = explain_stop(machine, ending) else { return String::new() };
    let calls = machine.backtrace(BACKTRACE_LINES).join("\n    ");
    reporter.render(machine.program().files(), &[diagnostic])
        + &format!("  backtrace:\n    {calls}\n")
}

impl Project {
    pub fn read(fields: Fields<'_>) -> Project {
        Project {
            name: fields.given("name").unwrap_or("program").to_owned(),
            text: fields.text("text").to_owned(),
            lang: fields.text("lang").to_owned(),
            map: fields.text("map").to_owned(),
            optimise: fields.flag("optimise"),
            input: fields.text("input").to_owned(),
            max_memory: fields.number("maxMemory").unwrap_or_default(),
        }
    }

    /// Its name, with no extension.
    pub fn stem(&self) -> &str {
        self.name.rsplit_once('.').map_or(&self.name, |(stem, _)| stem)
    }

    /// Its text, and its language.
    pub fn source(&self) -> Outcome<(SourceFile, Lang)> {
        let file = source_file(&self.name, &self.text)?;
        if repl::is_session(file.text()) {
            return Err("this is a saved session, not a program: load it at the prompt".to_owned());
        }
        let lang = match self.lang.as_str() {
            "" => Lang::of(&file),
            name => Some(name.parse()?),
        };
        match lang {
            Some(lang) => Ok((file, lang)),
            None if self.text.trim().is_empty() => {
                Err("there is no program yet: write one, or choose a sample".to_owned())
            }
            None => {
                Err("this starts as none of the languages does: choose its language".to_owned())
            }
        }
    }

    pub fn memory_map(&self) -> Outcome<MemoryMap> {
        match self.map.as_str() {
            "" => Ok(MemoryMap::default()),
            "classic" => Ok(MemoryMap::classic()),
            text => match quadrille::built_in_map(text) {
                Some(map) => Ok(map),
                None => quadrille::read_map(source_file("the map", text)?)
                    .map_err(|rejected| report(rejected, &Reporter::default())),
            },
        }
    }

    pub fn options(&self) -> Outcome<Options> {
        let mut options = Options::default();
        options.map = self.memory_map()?;
        options.limits.max_memory = self.max_memory.unwrap_or(MAX_MEMORY).min(MAX_MEMORY);
        if self.optimise {
            options.passes = Pass::ALL.to_vec();
        }
        Ok(options)
    }

    /// The same, for what is about the textbook's quads.
    pub fn unoptimised(&self) -> Project {
        Project { optimise: false, ..self.clone() }
    }

    pub fn compile(&self, reporter: &Reporter) -> Outcome<Compiled> {
        let (file, lang) = self.source()?;
        quadrille::compile(file, lang, &self.options()?).map_err(|errors| report(errors, reporter))
    }

    pub fn machine(&self, compiled: Compiled) -> Outcome<Machine> {
        Machine::new(compiled.program, self.options()?.limits).map_err(|error| error.to_string())
    }

    /// A debugger at step 0, which asks for more when it has read the input.
    pub fn debugger(&self, compiled: Compiled) -> Outcome<Debugger> {
        compiled.debugger(self.open_input()).map_err(|error| error.to_string())
    }

    /// Its input, as lines that have been typed, and that more may follow.
    pub fn open_input(&self) -> Input {
        let mut input = Input::default();
        input.push(self.input.as_bytes());
        if !self.input.is_empty() && !self.input.ends_with('\n') {
            input.push(b"\n");
        }
        input
    }

    /// Its input, as all that there is.
    pub fn whole_input(&self) -> Input {
        Input::whole(self.open_input().bytes())
    }
}
