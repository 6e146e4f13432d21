//! The requests that keep no state. The page stops a long one by ending its worker.

mod documents;
mod editor;

use std::io::{self, Write};

pub use documents::{Download, make};
pub use editor::{check, decode, tokens};
use quadrille::class::{Part, SAMPLES, Topic};
use quadrille::student::compare::{Compare, Error};
use quadrille::vm::{Bytes, Input};
use quadrille::{Ending, Host, Lang, MAX_SOURCE_BYTES, Reporter, Run, Stage};
use serde_json::{Value, json};

use crate::limits::{self, MAX_DOWNLOAD};
use crate::project::{MAPS, report, report_stop, source_file};
use crate::request::{Fields, Outcome, names};

/// What there is to choose from.
pub fn about() -> Value {
    let languages = Lang::all().map(|lang| {
        json!({
            "name": lang.name(), "title": lang.title(),
            "extensions": lang.extensions(), "isSource": lang.is_source(),
        })
    });
    let samples = SAMPLES.iter().map(|sample| {
        let file = sample.file();
        json!({
            "name": sample.name(), "file": file.name(), "lang": Lang::of(&file).map(Lang::name),
            "topic": sample.topic(), "text": file.text(),
        })
    });
    json!({
        "version": env!("CARGO_PKG_VERSION"),
        "languages": languages.collect::<Value>(),
        "maps": MAPS,
        "samples": samples.collect::<Value>(),
        "maxFileBytes": MAX_SOURCE_BYTES,
        "limits": limits::all().map(|(what, limit)| json!({ "what": what, "limit": limit })),
        "absent": limits::ABSENT,
        "parts": names::<Part>(),
        "topics": names::<Topic>(),
        "stages": names::<Stage>(),
    })
}

/// As `quadrille compare`.
pub fn compare(request: Fields<'_>) -> Outcome<Value> {
    let (mut project, reporter) = (request.project(), Reporter::default());
    if request.text("quads").trim().is_empty() {
        return Err("there are no quads yet: paste those that your compiler prints".to_owned());
    }
    let (mut settings, options) = (Compare::default(), project.options()?);
    (settings.map, settings.limits) = (options.map, options.limits);
    settings.input = (!project.input.trim().is_empty()).then(|| project.whole_input());
    // The map is the student's, and their quads are held to the textbook's.
    (project.map, project.optimise) = (String::new(), false);
    let quads = source_file("your quads", request.text("quads"))?;
    match settings.compare(&project.compile(&reporter)?.program, quads) {
        Ok(found) => Ok(json!({
            "same": found.do_the_same, "report": found.report,
            "ourStep": found.our_step, "theirStep": found.their_step,
        })),
        Err(Error::Unreadable(rejected)) => Err(report(rejected, &reporter)),
        Err(error) => Err(error.to_string()),
    }
}

/// As `quadrille run`, with its exit status.
pub fn run(request: Fields<'_>) -> Outcome<Value> {
    let (project, reporter) = (request.project(), Reporter::default());
    let failure = |status: u8, messages: String| {
        Ok(json!({ "output": "", "messages": messages, "status": status, "steps": 0 }))
    };
    let compiled = match project.compile(&reporter) {
        Ok(compiled) => compiled,
        Err(errors) => return failure(1, errors),
    };
    let warnings = reporter.render(compiled.program.files(), &compiled.warnings);
    let mut machine = match project.machine(compiled) {
        Ok(machine) => machine,
        Err(error) => return failure(3, warnings + &reporter.render_unplaced(&error)),
    };
    let (mut run, mut output) = (Run::default(), Collector::default());
    (run.input, run.max_steps) = (project.whole_input(), request.number("maxSteps")?);
    let ending = run.finish(&mut machine, &mut output);
    let status = match ending {
        Ending::Done => 0,
        Ending::OutputFailed(_) => return Err(too_large()),
        Ending::StepLimit => 4,
        _ => 3,
    };
    let messages = warnings + &report_stop(&machine, &ending, &reporter);
    let steps = machine.steps();
    Ok(json!({ "output": output.text(), "messages": messages, "status": status, "steps": steps }))
}

fn too_large() -> String {
    let limit = Bytes(MAX_DOWNLOAD as u64);
    format!("this is larger than the page's limit for a download, {limit}: ask for less of it")
}

/// Keeps what is written, up to the limit. As a host, it has no input and never interrupts.
#[derive(Default)]
struct Collector(Vec<u8>);

impl Collector {
    fn text(&self) -> String {
        String::from_utf8_lossy(&self.0).into_owned()
    }
}

impl Write for Collector {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MAX_DOWNLOAD {
            return Err(io::Error::other(too_large()));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Host for Collector {
    fn more_input(&mut self, input: &mut Input) {
        input.close();
    }

    fn interrupted(&mut self) -> bool {
        false
    }
}
